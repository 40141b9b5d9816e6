package rdf

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/xmltext"
)

// ReadXML reads a file of RDF/XML. A fault in it has a place.
func ReadXML(data []byte, options Options) error {
	tree, err := xmltext.Parse(options.Name, data, xmltext.Options{})
	if err != nil {
		return err
	}
	root := Node(tree.Root())
	r, err := NewXMLReader(parsedTree{tree: tree}, root, options)
	if err == nil {
		err = r.readAll()
	}
	if fault, ok := errors.AsType[*XMLFault](err); ok {
		return tree.ErrorAt(options.Name, xmltext.Index(fault.Element), fault.Err)
	}
	return err
}

// XMLFault is an element that RDF/XML does not allow.
type XMLFault struct {
	Element Node
	Err     error
}

func (f *XMLFault) Error() string { return f.Err.Error() }
func (f *XMLFault) Unwrap() error { return f.Err }

// XMLReader reads the descriptions of one document, in any order. A description is a child of
// rdf:RDF, or a root element of another name. Its triples depend only on itself and the root's start tag.
type XMLReader struct {
	tree      Tree
	options   Options
	root      element
	top       *scope // around the root
	anonymous anonymousNodes
	ids       map[string]bool // the IRIs that rdf:ID has made
	triple    Triple          // the one being handed over

	// The open elements' attributes and content, as stacks.
	attributes []attribute
	content    []Child
	scratch    []Child
}

// NewXMLReader reads the start tag of a document's root element.
func NewXMLReader(tree Tree, root Node, options Options) (r *XMLReader, err error) {
	defer diag.Catch(&err)
	r = &XMLReader{tree: tree, options: options, top: &scope{base: options.Base, iris: map[string]string{}}}
	r.root = r.open(root, r.top)
	if r.IsWrapped() && len(r.root.attributes) > 0 {
		r.failf(root, "<%s> cannot have the attribute %s", r.root.name, r.root.attributes[0].name)
	}
	return r, nil
}

// IsWrapped reports whether the root is rdf:RDF.
func (r *XMLReader) IsWrapped() bool { return r.root.iri == Namespace+"RDF" }

// Read reads one description, or another child of rdf:RDF. The tree may have changed since the last call,
// but not the root's start tag. A fault is an [*XMLFault].
func (r *XMLReader) Read(node Node) (err error) {
	defer diag.Catch(&err)
	r.ids, r.attributes, r.content = nil, r.attributes[:0], r.content[:0]
	if !r.IsWrapped() {
		r.nodeElement(node, r.top)
	} else if r.isElement(node, r.root) {
		r.nodeElement(node, r.root.scope)
	}
	return nil
}

func (r *XMLReader) readAll() (err error) {
	if !r.IsWrapped() {
		return r.Read(r.root.node)
	}
	defer diag.Catch(&err)
	r.eachElement(r.root, func(child Node) { r.nodeElement(child, r.root.scope) })
	return nil
}

func (r *XMLReader) check(element Node, err error) {
	if err != nil {
		diag.Throw(&XMLFault{Element: element, Err: err})
	}
}

func (r *XMLReader) failf(element Node, format string, args ...any) {
	r.check(element, fmt.Errorf(format, args...))
}

func (r *XMLReader) emit(subject Term, predicate string, object Term) {
	r.triple = Triple{Subject: subject, Predicate: predicate, Object: object}
	if err := r.options.Triple(&r.triple); err != nil {
		diag.Throw(err)
	}
}

// isElement tells an element from what is passed over, in a parent that may hold no text.
func (r *XMLReader) isElement(child Node, parent element) bool {
	shape := r.tree.Shape(child)
	switch {
	case shape.Kind == xmltext.Text && !xmltext.IsBlank(r.tree.Meaning(child)):
		r.failf(parent.node, "got the text %.40q in <%s>, want only elements", strings.TrimSpace(r.tree.Meaning(child)), parent.name)
	case shape.Kind == xmltext.EntityRef:
		r.failUnknownEntity(parent.node, shape.Name)
	}
	return shape.Kind == xmltext.Element
}

func (r *XMLReader) failUnknownEntity(element Node, name string) {
	r.failf(element, "the entity &%s; stands for something outside this file, which is not read", name)
}

