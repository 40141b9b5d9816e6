package engine

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// XML returns an element, a comment or a processing instruction as it is written, and the value
// of any other item. An element also declares the prefixes that it takes from its ancestors, so
// that it is well-formed by itself.
func (it Item) XML() string {
	if it.InChanges || it.Kind == Attribute || it.Kind == TextNode || it.Kind == Namespace {
		return it.Value()
	}
	view := it.View()
	var b strings.Builder
	if it.Kind == Document {
		for document := range view.Documents() {
			_ = view.WriteNode(&b, document) // a Builder cannot fail
		}
		return b.String()
	}
	_ = view.WriteNode(&b, it.Node)
	if it.Kind != Element {
		return b.String()
	}
	var declarations strings.Builder
	for _, prefix := range appendUndeclared(nil, view, it.Node, []string{"", "xml", "xmlns"}) {
		uri := view.Namespace(it.Trail(), prefix)
		// The name and the value come from a well-formed document, so they can be spelt.
		declaration, _ := xmltext.Leaf(xmltext.Attribute, xmltext.Declaration(prefix), uri)
		declarations.WriteString(declaration)
	}
	if declarations.Len() == 0 {
		return b.String()
	}
	opening := "<" + view.Name(it.Node)
	return strings.Replace(b.String(), opening, opening+declarations.String(), 1)
}

// appendUndeclared appends, once each, the prefixes that a node and its descendants use where
// neither they nor the given ones declare them.
func appendUndeclared(found []string, view graph.View, node graph.Row, declared []string) []string {
	for _, child := range view.Children(node) {
		if view.Kind(child) != xmltext.Attribute {
			break
		}
		if prefix, declares := xmltext.DeclaredPrefix(view.Name(child)); declares {
			declared = append(declared, prefix)
		}
	}
	prefix, _ := xmltext.SplitName(view.Name(node))
	if !slices.Contains(declared, prefix) && !slices.Contains(found, prefix) {
		found = append(found, prefix)
	}
	for _, child := range view.Children(node) {
		if view.Kind(child) == xmltext.Element || view.Kind(child) == xmltext.Attribute {
			found = appendUndeclared(found, view, child, declared)
		}
	}
	return found
}
