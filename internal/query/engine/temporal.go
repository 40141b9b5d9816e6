package engine

import (
	"math"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

// timeUse is a time in braces, and the part that it plays.
type timeUse struct {
	xpath.Time
	begins xpath.Relation // if it begins the range of that operator
}

// resolveTimes turns the plan's times into instants.
func (r *run) resolveTimes() {
	for _, use := range r.plan.times {
		instant, err := r.g.When(use.Text)
		start, _, isDate := graph.ParseDate(use.Text)
		switch {
		case err != nil && !isDate:
			panic(abort{r.plan.syntax.Errorf(use.Pos, "%w", err)})
		case err != nil || !isDate || use.begins == xpath.Always:
		case use.begins == xpath.In || use.begins == xpath.Equals:
			instant = r.firstInstantFrom(start.Unix())
		default:
			// With no record on that date, the state that stood then is within the range all the same.
			instant = min(instant, r.firstInstantFrom(start.Unix()))
		}
		r.times = append(r.times, instant)
	}
}

// firstInstantFrom returns the first instant after the records that are dated before a time.
func (r *run) firstInstantFrom(seconds int64) graph.Instant {
	for _, record := range slices.Backward(r.g.Records()) {
		switch {
		case record.Date.Unix() >= seconds:
		case record.Last == r.g.LastStep():
			return r.g.Now() + 1
		default:
			return r.g.Instant(record.Last + 1)
		}
	}
	return 0
}

// relates reports whether a timespan stands in a relation to a range. To "in" and "equals"
// a timespan that still holds ends now.
func relates(relation xpath.Relation, timespan, to graph.Span, now graph.Instant) bool {
	switch relation {
	case xpath.In:
		return to.From <= timespan.From && (timespan.To <= to.To || timespan.To == graph.Forever && now <= to.To)
	case xpath.Equals:
		return to.From == timespan.From && (timespan.To == to.To || timespan.To == graph.Forever && now == to.To)
	case xpath.Meets:
		return !timespan.Intersect(to).Empty()
	}
	return !to.Empty() && timespan.From <= to.From && to.To <= timespan.To
}

func (c *compiler) temporalForm(x *xpath.Temporal) *expr {
	c.temporalForms++
	switch {
	case x.OfChange && c.tree != treeOfChanges:
		c.failf(x.Pos, "got tt() on data, want ts(); tt() is the instant of a change, as in <//update[tt() > 3]>")
	case !x.OfChange && c.tree == treeOfChanges:
		c.failf(x.Pos, "got ts() on a change, want tt(); ts() is the timespan of a version")
	case x.Relation == xpath.Always && !x.OfChange:
		return literal(Boolean, boolean(true))
	case x.Relation == xpath.Always:
		return ofChange(Number, number(math.NaN()), func(r *run, s graph.Step) scalar { return number(float64(r.g.Instant(s))) })
	}
	first := len(c.times)
	if len(x.Times) == 2 {
		c.times = append(c.times, timeUse{x.Times[0], x.Relation})
	}
	last := len(c.times)
	c.times = append(c.times, timeUse{Time: x.Times[len(x.Times)-1]})
	rangeOf := func(r *run) graph.Span { return graph.Span{From: r.times[first], To: r.times[last]} }
	if x.OfChange {
		return ofChange(Boolean, boolean(x.Not), func(r *run, s graph.Step) scalar {
			return boolean(relates(x.Relation, graph.Span{From: r.g.Instant(s), To: r.g.Instant(s)}, rangeOf(r), r.g.Now()) != x.Not)
		})
	}
	return c.ofVersion(func(r *run, v graph.Version) bool {
		if x.Relation == xpath.Covers {
			return (len(r.g.Presence(v.Node, r.g.Reign(v).Intersect(rangeOf(r)))) > 0) != x.Not
		}
		return relates(x.Relation, r.g.Timespan(v), rangeOf(r), r.g.Now()) != x.Not
	})
}

// ofChange returns what f gives for the context's change. An attribute stands for its change.
func ofChange(typ Type, atRoot scalar, f func(*run, graph.Step) scalar) *expr {
	return &expr{typ: typ, scalar: func(r *run, at focus) series {
		if at.step() == 0 {
			return r.constant(at.span, atRoot)
		}
		return r.constant(at.span, f(r, at.step()))
	}}
}

// manyVersions is the count from which the texts and gaps of an element share work on its versions.
const manyVersions = 8

// ofVersion returns whether the context's version passes a test.
func (c *compiler) ofVersion(passes func(*run, graph.Version) bool) *expr {
	slot := c.newSlot()
	verdicts := func(r *run, owner graph.Row, s span) series {
		start := len(r.stack)
		for !s.empty() {
			r.poll()
			version, part := r.cutVersion(owner, &s)
			r.push(start, part, boolean(passes(r, version)))
		}
		return r.stack[start:]
	}
	return &expr{typ: Boolean, scalar: func(r *run, f focus) series {
		start := len(r.stack)
		r.sources(f.entry, func(s span, source graph.Row) {
			owner, mark := r.g.Owner(r.rowOf(f.node, source)), len(r.stack)
			var values series
			if parent, _ := r.parent(f.node); f.isText() && r.g.Node(parent.edge) == owner && len(r.g.Evolutions(owner)) > manyVersions {
				values = r.recallValues(memoKey{slot, parent}, s, func(s span) series { return verdicts(r, owner, s) })
			} else {
				values = verdicts(r, owner, s)
			}
			r.stack = r.stack[:mark]
			for _, p := range values.meeting(s) {
				r.constant(p.clip(s), p.scalar)
			}
		})
		sortByTime(r.stack[start:])
		return r.stack[start:]
	}}
}

// within compiles a path that starts afresh at the root of a tree.
func (c *compiler) within(t tree, x xpath.Expr, use string) *expr {
	outer := c.scope
	defer func() { c.scope = outer }()
	c.scope = scope{tree: t}
	return c.nodeSet(x, use)
}

// once returns the list that compute gives the first time that a run asks.
func (r *run) once(s slot, compute func() []entry) []entry {
	list, known := r.timeless[s]
	if !known {
		list = compute()
		if r.timeless == nil {
			r.timeless = map[slot][]entry{}
		}
		r.timeless[s] = list
	}
	return list
}

func (c *compiler) changes(x *xpath.Changes) *expr {
	c.temporalForms++
	path, slot := c.within(treeOfChanges, x.Path, "between < and >"), c.newSlot()
	if path.tree != treeOfChanges {
		c.failf(x.Path.Start(), "got data, want a path of changes between < and >")
	}
	return &expr{typ: NodeSet, tree: treeOfChanges, reach: nothing, nodes: func(r *run, f focus, _ need) nodeSet {
		set := nodeSet{entries: r.borrow(), ordered: true}
		for _, e := range r.once(slot, func() []entry { return r.selectOver(r.present, changeRoot(), path) }) {
			r.poll()
			set.entries = r.add(set.entries, entry{e.node, f.span})
		}
		return set
	}}
}

// versionSet is the versions that the operand of an evolution form stands for.
type versionSet map[graph.Version]bool

func (r *run) versionSet(s slot, fill func(versionSet)) versionSet {
	set := r.sides[s]
	if set == nil {
		set = versionSet{}
		if fill(set); r.sides == nil {
			r.sides = map[slot]versionSet{}
		}
		r.sides[s] = set
	}
	return set
}

func (c *compiler) evolution(x *xpath.Evolution) *expr {
	c.temporalForms++
	operand, slot := c.within(dataTree, x.Operand, "after an evolution form"), c.newSlot()
	switch {
	case c.tree == dataTree && operand.tree == dataTree:
		c.failf(x.Operand.Start(), "got a data path, want changes between < and >, as in //*[evo-before() <//update>]")
	case c.tree == treeOfChanges && operand.tree == treeOfChanges:
		c.failf(x.Operand.Start(), "got changes, want a data path, as in <//*[evo-before() //item]>")
	case c.tree == dataTree:
		return c.ofVersion(func(r *run, v graph.Version) bool {
			return x.Not != r.versionSet(slot, func(sides versionSet) {
				for _, e := range r.selectOver(r.present, node{}, operand) {
					if r.poll(); e.part() == changeNode && e.node != changeRoot() {
						r.sidesOf(e.step(), x.Before, x.After, func(side graph.Version) { sides[side] = true })
					}
				}
			})[v]
		})
	}
	return ofChange(Boolean, boolean(x.Not), func(r *run, s graph.Step) scalar {
		selected := r.versionSet(slot, func(selected versionSet) {
			r.eachVersion(r.selectOver(r.always(), node{}, operand), func(_ entry, v graph.Version) { selected[v] = true })
		})
		found := false
		r.sidesOf(s, x.Before, x.After, func(side graph.Version) { found = found || selected[side] })
		return boolean(found != x.Not)
	})
}

// eachVersion visits the versions of some data nodes, each with a tick at which its node
// has it. Among the visits of one version is the earliest such tick, with its first node.
func (r *run) eachVersion(entries []entry, visit func(entry, graph.Version)) {
	unseen := map[graph.Row]spanSet{} // for nodes with many versions, which all their gaps share
	for _, e := range entries {
		r.sources(e, func(s span, source graph.Row) {
			owner := r.g.Owner(r.rowOf(e.node, source))
			parts, many := spanSet{s}, len(r.g.Evolutions(owner)) > manyVersions
			if many {
				if _, known := unseen[owner]; !known {
					unseen[owner] = spanSet{r.always()}
				}
				parts = unseen[owner].meeting(s)
			}
			for _, rest := range parts {
				for rest = rest.clip(s); !rest.empty(); r.poll() {
					version, part := r.cutVersion(owner, &rest)
					visit(entry{e.node, only(part.from)}, version)
				}
			}
			if many {
				unseen[owner] = unseen[owner].without(s)
			}
		})
	}
}

// versionsOver returns each version that a data expression selects in some snapshot, as a
// node at the first tick at which it does, in order of that tick and then of the document.
func (r *run) versionsOver(e *expr) []entry {
	selected := r.selectOver(r.always(), node{}, e)
	// By version: its place in firsts, plus 1.
	byNode, byStep := make([]int32, r.g.Len()), make([]int32, r.g.LastStep()+1)
	var firsts []entry
	r.eachVersion(selected, func(e entry, v graph.Version) {
		place := &byStep[v.Step]
		if v.Step == 0 {
			place = &byNode[v.Node]
		}
		if *place > 0 && firsts[*place-1].from <= e.from {
			return
		} else if *place > 0 {
			firsts[*place-1].span = span{}
		}
		if len(firsts) == cap(firsts) {
			firsts = r.enlarge(firsts)
		}
		firsts = append(firsts, e)
		*place = int32(len(firsts))
	})
	// A counting sort by tick keeps document order, and drops those that were superseded.
	starts := make([]int, len(r.steps)+1)
	for _, e := range firsts {
		if !e.empty() {
			starts[e.from+1]++
		}
	}
	for t := range r.steps {
		starts[t+1] += starts[t]
	}
	sorted := slices.Grow(selected[:0], starts[len(r.steps)])[:starts[len(r.steps)]]
	for _, e := range firsts {
		if !e.empty() {
			sorted[starts[e.from]] = e
			starts[e.from]++
		}
	}
	return sorted
}

// outermostNodes compiles a node-set that a scalar query is made of. If it is temporal it
// stands for its versions over all time, each pinned to the snapshot in which it first matched.
func (c *compiler) outermostNodes(x xpath.Expr) *expr {
	formsBefore := c.temporalForms
	c.outermost = false
	e := c.compile(x)
	if c.outermost = true; c.temporalForms == formsBefore || e.tree != dataTree {
		return e
	}
	return &expr{typ: NodeSet, nodes: func(r *run, f focus, _ need) nodeSet {
		versions, base := r.versionsOver(e), len(r.pinned)
		r.pinned = append(r.pinned, versions...)
		for i := range versions {
			versions[i] = entry{makeNode(graph.Row(base+i), 0, pinnedNode), f.span}
		}
		return nodeSet{versions, true, true}
	}}
}
