package tree

import (
	"slices"

	"github.com/evograph/c2d/steiner/internal/heap"
)

// sketch is a tree of the present graph.
type sketch struct {
	edges []int32
	cost  cost
}

// builder makes good trees, without proof, and offers each as the incumbent.
type builder struct {
	*solver
	inside []bool // the nodes of the tree in hand
	dist   []cost
	via    []int32 // the arc that each node was reached by
	order  []int32
	queue  heap.Min[cost]
}

func (s *solver) newBuilder() *builder {
	n := s.nodes()
	return &builder{solver: s, inside: make([]bool, n), dist: make([]cost, n), via: make([]int32, n)}
}

// build makes a tree along paths that are short by the given arc lengths. Its cost is
// infinite if those arcs do not reach every terminal.
func (b *builder) build(start int32, length []cost) sketch {
	if !b.connect(start, length) {
		return sketch{cost: infinite}
	}
	tree := b.span()
	b.offer(tree)
	return tree
}

func (b *builder) restart(start int32) {
	for v := range b.dist {
		b.dist[v] = infinite
	}
	b.dist[start] = 0
	b.queue.Clear()
	b.queue.Push(0, start)
}

// connect adds a shortest path to the nearest terminal, until all are inside.
func (b *builder) connect(start int32, length []cost) bool {
	clear(b.inside)
	b.restart(start)
	b.inside[start] = true
	missing, work := len(b.terminals)-1, b.nodes()
	for missing > 0 && b.queue.Len() > 0 {
		d, v := b.queue.Pop()
		if d > b.dist[v] {
			continue
		}
		if b.isTerminal(v) && !b.inside[v] {
			for missing--; !b.inside[v]; v = b.tail(b.via[v]) {
				b.inside[v] = true
				if b.dist[v] > 0 || b.isTerminal(v) {
					b.dist[v] = 0
					b.queue.Push(0, v)
				}
			}
			continue
		}
		work += 20 + len(b.from(v))
		for _, a := range b.from(v) {
			if next := d + length[a.id]; next < b.dist[a.to] {
				b.dist[a.to], b.via[a.to] = next, a.id
				b.queue.Push(next, a.to)
			}
		}
	}
	return b.spend(work) && missing == 0
}

// span returns a minimum spanning tree of the nodes inside, less the branches that hold no terminal.
func (b *builder) span() (tree sketch) {
	b.restart(b.terminals[0])
	b.order = b.order[:0]
	for b.queue.Len() > 0 {
		_, v := b.queue.Pop()
		if !b.inside[v] {
			continue
		}
		b.inside[v], b.order = false, append(b.order, v)
		b.spend(10 + len(b.from(v)))
		for _, a := range b.from(v) {
			if b.inside[a.to] && a.weight < b.dist[a.to] {
				b.dist[a.to], b.via[a.to] = a.weight, a.id
				b.queue.Push(a.weight, a.to)
			}
		}
	}
	for _, v := range slices.Backward(b.order[1:]) {
		if b.inside[v] || b.isTerminal(v) {
			b.inside[b.tail(b.via[v])] = true
			tree.edges, tree.cost = append(tree.edges, b.via[v]/2), min(tree.cost+b.dist[v], infinite)
		}
	}
	return tree
}

func (b *builder) anyTerminal() int32 { return b.terminals[b.random.IntN(len(b.terminals))] }

// shaken returns one of the guides, with the arcs of each node made longer at random.
func (b *builder) shaken(guides [][]cost) []cost {
	shake := make([]float64, b.nodes())
	for v := range shake {
		shake[v] = b.random.Float64() / 4
	}
	length := slices.Clone(guides[b.random.IntN(len(guides))])
	for id, guide := range length {
		e := &b.edges[id/2]
		length[id] = min(guide+cost(float64(guide)*(shake[e.u]+shake[e.v])), infinite)
	}
	b.spend(2 * len(length))
	return length
}

// wander cuts pieces out of a tree and mends it, going on from each result that is no worse.
func (b *builder) wander(tree sketch, length []cost, moves int) sketch {
	const mostCuts = 4
	kept := make([]bool, len(b.edges))
	free := slices.Clone(length)
	for ; moves > 0 && len(tree.edges) > 0 && b.open(); moves-- {
		for _, e := range tree.edges {
			kept[e] = true
		}
		for range 1 + b.random.IntN(mostCuts) {
			b.cutAround(b.edges[tree.edges[b.random.IntN(len(tree.edges))]].u, kept)
		}
		for _, e := range tree.edges {
			if kept[e] {
				free[2*e], free[2*e+1] = 0, 0
			}
		}
		next := b.build(b.anyTerminal(), free)
		for _, e := range tree.edges {
			kept[e], free[2*e], free[2*e+1] = false, length[2*e], length[2*e+1]
		}
		if next.cost <= tree.cost {
			tree = next
		}
	}
	return tree
}

// cutAround removes the paths from v to the next terminals or forks.
func (b *builder) cutAround(v int32, kept []bool) {
	for _, a := range b.from(v) {
		for kept[a.id/2] {
			kept[a.id/2] = false
			onward, ways := a, 0
			for _, next := range b.from(a.to) {
				if kept[next.id/2] {
					onward, ways = next, ways+1
				}
			}
			if ways == 1 && !b.isTerminal(a.to) {
				a = onward
			}
		}
	}
}

// recombine solves the much smaller problem on the nodes of some trees, with about the given work.
func (b *builder) recombine(trees []sketch, work int64) {
	clear(b.inside)
	for _, tree := range trees {
		for _, e := range tree.edges {
			b.inside[b.edges[e].u], b.inside[b.edges[e].v] = true, true
		}
	}
	var kept []int32
	part := Problem{Nodes: b.nodes(), Terminals: b.terminals, Below: b.ceiling() + b.step, Memory: b.memory / 4}
	for i, e := range b.edges {
		if b.inside[e.u] && b.inside[e.v] {
			kept, part.Edges = append(kept, int32(i)), append(part.Edges, Edge{U: e.u, V: e.v, Weight: e.weight})
		}
	}
	inner := newSolver(b.ctx, part)
	inner.allowance = work
	inner.solve()
	b.spend(int(inner.work))
	if inner.found {
		var tree sketch
		for _, e := range inner.answer() {
			tree.edges, tree.cost = append(tree.edges, kept[e]), tree.cost+part.Edges[e].Weight
		}
		b.offer(tree)
	}
}

// survivors returns the edges of the present graph that the incumbent has.
func (s *solver) survivors() (part sketch) {
	incumbent := s.answer()
	for i, e := range s.edges {
		for e.origin < 0 {
			e.origin = s.splices[^e.origin][0]
		}
		if _, has := slices.BinarySearch(incumbent, e.origin); has {
			part.edges = append(part.edges, int32(i))
		}
	}
	s.spend(survivorWork * len(s.edges))
	return part
}
