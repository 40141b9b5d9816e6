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
	namer *keypath.Namer
}

func (l learnt) isOf(v graph.View) bool { return l.namer != nil && l.step == v.Step() }

// location is a path, and the file that it is within.
type location struct{ file, path string }

// of returns the location of the node at the end of a trail of edges.
func (p *paths) of(v graph.View, trail []graph.Row) location {
	if !p.latest.isOf(v) {
		p.latest, p.earlier = p.earlier, p.latest
	}
	if !p.latest.isOf(v) {
		p.latest = learnt{step: v.Step(), namer: keypath.New(v, v.Keys())}
	}
	return location{file: v.PathOf(trail), path: p.latest.namer.Path(trail)}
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
}

// at returns the location of the node in a place.
func (p *paths) at(g *graph.Graph, where place) location {
	v, seen := g.LastSeen(where.node, where.instant)
	if !seen {
		v = g.After(where.fallback)
	}
	if edge := where.edge; edge != graph.None && v.Live(edge) && v.Holds(g.Parent(edge)) {
		return p.of(v, append(v.Trail(g.Parent(edge)), edge))
	}
	return p.of(v, v.Trail(where.node))
}