// eachElement visits the children of an element that may hold no text.
func (r *XMLReader) eachElement(parent element, visit func(Node)) {
	first := len(r.content)
	r.content = r.tree.AppendContent(r.content, parent.node)
	for _, child := range r.content[first:] {
		if r.isElement(child.Node, parent) {
			attributes := len(r.attributes)
			visit(child.Node)
			r.attributes = r.attributes[:attributes]
		}
	}
	r.content = r.content[:first]
}

// syntaxName returns the local part of a name that is RDF/XML's own, and so is no class or property. Otherwise it is "".
func syntaxName(iri string) string {
	local, isRDF := strings.CutPrefix(iri, Namespace)
	if !isRDF {
		return ""
	}
	switch local {
	case "RDF", "Description", "li", "ID", "about", "parseType", "resource", "nodeID", "datatype",
		"aboutEach", "aboutEachPrefix", "bagID":
		return local
	}
	return ""
}

// nodeElement = start( [ rdf:ID | rdf:nodeID | rdf:about ] { property } ) { propertyElement } end
func (r *XMLReader) nodeElement(node Node, outer *scope) Term {
	e := r.open(node, outer)
	role := syntaxName(e.iri)
	if role != "" && role != "Description" {
		r.failf(node, "got <%s>, want rdf:Description or the name of a class", e.name)
	}
	var subject Term
	namedBy := ""
	for _, a := range e.attributes {
		switch syntaxName(a.iri) {
		case "":
			continue
		case "about":
			subject = iri(resolve(e.base, a.value))
		case "ID":
			subject = r.newID(e, a)
		case "nodeID":
			subject = r.blank(e, a)
		default:
			r.failf(node, "<%s> describes a resource, so it cannot have the attribute %s", e.name, a.name)
		}
		if namedBy != "" {
			r.failf(node, "got both %s and %s, want one", namedBy, a.name)
		}
		namedBy = a.name
	}
	if namedBy == "" {
		subject = r.anonymous.next()
	}
	if role == "" {
		r.emit(subject, Namespace+"type", iri(e.iri))
	}
	r.propertyAttributes(e, subject)
	r.propertyElements(e, subject)
	return subject
}

func (r *XMLReader) checkName(e element, a attribute) {
	if !xmltext.IsNCName(a.value) {
		r.failf(e.node, "got %s=%.40q, want an XML name with no colon", a.name, a.value)
	}
}

func (r *XMLReader) blank(e element, a attribute) Term {
	r.checkName(e, a)
	return Term{Kind: Blank, Value: a.value}
}

func (r *XMLReader) newID(e element, a attribute) Term {
	r.checkName(e, a)
	id := resolve(e.base, "#"+a.value)
	if r.ids[id] {
		r.failf(e.node, "got %s=%q twice; use rdf:about to say more of a resource", a.name, a.value)
	}
	if r.ids == nil {
		r.ids = map[string]bool{}
	}
	r.ids[id] = true
	return iri(id)
}

func (r *XMLReader) propertyAttributes(e element, subject Term) {
	for _, a := range e.attributes {
		if a.iri == Namespace+"type" {
			r.emit(subject, a.iri, iri(resolve(e.base, a.value)))
		} else if syntaxName(a.iri) == "" {
			r.emit(subject, a.iri, Term{Kind: Literal, Value: a.value, Language: e.language})
		}
	}
}

func (r *XMLReader) propertyElements(parent element, subject Term) {
	items := 0
	r.eachElement(parent, func(node Node) {
		e := r.open(node, parent.scope)
		switch syntaxName(e.iri) {
		case "":
		case "li":
			items++
			e.iri = Namespace + "_" + strconv.Itoa(items)
		default:
			r.failf(node, "got <%s>, want the name of a property", e.name)
		}
		r.propertyElement(e, subject)
	})
}

// propertyTag is the attributes of a property element. One that is absent has no name.
type propertyTag struct {
	id, parseType, datatype attribute
	object                  attribute // rdf:resource or rdf:nodeID
	property                attribute // any one of those that describe the object
}

func (r *XMLReader) propertyTag(e element) (tag propertyTag) {
	for _, a := range e.attributes {
		switch syntaxName(a.iri) {
		case "":
			tag.property = a
		case "ID":
			tag.id = a
		case "parseType":
			tag.parseType = a
		case "datatype":
			tag.datatype = a
		case "resource", "nodeID":
			r.refuseBoth(e, tag.object, a)
			tag.object = a
		default:
			r.failf(e.node, "<%s> is a property, so it cannot have the attribute %s", e.name, a.name)
		}
	}
	r.refuseBoth(e, tag.parseType, tag.datatype)
	for _, a := range [...]attribute{tag.object, tag.property} {
		r.refuseBoth(e, tag.parseType, a)
		r.refuseBoth(e, tag.datatype, a)
	}
	return tag
}

