package engine

import (
	"cmp"
	"slices"
	"sort"

	"github.com/evograph/c2d/internal/query/xpath"
)

// The sibling, following and preceding axes each select a range of one list of candidates:
// the children of the parent, or the descendants of the root, that pass the step's test and
// filters. Contexts share that list, and find their place in it by bisection.

func (st *step) amongSiblings() bool {
	return st.axis == xpath.FollowingSibling || st.axis == xpath.PrecedingSibling
}

func (st *step) acrossTree() bool { return st.axis == xpath.Following || st.axis == xpath.Preceding }

func (st *step) sideways() bool { return st.amongSiblings() || st.acrossTree() }

// trimCandidates turns a lone window from the axis's far end into one on the candidates, as
// that end is the same for every context. Not so for preceding, which skips ancestors.
func (st *step) trimCandidates() {
	if len(st.positional) != 1 || !st.sideways() || st.axis == xpath.Preceding {
		return
	}
	lone := st.positional[0].window
	if lone.first > 0 && lone.fromEnd {
		st.trim, st.positional = lone, nil
		st.trim.fromEnd = !st.axis.Reverse()
	}
}

// anchor returns the node below which a context's candidates lie, if it has any.
func (r *run) anchor(st *step, n node) (node, bool) {
	switch {
	case n.part() == absentNode:
		return n, false
	case st.acrossTree():
		return n.root(), true
	case st.amongSiblings():
		parent, _ := r.parent(n)
		return parent, r.isChild(n)
	}
	return n, r.hasContent(n) || n.part() == changeNode
}

func (r *run) candidates(st *step, anchor node, s span) sharedList {
	return r.recallList(memoKey{slot: st.slot, anchor: anchor}, s, func(s span) sharedList {
		w := walker{run: r, test: &st.test, filters: st.filters, out: r.borrow()}
		w.children(entry{node: anchor, span: s}, st.acrossTree())
		if st.trim.first > 0 {
			w.out = r.keepWindow(s, w.out, st.trim)
		}
		return sharedList{nodeSet: nodeSet{entries: w.out}}
	})
}

// reached returns the range of candidates that a context reaches. For the preceding axis it
// still holds the context's ancestors.
func (r *run) reached(st *step, candidates []entry, n node) (lo, hi int) {
	switch {
	case st.axis == xpath.Child:
		return 0, len(candidates)
	case st.axis.Reverse():
		return 0, sort.Search(len(candidates), func(i int) bool { return r.compare(candidates[i].node, n) >= 0 })
	}
	return sort.Search(len(candidates), func(i int) bool {
		return r.compare(candidates[i].node, n) > 0 && !r.contains(n, candidates[i].node)
	}), len(candidates)
}

func (w *walker) fromCandidates(st *step, e entry, farEnd bool) bool {
	anchor, ok := w.anchor(st, e.node)
	if !ok {
		return true
	}
	list := w.candidates(st, anchor, e.span)
	defer w.releaseShared(list)
	lo, hi := w.reached(st, list.entries, e.node)
	i, stride, blockEnd := lo, 1, blockSize-1
	if st.axis.Reverse() != farEnd {
		i, stride, blockEnd = hi-1, -1, 0
	}
	for ; lo <= i && i < hi; i += stride {
		w.poll()
		if list.hulls != nil && !w.wants(list.hulls[i/blockSize].clip(e.span)) {
			i += blockEnd - i%blockSize // nothing in this block holds at a tick that is still wanted
			continue
		}
		c := list.entries[i]
		c.span = c.clip(e.span)
		if c.empty() || st.axis == xpath.Preceding && w.contains(c.node, e.node) {
			continue
		}
		if !w.emit(c) {
			return false
		}
	}
	return true
}

func (w *walker) wants(s span) bool { return !s.empty() && (w.quota == nil || w.quota.wants(s)) }

// sidewaysFromAll sweeps each list of candidates once, for all the contexts that share it.
func (w *walker) sidewaysFromAll(st *step, entries []entry) {
	entries = slices.DeleteFunc(entries, func(e entry) bool {
		_, ok := w.anchor(st, e.node)
		return !ok
	})
	anchorOf := func(e entry) node {
		w.poll()
		anchor, _ := w.anchor(st, e.node)
		return anchor
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(anchorOf(a).key(), anchorOf(b).key()) })
	for len(entries) > 0 {
		anchor, size := anchorOf(entries[0]), 1
		for size < len(entries) && anchorOf(entries[size]) == anchor {
			size++
		}
		list := w.candidates(st, anchor, hullOf(entries[:size]))
		more := w.sweep(st, entries[:size], list.entries)
		w.releaseShared(list)
		if !more {
			return
		}
		entries = entries[size:]
	}
}

// sweep emits each candidate at the ticks at which some context lies on its other side.
func (w *walker) sweep(st *step, contexts, candidates []entry) bool {
	// Once the candidates are in order, those that a context reaches are all from some place on.
	reaches := func(context, c node) bool { return w.compare(c, context) > 0 && !w.contains(context, c) }
	if st.axis.Reverse() {
		reaches = func(context, c node) bool { return w.compare(c, context) < 0 && !w.contains(c, context) }
		candidates = append(w.borrow(), candidates...)
		defer w.release(candidates)
		slices.Reverse(candidates)
		if st.acrossTree() {
			slices.SortFunc(candidates, func(a, b entry) int { return w.compareEnds(b.node, a.node) })
		}
	}
	// The contexts that reach farthest come first.
	slices.SortFunc(contexts, func(a, b entry) int {
		if st.axis.Reverse() {
			return w.compare(b.node, a.node)
		}
		return w.compareEnds(a.node, b.node)
	})
	var room smallSet
	active := spanSet(room[:0])
	for _, c := range candidates {
		for ; len(contexts) > 0 && (active.holds(contexts[0].span) || reaches(contexts[0].node, c.node)); contexts = contexts[1:] {
			active = active.with(contexts[0].span)
		}
		for _, s := range active.meeting(c.span) {
			if !w.emit(entry{node: c.node, span: s.clip(c.span)}) {
				return false
			}
		}
	}
	return true
}

// compareEnds orders two nodes by where they end.
func (r *run) compareEnds(a, b node) int {
	order := r.compare(a, b)
	if order < 0 && r.contains(a, b) || order > 0 && r.contains(b, a) {
		return -order
	}
	return order
}
