// Package prefixes finds the namespaces that a prefix has stood for in a document's history.
// A query's prefix falls back on them where neither the user nor the root element binds it.
package prefixes

import (
	"iter"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Ever returns every namespace that the document ever binds a prefix to; "" is the default.
// It reads the whole graph, unless the prefix was never declared.
func Ever(g *graph.Graph, prefix string) map[string]bool {
	name, shapes := xmltext.Declaration(prefix), g.Shapes()
	declares := func(shape uint32) bool { return shapes[shape].Kind == xmltext.Attribute && shapes[shape].Name == name }
	declared := false
	for shape := range shapes {
		declared = declared || declares(uint32(shape))
	}
	uris := map[string]bool{}
	head := g.Head()
	for row := graph.Root; declared && int(row) < g.Len(); row++ {
		if g.Kind(row) != xmltext.Attribute || !g.Restated(row) && !declares(head.ShapeID(row)) {
			continue
		}
		for _, state := range g.States(row) {
			if declares(state.Shape) {
				uris[shapes[state.Shape].Meaning(state.Value)] = true
			}
		}
	}
	delete(uris, "")
	return uris
}

// Declared yields the prefixes that the document ever declares, some more than once.
func Declared(g *graph.Graph) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, shape := range g.Shapes() {
			if prefix, _ := xmltext.DeclaredPrefix(shape.Name); shape.Kind == xmltext.Attribute && prefix != shape.Name && prefix != "" && !yield(prefix) {
				return
			}
		}
	}
}
