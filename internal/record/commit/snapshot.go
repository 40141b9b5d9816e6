package commit

import (
	"bytes"
	"fmt"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Snapshot is a state of a graph as a reader of its bytes sees it, tied to the graph's rows.
type Snapshot struct {
	*treediff.Document
	// Edges holds each node's edge in the graph, or None for a text that is a gap there.
	Edges []graph.Row
	// irregular lists the elements whose children a script has left otherwise than they are
	// read: with texts side by side, say.
	irregular []xmltext.Index
	// shared counts the places of each node that has had more than one edge.
	shared map[graph.Row]int
}

// Bytes returns a state's bytes. size is a guess at how many they are.
func Bytes(v graph.View, size int) ([]byte, error) {
	out := bytes.NewBuffer(make([]byte, 0, size))
	err := v.WriteXML(out, nil)
	return out.Bytes(), err
}

// Read returns a state of a document as a tree.
func Read(v graph.View) (*Snapshot, error) {
	tree, edges, regular := v.Tree()
	if regular {
		return newSnapshot(v, tree, edges), nil
	}
	tree, err := parseDocument(v, graph.Root, v.SizeHint())
	if err != nil {
		return nil, err
	}
	return tied(v, tree, nil)
}

// ReadFiles returns, as a forest, the files of a collection's state that some edges lead to, in order of path.
func ReadFiles(v graph.View, files []graph.Row) (*Snapshot, error) {
	tree, edges, regular := v.Forest(files)
	if regular {
		return newSnapshot(v, tree, edges), nil
	}
	forest := xmltext.NewForestBuilder(0)
	for _, edge := range files {
		tree, err := parseDocument(v, v.Node(edge), 0)
		if err != nil {
			return nil, err
		}
		forest.Add(v.Path(v.Node(edge)), tree)
	}
	return tied(v, forest.Forest(), files)
}

func newSnapshot(v graph.View, tree *xmltext.Tree, edges []graph.Row) *Snapshot {
	s := &Snapshot{Document: treediff.Prepare(tree), Edges: edges, shared: map[graph.Row]int{}}
	for _, edge := range edges {
		if node := v.Node(edge); v.HasLinks(node) {
			s.shared[node]++
		}
	}
	return s
}

// parseDocument reads a document's bytes, which serves however a script has left it.
func parseDocument(v graph.View, document graph.Row, size int) (*xmltext.Tree, error) {
	out := bytes.NewBuffer(make([]byte, 0, size))
	if err := v.WriteDocument(out, document, nil); err != nil {
		return nil, err
	}
	tree, err := xmltext.Parse("snapshot", out.Bytes(), v.Shape(document).Options())
	if err != nil {
		return nil, fmt.Errorf("the snapshot at instant %d is not well-formed: %w", v.Instant(v.Step()), err)
	}
	return tree, nil
}

// tied finds the edge of each node of a tree that was read from a state's bytes.
func tied(v graph.View, tree *xmltext.Tree, files []graph.Row) (*Snapshot, error) {
	s := &Snapshot{Document: treediff.Prepare(tree), Edges: make([]graph.Row, tree.Len()), shared: map[graph.Row]int{}}
	fits := true
	if tree.IsForest() {
		for file := range tree.Children(0) {
			s.Edges[file], files = files[0], files[1:]
			fits = fits && s.tie(v, file, v.Node(s.Edges[file]))
		}
	} else {
		fits = s.tie(v, 0, graph.Root)
	}
	if !fits {
		return nil, fmt.Errorf("the snapshot at instant %d does not read back as it is held", v.Instant(v.Step()))
	}
	return s, nil
}

// tie walks the children of a node in the tree and in the graph together.
func (s *Snapshot) tie(v graph.View, i xmltext.Index, node graph.Row) bool {
	regular := true
	edge := v.First(node)
	kind := func() xmltext.Kind {
		if edge == graph.None {
			return xmltext.Document
		}
		return v.Kind(v.Node(edge))
	}
	// skip passes what the reader did not see apart: further texts and hidden attributes.
	skip := func(until xmltext.Kind) {
		for kind() != until && (kind() == xmltext.Text || kind() == xmltext.Attribute) {
			if v.HasLinks(v.Node(edge)) {
				s.shared[v.Node(edge)]++
			}
			edge, regular = v.Next(edge), false
		}
	}
	for child := range s.Children(i) {
		want := s.Shape(child)
		if want.Kind == xmltext.Attribute && (kind() != want.Kind || v.Name(v.Node(edge)) != want.Name) {
			regular = false
			continue
		}
		skip(want.Kind)
		if kind() != want.Kind {
			regular = false
			if want.Kind != xmltext.Text {
				return false
			}
			continue
		}
		target := v.Node(edge)
		s.Edges[child] = edge
		if target != edge || v.HasLinks(target) {
			s.shared[target]++
		}
		if want.Kind == xmltext.Element && !s.tie(v, child, target) {
			return false
		}
		regular = regular && v.Shape(edge).Lead == want.Lead && v.Value(target) == s.Value(child)
		edge = v.Next(edge)
	}
	skip(xmltext.Document)
	if !regular || v.Shape(node).Tail != s.Shape(i).Tail {
		s.irregular = append(s.irregular, i)
	}
	return edge == graph.None
}

// Equal reports whether a state's bytes are data.
func Equal(v graph.View, data []byte) (bool, error) { return equalDocument(v, graph.Root, data) }

func equalDocument(v graph.View, document graph.Row, data []byte) (bool, error) {
	c := &xmltext.Comparer{Rest: data}
	err := v.WriteDocument(c, document, nil)
	if err == xmltext.ErrDiffers {
		return false, nil
	}
	return err == nil && len(c.Rest) == 0, err
}
