package edit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Place is where a child goes: before or after the child Anchor or, if that is None, last.
type Place struct {
	Anchor graph.Row
	Before bool
}

// slot is a place in a parent's list.
type slot struct {
	parent, after graph.Row
	kind          xmltext.Kind
}

// Label returns the node that create makes of a label: "@name" is an attribute, "#text" a
// text, "#comment" a comment, "?target" a processing instruction, and any other an element.
func Label(label string) xmltext.Shape {
	switch {
	case label == "#text":
		return xmltext.Plain(xmltext.Text, "")
	case label == "#comment":
		return xmltext.Plain(xmltext.Comment, "")
	case strings.HasPrefix(label, "@"):
		return xmltext.Plain(xmltext.Attribute, label[1:])
	case strings.HasPrefix(label, "?"):
		return xmltext.Plain(xmltext.ProcInst, label[1:])
	}
	return xmltext.Plain(xmltext.Element, label)
}

// Create makes a node from a label and a value. An id of 0 takes the next.
func (e *Editor) Create(parent graph.Row, label, value string, id graph.ID, place Place) (graph.Row, error) {
	add, err := e.Leaf(parent, label, value)
	if err != nil {
		return graph.None, err
	}
	return e.attach(graph.Create, parent, Label(label).Kind, place, func(s slot, lead string) (graph.Row, error) {
		return add(s.after, lead, e.idOrNext(id)), nil
	})
}

// AddLeaf adds a checked node after an edge, with a gap before it, and returns the node.
type AddLeaf func(after graph.Row, lead string, id graph.ID) graph.Row

// Leaf checks a label and a value, and returns the function that adds their node.
func (e *Editor) Leaf(parent graph.Row, label, value string) (add AddLeaf, err error) {
	e.enter(parent)
	shape := Label(label)
	if err := e.checkName(shape.Kind, shape.Name); err != nil {
		return nil, err
	}
	if shape.Kind == xmltext.Text && value == "" {
		return nil, errors.New("a new text cannot be empty")
	}
	// A new attribute takes the quotes of the element's first.
	first := e.head.First(parent)
	if shape.Kind == xmltext.Attribute && first != graph.None && e.Kind(e.Node(first)) == shape.Kind {
		shape.Mid = e.head.Shape(e.Node(first)).Mid
	}
	// An element's value is held by a text below it.
	holder := &shape
	if shape.Kind == xmltext.Element {
		holder = new(xmltext.Plain(xmltext.Text, ""))
	}
	if *holder, value, err = e.style.Spell(*holder, value); err != nil {
		return nil, err
	}
	return func(after graph.Row, lead string, id graph.ID) graph.Row {
		shape.Lead = lead
		if shape.Kind != xmltext.Element {
			return e.AddDataNode(parent, after, e.Intern(shape), value, id)
		}
		element := e.AddDataNode(parent, after, e.Intern(shape), "", id)
		e.SetValue(element, e.Intern(*holder), value)
		return element
	}, nil
}

func (e *Editor) idOrNext(id graph.ID) graph.ID {
	if id == 0 {
		return e.NewID()
	}
	return id
}

// Context returns what a fragment that goes under a parent is read with.
func (e *Editor) Context(parent graph.Row) xmltext.Context {
	e.enter(parent)
	document := e.head.Shape(e.top)
	return xmltext.Context{
		Prolog:   document.Lead + e.doctype,
		Options:  document.Options(),
		Preserve: e.preserves(parent),
	}
}

// CreateFragment makes a whole subtree: node 1 of a tree from xmltext.ParseFragment.
func (e *Editor) CreateFragment(parent graph.Row, fragment *xmltext.Tree, id graph.ID, place Place) (graph.Row, error) {
	return e.attach(graph.Create, parent, fragment.Kind(1), place, func(s slot, lead string) (graph.Row, error) {
		node := e.Grafter(fragment).Add(parent, s.after, 1, e.idOrNext(id))
		e.SetLead(node, lead)
		err := e.respell(node, false)
		e.reindent(node, e.head.Shape(node).Tail, lead)
		return node, err
	})
}

// Clone makes a deep copy of a child under the same parent.
func (e *Editor) Clone(parent, source graph.Row, id graph.ID, place Place) (graph.Row, error) {
	edge, err := e.edgeTo(parent, source)
	if err != nil {
		return graph.None, err
	}
	return e.copyEdge(edge, parent, id, place)
}

