package rdf

import "strconv"

// Namespaces that the syntaxes themselves use.
const (
	Namespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	XSD       = "http://www.w3.org/2001/XMLSchema#"
)

// Kind is what a term is.
type Kind uint8

// The kinds of term.
const (
	IRI       Kind = iota
	Blank          // a blank node with a label, which holds throughout its file
	Anonymous      // a blank node with no label; its value is a number, counted from 1 by its reader
	Literal
)

// Term is a part of a triple. Its strings may be parts of a large buffer, so clone those that you keep.
type Term struct {
	Kind  Kind
	Value string
	// Only a literal has these, and at most one of them.
	Datatype, Language string
}

// Triple is one statement.
type Triple struct {
	Subject   Term
	Predicate string
	Object    Term
}

// Options say what is being read, and who is told.
type Options struct {
	// Name is the file's, for errors.
	Name string
	// Base is the absolute IRI that relative ones start from, until the file sets another.
	Base string
	// Prefix, if set, is told of each prefix that is declared.
	Prefix func(prefix, namespace string)
	// Triple is given each triple, and must not keep the pointer. Its error ends the reading.
	Triple func(*Triple) error
}

func iri(value string) Term { return Term{Kind: IRI, Value: value} }

// anonymousNodes counts the blank nodes that have no label.
type anonymousNodes int

func (n *anonymousNodes) next() Term {
	*n++
	return Term{Kind: Anonymous, Value: strconv.Itoa(int(*n))}
}
