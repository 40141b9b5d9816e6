package tree

import "slices"

// complement leaves in x.union the terminals that a set lacks.
func (x *search) complement(set []uint64) {
	for w, word := range set {
		x.union[w] = ^word
	}
	x.union[len(x.union)-1] &= ^uint64(0) >> (64*len(x.union) - len(x.terminals))
}

// finishPairs offers the whole trees made of two labels, at one node or across one edge.
func (x *search) finishPairs() bool {
	k := len(x.terminals)
	labelAt := filled[int32](x.nodes(), none)
	for size := (k + 1) / 2; size < len(x.levels); size++ {
		large, small := &x.levels[size], &x.levels[k-size]
		for set := range int32(large.sets.len()) {
			x.complement(large.sets.at(set))
			rest, work := small.sets.find(x.union), 20
			if rest != none {
				first, end := small.first[rest], small.first[rest+1]
				for b := first; b < end; b++ {
					labelAt[x.labels[b].node] = b
				}
				meet := func(a, node int32, bridge sketch) {
					if b := labelAt[node]; first <= b && b < end {
						x.offerLabels(bridge, a, b)
					}
				}
				for a := large.first[set]; a < large.first[set+1]; a++ {
					v := x.labels[a].node
					meet(a, v, sketch{})
					for _, arc := range x.from(v) {
						meet(a, arc.to, sketch{edges: []int32{arc.id / 2}, cost: arc.weight})
					}
					work += 2 * len(x.from(v))
				}
			}
			if !x.proceed(work) {
				return false
			}
		}
	}
	return true
}

// finishTriples offers the whole trees made of three labels at one node. It merges the two
// of least load, which have at most 2/3 together, and looks up the third.
func (x *search) finishTriples() bool {
	k := len(x.terminals)
	for v := range int32(x.nodes()) {
		top := x.largest[v]
		for size := max(k-2*top, 1); size <= top; size++ {
			thirds := x.levels[size].shelves[v].entries
			if len(thirds) == 0 {
				continue
			}
			room := min(x.mostExcess(k-size, 2./3), x.ceiling()-x.base[v]-thirds[0].excess)
			if room < 0 {
				continue
			}
			rests := newSetTable(k)
			for _, c := range thirds {
				x.complement(x.levels[size].sets.at(c.set))
				rests.intern(x.union)
			}
			for small := max(k-size-top, 1); 2*small <= k-size; small++ {
				if !x.merge(v, small, k-size-small, room, func(a, b entry) {
					if c := rests.find(x.union); c != none {
						x.offerLabels(sketch{}, a.label, b.label, thirds[c].label)
					}
				}) {
					return false
				}
			}
		}
	}
	return true
}

// offerLabels offers the tree made of some edges and the labels' trees.
func (x *search) offerLabels(bridge sketch, parts ...int32) {
	tree := sketch{cost: bridge.cost}
	for _, part := range parts {
		tree.cost += x.labels[part].cost
	}
	if tree.cost > x.ceiling() {
		return
	}
	tree.edges = append(tree.edges, bridge.edges...)
	for stack := append([]int32(nil), parts...); len(stack) > 0; {
		l := x.labels[stack[len(stack)-1]]
		stack = stack[:len(stack)-1]
		if l.right != none {
			stack = append(stack, l.left, l.right)
		} else if l.left != none {
			arcs := x.from(l.node)
			at := slices.IndexFunc(arcs, func(a arc) bool { return a.to == x.labels[l.left].node })
			tree.edges, stack = append(tree.edges, arcs[at].id/2), append(stack, l.left)
		}
	}
	x.offer(tree)
}
