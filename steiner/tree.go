package steiner

import (
	"cmp"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/unionfind"
	"github.com/evograph/c2d/steiner/internal/tree"
)

// tree returns a cheapest tree for two or more distinct terminals. If that costs no less than
// below, it may instead return an infinite cost.
func (j job) tree(terminals []int32, below float64) (branch, error) {
	solve := j.largeTree
	if j.isSmall(terminals) {
		solve = j.smallTree
	}
	links, found, err := solve(terminals, below)
	if !found {
		return branch{cost: math.Inf(1)}, err
	}
	b := branch{terminals: terminals, links: links}
	for _, l := range links {
		b.cost += j.links[l].weight
	}
	return b, nil
}

// largeTree calls the tuned solver, whose proofs need integers. Weights are scaled by a power
// of two that brings the optimum near 2^56, so that none loses more than a float64 sum would.
func (j job) largeTree(terminals []int32, below float64) (links []int32, found bool, err error) {
	_, exponent := math.Frexp(max(j.estimate(terminals), math.SmallestNonzeroFloat64))
	scaled := func(weight float64) int64 {
		return int64(min(math.Round(math.Ldexp(weight, tree.CostBits-1-exponent)), 1<<tree.CostBits))
	}
	p := tree.Problem{
		Nodes:     j.nodes(),
		Edges:     make([]tree.Edge, len(j.links)),
		Terminals: terminals,
		Below:     scaled(below),
		Memory:    j.memory,
	}
	for i, l := range j.links {
		p.Edges[i] = tree.Edge{U: l.u, V: l.v, Weight: scaled(l.weight)}
	}
	links, found, err = tree.Solve(j.ctx, p)
	if err == tree.ErrMemory {
		err = ErrMemory
	}
	return links, found, err
}

// estimate returns the weight of a minimum spanning tree of the terminals' distances, found
// as Mehlhorn does. It is between the optimum and twice that.
func (n *network) estimate(terminals []int32) (total float64) {
	dist, source := n.nearest(terminals)
	var hops []link
	for _, l := range n.links {
		if source[l.u] != source[l.v] {
			hops = append(hops, link{u: source[l.u], v: source[l.v], weight: dist[l.u] + l.weight + dist[l.v]})
		}
	}
	slices.SortFunc(hops, func(a, b link) int { return cmp.Compare(a.weight, b.weight) })
	connected := unionfind.New(len(terminals))
	for _, hop := range hops {
		if connected.Union(hop.u, hop.v) {
			total += hop.weight
		}
	}
	return total
}
