package tree

import "slices"

// separator is the state of the separator rule. The rule is decisive on some graphs and idle
// on others, and costs a pass over the whole graph for each set, so it keeps its own score.
type separator struct {
	flooded         []bool // by node
	missing         int    // terminals outside the set that the flood has not reached
	judged, dropped int    // labels, in the level being built
}

// advice says whether shading and the rule itself are worth their cost for the next set.
// A sample of the sets always gets both, to keep the score true.
func (s *separator) advice(set int32) (shade, separate bool) {
	const sampleEvery = 32
	const shadeFrom, separateFrom = 200, 7 // when one label in so many is dropped
	if set%sampleEvery == 0 {
		return true, true
	}
	return s.dropped*shadeFrom >= s.judged, s.dropped*separateFrom >= s.judged
}

// separate applies the separator rule of Iwata and Shigemura. If a label is part of an
// optimal tree, the rest of that tree has no node to which the set attaches for less. So the
// label is dropped unless its node and all other terminals are connected without such nodes.
// Nodes are put back by descending cost, and a flood from one other terminal follows. A
// label that is kept keeps those it grew from, since the flood runs back along its path.
func (x *search) separate(set []uint64) (work int) {
	if !slices.ContainsFunc(x.settled, func(v int32) bool { return x.states[v].alive }) {
		return 0
	}
	clear(x.flooded)
	x.missing = len(x.terminals) - len(x.members)
	outsider := int32(0)
	for has(set, outsider) {
		outsider++
	}
	waiting := x.settled
	work = x.flood(set, x.terminals[outsider], x.states[waiting[len(waiting)-1]].cost)
	for len(waiting) > 0 {
		begin := len(waiting) - 1
		floor := x.states[waiting[begin]].cost
		for begin > 0 && x.states[waiting[begin-1]].cost == floor {
			begin--
		}
		for _, v := range waiting[begin:] {
			if !x.flooded[v] && slices.ContainsFunc(x.from(v), func(a arc) bool { return x.flooded[a.to] }) {
				work += x.flood(set, v, floor)
			}
		}
		for _, v := range waiting[begin:] {
			if s := &x.states[v]; s.alive {
				x.judged++
				s.alive = x.flooded[v] && x.missing == 0
				if !s.alive {
					x.dropped++
				}
			}
		}
		waiting = waiting[:begin]
	}
	return work
}

// flood spreads from a node through those that cost at least floor.
func (x *search) flood(set []uint64, start int32, floor cost) (work int) {
	g, flooded, states := x.graph, x.flooded, x.states
	flooded[start] = true
	queue := append(x.stack[:0], start)
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		if g.isTerminal(v) && !has(set, g.rank[v]) {
			x.missing--
		}
		arcs := g.from(v)
		for _, a := range arcs {
			if !flooded[a.to] && states[a.to].cost >= floor {
				flooded[a.to], queue = true, append(queue, a.to)
			}
		}
		work += 2 + len(arcs)
	}
	x.stack = queue
	return work
}
