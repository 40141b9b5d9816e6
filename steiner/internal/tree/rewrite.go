package tree

import (
	"slices"

	"github.com/evograph/c2d/internal/unionfind"
)

// rewrite collects what one reduction does to the graph.
type rewrite struct {
	*solver
	dropped []bool // by edge
	drops   int    // how many are dropped
	added   []edge
	merged  unionfind.Sets
}

func (s *solver) newRewrite() *rewrite {
	return &rewrite{solver: s, dropped: make([]bool, len(s.edges)), merged: unionfind.New(s.nodes())}
}

func (r *rewrite) drop(e int32) {
	if !r.dropped[e] {
		r.dropped[e] = true
		r.drops++
	}
}

// contract puts an edge that is free, or is at a terminal, into the answer, and makes its ends one node.
func (r *rewrite) contract(e int32) {
	r.drop(e)
	if edge := r.edges[e]; r.merged.Union(edge.u, edge.v) {
		r.fixed = append(r.fixed, edge.origin)
		r.fixedCost = min(r.fixedCost+edge.weight, infinite)
	}
}

// splice returns an origin that stands for two others.
func (s *solver) splice(a, b int32) int32 {
	s.splices = append(s.splices, [2]int32{a, b})
	return ^int32(len(s.splices) - 1)
}

// apply replaces the solver's graph. The new one has no loops, no parallel edges, no edge
// that is too heavy to be of use, and no isolated nodes but terminals.
func (r *rewrite) apply() {
	r.spend(rewriteWork * (len(r.edges) + r.nodes()))
	numbers, count := filled[int32](r.nodes(), none), int32(0)
	number := func(v int32) int32 {
		v = r.merged.Find(v)
		if numbers[v] == none {
			numbers[v] = count
			count++
		}
		return numbers[v]
	}
	edges := make([]edge, 0, len(r.edges)+len(r.added))
	for i, e := range slices.Concat(r.edges, r.added) {
		if i < len(r.dropped) && r.dropped[i] || e.weight > r.ceiling() {
			continue
		}
		e.u, e.v = number(e.u), number(e.v)
		if e.u != e.v {
			edges = append(edges, e)
		}
	}
	terminals := make([]int32, len(r.terminals))
	for i, t := range r.terminals {
		terminals[i] = number(t)
	}
	r.graph = newGraph(int(count), edges, terminals).withoutParallels()
}

// withoutParallels keeps a lightest edge between each two nodes.
func (g *graph) withoutParallels() *graph {
	edges := make([]edge, 0, len(g.edges))
	latest := filled[int32](g.nodes(), none) // the last edge kept that ends at each node
	for u := range int32(g.nodes()) {
		start := int32(len(edges))
		for _, a := range g.from(u) {
			switch kept := latest[a.to]; {
			case a.to < u:
			case kept < start:
				latest[a.to] = int32(len(edges))
				edges = append(edges, g.edges[a.id/2])
			case a.weight < edges[kept].weight:
				edges[kept] = g.edges[a.id/2]
			}
		}
	}
	if len(edges) == len(g.edges) {
		return g
	}
	return newGraph(g.nodes(), edges, g.terminals)
}