// CopyTo makes a deep copy of the node that an edge leads to under any parent.
func (e *Editor) CopyTo(edge, parent graph.Row, id graph.ID, place Place) (copied graph.Row, err error) {
	err = e.Gather("copy", graph.None, func() error {
		if e.Kind(e.Node(edge)) == xmltext.Attribute {
			if err := e.keepNamespaces(edge, parent); err != nil {
				return err
			}
		}
		copied, err = e.copyEdge(edge, parent, id, place)
		return err
	})
	return copied, err
}

func (e *Editor) copyEdge(edge, parent graph.Row, id graph.ID, place Place) (graph.Row, error) {
	source := e.Node(edge)
	if err := e.checkCopy(source); err != nil {
		return graph.None, err
	}
	var declarations []declaration
	if e.Kind(source) == xmltext.Element {
		declarations = e.lostNamespaces(edge, parent)
	}
	return e.attach(graph.Clone, parent, e.Kind(source), place, func(s slot, lead string) (graph.Row, error) {
		e.SetSource(source)
		from := e.revealInPlace(source)
		copied := e.Copy(parent, s.after, source, lead, e.idOrNext(id))
		if err := e.adopt(copied, from); err != nil {
			return graph.None, err
		}
		e.reindent(copied, e.head.Shape(edge).Lead, lead)
		for _, d := range declarations {
			add, err := e.Leaf(copied, "@"+d.name, d.uri)
			if err != nil {
				return graph.None, err
			}
			add(e.ContentStart(copied), " ", e.NewID())
		}
		return copied, nil
	})
}

// Add makes a node the child of a further parent.
func (e *Editor) Add(parent, node graph.Row, place Place) error {
	if _, err := e.edgeTo(parent, node); err == nil {
		return fmt.Errorf("%s is already a child of %s", e.Describe(node), e.Describe(parent))
	}
	if err := e.keepNamespaces(e.head.Edge(node), parent); err != nil {
		return err
	}
	_, err := e.link(parent, node, place)
	return err
}

func (e *Editor) link(parent, node graph.Row, place Place) (graph.Row, error) {
	switch {
	case e.isDocumentNode(node):
		return graph.None, errors.New("the document node cannot be a child")
	case e.ID(node) == 0:
		return graph.None, fmt.Errorf("%s is that element's value, and no node of its own; use update", e.Describe(node))
	case e.head.Within(parent, node):
		return graph.None, fmt.Errorf("this would make a cycle: %s holds %s", e.Describe(node), e.Describe(parent))
	}
	return e.attach(graph.Add, parent, e.Kind(node), place, func(s slot, lead string) (graph.Row, error) {
		from := e.revealInPlace(node)
		edge := e.AddDataEdge(parent, s.after, node, lead)
		if err := e.requireOneFile(node); err != nil {
			return edge, err
		}
		return edge, e.adopt(node, from)
	})
}

// Move gives the node that an edge leads to another parent, or another place under its own.
func (e *Editor) Move(edge, parent graph.Row, place Place) error {
	node := e.Node(edge)
	if _, err := e.edgeTo(parent, node); err == nil && e.Parent(edge) != parent {
		return fmt.Errorf("%s is already a child of %s", e.Describe(node), e.Describe(parent))
	}
	if e.Kind(node) == xmltext.Attribute && e.Parent(edge) == parent {
		return errors.New("the order of attributes is formatting, which a script does not change")
	}
	relink := func() error {
		added, err := e.link(parent, node, place)
		if err != nil {
			return err
		}
		from := e.head.Shape(edge).Lead
		err = e.detach(edge)
		e.reindent(node, from, e.head.Shape(added).Lead)
		return err
	}
	return e.Gather("move", graph.None, func() error {
		if err := e.keepNamespaces(edge, parent); err != nil {
			return err
		}
		if e.head.DocumentOf(node) != e.head.DocumentOf(parent) {
			return e.AtOnce(relink) // no snapshot may have the node in two files
		}
		return relink()
	})
}

// addChild puts a child into a slot, after the gap lead, and returns its edge.
type addChild func(s slot, lead string) (graph.Row, error)

// attach makes the basic change in which add gives a parent a child, and returns the child's edge.
func (e *Editor) attach(op graph.Op, parent graph.Row, kind xmltext.Kind, place Place, add addChild) (graph.Row, error) {
	s, err := e.slotFor(parent, kind, place)
	if err != nil {
		return graph.None, err
	}
	return e.attachAt(op, s, add)
}

