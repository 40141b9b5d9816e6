package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file takes steps by a KeyIndex. The index only suggests elements, and each must still pass the step.

const (
	// fewRows is how many rows are walked sooner than a key is looked up.
	fewRows = 32
	// rowsPerHolder is about how many rows a walk reads in the time that one of a key's holders takes.
	rowsPerHolder = 16
)

// lookup is what an index has said of a key.
type lookup struct {
	holders  []graph.Row
	labels   []graph.Row // each stands before a holder
	answered bool
}

func (l lookup) len() int { return len(l.holders) + len(l.labels) }

// byKey returns, in no order, nodes on a step from a node among which are all that matter to the path.
// It reports false if a walk is the better way.
func (w *walker) byKey(st *step, from entry) (found []entry, ok bool) {
	if w.keys == nil || st.key == nil && st.keyBelow == nil || st.revisits || !w.hasContent(from.node) {
		return nil, false
	}
	row, deep := w.g.Node(from.edge), st.axis != xpath.Child
	if !w.keys.eager && w.rowsBelow(row, deep, fewRows) < fewRows {
		return nil, false
	}
	var chosen *key
	var fewest lookup
	for _, k := range [...]*key{st.keyBelow, st.key} {
		l := w.lookUp(k, from)
		if l.answered && (chosen == nil || l.len() < fewest.len()) {
			chosen, fewest = k, l
		}
	}
	mayStopEarly := w.quota != nil && fewest.len() > fewRows
	cost := rowsPerHolder * fewest.len()
	if chosen == nil || !w.keys.eager && (mayStopEarly || w.rowsBelow(row, deep, cost) < cost) {
		return nil, false
	}
	places, placed := w.placesOf(fewest.holders, false, from.span)
	labelled, labelsPlaced := w.placesOf(fewest.labels, true, from.span)
	if !placed || !labelsPlaced {
		return nil, false
	}
	for _, place := range append(places, labelled...) {
		way := w.wayDown(st.axis, from, place.node)
		switch {
		case len(way) == 0:
		case chosen == st.keyBelow && deep:
			found = append(found, way...)
		case chosen == st.keyBelow:
			found = append(found, way[len(way)-1])
		case deep || len(way) == 1:
			found = append(found, way[0])
		}
	}
	return w.distinct(found), true
}

// visitInOrder visits nodes in document order. It sorts only those that pass, as sorting reads their siblings.
func (w *walker) visitInOrder(entries []entry) bool {
	sieve := walker{run: w.run, test: w.test, filters: w.filters}
	for _, e := range entries {
		sieve.visit(e)
	}
	w.sort(sieve.out)
	for _, e := range sieve.out {
		if !w.emit(e) {
			return false
		}
	}
	return true
}

// lookUp asks the index for a key, once in a run.
func (r *run) lookUp(k *key, at entry) lookup {
	l, known := r.lookups[k]
	if known || k == nil {
		return l
	}
	l.answered = true
	for _, a := range k.alternatives {
		found, answered := r.holdersOf(a, at)
		l.answered = l.answered && answered
		if a.labelled {
			l.labels = append(l.labels, found...)
		} else if l.holders == nil {
			l.holders = found // with no copy, as a key with no fields has very many
		} else {
			l.holders = append(l.holders, found...)
		}
	}
	if r.lookups == nil {
		r.lookups = map[*key]lookup{}
	}
	r.lookups[k] = l
	return l
}

// holdersOf reports false if the alternative has no index, or not exactly one value to seek in each field.
func (r *run) holdersOf(a alternative, at entry) (holders []graph.Row, ok bool) {
	index := r.keys.indexFor(r.g, a.layout)
	if index == nil {
		return nil, false
	}
	var values []scalar
	for i, c := range a.conditions {
		r.eachValue(c.value, focus{entry: at}, func(p piece) { values = append(values, p.scalar) })
		if len(values) != i+1 || c.unlessEmpty && values[i].text == "" {
			return nil, false
		}
	}
	return index.find(r.g.Head(), values), true
}

// rowsBelow counts the rows that a walk down from a node reads, up to most.
func (r *run) rowsBelow(row graph.Row, deep bool, most int) (count int) {
	for edge := r.g.FirstEver(row); edge != graph.None && count < most; edge = r.g.NextEver(edge) {
		count++
		if deep && r.first.Live(edge) {
			count += r.rowsBelow(r.g.Node(edge), true, most-count)
		}
	}
	return count
}

