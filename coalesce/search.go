package coalesce

import (
	"context"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// search is the state of one run of a query.
//
// It works in rounds, each of which finds every match that costs at most its budget. A partial
// match costs no more than any that extends it (the paper's Lemma 6.1), so one whose lower bound
// passes the budget is cut off. A full ranking is one round without a budget; for the top few,
// the budget starts at 0 and grows until there are enough.
type search struct {
	ctx      context.Context
	query    *Query
	base     *lineage.Base
	graph    *graph
	comparer *querytext.Comparer
	top      int
	stages   []stage
	worlds   map[string]*world // by the key of their demands

	bound    [][]lineage.Term // by slot
	atLeast  []cost           // by slot: a lower bound on connecting its entities
	spreader spreader
	round

	err                    error // the first; after it, all work returns early
	ticks                  uint
	cacheBytes, roundBytes int
}

type round struct {
	budget    cost
	cutOff    cost // the least lower bound that passed the budget
	balls     map[centres][]neighbour
	ballNodes int
	matches   []*match
	seen      map[string]bool
	worst     *match // if not nil, no match whose head comes after this one's is needed
}

func newSearch(ctx context.Context, q *Query, base *lineage.Base, options RunOptions) *search {
	s := &search{
		ctx: ctx, query: q, base: base, graph: newGraph(base), top: max(options.Top, 0), err: ctx.Err(),
		comparer: querytext.NewComparer(q.text, base, options.Warn),
		worlds:   map[string]*world{}, bound: make([][]lineage.Term, len(q.slots)), atLeast: make([]cost, len(q.slots)),
	}
	s.spreader.lightest = s.graph.lightest
	s.stages = s.plan()
	return s
}

// run returns the matches that are answers, in order.
func (s *search) run() []*match {
	budget := unlimited
	if s.top > 0 {
		budget = 0
	}
	for {
		s.round = round{budget: budget, cutOff: unlimited, balls: map[centres][]neighbour{}, seen: map[string]bool{}}
		s.roundBytes = 0
		s.join(s.stages)
		best := s.rank()
		if s.err != nil || s.cutOff == unlimited || len(best) == s.top {
			return best
		}
		// Growing by at least a quarter keeps the rounds few where weights are fine.
		budget = max(s.cutOff, budget+budget/4)
	}
}

func (s *search) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *search) stopped() bool {
	const ticksPerLook = 1024 // at the context
	s.ticks++
	if s.ticks%ticksPerLook == 0 {
		s.fail(s.ctx.Err())
	}
	return s.err != nil
}

// affordable reports whether a cost is within the budget, and otherwise notes it for the next round.
func (s *search) affordable(c cost) bool {
	if c > s.budget {
		s.cutOff = min(s.cutOff, c)
	}
	return c <= s.budget
}

// join fills the slots in every way that the stages allow, and records each match.
func (s *search) join(stages []stage) {
	if len(stages) == 0 {
		s.record()
		return
	}
	st := &stages[0]
	proceed := func() {
		if s.comparisonsHold(st.comparisons, func(slot int) []lineage.Term { return s.bound[slot] }) && !s.outranked() {
			s.join(stages[1:])
		}
	}
	switch {
	case st.atom == nil:
		for _, terms := range st.options {
			s.fill(slices.Repeat([]int{st.slot}, len(terms)), terms, proceed)
		}
	case s.satisfied(st.atom, noSlot, lineage.None):
		proceed() // any other fact could only add entities
	default:
		s.candidates(st, func(fact [3]lineage.Term) { s.fill(st.atom[:], fact[:], proceed) })
	}
}

// fill adds terms to slots, proceeds if they all fit, and takes them out again.
func (s *search) fill(slots []int, terms []lineage.Term, proceed func()) {
	if len(slots) == 0 {
		proceed()
		return
	}
	slot, t := slots[0], terms[0]
	had, hadAtLeast := s.bound[slot], s.atLeast[slot]
	switch {
	case s.stopped():
		return
	case s.query.slots[slot].ignored || slices.Contains(had, t): // there is nothing to add
	case len(had) == 0 && (s.base.IsEntity(t) || !s.query.slots[slot].entity), len(had) > 0 && s.coalesces(slot, t):
		s.bound[slot] = append(had, t)
	default:
		s.atLeast[slot] = hadAtLeast
		return
	}
	s.fill(slots[1:], terms[1:], proceed)
	s.bound[slot], s.atLeast[slot] = s.bound[slot][:len(had)], hadAtLeast
}

// flexible reports whether a filled slot could take more entities.
func (s *search) flexible(slot int) bool {
	return !s.query.slots[slot].single && s.graph.linked(s.bound[slot][0])
}

// coalesces reports whether t can be taken as one with a slot's entities, within the budget.
func (s *search) coalesces(slot int, t lineage.Term) bool {
	if !s.flexible(slot) || s.graph.component(s.bound[slot][0]) != s.graph.components[t] {
		return false
	}
	return s.budget == unlimited || s.raiseBound(slot, t)
}

// comparisonsHold reports whether each comparison holds of all that its slots stand for.
func (s *search) comparisonsHold(comparisons []comparison, value func(slot int) []lineage.Term) bool {
	all := func(o operand, holds func(text string) bool) bool {
		if o.slot == noSlot {
			return holds(o.text)
		}
		return !slices.ContainsFunc(value(o.slot), func(t lineage.Term) bool { return !holds(s.base.Text(t)) })
	}
	for _, c := range comparisons {
		if !all(c.left, func(left string) bool {
			return all(c.right, func(right string) bool { return s.holds(c, left, right) })
		}) {
			return false
		}
	}
	return true
}

func (s *search) holds(c comparison, left, right string) bool {
	if c.left.slot == noSlot {
		left = s.comparer.Beside(left, right)
	} else if c.right.slot == noSlot {
		right = s.comparer.Beside(right, left)
	}
	return s.comparer.Holds(c.operator, c.offset, left, right)
}
