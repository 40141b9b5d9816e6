package concept

import (
	"context"
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/lineage"
)

// maxHeld bounds the places that walks have been to and that are still remembered.
const maxHeld = 3_000_000

// evaluator is the state of one run of a query.
type evaluator struct {
	ctx   context.Context
	base  *lineage.Base
	query *Query
	kinds []lineage.Term
	warn  func(error) // may be nil

	err   error // the first; after it, all work returns early
	ticks uint
	held  int
	spare []*walker
}

func (ev *evaluator) fail(err error) {
	if ev.err == nil {
		ev.err = err
	}
}

func (ev *evaluator) stopped() bool {
	const ticksPerLook = 4096 // at the context
	ev.ticks++
	if ev.ticks%ticksPerLook == 0 {
		ev.fail(ev.ctx.Err())
	}
	return ev.err != nil
}

func (ev *evaluator) hold(places int) {
	ev.held += places
	if ev.held > maxHeld {
		ev.fail(limit.Exceeded("the search along the query's paths", maxHeld, "places"))
	}
}

// place is how far a walk has come, in the graph and in the automaton.
//
// Evolution steps cut a path into legs. Each leg's steps must share an instant, and the last
// leg gives the path's interval. A walk from the end meets that leg first, and keeps it.
type place struct {
	term    lineage.Term
	state   int32
	leg     lineage.Span
	lastLeg lineage.Span // or noLeg()
}

func noLeg() lineage.Span { return lineage.Span{From: lineage.Now, To: lineage.Start} }

// walker is the memory of one walk, kept for the next.
type walker struct {
	seen    map[place]struct{}
	pending []place
}

// walk follows an automaton from a term, and arrives at the other end of each path, with the
// path's interval. It may arrive twice with the same. A walk visits each place once, so cycles end.
func (ev *evaluator) walk(a *automaton, d direction, origin lineage.Term, arrive arrival) {
	w := ev.borrowWalker()
	defer ev.returnWalker(w)
	finish := int32(d.opposite())
	visit := func(p place) {
		if p.state == finish {
			if p.lastLeg == noLeg() {
				p.lastLeg = p.leg
			}
			arrive(p.term, p.lastLeg)
		} else if _, seen := w.seen[p]; !seen {
			w.seen[p] = struct{}{}
			w.pending = append(w.pending, p)
			ev.hold(1)
		}
	}
	w.pending = append(w.pending, place{term: origin, state: int32(d), leg: lineage.Always(), lastLeg: noLeg()})
	for len(w.pending) > 0 && !ev.stopped() {
		p := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		for _, m := range a.moves[d][p.state] {
			advance := func(term lineage.Term, span lineage.Span) {
				if next, ok := p.after(&m, d, term, span); ok {
					visit(next)
				}
			}
			if m.step == nil {
				advance(p.term, m.within)
			} else {
				ev.take(m.step, p.term, d, advance)
			}
		}
	}
}

// after returns the place after a move that reaches term and holds over span.
func (p place) after(m *move, d direction, term lineage.Term, span lineage.Span) (next place, ok bool) {
	p.term, p.state = term, m.to
	evolves := m.step != nil && m.step.evolves()
	if evolves && d == fromStart {
		p.leg = lineage.Always()
	}
	p.leg, ok = p.leg.Intersect(span)
	if evolves && d == fromEnd {
		if p.lastLeg == noLeg() {
			p.lastLeg = p.leg
		}
		p.leg = lineage.Always()
	}
	return p, ok
}

func (ev *evaluator) borrowWalker() *walker {
	if len(ev.spare) == 0 {
		return &walker{seen: map[place]struct{}{}}
	}
	w := ev.spare[len(ev.spare)-1]
	ev.spare = ev.spare[:len(ev.spare)-1]
	return w
}

func (ev *evaluator) returnWalker(w *walker) {
	const small = 64 // clearing a map costs its largest size ever
	ev.hold(-len(w.seen))
	if len(w.seen) <= small {
		clear(w.seen)
		w.pending = w.pending[:0]
		ev.spare = append(ev.spare, w)
	}
}

// origins yields the terms from which a walk in a direction may get anywhere.
func (ev *evaluator) origins(a *automaton, d direction) iter.Seq[lineage.Term] {
	if a.anchored[d] {
		return slices.Values(a.anchors[d])
	}
	return func(yield func(lineage.Term) bool) {
		for t := range lineage.Term(ev.base.Len()) {
			if ev.stopped() || !yield(t) {
				return
			}
		}
	}
}

// bestDirection is from the end if only that is named.
func (a *automaton) bestDirection() direction {
	if a.anchored[fromEnd] && !a.anchored[fromStart] {
		return fromEnd
	}
	return fromStart
}

func (ev *evaluator) pathRows() *rowSet {
	rows := &rowSet{width: 2, timed: true}
	a := ev.compile(ev.query.path)
	d := a.bestDirection()
	var ends [2]lineage.Term
	for origin := range ev.origins(a, d) {
		ends[d] = origin
		ev.walk(a, d, origin, func(other lineage.Term, span lineage.Span) {
			ends[d.opposite()] = other
			ev.fail(rows.add(ends[:], span))
		})
	}
	return rows
}
