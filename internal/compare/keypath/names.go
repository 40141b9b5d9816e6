package keypath

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/graph/prefixes"
	"github.com/evograph/c2d/internal/xmltext"
)

// binding is what a prefix stands for in a query.
type binding struct {
	root string          // what the root element binds it to
	ever map[string]bool // else all of these; found on first use
}

func (n *Namer) binding(prefix string) *binding {
	b := n.bindings[prefix]
	if b == nil {
		b = &binding{}
		if root := n.view.RootElement(n.document); root != graph.None {
			b.root = n.view.Namespace([]graph.Row{root}, prefix)
		}
		n.bindings[prefix] = b
	}
	return b
}

// variant is a qualified name, with the declaration of its prefix if the element has its own.
type variant struct {
	name, uri string
	declares  bool
}

// mostVariants bounds the variants of one local name that are told apart among siblings.
const mostVariants = 16

func (n *Namer) variantOf(element graph.Row) variant {
	v := variant{name: n.view.Name(element)}
	prefix, _ := xmltext.SplitName(v.name)
	if edge := n.view.Attribute(element, xmltext.Declaration(prefix)); edge != graph.None {
		v.uri, v.declares = n.view.Meaning(n.view.Node(edge)), true
	}
	return v
}

// selects reports whether a name test selects a node of the same local name, whose
// parent is at the end of the trail.
func (n *Namer) selects(test string, node variant, trail []graph.Row) bool {
	want, _ := xmltext.SplitName(test)
	prefix, _ := xmltext.SplitName(node.name)
	b := n.binding(want)
	if prefix == want && b.root == "" {
		return true
	}
	uri := node.uri
	if !node.declares {
		uri = n.view.Namespace(trail, prefix)
	}
	switch {
	case uri == "":
		return want == ""
	case b.root != "":
		return uri == b.root
	case b.ever == nil:
		b.ever = prefixes.NewFinder(n.view.Graph, want).Ever(n.document)
	}
	return b.ever[uri]
}

// elementTest returns a test for just the siblings of a qualified name.
func (n *Namer) elementTest(trail []graph.Row, f *family, name string) string {
	_, local := xmltext.SplitName(name)
	variants := f.variants[local]
	for _, v := range variants {
		if len(variants) == mostVariants || n.selects(name, v, trail[:len(trail)-1]) != (v.name == name) {
			return ByName(name)
		}
	}
	return name
}

// attributeTest returns a test for just the attribute of a qualified name.
func (n *Namer) attributeTest(trail []graph.Row, name string) string {
	prefix, local := xmltext.SplitName(name)
	if prefix == "" || prefix == "xml" || prefix == "xmlns" {
		return name
	}
	for _, other := range n.view.Children(n.view.Parent(trail[len(trail)-1])) {
		shape := n.view.Shape(other)
		if shape.Kind != xmltext.Attribute {
			break
		}
		p, l := xmltext.SplitName(shape.Name)
		if l == local && p != "" && p != "xmlns" && n.selects(name, variant{name: shape.Name}, trail[:len(trail)-1]) != (p == prefix) {
			return ByName(name)
		}
	}
	return name
}
