package engine

import (
	"slices"
	"sort"

	"github.com/evograph/c2d/internal/query/xpath"
)

// A predicate that looks sideways, such as [@k = preceding-sibling::a/@k], names a long
// list of nodes for each context. These shortcuts answer the usual ones from what the
// contexts share, without making any such list.

// sidewaysPath is a relative path in a predicate whose first step goes sideways and asks for no position.
type sidewaysPath struct {
	head step
	tail *expr // the rest of the path, from a node that head selects
	bare bool  // there is no rest
}

func (c *compiler) sidewaysPathOf(steps []step, t tree) *sidewaysPath {
	if !c.inPredicate || len(steps) == 0 || len(steps[0].positional) > 0 || !steps[0].sideways() {
		return nil
	}
	return &sidewaysPath{head: steps[0], tail: follow(contextNode(t), steps[1:]), bare: len(steps) == 1}
}

// somewhere returns whether the head selects a node that passes a test: axis::a[test].
func (c *compiler) somewhere(g *sidewaysPath, test *expr) *expr {
	head := g.head
	head.slot = c.newSlot()
	if head.trim.first > 0 {
		head.positional = []predicate{{test: test.scalar}}
	} else {
		head.filters = append(slices.Clip(head.filters), predicate{test: test.scalar})
	}
	return c.convert(follow(contextNode(g.tail.tree), []step{head}), Boolean)
}

// sidewaysComparison returns a shortcut for a comparison whose left side is a sidewaysPath, or nil.
func (c *compiler) sidewaysComparison(op xpath.Operator, left, right *expr) *expr {
	g := left.sideways
	switch {
	case g == nil:
		return nil
	case right.reach == nothing:
		return c.somewhere(g, c.comparison(op, g.tail, right))
	case op != "=" || right.typ != NodeSet && right.typ != String:
		return nil
	}
	slot, e := c.newSlot(), derived(Boolean, left, right)
	e.scalar = func(r *run, f focus) series {
		var room smallSet
		found := spanSet(room[:0])
		if anchor, ok := r.anchor(&g.head, f.node); ok {
			index := r.recallList(memoKey{slot: slot, anchor: anchor}, f.span, func(s span) sharedList {
				return r.indexByValue(g, anchor, s)
			})
			r.eachValue(right, f, func(p piece) {
				found = r.seek(found, &g.head, index, entry{node: f.node, span: p.span}, p.text)
			})
			r.releaseShared(index)
		}
		return r.indicator(f.span, found, true)
	}
	return e
}

// eachValue visits the values of a string, or the string values of a node-set.
func (r *run) eachValue(e *expr, f focus, visit func(piece)) {
	mark := len(r.stack)
	visitAll := func(values series) {
		for _, p := range values {
			visit(p)
		}
		r.stack = r.stack[:mark]
	}
	if e.typ != NodeSet {
		visitAll(e.scalar(r, f))
		return
	}
	set := e.nodes(r, f, needAll)
	for _, member := range set.entries {
		visitAll(r.stringValue(member, wholeValue))
	}
	r.release(set.entries)
}

// indexByValue lists the head's candidates once for each value that the tail gives them, in
// order of value and then of the document.
func (r *run) indexByValue(g *sidewaysPath, anchor node, s span) sharedList {
	type keyed struct {
		entry
		key string
	}
	var rows []keyed
	candidates := r.candidates(&g.head, anchor, s)
	for _, c := range candidates.entries {
		c.span = c.clip(s)
		if !c.empty() {
			r.eachValue(g.tail, focus{entry: c}, func(p piece) {
				rows = append(rows, keyed{entry: entry{node: c.node, span: p.span}, key: p.text})
			})
		}
	}
	r.releaseShared(candidates)
	slices.SortStableFunc(rows, func(a, b keyed) int {
		r.poll()
		return compareScalars(text(a.key), text(b.key))
	})
	index := sharedList{nodeSet: nodeSet{entries: r.borrow()}, keys: make([]string, len(rows))}
	for i, row := range rows {
		index.entries, index.keys[i] = append(index.entries, row.entry), row.key
	}
	return index
}

// seek adds to a set the ticks at which a context reaches a candidate that has a value. It
// starts from the farthest, which reaches every context that a nearer one does.
func (r *run) seek(found spanSet, st *step, index sharedList, context entry, value string) spanSet {
	lo := sort.SearchStrings(index.keys, value)
	count := sort.Search(len(index.keys)-lo, func(i int) bool { return index.keys[lo+i] != value })
	holders := index.entries[lo : lo+count]
	for i := 0; i < len(holders) && !r.failed() && !found.holds(context.span); i++ {
		earlier, later := context, holders[len(holders)-1-i]
		if st.axis.Reverse() {
			earlier, later = holders[i], context
		}
		if r.compare(earlier.node, later.node) >= 0 {
			break
		}
		both := earlier.clip(later.span)
		if !both.empty() && !r.contains(earlier.node, later.node) {
			found = found.with(both)
		}
	}
	return found
}

// sidewaysCount counts the nodes by the ends of their range, where the contexts share one snapshot.
func (c *compiler) sidewaysCount(set *expr) *expr {
	g, e := set.sideways, countOf(set)
	if g == nil || !g.bare {
		return e
	}
	byListing := e.scalar
	e.scalar = func(r *run, f focus) series {
		anchor, ok := r.anchor(&g.head, f.node)
		if !ok || r.memory.window != only(f.from) {
			return byListing(r, f)
		}
		list := r.candidates(&g.head, anchor, f.span)
		defer r.releaseShared(list)
		lo, hi := r.reached(&g.head, list.entries, f.node)
		count := hi - lo
		for n, ok := r.parent(f.node); ok && g.head.axis == xpath.Preceding; n, ok = r.parent(n) {
			// Ancestors come before the context, but are not on the preceding axis.
			_, listed := slices.BinarySearchFunc(list.entries[:hi], n, func(c entry, n node) int { return r.compare(c.node, n) })
			if listed {
				count--
			}
		}
		return r.constant(f.span, number(float64(count)))
	}
	return e
}
