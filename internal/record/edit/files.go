package edit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// document is a document, or one file of a collection, with what its text must be written to fit.
type document struct {
	top     graph.Row // its document node
	style   xmltext.Style
	doctype string // the gap that holds the DOCTYPE
}

// enter makes the document that holds a node the one that is being written to.
func (e *Editor) enter(node graph.Row) { e.document = e.documentOf(node) }

// documentOf reads a document's style before the record's first change to it.
func (e *Editor) documentOf(node graph.Row) *document {
	top := e.head.DocumentOf(node)
	if e.documents[top] != nil {
		return e.documents[top]
	}
	d := &document{top: top, doctype: e.head.Doctype(top)}
	d.style.CRLF = usesCRLF(e.head, top)
	d.style.Controls = xmltext.IsVersion11(e.head.Shape(top).Lead)
	var err error
	d.style.Encoding, err = xmltext.LookupEncoding(e.head.Name(top))
	e.unreadable = errors.Join(e.unreadable, err)
	e.documents[top] = d
	return d
}

func (e *Editor) isDocumentNode(node graph.Row) bool { return e.Kind(node) == xmltext.Document }

// holdsFiles reports whether a node is the root of a collection.
func (e *Editor) holdsFiles(node graph.Row) bool { return node == graph.Root && e.IsCollection() }

var errChildOfCollection = errors.New("the root of a collection holds only files, which a commit adds and removes; " +
	"to change what stands at the top of one, apply the script to that file, as NAME/PATH")

// revealInPlace is reveal for a node that may lie in another file than the one being written to. It returns that file.
func (e *Editor) revealInPlace(node graph.Row) (source *document) {
	target := e.document
	e.enter(node)
	e.reveal(node)
	source, e.document = e.document, target
	return source
}

// adopt fits a subtree that comes from some file to the one being written to.
func (e *Editor) adopt(node graph.Row, source *document) error {
	if source == e.document {
		return nil
	}
	if err := e.checkReferences(node); err != nil {
		return err
	}
	return e.respell(node, source.doctype != e.doctype)
}

// checkReferences refuses a subtree with an entity or a control character that the file being written to cannot refer to.
func (e *Editor) checkReferences(node graph.Row) error {
	path := e.head.Path(e.top)
	if e.Kind(node) == xmltext.EntityRef {
		reference := "&" + e.head.Name(node) + ";"
		tree, _, err := xmltext.ParseFragment("", reference, 0, e.Context(e.top))
		if err != nil || tree.Len() != 2 || tree.Kind(1) != xmltext.EntityRef {
			return fmt.Errorf("%s cannot go into %s, which does not declare it as an external entity", reference, path)
		}
	}
	if !e.style.Controls && strings.ContainsFunc(e.head.Meaning(node), xmltext.IsControl) {
		return fmt.Errorf("%s has a control character, and %s is not XML 1.1", e.Describe(node), path)
	}
	for _, child := range e.head.Children(node) {
		if err := e.checkReferences(child); err != nil {
			return err
		}
	}
	return nil
}

// requireOneFile wants, now or at the end of an AtOnce, no part of a subtree to be in two files.
func (e *Editor) requireOneFile(node graph.Row) error {
	switch {
	case !e.IsCollection():
		return nil
	case e.block != nil:
		e.block.linked = append(e.block.linked, node)
		return nil
	}
	shared, first, second := e.head.SharedByFiles(node)
	if shared == graph.None {
		return nil
	}
	const format = "%s would be in both %s and %s, and files cannot share a node; move or copy it"
	return fmt.Errorf(format, e.Describe(shared), e.head.Path(first), e.head.Path(second))
}

// Reach returns what a node that a script names stands for. With a focus, the root is the file,
// and a node of another file is refused.
func (e *Editor) Reach(node graph.Row) (graph.Row, error) {
	switch {
	case e.Focus() == "":
		return node, nil
	case node == graph.Root:
		return e.head.Document()
	}
	file := e.head.DocumentOf(node)
	if !e.InFocus(e.head.FileEdge(file)) {
		const format = "%s is in %s, not in %s; apply the script to the whole collection"
		return node, fmt.Errorf(format, e.Describe(node), e.head.Path(file), e.Focus())
	}
	return node, nil
}
