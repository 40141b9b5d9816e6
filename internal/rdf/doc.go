// Package rdf reads Turtle, N-Triples and RDF/XML, as RDF 1.1 defines them, and hands over one
// triple at a time. It gives the triples no meaning: package lineage does.
//
// Turtle and N-Triples are read through a window that moves along the file, so a file of any
// length takes about the memory of its longest statement. RDF/XML is read from a tree of XML
// nodes, which is either a parsed file or a snapshot of a history.
//
// # Files
//
// term.go is the data, iri.go resolves relative IRIs, and format.go tells a file's syntax.
// window.go feeds turtle.go, which has the grammar of both text syntaxes, on the tokens of
// token.go. xml.go has the grammar of RDF/XML, on the names of xmlscope.go, and xmlliteral.go
// writes its XML literals. A reader fails by a panic that its entry point catches.
package rdf
