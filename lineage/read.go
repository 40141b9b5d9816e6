package lineage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compressed"
	"golang.org/x/text/unicode/norm"
)

// Read makes a base from a facts file: CSV with the columns subject, property, object, from,
// to and weight, of which the last three are optional. It takes the encodings, separators and
// spellings of dates that spreadsheets save. An error gives name, the line and the row.
//
// The properties becomes, split, join, merge and detach make links. An object is an entity if
// it is a subject somewhere or the end of a link, and otherwise a literal. Facts that contradict
// each other in time, and cycles of links, are no error.
func Read(ctx context.Context, name string, data []byte) (*Base, error) {
	data, err := compressed.Expand(name, data)
	if err != nil {
		return nil, err
	}
	text, err := decode(name, data)
	if err != nil {
		return nil, err
	}
	t, err := findHeader(name, text)
	if err != nil {
		return nil, err
	}
	r := reader{meanings: map[string]meaning{}, moments: map[string]moment{}, spans: map[string]Span{}}
	r.base.clock = integers
	// What an object or a time means depends on rows further down, so there are two passes.
	for _, pass := range []func(*table, *record) error{r.survey, r.add} {
		err := t.eachRecord(func(t *table, row *record) error {
			if t.row%1024 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			return pass(t, row)
		})
		if err != nil {
			return nil, err
		}
	}
	if r.rows == 0 {
		r.base.warnings = append(r.base.warnings, fmt.Errorf("%s has no rows below its header", name))
	} else if r.timesLookLikeSerials() {
		r.base.warnings = append(r.base.warnings, fmt.Errorf(
			"%s: the times are read as integers; if they are a spreadsheet's numbers for days, format them as dates and save it again", name))
	}
	return r.Build()
}

// timesLookLikeSerials reports whether no time is small or large enough to be anything but
// a spreadsheet's number for a day from 1927 to 2099.
func (r *reader) timesLookLikeSerials() bool {
	const firstSerial, lastSerial = 10_000, 73_050
	for _, m := range r.moments {
		if m.form != integer || m.year < firstSerial || m.year > lastSerial {
			return false
		}
	}
	return len(r.moments) > 0
}

type reader struct {
	Builder
	rows     int
	meanings map[string]meaning // by property cell
	moments  map[string]moment  // by time cell
	spans    map[string]Span    // by time cell
	ordered  moment             // the first date that shows whether days or months come first
}

// survey finds the entities, and how the file writes times.
func (r *reader) survey(t *table, row *record) error {
	r.rows++
	subject, property, object := row[subjectColumn], row[propertyColumn], row[objectColumn]
	switch {
	case subject.text == "":
		return t.errorAt(subject, errors.New("the subject is empty"))
	case property.text == "":
		return t.errorAt(property, errors.New("the property is empty"))
	}
	m, ok := r.meanings[property.text]
	if !ok {
		m = meaningOf(property.text)
		r.meanings[property.text] = m
	}
	r.Entity(unguarded(subject.text))
	if m.isLink {
		if object.text == "" {
			return t.errorAt(object, fmt.Errorf("the object is empty, want the entity that this %s link leads to", m.kind))
		}
		r.Entity(unguarded(object.text))
	}
	for _, c := range row[fromColumn : toColumn+1] {
		if err := r.surveyTime(c.text); err != nil {
			return t.errorAt(c, err)
		}
	}
	return nil
}

func (r *reader) surveyTime(text string) error {
	if _, seen := r.moments[text]; seen || strings.TrimSpace(text) == "" {
		return nil
	}
	m, err := parseMoment(text)
	if err != nil {
		return err
	}
	r.moments[text] = m
	if m.form > integer {
		r.base.clock = days
	}
	if r.ordered.order() == unknownOrder {
		r.ordered = m
	} else if m.order() != unknownOrder && m.order() != r.ordered.order() {
		return fmt.Errorf("%q and the earlier %q disagree on whether the day or the month comes first", text, r.ordered.text)
	}
	return nil
}

// add adds a row's fact or link.
func (r *reader) add(t *table, row *record) error {
	if r.base.facts == nil {
		r.base.facts = make([]storedFact, 0, r.rows)
	}
	from, err := r.time(row[fromColumn].text, Start)
	if err != nil {
		return t.errorAt(row[fromColumn], err)
	}
	to, err := r.time(row[toColumn].text, Now)
	if err != nil {
		return t.errorAt(row[toColumn], err)
	}
	span := Span{from.From, to.To}
	switch {
	case span.From == Now:
		return t.errorAt(row[fromColumn], fmt.Errorf("got %q as a start, want a time or nothing", row[fromColumn].text))
	case span.From > span.To || span.To == Start:
		return t.errorAt(row[toColumn], fmt.Errorf("the interval ends (%s) before it starts (%s)", row[toColumn].text, row[fromColumn].text))
	}
	weight, err := parseWeight(row[weightColumn].text, t.separator)
	if err != nil {
		return t.errorAt(row[weightColumn], err)
	}
	subject, object := r.base.entityIn(row[subjectColumn].text), row[objectColumn].text
	if m := r.meanings[row[propertyColumn].text]; m.isLink {
		r.link(Link{From: subject, To: r.base.entityIn(object), Kind: m.kind, Weight: weight, Span: span, Row: t.row}, from.To)
	} else {
		r.fact(subject, m.property, r.object(object), span, t.row)
	}
	return nil
}

func (r *reader) object(cell string) Term {
	if t := r.base.entityIn(cell); t != None {
		return t
	}
	if bare, ok := strings.CutPrefix(cell, guard); ok && r.base.hidesEntity(bare) {
		cell = bare
	}
	return r.Literal(unguarded(cell))
}

// time returns the times that a cell stands for; an empty one stands for open.
func (r *reader) time(text string, open Time) (Span, error) {
	if span, ok := r.spans[text]; ok {
		return span, nil
	}
	m, ok := r.moments[text]
	if !ok {
		return Span{open, open}, nil
	}
	m, err := m.settle(r.ordered.order())
	if err != nil {
		return Span{}, err
	}
	span, err := m.span(r.base.clock)
	r.spans[text] = span
	return span, err
}

// parseWeight takes a decimal comma as well as a point.
func parseWeight(text string, separator byte) (float64, error) {
	plain := strings.TrimSpace(norm.NFKC.String(text))
	if plain == "" {
		return 1, nil
	}
	if whole, fraction, ok := strings.Cut(plain, ","); ok {
		if len(fraction) == 3 && whole != "0" && separator != ';' {
			return 0, fmt.Errorf("the weight %q is ambiguous: write %s%s or %[2]s.%[3]s", text, whole, fraction)
		}
		plain = whole + "." + fraction
	}
	weight, err := strconv.ParseFloat(strings.Replace(plain, "−", "-", 1), 64)
	if err != nil || math.IsNaN(weight) || math.IsInf(weight, 0) || strings.ContainsAny(plain, "xX_") {
		return 0, fmt.Errorf("got the weight %q, want a number", text)
	}
	return math.Abs(weight), checkWeight(weight) // Abs turns -0 into 0
}
