package picture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
	"github.com/evograph/c2d/internal/report/wording"
)

// EvoGraph is a part of an evo-graph that is small enough to read.
//
// As in the paper's figure, a data edge is drawn once, from the first version that has it.
type EvoGraph struct {
	Title string
	// Note says what was left out, or is "".
	Note string

	chains []*chain
	edges  []edge
}

// chain is one node: its versions in order, with the changes between them.
type chain struct {
	marks    []*mark
	parent   *chain
	from     *mark // the parent's version that it hangs from
	children []*chain
	width    float64 // with all that hangs below it
}

// mark is a version, drawn as a circle, or a change, drawn as a triangle.
type mark struct {
	id       graph.ID
	isChange bool
	lines    []string
	tooltip  string
	order    int // within its chain
	x, y     float64
}

type edgeKind uint8

const (
	dataEdge edgeKind = iota
	changeEdge
	evolutionEdge
)

type edge struct {
	kind     edgeKind
	from, to *mark
	label    string
}

// The most characters of a text.
const labelLength, titleLength, tooltipLength = 22, 80, 200

// picture turns what was chosen into marks and edges. The history has so many changes that
// concern it, and which says which of them were chosen.
func (s *selection) picture(title, which string, changes int) *EvoGraph {
	p := &EvoGraph{Title: wording.Clip(title, titleLength)}
	chains, circles, triangles := map[graph.Row]*chain{}, map[graph.Version]*mark{}, map[graph.Step]*mark{}
	slices.Sort(s.nodes)
	hidden := 0
	for _, node := range s.nodes {
		c := &chain{}
		chains[node], p.chains = c, append(p.chains, c)
		for _, v := range s.versions[node] {
			circles[v] = s.circle(v)
			c.marks = append(c.marks, circles[v])
		}
		last := s.versions[node][len(c.marks)-1]
		_, until := s.reign(last)
		if node != graph.Root {
			if missing := len(s.missingChildren(node, until, until)); missing > 0 {
				circles[last].lines = append(circles[last].lines, "+"+wording.Number(missing)+" more")
				hidden += missing
			}
		}
	}
	for _, step := range s.changes {
		triangles[step] = s.triangle(step)
		c := chains[s.g.Change(step).Node]
		c.marks = append(c.marks, triangles[step])
	}
	for _, c := range p.chains {
		slices.SortStableFunc(c.marks, func(a, b *mark) int { return cmp.Compare(a.order, b.order) })
		for i, m := range c.marks {
			m.order = i
		}
	}
	for _, node := range s.nodes {
		s.connectToParents(p, node, chains, circles)
	}
	for _, step := range s.changes {
		s.connectChange(p, step, circles, triangles)
	}
	p.Note = s.note(which, changes, hidden)
	return p
}

// connectChange draws a change's evolution edges, and those to its parts.
func (s *selection) connectChange(p *EvoGraph, step graph.Step, circles map[graph.Version]*mark, triangles map[graph.Step]*mark) {
	before, after := s.sides(step)
	for _, v := range before {
		p.edges = append(p.edges, edge{kind: evolutionEdge, from: circles[v], to: triangles[step]})
	}
	for _, v := range after {
		p.edges = append(p.edges, edge{kind: evolutionEdge, from: triangles[step], to: circles[v]})
	}
	for _, part := range s.g.Outermost(s.g.Change(step).First, step-1) {
		if triangles[part] != nil {
			p.edges = append(p.edges, edge{kind: changeEdge, from: triangles[step], to: triangles[part]})
		}
	}
}

func (s *selection) note(which string, changes, hidden int) string {
	var cuts []string
	if changes > len(s.changes) {
		cuts = append(cuts, fmt.Sprintf("only the %s %d of %s changes are drawn", which, len(s.changes), wording.Number(changes)))
	}
	if hidden > 0 {
		cuts = append(cuts, "“+N more” counts children that are left out")
	}
	if s.shortened {
		cuts = append(cuts, "some ancestors or links are left out")
	}
	if cuts == nil {
		return ""
	}
	return "Cut down: " + strings.Join(cuts, "; ") + "."
}

