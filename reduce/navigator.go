package reduce

import (
	"iter"
	"maps"

	"github.com/antchfx/xpath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// item is a node of XPath's data model. Links are places in navigator.items, and 0 is none.
type item struct {
	kind                   xpath.NodeType
	row                    graph.Row
	text, namespace        string
	parent, previous, next int32
	content                int32 // attributes directly follow their element
}

type navigator struct {
	view  graph.View
	items []item
	at    int32
}

// Navigator returns the snapshot, at its document node, for the package
// github.com/antchfx/xpath. That knows no processing instructions, so they are left out.
func (s Snapshot) Navigator() xpath.NodeNavigator {
	n := &navigator{view: s.view, items: []item{{kind: xpath.RootNode}}}
	n.addChildren(0, map[string]string{"xml": xmltext.XMLNamespace})
	return n
}

func (n *navigator) addChildren(parent int32, scope map[string]string) {
	v, node := n.view, n.items[parent].row
	if node != graph.Root {
		scope = n.addAttributes(parent, scope)
	}
	var last int32
	add := func(it item) {
		it.parent, it.previous = parent, last
		if last = int32(len(n.items)); it.previous == 0 {
			n.items[parent].content = last
		} else {
			n.items[it.previous].next = last
		}
		n.items = append(n.items, it)
	}
	text := ""
	endText := func() {
		if text != "" && node != graph.Root {
			add(item{kind: xpath.TextNode, text: text})
		}
		text = ""
	}
	for edge := range content(v, node) {
		child := v.Node(edge)
		text += xmltext.GapMeaning(v.Shape(edge).Lead)
		if v.Kind(child) == xmltext.Text {
			text += v.Meaning(child)
			continue
		}
		endText()
		if v.Kind(child) == xmltext.Comment {
			add(item{kind: xpath.CommentNode, row: child})
		} else if v.Kind(child) == xmltext.Element {
			add(item{kind: xpath.ElementNode, row: child})
			n.addChildren(last, scope)
		}
	}
	text += xmltext.GapMeaning(v.Shape(node).Tail)
	endText()
}

// content yields the edges to a node's children, attributes aside.
func content(v graph.View, node graph.Row) iter.Seq[graph.Row] {
	return func(yield func(graph.Row) bool) {
		for holder := range holders(v, node) {
			for edge := v.FirstContent(holder); edge != graph.None; edge = v.Next(edge) {
				if !yield(edge) {
					return
				}
			}
		}
	}
}

// addAttributes adds an element's attributes, and returns the namespaces in scope within it.
func (n *navigator) addAttributes(element int32, scope map[string]string) map[string]string {
	v, node, own := n.view, n.items[element].row, false
	for edge, end := v.First(node), v.FirstContent(node); edge != end; edge = v.Next(edge) {
		prefix, declares := xmltext.DeclaredPrefix(v.Name(v.Node(edge)))
		if !declares {
			n.items = append(n.items, item{kind: xpath.AttributeNode, row: v.Node(edge), parent: element})
			continue
		}
		if !own {
			scope, own = maps.Clone(scope), true
		}
		scope[prefix] = v.Meaning(v.Node(edge))
	}
	for i := int(element); i < len(n.items); i++ {
		if prefix, _ := xmltext.SplitName(v.Name(n.items[i].row)); prefix != "" || i == int(element) {
			n.items[i].namespace = scope[prefix]
		}
	}
	return scope
}

func (n *navigator) item() *item { return &n.items[n.at] }

func (n *navigator) name() (prefix, local string) {
	if n.item().row == graph.Root {
		return "", ""
	}
	return xmltext.SplitName(n.view.Name(n.item().row))
}

func (n *navigator) NodeType() xpath.NodeType { return n.item().kind }
func (n *navigator) NamespaceURL() string     { return n.item().namespace }
func (n *navigator) MoveToRoot()              { n.at = 0 }
func (n *navigator) MoveToChild() bool        { return n.follow(n.item().content) }
func (n *navigator) MoveToNext() bool         { return n.follow(n.item().next) }
func (n *navigator) MoveToPrevious() bool     { return n.follow(n.item().previous) }

func (n *navigator) Copy() xpath.NodeNavigator { return new(*n) }

func (n *navigator) LocalName() string {
	_, local := n.name()
	return local
}

func (n *navigator) Prefix() string {
	prefix, _ := n.name()
	return prefix
}

func (n *navigator) Value() string {
	if n.item().kind == xpath.TextNode {
		return n.item().text
	}
	return n.view.StringValue(n.item().row)
}

func (n *navigator) follow(link int32) bool {
	if link != 0 {
		n.at = link
	}
	return link != 0
}

func (n *navigator) MoveToParent() bool {
	below := n.at != 0
	n.at = n.item().parent
	return below
}

func (n *navigator) MoveToNextAttribute() bool {
	next := n.at + 1
	return int(next) < len(n.items) && n.items[next].kind == xpath.AttributeNode && n.follow(next)
}

func (n *navigator) MoveToFirst() bool {
	return n.item().previous != 0 && n.follow(n.items[n.item().parent].content)
}

func (n *navigator) MoveTo(other xpath.NodeNavigator) bool {
	o, ok := other.(*navigator)
	if ok = ok && &o.items[0] == &n.items[0]; ok {
		n.at = o.at
	}
	return ok
}
