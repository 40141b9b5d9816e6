package concept

import (
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// The places in a fact, or in a link with its kind as the property.
const (
	subjectPlace = iota
	propertyPlace
	objectPlace
)

// places returns where a step along the axis leaves from, where it arrives, and what it tests.
// A link's kind is in the axis, so there the test falls on the arrival.
func (s step) places() (from, to, tested int) {
	switch s.axis {
	case edgeAxis, linkEdgeAxis:
		from, to, tested = subjectPlace, propertyPlace, objectPlace
	case nodeAxis, linkNodeAxis:
		from, to, tested = propertyPlace, objectPlace, subjectPlace
	default:
		from, to, tested = subjectPlace, objectPlace, propertyPlace
	}
	if s.inverse {
		from, to = to, from
	}
	if s.axis == linkAxis {
		tested = to
	}
	return from, to, tested
}

// arrival receives a term that a step reaches, and the span over which the step holds.
type arrival func(lineage.Term, lineage.Span)

// take takes a step from a term or, in the direction fromEnd, takes it back.
func (ev *evaluator) take(s *resolvedStep, at lineage.Term, d direction, arrive arrival) {
	if s.axis == selfAxis {
		ev.test(s, at, at, ev.base.Lifespan(at), arrive)
		return
	}
	from, to, tested := s.places()
	if d == fromEnd {
		from, to = to, from
	}
	want := [3]lineage.Term{lineage.None, lineage.None, lineage.None}
	want[from] = at
	if len(s.terms) == 1 && tested != from {
		want[tested] = s.terms[0]
	}
	if !s.evolves() {
		for f := range ev.base.Facts(want[subjectPlace], want[propertyPlace], want[objectPlace]) {
			have := [3]lineage.Term{f.Subject, f.Property, f.Object}
			ev.test(s, have[tested], have[to], f.Span, arrive)
			if ev.stopped() {
				return
			}
		}
		return
	}
	kinds := ev.kindTerms()
	if from == propertyPlace && !slices.Contains(kinds, at) {
		return
	}
	for link := range ev.base.Links(want[subjectPlace], want[objectPlace]) {
		have := [3]lineage.Term{link.From, kinds[link.Kind], link.To}
		if have[from] != at || s.axis == linkAxis && s.kinds&(1<<link.Kind) == 0 {
			continue
		}
		if s.period != nil && !ev.happenedWithin(s, link) {
			continue
		}
		span := lineage.Always()
		if s.axis == linkNodeAxis {
			span = link.Span
		}
		ev.test(s, have[tested], have[to], span, arrive)
		if ev.stopped() {
			return
		}
	}
}

// happenedWithin reports whether a link happened in a step's period. One whose time is unknown did not.
func (ev *evaluator) happenedWithin(s *resolvedStep, link lineage.Link) bool {
	if event := eventOf(ev.base, link); event != lineage.Always() {
		return s.period.Meets(event)
	}
	if !s.metUndated && ev.warn != nil {
		s.metUndated = true
		cause := fmt.Errorf("links with no time, between entities with none, are left out, such as (%s, %s, %s)",
			ev.base.ShortText(link.From), link.Kind, ev.base.ShortText(link.To))
		ev.warn(querytext.ErrorAt(ev.query.text, max(s.happened.from.Offset, s.happened.to.Offset), cause))
	}
	return false
}

// eventOf returns when a link happened: as it says, or else as the lifespans of its ends do.
// It is lineage.Always if nothing says.
func eventOf(base *lineage.Base, link lineage.Link) lineage.Span {
	if link.Event != lineage.Always() {
		return link.Event
	}
	end, start := base.Lifespan(link.From).To, base.Lifespan(link.To).From
	// A merge, and a split into what was there already, happen when their source ends.
	atEnd := link.Kind == lineage.Merge || link.Kind == lineage.Split && start < end || start == lineage.Start
	switch {
	case atEnd && end != lineage.Now && link.Kind != lineage.Detach:
		return instant(end)
	case start != lineage.Start && link.Kind != lineage.Merge:
		return instant(start)
	}
	return lineage.Always()
}

// test arrives at target for each part of span over which the tested term passes the step's test.
func (ev *evaluator) test(s *resolvedStep, tested, target lineage.Term, span lineage.Span, arrive arrival) {
	if s.filter != nil {
		for _, holds := range ev.spansOf(s.filter, tested) {
			if both, ok := span.Intersect(holds); ok {
				arrive(target, both)
			}
		}
	} else if s.name == nil || slices.Contains(s.terms, tested) {
		arrive(target, span)
	}
}

// kindTerms returns the term of each kind of link.
func (ev *evaluator) kindTerms() []lineage.Term {
	for kind := lineage.Kind(len(ev.kinds)); kind <= lineage.Detach; kind++ {
		ev.kinds = append(ev.kinds, ev.base.Property(kind.String()))
	}
	return ev.kinds
}
