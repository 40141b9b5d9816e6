package steiner

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"
)

const (
	// maxSize bounds the nodes and the edges, so that 32 bits can number them.
	maxSize = 1 << 29
	// cachedDistances bounds the distances that one Graph keeps between solves.
	cachedDistances = 4 << 20
	none            = -1
)

// Graph is a weighted graph prepared for many solves. It is safe for concurrent use.
//
// It is held as its blocks: the parts that no single node's removal disconnects. They hang
// together as a forest, so a solve goes straight to the few blocks that it must cross.
type Graph struct {
	weights   []float64
	places    []place // by node
	blocks    []block
	cacheRoom atomic.Int64
}

// place is where a node lies in the forest of blocks.
type place struct {
	order int32 // in a depth-first search
	root  int32 // the first node of its connected component
	block int32 // the block that joins it towards the root, or none
	local int32 // its number in that block
	depth int32 // the blocks between it and the root
}

type block struct {
	head   int32    // its node nearest the root, which has the local number 0
	size   int32    // in nodes
	bridge int32    // with two nodes, the lightest edge between them
	net    *network // with more, their edges
}

// NewGraph returns the graph on nodes 0 to nodes-1, in time and space linear in its size.
// Parallel edges and loops are allowed. The slice is not kept.
func NewGraph(nodes int, edges []Edge) (*Graph, error) {
	if nodes < 0 || nodes > maxSize || len(edges) > maxSize {
		return nil, fmt.Errorf("got %d nodes and %d edges, want from 0 to the limit of %d of each", nodes, len(edges), maxSize)
	}
	g := &Graph{weights: make([]float64, len(edges))}
	links := make([]link, 0, len(edges))
	var total float64
	for i, e := range edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= nodes {
			return nil, fmt.Errorf("edge %d joins %d and %d, want nodes from 0 to %d", i, e.From, e.To, nodes-1)
		}
		if !(e.Weight >= 0) || math.IsInf(e.Weight, 1) {
			return nil, fmt.Errorf("edge %d has weight %v, want a finite weight that is not negative", i, e.Weight)
		}
		g.weights[i], total = e.Weight, total+e.Weight
		if e.From != e.To {
			links = append(links, link{u: int32(e.From), v: int32(e.To), edge: int32(i), weight: e.Weight})
		}
	}
	if total > math.MaxFloat64/maxSmallTerminals/4 {
		return nil, errors.New("the weights are too large to be added up")
	}
	g.cacheRoom.Store(cachedDistances)
	g.findBlocks(newAdjacency(nodes, links))
	g.fillBlocks(links)
	return g, nil
}

// findBlocks is the depth-first search of Hopcroft and Tarjan, without recursion.
func (g *Graph) findBlocks(adj adjacency) {
	type visit struct {
		parent int32
		low    int32 // the earliest order that the node's subtree has an edge to
		done   int32 // arcs followed
	}
	g.places = make([]place, adj.nodes())
	visits := make([]visit, adj.nodes())
	preorder := make([]int32, 0, adj.nodes())
	enter := func(v, parent, root int32) {
		preorder = append(preorder, v)
		order := int32(len(preorder))
		g.places[v], visits[v] = place{order: order, root: root, block: none}, visit{parent: parent, low: order}
	}
	for root := range int32(adj.nodes()) {
		if g.places[root].order != 0 {
			continue
		}
		enter(root, none, root)
		for v := root; v != none; {
			at := &visits[v]
			if arcs := adj.from(v); int(at.done) == len(arcs) {
				v = at.parent
				if v != none {
					visits[v].low = min(visits[v].low, at.low)
				}
			} else if next := arcs[at.done].to; g.places[next].order == 0 {
				enter(next, v, root)
				v = next
			} else {
				at.low = min(at.low, g.places[next].order)
				at.done++
			}
		}
	}
	for _, v := range preorder {
		p, parent := &g.places[v], visits[v].parent
		if parent == none {
			continue
		}
		p.block = g.places[parent].block
		if visits[v].low >= g.places[parent].order {
			p.block = int32(len(g.blocks))
			g.blocks = append(g.blocks, block{head: parent, size: 1, bridge: none})
		}
		b := &g.blocks[p.block]
		p.local, p.depth = b.size, g.places[b.head].depth+1
		b.size++
	}
}

// fillBlocks gives each edge to its block, which is that of its later end.
func (g *Graph) fillBlocks(links []link) {
	for _, l := range links {
		early, late := g.places[l.u], g.places[l.v]
		if early.order > late.order {
			early, late = late, early
		}
		b := &g.blocks[late.block]
		if b.size == 2 {
			if b.bridge == none || l.weight < g.weights[b.bridge] {
				b.bridge = l.edge
			}
			continue
		}
		if b.net == nil {
			b.net = &network{cacheRoom: &g.cacheRoom}
		}
		l.u, l.v = early.local, late.local
		if early.block != late.block {
			l.u = 0
		}
		b.net.links = append(b.net.links, l)
	}
	for _, b := range g.blocks {
		if b.net != nil {
			b.net.prepare(int(b.size))
		}
	}
}
