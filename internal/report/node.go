package report

import (
	"cmp"
	"io"
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Node is a node in one state of a history, which need not hold it. The root package's Node
// explains its methods.
type Node struct {
	view graph.View
	row  graph.Row
	edge graph.Row // that it was reached by; None for the document node, and for one that is absent
}

// NodeIn returns a node as a state has it. A shared node is taken in its oldest place.
func NodeIn(v graph.View, node graph.Row) Node { return Node{view: v, row: node, edge: v.Edge(node)} }

func (n Node) at(edge graph.Row) Node { return Node{view: n.view, row: n.view.Node(edge), edge: edge} }

// nodeID returns the id of a node's first version. A text that is its element's value has the element's.
func nodeID(g *graph.Graph, node graph.Row) graph.ID { return g.ID(g.Owner(node)) }

// leafText returns the text of a node that holds nothing else, attributes aside.
func leafText(v graph.View, node graph.Row) (text string, isLeaf bool) {
	if v.Kind(node).HasChildren() {
		return v.OnlyText(node)
	}
	return v.Meaning(node), true
}

func (n Node) ID() graph.ID { return nodeID(n.view.Graph, n.row) }

func (n Node) Kind() xmltext.Kind { return n.view.Kind(n.row) }

func (n Node) Instant() graph.Instant { return n.view.Instant(n.view.Step()) }

func (n Node) Present() bool { return n.row == graph.Root || n.edge != graph.None }

func (n Node) Text() (text string, isLeaf bool) { return leafText(n.view, n.row) }

func (n Node) Value() string { return n.view.StringValue(n.row) }

func (n Node) WriteXML(w io.Writer) error { return n.view.WriteNode(w, n.row) }

func (n Node) Versions() *Versions { return VersionsOf(n.view.Graph, n.row) }

func (n Node) Created() graph.Instant { return n.view.Instant(n.view.Born(n.row)) }

func (n Node) Name() string {
	if n.Kind() == xmltext.Document {
		return ""
	}
	return n.view.Name(n.row)
}

func (n Node) Touched() Cause {
	edge := n.edge
	if edge == graph.None {
		edge = n.row // a node's row is also its first edge
	}
	return causeOf(n.view.Graph, lastTouch(n.view, edge, nil))
}

func (n Node) LastSeen() (Node, bool) {
	v, seen := n.view.LastSeen(n.row, n.Instant())
	if !seen {
		return n, false
	}
	return NodeIn(v, n.row), true
}

// trail returns the edges from the document node down to this one.
func (n Node) trail() []graph.Row {
	if n.edge == graph.None {
		return nil
	}
	return append(n.view.Trail(n.view.Parent(n.edge)), n.edge)
}

func (n Node) Path() string {
	if !n.Present() {
		return ""
	}
	return new(paths).of(n.view, n.trail()).path
}

func (n Node) File() string { return n.view.Path(n.view.DocumentOf(n.row)) }

func (n Node) Parent() (Node, bool) {
	if n.edge == graph.None {
		return n, false
	}
	return NodeIn(n.view, n.view.Parent(n.edge)), true
}

func (n Node) Attributes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for edge, child := range n.view.Children(n.row) {
			if n.view.Kind(child) != xmltext.Attribute || !yield(n.at(edge)) {
				return
			}
		}
	}
}

func (n Node) Content() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for edge := n.view.FirstContent(n.row); edge != graph.None; edge = n.view.Next(edge) {
			child := n.at(edge)
			emptied := child.Kind() == xmltext.Text && n.view.Value(child.row) == "" // as a script may leave it
			hidden := n.row == graph.Root && !n.view.InFocus(edge)
			if !emptied && !hidden && !yield(child) {
				return
			}
		}
	}
}

func (n Node) Label() string {
	switch n.Kind() {
	case xmltext.Document:
		return cmp.Or(n.view.Path(n.row), n.Kind().String())
	case xmltext.Element:
		return n.Name()
	case xmltext.Attribute:
		return "@" + n.Name()
	case xmltext.ProcInst:
		return "?" + n.Name()
	case xmltext.EntityRef:
		return "&" + n.Name() + ";"
	}
	return n.Kind().String()
}

// captionReach is how many of an element's children Caption looks at.
const captionReach = 16

func (n Node) Caption() string {
	if text, _ := n.Text(); text != "" {
		return text
	}
	keys := append([]string{"id", "xml:id", "name", "key"}, n.view.Keys()...)
	seen := 0
	for _, child := range n.view.Children(n.row) {
		name := n.view.Name(child)
		if slices.Contains(keys, name) || slices.Contains(keys, "@"+name) {
			text, _ := leafText(n.view, child)
			return text
		}
		seen++
		if seen == captionReach {
			break
		}
	}
	return ""
}
