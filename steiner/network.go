package steiner

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/evograph/c2d/steiner/internal/heap"
)

// link is an edge within a block.
type link struct {
	u, v   int32
	edge   int32 // its index in the Graph
	weight float64
}

// arc is a link seen from one end.
type arc struct {
	to, link int32
	weight   float64
}

type adjacency struct {
	first []int32 // node v's arcs are arcs[first[v]:first[v+1]]
	arcs  []arc
}

func newAdjacency(nodes int, links []link) adjacency {
	a := adjacency{first: make([]int32, nodes+2), arcs: make([]arc, 2*len(links))}
	for _, l := range links {
		a.first[l.u+2]++
		a.first[l.v+2]++
	}
	for v := range nodes {
		a.first[v+2] += a.first[v+1]
	}
	add := func(v int32, out arc) {
		a.arcs[a.first[v+1]] = out
		a.first[v+1]++
	}
	for i, l := range links {
		add(l.u, arc{to: l.v, link: int32(i), weight: l.weight})
		add(l.v, arc{to: l.u, link: int32(i), weight: l.weight})
	}
	a.first = a.first[:nodes+1]
	return a
}

func (a adjacency) nodes() int         { return len(a.first) - 1 }
func (a adjacency) from(v int32) []arc { return a.arcs[a.first[v]:a.first[v+1]] }

// network is a block of three or more nodes, under their local numbers.
type network struct {
	adjacency
	links []link
	// hasFreeLinks is whether some weight is 0, or could vanish in a sum. Only then can an
	// optimal answer hold a link that it does not need.
	hasFreeLinks bool
	rows         []atomic.Pointer[[]float64] // by node: its distances, once known
	cacheRoom    *atomic.Int64
}

func (n *network) prepare(nodes int) {
	n.adjacency = newAdjacency(nodes, n.links)
	n.rows = make([]atomic.Pointer[[]float64], nodes)
	lightest, total := math.Inf(1), 0.0
	for _, l := range n.links {
		lightest, total = min(lightest, l.weight), total+l.weight
	}
	n.hasFreeLinks = lightest <= total*0x1p-32
}

// distances returns each node's distance from source. The caller must not change them.
func (n *network) distances(source int32) []float64 {
	if row := n.rows[source].Load(); row != nil {
		return *row
	}
	row, _ := n.nearest([]int32{source})
	if n.cacheRoom.Add(-int64(len(row))) >= 0 {
		n.rows[source].Store(&row)
	}
	return row
}

// nearest returns, for each node, the distance to the nearest source and that source's index.
func (n *network) nearest(sources []int32) (dist []float64, source []int32) {
	dist, source = slices.Repeat([]float64{math.Inf(1)}, n.nodes()), make([]int32, n.nodes())
	var queue heap.Min[float64]
	for i, v := range sources {
		dist[v], source[v] = 0, int32(i)
		queue.Push(0, v)
	}
	for queue.Len() > 0 {
		d, v := queue.Pop()
		if d > dist[v] {
			continue
		}
		for _, a := range n.from(v) {
			if next := d + a.weight; next < dist[a.to] {
				dist[a.to], source[a.to] = next, source[v]
				queue.Push(next, a.to)
			}
		}
	}
	return dist, source
}
