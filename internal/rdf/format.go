package rdf

import (
	"path"
	"strings"
)

// Format is a syntax of RDF.
type Format uint8

// The formats.
const (
	NotRDF Format = iota
	Turtle
	NTriples
	XML
)

// FormatOf tells a file's syntax from its name and its beginning, in UTF-8. The content counts for
// more than the name, since .owl is used for every syntax. N-Triples is a part of Turtle, so
// only the name asks for its stricter rules.
func FormatOf(name, head string) Format {
	name = strings.ToLower(name)
	extension := path.Ext(strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst"))
	head = skipComments(strings.TrimPrefix(head, byteOrderMark))
	switch {
	case looksLikeXML(head):
		return XML
	case extension == ".nt":
		return NTriples
	case extension == ".ttl", extension == ".n3", looksLikeTurtle(head):
		return Turtle
	case (extension == ".rdf" || extension == ".owl" || extension == ".xml") && strings.HasPrefix(head, "<"):
		return XML
	}
	return NotRDF
}

func skipComments(text string) string {
	for {
		text = strings.TrimLeft(text, " \t\r\n")
		if !strings.HasPrefix(text, "#") {
			return text
		}
		_, text = cutBefore(text, "\r\n")
	}
}

func looksLikeXML(head string) bool {
	tag, _ := cutBefore(head, ">")
	for _, opening := range []string{"<?xml", "<!--", "<!DOCTYPE"} {
		if strings.HasPrefix(tag, opening) {
			return true
		}
	}
	// An IRI has no white space.
	_, attributes := cutBefore(tag, " \t\r\n")
	return strings.HasPrefix(tag, "<") && strings.Contains(attributes, "xmlns")
}

// looksLikeTurtle asks for more than a first character, since a CSV file may begin with any title.
func looksLikeTurtle(head string) bool {
	first, rest := cutBefore(head, " \t\r\n<>:")
	switch strings.ToLower(first) {
	case "@prefix", "@base":
		return true
	case "prefix":
		_, rest, _ = strings.Cut(rest, ":")
		return strings.HasPrefix(skipComments(rest), "<")
	case "base":
		return strings.HasPrefix(skipComments(rest), "<")
	}
	switch {
	case strings.HasPrefix(head, "<"):
		_, rest, _ = strings.Cut(head, ">")
	case strings.HasPrefix(head, "_:"):
		_, rest = cutBefore(head, " \t\r\n<")
	case strings.HasPrefix(head, "["):
		rest = strings.TrimLeft(head, "[ ]")
	default:
		return false
	}
	predicate := skipComments(rest)
	return strings.HasPrefix(predicate, "<") || strings.HasPrefix(predicate, "a <")
}
