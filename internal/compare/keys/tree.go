package keys

import "github.com/evograph/c2d/internal/xmltext"

// Node is a node of a Tree: an xmltext.Index, or a graph's row.
type Node = int32

// Tree is a document in which keys are looked for.
type Tree interface {
	Shape(Node) *xmltext.Shape
	// Meaning returns the value of an attribute or a text.
	Meaning(Node) string
	// AppendChildren appends a node's attributes and then its content, up to so many in all.
	AppendChildren(children []Node, parent Node, most int) []Node
	// Text returns an element's text, and whether it holds nothing else but attributes.
	Text(element Node) (text string, only bool)
}

// Parsed returns a parsed file as a Tree.
func Parsed(t *xmltext.Tree) Tree { return parsed{tree: t} }

type parsed struct{ tree *xmltext.Tree }

func (p parsed) Shape(n Node) *xmltext.Shape { return p.tree.Shape(xmltext.Index(n)) }

func (p parsed) Meaning(n Node) string { return p.tree.Meaning(xmltext.Index(n)) }

func (p parsed) AppendChildren(children []Node, parent Node, most int) []Node {
	end := p.tree.End(xmltext.Index(parent))
	for child := xmltext.Index(parent) + 1; child < end && most > 0; child = p.tree.End(child) {
		children = append(children, Node(child))
		most--
	}
	return children
}

func (p parsed) Text(element Node) (string, bool) {
	i := xmltext.Index(element)
	if sole := p.tree.SoleText(i); sole != 0 {
		return p.tree.Meaning(sole), true
	}
	return "", p.tree.Content(i) == p.tree.End(i)
}
