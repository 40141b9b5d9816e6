package concept

import (
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// direction says from which end a path is walked.
type direction uint8

const (
	fromStart direction = iota
	fromEnd
)

func (d direction) opposite() direction { return fromStart + fromEnd - d }

// A walk in direction d begins in the state d and finishes in the other of the first two.
const (
	startState = int32(fromStart)
	endState   = int32(fromEnd)
)

// automaton is a path expression, resolved against one base.
type automaton struct {
	moves [2][][]move // by direction and state

	// anchors holds, by direction, the only terms at which a walk can begin, if anchored.
	anchors  [2][]lineage.Term
	anchored [2]bool
}

// move takes a step in the graph or, if it has none, stays and narrows the interval.
type move struct {
	to     int32
	step   *resolvedStep
	within lineage.Span
	// skips marks the move that repeats a starred expression no times.
	skips bool
}

type resolvedStep struct {
	step
	terms  []lineage.Term  // what passes the test "::name"
	filter *predicate      // the test "::[exp]"
	period *lineage.Period // the test "{a, b}"
	// metUndated is set once a link whose time is unknown has been warned of.
	metUndated bool
}

func (ev *evaluator) compile(e *path) *automaton {
	a := &automaton{}
	a.newState()
	a.newState()
	ev.connect(a, e, startState, endState)
	a.beginWithSteps()
	a.moves[fromEnd] = make([][]move, len(a.moves[fromStart]))
	for state, moves := range a.moves[fromStart] {
		for _, m := range moves {
			target := m.to
			m.to = int32(state)
			a.moves[fromEnd][target] = append(a.moves[fromEnd][target], m)
		}
	}
	for _, d := range []direction{fromStart, fromEnd} {
		a.anchors[d], a.anchored[d] = ev.anchors(e, d)
		slices.Sort(a.anchors[d])
		a.anchors[d] = slices.Compact(a.anchors[d])
	}
	return a
}

func (a *automaton) newState() int32 {
	a.moves[fromStart] = append(a.moves[fromStart], nil)
	return int32(len(a.moves[fromStart]) - 1)
}

func (a *automaton) add(from int32, m move) {
	a.moves[fromStart][from] = append(a.moves[fromStart][from], m)
}

// connect adds the moves of e between two states. None enters from or leaves to.
func (ev *evaluator) connect(a *automaton, e *path, from, to int32) {
	always := lineage.Always()
	switch e.form {
	case oneStep:
		a.add(from, move{to: to, step: ev.resolve(e.step)})
	case choice:
		for _, part := range e.parts {
			ev.connect(a, part, from, to)
		}
	case sequence:
		last := len(e.parts) - 1
		for _, part := range e.parts[:last] {
			next := a.newState()
			ev.connect(a, part, from, next)
			from = next
		}
		ev.connect(a, e.parts[last], from, to)
	case repeat:
		before, after := a.newState(), a.newState()
		a.add(from, move{to: to, within: always, skips: true})
		a.add(from, move{to: before, within: always})
		ev.connect(a, e.parts[0], before, after)
		a.add(after, move{to: before, within: always})
		a.add(after, move{to: to, within: always})
	case during:
		after := a.newState()
		ev.connect(a, e.parts[0], from, after)
		a.add(after, move{to: to, within: ev.span(e.when)})
	}
}

// beginWithSteps makes every move from the start a step. There, and only there, a star that
// repeats nothing is the step self: after a step it adds nothing, so that a/b* holds all of a.
func (a *automaton) beginWithSteps() {
	var first []move
	for states := []int32{startState}; len(states) > 0; states = states[1:] {
		for _, m := range a.moves[fromStart][states[0]] {
			switch {
			case m.step != nil:
				first = append(first, m)
			case m.skips:
				first = append(first, move{to: m.to, step: &resolvedStep{step: step{axis: selfAxis}}})
			default:
				states = append(states, m.to)
			}
		}
	}
	a.moves[fromStart][startState] = first
}

func (ev *evaluator) resolve(s step) *resolvedStep {
	r := &resolvedStep{step: s}
	if s.name != nil {
		r.terms = s.name.Terms(ev.base)
	}
	if s.happened != nil {
		ev.span(*s.happened) // it gives a mistake its place
		period, err := ev.base.ParsePeriod(s.happened.from.Text, s.happened.to.Text)
		ev.fail(err)
		r.period = &period
	}
	if s.nested != nil {
		r.filter = ev.compilePredicate(s.nested)
	}
	return r
}

func (ev *evaluator) span(e interval) lineage.Span {
	parse := func(t querytext.Name) lineage.Span {
		span, err := ev.base.ParseTime(t.Text)
		if err != nil {
			ev.fail(querytext.ErrorAt(ev.query.text, t.Offset, err))
		}
		return span
	}
	span := lineage.Span{From: parse(e.from).From, To: parse(e.to).To}
	if span.From > span.To {
		cause := fmt.Errorf("the interval ends (%s) before it starts (%s)", e.to.Text, e.from.Text)
		ev.fail(querytext.ErrorAt(ev.query.text, e.to.Offset, cause))
	}
	return span
}

// anchors returns the terms that e names as its only possible beginnings in a direction, if it does.
func (ev *evaluator) anchors(e *path, d direction) (terms []lineage.Term, anchored bool) {
	switch {
	case e.form == oneStep && e.step.axis == selfAxis && e.step.name != nil:
		return e.step.name.Terms(ev.base), true
	case e.form == during, e.form == sequence && d == fromStart:
		return ev.anchors(e.parts[0], d)
	case e.form == sequence:
		return ev.anchors(e.parts[len(e.parts)-1], d)
	case e.form == choice:
		for _, part := range e.parts {
			more, anchored := ev.anchors(part, d)
			if !anchored {
				return nil, false
			}
			terms = append(terms, more...)
		}
		return terms, true
	}
	return nil, false
}
