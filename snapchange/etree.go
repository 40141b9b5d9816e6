package snapchange

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/beevik/etree"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/xmltext"
)

// EntityTarget is the target of the processing instruction that stands, in an etree
// document, for a reference to an external or undeclared entity. Its text is the entity's name.
const EntityTarget = "c2d-entity"

// Edit hands the latest snapshot to change as an etree document, and records what change
// does to it as snap changes: one complex change of the given name, at one instant. It
// reports whether there were any.
//
// An element keeps its identity wherever it is moved. What is not edited keeps its
// formatting, and new nodes are indented like their siblings; the document has no XML
// declaration or DOCTYPE, which are formatting too. After an error the graph is as it was.
//
// The document of a collection holds the top-level nodes of each file, after a [FileTarget].
func Edit(
	ctx context.Context, g *evograph.Graph, name string, stamp Stamp, change func(*etree.Document) error,
) (recorded bool, err error) {
	columns := (*graph.Graph)(g)
	if err := edit.CheckChangeName(name); err != nil {
		return false, err
	}
	editAll := editDocument
	if columns.IsCollection() {
		editAll = editFiles
	}
	var refusal error // the caller's own, which is passed on as it is
	script, err := editAll(columns.Head(), func(doc *etree.Document) error {
		refusal = change(doc)
		return refusal
	})
	if refusal != nil {
		return false, refusal
	}
	if err == nil {
		recorded, err = edit.Run(columns, stamp.record(), func(e *edit.Editor) error {
			return e.Gather(name, graph.None, func() error { return script.newRunner(ctx, e).block(script.body) })
		})
	}
	return recorded, withoutPlace(err)
}

// withoutPlace drops a place in text that the caller never saw, which would only mislead.
func withoutPlace(err error) error {
	if placed, ok := errors.AsType[*diag.Error](err); ok {
		return fmt.Errorf("the edited document: %w", placed.Err)
	}
	return err
}

// editDocument returns the script that does what change does to a state.
func editDocument(head graph.View, change func(*etree.Document) error) (*Script, error) {
	old, err := commit.Read(head)
	if err != nil {
		return nil, err
	}
	d := newDraft()
	d.fill(&d.doc.Element, old.Tree, 0)
	if err := change(d.doc); err != nil {
		return nil, err
	}
	tree, err := d.read(d.doc.Child)
	if err != nil {
		return nil, err
	}
	return Parse("", []byte(d.compare(old.Document, tree, head.Keys()).Script()))
}

// draft is an etree document that remembers which node each of its tokens was.
type draft struct {
	doc     *etree.Document
	origins map[etree.Token]xmltext.Index

	xml     strings.Builder
	written []xmltext.Index // the origin of each file, element, comment, instruction and reference so far
}

func newDraft() *draft {
	return &draft{doc: etree.NewDocument(), origins: map[etree.Token]xmltext.Index{}}
}

func (d *draft) fill(element *etree.Element, t *xmltext.Tree, i xmltext.Index) {
	gap := func(gap string) {
		space := xmltext.GapMeaning(gap)
		if space != "" && t.Kind(i) == xmltext.Element {
			element.CreateText(space)
		}
	}
	for child := range t.Children(i) {
		shape := t.Shape(child)
		if shape.Kind == xmltext.Attribute {
			element.CreateAttr(shape.Name, t.Meaning(child))
			continue
		}
		gap(shape.Lead)
		switch shape.Kind {
		case xmltext.Text:
			element.CreateText(t.Meaning(child))
		case xmltext.Comment:
			d.origins[element.CreateComment(t.Meaning(child))] = child
		case xmltext.ProcInst:
			d.origins[element.CreateProcInst(shape.Name, t.Meaning(child))] = child
		case xmltext.EntityRef:
			d.origins[element.CreateProcInst(EntityTarget, shape.Name)] = child
		case xmltext.Element:
			inner := element.CreateElement(shape.Name)
			d.origins[inner] = child
			d.fill(inner, t, child)
		}
	}
	gap(t.Shape(i).Tail)
}

// read returns some of the draft's top-level tokens as a document.
func (d *draft) read(tokens []etree.Token) (*xmltext.Tree, error) {
	d.xml.Reset()
	if err := d.writeTokens(tokens); err != nil {
		return nil, fmt.Errorf("the edited document: %w", err)
	}
	return xmltext.Parse("", []byte(d.xml.String()), xmltext.Options{KeepEntities: true, Controls: true})
}

// compare returns what turns the old tree into all that has been read.
func (d *draft) compare(old *treediff.Document, read *xmltext.Tree, keys []string) *netdiff.Diff {
	// Complete asks for each such node once, in document order.
	next := 0
	match := treediff.Complete(old, treediff.Prepare(read), keys, func(xmltext.Index) xmltext.Index {
		next++
		return d.written[next-1]
	})
	return netdiff.New(match, keys)
}

func (d *draft) writeTokens(tokens []etree.Token) (err error) {
	for _, token := range tokens {
		if instruction, ok := token.(*etree.ProcInst); ok && instruction.Target == "xml" {
			continue
		}
		switch token := token.(type) {
		case *etree.CharData:
			err = d.writeLeaf(xmltext.Text, "", token.Data)
		case *etree.Comment:
			d.written = append(d.written, d.origins[token])
			err = d.writeLeaf(xmltext.Comment, "", token.Data)
		case *etree.ProcInst:
			d.written = append(d.written, d.origins[token])
			if token.Target == EntityTarget {
				err = d.writeLeaf(xmltext.EntityRef, token.Inst, "")
			} else {
				err = d.writeLeaf(xmltext.ProcInst, token.Target, token.Inst)
			}
		case *etree.Element:
			d.written = append(d.written, d.origins[token])
			err = d.writeElement(token)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *draft) writeElement(element *etree.Element) error {
	if !xmltext.IsQName(element.FullTag()) {
		return fmt.Errorf("%q is not a legal name for an element", element.FullTag())
	}
	d.xml.WriteString("<" + element.FullTag())
	for _, attribute := range element.Attr {
		if err := d.writeLeaf(xmltext.Attribute, attribute.FullKey(), attribute.Value); err != nil {
			return err
		}
	}
	d.xml.WriteString(">")
	err := d.writeTokens(element.Child)
	d.xml.WriteString("</" + element.FullTag() + ">")
	return err
}

func (d *draft) writeLeaf(kind xmltext.Kind, name, meaning string) error {
	markup, err := xmltext.Leaf(kind, name, meaning)
	d.xml.WriteString(markup)
	return err
}
