package tree

import (
	"math"
	"slices"

	"github.com/evograph/c2d/steiner/internal/heap"
)

// cost is a weight or a sum of weights.
type cost = int64

// infinite is above every cost of interest, and several of it can be added without overflow.
const infinite cost = math.MaxInt64 / 8

const none = -1

type edge struct {
	u, v   int32
	weight cost
	origin int32 // the input edges that it stands for: see solver.splices
}

// arc is an edge seen from one end. Edge e gives arc 2e from u to v, and arc 2e+1 back.
type arc struct {
	to, id int32
	weight cost
}

// graph is one stage of the problem. It never changes: a reduction builds the next.
type graph struct {
	edges     []edge
	first     []int32 // node v's arcs are arcs[first[v]:first[v+1]]
	arcs      []arc
	terminals []int32
	rank      []int32 // each node's index in terminals, or none
}

func newGraph(nodes int, edges []edge, terminals []int32) *graph {
	g := &graph{edges: edges, first: make([]int32, nodes+1), arcs: make([]arc, 2*len(edges)), rank: filled[int32](nodes, none)}
	for _, e := range edges {
		g.first[e.u]++
		g.first[e.v]++
	}
	for v := range nodes {
		g.first[v+1] += g.first[v]
	}
	for i, e := range slices.Backward(edges) {
		g.first[e.u]--
		g.arcs[g.first[e.u]] = arc{to: e.v, id: int32(2 * i), weight: e.weight}
		g.first[e.v]--
		g.arcs[g.first[e.v]] = arc{to: e.u, id: int32(2*i + 1), weight: e.weight}
	}
	for _, t := range terminals {
		if g.rank[t] == none {
			g.rank[t] = int32(len(g.terminals))
			g.terminals = append(g.terminals, t)
		}
	}
	return g
}

func (g *graph) nodes() int              { return len(g.rank) }
func (g *graph) from(v int32) []arc      { return g.arcs[g.first[v]:g.first[v+1]] }
func (g *graph) isTerminal(v int32) bool { return g.rank[v] != none }

func (g *graph) tail(arcID int32) int32 {
	if arcID&1 == 0 {
		return g.edges[arcID/2].u
	}
	return g.edges[arcID/2].v
}

// weights returns each arc's weight, by its id.
func (g *graph) weights() []cost {
	weights := make([]cost, len(g.arcs))
	for i := range weights {
		weights[i] = g.edges[i/2].weight
	}
	return weights
}

// direction says whether distances are measured from the sources or to them.
type direction int32

const (
	outward direction = 0
	inward  direction = 1
)

// distances returns each node's distance from or to the nearest source, or infinite.
func (g *graph) distances(length []cost, dir direction, sources ...int32) []cost {
	dist := filled(g.nodes(), infinite)
	var queue heap.Min[cost]
	for _, v := range sources {
		dist[v] = 0
		queue.Push(0, v)
	}
	for queue.Len() > 0 {
		d, v := queue.Pop()
		if d > dist[v] {
			continue
		}
		for _, a := range g.from(v) {
			if next := d + length[a.id^int32(dir)]; next < dist[a.to] {
				dist[a.to] = next
				queue.Push(next, a.to)
			}
		}
	}
	return dist
}

func filled[T int32 | cost](n int, value T) []T { return slices.Repeat([]T{value}, n) }
