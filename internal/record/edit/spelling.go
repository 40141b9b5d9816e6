package edit

import (
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// spellLike spells a new value for a leaf, or for a new text if that is None. A text that
// was one CDATA section stays one where it can.
func (e *Editor) spellLike(leaf graph.Row, meaning string) (xmltext.Shape, string, error) {
	if leaf == graph.None {
		return e.style.Spell(xmltext.Plain(xmltext.Text, ""), meaning)
	}
	shape, value, err := e.style.Spell(*e.head.Shape(leaf), meaning)
	old := e.head.Value(leaf)
	wasCDATA := shape.Kind == xmltext.Text && strings.HasPrefix(old, "<![CDATA[") && strings.Index(old, "]]>") == len(old)-len("]]>")
	fitsCDATA := meaning != "" && !strings.Contains(meaning, "]]>") && !strings.Contains(meaning, "\r")
	if wasCDATA && fitsCDATA && e.style.Encoding.Check(meaning) == nil {
		shape.Flags |= xmltext.Escaped
		value = "<![CDATA[" + e.style.LineEnds(meaning) + "]]>"
	}
	return shape, value, err
}

// spellPlainly writes a leaf's value afresh, with no entities.
func (e *Editor) spellPlainly(leaf graph.Row) error {
	shape, value, err := e.style.Spell(*e.head.Shape(leaf), e.head.Meaning(leaf))
	if err == nil {
		e.Restate(leaf, e.Intern(shape), value)
	}
	return err
}

// mendSeam keeps a text that now follows another from completing a "]]>" or a CRLF.
func (e *Editor) mendSeam(edge graph.Row) {
	if edge == graph.None || e.Kind(e.Node(edge)) != xmltext.Text {
		return
	}
	before := e.contentBefore(edge)
	if before == graph.None || e.Kind(e.Node(before)) != xmltext.Text {
		return
	}
	// Spelling a text that the document already holds cannot fail.
	if value := e.head.Value(e.Node(edge)); strings.HasPrefix(value, ">") || strings.HasPrefix(value, "]>") {
		_ = e.spellPlainly(e.Node(edge))
	}
	if strings.HasSuffix(xmltext.Written(e.head.Value(e.Node(before))), "\r") {
		_ = e.spellPlainly(e.Node(before))
	}
}

// respell fits a subtree that was written elsewhere to the document's encoding and line
// ends and, if the DOCTYPE has changed since, frees it of internal entities.
func (e *Editor) respell(node graph.Row, otherDoctype bool) error {
	shape, value := *e.head.Shape(node), e.head.Value(node)
	if err := e.style.Encoding.Check(shape.Name); err != nil {
		return err
	}
	if otherDoctype && shape.Kind == xmltext.Attribute {
		e.showAttribute(node)
	}
	if shape.Kind.HasValue() {
		otherLineEnds := value != e.style.LineEnds(strings.ReplaceAll(value, "\r\n", "\n"))
		if otherLineEnds || otherDoctype && shape.Has(xmltext.Paired) || e.style.Encoding.Check(xmltext.Written(value)) != nil {
			e.unfold(e.Parent(e.head.Edge(node)))
			return e.spellPlainly(node)
		}
	}
	if shape.Kind != xmltext.Element {
		return nil
	}
	if otherDoctype {
		e.unfold(node)
	}
	e.editGaps(node, func(gap string) string {
		if xmltext.IsBlank(gap) || otherDoctype {
			return e.style.LineEnds(xmltext.GapMeaning(gap))
		}
		return gap
	})
	for _, child := range e.head.Children(node) {
		if err := e.respell(child, otherDoctype); err != nil {
			return err
		}
	}
	return nil
}

// reveal writes out the entities that a node comes from, or that its content does, before it changes.
func (e *Editor) reveal(node graph.Row) {
	if e.doctype == "" {
		return
	}
	for _, edge := range e.head.Trail(node) {
		if shape := e.head.Shape(e.Node(edge)); shape.Kind == xmltext.Attribute {
			e.showAttribute(e.Node(edge))
		} else if shape.Has(xmltext.Hidden) || shape.Kind == xmltext.Text {
			e.unfold(e.Parent(edge))
		}
	}
	e.unfold(node)
}

func (e *Editor) showAttribute(attribute graph.Row) {
	if shape := *e.head.Shape(attribute); shape.Has(xmltext.Hidden) {
		shape.Flags, shape.Lead = shape.Flags&^xmltext.Hidden, " "
		e.Reshape(attribute, shape)
	}
}

// unfold writes an element's content out in place of the references that brought markup into it.
func (e *Editor) unfold(element graph.Row) {
	host := *e.head.Shape(element)
	if !host.Has(xmltext.HostsEntity) {
		return
	}
	host.Flags &^= xmltext.HostsEntity
	e.Reshape(element, host)
	e.editGaps(element, func(gap string) string { return e.style.LineEnds(xmltext.GapMeaning(gap)) })
	for edge := e.head.FirstContent(element); edge != graph.None; edge = e.head.Next(edge) {
		child := e.Node(edge)
		// What cannot be spelt is caught when the result is read back.
		if shape := *e.head.Shape(child); shape.Has(xmltext.Hidden) {
			shape.Flags &^= xmltext.Hidden
			e.Reshape(child, shape)
			_ = e.respell(child, true)
		} else if shape.Has(xmltext.Paired) {
			_ = e.spellPlainly(child)
		}
	}
}
