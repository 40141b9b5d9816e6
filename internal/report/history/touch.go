// Package history answers what happened to nodes: which change last touched each, what its
// versions were, and which changes concern it.
package history

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// LastTouch returns the last step up to a state that created, moved, renamed or updated a
// node, or changed its list of children. A part of a move gives the move.
func LastTouch(v graph.View, edge graph.Row) graph.Step {
	node := v.Node(edge)
	last := origin(v.Graph, node)
	if edge != node {
		// A change of formatting may have given the node a later edge than its move did.
		for _, link := range v.Links(node) {
			if born := v.Born(link); link <= edge && v.Op(born) == graph.Add && v.Parent(link) == v.Parent(edge) {
				last = born
			}
		}
	}
	evolutions := v.Evolutions(node)
	upTo, _ := slices.BinarySearch(evolutions, v.Step()+1)
	for _, s := range slices.Backward(evolutions[:upTo]) {
		if v.Op(s).IsBasic() {
			last = max(last, s)
			break
		}
	}
	if move, ok := MoveOf(v.Graph, last); ok && move <= v.Step() {
		return move
	}
	return last
}

// origin returns the step that added a node. For a text that was its element's value until
// the element gained a child, it is the step that last set that value.
func origin(g *graph.Graph, node graph.Row) graph.Step {
	born, element := g.Born(node), g.Parent(node)
	if born == 0 || g.Kind(node) != xmltext.Text || g.Change(born).Node != element || g.Change(born).Subject == node {
		return born
	}
	value := g.After(born - 1).ValueText(element)
	if value == graph.None {
		return born
	}
	for _, s := range slices.Backward(g.Evolutions(element)) {
		if s < born && g.Op(s) == graph.Update {
			return s
		}
	}
	return g.Born(value)
}

// MoveOf returns the move of which a step is the add or the remove.
func MoveOf(g *graph.Graph, s graph.Step) (graph.Step, bool) {
	move := s + 1
	if g.Op(s) == graph.Add {
		move++
	}
	if !IsMove(g, move) {
		return s, false
	}
	return move, true
}

// IsMove reports whether a step is the built-in move: an add and a remove of one node.
func IsMove(g *graph.Graph, s graph.Step) bool {
	if s < 3 || s > g.LastStep() || g.Op(s) != graph.Complex || g.Op(s-2) != graph.Add || g.Op(s-1) != graph.Remove {
		return false
	}
	c := g.Change(s)
	return c.Name == "move" && c.First <= s-2 && g.Node(g.Change(s-2).Subject) == g.Node(g.Change(s-1).Subject)
}

// Phase is a version that some snapshot shows.
type Phase struct {
	Version graph.Version
	Span    graph.Span
	// Cause is the basic change that the version shows the result of or, failing that, the
	// complex one that made it. For a first version it is the step that added the node.
	Cause graph.Step
	Moves []Move
}

// Move is a move of a node, or of an ancestor.
type Move struct {
	Instant graph.Instant // the first at which the node is only in its new place
	Step    graph.Step
}

// Phases returns the versions of a node that snapshots show, oldest first.
func Phases(g *graph.Graph, node graph.Row) []Phase {
	var phases []Phase
	var basic graph.Step // the last since the previous phase
	for _, version := range g.Versions(node) {
		cause := version.Step
		if cause == 0 {
			basic = origin(g, node)
		} else if g.Op(cause).IsBasic() {
			basic = cause
		}
		span := g.Timespan(version)
		if span.Empty() {
			continue
		}
		if basic != 0 {
			cause, _ = MoveOf(g, basic)
		}
		phases, basic = append(phases, Phase{version, span, cause, moves(g, node, span)}), 0
	}
	return phases
}

func moves(g *graph.Graph, node graph.Row, span graph.Span) (found []Move) {
	for t := span.From; ; {
		var ended graph.Step
		for _, edge := range g.At(t).Trail(node) {
			if s := g.Ended(edge); s != 0 && (ended == 0 || s < ended) {
				ended = s
			}
		}
		if ended == 0 || g.Instant(ended) > span.To {
			return found
		}
		if t = g.Instant(ended); !g.At(t).Holds(node) { // until a revert brings it back
			t = g.Presence(node, graph.Span{From: t, To: span.To})[0].From
		} else if g.Op(ended) != graph.Format {
			step, _ := MoveOf(g, ended)
			found = append(found, Move{t, step})
		}
	}
}

// Removal returns the step that took a node out of the snapshot after an instant.
func Removal(g *graph.Graph, node graph.Row, last graph.Instant) (graph.Step, bool) {
	if last == graph.Forever || g.At(last+1).Holds(node) {
		return 0, false
	}
	var removal graph.Step
	for _, edge := range g.At(last).Trail(node) {
		if s := g.Ended(edge); s != 0 && g.Instant(s) == last+1 {
			removal = max(removal, s)
		}
	}
	return removal, removal != 0
}

// Touching reports, for each step, whether it concerns one of some nodes, their descendants
// at the time, or their descendants when they were last seen.
func Touching(g *graph.Graph, nodes []graph.Row) []bool {
	touched := make([]bool, g.LastStep()+1)
	chosen, below := make([]bool, g.Len()), make([]bool, g.Len())
	var mark func(v graph.View, node graph.Row)
	mark = func(v graph.View, node graph.Row) {
		if !below[node] {
			below[node] = true
			if born := g.Born(node); born == 0 || g.Op(born) != graph.Format {
				touched[born] = true
			}
			for _, child := range v.Children(node) {
				mark(v, child)
			}
		}
	}
	for _, node := range nodes {
		chosen[node] = true
		if v, seen := g.LastSeen(node, g.Now()); seen {
			mark(v, node)
		}
		for _, span := range g.Presence(node, graph.Span{To: graph.Forever}) {
			if s, removed := Removal(g, node, span.To); removed && g.Op(s) != graph.Format {
				touched[s] = true
			}
		}
	}
	isChosen := func(edge graph.Row) bool { return chosen[g.Node(edge)] }
	for s := graph.Step(1); s <= g.LastStep(); s++ {
		switch c := g.Change(s); {
		case c.Op == graph.Complex:
			touched[s] = slices.ContainsFunc(g.Outermost(c.First, s-1), func(part graph.Step) bool { return touched[part] })
		case c.Op.IsLineage():
			touched[s] = slices.ContainsFunc(g.LineageOf(s).Nodes, func(node graph.Row) bool { return below[node] })
		case c.Op.IsBasic():
			touched[s] = touched[s] || below[c.Node] || c.Subject != graph.None && below[g.Node(c.Subject)] ||
				slices.ContainsFunc(g.After(s).Trail(c.Node), isChosen)
		}
	}
	return touched
}
