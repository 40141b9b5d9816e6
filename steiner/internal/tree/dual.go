package tree

import "github.com/evograph/c2d/steiner/internal/heap"

// dual is a feasible dual solution of the flow relaxation, in which a tree is directed away
// from a root. Each terminal has a share of each arc's weight, and a node's potential for it
// is at most the distance from the node to the terminal by those shares. No arc is shared
// out past its weight, so every tree costs at least the sum of the root's potentials.
type dual struct {
	root      int32
	potential []cost // of node v for the terminal of rank t at v*k+t; none passes the root's
	reduced   []cost // by arc: the weight that is not shared out
	bound     cost
}

// ascend builds a dual by Wong's dual ascent: it grows a set of nodes around each terminal,
// paying for the arcs that enter it, until all are reached from the root along paid arcs.
// It returns nil if the solve must stop, or if no tree beats the incumbent.
func (s *solver) ascend(root int32) *dual {
	k := len(s.terminals)
	if !s.fits(2 * s.dualBytes()) { // the best so far is kept too
		return nil
	}
	d := &dual{root: root, potential: filled[cost](s.nodes()*k, none), reduced: s.weights()}
	type entering struct{ tail, id int32 }
	cuts := make([][]entering, k)
	paid := make([]cost, k)
	active := make([]bool, k)
	// absorb adds v to t's set, and reports whether t must still grow.
	absorb := func(t, v int32) bool {
		d.potential[int(v)*k+int(t)] = paid[t]
		for _, a := range s.from(v) {
			if d.potential[int(a.to)*k+int(t)] == none {
				cuts[t] = append(cuts[t], entering{tail: a.to, id: a.id ^ 1})
			}
		}
		return v != root && !(s.isTerminal(v) && active[s.rank[v]])
	}
	var queue heap.Min[int64] // the smallest cut goes first
	for t, v := range s.terminals {
		active[t] = absorb(int32(t), v)
		if active[t] {
			queue.Push(int64(len(cuts[t])), int32(t))
		}
	}
	for queue.Len() > 0 {
		turn, t := queue.Pop()
		for i := 0; i < len(cuts[t]) && active[t]; i++ {
			if a := cuts[t][i]; d.reduced[a.id] == 0 && d.potential[int(a.tail)*k+int(t)] == none {
				active[t] = absorb(t, a.tail)
			}
		}
		if !active[t] {
			cuts[t] = nil
			continue
		}
		cut, least := cuts[t][:0], infinite
		for _, a := range cuts[t] {
			if d.potential[int(a.tail)*k+int(t)] == none {
				cut, least = append(cut, a), min(least, d.reduced[a.id])
			}
		}
		cuts[t] = cut
		if int64(len(cut)) <= turn+turn/8 { // else it has outgrown its turn
			for _, a := range cut {
				d.reduced[a.id] -= least
			}
			paid[t] += least
			d.bound += least
		}
		s.raise(d.bound)
		if !s.spend(10+4*len(cut)) || !s.open() {
			return nil
		}
		queue.Push(int64(len(cut)), t)
	}
	for i, p := range d.potential {
		if p == none {
			d.potential[i] = paid[i%k]
		}
	}
	return d
}

func (s *solver) dualBytes() int64 { return 8 * int64(s.nodes()) * int64(len(s.terminals)) }

// boundedEdges drops the edges that, by their reduced costs, lie in no tree that beats the incumbent.
func (r *rewrite) boundedEdges(d *dual) {
	r.spend(dualWork * len(r.arcs))
	others := make([]int32, 0, len(r.terminals))
	for _, t := range r.terminals {
		if t != d.root {
			others = append(others, t)
		}
	}
	fromRoot := r.distances(d.reduced, outward, d.root)
	toLeaf := r.distances(d.reduced, inward, others...)
	gap := r.ceiling() - d.bound
	useful := func(u, v int32, id int) bool { return v != d.root && fromRoot[u]+d.reduced[id]+toLeaf[v] <= gap }
	for i, e := range r.edges {
		if !useful(e.u, e.v, 2*i) && !useful(e.v, e.u, 2*i+1) {
			r.drop(int32(i))
		}
	}
}
