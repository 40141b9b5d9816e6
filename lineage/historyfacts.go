package lineage

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// statement is a property with a literal value or, for part-of, a parent.
type statement struct {
	property, value string
	parent          graph.Row
}

// timedFact is a statement about an element, with the steps that began and ended it.
type timedFact struct {
	statement
	span         graph.Span
	began, ended graph.Step
}

// factsOf returns an element's facts, each once for each longest span that it holds over.
func (h *history) factsOf(element graph.Row) []timedFact {
	facts := h.sample(nil, h.stepsOf(nil, element), func(v graph.View) (statement, bool) {
		return statement{property: "type", value: v.Name(element)}, true
	})
	for edge := range h.EdgesEver(element) {
		if parent := h.Parent(edge); h.Kind(parent) == xmltext.Element {
			facts = h.appendFact(facts, statement{property: "part-of", parent: parent}, h.Born(edge), h.leaving(edge))
		}
	}
	var textSteps []graph.Step
	for edge := h.FirstEver(element); edge != graph.None; edge = h.NextEver(edge) {
		child := h.Node(edge)
		const usualSteps = 8 // so few stay on the stack
		steps := h.stepsOf(append(make([]graph.Step, 0, usualSteps), h.Born(edge), h.Ended(edge)), child)
		left := h.leaving(edge)
		held := func(v graph.View) bool { return v.Live(edge) && (left == 0 || v.Step() < left) }
		switch h.Kind(child) {
		case xmltext.Text:
			textSteps = append(textSteps, steps...)
		case xmltext.Attribute:
			facts = h.sample(facts, append(steps, left), func(v graph.View) (statement, bool) {
				_, declares := xmltext.DeclaredPrefix(v.Name(child))
				return statement{property: v.Name(child), value: v.Meaning(child)}, held(v) && !declares
			})
		case xmltext.Element:
			facts = h.sample(facts, h.stepsWithin(append(steps, left), child), func(v graph.View) (statement, bool) {
				value, isValue := childValue(v, child)
				return statement{property: v.Name(child), value: value}, held(v) && isValue
			})
		}
	}
	return joinSpans(h.sample(facts, textSteps, func(v graph.View) (statement, bool) {
		own := statement{property: "text"}
		for _, child := range v.Children(element) {
			if v.Kind(child) == xmltext.Text {
				own.value += v.Meaning(child)
			}
		}
		return own, !xmltext.IsBlank(own.value)
	}))
}

// childValue returns the text of an element that holds text and nothing else, attributes aside.
func childValue(v graph.View, element graph.Row) (string, bool) {
	text, only := v.OnlyText(element)
	return text, only && text != ""
}

// leaving returns the step at which an edge's node leaves its parent, or 0. In a move that
// is the add, so that the one instant with two parents makes no phase.
func (h *history) leaving(edge graph.Row) graph.Step {
	ended := h.Ended(edge)
	add := ended - 1
	if add < 1 || h.Op(ended) != graph.Remove || h.Op(add) != graph.Add {
		return ended
	}
	if added := h.Change(add).Subject; added != edge && h.Node(added) == h.Node(edge) {
		return add
	}
	return ended
}

// stepsOf appends the steps that added or restated a row.
func (h *history) stepsOf(steps []graph.Step, row graph.Row) []graph.Step {
	if !h.Restated(row) {
		return append(steps, h.Born(row))
	}
	for _, state := range h.States(row) {
		steps = append(steps, state.Since)
	}
	return steps
}

// stepsWithin appends the steps that changed an element's children, unless it has never held text.
func (h *history) stepsWithin(steps []graph.Step, element graph.Row) []graph.Step {
	own, hadText := len(steps), false
	for edge := h.FirstEver(element); edge != graph.None; edge = h.NextEver(edge) {
		steps = append(steps, h.Born(edge), h.Ended(edge))
		if h.Kind(h.Node(edge)) == xmltext.Text {
			steps, hadText = h.stepsOf(steps, h.Node(edge)), true
		}
	}
	if !hadText {
		return steps[:own]
	}
	return steps
}

// sample appends the facts that read finds, given all the steps at which its answer may change.
func (h *history) sample(facts []timedFact, steps []graph.Step, read func(graph.View) (statement, bool)) []timedFact {
	slices.Sort(steps)
	var current statement
	var holds bool
	var since graph.Step
	for _, s := range slices.Compact(steps) {
		next, nextHolds := read(h.After(s))
		if next == current && nextHolds == holds {
			continue
		}
		if holds {
			facts = h.appendFact(facts, current, since, s)
		}
		current, holds, since = next, nextHolds, s
	}
	if holds {
		facts = h.appendFact(facts, current, since, 0)
	}
	return facts
}

func (h *history) appendFact(facts []timedFact, s statement, began, ended graph.Step) []timedFact {
	if span := h.SpanOf(began, ended); !span.Empty() {
		return append(facts, timedFact{statement: s, span: span, began: began, ended: ended})
	}
	return facts
}

// joinSpans makes one fact of equal ones that overlap or touch. It keeps their order.
func joinSpans(facts []timedFact) []timedFact {
	order := make([]int, len(facts))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &facts[i], &facts[j]
		return cmp.Or(
			cmp.Compare(a.property, b.property), cmp.Compare(a.value, b.value), cmp.Compare(a.parent, b.parent),
			cmp.Compare(a.began, b.began), i-j)
	})
	var open *timedFact
	for _, i := range order {
		f := &facts[i]
		if open == nil || open.statement != f.statement || open.span.To < f.span.From-1 {
			open = f
			continue
		}
		if f.span.To > open.span.To {
			open.span.To, open.ended = f.span.To, f.ended
		}
		f.property = "" // marks it for deletion
	}
	return slices.DeleteFunc(facts, func(f timedFact) bool { return f.property == "" })
}
