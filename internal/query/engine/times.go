package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

// timeUse is a time in braces, and the part that it plays.
type timeUse struct {
	xpath.Time
	begins   xpath.Relation // if it begins the range of that operator
	snapshot bool           // at() reads it, so the history must have begun by then
}

// rangeUse is a temporal form, with the places of its first and last time in the plan's times.
type rangeUse struct {
	*xpath.Temporal
	first, last int
}

// moment is what a time means in one history.
type moment struct {
	instant    graph.Instant
	isDate     bool
	start, end int64 // of a date: its first and last second
}

func (c *compiler) noteTime(use timeUse) int {
	c.times = append(c.times, use)
	return len(c.times) - 1
}

func (c *compiler) noteRange(x *xpath.Temporal) rangeUse {
	use := rangeUse{Temporal: x, first: len(c.times)}
	if len(x.Times) == 2 {
		c.noteTime(timeUse{Time: x.Times[0], begins: x.Relation})
	}
	use.last = c.noteTime(timeUse{Time: x.Times[len(x.Times)-1]})
	c.ranges = append(c.ranges, use)
	return use
}

// resolveTimes turns the plan's times into instants.
func (r *run) resolveTimes() {
	for _, use := range r.plan.times {
		instant, err := r.g.When(use.Text)
		start, end, isDate := graph.ParseDate(use.Text)
		switch {
		case err != nil && (!isDate || use.snapshot):
			r.fail(r.plan.syntax.Errorf(use.Pos, "%w", err))
		case err != nil || !isDate || use.begins == xpath.Always:
		case use.begins == xpath.In || use.begins == xpath.Equals:
			instant = r.firstInstantFrom(start.Unix())
		default:
			// With no record on that date, the state that stood then is within the range all the same.
			instant = min(instant, r.firstInstantFrom(start.Unix()))
		}
		r.times = append(r.times, moment{instant: instant, isDate: isDate, start: start.Unix(), end: end.Unix()})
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

func (r *run) instantsIn(use rangeUse) graph.Span {
	return graph.Span{From: r.times[use.first].instant, To: r.times[use.last].instant}
}

// happened is relates for a change, which takes no time.
func (r *run) happened(s graph.Step, use rangeUse) bool {
	fromFirst, byFirst := r.sidesOfTime(s, r.times[use.first])
	fromLast, byLast := r.sidesOfTime(s, r.times[use.last])
	if use.Relation == xpath.In || use.Relation == xpath.Meets {
		return fromFirst && byLast
	}
	return fromFirst && byFirst && fromLast && byLast
}

// sidesOfTime reports whether a change happened at a time or later, and at it or earlier. A date
// is held against the date of the change's record: the state at that date may be months older.
func (r *run) sidesOfTime(s graph.Step, m moment) (from, by bool) {
	if !m.isDate {
		return r.g.Instant(s) >= m.instant, r.g.Instant(s) <= m.instant
	}
	records, i := r.g.Records(), r.g.RecordOf(s)
	if i == len(records) {
		return false, false // a change of the script that is running has no date yet
	}
	date := records[i].Date.Unix()
	return date >= m.start, date <= m.end
}

// namedTick returns the one snapshot in which some forms ask for versions to hold, if there is just one.
func (r *run) namedTick(ranges []rangeUse) (named tick, ok bool) {
	for _, use := range ranges {
		asked := r.instantsIn(use)
		asksToHold := use.Relation == xpath.Covers || use.Relation == xpath.Contains || use.Relation == xpath.Meets
		if use.OfChange || use.Not || !asksToHold || asked.From != asked.To || asked.From < 0 {
			continue
		}
		t := r.tickAt(asked.From)
		if ok && t != named {
			return 0, false
		}
		named, ok = t, true
	}
	return named, ok
}

// tickAt returns the tick of an instant's snapshot, in a run over all instants.
func (r *run) tickAt(instant graph.Instant) tick { return r.tickOf(r.g.StepAt(instant)) }

// namedVersions returns the versions among some entries that hold in the one snapshot that the
// forms name, each as its first node there. It returns nil if they name none, or several.
func (r *run) namedVersions(selected []entry, ranges []rangeUse) map[graph.Version]entry {
	t, ok := r.namedTick(ranges)
	if !ok {
		return nil
	}
	named := map[graph.Version]entry{}
	note := func(e entry, v graph.Version) {
		if _, known := named[v]; !known {
			named[v] = e
		}
	}
	for _, e := range selected {
		if e.covers(t) {
			r.eachVersion([]entry{{node: e.node, span: only(t)}}, note)
		}
	}
	return named
}
