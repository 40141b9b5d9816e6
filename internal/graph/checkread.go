package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file holds the checks that write a part of a snapshot and give it to the XML reader:
// of the prolog, and of all that depends on a DOCTYPE.

// prolog is what the meaning of a snapshot's elements depends on.
type prolog struct {
	declaration, doctype, encoding string
	flags                          xmltext.Flags
}

// cause drops the place from an error in a text that the user has never seen.
func cause(err error) error {
	if placed, ok := errors.AsType[*diag.Error](err); ok {
		return placed.Err
	}
	return err
}

// checkTopLevel reads the document with its root element emptied.
func (r *replay) checkTopLevel(isNew bool) error {
	v, document := r.v, r.v.Shape(r.document)
	now := prolog{document.Lead, v.Doctype(r.document), document.Name, document.Flags}
	// The shapes that are written get a table of their own, since a Writer costs as much as its table.
	shapes, values := []xmltext.Shape{*document}, []string{""}
	roots := 0
	for edge, child := range v.Children(r.document) {
		shape := *v.Shape(child)
		if shape.Kind == xmltext.Element {
			shape = xmltext.Shape{Kind: shape.Kind, Name: "root", Flags: shape.Flags}
			roots++
		}
		shape.Lead = v.Shape(edge).Lead
		shapes, values = append(shapes, shape), append(values, v.Value(child))
	}
	if roots != 1 {
		return r.fault(r.document, "it has %d root elements, want 1", roots)
	}
	var text bytes.Buffer
	w := xmltext.NewWriter(&text, shapes)
	w.Encode(document, "")
	for i := range uint32(len(shapes)) {
		if w.Open(i, i, values[i]) && i > 0 {
			w.Close(i)
		}
	}
	w.Close(0)
	if err := w.Flush(); err != nil {
		return r.fault(r.document, "%w", err)
	}
	tree, err := xmltext.Parse("", text.Bytes(), document.Options())
	if err != nil {
		return r.fault(r.document, "%w", cause(err))
	}
	read := slices.Collect(tree.Children(0))
	alike := func(i xmltext.Index, s xmltext.Shape) bool { return tree.Kind(i) == s.Kind && tree.Name(i) == s.Name }
	if tree.Shape(0).Name != document.Name || !slices.EqualFunc(read, shapes[1:], alike) {
		return r.fault(r.document, "its encoding, or what stands around its root element, would not be read back as it is held")
	}
	was := r.prolog
	r.prolog = now
	r.prologs[r.document] = now
	if isNew || was.encoding != now.encoding || was != now && r.anyTraits&(entityLead|entityOwn) != 0 {
		return r.checkNode(v.RootElement(r.document), true)
	}
	return nil
}

// readBack gives the reader what this round could not judge alone.
func (r *replay) readBack() error {
	doctype := r.prolog.doctype
	declaresNamespaces := strings.Contains(doctype, "ATTLIST") && strings.Contains(doctype, "xmlns")
	mayHoldControls := r.anyControls && !xmltext.IsVersion11(r.prolog.declaration)
	if r.needsWholeRead || mayHoldControls || r.hidesNames || declaresNamespaces || r.v.Patch(r.document) != "" {
		if err := r.readWhole(); err != nil {
			return cmp.Or(r.suspect, r.fault(r.document, "%w", cause(err)))
		}
	}
	var elements []Row
	for _, element := range r.unread {
		// What an entity supplies is read with the element that refers to the entity.
		for r.v.Shape(element).Has(xmltext.Hidden) && r.parent[r.liveEdge(element)] != r.document {
			element = r.parent[r.liveEdge(element)]
		}
		elements = append(elements, element)
	}
	slices.Sort(elements)
	return r.readElements(slices.Compact(elements))
}

func (r *replay) liveEdge(node Row) Row {
	for edge := range r.EdgesEver(node) {
		if r.v.Live(edge) && r.held(r.parent[edge]) {
			return edge
		}
	}
	return None
}

func (r *replay) readWhole() error {
	var text bytes.Buffer
	if err := r.v.WriteDocument(&text, r.document, nil); err != nil {
		return err
	}
	_, err := xmltext.Parse("", text.Bytes(), r.v.Shape(r.document).Options())
	return err
}

// readElements reads elements with their children emptied. They go together, so that the
// DOCTYPE is read once; a fault is then found by halving.
func (r *replay) readElements(elements []Row) error {
	if len(elements) == 0 {
		return nil
	}
	err := r.readTogether(elements)
	if err == nil {
		return nil
	}
	if half := len(elements) / 2; half > 0 {
		for _, part := range [][]Row{elements[:half], elements[half:]} {
			if err := r.readElements(part); err != nil {
				return err
			}
		}
	}
	return r.fault(elements[0], "%w", cause(err))
}

func (r *replay) readTogether(elements []Row) error {
	v := r.v
	if r.excerpts == nil {
		r.excerpts = xmltext.NewWriter(&r.written, r.shapes)
	}
	w := r.excerpts
	r.written.Reset()
	w.Raw("<all>")
	for _, element := range elements {
		w.Open(xmltext.NoLead, v.ShapeID(element), "")
		for edge, child := range v.Children(element) {
			if w.Open(v.ShapeID(edge), v.ShapeID(child), v.Value(child)) {
				w.Close(v.ShapeID(child))
			}
		}
		w.Close(v.ShapeID(element))
	}
	w.Raw("</all>")
	if err := w.Flush(); err != nil {
		return err
	}
	context := xmltext.Context{Prolog: r.prolog.declaration + r.prolog.doctype, Options: v.Shape(r.document).Options()}
	tree, _, err := xmltext.ParseFragment("", r.written.String(), 0, context)
	if err != nil {
		return err
	}
	read := slices.DeleteFunc(slices.Collect(tree.Children(1)), func(i xmltext.Index) bool { return tree.Kind(i) == xmltext.Attribute })
	if len(read) != len(elements) {
		return errors.New("its formatting holds markup")
	}
	for i, element := range elements {
		var held, got outline
		held.ofGraph(v, element, false)
		got.ofTree(tree, read[i], false)
		if held.String() != got.String() {
			return fmt.Errorf("its unexpanded spelling does not stand for its data: "+
				"but for white space, that gives %.80q and it holds %.80q", got.String(), held.String())
		}
	}
	return nil
}

// outline is an element's data, and that of the elements which entities supply within it. It
// leaves out white space, which the DOCTYPE and the element's place may make formatting.
type outline struct{ strings.Builder }

func (o *outline) leaf(shape *xmltext.Shape, meaning string) {
	if shape.Kind == xmltext.Attribute && shape.Has(xmltext.Hidden) {
		return
	}
	if shape.Kind != xmltext.Text {
		o.WriteString("<" + shape.Name + " ")
		defer o.WriteString(">")
	}
	for word := range strings.FieldsSeq(meaning) {
		o.WriteString(word)
	}
}

func (o *outline) ofGraph(v View, element Row, supplied bool) {
	for _, child := range v.Children(element) {
		shape := v.Shape(child)
		o.leaf(shape, v.Meaning(child))
		if shape.Kind == xmltext.Element && (supplied || shape.Has(xmltext.Hidden)) {
			o.ofGraph(v, child, true)
		}
	}
}

func (o *outline) ofTree(t *xmltext.Tree, element xmltext.Index, supplied bool) {
	for child := range t.Children(element) {
		shape := t.Shape(child)
		o.leaf(shape, t.Meaning(child))
		if shape.Kind == xmltext.Element && (supplied || shape.Has(xmltext.Hidden)) {
			o.ofTree(t, child, true)
		}
	}
}
