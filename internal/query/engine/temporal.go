package engine

import (
	"math"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

func (c *compiler) temporalForm(x *xpath.Temporal) *expr {
	c.temporalForms++
	switch {
	case x.OfChange && c.tree != treeOfChanges:
		c.failf(x.Pos, "got tt() on data, want ts(); tt() is the instant of a change, as in <//update[tt() > 3]>")
		return literal(Boolean, boolean(false))
	case !x.OfChange && c.tree == treeOfChanges:
		c.failf(x.Pos, "got ts() on a change, want tt(); ts() is the timespan of a version")
		return literal(Boolean, boolean(false))
	case x.Relation == xpath.Always && !x.OfChange:
		return literal(Boolean, boolean(true))
	case x.Relation == xpath.Always:
		return ofChange(Number, number(math.NaN()), func(r *run, s graph.Step) scalar { return number(float64(r.g.Instant(s))) })
	}
	use := c.noteRange(x)
	if x.OfChange {
		return ofChange(Boolean, boolean(x.Not), func(r *run, s graph.Step) scalar { return boolean(r.happened(s, use) != x.Not) })
	}
	return c.ofVersion(func(r *run, v graph.Version) bool {
		if x.Relation == xpath.Covers {
			return (len(r.g.Presence(v.Node, r.g.Reign(v).Intersect(r.instantsIn(use)))) > 0) != x.Not
		}
		return relates(x.Relation, r.g.Timespan(v), r.instantsIn(use), r.g.Now()) != x.Not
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
		if f.part() == absentNode {
			return r.constant(f.span, boolean(false))
		}
		start := len(r.stack)
		r.sources(f.entry, func(s span, source graph.Row) {
			owner, mark := r.g.Owner(r.rowOf(f.node, source)), len(r.stack)
			var values series
			parent, _ := r.parent(f.node)
			if f.isText() && r.g.Node(parent.edge) == owner && len(r.g.Evolutions(owner)) > manyVersions {
				values = r.recallValues(memoKey{slot: slot, anchor: parent}, s, func(s span) series {
					return verdicts(r, owner, s)
				})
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

// eachVersion visits the versions of some data nodes, each with a tick at which its node
// has it. Among the visits of one version is the earliest such tick, with its first node.
func (r *run) eachVersion(entries []entry, visit func(entry, graph.Version)) {
	unseen := map[graph.Row]spanSet{} // for nodes with many versions, which all their gaps share
	for _, e := range entries {
		if r.failed() {
			return
		}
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
					visit(entry{node: e.node, span: only(part.from)}, version)
				}
			}
			if many {
				unseen[owner] = unseen[owner].without(s)
			}
		})
	}
}

// versionsOf returns each version that some entries have, as a node at the first tick at which
// one does, in order of that tick and then of the document. It overwrites the entries.
func (r *run) versionsOf(selected []entry) []entry {
	if r.failed() {
		return nil
	}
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
		}
		if *place > 0 {
			firsts[*place-1].span = span{} // superseded by this earlier sighting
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
// stands for its versions over all time, each pinned to the snapshot that it names or, failing
// that, to the one in which it first matched.
func (c *compiler) outermostNodes(x xpath.Expr) *expr {
	formsBefore, rangesBefore := c.temporalForms, len(c.ranges)
	c.outermost = false
	e := c.compile(x)
	c.outermost = true
	if c.temporalForms == formsBefore || e.tree != dataTree {
		return e
	}
	ranges := c.ranges[rangesBefore:]
	return &expr{typ: NodeSet, nodes: func(r *run, f focus, _ need) nodeSet {
		selected := r.selectOver(r.always(), node{}, e)
		named := r.namedVersions(selected, ranges)
		versions := r.versionsOf(selected)
		for i := 0; i < len(versions) && named != nil; i++ {
			r.eachVersion(versions[i:i+1], func(_ entry, v graph.Version) {
				if then, matched := named[v]; matched {
					versions[i] = then
				}
			})
		}
		base := len(r.pinned)
		r.pinned = append(r.pinned, versions...)
		for i := range versions {
			versions[i] = entry{node: makeNode(graph.Row(base+i), 0, pinnedNode), span: f.span}
		}
		return nodeSet{entries: versions, ordered: true, flat: true}
	}}
}
