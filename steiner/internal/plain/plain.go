// Package plain holds the slow, obvious solvers that tests compare the tuned ones with.
package plain

import (
	"cmp"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/unionfind"
	"github.com/evograph/c2d/steiner/internal/heap"
)

// Edge is an undirected edge.
type Edge struct {
	From, To int
	Weight   float64
}

// Trees is Algorithm 1 of the coalescence paper. It returns the cost of a Steiner tree for
// each set of the terminals, indexed by bit mask; it is infinite where there is none.
func Trees(nodes int, edges []Edge, terminals []int) []float64 {
	neighbours := make([][]Edge, nodes)
	for _, e := range edges {
		neighbours[e.From] = append(neighbours[e.From], e)
		neighbours[e.To] = append(neighbours[e.To], Edge{From: e.To, To: e.From, Weight: e.Weight})
	}
	sets := 1 << len(terminals)
	trees := slices.Repeat([]float64{math.Inf(1)}, sets)
	rooted := slices.Repeat(trees, nodes)
	var queue heap.Min[float64]
	update := func(v, set int, cost float64) {
		if at := v*sets + set; cost < rooted[at] {
			rooted[at] = cost
			queue.Push(cost, int32(at))
		}
	}
	for i, t := range terminals {
		update(t, 1<<i, 0)
	}
	for trees[0] = 0; queue.Len() > 0; {
		cost, at := queue.Pop()
		if cost > rooted[at] {
			continue
		}
		v, set := int(at)/sets, int(at)%sets
		trees[set] = min(trees[set], cost)
		for _, e := range neighbours[v] {
			update(e.To, set, cost+e.Weight)
		}
		for other := (sets - 1) &^ set; other > 0; other = (other - 1) &^ set {
			update(v, set|other, cost+rooted[v*sets+other])
		}
	}
	return trees
}

// Forest is Algorithm 2 of the coalescence paper. It returns the cost of a Steiner forest.
func Forest(nodes int, edges []Edge, groups [][]int) float64 {
	terminals := slices.Compact(slices.Sorted(slices.Values(slices.Concat(groups...))))
	trees := Trees(nodes, edges, terminals)
	flat, forests := make([]int, 1<<len(groups)), make([]float64, 1<<len(groups))
	for set := 1; set < len(forests); set++ {
		for i, group := range groups {
			for _, v := range group {
				flat[set] |= (set >> i & 1) << slices.Index(terminals, v)
			}
		}
		forests[set] = math.Inf(1)
		for branch := set; branch > 0; branch = (branch - 1) & set {
			forests[set] = min(forests[set], trees[flat[branch]]+forests[set^branch])
		}
	}
	return forests[len(forests)-1]
}

// Connects reports whether the edges connect the nodes within each group.
func Connects(nodes int, edges []Edge, groups [][]int) bool {
	sets := unionfind.New(nodes)
	for _, e := range edges {
		sets.Union(int32(e.From), int32(e.To))
	}
	return !slices.ContainsFunc(groups, func(group []int) bool {
		return slices.ContainsFunc(group, func(v int) bool { return sets.Find(int32(v)) != sets.Find(int32(group[0])) })
	})
}

// EveryEdgeSet returns the cost of a Steiner forest by trying every set of edges.
func EveryEdgeSet(nodes int, edges []Edge, groups [][]int) float64 {
	best := math.Inf(1)
	var chosen []Edge
	for set := range 1 << len(edges) {
		cost := 0.0
		chosen = chosen[:0]
		for i, e := range edges {
			if set>>i&1 != 0 {
				chosen, cost = append(chosen, e), cost+e.Weight
			}
		}
		if cost < best && Connects(nodes, chosen, groups) {
			best = cost
		}
	}
	return best
}

// EveryNodeSet returns the cost of a Steiner tree by spanning the terminals with every set
// of the other nodes. It suits graphs in which nearly all nodes are terminals.
func EveryNodeSet(nodes int, edges []Edge, terminals []int) float64 {
	edges = slices.SortedFunc(slices.Values(edges), func(a, b Edge) int { return cmp.Compare(a.Weight, b.Weight) })
	bit, others := make([]int, nodes), 0
	for v := range bit {
		if !slices.Contains(terminals, v) {
			bit[v] = 1 << others
			others++
		}
	}
	best := math.Inf(1)
	for without := range 1 << others {
		sets, cost := unionfind.New(nodes), 0.0
		var tree []Edge
		for _, e := range edges {
			if (bit[e.From]|bit[e.To])&without == 0 && sets.Union(int32(e.From), int32(e.To)) {
				tree, cost = append(tree, e), cost+e.Weight
			}
		}
		if cost < best && Connects(nodes, tree, [][]int{terminals}) {
			best = cost
		}
	}
	return best
}
