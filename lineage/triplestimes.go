package lineage

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/rdf"
)

// times is what the triples say of when resources exist and statements hold.
type times struct {
	about     map[Term]*description
	moments   map[Term]moment // by literal; one that is no time is absent
	lifespans map[Term]Span
	// spent marks the blank nodes that do nothing but give a statement its time. They make no facts.
	spent    []bool
	hasSpent bool
	doubts   int
}

// description is what the predicates that have a role say of one resource.
type description struct {
	subjects, objects, weights []Term
	predicates                 []*predicate
	starts, ends               []Term // literals, or resources that have dates
	intervals, dates           []Term
	isDeprecated               bool
}

func appendNew[T comparable](list []T, item T) []T {
	if len(list) > 0 && list[len(list)-1] == item {
		return list
	}
	return append(list, item)
}

func (ts *triples) descriptionOf(t Term) *description {
	if ts.about[t] == nil {
		ts.about[t] = &description{}
	}
	return ts.about[t]
}

// describe gathers the descriptions, and reads their times far enough to know whether any is a date.
func (ts *triples) describe() {
	ts.about, ts.moments = map[Term]*description{}, map[Term]moment{}
	for _, t := range ts.list {
		switch p := ts.predicates[t.predicate]; p.role {
		case noRole:
		case spellingRole:
			ts.base.spell(ts.base.Text(t.object))
		case claimRole:
			d := ts.descriptionOf(t.object)
			d.subjects = appendNew(d.subjects, t.subject)
		default:
			ts.note(ts.descriptionOf(t.subject), p, t)
		}
	}
}

func (ts *triples) note(d *description, p *predicate, t triple) {
	switch p.role {
	case subjectRole:
		d.subjects = appendNew(d.subjects, t.object)
	case predicateRole:
		d.predicates = appendNew(d.predicates, ts.predicateIn[t.object])
	case objectRole:
		d.objects = appendNew(d.objects, t.object)
	case claimValueRole:
		d.predicates = appendNew(d.predicates, ts.predicate(wikidataDirect+strings.TrimPrefix(p.iri, wikidataValue)))
		d.objects = appendNew(d.objects, t.object)
	case rankRole:
		d.isDeprecated = ts.base.Text(t.object) == wikibase+"DeprecatedRank"
	case weightRole:
		d.weights = appendNew(d.weights, t.object)
	case intervalRole:
		d.intervals = append(d.intervals, t.object)
	case startRole:
		d.starts = append(d.starts, t.object)
		ts.surveyTime(p, t)
	case endRole:
		d.ends = append(d.ends, t.object)
		ts.surveyTime(p, t)
	case dateRole:
		d.dates = append(d.dates, t.object)
		ts.surveyTime(p, t)
	}
}

func (ts *triples) surveyTime(p *predicate, t triple) {
	if _, seen := ts.moments[t.object]; seen || ts.base.IsEntity(t.object) {
		return
	}
	m, err := settledMoment(withoutZone(ts.base.Text(t.object)))
	if err != nil {
		ts.doubt(t.subject, fmt.Errorf("its %s is no time: %w", localName(p.iri), err))
		return
	}
	ts.moments[t.object] = m
	if m.form > integer {
		ts.base.clock = days
	}
}

// withoutZone cuts "Z" or "+02:00" from a time of XML Schema, and the "+" that Wikidata puts before one.
func withoutZone(text string) string {
	text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(text), "+"), "Z")
	at := len(text) - len("+02:00")
	if at > 0 && (text[at] == '+' || text[at] == '-') && text[at+len("+02")] == ':' {
		return text[:at]
	}
	return text
}

// doubt warns of the first few resources whose times are ignored.
func (ts *triples) doubt(t Term, cause error) {
	const most = 5
	ts.doubts++
	name := "a blank node"
	if !ts.isBlank(t) {
		name = ts.base.ShortText(t)
	}
	if ts.doubts <= most {
		ts.Warn(fmt.Errorf("%s: %w; that is ignored", name, cause))
	} else if ts.doubts == most+1 {
		ts.Warn(fmt.Errorf("so are more times than these %d", most))
	}
}

