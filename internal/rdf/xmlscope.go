package rdf

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Node is a node of a [Tree].
type Node int32

// Child is a node in its place.
type Child struct {
	Node Node
	Lead string // the gap before it: see [xmltext.Shape]
}

// Tree is well-formed XML.
type Tree interface {
	// AppendAttributes appends an element's attributes, and AppendContent its other children.
	AppendAttributes(to []Child, element Node) []Child
	AppendContent(to []Child, element Node) []Child
	Shape(Node) *xmltext.Shape
	Meaning(Node) string
}

// parsedTree is a file as a [Tree].
type parsedTree struct{ tree *xmltext.Tree }

func (t parsedTree) Shape(n Node) *xmltext.Shape { return t.tree.Shape(xmltext.Index(n)) }
func (t parsedTree) Meaning(n Node) string       { return t.tree.Meaning(xmltext.Index(n)) }

func (t parsedTree) AppendAttributes(to []Child, element Node) []Child {
	return t.appendRange(to, xmltext.Index(element+1), t.tree.Content(xmltext.Index(element)))
}

func (t parsedTree) AppendContent(to []Child, element Node) []Child {
	return t.appendRange(to, t.tree.Content(xmltext.Index(element)), t.tree.End(xmltext.Index(element)))
}

func (t parsedTree) appendRange(to []Child, first, end xmltext.Index) []Child {
	for i := first; i < end; i = t.tree.End(i) {
		to = append(to, Child{Node: Node(i), Lead: t.tree.Shape(i).Lead})
	}
	return to
}

// scope is what an element inherits. It is shared until an element changes it.
type scope struct {
	outer          *scope
	namespaces     map[string]string // that its own element declares
	base, language string
	iris           map[string]string // of the qualified names met so far
}

func (s *scope) namespace(prefix string) string {
	if prefix == "xml" {
		return xmltext.XMLNamespace
	}
	for ; s != nil; s = s.outer {
		if namespace, ok := s.namespaces[prefix]; ok {
			return namespace
		}
	}
	return ""
}

// expand returns the IRI of a qualified name, or "" if it is in no namespace.
func (s *scope) expand(name string) string {
	iri, known := s.iris[name]
	if known {
		return iri
	}
	prefix, local := xmltext.SplitName(name)
	if namespace := s.namespace(prefix); namespace != "" {
		iri = namespace + local
	}
	s.iris[name] = iri
	return iri
}

// attribute is one that means something to RDF.
type attribute struct{ name, iri, value string }

// element is an XML element, with its names expanded.
type element struct {
	*scope
	node       Node
	name, iri  string
	attributes []attribute
}

// open reads an element's start tag. It adds to the reader's stack of attributes, which the caller cuts back.
func (r *XMLReader) open(node Node, outer *scope) element {
	e := element{scope: outer, node: node, name: r.tree.Shape(node).Name}
	first := len(r.attributes)
	r.scratch = r.tree.AppendAttributes(r.scratch[:0], node)
	for _, child := range r.scratch {
		name, value := r.tree.Shape(child.Node).Name, r.tree.Meaning(child.Node)
		// XML reserves every name that begins so.
		if len(name) >= len("xml") && strings.EqualFold(name[:len("xml")], "xml") {
			r.inherit(&e, outer, name, value)
		} else {
			r.attributes = append(r.attributes, attribute{name: name, value: value})
		}
	}
	e.iri, e.attributes = e.expand(e.name), r.attributes[first:]
	if e.iri == "" {
		r.failf(node, "got <%s>, which is in no namespace, want RDF/XML", e.name)
	}
	for i, a := range e.attributes {
		switch a.name {
		case "about", "ID", "resource", "parseType", "type": // the first version of RDF/XML had no prefix on these
			e.attributes[i].iri = Namespace + a.name
		default:
			if !strings.Contains(a.name, ":") {
				r.failf(node, "got the attribute %s, which is in no namespace, want RDF/XML", a.name)
			}
			e.attributes[i].iri = e.expand(a.name)
		}
	}
	return e
}

// inherit applies one of XML's own attributes to an element's scope.
func (r *XMLReader) inherit(e *element, outer *scope, name, value string) {
	if e.scope == outer {
		e.scope = &scope{outer: outer, base: outer.base, language: outer.language, iris: outer.iris}
	}
	prefix, declares := xmltext.DeclaredPrefix(name)
	switch {
	case name == "xml:lang":
		e.language = value
	case name == "xml:base":
		e.base = resolve(outer.base, value)
		r.check(e.node, checkPrefixSize(e.base))
	case declares:
		r.check(e.node, checkPrefixSize(value))
		if e.namespaces == nil {
			e.namespaces, e.iris = map[string]string{}, map[string]string{}
		}
		e.namespaces[prefix] = value
		if r.options.Prefix != nil && value != "" {
			r.options.Prefix(prefix, value)
		}
	}
}
