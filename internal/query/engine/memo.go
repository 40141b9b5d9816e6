package engine

import (
	"math"
	"slices"
)

// reach says what of its context an expression depends on: for 0 the node itself, for n
// only its nth ancestor, and for nothing not even that.
type reach int

const nothing reach = math.MaxInt

// slot names an expression or a step of a plan.
type slot int

type memoKey struct {
	slot   slot
	anchor node
}

// memory holds the costly results that many context nodes share, such as those of //b or
// ../b within a predicate. Each holds for all of its anchor's life within the window.
type memory struct {
	window span
	values map[memoKey]series
	lists  map[memoKey]*sharedList
	ids    map[fileID][]entry
	size   int
}

const (
	costlyWork     = 64      // below this, working a result out again is as cheap as keeping it
	mostRemembered = 1 << 21 // pieces and entries; the results for roots are kept regardless
)

// sharedList is a node-set that its users must not change.
type sharedList struct {
	nodeSet
	hulls []span   // of each block of entries, by which a walk skips those of other times
	keys  []string // for an index, the value of each entry
}

const blockSize = 64

// makeRoom counts a result that is about to be kept, and forgets others if there are too many.
func (m *memory) makeRoom(key memoKey, size int) {
	if m.values == nil {
		m.values, m.lists = map[memoKey]series{}, map[memoKey]*sharedList{}
	}
	if key.anchor == key.anchor.root() {
		return
	}
	m.size += size + 1
	if m.size-size > mostRemembered {
		forgetBelowRoots(m.values)
		forgetBelowRoots(m.lists)
		m.size = 0
	}
}

func forgetBelowRoots[T series | *sharedList](kept map[memoKey]T) {
	for key := range kept {
		if key.anchor != key.anchor.root() {
			delete(kept, key)
		}
	}
}

// keyFor returns the key under which contexts share a result.
func (r *run) keyFor(s slot, n node, depends reach) memoKey {
	if depends == nothing {
		return memoKey{slot: s, anchor: n.root()}
	}
	for range depends {
		parent, ok := r.parent(n)
		r.poll()
		if !ok {
			return memoKey{slot: -s - 1, anchor: n} // there is no such ancestor
		}
		n = parent
	}
	return memoKey{slot: s, anchor: n}
}

// worthKeeping reports whether a result for which the work began at before should be kept.
func (r *run) worthKeeping(key memoKey, before int) bool {
	return r.work-before > costlyWork || key.anchor == key.anchor.root()
}

// recallValues returns the pieces that compute gives for s, or for a span that holds s.
func (r *run) recallValues(key memoKey, s span, compute func(span) series) series {
	if values, known := r.memory.values[key]; known {
		return values
	}
	before := r.work
	values := compute(s)
	if !r.worthKeeping(key, before) {
		return values
	}
	life := r.life(key.anchor)
	if life != s {
		values = compute(life)
	}
	values = slices.Clone(values)
	r.memory.makeRoom(key, len(values))
	r.memory.values[key] = values
	return values
}

// recallList is recallValues for nodes. A list with no hulls is the caller's to release.
func (r *run) recallList(key memoKey, s span, compute func(span) sharedList) sharedList {
	if list := r.memory.lists[key]; list != nil {
		return *list
	}
	before := r.work
	set := compute(s)
	if !r.worthKeeping(key, before) {
		return set
	}
	life := r.life(key.anchor)
	if life != s {
		r.release(set.entries)
		set = compute(life)
	}
	// A short list in a long array would keep all of that from being used again.
	const mostSlack, longestCopied = 4, 1 << 16
	if cap(set.entries) > mostSlack*len(set.entries) && len(set.entries) < longestCopied {
		roomy := set.entries
		set.entries = slices.Clone(roomy)
		r.release(roomy)
	}
	list := &sharedList{nodeSet: set.nodeSet, hulls: make([]span, 0, len(set.entries)/blockSize+1), keys: set.keys}
	for block := range slices.Chunk(set.entries, blockSize) {
		list.hulls = append(list.hulls, hullOf(block))
	}
	r.memory.makeRoom(key, len(set.entries))
	r.memory.lists[key] = list
	return *list
}

func (r *run) releaseShared(list sharedList) {
	if list.hulls == nil {
		r.release(list.entries)
	}
}

func hullOf(entries []entry) span {
	hull := entries[0].span
	for _, e := range entries[1:] {
		hull = hull.hull(e.span)
	}
	return hull
}

// shared reports whether many contexts will ask for the same value of an expression.
func (c *compiler) shared(e *expr) bool { return c.inPredicate && e.reach > 0 }

// remember makes contexts share the value of an expression that reads nodes.
func (c *compiler) remember(e *expr) *expr {
	if !c.shared(e) || e.remembered {
		return e
	}
	remembering, slot := *e, c.newSlot()
	remembering.remembered, remembering.costly = true, true
	if e.typ != NodeSet {
		remembering.scalar = func(r *run, f focus) series {
			start := len(r.stack)
			key := r.keyFor(slot, f.node, e.reach)
			values := r.recallValues(key, f.span, func(s span) series { return e.scalar(r, f.over(s)) })
			r.stack = r.stack[:start]
			for _, p := range values.meeting(f.span) {
				r.push(start, p.clip(f.span), p.scalar)
			}
			return r.stack[start:]
		}
		return &remembering
	}
	remembering.nodes = func(r *run, f focus, _ need) nodeSet {
		list := r.recallList(r.keyFor(slot, f.node, e.reach), f.span, func(s span) sharedList {
			return sharedList{nodeSet: e.nodes(r, f.over(s), needAll)}
		})
		set := nodeSet{entries: r.borrow(), ordered: list.ordered, flat: list.flat}
		for _, e := range list.entries {
			r.poll()
			if !e.clip(f.span).empty() {
				set.entries = r.add(set.entries, entry{node: e.node, span: e.clip(f.span)})
			}
		}
		r.releaseShared(list)
		return set
	}
	return &remembering
}
