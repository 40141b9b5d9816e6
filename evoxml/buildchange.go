package evoxml

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// begin appends a step, and returns the edge that it adds or removes, if it does.
func (b *builder) begin(s graph.Step, c *step) (subject *edge) {
	g := b.g
	change := graph.Change{Op: c.op, Name: c.name, Instant: c.instant, ID: graph.ID(c.id), First: c.first}
	switch {
	case s == 0:
		return nil
	case c.op == graph.Format:
		g.BeginFormat(c.instant)
		return nil
	case c.op.IsLineage():
		if len(c.nodes) < 2 {
			b.failf(c.at, "evo:nodes needs the ids of two or more elements")
		}
		nodes := make([]graph.Row, len(c.nodes))
		for i, id := range c.nodes {
			nodes[i] = b.rowOf(id, s, "nodes")
		}
		g.AppendLineage(change, nodes, c.weight)
	default:
		change.Node, change.Version = b.rowOf(c.before, s, "before"), c.after
		g.AppendStep(change)
	}
	before, after := g.Sides(s)
	// By hand, a complex change may start from the version that its last part left.
	lastPart := g.VersionID(g.After(s - 1).Version(before.Node))
	if want := g.VersionID(before); c.before != want && (b.versioned || c.before != lastPart) {
		b.failf(c.at, "got evo:before=\"%d\", want %d, the version that holds when the change begins", c.before, want)
	}
	if want := g.VersionID(after); c.after != want {
		b.failf(c.at, "got evo:after=\"%d\", want %d, the version that holds when the change ends", c.after, want)
	}
	switch c.op {
	case graph.Create, graph.Clone, graph.Add:
		return b.subjectOf(c, c.begun)
	case graph.Remove:
		return b.subjectOf(c, c.ended)
	}
	return nil
}

// rowOf returns the node that an attribute of a change names, which must be older than the change.
func (b *builder) rowOf(id graph.ID, s graph.Step, attribute string) graph.Row {
	v, known := b.versions.find(id)
	if !known {
		b.failf(b.steps[s].at, "evo:%s names %d, and no version has that id", attribute, id)
	} else if v.node.own.born >= s {
		b.failf(b.steps[s].at, "evo:%s names %d, a node that is not there yet", attribute, id)
	}
	return v.node.own.row
}

// subjectOf picks, of the edges that a change begins or ends, the one that it is about.
func (b *builder) subjectOf(c *step, edges []*edge) (subject *edge) {
	relinked := map[*node]bool{}
	for _, e := range c.ended {
		relinked[e.node] = relinked[e.node] || b.relinked[e]
	}
	named, _ := b.versions.find(c.child)
	// Beside the child that is meant, a value may have become a text or ceased to be one.
	rank := func(e *edge) int {
		switch {
		case e == nil:
			return 0
		case relinked[e.node]:
			return 1
		case e.node.first().kind == xmltext.Text:
			return 2
		case e.node.first().role == unnamed:
			return 3
		}
		return 4
	}
	for _, e := range edges {
		fits := c.op == graph.Remove || (c.op == graph.Add) == (e != &e.node.own)
		if fits && e.parent == c.node && e.node.id() != 0 && (c.child == noID || e.node == named.node) && rank(e) > rank(subject) {
			subject = e
		}
	}
	if subject == nil {
		what := map[graph.Op]string{
			graph.Create: "new child",
			graph.Clone:  "new child",
			graph.Add:    "new reference",
			graph.Remove: "child the fewer",
		}
		b.failf(c.at, "the version %d that this %s makes has no %s", c.after, c.op, what[c.op])
	}
	return subject
}

// sourceOf returns the node that a clone copied. Unless the file says, it is the sibling before
// the copy or, in a file by hand, the sibling that is most like it.
func (b *builder) sourceOf(s graph.Step, c *step, copied graph.Row) graph.Row {
	g := b.g
	before, after := g.After(s-1), g.After(s)
	source, best := graph.None, 0
	switch {
	case c.source != noID:
		return b.rowOf(c.source, s, "source")
	case c.sourceIsValue:
		source = before.ValueText(g.Parent(copied))
	case b.versioned:
		edge := g.PreviousEver(copied)
		for edge != graph.None && !before.Live(edge) {
			edge = g.PreviousEver(edge)
		}
		source = g.Node(edge)
	default:
		// Sharing has not been checked yet, so the comparison must bound itself.
		const leastEffort, effortPerEdge = 1000, 64
		effort := leastEffort + effortPerEdge*len(c.begun)
		for _, sibling := range before.Children(g.Parent(copied)) {
			if g.Kind(sibling) != g.Kind(copied) || before.Name(sibling) != after.Name(copied) {
				continue
			}
			likeness, budget := 1, effort
			if isCopy(before, after, sibling, copied, &budget) {
				likeness++
			}
			if likeness >= best {
				source, best = sibling, likeness
			}
		}
	}
	if source == graph.None {
		b.failf(c.at, "the clone has no sibling that it could be a copy of; name the node with evo:source")
	}
	return source
}

// isCopy reports whether a new subtree holds the same data as an old one.
func isCopy(before, after graph.View, source, copied graph.Row, budget *int) bool {
	*budget--
	if *budget < 0 || before.Kind(source) != after.Kind(copied) ||
		before.Name(source) != after.Name(copied) || before.Meaning(source) != after.Meaning(copied) {
		return false
	}
	x, y := before.First(source), after.First(copied)
	for x != graph.None && y != graph.None && isCopy(before, after, before.Node(x), after.Node(y), budget) {
		x, y = before.Next(x), after.Next(y)
	}
	return x == graph.None && y == graph.None
}
