package report

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// Version is a phase of a node. The root package's Version explains its fields.
type Version struct {
	ID         graph.ID
	Span       graph.Span
	File, Path string
	Cause
	Moves   []Move
	Removal *Cause
	// Node is the node in the snapshot of the version's first instant.
	Node Node

	// steps made the version out of the phase before it. For the first phase, the step added the node.
	steps []graph.Step
}

// Events returns the changes that made the version, in order.
func (v Version) Events() (events []Event) {
	for _, s := range v.steps {
		events = append(events, eventOf(v.Node.view.Graph, s))
	}
	return events
}

// Move is a change of a node's place, by a move of its own or of an ancestor.
type Move struct {
	File, Path string // the new ones
	Cause
}

// Versions lists a node's phases, oldest first, and describes each when it is asked for.
// One goroutine may use it at a time.
type Versions struct {
	graph  *graph.Graph
	node   graph.Row
	phases []phase
	paths  paths
	noise  *Noise
}

type phase struct {
	version graph.Version
	span    graph.Span
	// cause is the basic change that the version shows the result of or, failing that, the
	// complex one that made it. For a first version it is the step that added the node.
	cause graph.Step
}

// VersionsOf returns the versions of a node that snapshots show.
func VersionsOf(g *graph.Graph, node graph.Row) *Versions {
	list := &Versions{graph: g, node: node}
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
			cause, _ = moveOf(g, basic)
		}
		list.phases = append(list.phases, phase{version: version, span: span, cause: cause})
		basic = 0
	}
	return list
}

// Without returns the list without noise. A version that only noise made prolongs the one before.
func (l *Versions) Without(noise *Noise) *Versions {
	if noise == nil {
		return l
	}
	quiet := &Versions{graph: l.graph, node: l.node, noise: noise}
	isNews := func(s graph.Step) bool { return !noise.covers(l.graph, s) }
	for i, p := range l.phases {
		if i == 0 || l.phases[i-1].span.To+1 != p.span.From || slices.ContainsFunc(l.steps(i), isNews) {
			quiet.phases = append(quiet.phases, p.causedByNews(l.graph, l.steps(i), noise))
			continue
		}
		last := &quiet.phases[len(quiet.phases)-1]
		last.span.To = p.span.To
	}
	return quiet
}

// causedByNews returns the phase with the last of its steps that is no noise as its cause, if its own is.
func (p phase) causedByNews(g *graph.Graph, steps []graph.Step, noise *Noise) phase {
	for _, s := range slices.Backward(steps) {
		if !noise.covers(g, p.cause) {
			break
		}
		p.cause, _ = moveOf(g, s)
	}
	return p
}

// Len returns the number of versions.
func (l *Versions) Len() int { return len(l.phases) }

// At describes the version at an index.
func (l *Versions) At(i int) Version {
	g, p := l.graph, l.phases[i]
	at := l.path(p.span.From)
	v := Version{
		ID: g.VersionID(p.version), Span: p.span, File: at.file, Path: at.path, Cause: causeOf(g, p.cause),
		Moves: l.moves(p.span), Node: NodeIn(g.At(p.span.From), l.node), steps: l.steps(i),
	}
	if s, removed := removal(g, l.node, p.span.To); removed {
		v.Removal = new(causeOf(g, s))
	}
	return v
}

func (l *Versions) path(t graph.Instant) location {
	return l.paths.at(l.graph, place{node: l.node, instant: t})
}

func (l *Versions) steps(i int) []graph.Step {
	g := l.graph
	if i == 0 {
		born := g.Born(l.node)
		if g.Op(born) == graph.Format {
			return nil
		}
		return []graph.Step{born}
	}
	evolutions := g.Evolutions(l.node)
	first, _ := slices.BinarySearch(evolutions, l.phases[i-1].version.Step+1)
	last, _ := slices.BinarySearch(evolutions, l.phases[i].version.Step)
	return evolutions[first : last+1]
}

// moves follows the node through a span, from one end of an edge above it to the next.
func (l *Versions) moves(span graph.Span) (found []Move) {
	g := l.graph
	for t := span.From; ; {
		ended := firstEnd(g, g.At(t).Trail(l.node))
		if ended == 0 || g.Instant(ended) > span.To {
			return found
		}
		t = g.Instant(ended)
		switch {
		case !g.At(t).Holds(l.node):
			// It was removed. The span goes on, so a revert brought it back.
			t = g.Presence(l.node, graph.Span{From: t, To: span.To})[0].From
		case g.Op(ended) != graph.Format && !l.noise.covers(g, ended):
			step, _ := moveOf(g, ended)
			to := l.path(t)
			found = append(found, Move{File: to.file, Path: to.path, Cause: causeOf(g, step)})
		}
	}
}

// firstEnd returns the first step that ends any of some edges, or 0.
func firstEnd(g *graph.Graph, edges []graph.Row) (first graph.Step) {
	for _, edge := range edges {
		ended := g.Ended(edge)
		if ended != 0 && (first == 0 || ended < first) {
			first = ended
		}
	}
	return first
}