// settleTimes finds the lifespans, and returns the reified statements that have a time or a weight.
func (ts *triples) settleTimes() (statements []timedTriple) {
	ts.lifespans, ts.spent = map[Term]Span{}, make([]bool, ts.base.Len())
	for _, t := range slices.Sorted(maps.Keys(ts.about)) {
		d := ts.about[t]
		s, isTimed := ts.timeOf(t, d)
		if isTimed {
			ts.lifespans[t] = s.span
		}
		isStatement := len(d.subjects)+len(d.predicates)+len(d.objects) > 0
		if !isStatement || !isTimed && d.weights == nil || d.isDeprecated {
			continue
		}
		if err := ts.complete(&s, d); err != nil {
			ts.doubt(t, err)
			continue
		}
		statements = append(statements, s)
		ts.spent[t] = ts.isBlank(t)
	}
	if statements != nil {
		ts.keepNodesThatSayMore()
	}
	ts.hasSpent = statements != nil || slices.ContainsFunc(ts.predicates, isOwnWord)
	return statements
}

// timeOf returns the span from a description's earliest start to its latest end.
func (ts *triples) timeOf(t Term, d *description) (s timedTriple, isTimed bool) {
	starts, ends := ts.spansOf(t, d.starts), ts.spansOf(t, d.ends)
	for _, interval := range d.intervals {
		if of := ts.about[interval]; of != nil {
			starts = slices.Concat(starts, ts.spansOf(t, of.starts), ts.spansOf(t, of.dates))
			ends = slices.Concat(ends, ts.spansOf(t, of.ends), ts.spansOf(t, of.dates))
		}
	}
	s = timedTriple{span: Always(), weight: 1}
	for i, start := range starts {
		if i == 0 || start.From < s.span.From {
			s.span.From, s.startsBy = start.From, start.To
		}
	}
	for i, end := range ends {
		if i == 0 || end.To > s.span.To {
			s.span.To = end.To
		}
	}
	if s.span.From > s.span.To || s.span.From == Now || s.span.To == Start {
		ts.doubt(t, fmt.Errorf("it ends (%s) before it starts (%s)", ts.base.FormatTime(s.span.To), ts.base.FormatTime(s.span.From)))
		return timedTriple{span: Always(), weight: 1}, false
	}
	return s, len(starts)+len(ends) > 0
}

// spansOf returns the times that some values stand for. Each is a literal, or a resource that has dates.
func (ts *triples) spansOf(owner Term, values []Term) (spans []Span) {
	for _, value := range values {
		literals := []Term{value}
		if d := ts.about[value]; d != nil && d.dates != nil {
			literals = d.dates
		} else if ts.base.IsEntity(value) {
			ts.doubt(owner, fmt.Errorf("its start or its end is a resource with no date, such as %sinXSDDate gives", owlTime))
		}
		for _, literal := range literals {
			m, isTime := ts.moments[literal]
			if !isTime {
				continue
			}
			if span, err := m.span(ts.base.clock); err == nil {
				spans = append(spans, span)
			} else {
				ts.doubt(owner, err)
			}
		}
	}
	return spans
}

// complete gives a statement its triple and its weight.
func (ts *triples) complete(s *timedTriple, d *description) error {
	if len(d.subjects) != 1 || len(d.predicates) != 1 || len(d.objects) != 1 || len(d.weights) > 1 ||
		d.predicates[0] == nil || !ts.base.IsEntity(d.subjects[0]) {
		return fmt.Errorf("got a statement with %d subjects, %d predicates and %d objects, want a resource, an IRI and a value",
			len(d.subjects), len(d.predicates), len(d.objects))
	}
	s.triple = triple{subject: d.subjects[0], predicate: d.predicates[0].place, object: d.objects[0]}
	if d.weights == nil {
		return nil
	}
	text := ts.base.Text(d.weights[0])
	weight, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !d.predicates[0].isLink {
		return fmt.Errorf("got a statement with the weight %.40q, want a link with a number", text)
	}
	s.weight = weight
	return checkWeight(weight)
}

// keepNodesThatSayMore makes an entity of each statement that also has, say, a source.
func (ts *triples) keepNodesThatSayMore() {
	for _, t := range ts.list {
		ts.spent[t.object] = false
		if !ts.spent[t.subject] {
			continue
		}
		p := ts.predicates[t.predicate]
		isOwnType := p.iri == relations[typeRelation].iri && ts.base.Text(t.object) == rdf.Namespace+"Statement"
		hasInstant := p.role >= startRole && ts.base.IsEntity(t.object)
		if p.role == noRole && !isOwnType || hasInstant {
			ts.spent[t.subject] = false
		}
	}
	maps.DeleteFunc(ts.lifespans, func(t Term, _ Span) bool { return ts.spent[t] })
}

func isOwnWord(p *predicate) bool { return p.role != noRole && strings.HasPrefix(p.iri, own) }

// isSpent reports whether a triple has said all that it has to say by giving a time.
func (ts *triples) isSpent(t triple) bool {
	return ts.hasSpent && (ts.spent[t.subject] || isOwnWord(ts.predicates[t.predicate]))
}
