package concept

import (
	"maps"
	"slices"

	"github.com/evograph/c2d/lineage"
)

// arc is a part-of fact or a link, as far as cycles go.
type arc struct {
	from, to lineage.Term
	span     lineage.Span
	row      int
	becomes  bool
}

func (c *checker) linkCycles() {
	var arcs []arc
	for link := range c.base.Links(lineage.None, lineage.None) {
		arcs = append(arcs, arc{from: link.From, to: link.To, span: link.Span, row: link.Row, becomes: link.Kind == lineage.Becomes})
	}
	for _, knot := range knots(arcs) {
		becomes := slices.DeleteFunc(slices.Clone(knot), func(a arc) bool { return !a.becomes })
		for _, inner := range knots(becomes) {
			c.reportKnot(BecomesCycle, inner, "a cycle of becomes runs through")
		}
		if len(becomes) < len(knot) {
			c.reportKnot(LinkCycle, knot, "a cycle of links runs through")
		}
	}
}

// partOfCycles allows a whole to become a part of its former part: only facts that hold together make a cycle.
func (c *checker) partOfCycles() {
	if c.partOf == lineage.None {
		return
	}
	var arcs []arc
	for f := range c.base.Facts(lineage.None, c.partOf, lineage.None) {
		// Most parts have no parts, and so lie on no cycle.
		if f.Subject != f.Object && c.hasParts(f.Subject) {
			arcs = append(arcs, arc{from: f.Subject, to: f.Object, span: f.Span, row: f.Row})
		}
	}
	for _, knot := range knots(arcs) {
		starts := map[lineage.Time]bool{}
		for _, a := range knot {
			starts[a.span.From] = true
		}
		// A cycle holds from the latest start among its facts.
		for _, start := range slices.Sorted(maps.Keys(starts)) {
			notThen := func(a arc) bool { return c.stopped() || start < a.span.From || a.span.To < start }
			then := slices.DeleteFunc(slices.Clone(knot), notThen)
			for _, cycle := range knots(then) {
				if slices.ContainsFunc(cycle, func(a arc) bool { return a.span.From == start }) {
					c.reportKnot(PartOfCycle, cycle, "from "+c.base.FormatTime(start)+", a cycle of part-of runs through")
				}
			}
			if c.done {
				return
			}
		}
	}
}

func (c *checker) reportKnot(rule Rule, knot []arc, lead string) {
	var entities []lineage.Term
	var rows []int
	for _, a := range knot {
		entities, rows = append(entities, a.from), append(rows, a.row)
	}
	slices.Sort(entities)
	entities = slices.Compact(entities)
	c.report(rule, entities, knot[0].span, rows, "%s %s", lead, c.list(entities))
}

// knots returns the arcs that lie on cycles, grouped by strongly connected component.
func knots(arcs []arc) (groups [][]arc) {
	numbers := make(map[lineage.Term]int32, len(arcs))
	number := func(t lineage.Term) int32 {
		n, ok := numbers[t]
		if !ok {
			n = int32(len(numbers))
			numbers[t] = n
		}
		return n
	}
	pairs := make([][2]int32, len(arcs))
	for i, a := range arcs {
		pairs[i] = [2]int32{number(a.from), number(a.to)}
	}
	component := strongComponents(len(numbers), pairs)
	groupOf := map[int32]int{}
	for i, pair := range pairs {
		if own := component[pair[0]]; own == component[pair[1]] {
			if _, ok := groupOf[own]; !ok {
				groupOf[own] = len(groups)
				groups = append(groups, nil)
			}
			groups[groupOf[own]] = append(groups[groupOf[own]], arcs[i])
		}
	}
	return groups
}

// strongComponents labels each node with its component, by Tarjan's method. It keeps its own
// stack, since a chain of phases can be very long.
func strongComponents(nodes int, arcs [][2]int32) []int32 {
	// Arcs, visits and components count from 1, so that 0 is none.
	nextOut, sibling := make([]int32, nodes), make([]int32, len(arcs)+1)
	for i, a := range arcs {
		sibling[i+1], nextOut[a[0]] = nextOut[a[0]], int32(i+1)
	}
	visit, low, component := make([]int32, nodes), make([]int32, nodes), make([]int32, nodes)
	var trail, open []int32
	var visits int32
	enter := func(node int32) {
		visits++
		visit[node], low[node] = visits, visits
		trail, open = append(trail, node), append(open, node)
	}
	for root := range int32(nodes) {
		if visit[root] == 0 {
			enter(root)
		}
		for len(trail) > 0 {
			node := trail[len(trail)-1]
			if out := nextOut[node]; out != 0 {
				next := arcs[out-1][1]
				if visit[next] == 0 {
					enter(next) // this arc is looked at again once next is done
					continue
				}
				if component[next] == 0 {
					low[node] = min(low[node], low[next])
				}
				nextOut[node] = sibling[out]
				continue
			}
			trail = trail[:len(trail)-1]
			for low[node] == visit[node] && component[node] == 0 {
				component[open[len(open)-1]] = visit[node]
				open = open[:len(open)-1]
			}
		}
	}
	return component
}
