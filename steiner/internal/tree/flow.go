package tree

import (
	"math"
	"slices"
)

// relaxation solves the flow relaxation roughly, by the primal-dual method of Chambolle and
// Pock: one unit flows from the root to each terminal, and an arc costs its weight times its
// largest flow. Rounding cannot make an answer wrong, since only dual, which works in
// integers, turns these numbers into a bound.
type relaxation struct {
	*solver
	root       int32
	iterations int
	unit       float64   // the cost that counts as 1 here, near the median weight
	flow       []float32 // on arc a for terminal t at a*k+t
	use        []float32 // by arc: its largest flow
	potential  []float32 // laid out as in dual
	surplus    []float32 // what each node takes in, by the extrapolated flows
	moved      []int32   // by node: its arcs that this step moved; the more, the smaller its own step
	wanted     []float32 // scratch: one arc's flows before its weight holds them back
}

func (s *solver) relaxationBytes() int64 {
	return cellBytes*int64(len(s.arcs))*int64(len(s.terminals)) + 3*s.dualBytes()
}

// newRelaxation starts from a dual's potentials.
func (s *solver) newRelaxation(start *dual) *relaxation {
	k := len(s.terminals)
	weights := s.weights()
	slices.Sort(weights)
	x := &relaxation{
		solver: s, root: start.root, unit: float64(weights[len(weights)/2]) * 1.5,
		flow: make([]float32, len(s.arcs)*k), use: make([]float32, len(s.arcs)),
		potential: make([]float32, s.nodes()*k), surplus: make([]float32, s.nodes()*k),
		moved: make([]int32, s.nodes()), wanted: make([]float32, k),
	}
	// Potentials count down from the root's, so that one heavy edge at a terminal does not
	// use up the precision of all its others.
	for i, p := range start.potential {
		x.potential[i] = float32(float64(p-start.potential[int(x.root)*k+i%k]) / x.unit)
	}
	return x
}

// row returns the part of a table that belongs to one node or arc.
func row[T float32 | cost](table []T, i int32, k int) []T { return table[int(i)*k:][:k] }

// iterate takes one step in the flows and one in the potentials.
func (x *relaxation) iterate() {
	const idleEvery = 4 // an edge without flow is looked at only once in so many steps
	k := len(x.terminals)
	work := k*x.nodes() + 4*len(x.edges)
	x.iterations++
	for i, e := range x.edges {
		id := int32(2 * i)
		if x.use[id]+x.use[id+1] == 0 && (i+x.iterations)%idleEvery != 0 {
			continue
		}
		pu, pv := row(x.potential, e.u, k), row(x.potential, e.v, k)
		var net, gross float32
		for t, p := range pu {
			fall := p - pv[t]
			net += fall
			gross += abs(fall)
		}
		work += k
		// An arc without flow stays so until the falls in potential along it pass its weight.
		weight := float32(float64(e.weight) / x.unit)
		if x.use[id] > 0 || gross+net > 2*weight {
			x.moveFlow(id, e.u, e.v, weight)
			work += 4 * k
		}
		if x.use[id+1] > 0 || gross-net > 2*weight {
			x.moveFlow(id+1, e.v, e.u, weight)
			work += 4 * k
		}
	}
	for t, v := range x.terminals {
		x.surplus[int(x.root)*k+t]++
		x.surplus[int(v)*k+t]--
	}
	for v, moved := range x.moved {
		step := 1 / float32(moved+2)
		potential := row(x.potential, int32(v), k)
		for t, surplus := range row(x.surplus, int32(v), k) {
			potential[t] += step * surplus
		}
	}
	clear(x.surplus)
	clear(x.moved)
	x.spend(work / 2)
}

const signBit = 1 << 31

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }

// positive is max(x, 0) without a branch, which here would be mispredicted half the time.
func positive(x float32) float32 { return (x + abs(x)) / 2 }

func (x *relaxation) moveFlow(id, tail, head int32, weight float32) {
	k := len(x.terminals)
	level := x.level(id, tail, head, weight)
	flow, out, in := row(x.flow, id, k), row(x.surplus, tail, k), row(x.surplus, head, k)
	for t, wanted := range x.wanted[:k] {
		next := level - positive(level-wanted)
		extrapolated := 2*next - flow[t]
		out[t] -= extrapolated
		in[t] += extrapolated
		flow[t] = next
	}
	x.use[id] = level
	x.moved[tail]++
	x.moved[head]++
}

// level fills x.wanted for an arc, and returns the level at which its flows are cut off:
// what is wanted above it adds up to half the arc's weight.
func (x *relaxation) level(id, tail, head int32, weight float32) float32 {
	k := len(x.terminals)
	wanted, from, to := x.wanted[:k], row(x.potential, tail, k), row(x.potential, head, k)
	for t, flow := range row(x.flow, id, k) {
		wanted[t] = positive(flow + (from[t]-to[t])/2)
	}
	// Newton's method on a convex, piecewise linear function: it ends when the piece stays the same.
	level, before := x.use[id], uint32(math.MaxUint32)
	for range 8 {
		var above float32
		var count uint32
		for _, w := range wanted {
			above += positive(w - level)
			count += math.Float32bits(level-w) >> 31
		}
		if count == before || level == 0 && above <= weight/2 {
			break
		}
		if count == 0 {
			level = positive(slices.Max(wanted) - weight/2)
		} else {
			level = positive(level + (above-weight/2)/float32(count))
		}
		before = count
	}
	return level
}

// dual makes an exactly feasible dual from the present state, or returns nil as ascend does.
func (x *relaxation) dual() *dual {
	k := len(x.terminals)
	d := &dual{root: x.root, potential: make([]cost, x.nodes()*k), reduced: x.weights()}
	levels := make([]float32, len(x.arcs))
	for id := range int32(len(levels)) {
		levels[id] = x.level(id, x.tail(id), x.tail(id^1), float32(float64(d.reduced[id])/x.unit))
	}
	share := make([]cost, len(x.arcs))
	for t, terminal := range x.terminals {
		for id := range int32(len(share)) {
			fall := x.potential[int(x.tail(id))*k+t] - x.potential[int(x.tail(id^1))*k+t]
			share[id] = 0
			if want := float64(2*(x.flow[int(id)*k+t]-levels[id])+fall) * x.unit; want > 0 {
				share[id] = min(cost(min(want, float64(infinite))), d.reduced[id])
			}
		}
		x.claim(d, t, x.distances(share, inward, terminal))
		x.raise(d.bound)
		if !x.spend(dualWork*len(share)) || !x.open() {
			return nil
		}
	}
	return d
}

// claim sets one terminal's potentials to its distances, and takes its shares from the arcs.
func (x *relaxation) claim(d *dual, t int, dist []cost) {
	k, top := len(x.terminals), dist[d.root]
	d.bound += top
	for v := range dist {
		dist[v] = min(dist[v], top)
		d.potential[v*k+t] = dist[v]
	}
	for i, e := range x.edges {
		d.reduced[2*i] -= max(dist[e.u]-dist[e.v], 0)
		d.reduced[2*i+1] -= max(dist[e.v]-dist[e.u], 0)
	}
}

// guide returns arc lengths that favour the arcs that carry flow.
func (x *relaxation) guide() []cost {
	length := x.weights()
	for id, use := range x.use {
		if use > 0 {
			length[id] = cost(float64(length[id]) * float64(1-min(use, 1)))
		}
	}
	return length
}
