package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/query/xpath"
)

// need is how much of a node-set its user looks at. The set may hold more.
type need uint8

const (
	needAll   need = iota
	needFirst      // of each tick, the first node in document order
	needSome       // of each tick, any one node
)

// step is a compiled step of a path.
type step struct {
	axis       xpath.Axis
	test       test
	filters    []predicate // the predicates before the first that asks for a position
	positional []predicate // that one, and the rest
	trim       window      // if set, on the candidates of a sideways axis
	key        *key        // if set, the test and the filters pass only elements that have it
	keyBelow   *key        // if set, later steps go on only from nodes that are or hold an element that has it
	slot       slot
	revisits   bool // many contexts of a predicate lead to the same parent's children
}

// take follows a step from a set of nodes over a span, and releases that set.
func (r *run) take(st *step, s span, from nodeSet, n need) nodeSet {
	if len(from.entries) == 1 {
		from.ordered, from.flat = true, true
	}
	to := st.arrangement(from)
	if len(st.positional) > 0 {
		to.entries = r.takeByPosition(st, from)
		to.ordered = to.ordered && (from.flat || st.axis <= xpath.Self)
	} else {
		w := walker{run: r, test: &st.test, filters: st.filters, out: r.borrow()}
		if n == needSome || n == needFirst && to.ordered && !st.axis.Reverse() {
			w.quota = r.borrowTally(s, 1)
		}
		w.fromAll(st, from)
		r.releaseTally(w.quota)
		to.entries = w.out
	}
	r.release(from.entries)
	return to
}

// arrangement returns what is known of the order of a step's result.
func (st *step) arrangement(from nodeSet) nodeSet {
	single := len(from.entries) == 1
	switch st.axis {
	case xpath.Child:
		return nodeSet{ordered: from.ordered && from.flat, flat: from.flat}
	case xpath.Attribute, xpath.Namespace:
		return nodeSet{ordered: from.ordered, flat: true}
	case xpath.Self:
		return nodeSet{ordered: from.ordered, flat: from.flat}
	case xpath.Descendant:
		return nodeSet{ordered: from.ordered || !from.flat}
	case xpath.DescendantOrSelf:
		return nodeSet{ordered: from.ordered && from.flat}
	case xpath.Parent, xpath.FollowingSibling, xpath.PrecedingSibling:
		return nodeSet{ordered: single, flat: single}
	}
	return nodeSet{ordered: single}
}

// fromAll walks an axis from many nodes at once, in time that follows the size of the result
// and not how often each of its nodes is reached.
func (w *walker) fromAll(st *step, from nodeSet) {
	single := len(from.entries) == 1
	switch {
	case single && st.axis.Reverse():
		w.from(st, from.entries[0], false)
		slices.Reverse(w.out)
	case single, st.axis <= xpath.Self, st.axis <= xpath.DescendantOrSelf && from.flat:
		for _, e := range from.entries {
			if !w.from(st, e, false) {
				return
			}
		}
	case st.axis <= xpath.DescendantOrSelf:
		w.descendantsOfAll(from.entries, st.axis == xpath.DescendantOrSelf)
	case st.axis == xpath.Parent:
		w.visitAll(w.parentsOfAll(from.entries))
	case st.axis == xpath.Ancestor, st.axis == xpath.AncestorOrSelf:
		ancestors := w.ancestorsOfAll(from.entries, st.axis == xpath.AncestorOrSelf)
		w.visitAll(ancestors)
		w.release(ancestors)
	default:
		w.sidewaysFromAll(st, from.entries)
	}
}

// from walks an axis from one node, in the axis's order. A sideways axis can start from its far end.
func (w *walker) from(st *step, e entry, farEnd bool) bool {
	if w.failed() {
		return false
	}
	if keyed, ok := w.byKey(st, e); ok {
		return w.visitInOrder(keyed)
	}
	if w.strolls(st, e, farEnd) {
		return w.stroll(st, e)
	}
	switch st.axis {
	case xpath.Child:
		if st.revisits {
			return w.fromCandidates(st, e, farEnd)
		}
		return w.children(e, false)
	case xpath.Attribute:
		return w.attributes(e)
	case xpath.Namespace:
		return w.namespaces(e)
	case xpath.Self:
		return w.visit(e)
	case xpath.Descendant, xpath.DescendantOrSelf:
		return (st.axis == xpath.Descendant || w.visit(e)) && w.children(e, true)
	case xpath.Parent, xpath.Ancestor, xpath.AncestorOrSelf:
		more := st.axis != xpath.AncestorOrSelf || w.visit(e)
		for n, ok := w.parent(e.node); ok && more; n, ok = w.parent(n) {
			more = w.visit(entry{node: n, span: e.span})
			if st.axis == xpath.Parent {
				break
			}
		}
		return more
	}
	return w.fromCandidates(st, e, farEnd)
}

