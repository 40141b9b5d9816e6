package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

// timeUse is a time in braces, and the part that it plays.
type timeUse struct {
	xpath.Time
	begins xpath.Relation // if it begins the range of that operator
}

// resolveTimes turns the plan's times into instants.
func (r *run) resolveTimes() {
	for _, use := range r.plan.times {
		instant, err := r.g.When(use.Text)
		start, _, isDate := graph.ParseDate(use.Text)
		switch {
		case err != nil && !isDate:
			r.fail(r.plan.syntax.Errorf(use.Pos, "%w", err))
		case err != nil || !isDate || use.begins == xpath.Always:
		case use.begins == xpath.In || use.begins == xpath.Equals:
			instant = r.firstInstantFrom(start.Unix())
		default:
			// With no record on that date, the state that stood then is within the range all the same.
			instant = min(instant, r.firstInstantFrom(start.Unix()))
		}
		r.times = append(r.times, instant)
	}
}

// firstInstantFrom returns the first instant after the records that are dated before a time.
func (r *run) firstInstantFrom(seconds int64) graph.Instant {
	for _, record := range slices.Backward(r.g.Records()) {
		switch {
		case record.Date.Unix() >= seconds:
		case record.Last == r.g.LastStep():
			return r.g.Now() + 1
		default:
			return r.g.Instant(record.Last + 1)
		}
	}
	return 0
}

// relates reports whether a timespan stands in a relation to a range. To "in" and "equals"
// a timespan that still holds ends now.
func relates(relation xpath.Relation, timespan, to graph.Span, now graph.Instant) bool {
	switch relation {
	case xpath.In:
		return to.From <= timespan.From && (timespan.To <= to.To || timespan.To == graph.Forever && now <= to.To)
	case xpath.Equals:
		return to.From == timespan.From && (timespan.To == to.To || timespan.To == graph.Forever && now == to.To)
	case xpath.Meets:
		return !timespan.Intersect(to).Empty()
	}
	return !to.Empty() && timespan.From <= to.From && to.To <= timespan.To
}
