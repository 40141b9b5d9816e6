package lineage

import (
	"fmt"
	"strconv"
	"time"

	"github.com/evograph/c2d/internal/graph"
)

// calendarRange returns the first and last second that a date, a month or an RFC 3339 time stands for.
func calendarRange(text string) (first, last time.Time, isDate bool) {
	if first, last, ok := graph.ParseDate(text); ok {
		return first, last, true
	}
	m, err := settledMoment(text)
	if err != nil || m.form <= integer {
		return first, last, false
	}
	span, err := m.span(days)
	return span.From.date(), (span.To + 1).date().Add(-time.Second), err == nil
}

// instantOf resolves a date, a tag or now~N in a document's history, as the commands do.
// A date before the first record gives -1.
func (b *Base) instantOf(text string) (Time, error) {
	if _, last, isDate := calendarRange(text); isDate {
		t, _ := b.history.When(last.Format(time.RFC3339)) // it fails only with -1
		return Time(t), nil
	}
	t, err := b.history.When(text)
	return Time(t), err
}

// TimeWarning says why a time in a query may not mean what it seems to, or returns nil. In a
// document's history, 2024 is an instant and no year.
func (b *Base) TimeWarning(text string) error {
	const firstYear, lastYear = 1000, 9999
	n, err := strconv.Atoi(text)
	if b.history == nil || err != nil || n < firstYear || n > lastYear {
		return nil
	}
	yearLike := graph.Instant(n) > b.history.Now()
	for _, record := range b.history.Records() {
		yearLike = yearLike || record.Date.Year() == n
	}
	if !yearLike {
		return nil
	}
	return fmt.Errorf("%d is an instant, not a year, and the last instant is %d; write a date as %[1]d-12-31", n, b.history.Now())
}

// Period is a time within which links may have happened.
type Period struct {
	base *Base
	span Span
	// In a document's history, an end that is a date bounds the dates of records. It is then not nil.
	first, last *time.Time
}

// ParsePeriod returns the period from one time to another, each as [Base.ParseTime] takes it.
// In a document's history a date means the records of that date, and not the state at its end.
func (b *Base) ParsePeriod(from, to string) (Period, error) {
	start, err := b.ParseTime(from)
	if err != nil {
		return Period{}, err
	}
	end, err := b.ParseTime(to)
	if err != nil {
		return Period{}, err
	}
	p := Period{base: b, span: Span{From: start.From, To: end.To}}
	if first, _, isDate := calendarRange(from); isDate && b.history != nil {
		p.first, p.span.From = &first, Start
	}
	if _, last, isDate := calendarRange(to); isDate && b.history != nil {
		p.last, p.span.To = &last, Now
	}
	return p, nil
}

// Meets reports whether an event of a link, which is not [Always], may lie within the period.
func (p Period) Meets(event Span) bool {
	if _, overlaps := p.span.Intersect(event); !overlaps {
		return false
	}
	g := p.base.history
	if g == nil {
		return true
	}
	date := g.Records()[g.RecordOf(g.StepAt(graph.Instant(event.From)))].Date
	return (p.first == nil || !date.Before(*p.first)) && (p.last == nil || !date.After(*p.last))
}
