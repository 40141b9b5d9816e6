package engine_test

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/xmltext"
)

// treeNode is a node of the oracle's trees: one for each snapshot, and one of changes.
type treeNode struct {
	kind             engine.Kind
	name, uri, value string
	isID             bool
	parent           *treeNode
	children         []*treeNode // entity references too
	attributes       []*treeNode // declarations too
	namespaces       []*treeNode
	order            int

	snapshot   *snapshot // nil in the tree of changes
	row, edge  graph.Row
	file       graph.Row // the edge to the file of a top-level node
	path       string    // likewise, or of the root or a change
	formatting bool
	laterTexts []graph.Row // the edges of the texts that a text node has after its first
	version    graph.Version
	step       graph.Step
}

type snapshot struct {
	graph.Span
	root *treeNode
}

// all returns a node and everything below it, in document order.
func (n *treeNode) all() []*treeNode {
	nodes := slices.Concat([]*treeNode{n}, n.namespaces, n.attributes)
	for _, child := range n.children {
		nodes = append(nodes, child.all()...)
	}
	return nodes
}

func (n *treeNode) number() *treeNode {
	for i, below := range n.all() {
		below.order = i
	}
	return n
}

func (n *treeNode) top() *treeNode {
	for n.parent != nil {
		n = n.parent
	}
	return n
}

func (n *treeNode) isAncestorOf(other *treeNode) bool {
	return other.parent != nil && (other.parent == n || n.isAncestorOf(other.parent))
}

func (n *treeNode) isChild() bool { return n.kind != engine.Attribute && n.kind != engine.Namespace }

func (n *treeNode) stringValue() string {
	var b strings.Builder
	b.WriteString(n.value)
	for _, child := range n.children {
		if child.kind == engine.Element || child.kind == engine.TextNode {
			b.WriteString(child.stringValue())
		}
	}
	return b.String()
}

func (n *treeNode) attribute(name string) *treeNode {
	for _, a := range n.attributes {
		if a.name == name {
			return a
		}
	}
	return nil
}

// buildTree copies the subtree at an edge. The scope holds the declarations above it, by prefix.
func buildTree(v graph.View, s *snapshot, parent *treeNode, edge graph.Row, scope map[string]*treeNode) *treeNode {
	row := v.Node(edge)
	shape := v.Shape(row)
	n := &treeNode{kind: engine.Kind(shape.Kind), parent: parent, snapshot: s, row: row, edge: edge, version: v.Version(row)}
	if row != graph.Root {
		n.name, n.value, n.isID = shape.Name, v.Meaning(row), shape.Has(xmltext.IsID) || shape.Name == "xml:id"
	}
	if !shape.Kind.HasChildren() {
		return n
	}
	if row == graph.Root && v.IsCollection() {
		n.addFiles(v)
		return n
	}
	if shape.Kind == xmltext.Element {
		scope = n.addAttributes(v, scope)
	}
	for edge := v.FirstContent(row); edge != graph.None; edge = v.Next(edge) {
		n.addGap(v.Shape(edge).Lead)
		n.addChild(buildTree(v, s, n, edge, scope))
	}
	n.addGap(shape.Tail)
	return n
}

func (n *treeNode) addFiles(v graph.View) {
	for file := range v.Documents() {
		if v.Focus() != "" {
			n.path = v.Path(file)
		}
		for edge := range v.Children(file) {
			top := buildTree(v, n.snapshot, n, edge, map[string]*treeNode{})
			top.file, top.path = v.Edge(file), v.Path(file)
			n.addChild(top)
		}
	}
}

// topLevel returns the child of the root that a data node is or lies in, or the root for itself.
func (n *treeNode) topLevel() *treeNode {
	for n.parent != nil && n.parent.parent != nil {
		n = n.parent
	}
	return n
}

// filePath is the definition of file().
func (n *treeNode) filePath() string {
	if n.snapshot == nil {
		return n.path
	}
	return n.topLevel().path
}

func (n *treeNode) addAttributes(v graph.View, scope map[string]*treeNode) map[string]*treeNode {
	scope = maps.Clone(scope)
	for edge, child := range v.Children(n.row) {
		if v.Kind(child) == xmltext.Attribute {
			a := buildTree(v, n.snapshot, n, edge, nil)
			if prefix, declares := xmltext.DeclaredPrefix(a.name); declares {
				scope[prefix] = a
			}
			n.attributes = append(n.attributes, a)
		}
	}
	scope["xml"] = &treeNode{value: xmltext.XMLNamespace, row: n.row, version: n.version}
	for _, named := range append(slices.Clip(n.attributes), n) {
		if prefix, _ := xmltext.SplitName(named.name); scope[prefix] != nil && (prefix != "" || named == n) {
			named.uri = scope[prefix].value
		}
	}
	for prefix, d := range scope {
		if d.value != "" {
			n.namespaces = append(n.namespaces, &treeNode{
				kind: engine.Namespace, name: prefix, value: d.value, parent: n, snapshot: n.snapshot, row: d.row, edge: d.edge, version: d.version,
			})
		}
	}
	slices.SortFunc(n.namespaces, func(a, b *treeNode) int { return int(a.edge - b.edge) })
	n.namespaces[0].edge = n.edge
	return scope
}

func (n *treeNode) addGap(gap string) {
	if n.kind == engine.Element {
		n.addChild(&treeNode{
			kind: engine.TextNode, value: xmltext.GapMeaning(gap), parent: n, snapshot: n.snapshot,
			row: n.row, edge: n.edge, version: n.version, formatting: true,
		})
	}
}

func (n *treeNode) addChild(child *treeNode) {
	last := len(n.children) - 1
	switch {
	case child.kind == engine.TextNode && child.value == "":
	case child.kind != engine.TextNode || last < 0 || n.children[last].kind != engine.TextNode:
		n.children = append(n.children, child)
	case n.children[last].formatting:
		child.value = n.children[last].value + child.value
		n.children[last] = child
	default:
		n.children[last].value += child.value
		if !child.formatting {
			n.children[last].laterTexts = append(n.children[last].laterTexts, child.edge)
		}
	}
}

func buildChanges(g *graph.Graph, parent *treeNode, first, last graph.Step) *treeNode {
	for _, s := range g.Outermost(first, last) {
		c := g.Change(s)
		n := &treeNode{kind: engine.Change, name: c.Name, parent: parent, step: s}
		file := g.After(s).DocumentOf(c.Node)
		if g.IsCollection() && c.Node == graph.Root {
			file = g.Node(c.Subject)
		}
		n.path = g.After(s).Path(file)
		attributes := [][2]string{{"id", strconv.Itoa(int(c.ID))}}
		if g.RecordOf(s) < len(g.Records()) {
			r := g.Maker(s)
			attributes = append(attributes, [][2]string{{"author", r.Author}, {"date", r.Date.Format(time.RFC3339)}, {"message", r.Message}}...)
		}
		for _, a := range attributes {
			attribute := &treeNode{kind: engine.Attribute, name: a[0], value: a[1], parent: n, step: s, path: n.path}
			n.attributes = append(n.attributes, attribute)
		}
		buildChanges(g, n, c.First, s-1)
		if g.Focus() == "" || len(n.children) > 0 || isShown(g.After(s), file) || isShown(g.After(s-1), file) {
			parent.children = append(parent.children, n)
		}
	}
	return parent
}

func isShown(v graph.View, file graph.Row) bool {
	return slices.Contains(slices.Collect(v.Documents()), file)
}
