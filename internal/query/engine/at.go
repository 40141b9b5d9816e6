package engine

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

// at compiles at({t}, EXPR). The body runs at the one tick of t, and what it gives holds at
// every tick of the caller: a scalar as a constant, and nodes by being pinned.
func (c *compiler) at(x *xpath.At) *expr {
	c.snapshots = true
	when := c.noteTime(timeUse{Time: x.Time, snapshot: true})
	outer, forms := c.scope, c.temporalForms
	c.scope = scope{tree: dataTree, inPredicate: outer.inPredicate && outer.tree == dataTree}
	body := c.compile(x.Body)
	// A form within the body looks at one snapshot, and does not make the query range over all time.
	c.scope, c.temporalForms = outer, forms

	e := &expr{typ: body.typ, tree: body.tree}
	// The context may have stood elsewhere at t, so no ancestor of it decides the value.
	needsContext := body.reach != nothing && outer.tree == dataTree
	if !needsContext {
		e.reach = nothing
	}
	// evaluate calls visit with the body's context for each part of the caller's span.
	evaluate := func(r *run, f focus, visit func(span, focus)) {
		t := r.tickAt(r.times[when].instant)
		within := func(s span, n node) {
			r.atTick(t, func() { visit(s, focus{entry: entry{node: n, span: only(t)}, position: 1, size: 1}) })
		}
		if needsContext {
			r.counterparts(f.entry, t, within)
		} else {
			within(f.span, node{})
		}
	}
	if body.typ != NodeSet {
		e.scalar = func(r *run, f focus) series {
			start := len(r.stack)
			evaluate(r, f, func(s span, inner focus) {
				mark := len(r.stack)
				value := body.scalar(r, inner)[0].scalar
				r.stack = r.stack[:mark]
				r.constant(s, value)
			})
			sortByTime(r.stack[start:])
			return r.stack[start:]
		}
		return c.remember(e)
	}
	if body.tree == dataTree {
		e.tree = pinnedData
	}
	e.nodes = func(r *run, f focus, n need) nodeSet {
		found := r.borrow()
		evaluate(r, f, func(s span, inner focus) {
			entries := r.inOrder(body.nodes(r, inner, n))
			for _, selected := range entries {
				if body.tree == dataTree {
					selected.node = r.pin(selected)
				}
				found = append(found, entry{node: selected.node, span: s})
			}
			r.release(entries)
		})
		return nodeSet{entries: found, ordered: true}
	}
	return e
}

// atTick calls evaluate with the memory of one snapshot, which lasts from call to call.
func (r *run) atTick(t tick, evaluate func()) {
	outer := r.memory
	r.memory = r.memories[t]
	r.memory.window = only(t)
	evaluate()
	if r.memories == nil {
		r.memories = map[tick]memory{}
	}
	r.memories[t] = r.memory
	if r.failed() {
		delete(r.memories, t)
	}
	r.memory = outer
}

// counterparts visits what a data node is at a tick, for each part of the node's span.
func (r *run) counterparts(e entry, t tick, visit func(span, node)) {
	absent := makeNode(graph.Root, 0, absentNode)
	switch {
	case e.part() == absentNode, e.part() == namespaceNode:
		visit(e.span, absent)
	case e.part() == wholeNode && r.inPlaceAt(e.node, t):
		visit(e.span, e.node)
	default:
		r.sources(e, func(s span, source graph.Row) {
			found := absent // as formatting always is, which has no identity
			if source != graph.None {
				places := r.locate(r.borrow(), r.g.Node(source), only(t))
				if len(places) > 0 {
					found = places[0].node
				}
				r.release(places)
			}
			visit(s, found)
		})
	}
}

// inPlaceAt reports whether all the edges down to a whole node hold at a tick.
func (r *run) inPlaceAt(n node, t tick) bool {
	for ; n.edge != graph.Root; n, _ = r.holder(n) {
		if r.during(n.edge, only(t)).empty() {
			return false
		}
	}
	return true
}

// pin returns the node that stands for an entry of one tick at all ticks.
func (r *run) pin(e entry) node {
	place, known := r.pinnedPlaces[e]
	if !known {
		if r.pinnedPlaces == nil {
			r.pinnedPlaces = map[entry]int{}
		}
		place = len(r.pinned)
		r.pinned = append(r.pinned, e)
		r.pinnedPlaces[e] = place
	}
	return makeNode(graph.Row(place), 0, pinnedNode)
}

// selectPinned returns the nodes of a query that is a call of at(), each in its own snapshot.
func (r *run) selectPinned() []entry {
	entries := r.selectOver(r.present, node{}, r.plan.root)
	for i, e := range entries {
		entries[i] = r.pinned[e.edge]
	}
	return entries
}
