package report

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// lastTouch returns the last step up to a state that touched the node at an edge. A part of
// a move gives the move. It looks past what changes no meaning, and past noise.
func lastTouch(v graph.View, edge graph.Row, noise *Noise) graph.Step {
	counts := func(s graph.Step) bool { return !keepsMeaning(v.Graph, s) && !noise.covers(v.Graph, s) }
	node := v.Node(edge)
	last := origin(v.Graph, node)
	if edge != node {
		// A change of formatting may have given the node a later edge than its move did.
		for _, link := range v.Links(node) {
			born := v.Born(link)
			if link <= edge && v.Op(born) == graph.Add && v.Parent(link) == v.Parent(edge) && counts(born) {
				last = born
			}
		}
	}
	evolutions := v.Evolutions(node)
	upTo, _ := slices.BinarySearch(evolutions, v.Step()+1)
	for _, s := range slices.Backward(evolutions[:upTo]) {
		if v.Op(s).IsBasic() && counts(s) {
			last = max(last, s)
			break
		}
	}
	if before, earlier := underOtherPrefix(v.Graph, node, last); earlier != graph.None {
		return lastTouch(before, earlier, noise)
	}
	if move, ok := moveOf(v.Graph, last); ok && move <= v.Step() {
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
		if s < born && g.Op(s) == graph.Update && !keepsMeaning(g, s) {
			return s
		}
	}
	return g.Born(value)
}

// removal returns the step that took a node out of the snapshot after an instant.
func removal(g *graph.Graph, node graph.Row, last graph.Instant) (graph.Step, bool) {
	if last == graph.Forever || g.At(last+1).Holds(node) {
		return 0, false
	}
	// The edge that ended may be an ancestor's.
	var latest graph.Step
	for _, edge := range g.At(last).Trail(node) {
		ended := g.Ended(edge)
		if ended != 0 && g.Instant(ended) == last+1 {
			latest = max(latest, ended)
		}
	}
	return latest, latest != 0
}

// touching reports, for each step, whether it concerns one of some nodes, their descendants
// at the time, or their descendants when they were last seen.
func touching(g *graph.Graph, nodes []graph.Row) []bool {
	c := concern{
		graph:   g,
		chosen:  make([]bool, g.Len()),
		below:   make([]bool, g.Len()),
		touched: make([]bool, g.LastStep()+1),
	}
	for _, node := range nodes {
		c.choose(node)
	}
	// In order, since a complex change depends on its parts.
	for s := graph.Step(1); s <= g.LastStep(); s++ {
		c.touched[s] = c.concerns(s)
	}
	return c.touched
}

// concern works out which steps concern some chosen nodes.
type concern struct {
	graph   *graph.Graph
	chosen  []bool // by node
	below   []bool // by node: it is chosen, or was below a chosen one when that was last seen
	touched []bool // by step
}

// choose adds a node, with the steps that made its subtree and those that removed it.
func (c *concern) choose(node graph.Row) {
	g := c.graph
	c.chosen[node] = true
	if v, seen := g.LastSeen(node, g.Now()); seen {
		c.markSubtree(v, node)
	}
	for _, span := range g.Presence(node, graph.Span{To: graph.Forever}) {
		if s, removed := removal(g, node, span.To); removed && g.Op(s) != graph.Format {
			c.touched[s] = true
		}
	}
}

func (c *concern) markSubtree(v graph.View, node graph.Row) {
	if c.below[node] {
		return
	}
	c.below[node] = true
	born := v.Born(node)
	if born == 0 || v.Op(born) != graph.Format {
		c.touched[born] = true
	}
	for _, child := range v.Children(node) {
		c.markSubtree(v, child)
	}
}

func (c *concern) concerns(s graph.Step) bool {
	g := c.graph
	change := g.Change(s)
	switch {
	case change.Op == graph.Complex:
		return slices.ContainsFunc(g.Outermost(change.First, s-1), func(part graph.Step) bool { return c.touched[part] })
	case change.Op.IsLineage():
		return slices.ContainsFunc(g.LineageOf(s).Nodes, func(node graph.Row) bool { return c.below[node] })
	case !change.Op.IsBasic():
		return false
	case c.touched[s], c.below[change.Node], change.Subject != graph.None && c.below[g.Node(change.Subject)]:
		return true
	}
	// The node may have been below a chosen one at the time, and have left since.
	return slices.ContainsFunc(g.After(s).Trail(change.Node), func(edge graph.Row) bool { return c.chosen[g.Node(edge)] })
}

// touchingFocus reports, for each step, whether it concerns the file that is in focus. With no
// focus it returns nil, which wants all.
func touchingFocus(g *graph.Graph) []bool {
	if g.Focus() == "" {
		return nil
	}
	touched := make([]bool, g.LastStep()+1)
	for s := range g.LastStep() + 1 {
		v, change := g.After(s), g.Change(s)
		isWithin := func(node graph.Row) bool {
			trail := v.Trail(node)
			return len(trail) > 0 && g.InFocus(trail[0])
		}
		switch {
		case change.Op == graph.Complex:
			touched[s] = slices.ContainsFunc(g.Outermost(change.First, s-1), func(part graph.Step) bool { return touched[part] })
		case change.Op.IsLineage():
			touched[s] = slices.ContainsFunc(g.LineageOf(s).Nodes, func(node graph.Row) bool {
				last, seen := g.LastSeen(node, change.Instant)
				return seen && g.InFocus(last.Trail(node)[0])
			})
		default:
			for edge := range g.Touched(s) {
				if parent := g.Parent(edge); parent == graph.Root && g.InFocus(edge) || isWithin(parent) {
					touched[s] = true
					break
				}
			}
		}
	}
	return touched
}
