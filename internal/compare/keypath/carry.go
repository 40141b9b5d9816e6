package keypath

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// MoveTo turns the Namer to another snapshot of the same graph. What it has counted of large families
// is brought up to date by the changes between the two, so naming a node in each of many snapshots
// does not read all its siblings each time.
func (n *Namer) MoveTo(view graph.View) {
	from := n.view
	n.view, n.trail = view, n.trail[:0]
	clear(n.cheap)
	clear(n.bindings)
	touched, few := n.touchedEdges(from, view)
	if !few {
		clear(n.costly)
	}
	for parent, t := range touched {
		if !n.carry(n.costly[parent], t, from) {
			delete(n.costly, parent)
		}
	}
}

// touch is what has happened to a family between two snapshots.
type touch struct {
	edges      []graph.Row // at or below which a key may have changed
	rearranged bool        // a child itself has come, gone or changed, and not only what it holds
}

// carry brings a family from another snapshot to the Namer's. It reports false if it must be learnt afresh.
func (n *Namer) carry(f *family, t *touch, from graph.View) bool {
	slices.Sort(t.edges)
	edges, to := slices.Compact(t.edges), n.view
	gained := map[holding]int{}
	n.view = from
	carried := n.recount(f, edges, -1, gained)
	n.view = to
	if !carried || !n.recount(f, edges, +1, gained) || f.lostGroup() {
		return false
	}
	if t.rearranged {
		f.stale, f.labels = true, nil
	}
	f.counted = 0
	for h, count := range gained {
		if count != 0 {
			h.group.sharers[h.place].outdated[h.hash] = true
		}
	}
	for _, g := range f.groups {
		if t.rearranged && g.sample != nil && !slices.Equal(g.sample, n.firstOf(f, g)) {
			g.survey = survey{}
		}
	}
	return true
}

// holding says that the element at an edge has a value.
type holding struct {
	group *group
	edge  graph.Row
	place keys.Place
	hash  uint64
}

// keyReach is how many edges lie between a family's parent and the deepest value of a key: a grandchild's text.
const keyReach = 4

// touchedEdges returns, by the parent of each kept family, what has happened to it
// between two snapshots. It gives up if the changes are more than learning afresh would read.
func (n *Namer) touchedEdges(a, b graph.View) (touched map[graph.Row]*touch, few bool) {
	g, first, last := a.Graph, min(a.Step(), b.Step()), max(a.Step(), b.Step())
	budget := 0
	for _, f := range n.costly {
		budget += max(len(f.places), costlyWork)
	}
	born := [2]graph.Row{g.RowsAfter(first), g.RowsAfter(last)}
	if int(last-first)+int(born[1]-born[0]) > budget/keyReach {
		return nil, false
	}
	touched = map[graph.Row]*touch{}
	var climb func(node graph.Row, levels int)
	climb = func(node graph.Row, levels int) {
		if node == graph.Root || levels == 0 {
			return
		}
		for edge := range g.EdgesEver(node) {
			parent := g.Parent(edge)
			if n.costly[parent] != nil {
				if touched[parent] == nil {
					touched[parent] = &touch{}
				}
				t := touched[parent]
				t.edges, t.rearranged = append(t.edges, edge), t.rearranged || levels == keyReach
			}
			climb(parent, levels-1)
		}
	}
	for row := born[0]; row < born[1]; row++ {
		climb(g.Node(row), keyReach)
	}
	for step := first + 1; step <= last; step++ {
		ended, restated := g.Effects(step)
		for _, row := range slices.Concat(ended, restated) {
			climb(g.Node(row), keyReach)
			if n.costly[row] != nil { // the white space before its end tag may have changed
				n.costly[row].stale = true
			}
		}
	}
	return touched, true
}

// recount puts the elements at some edges into a family's counts, or with -1 takes them out. It reports
// whether that is enough, which it is not if the names that the family has may change.
func (n *Namer) recount(f *family, edges []graph.Row, by int, gained map[holding]int) bool {
	for _, edge := range edges {
		element := n.view.Node(edge)
		if !n.view.Live(edge) || n.view.Kind(element) != xmltext.Element {
			continue
		}
		v := n.variantOf(element)
		_, local := xmltext.SplitName(v.name)
		if !slices.Equal(f.variants[local], []variant{v}) {
			return false
		}
		g := f.groups[label{kind: xmltext.Element, name: v.name}]
		g.size += by
		for _, c := range g.censuses {
			if c != nil {
				n.count(c, element, by)
			}
		}
		if g.tuples != nil {
			n.countTuple(g.tuples, element, by)
		}
		for place, known := range g.sharers {
			if known != nil {
				n.eachField(element, keys.Place(place), func(f field) {
					gained[holding{group: g, edge: edge, place: keys.Place(place), hash: n.hashOf(f)}] += by
				})
			}
		}
		if slices.Contains(g.sample, element) {
			g.survey = survey{}
		}
		if _, isValue := f.labels[element]; !isValue {
			f.labels = nil
		}
	}
	return true
}

func (f *family) lostGroup() bool {
	for _, g := range f.groups {
		if g.size == 0 {
			return true
		}
	}
	return false
}

// refresh finds the positions in a family again, if they have changed since it was learnt.
func (n *Namer) refresh(f *family) {
	if !f.stale {
		return
	}
	fresh := n.learn(f.parent)
	for l, g := range fresh.groups {
		if kept := f.groups[l]; kept != nil && l.kind == xmltext.Element {
			kept.nodes = g.nodes
			fresh.groups[l] = kept
		}
	}
	f.places, f.groups, f.texts, f.stale = fresh.places, fresh.groups, fresh.texts, false
}

// mostCounted is how many positions are counted along the edges before a stale family is learnt again, which costs far more.
const mostCounted = 8

// positionIn returns the position of the element at an edge among those of its group.
func (n *Namer) positionIn(f *family, g *group, edge graph.Row) int {
	if !f.stale || f.counted == mostCounted {
		n.refresh(f)
		return int(f.placeOf(edge).position)
	}
	f.counted++
	// It counts from both ends by turns, since lists mostly grow at one.
	before, after := n.view.FirstContent(f.parent), n.view.Next(edge)
	fromStart, fromEnd := 1, g.size
	for before != edge {
		if after == graph.None {
			return fromEnd
		}
		if n.isOf(g, before) {
			fromStart++
		}
		if n.isOf(g, after) {
			fromEnd--
		}
		before, after = n.view.Next(before), n.view.Next(after)
	}
	return fromStart
}

// isOf reports whether an edge leads to an element of a group's name.
func (n *Namer) isOf(g *group, edge graph.Row) bool {
	shape := n.view.Shape(n.view.Node(edge))
	return shape.Kind == xmltext.Element && shape.Name == g.name
}

// sampleOf returns the first elements of a group, which its survey is of.
func (n *Namer) sampleOf(f *family, g *group) []graph.Row {
	if g.sample == nil {
		g.sample = n.firstOf(f, g)
	}
	return g.sample
}

func (n *Namer) firstOf(f *family, g *group) []graph.Row {
	size := min(g.size, n.rules.PathSample)
	if !f.stale {
		return g.nodes[:size]
	}
	var sample []graph.Row
	for edge := n.view.FirstContent(f.parent); len(sample) < size; edge = n.view.Next(edge) {
		if n.isOf(g, edge) {
			sample = append(sample, n.view.Node(edge))
		}
	}
	return sample
}
