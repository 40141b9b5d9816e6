package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// rowSet is a set of rows, a bit for each.
type rowSet []uint64

func newRowSet(g *graph.Graph) rowSet { return make(rowSet, g.Len()/64+1) }

func (set rowSet) has(row graph.Row) bool { return set[uint32(row)/64]&(1<<(uint32(row)%64)) != 0 }
func (set rowSet) add(row graph.Row)      { set[uint32(row)/64] |= 1 << (uint32(row) % 64) }

// nameIndex says where a name test can pass, at any tick, so that //name walks only the
// ways that lead there. It takes one pass over the column of shapes, which is several times
// cheaper than a walk, and needs nothing stored.
type nameIndex struct {
	named rowSet // the elements whose name may pass
	above rowSet // all their ancestors
}

// indexFor returns the index for a walk down from a node, or nil if that needs none: it
// looks for no name, may stop early, or covers just a part of the graph.
func (w *walker) indexFor(from node) *nameIndex {
	t := *w.test
	if t.kinds != kindsOf(xmltext.Element) || t.name == "" || w.quota != nil || w.g.Focus() != "" {
		return nil
	}
	if parent, _ := w.parent(from); parent != (node{}) {
		return nil
	}
	const mostKept = 16
	if w.nameIndexes[t] == nil && len(w.nameIndexes) < mostKept {
		if w.nameIndexes == nil {
			w.nameIndexes = map[test]*nameIndex{}
		}
		w.nameIndexes[t] = w.buildIndex(&t)
	}
	return w.nameIndexes[t]
}

func (r *run) buildIndex(t *test) *nameIndex {
	const shapeIDBytes = 4
	r.spend(shapeIDBytes * r.g.Len())
	passes := make([]bool, len(r.shapes))
	for i := range r.shapes {
		passes[i] = r.shapes[i].Kind == xmltext.Element && t.matches(r.shapes[i].Name)
	}
	statePasses := func(s graph.State) bool { return passes[s.Shape] }
	rows := r.rows[len(r.rows)-1]
	index := &nameIndex{named: newRowSet(r.g), above: newRowSet(r.g)}
	for row := range rows {
		if r.g.Kind(row) != xmltext.Element {
			continue
		}
		if passes[r.first.ShapeID(row)] || !r.steady(row) && slices.ContainsFunc(r.g.States(row), statePasses) {
			index.named.add(row)
			index.addAncestors(r.g, row)
		}
	}
	return index
}

func (index *nameIndex) addAncestors(g *graph.Graph, node graph.Row) {
	var room [8]graph.Row
	for pending := append(room[:0], node); len(pending) > 0; {
		node, pending = pending[len(pending)-1], pending[:len(pending)-1]
		for edge := range g.EdgesEver(node) {
			parent := g.Parent(edge)
			if !index.above.has(parent) {
				index.above.add(parent)
				pending = append(pending, parent)
			}
		}
	}
}

// descendByIndex is content for all the descendants that the index points to.
func (w *walker) descendByIndex(parent entry, index *nameIndex) bool {
	if w.failed() {
		return false
	}
	row, via := w.inside(parent.node)
	for edge := w.g.FirstEver(row); edge != graph.None; edge = w.g.NextEver(edge) {
		w.poll()
		child := w.g.Node(edge)
		named, above := index.named.has(child), index.above.has(child)
		if !named && !above {
			continue
		}
		e := entry{node: makeNode(edge, via, wholeNode), span: w.during(edge, parent.span)}
		if e.empty() {
			continue
		}
		if named && !w.visitRow(e, child) {
			return false
		}
		if above && !w.descendByIndex(e, index) {
			return false
		}
	}
	return true
}
