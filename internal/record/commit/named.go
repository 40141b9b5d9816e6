package commit

import (
	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// applyNamed applies all the edits, and makes a complex change of each named change among them.
func (a *applier) applyNamed() {
	edits := named.Edits(a.match)
	groups := named.Find(a.match, edits, a.Keys())
	if len(groups) == 0 {
		for _, e := range edits {
			a.applyEdit(e)
		}
		return
	}
	// awaited holds the nodes that have yet to arrive, each with the sibling that it follows.
	awaited := map[xmltext.Index]xmltext.Index{}
	for _, e := range edits {
		if e.Op == treediff.Create || e.Op == treediff.Move {
			awaited[e.New] = e.After
		}
	}
	for _, group := range named.Schedule(a.match, edits, groups) {
		first := a.LastStep() + 1
		for _, at := range group.Edits {
			e := edits[at]
			if e.Op == treediff.Create || e.Op == treediff.Move {
				e.After = nearestInPlace(e.After, awaited)
				delete(awaited, e.New)
			}
			a.applyEdit(e)
		}
		a.closeGroup(group, first)
	}
}

func nearestInPlace(sibling xmltext.Index, awaited map[xmltext.Index]xmltext.Index) xmltext.Index {
	for {
		earlier, isAwaited := awaited[sibling]
		if !isAwaited {
			return sibling
		}
		sibling = earlier
	}
}

// closeGroup makes a named change of the steps from first on.
func (a *applier) closeGroup(group named.Group, first graph.Step) {
	name := string(group.Kind)
	if group.Kind.IsLink() {
		a.declare(group, a.CommonOrigin(first))
		name = named.Recast
	}
	if name != "" {
		a.ApplyComplexChange(name, a.Lowest(first), first)
	}
}

// declare records a link as the lineage statement of a script would.
func (a *applier) declare(link named.Group, origin graph.OriginID) {
	var nodes []graph.Row
	for _, source := range link.From {
		nodes = append(nodes, a.Node(a.old.Edges[source]))
	}
	for _, target := range link.To {
		nodes = append(nodes, a.node(target))
	}
	op, _ := graph.OpNamed(string(link.Kind))
	const weight = 1
	a.AppendLineage(graph.Change{Op: op, ID: a.NewID(), Instant: a.instant}, nodes, weight)
	a.Credit(origin)
}
