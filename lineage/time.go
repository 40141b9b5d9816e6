package lineage

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// Time is an instant or a year, or in a [Base.Dated] base a day, counted from 1970-01-01.
type Time int64

// The open ends of a span.
const (
	Start Time = math.MinInt64 // before every time
	Now   Time = math.MaxInt64 // after every time: what ends now still holds
)

// Span is a closed interval of time.
type Span struct{ From, To Time }

// Always returns the span that is open at both ends.
func Always() Span { return Span{Start, Now} }

// Intersect returns the times that are in both spans, and whether there are any.
func (s Span) Intersect(other Span) (Span, bool) {
	both := Span{max(s.From, other.From), min(s.To, other.To)}
	return both, both.From <= both.To
}

// Contains reports whether all of other lies within s.
func (s Span) Contains(other Span) bool { return s.From <= other.From && other.To <= s.To }

func (s Span) hull(other Span) Span { return Span{min(s.From, other.From), max(s.To, other.To)} }

// touches reports whether two spans overlap, or one starts right after the other ends.
func (s Span) touches(other Span) bool {
	both, overlap := s.Intersect(other)
	return overlap || both.From-1 == both.To
}

// clock is what a base's times count.
type clock uint8

const (
	instants clock = iota // a builder's times, which have nothing to do with the calendar
	integers              // a file's, when it has no date: beside a date they are years
	days
)

const secondsADay = 24 * 60 * 60

// Dated reports whether the base's times are days. They are if its file has a date.
func (b *Base) Dated() bool { return b.clock == days }

// FormatTime returns t as an integer or as a date such as 1990-10-03, and an open end as "start" or "now".
func (b *Base) FormatTime(t Time) string {
	switch {
	case t == Start:
		return "start"
	case t == Now:
		return "now"
	case b.Dated():
		return t.date().Format(time.DateOnly)
	}
	return strconv.FormatInt(int64(t), 10)
}

// ParseTime returns the times that an integer, a date, "start" or "now" stands for. In a
// dated base an integer is a whole year. In a file of integers, a date is its year. In a
// document's history, a date stands for the state at its end, and a tag or "now~2" will do too.
func (b *Base) ParseTime(text string) (Span, error) {
	m, err := settledMoment(text)
	if b.history != nil && (err != nil || m.form > integer) {
		t, err := b.instantOf(text)
		return Span{From: t, To: t}, err
	}
	if err != nil {
		return Span{}, err
	}
	return m.span(b.clock)
}

// settledMoment reads a time that has no file around it to show the order of day and month.
func settledMoment(text string) (moment, error) {
	m, err := parseMoment(text)
	if err != nil {
		return m, err
	}
	return m.settle(m.order())
}

func (t Time) date() time.Time { return time.Unix(int64(t)*secondsADay, 0).UTC() }

// dayOf returns a day; a month or a day out of range runs on into the next.
func dayOf(year int64, month, day int) Time {
	return Time(time.Date(int(year), time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix() / secondsADay)
}

func (m moment) span(c clock) (Span, error) {
	switch {
	case m.form == openEnd, m.form == integer && c != days, m.form != integer && c == integers:
		return Span{Time(m.year), Time(m.year)}, nil
	case c == instants:
		return Span{}, fmt.Errorf("got the date %q, want an instant, which is an integer", m.text)
	case m.form == integer && (m.year < -9999 || m.year > 9999):
		return Span{}, fmt.Errorf("got %q beside dates, want a year or a date such as 1990-10-03", m.text)
	case m.form == integer:
		return Span{dayOf(m.year, 1, 1), dayOf(m.year, 12, 31)}, nil
	case m.form == wholeMonth:
		return Span{dayOf(m.year, m.month, 1), dayOf(m.year, m.month+1, 0)}, nil
	}
	day := dayOf(m.year, m.month, m.day)
	return Span{day, day}, nil
}
