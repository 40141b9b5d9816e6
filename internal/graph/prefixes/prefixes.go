// Package prefixes finds the namespaces that a prefix has stood for in a document's history.
// A query's prefix falls back on them where neither the user nor the root element binds it.
package prefixes

import (
	"iter"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Finder looks up what one prefix is bound to; "" is the default namespace.
type Finder struct {
	graph    *graph.Graph
	declares []bool // by shape; nil if none does
}

// NewFinder returns a Finder for a graph as it is.
func NewFinder(g *graph.Graph, prefix string) Finder {
	f := Finder{graph: g}
	name, shapes := xmltext.Declaration(prefix), g.Shapes()
	for i := range shapes {
		if shapes[i].Kind != xmltext.Attribute || shapes[i].Name != name {
			continue
		}
		if f.declares == nil {
			f.declares = make([]bool, len(shapes))
		}
		f.declares[i] = true
	}
	return f
}

// Undeclared reports whether it is plain from the graph's shapes that nothing declares the prefix.
func (f Finder) Undeclared() bool { return f.declares == nil }

// Ever returns every namespace that the prefix is ever bound to below a document node: Root, or one
// of a collection's files. It reads all that has been there, unless the prefix is Undeclared.
func (f Finder) Ever(document graph.Row) map[string]bool {
	uris := map[string]bool{}
	switch {
	case f.Undeclared():
	case document == graph.Root:
		for row := range graph.Row(f.graph.Len()) {
			f.note(uris, row)
		}
	default:
		f.noteBelow(uris, document)
	}
	delete(uris, "")
	return uris
}

func (f Finder) noteBelow(uris map[string]bool, file graph.Row) {
	g := f.graph
	met := map[graph.Row]bool{} // of the nodes that several edges lead to
	for pending := []graph.Row{file}; len(pending) > 0; {
		node := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		f.note(uris, node)
		for edge := g.FirstEver(node); edge != graph.None; edge = g.NextEver(edge) {
			child := g.Node(edge)
			if g.HasLinks(child) {
				if met[child] {
					continue
				}
				met[child] = true
			}
			pending = append(pending, child)
		}
	}
}

func (f Finder) note(uris map[string]bool, row graph.Row) {
	g := f.graph
	declares := func(shape uint32) bool { return int(shape) < len(f.declares) && f.declares[shape] }
	if g.Kind(row) != xmltext.Attribute || !g.Restated(row) && !declares(g.Head().ShapeID(row)) {
		return
	}
	for _, state := range g.States(row) {
		if declares(state.Shape) {
			uris[g.Shapes()[state.Shape].Meaning(state.Value)] = true
		}
	}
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
