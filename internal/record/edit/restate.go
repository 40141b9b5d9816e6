package edit

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Update changes the value of a leaf, or of an element that holds only text.
func (e *Editor) Update(node graph.Row, meaning string) error {
	node = e.Owner(node)
	kind := e.Kind(node)
	if kind == xmltext.Element {
		return e.updateElement(node, meaning)
	}
	if kind == xmltext.Document || !kind.HasValue() {
		return fmt.Errorf("%s has no value to update", e.Describe(node))
	}
	if err := e.begin(graph.Update, node); err != nil {
		return err
	}
	shape, value, err := e.spellLike(node, meaning)
	if err != nil {
		return err
	}
	e.Restate(node, e.Intern(shape), value)
	return e.changedInPlace(node, shape.Name)
}

func (e *Editor) updateElement(element graph.Row, meaning string) error {
	if _, only := e.head.OnlyText(element); !only {
		return fmt.Errorf("%s holds more than text, so it has no value to update; name one of its texts", e.Describe(element))
	}
	if err := e.begin(graph.Update, element); err != nil {
		return err
	}
	shape, value, err := e.spellLike(e.head.ValueText(element), meaning)
	if err != nil {
		return err
	}
	e.SetValue(element, e.Intern(shape), value)
	e.setTail(element, "")
	return nil
}

// Rename changes the name of an element, an attribute or a processing instruction.
func (e *Editor) Rename(node graph.Row, name string) error {
	kind, old := e.Kind(node), e.head.Name(node)
	if kind == xmltext.Attribute {
		name = strings.TrimPrefix(name, "@")
	} else if kind != xmltext.Element && kind != xmltext.ProcInst {
		return fmt.Errorf("%s has no name to change", e.Describe(node))
	}
	e.enter(node)
	if err := e.checkName(kind, name); err != nil {
		return err
	}
	if err := e.begin(graph.Rename, node); err != nil {
		return err
	}
	shape := *e.head.Shape(node)
	shape.Name, shape.Flags = name, shape.Flags&^xmltext.IsID
	e.Reshape(node, shape)
	if kind == xmltext.Element {
		return e.require(check{node: node})
	}
	return e.changedInPlace(node, old, name)
}

// changedInPlace checks each element of an attribute that had, or has, one of the names.
func (e *Editor) changedInPlace(node graph.Row, names ...string) error {
	if e.Kind(node) != xmltext.Attribute {
		return nil
	}
	for edge := range e.head.Edges(node) {
		for _, name := range names {
			if err := e.attributeChanged(e.Parent(edge), name); err != nil {
				return err
			}
		}
	}
	return nil
}
