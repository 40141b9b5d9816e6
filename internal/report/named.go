package report

import (
	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/internal/xmltext"
)

// summary words a complex change that a commit has recognised, and returns "" for any other.
func (r *Reader) summary(s graph.Step) string {
	g := r.graph
	c := g.Change(s)
	kind, last := named.Kind(c.Name), s-1
	// A commit's own change, whatever the user has named it, is followed by formatting at most.
	isWithinCommit := s < g.LastStep() && g.Op(s+1) != graph.Format && g.Instant(c.First) == g.Instant(s+1)
	isRecast := c.Name == named.Recast && g.Op(last).IsLineage()
	if !isWithinCommit || !isRecast && !kind.IsGroup() {
		return ""
	}
	var ends []string
	if isRecast {
		kind = named.Kind(g.Op(last).String())
		for _, node := range g.LineageOf(last).Nodes {
			at := r.pathAfter(last, node, graph.None)
			ends = append(ends, wording.LinkEnd(at.file, at.path))
		}
		last--
	}
	var parts []wording.Part
	for _, step := range g.Outermost(c.First, last) {
		if g.Op(step).IsBasic() && g.Born(g.Change(step).Node) >= c.First {
			continue // in a git merge, what a second author added to a new node
		}
		part, isEdit := partOf(g, step)
		if !isEdit {
			return ""
		}
		parts = append(parts, part)
	}
	if !isRecast {
		from, to := r.sharedParents(g.Outermost(c.First, last))
		return wording.Named(kind, parts, from, to)
	}
	sources := 1
	if kind == named.Join {
		sources = len(ends) - 1
	}
	if !kind.IsLink() {
		return ""
	}
	return string(kind) + " " + wording.Named(kind, parts, ends[:sources], ends[sources:])
}

// sharedParents names the two parents of some steps, if they are all moves from one to the other.
func (r *Reader) sharedParents(steps []graph.Step) (from, to []string) {
	g := r.graph
	var old, new graph.Row
	for i, s := range steps {
		if !isMove(g, s) {
			return nil, nil
		}
		add, remove := moveParts(s)
		if i == 0 {
			old, new = g.Change(remove).Node, g.Change(add).Node
		}
		if old == new || g.Change(remove).Node != old || g.Change(add).Node != new {
			return nil, nil
		}
	}
	if len(steps) == 0 {
		return nil, nil
	}
	before, after := r.pathBefore(steps[0], old, graph.None), r.pathAfter(steps[0], new, graph.None)
	return []string{wording.LinkEnd(before.file, before.path)}, []string{wording.LinkEnd(after.file, after.path)}
}

// partOf returns a step as an edit, if it is one that a commit makes.
func partOf(g *graph.Graph, s graph.Step) (part wording.Part, isEdit bool) {
	c, v := g.Change(s), g.After(s)
	node, parent := g.Node(c.Subject), c.Node
	switch {
	case isMove(g, s):
		add, _ := moveParts(s)
		part.Op, node, parent = treediff.Move, g.Node(g.Change(add).Subject), g.Change(add).Node
	case c.Op == graph.Create:
		part.Op = treediff.Create
		part.New, _ = leafText(v, node)
	case c.Op == graph.Remove:
		part.Op = treediff.Remove
		part.Old, _ = leafText(v, node)
	case c.Op == graph.Update, c.Op == graph.Rename:
		part.Op, node, parent = treediff.Update, c.Node, g.Parent(v.Edge(c.Node))
		if c.Op == graph.Rename {
			part.Op = treediff.Rename
		}
		part.Old, part.New = oldAndNew(g, s)
	default:
		return part, false
	}
	part.Kind, part.Name = g.Kind(node), v.Name(node)
	if g.Kind(parent) == xmltext.Element {
		part.Parent = g.At(c.Instant).Name(parent)
	}
	return part, true
}
