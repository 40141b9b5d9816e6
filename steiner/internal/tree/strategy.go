package tree

import "slices"

// solve runs until the incumbent is proved optimal, or s.err is set.
func (s *solver) solve() {
	for b := s.tighten(); s.open(); {
		// A search that is out of memory may fit after all, once the bounds are closer.
		if gap := b.gap(); b.newSearch().run() && !b.improve(gap) && !b.improve(gap) {
			s.err = ErrMemory
		}
		// A smaller graph starts the relaxation afresh, so it must be much smaller.
		if s.open() && b.shrink(0.3) {
			s.effort = max(s.effort/4, firstEffort)
			b = s.tighten()
		}
	}
}

// bounds works on the lower bound and the incumbent for one stage of the graph.
type bounds struct {
	*builder
	dual       *dual    // the best so far
	useless    *rewrite // the edges that some dual has ruled out
	guides     [][]cost // arc lengths for the heuristics; the first are the true weights
	relaxation *relaxation
	converged  bool  // whether the relaxation has stopped gaining
	fruitless  int64 // turns since the heuristics last found a better tree
}

// tighten reduces the graph by tests and by dual ascent in turn, while that pays. It
// returns nil only if the solve is over.
func (s *solver) tighten() *bounds {
	const roots = 4
	for s.reduce(); s.open(); s.reduce() {
		b := &bounds{builder: s.newBuilder(), useless: s.newRewrite(), guides: [][]cost{s.weights()}}
		for _, t := range s.random.Perm(len(s.terminals))[:min(len(s.terminals), roots)] {
			d := s.ascend(s.terminals[t])
			if d == nil {
				return nil
			}
			b.guides = append(b.guides, d.reduced)
			b.build(d.root, b.guides[0])
			b.build(d.root, s.paidArcs(d))
			b.consider(d)
		}
		if !b.shrink(0.05) {
			return b
		}
	}
	return nil
}

// paidArcs returns the weights of the arcs that a dual has paid for in full, and bars the rest.
func (g *graph) paidArcs(d *dual) []cost {
	length := g.weights()
	for id, reduced := range d.reduced {
		if reduced > 0 {
			length[id] = infinite
		}
	}
	return length
}

func (b *bounds) gap() cost { return b.ceiling() - b.dual.bound }

func (b *bounds) consider(d *dual) {
	b.useless.boundedEdges(d)
	if b.dual == nil || d.bound > b.dual.bound {
		b.dual = d
	}
}

// shrink drops the useless edges if they are more than the given share. That ends b.
func (b *bounds) shrink(share float64) bool {
	if float64(b.useless.drops) <= share*float64(len(b.edges)) {
		return false
	}
	b.useless.apply()
	return true
}

// improve takes a turn at both bounds, and reports whether a search that began with the
// given gap should give way to a new one. Turns grow, so that neither side can waste more
// than a fixed multiple of the other's work.
func (b *bounds) improve(gap cost) bool {
	effort := b.effort
	b.effort += effort / 2
	b.relax(effort)
	upper := b.upper
	b.explore(effort / (1 + b.fruitless))
	b.fruitless++
	if b.upper < upper {
		b.fruitless = 0
		b.consider(b.dual)
	}
	return !b.open() || b.gap() < gap-gap/4
}

// relax works on the flow relaxation, and takes a dual from it.
func (b *bounds) relax(work int64) {
	// Early iterations are worse than the dual ascent that they start from.
	const warmUp, matured = 100, 1000
	if b.converged || b.relaxationBytes() > b.memory/4 {
		return
	}
	if b.relaxation == nil {
		b.relaxation = b.newRelaxation(b.dual)
	}
	x := b.relaxation
	for end := b.work + work; b.work < end && b.open(); {
		x.iterate()
	}
	if x.iterations < warmUp {
		return
	}
	if d := x.dual(); d != nil {
		gain := d.bound - b.dual.bound
		negligible := b.gap() / 32 // about 3%
		b.converged = x.iterations > matured && max(gain, -gain) < negligible
		b.consider(d)
	}
}

// explore looks for a better incumbent.
func (b *bounds) explore(work int64) {
	const trees, moves = 8, 16
	guides := b.guides
	if b.relaxation != nil {
		guides = slices.Concat(guides, slices.Repeat([][]cost{b.relaxation.guide()}, len(guides)))
	}
	for end := b.work + work; b.work < end && b.open(); {
		start, pool, best := b.work, []sketch{b.survivors()}, sketch{cost: infinite}
		for range trees {
			tree := b.build(b.anyTerminal(), b.shaken(guides))
			pool = append(pool, tree)
			if tree.cost < best.cost {
				best = tree
			}
		}
		for stop := b.work + 4*(b.work-start); b.work < stop && b.open(); {
			best = b.wander(best, b.shaken(guides[:1]), moves)
		}
		if b.allowance == 0 && b.open() {
			b.recombine(append(pool, best), 2*(b.work-start))
		}
	}
}
