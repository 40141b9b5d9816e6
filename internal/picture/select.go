package picture

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
)

// What a picture can hold and still be read.
const (
	mostChanges       = 16
	fewestChanges     = 3  // that a picture is cut down to, however wide it stays
	mostNodes         = 12 // that unchanged children are added up to
	mostDocumentNodes = 24
	mostAncestors     = 6 // above each changed node
	mostLinked        = 6 // links of a lineage change
	// Widths, in pixels. A picture that lacks nothing is worth some scrolling.
	widestWhole, widestCut = 1700, 1100
)

// selection is the part of an evo-graph that is to be drawn.
type selection struct {
	g        *graph.Graph
	nodes    []graph.Row // in the order in which they were chosen
	versions map[graph.Row][]graph.Version
	changes  []graph.Step
	// shortened is set if some ancestors or links were left out.
	shortened bool
}

func newSelection(g *graph.Graph) *selection {
	return &selection{g: g, versions: map[graph.Row][]graph.Version{}}
}

// fit returns the picture of as many changes as can be read, out of a number.
func fit(changes int, draw func(shown int) *EvoGraph) *EvoGraph {
	for shown := min(changes, mostChanges); ; shown-- {
		p := draw(shown)
		width, _ := p.layOut(0, 0)
		fits := width <= widestCut || width <= widestWhole && shown == changes
		if fits || shown <= fewestChanges {
			return p
		}
	}
}

// OfChange pictures a change, its parts, and the versions that they connect.
func OfChange(g *graph.Graph, step graph.Step) *EvoGraph {
	c := g.Change(step)
	all := len(changesIn(g, c.First, step))
	return fit(all, func(shown int) *EvoGraph {
		s := newSelection(g)
		s.addWithParts(step, c.Node, shown)
		if shown == all {
			s.addChildren(mostNodes, true, c.First-1, step)
		}
		return s.picture(fmt.Sprintf("Change &%d, %s", c.ID, c.Name), "first", all)
	})
}

func (s *selection) addWithParts(step graph.Step, top graph.Row, most int) {
	s.addChange(step, top)
	for _, part := range s.g.Outermost(s.g.Change(step).First, step-1) {
		if len(s.changes) < most {
			s.addWithParts(part, top, most)
		}
	}
}

// OfNode pictures a node's latest versions, the changes between them, its parents and its children.
func OfNode(g *graph.Graph, node graph.Row) *EvoGraph {
	all := changesOf(g, node)
	return fit(len(all), func(shown int) *EvoGraph {
		s, from := newSelection(g), g.Born(node)
		if shown < len(all) {
			from = max(from, all[len(all)-shown]-1)
		}
		for _, step := range all[len(all)-shown:] {
			s.addChange(step, g.Change(step).Node)
		}
		s.addNode(node, from)
		if shown == len(all) {
			if parent := g.Parent(node); parent != graph.Root {
				s.addNode(parent, from)
			}
			s.addChildrenOf(node, mostNodes, from, g.LastStep())
		}
		return s.picture(fmt.Sprintf("Node &%d, %s", g.ID(node), report.NodeIn(g.Head(), node).Label()), "latest", len(all))
	})
}

