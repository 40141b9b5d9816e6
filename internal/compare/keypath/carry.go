package keypath

import (
	"slices"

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
	for parent, edges := range touched {
		f := n.costly[parent]
		slices.Sort(edges)
		edges = slices.Compact(edges)
		n.view = from
		carried := n.recount(f, edges, -1)
		n.view = view
		if !carried || !n.recount(f, edges, +1) || f.lostGroup() {
			delete(n.costly, parent)
		}
	}
}

// keyReach is how many edges lie between a family's parent and the deepest value of a key: a grandchild's text.
const keyReach = 4

// touchedEdges returns, by the parent of each kept family, the edges at or below which a key may have
// changed between two snapshots. It gives up if the changes are more than learning afresh would read.
func (n *Namer) touchedEdges(a, b graph.View) (touched map[graph.Row][]graph.Row, few bool) {
	g, first, last := a.Graph, min(a.Step(), b.Step()), max(a.Step(), b.Step())
	budget := 0
	for _, f := range n.costly {
		budget += max(len(f.places), costlyWork)
	}
	born := [2]graph.Row{g.RowsAfter(first), g.RowsAfter(last)}
	if int(last-first)+int(born[1]-born[0]) > budget/keyReach {
		return nil, false
	}
	touched = map[graph.Row][]graph.Row{}
	var climb func(node graph.Row, levels int)
	climb = func(node graph.Row, levels int) {
		if node == graph.Root || levels == 0 {
			return
		}
		for edge := range g.EdgesEver(node) {
			parent := g.Parent(edge)
			if n.costly[parent] != nil {
				touched[parent] = append(touched[parent], edge)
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
func (n *Namer) recount(f *family, edges []graph.Row, by int) bool {
	f.stale, f.labels = true, nil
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
		g.passing = passing{}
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

// sampleOf returns the first elements of a group.
func (n *Namer) sampleOf(f *family, g *group) []graph.Row {
	size := min(g.size, n.rules.PathSample)
	if !f.stale {
		return g.nodes[:size]
	}
	var sample []graph.Row
	for edge := n.view.FirstContent(f.parent); len(sample) < size; edge = n.view.Next(edge) {
		node := n.view.Node(edge)
		if shape := n.view.Shape(node); shape.Kind == xmltext.Element && shape.Name == g.name {
			sample = append(sample, node)
		}
	}
	return sample
}