// visitAll visits the nodes of a list once each.
func (w *walker) visitAll(entries []entry) {
	for _, e := range w.distinct(entries) {
		if !w.visit(e) {
			break
		}
	}
}

// parentsOfAll overwrites the entries.
func (r *run) parentsOfAll(entries []entry) []entry {
	parents := entries[:0]
	for _, e := range entries {
		if parent, ok := r.parent(e.node); ok {
			parents = r.add(parents, entry{node: parent, span: e.span})
		}
	}
	return parents
}

// ancestorsOfAll may repeat a node, but seldom: it climbs only to where it has just been.
func (r *run) ancestorsOfAll(entries []entry, orSelf bool) []entry {
	r.sort(entries)
	found := r.borrow()
	var chain []entry // the last node's ancestors from the root, each with a span already found
	for _, e := range entries {
		for len(chain) > 0 && !r.contains(chain[len(chain)-1].node, e.node) {
			chain = chain[:len(chain)-1]
		}
		known := len(chain)
		for n, ok := r.parent(e.node); ok && (known == 0 || n != chain[known-1].node); n, ok = r.parent(n) {
			chain = append(chain, entry{node: n})
		}
		slices.Reverse(chain[known:])
		for i := len(chain) - 1; i >= 0 && !chain[i].holds(e.span); i-- {
			r.poll()
			if chain[i].touches(e.span) {
				chain[i].span = chain[i].hull(e.span)
			} else {
				chain[i].span = e.span
			}
			found = r.add(found, entry{node: chain[i].node, span: e.span})
		}
		if orSelf {
			found = r.add(found, e)
		}
	}
	return found
}

// descendantsOfAll walks down from each node at the ticks at which none of its ancestors is in the list.
func (w *walker) descendantsOfAll(entries []entry, orSelf bool) {
	w.sort(entries)
	type cover struct {
		node
		open spanSet // the ticks that neither it nor an ancestor has
	}
	chain := []cover{{open: spanSet{hullOf(entries)}}}
	for _, e := range entries {
		top := &chain[len(chain)-1]
		for len(chain) > 1 && top.node != e.node && !w.contains(top.node, e.node) {
			chain = chain[:len(chain)-1]
			top = &chain[len(chain)-1]
		}
		if orSelf && !w.isChild(e.node) && e.node != e.root() {
			// An attribute is no descendant of its ancestors.
			if !w.visit(e) {
				return
			}
			continue
		}
		open := top.open.meeting(e.span)
		for _, o := range open {
			part := entry{node: e.node, span: o.clip(e.span)}
			if orSelf && !w.visit(part) || !w.children(part, true) {
				return
			}
		}
		if len(open) > 0 {
			chain = slices.Grow(chain, 1)[:len(chain)+1]
			next := &chain[len(chain)-1]
			next.node, next.open = e.node, append(next.open[:0], top.open...).without(e.span)
		}
	}
}

// firstTidying is the length at which a list that gathers repeats is first rid of them. It is
// tidied again each time that it has doubled.
const firstTidying = 1 << 16

// takeByPosition follows a step from each node on its own, since each counts positions afresh.
func (r *run) takeByPosition(st *step, from nodeSet) []entry {
	found, tidyAt := r.borrow(), firstTidying
	repeats := len(from.entries) > 1 && st.axis > xpath.Self && !(st.axis <= xpath.DescendantOrSelf && from.flat)
	for _, e := range from.entries {
		kept := r.keepFrom(st, e)
		if st.axis.Reverse() {
			slices.Reverse(kept)
		}
		for _, k := range kept {
			found = r.add(found, k)
		}
		r.release(kept)
		if repeats && len(found) > tidyAt {
			found = r.distinct(found)
			tidyAt = max(tidyAt, 2*len(found))
		}
	}
	if repeats {
		return r.distinct(found)
	}
	return found
}

// keepFrom returns what a step with positions selects from one node, in the axis's order.
func (r *run) keepFrom(st *step, e entry) []entry {
	if kept, ok := r.byPosition(st, e); ok {
		return r.keep(e.span, kept, st.positional[1:])
	}
	first := st.positional[0].window
	farEnd := first.fromEnd && (st.revisits || st.sideways())
	w := walker{run: r, test: &st.test, filters: st.filters, out: r.borrow()}
	if first.bounded() && first.fromEnd == farEnd {
		w.quota = r.borrowTally(e.span, first.last)
	}
	w.from(st, e, farEnd)
	r.releaseTally(w.quota)
	if farEnd {
		slices.Reverse(w.out)
	}
	return r.keep(e.span, w.out, st.positional)
}
