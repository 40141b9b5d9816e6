package edit

import (
	"math/bits"

	"github.com/evograph/c2d/internal/graph"
)

// An edge that has ended stays in its parent's list. Each of many changes under one parent looks for
// the neighbours that hold, and this file spares it reading the long runs of those that do not.

// shortRun is how many ended edges are read one by one.
const shortRun = 32

// neighbours finds the nearest edges that hold in the latest state of a graph that grows.
type neighbours struct {
	head     graph.View
	lists    map[graph.Row]*sections // by parent
	rowsSeen graph.Row
}

// sections cuts a parent's list before each edge that it had when it was first read. Later edges
// belong to the section that they were put in, and section 0 is for those that came before all.
type sections struct {
	parent  graph.Row
	starts  []graph.Row
	of      map[graph.Row]int // by edge
	mayHold []uint64          // a bit for each section, which is clear only if none of its edges holds
}

// from returns the first edge that holds, from one on, or None.
func (n *neighbours) from(edge graph.Row) graph.Row {
	edge, list := n.walk(edge, n.head.NextEver)
	if list == nil {
		return edge
	}
	for section := list.nextMarked(list.of[edge]); section >= 0; section = list.nextMarked(section) {
		if first, _ := list.ends(n.head, section); first != graph.None {
			return first
		}
	}
	return graph.None
}

// upTo returns the last edge that holds, up to one, or None.
func (n *neighbours) upTo(edge graph.Row) graph.Row {
	edge, list := n.walk(edge, n.head.PreviousEver)
	if list == nil {
		return edge
	}
	for section := list.previousMarked(list.of[edge] - 1); section >= 0; section = list.previousMarked(section) {
		if _, last := list.ends(n.head, section); last != graph.None {
			return last
		}
	}
	return graph.None
}

// walk steps over ended edges, to one that holds or to None. In a long run it stops at the start of a
// section, and then also returns the list's sections.
func (n *neighbours) walk(edge graph.Row, step func(graph.Row) graph.Row) (graph.Row, *sections) {
	for read := 0; edge != graph.None && !n.head.Live(edge); read++ {
		if read >= shortRun {
			list := n.sectionsOf(edge)
			if list.starts[list.of[edge]] == edge {
				return edge, list
			}
		}
		edge = step(edge)
	}
	return edge, nil
}

// sectionsOf returns the sections of the list that an edge is in.
func (n *neighbours) sectionsOf(edge graph.Row) *sections {
	g := n.head.Graph
	if n.lists == nil {
		n.lists, n.rowsSeen = map[graph.Row]*sections{}, graph.Row(g.Len())
	}
	for ; int(n.rowsSeen) < g.Len(); n.rowsSeen++ {
		if list := n.lists[g.Parent(n.rowsSeen)]; list != nil {
			list.add(g, n.rowsSeen)
		}
	}
	parent := g.Parent(edge)
	if n.lists[parent] == nil {
		n.lists[parent] = newSections(g, parent)
	}
	return n.lists[parent]
}

func newSections(g *graph.Graph, parent graph.Row) *sections {
	s := &sections{parent: parent, starts: []graph.Row{graph.None}, of: map[graph.Row]int{}}
	for edge := g.FirstEver(parent); edge != graph.None; edge = g.NextEver(edge) {
		s.of[edge] = len(s.starts)
		s.starts = append(s.starts, edge)
	}
	s.mayHold = make([]uint64, len(s.starts)/64+1)
	for section := range s.starts {
		s.mark(section)
	}
	return s
}

func (s *sections) mark(section int) { s.mayHold[section/64] |= 1 << (section % 64) }

// add puts a new edge, with any that stand just before it, into the section of the edge before those.
func (s *sections) add(g *graph.Graph, edge graph.Row) {
	before := edge
	for ; before != graph.None; before = g.PreviousEver(before) {
		if _, known := s.of[before]; known {
			break
		}
	}
	section := s.of[before]
	for ; edge != before; edge = g.PreviousEver(edge) {
		s.of[edge] = section
	}
	s.mark(section)
}

// ends returns the first and the last edge of a section that hold. If there are none, it clears the section's mark.
func (s *sections) ends(head graph.View, section int) (first, last graph.Row) {
	start, end := s.starts[section], head.LastEver(s.parent)
	if section == 0 {
		start = head.FirstEver(s.parent)
	}
	stop := graph.None
	if section+1 < len(s.starts) {
		stop = s.starts[section+1]
		end = head.PreviousEver(stop)
	}
	for first = start; first != stop && !head.Live(first); {
		first = head.NextEver(first)
	}
	if first == stop {
		s.mayHold[section/64] &^= 1 << (section % 64)
		return graph.None, graph.None
	}
	for last = end; !head.Live(last); {
		last = head.PreviousEver(last)
	}
	return first, last
}

// nextMarked returns the first marked section from one on, or -1.
func (s *sections) nextMarked(section int) int {
	mask := ^uint64(0) << (section % 64)
	for word := section / 64; word < len(s.mayHold); word++ {
		if marks := s.mayHold[word] & mask; marks != 0 {
			return word*64 + bits.TrailingZeros64(marks)
		}
		mask = ^uint64(0)
	}
	return -1
}

// previousMarked returns the last marked section up to one, or -1.
func (s *sections) previousMarked(section int) int {
	mask := ^uint64(0) >> (63 - section%64)
	for word := section / 64; word >= 0; word-- {
		if marks := s.mayHold[word] & mask; marks != 0 {
			return word*64 + bits.Len64(marks) - 1
		}
		mask = ^uint64(0)
	}
	return -1
}
