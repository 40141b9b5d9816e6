package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// childTest is a test on elements, apart from the plan that it is part of.
type childTest struct {
	match             match
	name, prefix, uri string
}

// childList holds the edges to those of an element's children that pass a test.
type childList struct {
	edges []graph.Row
	stale []graph.Row // edges that are to be read again
}

// mostStale is how many edges are read again one by one. After any more, the list is made anew.
const mostStale = 16

// byPosition takes a step such as part[4000] by a list of the parent's children that lasts from run to run.
// It returns what the first predicate keeps, or reports false.
func (r *run) byPosition(st *step, from entry) (kept []entry, ok bool) {
	at := st.positional[0].window
	plain := st.axis == xpath.Child && len(st.filters) == 0 && st.test.kinds == kindsOf(xmltext.Element)
	if r.keys == nil || !plain || !at.bounded() || from.part() != wholeNode || from.edge == graph.Root {
		return nil, false
	}
	row, via := r.inside(from.node)
	near := at.last <= fewRows && !at.fromEnd
	if !r.keys.eager && (near || r.rowsBelow(row, false, fewRows) < fewRows) || r.isShared(row, from.span) {
		return nil, false
	}
	edges := r.childEdges(&st.test, from, row)
	last := min(at.last, len(edges))
	lo, hi := min(at.first-1, last), last
	if at.fromEnd {
		lo, hi = len(edges)-hi, len(edges)-lo
	}
	for _, edge := range edges[lo:hi] {
		kept = append(kept, entry{node: makeNode(edge, via, wholeNode), span: from.span})
	}
	return kept, true
}

// childEdges returns the edges to those of an element's children that pass a test.
func (r *run) childEdges(t *test, parent entry, row graph.Row) []graph.Row {
	name := childTest{match: t.match, name: t.name}
	if t.match == byNamespace {
		name.prefix = r.bindings[t.prefix].prefix
		name.uri = r.plan.namespaces[name.prefix]
	}
	if list := r.keys.children[row][name]; list != nil {
		mended := r.mend(list, t, parent)
		if mended && len(list.edges) > 0 && !r.failed() {
			return list.edges
		}
		delete(r.keys.children[row], name)
	}
	w := walker{run: r, test: t, out: r.borrow()}
	w.children(parent, false)
	edges := make([]graph.Row, len(w.out))
	for i, e := range w.out {
		edges[i] = e.edge
	}
	r.release(w.out)
	if len(edges) > 0 && !r.failed() { // with none, a warning may be due each time
		if r.keys.children[row] == nil {
			r.keys.children[row] = map[childTest]*childList{}
		}
		r.keys.children[row][name] = &childList{edges: edges}
	}
	return edges
}

// noteChild takes note of an edge that has come or gone, or whose node has a new name.
func (k *KeyIndex) noteChild(g *graph.Graph, edge graph.Row) {
	lists := k.children[g.Parent(edge)]
	for name, list := range lists {
		list.stale = append(list.stale, edge)
		if len(list.stale) > mostStale {
			delete(lists, name)
		}
	}
}

// mend takes the stale edges out of a list, and puts back those that belong in it.
// It reports false if the list must be made anew.
func (r *run) mend(list *childList, t *test, parent entry) bool {
	slices.Sort(list.stale)
	stale := slices.Compact(list.stale)
	list.stale = nil
	for _, edge := range stale {
		if i := slices.Index(list.edges, edge); i >= 0 {
			list.edges = slices.Delete(list.edges, i, i+1)
		}
	}
	_, via := r.inside(parent.node)
	passes := func(edge graph.Row) bool {
		w := walker{run: r, test: t, out: r.borrow()}
		if r.first.Live(edge) {
			w.visit(entry{node: makeNode(edge, via, wholeNode), span: parent.span})
		}
		r.release(w.out)
		return len(w.out) > 0
	}
	for i, edge := range stale {
		if !passes(edge) {
			continue
		}
		// It goes before the next sibling that is in the list, as no stale one is until its turn.
		next := r.g.NextEver(edge)
		for next != graph.None && (!passes(next) || slices.Contains(stale[i:], next)) {
			next = r.g.NextEver(next)
		}
		place := len(list.edges)
		if next != graph.None {
			place = slices.Index(list.edges, next)
		}
		if place < 0 { // the tests of a run that has failed may disagree with the list
			return false
		}
		list.edges = slices.Insert(list.edges, place, edge)
	}
	return true
}
