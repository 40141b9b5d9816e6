package engine

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// nodeSet is a node-set over time. No two entries of one node overlap.
type nodeSet struct {
	entries []entry
	ordered bool // the entries of each tick are in document order
	flat    bool // at no tick does one lie within another
}

// inOrder returns a set's entries, those of each tick in document order.
func (r *run) inOrder(set nodeSet) []entry {
	if !set.ordered {
		r.sort(set.entries)
	}
	return set.entries
}

// sort orders entries by the one document order that suits all snapshots.
func (r *run) sort(entries []entry) {
	slices.SortFunc(entries, func(a, b entry) int {
		if a.node == b.node {
			return cmp.Compare(a.from, b.from)
		}
		return r.compare(a.node, b.node)
	})
}

// key orders nodes more cheaply than compare, but in no way that a user sees.
func (n node) key() uint64 { return uint64(n.edge)<<32 | uint64(n.tag) }

// distinct joins the entries of each node, and leaves the nodes in no particular order.
func (r *run) distinct(entries []entry) []entry {
	slices.SortFunc(entries, func(a, b entry) int {
		r.poll()
		if a.node == b.node {
			return cmp.Compare(a.from, b.from)
		}
		return cmp.Compare(a.key(), b.key())
	})
	joined := entries[:0]
	for _, e := range entries {
		joined = r.add(joined, e)
	}
	return joined
}

// place is where a node stands in the tree of rows, in which a link is a leaf.
type place struct {
	row  graph.Row
	side side
}

type side uint8

const (
	beforeRow side = iota
	atRow
	amongNamespaces
	throughLink
	afterContent
)

func (r *run) placeOf(n node) (place, int32) {
	switch n.part() {
	case textRun:
		return place{row: n.edge, side: beforeRow}, n.via()
	case tailGap:
		return place{row: n.edge, side: afterContent}, n.via()
	case namespaceNode:
		return place{row: n.edge, side: amongNamespaces}, r.viaOf(n.via()).outer
	}
	return place{row: n.edge, side: atRow}, n.via()
}

// places returns where two nodes stand within the innermost via that they share, and
// whether that is a's own.
func (r *run) places(a, b node) (pa, pb place, own bool) {
	pa, va := r.placeOf(a)
	pb, vb := r.placeOf(b)
	for own = true; va != vb; r.poll() {
		x, y := r.viaOf(va), r.viaOf(vb)
		if x.depth >= y.depth {
			pa, va, own = place{row: x.link, side: throughLink}, x.outer, false
		} else {
			pb, vb = place{row: y.link, side: throughLink}, y.outer
		}
	}
	return pa, pb, own
}

// compare orders two nodes of one tree by document order.
func (r *run) compare(a, b node) int {
	r.poll()
	if a.inChanges() {
		return r.compareChanges(a, b)
	}
	pa, pb, _ := r.places(a, b)
	if pa.row == pb.row {
		return cmp.Or(cmp.Compare(pa.side, pb.side), cmp.Compare(r.viaOf(a.via()).link, r.viaOf(b.via()).link))
	}
	// An element comes before what it holds, but the gap before its end tag comes after.
	relation := r.relate(pa.row, pb.row)
	if relation == precedes || relation == holds && pa.side != afterContent || relation == liesIn && pb.side == afterContent {
		return -1
	}
	return 1
}

// contains reports whether a is an ancestor of b.
func (r *run) contains(a, b node) bool {
	r.poll()
	if a.inChanges() {
		return r.changeContains(a, b)
	}
	if a.part() != wholeNode {
		return false
	}
	pa, pb, own := r.places(a, b)
	if pa.row == pb.row {
		return own && pb.side > atRow
	}
	return own && r.relate(pa.row, pb.row) == holds
}

// relation is how one row stands to another.
type relation uint8

const (
	precedes relation = iota
	follows
	holds
	liesIn
)

// ranks numbers all rows in document order. That reads the whole graph, so it waits until
// relating rows without it has cost about as much.
type ranks struct {
	first, last []int32 // by row: its own rank, and the last in its subtree
	effort      int
}

func (r *run) relate(a, b graph.Row) relation {
	k := &r.ranks
	if k.first == nil {
		if k.effort < r.g.Len()/2 {
			return k.climb(r.g, a, b)
		}
		k.build(r.g)
	}
	switch {
	case k.last[a] < k.first[b]:
		return precedes
	case k.last[b] < k.first[a]:
		return follows
	case k.first[a] < k.first[b]:
		return holds
	}
	return liesIn
}

// climb relates two different rows by their ancestors. A parent is older than its children.
func (k *ranks) climb(g *graph.Graph, a, b graph.Row) relation {
	belowA, belowB := graph.None, graph.None
	for ; a != b; k.effort++ {
		if a > b {
			a, belowA = g.Parent(a), a
		} else {
			b, belowB = g.Parent(b), b
		}
	}
	switch {
	case belowA == graph.None:
		return holds
	case belowB == graph.None:
		return liesIn
	}
	for a, b = belowA, belowB; ; k.effort += 2 {
		a, b = g.NextEver(a), g.NextEver(b)
		switch {
		case a == belowB, b == graph.None:
			return precedes
		case b == belowA, a == graph.None:
			return follows
		}
	}
}

func (k *ranks) build(g *graph.Graph) {
	k.first, k.last = make([]int32, g.Len()), make([]int32, g.Len())
	for row, rank := graph.Root, int32(0); ; rank++ {
		k.first[row] = rank
		next := g.FirstEver(row)
		for ; next == graph.None; next, row = g.NextEver(row), g.Parent(row) {
			k.last[row] = rank
			if row == graph.Root {
				return
			}
		}
		row = next
	}
}