// reign returns the first and last step after which a version is its node's latest.
func (s *selection) reign(v graph.Version) (from, to graph.Step) {
	evolutions := s.g.Evolutions(v.Node)
	from, to = max(v.Step, s.g.Born(v.Node)), s.g.LastStep()
	if next, _ := slices.BinarySearch(evolutions, v.Step+1); next < len(evolutions) {
		to = evolutions[next] - 1
	}
	return from, to
}

// firstWithin returns the first chosen version of a node that reigns within a range, and from when.
func (s *selection) firstWithin(node graph.Row, first, last graph.Step) (graph.Version, graph.Step, bool) {
	for _, v := range s.versions[node] {
		if from, to := s.reign(v); from <= last && to >= first {
			return v, max(from, first), true
		}
	}
	return graph.Version{}, 0, false
}

// connectToParents draws the data edges to a node, and hangs its chain from the first.
func (s *selection) connectToParents(p *EvoGraph, node graph.Row, chains map[graph.Row]*chain, circles map[graph.Version]*mark) {
	g := s.g
	for row := range g.EdgesEver(node) {
		last, label := g.LastStep(), ""
		if ended := g.Ended(row); ended != 0 {
			last = ended - 1
			if g.Op(ended) != graph.Format {
				label = fmt.Sprintf("removed at %d", g.Instant(ended))
			}
		}
		parent, since, holds := s.firstWithin(g.Parent(row), g.Born(row), last)
		if !holds {
			continue
		}
		child, _, holds := s.firstWithin(node, since, last)
		if !holds {
			child = s.versions[node][0]
		}
		e := edge{kind: dataEdge, from: circles[parent], to: circles[child], label: label}
		if !slices.Contains(p.edges, e) {
			p.edges = append(p.edges, e)
		}
		// Over time two nodes may each have been below the other.
		if c, above := chains[node], chains[parent.Node]; c.parent == nil && !above.isBelow(c) {
			c.parent, c.from = above, e.from
			above.children = append(above.children, c)
		}
	}
}

func (c *chain) isBelow(top *chain) bool { return c != nil && (c == top || c.parent.isBelow(top)) }

// In a chain, a change stands just before the version that its step made.
func versionOrder(s graph.Step) int { return 2 * int(s) }
func changeOrder(s graph.Step) int  { return versionOrder(s) - 1 }

func (s *selection) circle(v graph.Version) *mark {
	from, _ := s.reign(v)
	node := report.NodeIn(s.g.After(from), v.Node)
	name, span := node.Label(), SpanText(s.g.Timespan(v))
	m := &mark{id: s.g.VersionID(v), order: versionOrder(v.Step), lines: []string{wording.Clip(name, labelLength)}}
	m.tooltip = fmt.Sprintf("&%d %s, %s", m.id, wording.Clip(name, tooltipLength), span)
	if value := node.Caption(); value != "" {
		m.lines = append(m.lines, "“"+wording.Clip(value, labelLength)+"”")
		m.tooltip += ": " + wording.Clip(value, tooltipLength)
	}
	return m
}

func (s *selection) triangle(step graph.Step) *mark {
	c := s.g.Change(step)
	m := &mark{
		id: c.ID, isChange: true, order: changeOrder(step),
		lines:   []string{wording.Clip(c.Name, labelLength), fmt.Sprint("at ", c.Instant)},
		tooltip: fmt.Sprintf("&%d %s, at instant %d", c.ID, wording.Clip(c.Name, tooltipLength), c.Instant),
	}
	if !m.holdsName() {
		m.lines = append(m.lines, m.name())
	}
	return m
}

// SpanText writes a timespan for people.
func SpanText(s graph.Span) string {
	switch {
	case s.Empty():
		return "in no snapshot"
	case s.From == s.To:
		return fmt.Sprint(s.From)
	case s.To == graph.Forever:
		return fmt.Sprintf("%d–now", s.From)
	}
	return fmt.Sprintf("%d–%d", s.From, s.To)
}
