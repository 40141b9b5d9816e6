package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// clock reads a graph by ticks: one for a query on a snapshot, and one for each instant
// that has a step for a query over all time. It never shows a state within an instant.
type clock struct {
	g        *graph.Graph
	shapes   []xmltext.Shape
	first    graph.View // the snapshot of tick 0
	instants []graph.Instant
	steps    []graph.Step // the last of each tick
	rows     []graph.Row  // how many there are at each tick

	timelines map[graph.Row][]state
}

// state is a row's shape and value over a span.
type state struct {
	span
	shape *xmltext.Shape
	value string
}

func newClock(g *graph.Graph, instants []graph.Instant) clock {
	c := clock{
		g: g, shapes: g.Shapes(), first: g.At(instants[0]), instants: instants,
		steps: make([]graph.Step, len(instants)), rows: make([]graph.Row, len(instants)),
	}
	for t, instant := range instants {
		c.steps[t] = g.StepAt(instant)
		c.rows[t] = g.RowsAfter(c.steps[t])
	}
	return c
}

func (c *clock) always() span { return span{from: 0, to: tick(len(c.steps))} }

// tickOf returns the first tick that shows a step, which may lie past the last.
func (c *clock) tickOf(s graph.Step) tick {
	t, _ := slices.BinarySearch(c.steps, s)
	return tick(t)
}

// instantsOf returns the instants whose snapshots are those of a span.
func (c *clock) instantsOf(s span) graph.Span {
	if int(s.to) == len(c.instants) {
		return graph.Span{From: c.instants[s.from], To: graph.Forever}
	}
	return graph.Span{From: c.instants[s.from], To: c.instants[s.to] - 1}
}

// during returns the part of a span, which is not empty, over which an edge holds.
func (c *clock) during(edge graph.Row, s span) span {
	if edge < c.rows[s.from] && c.g.Ended(edge) == 0 {
		return s
	}
	return c.narrow(edge, s)
}

func (c *clock) narrow(edge graph.Row, s span) span {
	ended := c.g.Ended(edge)
	if edge >= c.rows[s.to-1] || ended != 0 && ended <= c.steps[s.from] {
		return span{}
	}
	if edge >= c.rows[s.from] {
		later, _ := slices.BinarySearch(c.rows[s.from:s.to], edge+1)
		s.from += tick(later)
	}
	if ended != 0 && ended <= c.steps[s.to-1] {
		s.to = c.tickOf(ended)
	}
	return s
}

// steady reports whether a row has the same state at every tick.
func (c *clock) steady(row graph.Row) bool { return len(c.steps) == 1 || !c.g.Restated(row) }

// cutShape cuts from a span the first part over which a row has one shape.
func (c *clock) cutShape(row graph.Row, s *span) (*xmltext.Shape, span) {
	if c.steady(row) {
		return &c.shapes[c.first.ShapeID(row)], s.cut(s.to)
	}
	st := c.stateAt(row, s.from)
	return st.shape, s.cut(st.to)
}

// cutMeaning cuts from a span the first part over which a leaf has one value.
func (c *clock) cutMeaning(row graph.Row, s *span) (string, span) {
	if c.steady(row) {
		return c.first.Meaning(row), s.cut(s.to)
	}
	st := c.stateAt(row, s.from)
	return st.shape.Meaning(st.value), s.cut(st.to)
}

func (c *clock) stateAt(row graph.Row, t tick) *state {
	timeline := c.timelines[row]
	if timeline == nil {
		states, rest := c.g.States(row), c.always()
		timeline = make([]state, 0, len(states))
		for i, st := range states {
			end := rest.to
			if i+1 < len(states) {
				end = c.tickOf(states[i+1].Since)
			}
			s := rest.cut(end)
			if !s.empty() {
				timeline = append(timeline, state{span: s, shape: &c.shapes[st.Shape], value: st.Value})
			}
		}
		if c.timelines == nil {
			c.timelines = map[graph.Row][]state{}
		}
		c.timelines[row] = timeline
	}
	i, _ := overlap(timeline, only(t))
	return &timeline[i]
}

// cutVersion cuts from a span the first part over which a node has one version.
func (c *clock) cutVersion(node graph.Row, s *span) (graph.Version, span) {
	evolutions := c.g.Evolutions(node)
	next, _ := slices.BinarySearch(evolutions, c.steps[s.from]+1)
	version := graph.Version{Node: node}
	if next > 0 {
		version.Step = evolutions[next-1]
	}
	if next == len(evolutions) {
		return version, s.cut(s.to)
	}
	return version, s.cut(c.tickOf(evolutions[next]))
}
