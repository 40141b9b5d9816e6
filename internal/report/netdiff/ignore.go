package netdiff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
)

// Noise is the edits to leave out. Package report's Noise explains its fields.
type Noise struct {
	Space, Order  bool
	Nodes, Values map[graph.Row]bool
}

// States returns each side as a state of a graph, in which to look for the nodes to ignore.
func (d *Diff) States() (old, new graph.View) { return d.old.state(), d.new.state() }

func (s *side) state() graph.View {
	if s.history != nil {
		return s.placed
	}
	s.trail(0) // builds the file's graph
	return s.view
}

// Without returns the Diff without the edits that are noise on either side. Each Noise has the nodes of its side's state.
func (d *Diff) Without(old, new Noise) *Diff {
	if d.whole != nil { // fewer edits may make other named changes, which may need more nodes
		if whole, err := d.whole(); err == nil {
			return whole.Without(old, new)
		}
	}
	isNoise := func(e treediff.Edit) bool {
		switch {
		case new.Space && named.IsOfSpace(d.match, e), new.Order && d.isAmongSiblings(e):
			return true
		case e.Op == treediff.Update && (old.Values[d.old.row(e.Old)] || new.Values[d.new.row(e.New)]):
			return true
		}
		return d.old.isWithin(e.Old, old.Nodes) || d.new.isWithin(e.New, new.Nodes)
	}
	edits := slices.DeleteFunc(slices.Clone(d.outerEdits()), isNoise)
	return &Diff{match: d.match, old: d.old, new: d.new, edits: edits, ignores: true}
}

func (d *Diff) isAmongSiblings(e treediff.Edit) bool {
	if e.Op != treediff.Move {
		return false
	}
	from := d.old.parent(e.Old)
	return d.match.New(from) == e.Parent && d.match.Old(e.Parent) == from
}

// row returns a node's row in the side's state, or None if a reader sees a node that the graph lacks.
func (s *side) row(i treediff.Index) graph.Row {
	if s.history == nil {
		return graph.Row(i)
	}
	return s.history.Node(s.edge(i))
}

// isWithin reports whether a node, or one above it, is among some rows. The node 0 stands for none.
func (s *side) isWithin(i treediff.Index, rows map[graph.Row]bool) bool {
	if i == 0 || len(rows) == 0 {
		return false
	}
	for i != 0 && !rows[s.row(i)] {
		i = s.parent(i)
	}
	return i != 0 || rows[graph.Root]
}
