package report

import (
	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
)

// paths names nodes. It keeps what it has learnt of two snapshots' keys, since a record's
// changes are named in the snapshots before and after it by turns. The zero value is ready.
type paths struct{ latest, earlier learnt }

// learnt is what is known of the keys in the state after a step.
type learnt struct {
	step  graph.Step
	other graph.Step // the state that it is compared with
	namer *keypath.Namer
}

func (l learnt) isOf(v graph.View) bool { return l.namer != nil && l.step == v.Step() }

// location is a path, and the file that it is within.
type location struct{ file, path string }

// of returns the location of the node at the end of a trail of edges.
func (p *paths) of(v graph.View, trail []graph.Row) location { return p.between(v, v, trail) }

// between is of, with no key whose value differs in another snapshot.
func (p *paths) between(v, other graph.View, trail []graph.Row) location {
	return location{file: v.PathOf(trail), path: p.namer(v, other).Path(trail)}
}

// namer returns a Namer for a snapshot, whose keys leave out the values that differ in another.
func (p *paths) namer(v, other graph.View) *keypath.Namer {
	if !p.latest.isOf(v) {
		p.latest, p.earlier = p.earlier, p.latest
	}
	l := &p.latest
	switch {
	case l.namer == nil:
		l.namer = keypath.New(v, v.Keys())
	case !l.isOf(v):
		l.namer.MoveTo(v)
	case l.other == other.Step():
		return l.namer
	}
	l.step, l.other = v.Step(), other.Step()
	l.namer.Avoid(keypath.Differing(v, other))
	return l.namer
}

// place is where to look for a node that is to be named.
type place struct {
	node graph.Row
	// edge, if it is not None and holds, chooses among the places of a shared node.
	edge graph.Row
	// The node is named at the instant or, if that snapshot lacks it, where it was last seen.
	instant graph.Instant
	// A node that no snapshot shows is named in the state after this step.
	fallback graph.Step
	// If a change is named, its other side is so many instants away: -1 or 1. Keys hold on both sides.
	otherSide graph.Instant
}

// at returns the location of the node in a place.
func (p *paths) at(g *graph.Graph, where place) location {
	v, seen := g.LastSeen(where.node, where.instant)
	if !seen {
		v = g.After(where.fallback)
	}
	other := v
	if where.otherSide != 0 {
		other = g.At(where.instant + where.otherSide)
	}
	if edge := where.edge; edge != graph.None && v.Live(edge) && v.Holds(g.Parent(edge)) {
		return p.between(v, other, append(v.Trail(g.Parent(edge)), edge))
	}
	return p.between(v, other, v.Trail(where.node))
}
