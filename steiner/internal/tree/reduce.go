package tree

import (
	"slices"

	"github.com/evograph/c2d/steiner/internal/heap"
)

// Each test here keeps at least one optimal tree, whatever the bounds are.

// reduce repeats the tests while they pay.
func (s *solver) reduce() {
	for s.open() {
		before := s.size()
		for _, test := range []func(*rewrite){(*rewrite).nearestVertices, (*rewrite).longEdges, (*rewrite).specialDistances} {
			s.reduceDegrees()
			if s.open() {
				s.run(test)
			}
		}
		s.reduceDegrees()
		if !s.shrankFrom(before) {
			return
		}
	}
}

func (s *solver) run(test func(*rewrite)) {
	r := s.newRewrite()
	test(r)
	if r.drops > 0 {
		r.apply()
	}
}

func (s *solver) size() int { return len(s.edges) + s.nodes() }

func (s *solver) shrankFrom(before int) bool {
	worthwhile := before / 32 // about 3%
	return s.size() < before-worthwhile
}

func (s *solver) reduceDegrees() {
	for s.open() {
		before := s.size()
		s.run((*rewrite).leaves)
		s.run((*rewrite).chains)
		if !s.shrankFrom(before) {
			return
		}
	}
}

// leaves removes the branches that hold no terminal.
func (r *rewrite) leaves() {
	degree := make([]int, r.nodes())
	for v := range degree {
		degree[v] = len(r.from(int32(v)))
	}
	for v := range int32(r.nodes()) {
		for degree[v] == 1 && !r.isTerminal(v) {
			arcs := r.from(v)
			a := arcs[slices.IndexFunc(arcs, func(a arc) bool { return !r.dropped[a.id/2] })]
			r.drop(a.id / 2)
			degree[v]--
			degree[a.to]--
			v = a.to
		}
	}
}

// chains turns each path through non-terminals of degree 2 into one edge.
func (r *rewrite) chains() {
	isInner := func(v int32) bool { return len(r.from(v)) == 2 && !r.isTerminal(v) }
	for u := range int32(r.nodes()) {
		if isInner(u) {
			continue
		}
		for _, a := range r.from(u) {
			if !isInner(a.to) || r.dropped[a.id/2] {
				continue
			}
			chain := edge{u: u, weight: a.weight, origin: r.edges[a.id/2].origin}
			for r.drop(a.id / 2); isInner(a.to); r.drop(a.id / 2) {
				if both := r.from(a.to); both[0].id == a.id^1 {
					a = both[1]
				} else {
					a = both[0]
				}
				chain.weight = min(chain.weight+a.weight, infinite)
				chain.origin = r.splice(chain.origin, r.edges[a.id/2].origin)
			}
			chain.v = a.to
			r.added = append(r.added, chain)
		}
	}
}

// nearestVertices contracts a terminal's lightest edge if that leads to another terminal
// for no more than its next lightest weighs.
func (r *rewrite) nearestVertices() {
	near := r.nearTerminals()
	touched := make([]bool, r.nodes())
	for rank, t := range r.terminals {
		lightest, second := arc{weight: infinite}, infinite
		for _, a := range r.from(t) {
			if a.weight < lightest.weight {
				lightest, second = a, lightest.weight
			} else {
				second = min(second, a.weight)
			}
		}
		if touched[t] || lightest.weight == infinite {
			continue
		}
		if slices.ContainsFunc(near[lightest.to].list(), func(n nearTerminal) bool {
			return int(n.rank) != rank && lightest.weight+n.dist <= second
		}) {
			r.contract(lightest.id / 2)
			touched[t], touched[lightest.to] = true, true
		}
	}
}

// longEdges drops the edges for which a search nearby finds a detour that is no longer.
// Weights are positive, so a detour's edges are all lighter and no two edges excuse each other.
func (r *rewrite) longEdges() {
	const arcsPerSearch, widestHub = 200, 1000 // a hub is scanned from each of its neighbours
	dist := filled(r.nodes(), infinite)
	direct := filled[int32](r.nodes(), none) // the edge from the source
	var queue heap.Min[cost]
	var seen []int32
	for source := range int32(r.nodes()) {
		var reach cost
		for _, a := range r.from(source) {
			if !r.dropped[a.id/2] {
				dist[a.to], direct[a.to], reach = a.weight, a.id/2, max(reach, a.weight)
				seen = append(seen, a.to)
				queue.Push(a.weight, a.to)
			}
		}
		dist[source], seen = 0, append(seen, source)
		scanned := 0
		for queue.Len() > 0 && scanned < arcsPerSearch {
			d, v := queue.Pop()
			if d > dist[v] || len(r.from(v)) > widestHub {
				continue
			}
			scanned += len(r.from(v))
			for _, a := range r.from(v) {
				next := d + a.weight
				if next > reach || next > dist[a.to] {
					continue
				}
				if direct[a.to] != none {
					r.drop(direct[a.to])
				}
				if next < dist[a.to] {
					dist[a.to], seen = next, append(seen, a.to)
					queue.Push(next, a.to)
				}
			}
		}
		for _, v := range seen {
			dist[v], direct[v] = infinite, none
		}
		seen = seen[:0]
		queue.Clear()
		if !r.spend(4 * scanned) {
			return
		}
	}
}
