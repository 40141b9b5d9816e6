package edit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// check asks that an element's names, or the document's children, are well-formed.
type check struct {
	node graph.Row
	deep bool // its descendants' too
}

// require makes a check now or, within AtOnce, at its end.
func (e *Editor) require(c check) error {
	if !e.Kind(c.node).HasChildren() {
		return nil
	}
	if e.block != nil {
		e.block.checks = append(e.block.checks, c)
		return nil
	}
	return e.verify(c)
}

func (e *Editor) attributeChanged(element graph.Row, name string) error {
	if name == "xml:space" && e.block != nil {
		e.block.respaced = append(e.block.respaced, element)
	}
	_, declares := xmltext.DeclaredPrefix(name)
	return e.require(check{node: element, deep: declares})
}

func (e *Editor) checkName(kind xmltext.Kind, name string) error {
	if err := xmltext.CheckName(kind, name); err != nil {
		return err
	}
	return e.style.Encoding.Check(name)
}

func (e *Editor) verify(c check) error {
	if e.isDocumentNode(c.node) {
		e.enter(c.node)
		return e.verifyTopLevel()
	}
	for edge := range e.head.Edges(c.node) {
		above := e.head.Trail(e.Parent(edge))
		var free map[string]bool
		err := e.head.CheckNames(c.node, c.deep, func(prefix string) string {
			if free == nil {
				free = map[string]bool{}
			}
			free[prefix] = true
			return e.head.Namespace(above, prefix)
		})
		if err != nil {
			return err
		}
		// A shared ancestor puts the node into further scopes than that of its trail.
		for _, prefix := range slices.Sorted(maps.Keys(free)) {
			if !e.boundEverywhere(e.Parent(edge), xmltext.Declaration(prefix), map[graph.Row]bool{}) {
				return fmt.Errorf("the prefix %q is not bound under every parent of %s", prefix, e.Describe(c.node))
			}
		}
	}
	return nil
}

func (e *Editor) boundEverywhere(node graph.Row, declaration string, seen map[graph.Row]bool) bool {
	if seen[node] || e.head.Attribute(node, declaration) != graph.None {
		return true
	}
	seen[node] = true
	for edge := range e.head.Edges(node) {
		if !e.boundEverywhere(e.Parent(edge), declaration, seen) {
			return false
		}
	}
	return node != graph.Root
}

// verifyTopLevel wants one root element, and keeps the DOCTYPE before it.
func (e *Editor) verifyTopLevel() error {
	var roots []graph.Row
	placed := e.doctype == ""
	for edge, child := range e.head.Children(e.top) {
		if lead := e.head.Shape(edge).Lead; !xmltext.IsBlank(lead) && len(roots) == 0 && !placed {
			placed = true
		} else if !xmltext.IsBlank(lead) {
			e.SetLead(edge, e.style.LineEnds("\n"))
		}
		if e.Kind(child) == xmltext.Element {
			roots = append(roots, edge)
		}
	}
	if len(roots) != 1 {
		name := cmp.Or(e.head.Path(e.top), "a document")
		return fmt.Errorf("%s has one root element, and this would leave %d", name, len(roots))
	}
	if !placed {
		e.SetLead(roots[0], e.doctype)
	}
	return nil
}

type declaration struct{ name, uri string }

// lostNamespaces returns the declarations without which the node that an edge leads to
// would change its namespaces under another parent.
func (e *Editor) lostNamespaces(edge, parent graph.Row) []declaration {
	if e.block != nil || edge == graph.None || e.Parent(edge) == parent || !e.Kind(parent).HasChildren() {
		return nil
	}
	free := map[string]bool{}
	e.freePrefixes(e.Node(edge), map[string]int{"xml": 1, "xmlns": 1}, free)
	from, to := e.head.Trail(e.Parent(edge)), e.head.Trail(parent)
	var lost []declaration
	for _, prefix := range slices.Sorted(maps.Keys(free)) {
		if uri := e.head.Namespace(from, prefix); uri != e.head.Namespace(to, prefix) {
			lost = append(lost, declaration{name: xmltext.Declaration(prefix), uri: uri})
		}
	}
	return lost
}

// freePrefixes finds the prefixes that a subtree uses and does not itself declare.
func (e *Editor) freePrefixes(node graph.Row, declared map[string]int, free map[string]bool) {
	kind := e.Kind(node)
	if kind != xmltext.Element && kind != xmltext.Attribute {
		return
	}
	count := func(by int) {
		for _, child := range e.head.Children(node) {
			if e.Kind(child) != xmltext.Attribute {
				break
			} else if prefix, declares := xmltext.DeclaredPrefix(e.head.Name(child)); declares {
				declared[prefix] += by
			}
		}
	}
	count(1)
	if prefix, _ := xmltext.SplitName(e.head.Name(node)); (prefix != "" || kind == xmltext.Element) && declared[prefix] == 0 {
		free[prefix] = true
	}
	for _, child := range e.head.Children(node) {
		e.freePrefixes(child, declared, free)
	}
	count(-1)
}

// keepNamespaces declares what a node needs to keep its namespaces under another parent:
// on the node itself or, for an attribute, on its new element.
func (e *Editor) keepNamespaces(edge, parent graph.Row) error {
	for _, d := range e.lostNamespaces(edge, parent) {
		holder := e.Node(edge)
		if e.Kind(holder) == xmltext.Attribute {
			prefix, _ := xmltext.DeclaredPrefix(d.name)
			if e.head.Namespace(e.head.Trail(parent), prefix) != "" {
				return fmt.Errorf("the prefix %q stands for another namespace at %s", prefix, e.Describe(parent))
			}
			holder = parent
		}
		if _, err := e.Create(holder, "@"+d.name, d.uri, 0, Place{}); err != nil {
			return err
		}
	}
	return nil
}
