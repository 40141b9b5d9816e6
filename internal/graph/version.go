package graph

import (
	"cmp"
	"slices"
)

// Version is a node between two changes to it: the paper's data node.
type Version struct {
	Node Row
	Step Step // the change that made it; 0 for the node's first version
}

// VersionID returns a version's id.
func (g *Graph) VersionID(v Version) ID {
	if v.Step == 0 {
		return ID(g.id[v.Node])
	}
	return ID(g.steps[v.Step].version)
}

// Version returns the node's version in this state. For an element's value it is the element's.
func (v View) Version(node Row) Version {
	node = v.Owner(node)
	evolutions := v.Evolutions(node)
	if later, _ := slices.BinarySearch(evolutions, v.Step()+1); later > 0 {
		return Version{node, evolutions[later-1]}
	}
	return Version{Node: node}
}

// Versions returns all the versions of a node, oldest first.
func (g *Graph) Versions(node Row) []Version {
	versions := []Version{{Node: node}}
	for _, s := range g.Evolutions(node) {
		versions = append(versions, Version{node, s})
	}
	return versions
}

// Sides returns the two ends of a change's evolution edge. Where its node evolves several
// times in one instant, they may be versions that no snapshot shows.
func (g *Graph) Sides(change Step) (before, after Version) {
	c := g.Change(change)
	before = View{Graph: g, step: c.First - 1}.Version(c.Node)
	if !c.Op.IsLineage() {
		return before, Version{c.Node, change}
	}
	nodes := g.LineageOf(change).Nodes
	return before, View{Graph: g, step: change}.Version(nodes[len(nodes)-1])
}

// Reign returns the instants from a version's making until the next version's, whether or
// not the node is in their snapshots. It is empty if both were made in one instant.
func (g *Graph) Reign(v Version) Span {
	began, ended := v.Step, Step(0)
	if began == 0 {
		began = g.Born(v.Node)
	}
	evolutions := g.Evolutions(v.Node)
	if next, _ := slices.BinarySearch(evolutions, v.Step+1); next < len(evolutions) {
		ended = evolutions[next]
	}
	return g.SpanOf(began, ended)
}

// Timespan returns the first and last instant at which a version holds. It is empty for a
// version that no snapshot shows.
func (g *Graph) Timespan(v Version) Span {
	spans := g.Presence(v.Node, g.Reign(v))
	if len(spans) == 0 {
		return Span{0, -1}
	}
	return Span{spans[0].From, spans[len(spans)-1].To}
}

// Presence returns the instants of a window whose snapshots hold a node, as spans in order
// that do not touch. There are several where a removal was reverted.
func (g *Graph) Presence(node Row, window Span) []Span {
	return joinSpans(g.appendPresence(nil, node, window, false))
}

// PresenceInFocus is Presence, but counts only the instants at which the node is in a file that is in focus.
func (g *Graph) PresenceInFocus(node Row, window Span) []Span {
	return joinSpans(g.appendPresence(nil, node, window, true))
}

func joinSpans(spans []Span) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	merged := spans[:0]
	for _, span := range spans {
		if last := len(merged) - 1; last >= 0 && span.From-1 <= merged[last].To {
			merged[last].To = max(merged[last].To, span.To)
		} else {
			merged = append(merged, span)
		}
	}
	return merged
}

func (g *Graph) appendPresence(spans []Span, node Row, window Span, inFocus bool) []Span {
	if window.Empty() {
		return spans
	}
	if node == Root {
		return append(spans, window)
	}
	for edge := range g.EdgesEver(node) {
		if inFocus && g.parent[edge] == Root && !g.InFocus(edge) {
			continue
		}
		spans = g.appendPresence(spans, g.parent[edge], window.Intersect(g.EdgeSpan(edge)), inFocus)
	}
	return spans
}

// LastSeen returns the latest snapshot up to t that holds a node or, failing that, the first after t.
func (g *Graph) LastSeen(node Row, t Instant) (View, bool) {
	if v := g.At(t); v.Holds(node) {
		return v, true
	}
	if spans := g.Presence(node, Span{0, t}); len(spans) > 0 {
		return g.At(spans[len(spans)-1].To), true
	}
	if spans := g.Presence(node, Span{t, Forever}); len(spans) > 0 {
		return g.At(spans[0].From), true
	}
	return View{}, false
}
