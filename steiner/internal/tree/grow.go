package tree

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/steiner/internal/heap"
)

// grower is the scratch space for growing one set's seeds along edges.
type grower struct {
	states  []state // by node
	touched []int32
	settled []int32 // by ascending cost
	queue   heap.Min[cost]
	alive   int // nodes in the queue that may become labels
	planted []label
	stack   []int32
	// shading is whether trees that cannot become labels are followed too, to rule out others.
	shading bool
}

// state is what is known of a node for the set being grown.
type state struct {
	cost    cost  // of some tree that connects the set and the node
	credit  cost  // the set's potentials here, once priced
	from    int32 // the node before this one, or the complement of an index in planted
	label   int32 // the label made here; before that, the last one that shade walked here
	touched bool
	priced  bool
	alive   bool // whether it may become a label; if not, it only stands in the way of others
}

var untouched = state{cost: infinite, label: none}

// grow turns a set's seeds into its labels, and returns the work done.
func (x *search) grow(id int32) (work int) {
	level := &x.levels[len(x.levels)-1]
	set := level.sets.at(id)
	x.members = appendMembers(x.members[:0], set)
	x.planted = x.planted[:0]
	for i := x.lastSeed[id]; i != none; i = x.seeds[i].next {
		x.planted = append(x.planted, x.seeds[i].label)
	}
	slices.SortFunc(x.planted, func(a, b label) int { return cmp.Compare(a.cost, b.cost) })
	var separating bool
	x.shading, separating = x.separator.advice(id)
	for i, l := range x.planted {
		if l.cost <= x.states[l.node].cost {
			x.reach(l.node, l.cost, ^int32(i), true)
			if x.shading {
				work += x.shade(l)
			}
		}
	}
	work += x.spread(set)
	if separating {
		work += x.separate(set)
	}
	for _, v := range x.settled {
		s := &x.states[v]
		if !s.alive {
			continue
		}
		s.label = int32(len(x.labels))
		if s.from < 0 {
			x.labels = append(x.labels, x.planted[^s.from])
		} else {
			x.labels = append(x.labels, label{cost: s.cost, node: v, left: x.states[s.from].label, right: none})
		}
		level.shelves[v].entries = append(level.shelves[v].entries, entry{excess: s.cost - s.credit, label: s.label, set: id})
	}
	for _, v := range x.touched {
		x.states[v] = untouched
	}
	work += 50 + (8+len(x.members)/2)*len(x.touched)
	x.touched, x.settled, x.alive = x.touched[:0], x.settled[:0], 0
	x.queue.Clear()
	return work
}

// reach offers node v a tree that costs no more than the one it has.
func (x *search) reach(v int32, c cost, from int32, alive bool) {
	s := &x.states[v]
	if !s.touched {
		s.touched, x.touched = true, append(x.touched, v)
	}
	if alive && !s.priced {
		potential := row(x.potential, v, len(x.terminals))
		for _, t := range x.members {
			s.credit += potential[t]
		}
		s.priced = true
	}
	alive = alive && c-s.credit <= x.room(v)
	if !alive && !x.shading || c == s.cost && s.alive {
		return
	}
	if c < s.cost {
		x.queue.Push(c, v)
	}
	if s.alive {
		x.alive--
	}
	if alive {
		x.alive++
	}
	s.cost, s.from, s.alive = c, from, alive
}

// shade notes that a seed's tree connects the set to each of the tree's own nodes.
func (x *search) shade(l label) (work int) {
	if l.left == none {
		return 0
	}
	stack := append(x.stack[:0], l.left, l.right)
	for len(stack) > 0 {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for ; id != none && x.states[x.labels[id].node].label != id; id = x.labels[id].left {
			part := x.labels[id]
			if l.cost < x.states[part.node].cost {
				x.reach(part.node, l.cost, 0, false)
			}
			x.states[part.node].label = id
			if part.right != none {
				stack = append(stack, part.right)
			}
			work += 8
		}
	}
	x.stack = stack
	return work
}

// spread is Dijkstra's algorithm from the seeds. It ends when no label can follow, and at
// the latest at the first terminal outside the set, through which the set could be attached.
func (x *search) spread(set []uint64) (work int) {
	for most := x.ceiling(); x.alive > 0; {
		c, v := x.queue.Pop()
		s := &x.states[v]
		if c > most {
			break
		} else if c > s.cost {
			continue
		}
		x.settled = append(x.settled, v)
		if s.alive {
			x.alive--
		}
		if x.isTerminal(v) && !has(set, x.rank[v]) {
			most = c
		}
		arcs := x.from(v)
		work += 15 + len(arcs)
		for _, a := range arcs {
			if next, old := c+a.weight, x.states[a.to].cost; next <= most && (next < old || next == old && s.alive) {
				x.reach(a.to, next, v, s.alive)
			}
		}
	}
	return work
}
