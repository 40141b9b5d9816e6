package report

import (
	"iter"

	"github.com/evograph/c2d/internal/graph"
)

// Event is a change without paths. The root package's Event explains its fields.
type Event struct {
	Cause
	Node     Node
	Subject  *Node
	Old, New string
	Parts    int
}

func eventOf(g *graph.Graph, s graph.Step) Event {
	c, after := g.Change(s), g.After(s)
	event := Event{Cause: causeOf(g, s), Node: NodeIn(after, c.Node)}
	switch {
	case c.Op == graph.Update, c.Op == graph.Rename:
		event.Old, event.New = oldAndNew(g, s)
	case c.Op.IsBasic():
		event.Subject = new(NodeIn(after, g.Node(c.Subject)))
	case c.Op == graph.Complex:
		event.Parts = len(g.Outermost(c.First, s-1))
	}
	return event
}

// Events yields every change, newest first, so a complex change before its parts.
func Events(g *graph.Graph) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		wanted := listing{touched: touchingFocus(g)}
		for s := g.LastStep(); s > 0; s-- {
			if g.Op(s) != graph.Format && wanted.wants(s) && !yield(eventOf(g, s)) {
				return
			}
		}
	}
}