// placesOf finds elements, or with after the element that follows each. It reports false if one has several places.
func (r *run) placesOf(elements []graph.Row, after bool, s span) (places []entry, ok bool) {
	for _, element := range elements {
		if r.isShared(element, s) {
			return nil, false // locate would find only one of its places
		}
		places = r.locate(places, element, s)
	}
	if !after {
		return places, true
	}
	for i := range places {
		if parent, _ := r.parent(places[i].node); parent.edge == graph.Root && r.g.IsCollection() {
			return nil, false // its siblings are in other files
		}
		places[i].edge = r.nextElement(places[i].edge)
	}
	return slices.DeleteFunc(places, func(e entry) bool { return e.edge == graph.None }), true
}

// nextElement returns the next edge to an element, or None.
func (r *run) nextElement(edge graph.Row) graph.Row {
	edge = r.first.Next(edge)
	for edge != graph.None && r.g.Kind(r.g.Node(edge)) != xmltext.Element {
		edge = r.first.Next(edge)
	}
	return edge
}

// wayDown returns a node and its ancestors below top, innermost first, or nothing if it does not lie below top.
// On the axis that takes in top, that comes last.
func (r *run) wayDown(axis xpath.Axis, top entry, n node) (way []entry) {
	for more := true; n != top.node; {
		way = append(way, entry{node: n, span: top.span})
		n, more = r.parent(n)
		if !more {
			return nil
		}
	}
	if axis == xpath.DescendantOrSelf {
		way = append(way, top)
	}
	return way
}

// isShared reports whether a node or one of its ancestors has several edges in a snapshot.
func (r *run) isShared(row graph.Row, s span) bool {
	for row != graph.Root {
		parent, edges := graph.Root, 0
		for edge := range r.g.EdgesEver(row) {
			if !r.during(edge, s).empty() {
				parent = r.g.Parent(edge)
				edges++
			}
		}
		if edges > 1 {
			return true
		}
		row = parent
	}
	return false
}

// mostStrolls is how many contexts of a run go to their siblings one by one. Any more share a list of them.
const mostStrolls = 4

// strolls reports whether a step such as following-sibling::*[1] is best taken along the edges, with no list of
// all the siblings.
func (w *walker) strolls(st *step, e entry, farEnd bool) bool {
	toElements := st.amongSiblings() && st.test.kinds == kindsOf(xmltext.Element) && st.trim.first == 0
	if w.keys == nil || !toElements || farEnd || w.quota == nil || e.part() != wholeNode || !w.isChild(e.node) {
		return false
	}
	// The top-level nodes of a collection have siblings in other files.
	if parent, _ := w.parent(e.node); parent.edge == graph.Root {
		return false
	}
	w.strollsMade++
	return w.strollsMade <= mostStrolls
}

func (w *walker) stroll(st *step, e entry) bool {
	next := w.g.NextEver
	if st.axis.Reverse() {
		next = w.g.PreviousEver // whoever keeps a KeyIndex is the graph's writer
	}
	for e.edge = next(e.edge); e.edge != graph.None; e.edge = next(e.edge) {
		if w.first.Live(e.edge) && !w.visit(e) {
			return false
		}
	}
	return true
}

// idLayout lists elements by the value of every attribute, as a DOCTYPE may declare any to be an ID.
var idLayout = layout{fields: []field{{steps: []fieldStep{{attribute: true}}, reading: asID}}}

// mayHaveID returns, in document order, elements among which are all that have an ID. It reports false if
// all elements must be read.
func (r *run) mayHaveID(id string) (elements []entry, ok bool) {
	r.idsSought++
	if r.keys == nil || r.idsSought > fewRows {
		return nil, false
	}
	index := r.keys.indexFor(r.g, idLayout)
	if index == nil {
		return nil, false
	}
	elements, ok = r.placesOf(index.find(r.g.Head(), []scalar{text(id)}), false, r.memory.window)
	elements = slices.DeleteFunc(r.distinct(elements), func(e entry) bool {
		has := false
		r.eachID(e, func(own string, _ span) { has = has || own == id })
		return !has
	})
	r.sort(elements)
	return elements, ok
}