// changesOf returns, in order, the changes that evolved a node, placed it, removed it or linked it.
func changesOf(g *graph.Graph, node graph.Row) []graph.Step {
	all := slices.Clone(g.Evolutions(node))
	for edge := range g.EdgesEver(node) {
		for _, step := range []graph.Step{g.Born(edge), g.Ended(edge)} {
			if c := g.Change(step); c.Op.IsBasic() && c.Subject == edge {
				all = append(all, step)
			}
		}
	}
	for _, link := range g.Lineages() {
		if slices.Contains(link.Nodes, node) {
			all = append(all, link.Step)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// OfDocument pictures a whole history or, if that is large, its latest changes and their ancestors.
// For one file of a collection, those are the changes that concern the file.
func OfDocument(g *graph.Graph, name string) *EvoGraph {
	all := changesIn(g, 1, g.LastStep())
	if inFocus := g.ChangesInFocus(); inFocus != nil {
		all = slices.DeleteFunc(all, func(step graph.Step) bool { return !inFocus[step] })
	}
	return fit(len(all), func(shown int) *EvoGraph {
		s := newSelection(g)
		for _, step := range slices.Backward(all[len(all)-shown:]) {
			s.addChange(step, graph.Root)
		}
		if shown == len(all) {
			s.addChildrenOf(graph.Root, len(s.nodes)+mostNodes, 0, g.LastStep())
			s.addChildren(mostDocumentNodes, false, 0, g.LastStep())
		}
		return s.picture("The evo-graph of "+name, "latest", len(all))
	})
}

func changesIn(g *graph.Graph, first, last graph.Step) (changes []graph.Step) {
	for step := first; step <= last; step++ {
		if g.Op(step) != graph.Format {
			changes = append(changes, step)
		}
	}
	return changes
}

func (s *selection) addVersion(v graph.Version) {
	known := s.versions[v.Node]
	if known == nil {
		s.nodes = append(s.nodes, v.Node)
	}
	at, found := slices.BinarySearchFunc(known, v, func(a, b graph.Version) int { return cmp.Compare(a.Step, b.Step) })
	if !found {
		s.versions[v.Node] = slices.Insert(known, at, v)
	}
}

// addNode adds the version that a node has after a step, unless the node is there already.
func (s *selection) addNode(node graph.Row, step graph.Step) {
	if v := s.g.After(step).Version(node); s.versions[v.Node] == nil {
		s.addVersion(v)
	}
}

// addChange adds a change, the ends of its evolution edge, its subject, and its ancestors up to top.
func (s *selection) addChange(step graph.Step, top graph.Row) {
	s.changes = append(s.changes, step)
	c := s.g.Change(step)
	before, after := s.sides(step)
	for _, v := range slices.Concat(before, after) {
		s.addVersion(v)
	}
	if c.Op == graph.Clone {
		s.addNode(c.Source, step)
	}
	if c.Op.IsBasic() && c.Subject != graph.None {
		s.addNode(s.g.Node(c.Subject), step)
	}
	trail := s.g.After(step).Trail(c.Node)
	for i, edge := range slices.Backward(trail) {
		if s.g.Node(edge) == top || i == 0 || c.Op.IsLineage() && top != graph.Root {
			break
		}
		if len(trail)-i > mostAncestors && s.versions[s.g.Parent(edge)] == nil {
			s.shortened = true
			break
		}
		s.addNode(s.g.Parent(edge), step)
	}
}

// sides returns the versions at the ends of a change's evolution edges. Only lineage has several.
func (s *selection) sides(step graph.Step) (before, after []graph.Version) {
	op := s.g.Op(step)
	if !op.IsLineage() {
		earlier, later := s.g.Sides(step)
		return []graph.Version{earlier}, []graph.Version{later}
	}
	pairs, view := graph.LineagePairs(op, s.g.LineageOf(step).Nodes), s.g.After(step)
	if len(pairs) > mostLinked {
		pairs, s.shortened = pairs[:mostLinked], true
	}
	for _, pair := range pairs {
		before, after = append(before, view.Version(pair[0])), append(after, view.Version(pair[1]))
	}
	return slices.Compact(before), slices.Compact(after)
}

// addChildren adds unchanged children, breadth first. With whole, it adds all of a node's or none.
func (s *selection) addChildren(most int, whole bool, from, to graph.Step) {
	for i := 0; i < len(s.nodes); i++ {
		if !whole || len(s.nodes)+len(s.missingChildren(s.nodes[i], from, to)) <= most {
			s.addChildrenOf(s.nodes[i], most, from, to)
		}
	}
}

func (s *selection) addChildrenOf(node graph.Row, most int, from, to graph.Step) {
	for _, child := range s.missingChildren(node, from, to) {
		if len(s.nodes) < most {
			s.addNode(child, from)
		}
	}
}

// missingChildren returns the children that a node has at some step of a range, and that are not chosen.
func (s *selection) missingChildren(node graph.Row, from, to graph.Step) (missing []graph.Row) {
	g, rows := s.g, s.g.RowsAfter(to)
	for edge := g.FirstEver(node); edge != graph.None; edge = g.NextEver(edge) {
		if node == graph.Root && !g.InFocus(edge) {
			continue
		}
		child := g.Node(edge)
		if edge < rows && (g.Ended(edge) == 0 || g.Ended(edge) > from) && g.ID(child) != 0 && s.versions[child] == nil {
			missing = append(missing, child)
		}
	}
	return missing
}
