package graph

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Tree returns the tree that reading a document's snapshot would give, and each node's edge,
// without writing the bytes. Its values stay in the graph. It reports false where a reader
// might see other nodes than the graph has, as after a script has left texts side by side.
func (v View) Tree() (tree *xmltext.Tree, edges []Row, regular bool) {
	b := v.newTreeBuilder(int(min(v.rows, Row(v.Len()))))
	regular = b.addDocument(Root)
	return b.tree, b.edges, regular
}

// Forest is Tree for the files of a collection that some edges lead to, in order of path.
func (v View) Forest(files []Row) (tree *xmltext.Tree, edges []Row, regular bool) {
	rows := 1
	for _, edge := range files {
		rows += v.countNodes(v.Node(edge))
	}
	b := v.newTreeBuilder(rows)
	top := b.append(Root)
	for _, edge := range files {
		b.tree.SetFileValue(xmltext.Index(b.tree.Len()), v.Value(v.Node(edge)))
		if !b.addDocument(edge) {
			return nil, nil, false
		}
	}
	b.tree.Close(top)
	return b.tree, b.edges, true
}

// countNodes returns the size of a subtree. To count first is quicker than to let long columns grow.
func (v View) countNodes(top Row) int {
	count := 1
	for edge := v.First(top); edge != None; edge = v.Next(edge) {
		count += v.countNodes(v.Node(edge))
	}
	return count
}

type treeBuilder struct {
	View
	tree  *xmltext.Tree
	edges []Row
	// The tree has only the shapes that it uses. places holds each one's place there, plus 1.
	places []uint32

	omissions Omissions // nil for a whole tree
	seams     []Seam
}

func (v View) newTreeBuilder(rows int) *treeBuilder {
	return &treeBuilder{
		View: v, tree: xmltext.NewTree(xmltext.View(v.text), v.Value(Root), rows), edges: make([]Row, 0, rows),
		places: make([]uint32, len(v.shapes)),
	}
}

func (b *treeBuilder) addDocument(edge Row) (regular bool) {
	// A list of attributes may bear on what a script has made.
	return !strings.Contains(b.Doctype(b.Node(edge)), "<!ATTLIST") && b.add(edge, false)
}

func (b *treeBuilder) append(edge Row) xmltext.Index {
	node := b.Node(edge)
	s := b.state(node)
	b.edges = append(b.edges, edge)
	if node != edge && !b.IsFile(node) { // the gap before the node is the link's
		shape := b.shapes[s.shape]
		shape.Lead = b.Shape(edge).Lead
		return b.tree.Append(b.tree.Intern(shape), s.value, len(b.valueOf(s)))
	}
	if b.places[s.shape] == 0 {
		b.places[s.shape] = b.tree.Intern(b.shapes[s.shape]) + 1
	}
	return b.tree.Append(b.places[s.shape]-1, s.value, len(b.valueOf(s)))
}

// add appends an element or the document, and reports whether its subtree is regular.
func (b *treeBuilder) add(edge Row, preserve bool) bool {
	t, node := b.tree, b.Node(edge)
	i := b.append(edge)
	var hasGap, hasText, hasWords, afterText bool
	var at xmltext.Index // of the latest child
	for child := b.First(node); child != None; child = b.Next(child) {
		if len(b.omissions) > 0 && b.omissions[child] != None {
			b.seams = append(b.seams, Seam{Before: at, After: xmltext.Index(t.Len()), First: child})
			child = b.omissions[child]
		}
		at = xmltext.Index(t.Len())
		kind := b.Kind(b.Node(child))
		if kind != xmltext.Element {
			b.append(child)
		} else if !b.add(child, preserve) {
			return false
		}
		switch shape := t.Shape(at); kind {
		case xmltext.Attribute:
			if shape.Name == "xml:space" {
				preserve = xmltext.Preserves(t.Meaning(at), preserve)
			}
		case xmltext.Text:
			if afterText || t.Value(at) == "" || shape.Lead != "" {
				return false
			}
			hasText, hasWords = true, hasWords || !xmltext.IsBlank(t.Meaning(at))
		default:
			hasGap = hasGap || shape.Lead != "" && xmltext.GapMeaning(shape.Lead) != ""
			if afterText && shape.Lead != "" {
				return false
			}
		}
		afterText = kind == xmltext.Text
	}
	t.Close(i)
	if b.Kind(node) == xmltext.Document {
		return true
	}
	gapJoinsText := afterText && t.Shape(i).Tail != ""
	gapsReadAsText := (hasText || preserve) && (hasGap || xmltext.GapMeaning(t.Shape(i).Tail) != "")
	textsReadAsGaps := hasText && !hasWords && !preserve
	return !gapJoinsText && !gapsReadAsText && !textsReadAsGaps
}