func (r *XMLReader) refuseBoth(e element, a, b attribute) {
	if a.name != "" && b.name != "" {
		r.failf(e.node, "got both %s and %s, want one", a.name, b.name)
	}
}

// propertyElement = start( [ rdf:ID ] … ) ( nodeElement | text | { propertyElement } | { nodeElement } | any ) end
func (r *XMLReader) propertyElement(e element, subject Term) {
	tag := r.propertyTag(e)
	var object Term
	switch {
	case tag.parseType.value == "Resource":
		object = r.anonymous.next()
		r.propertyElements(e, object)
	case tag.parseType.value == "Collection":
		object = r.collection(e)
	case tag.parseType.name != "":
		object = Term{Kind: Literal, Value: r.xmlLiteral(e), Datatype: Namespace + "XMLLiteral"}
	case tag.object.name != "" || tag.property.name != "":
		object = r.objectInTag(e, tag.object)
	default:
		object = r.objectInContent(e, tag.datatype)
	}
	r.emit(subject, e.iri, object)
	if tag.id.name != "" {
		statement := r.newID(e, tag.id)
		r.emit(statement, Namespace+"type", iri(Namespace+"Statement"))
		r.emit(statement, Namespace+"subject", subject)
		r.emit(statement, Namespace+"predicate", iri(e.iri))
		r.emit(statement, Namespace+"object", object)
	}
}

func (r *XMLReader) objectInTag(e element, name attribute) (object Term) {
	r.eachElement(e, func(Node) { r.failf(e.node, "the attributes of <%s> give its object, so it must be empty", e.name) })
	switch syntaxName(name.iri) {
	case "resource":
		object = iri(resolve(e.base, name.value))
	case "nodeID":
		object = r.blank(e, name)
	default:
		object = r.anonymous.next()
	}
	r.propertyAttributes(e, object)
	return object
}

func (r *XMLReader) objectInContent(e element, datatype attribute) (object Term) {
	text, isText := r.text(e)
	switch {
	case isText && datatype.name != "":
		return Term{Kind: Literal, Value: text, Datatype: resolve(e.base, datatype.value)}
	case isText:
		return Term{Kind: Literal, Value: text, Language: e.language}
	case datatype.name != "":
		r.failf(e.node, "<%s> has a datatype, so it must hold only text", e.name)
	}
	isFirst := true
	r.eachElement(e, func(child Node) {
		if !isFirst {
			r.failf(child, "got a second element in <%s>, want the property written once for each object", e.name)
		}
		object, isFirst = r.nodeElement(child, e.scope), false
	})
	return object
}

// text returns an element's text with all its white space, unless it holds an element.
func (r *XMLReader) text(e element) (string, bool) {
	r.scratch = r.tree.AppendContent(r.scratch[:0], e.node)
	tail := r.tree.Shape(e.node).Tail
	var text strings.Builder
	for _, child := range r.scratch {
		text.WriteString(xmltext.GapMeaning(child.Lead))
		switch shape := r.tree.Shape(child.Node); shape.Kind {
		case xmltext.Element:
			return "", false
		case xmltext.EntityRef:
			r.failUnknownEntity(e.node, shape.Name)
		case xmltext.Text:
			if len(r.scratch) == 1 && child.Lead == "" && tail == "" {
				return r.tree.Meaning(child.Node), true // with no copy
			}
			text.WriteString(r.tree.Meaning(child.Node))
		}
	}
	return text.String() + xmltext.GapMeaning(tail), true
}

func (r *XMLReader) collection(e element) Term {
	head := iri(Namespace + "nil")
	var last Term
	r.eachElement(e, func(child Node) {
		cell := r.anonymous.next()
		if head.Kind == Anonymous {
			r.emit(last, Namespace+"rest", cell)
		} else {
			head = cell
		}
		r.emit(cell, Namespace+"first", r.nodeElement(child, e.scope))
		last = cell
	})
	if head.Kind == Anonymous {
		r.emit(last, Namespace+"rest", iri(Namespace+"nil"))
	}
	return head
}