func (e *Editor) attachAt(op graph.Op, s slot, add addChild) (graph.Row, error) {
	if err := e.begin(op, s.parent); err != nil {
		return graph.None, err
	}
	// An element that gains content can no longer have a value: that becomes a text node.
	value := graph.None
	if s.kind != xmltext.Attribute && e.Kind(e.Node(e.firstContent(s.parent))) == xmltext.Text {
		value = e.head.ValueText(s.parent)
	}
	edge, err := add(s, e.indent(s))
	if err != nil {
		return graph.None, err
	}
	e.SetSubject(edge)
	if value != graph.None {
		e.promoted[value] = e.Promote(value)
	}
	node := e.Node(edge)
	e.mendSeam(edge)
	e.mendSeam(e.next(edge))
	if err := e.grow(s.parent, edge); err != nil {
		return graph.None, err
	}
	switch {
	case s.kind == xmltext.Attribute:
		return edge, e.attributeChanged(s.parent, e.head.Name(node))
	case s.kind == xmltext.Text && e.block != nil:
		e.block.gotText = append(e.block.gotText, s.parent)
	case s.kind == xmltext.Element && e.block != nil:
		e.block.respaced = append(e.block.respaced, node)
	}
	if e.isDocumentNode(s.parent) {
		if err := e.require(check{node: s.parent}); err != nil {
			return graph.None, err
		}
	}
	return edge, e.require(check{node: node, deep: true})
}

func (e *Editor) slotFor(parent graph.Row, kind xmltext.Kind, place Place) (slot, error) {
	s := slot{parent: parent, after: e.LastEver(parent), kind: kind}
	switch {
	case !e.Kind(parent).HasChildren():
		return s, fmt.Errorf("%s cannot have children", e.Describe(parent))
	case e.holdsFiles(parent):
		return s, errChildOfCollection
	case kind == xmltext.Document:
		return s, errors.New("the document node cannot be a child")
	case e.isDocumentNode(parent) && kind != xmltext.Element && kind != xmltext.Comment && kind != xmltext.ProcInst:
		return s, fmt.Errorf("a node of kind %s cannot stand outside the root element", kind)
	case kind == xmltext.Attribute:
		s.after = e.ContentStart(parent)
	}
	if place.Anchor == graph.None {
		return s, nil
	}
	anchor, err := e.edgeTo(parent, place.Anchor)
	if err == nil && (e.Kind(place.Anchor) == xmltext.Attribute) != (kind == xmltext.Attribute) {
		err = errors.New("attributes go beside attributes, and content beside content")
	}
	s.after = anchor
	if place.Before && err == nil {
		s.after = e.PreviousEver(anchor)
	}
	return s, err
}

// edgeTo returns the edge from a parent to a node.
func (e *Editor) edgeTo(parent, node graph.Row) (graph.Row, error) {
	for edge := range e.EdgesEver(node) {
		if e.head.Live(edge) && e.Parent(edge) == parent {
			return edge, nil
		}
	}
	return graph.None, fmt.Errorf("%s is not a child of %s", e.Describe(node), e.Describe(parent))
}

// Remove takes a child from a parent.
func (e *Editor) Remove(parent, node graph.Row) error {
	if e.holdsFiles(parent) {
		return errChildOfCollection
	}
	edge, err := e.edgeTo(parent, node)
	if err != nil {
		return err
	}
	if e.ID(node) == 0 { // an element's value, which is emptied
		return e.Update(parent, "")
	}
	return e.detach(edge)
}

func (e *Editor) detach(edge graph.Row) error {
	parent, node := e.Parent(edge), e.Node(edge)
	if err := e.begin(graph.Remove, parent); err != nil {
		return err
	}
	e.SetSubject(edge)
	e.EndDataEdge(edge)
	switch {
	case e.Kind(node) == xmltext.Attribute:
		return e.attributeChanged(parent, e.head.Name(node))
	case e.holdsFiles(parent):
		return nil
	case e.isDocumentNode(parent):
		return e.require(check{node: parent})
	}
	if next := e.next(edge); next != graph.None {
		e.mendSeam(next)
	} else if e.contentBefore(edge) == graph.None {
		e.setTail(parent, "") // the last child has gone, and its indentation goes too
	}
	return nil
}
