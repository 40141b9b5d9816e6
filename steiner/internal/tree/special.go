package tree

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/steiner/internal/heap"
)

type nearTerminal struct {
	dist cost
	rank int32
}

// nearby holds the terminals nearest to a node, nearest first.
type nearby struct {
	found [3]nearTerminal
	count int
}

func (n *nearby) list() []nearTerminal { return n.found[:n.count] }

// offer keeps a terminal if it is among the nearest so far.
func (n *nearby) offer(t nearTerminal) bool {
	at := slices.IndexFunc(n.list(), func(old nearTerminal) bool { return old.rank == t.rank })
	switch {
	case at >= 0:
	case n.count < len(n.found):
		at = n.count
		n.count++
		n.found[at].dist = infinite
	default:
		at = n.count - 1
	}
	if t.dist >= n.found[at].dist {
		return false
	}
	for ; at > 0 && t.dist < n.found[at-1].dist; at-- {
		n.found[at] = n.found[at-1]
	}
	n.found[at] = t
	return true
}

func (s *solver) nearTerminals() []nearby {
	s.spend(specialWork * len(s.arcs))
	near := make([]nearby, s.nodes())
	settled := make([]uint8, s.nodes())
	var queue heap.Min[cost]
	for rank, t := range s.terminals {
		near[t].offer(nearTerminal{dist: 0, rank: int32(rank)})
		queue.Push(0, t)
	}
	for queue.Len() > 0 {
		d, v := queue.Pop()
		waiting := near[v].list()[settled[v]:]
		if len(waiting) == 0 || waiting[0].dist != d {
			continue
		}
		settled[v]++
		for _, a := range s.from(v) {
			if next := d + a.weight; next < infinite && near[a.to].offer(nearTerminal{dist: next, rank: waiting[0].rank}) {
				queue.Push(next, a.to)
			}
		}
	}
	return near
}

// bottlenecks answers, for two terminals, the longest hop that a walk from terminal to
// terminal between them must make. It is a union-find forest, by size and uncompressed,
// whose links carry the hop that made them.
type bottlenecks struct {
	parent []int32
	hop    []cost
}

func (s *solver) newBottlenecks(near []nearby) bottlenecks {
	var hops []edge
	for _, e := range s.edges {
		if u, v := near[e.u].list(), near[e.v].list(); len(u) > 0 && len(v) > 0 && u[0].rank != v[0].rank {
			hops = append(hops, edge{u: u[0].rank, v: v[0].rank, weight: u[0].dist + e.weight + v[0].dist})
		}
	}
	slices.SortFunc(hops, func(a, b edge) int { return cmp.Compare(a.weight, b.weight) })
	k := len(s.terminals)
	b, size := bottlenecks{parent: filled[int32](k, none), hop: filled(k, infinite)}, filled[int32](k, 1)
	top := func(t int32) int32 {
		for b.parent[t] != none {
			t = b.parent[t]
		}
		return t
	}
	for _, hop := range hops {
		if u, v := top(hop.u), top(hop.v); u != v && hop.weight < infinite {
			if size[u] > size[v] {
				u, v = v, u
			}
			b.parent[u], b.hop[u] = v, hop.weight
			size[v] += size[u]
		}
	}
	return b
}

func (b bottlenecks) between(s, t int32) (longest cost) {
	for s != t && longest < infinite {
		if b.hop[s] > b.hop[t] {
			s, t = t, s
		}
		s, longest = b.parent[s], b.hop[s]
	}
	return longest
}

// specialDistances drops an edge if a walk between its ends by way of terminals has only
// hops shorter than the edge: one of those hops would mend any tree that lost the edge.
func (r *rewrite) specialDistances() {
	near := r.nearTerminals()
	hops := r.newBottlenecks(near)
	for i, e := range r.edges {
		for _, s := range near[e.u].list() {
			for _, t := range near[e.v].list() {
				if max(s.dist, t.dist) < e.weight && hops.between(s.rank, t.rank) < e.weight {
					r.drop(int32(i))
				}
			}
		}
	}
}
