package lineage

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/rdf"
)

// maxTriples bounds those of all files together, and the facts that inference adds.
const maxTriples = 50_000_000

// triples holds what the RDF files state, until all of it is known and can be made into facts and links.
type triples struct {
	*loader
	list       []triple
	spans      []Span // of each triple, if they come from a history
	predicates []*predicate
	byIRI      map[string]*predicate
	anonymous  []Term // which have no name until the end
	times

	// A file has long runs of triples with one subject.
	lastSubject rdf.Term
	lastTerm    Term
	// The blank nodes of the file being read are these, and the anonymous ones after so many.
	labelled        map[string]Term
	anonymousBefore int
	// predicateIn has the predicates that reified statements name, by the term of their IRI.
	predicateIn map[Term]*predicate
	untimed     int // how many facts, from the first on, were given no time
	linked      map[Link]bool
}

// triple has a place in predicates between its terms.
type triple struct {
	subject   Term
	predicate int32
	object    Term
}

type predicate struct {
	iri   string
	place int32
	role  role
	succession
	property  Term // its place among the builder's properties, or None until a fact has it
	hasWarned bool
}

// rdfFile returns how to read one more file of RDF.
func (l *loader) rdfFile(name string) rdf.Options {
	if l.triples == nil {
		l.base.names = &rdfNames{links: map[string]Kind{}}
		l.triples = &triples{
			loader: l, byIRI: map[string]*predicate{}, predicateIn: map[Term]*predicate{}, linked: map[Link]bool{},
		}
	}
	l.triples.labelled, l.triples.anonymousBefore, l.triples.lastTerm = map[string]Term{}, len(l.triples.anonymous), None
	return rdf.Options{Name: name, Base: rdf.FileIRI(filepath.Base(name)), Prefix: l.base.names.declare, Triple: l.triples.take}
}

func (ts *triples) take(found *rdf.Triple) error {
	const triplesPerLook = 4096 // at the context
	if len(ts.list)%triplesPerLook == 0 && ts.ctx.Err() != nil {
		return ts.ctx.Err()
	}
	if len(ts.list) == maxTriples {
		return limit.Exceeded("the RDF", maxTriples, "triples")
	}
	if ts.lastTerm == None || found.Subject.Value != ts.lastSubject.Value || found.Subject.Kind != ts.lastSubject.Kind {
		ts.lastSubject, ts.lastTerm = found.Subject, ts.term(&found.Subject)
	}
	p, object := ts.predicate(found.Predicate), ts.term(&found.Object)
	if p.role == predicateRole && found.Object.Kind == rdf.IRI {
		ts.predicateIn[object] = ts.predicate(found.Object.Value)
	}
	ts.list = append(withRoom(ts.list), triple{subject: ts.lastTerm, predicate: p.place, object: object})
	return nil
}

func (ts *triples) predicate(iri string) *predicate {
	p := ts.byIRI[iri]
	if p == nil {
		iri = strings.Clone(iri)
		p = &predicate{iri: iri, place: int32(len(ts.predicates)), role: roleOf(iri), succession: successionOf(iri), property: None}
		ts.byIRI[iri], ts.predicates = p, append(ts.predicates, p)
	}
	return p
}

func (ts *triples) term(term *rdf.Term) Term {
	switch term.Kind {
	case rdf.IRI:
		return ts.internCopy(&ts.base.entities, nameIn(term.Value), true)
	case rdf.Literal:
		t := ts.internCopy(&ts.base.literals, term.Value, false)
		if language, _, _ := strings.Cut(term.Language, "-"); language == "" || strings.EqualFold(language, "en") {
			ts.base.terms[t].english = true
		}
		return t
	}
	if term.Kind == rdf.Anonymous {
		return ts.numbered(term.Value)
	}
	t, known := ts.labelled[term.Value]
	if !known {
		name := ts.keep(ts.unusedName("_:" + term.Value))
		t = ts.Entity(name)
		ts.labelled[ts.keep(term.Value)] = t
	}
	return t
}

// numbered returns a blank node that has no label. A reader counts those of its file from 1.
func (ts *triples) numbered(number string) Term {
	n, _ := strconv.Atoi(number)
	for len(ts.anonymous) < ts.anonymousBefore+n {
		ts.anonymous = append(ts.anonymous, ts.newTerm("", true))
	}
	return ts.anonymous[ts.anonymousBefore+n-1]
}

// unusedName tells a blank node from those of the same label in other files.
func (ts *triples) unusedName(label string) string {
	name := label
	for n := 2; ts.base.entity(name) != None; n++ {
		name = label + "_" + strconv.Itoa(n)
	}
	return name
}

func (ts *triples) isBlank(t Term) bool {
	text := ts.base.texts[t]
	return ts.base.IsEntity(t) && (text == "" || strings.HasPrefix(text, "_:"))
}

// survey settles what each predicate means, and finds the times.
func (ts *triples) survey() error {
	for _, p := range usualPrefixes() {
		ts.base.names.declare(p.name, p.namespace)
	}
	if ts.base.history == nil {
		ts.describe()
	}
	chosenBy := map[string]string{}
	for _, p := range ts.predicates {
		if isRelation(p.iri) {
			ts.base.spell(p.iri)
		}
		chosen, key := ts.chosenLink(func(name string) bool { return ts.base.names.stands(name, nameIn(p.iri)) })
		if other, isTaken := chosenBy[key]; isTaken {
			return fmt.Errorf("the link's property %q could be %s or %s; give one of them in full", key, other, p.iri)
		}
		if chosen.isLink {
			p.succession, chosenBy[key] = chosen, p.iri
		}
		if p.isLink {
			ts.base.names.links[p.iri] = p.kind
		}
	}
	if len(ts.list) == 0 {
		ts.Warn(errors.New("the RDF has no triples"))
	}
	return nil
}

// add makes the facts and the links.
func (ts *triples) add() {
	ts.base.facts = slices.Grow(ts.base.facts, len(ts.list))
	if ts.base.history != nil {
		ts.addHistory()
		return
	}
	statements := ts.settleTimes()
	// Writers also state a reified triple plainly, for the programs that know nothing of reification.
	restated := map[triple]bool{}
	for _, s := range statements {
		restated[s.triple] = true
	}
	isRepeat := ts.repeats()
	for i, t := range ts.list {
		if !isRepeat[i] && !ts.isSpent(t) && !restated[t] {
			ts.state(timedTriple{triple: t, span: Always(), weight: 1})
		}
	}
	ts.untimed = len(ts.base.facts)
	stated := map[timedTriple]bool{}
	for _, s := range statements {
		if !stated[s] {
			stated[s] = true
			ts.state(s)
		}
	}
}

// repeats marks each triple that an earlier one equals, as "Bonn"@en does "Bonn"@de.
func (ts *triples) repeats() []bool {
	isRepeat := make([]bool, len(ts.list))
	bySubject := newIndex(ts.base.Len(), len(ts.list), func(i int) Term { return ts.list[i].subject })
	for subject := range Term(ts.base.Len()) {
		own := bySubject.of(subject)
		slices.SortFunc(own, func(i, j int32) int {
			if a, b := ts.list[i], ts.list[j]; a != b {
				return compareTriples(a, b)
			}
			return int(i - j)
		})
		for at := 1; at < len(own); at++ {
			isRepeat[own[at]] = ts.list[own[at]] == ts.list[own[at-1]]
		}
	}
	return isRepeat
}

func compareTriples(a, b triple) int {
	return cmp.Or(int(a.subject-b.subject), int(a.predicate-b.predicate), int(a.object-b.object))
}

// timedTriple is a triple with a time.
type timedTriple struct {
	triple
	span     Span
	startsBy Time // the end of the day or the year that span starts with
	weight   float64
}

// asLink returns the link that a statement makes, if it makes one.
func (ts *triples) asLink(s timedTriple) (Link, bool) {
	p := ts.predicates[s.predicate]
	if !p.isLink {
		return Link{}, false
	}
	link := Link{From: s.subject, To: ts.successor(s.object), Kind: p.kind, Weight: s.weight, Span: s.span}
	if link.To == None {
		if !p.hasWarned {
			p.hasWarned = true
			ts.Warn(fmt.Errorf("%s has text such as %.60q as its object, which names no resource; that makes a fact, and no link",
				p.iri, ts.base.Text(s.object)))
		}
		return Link{}, false
	}
	if p.backward {
		link.From, link.To = link.To, link.From
	}
	return link, true
}

// successor returns the entity that a link's object names, or None. Ontologies often give it as
// text: an IRI, or an id such as GO:0005634 for obo:GO_0005634.
func (ts *triples) successor(object Term) Term {
	if ts.base.IsEntity(object) {
		return object
	}
	text := strings.TrimSpace(ts.base.Text(object))
	for _, iri := range append(ts.base.names.expansions(text), text, obo+strings.Replace(text, ":", "_", 1)) {
		if t := ts.base.entity(iri); t != None {
			return t
		}
	}
	if rdf.IsAbsolute(text) && strings.Contains(text, "://") {
		return ts.Entity(text)
	}
	return None
}

func (ts *triples) state(s timedTriple) {
	if link, is := ts.asLink(s); is {
		if !ts.linked[link] { // a property and its inverse may both state it
			ts.linked[link] = true
			ts.link(link, s.startsBy)
		}
		return
	}
	p := ts.predicates[s.predicate]
	if p.property == None {
		name := ts.base.spell(nameIn(p.iri))
		if name == p.iri {
			ts.Entity(name)
		}
		p.property = ts.property(name)
	}
	ts.base.facts = append(ts.base.facts, storedFact{
		span: s.span, property: p.property,
		subjects: only(s.subject), objects: only(s.object),
	})
}

// build makes the base, with none of the terms that only served to give times.
func (ts *triples) build() (*Base, error) {
	if ts.hasSpent || len(ts.linked) > 0 {
		ts.dropUnusedTerms()
	}
	ts.list, ts.labelled = nil, nil // so that the indexes can have their memory
	for n, t := range ts.anonymous {
		ts.rename(t, ts.unusedName("_:anon"+strconv.Itoa(n+1)))
	}
	base, err := ts.Build()
	if err != nil {
		return nil, err
	}
	for t, span := range ts.lifespans {
		base.terms[t].lifespan = span
	}
	for i := range base.facts[:ts.untimed] {
		f := &base.facts[i]
		f.span = base.whileBothExist(f.subjects.first, f.objects.first)
	}
	return base, nil
}

// whileBothExist returns when a triple with no time holds. If its ends never meet, that is while its subject exists.
func (b *Base) whileBothExist(subject, object Term) Span {
	if both, meet := b.Lifespan(subject).Intersect(b.Lifespan(object)); meet {
		return both
	}
	return b.Lifespan(subject)
}

func (ts *triples) dropUnusedTerms() {
	used := ts.usedTerms()
	for t := range ts.lifespans {
		used[t] = true
	}
	for _, p := range ts.predicates {
		if t := ts.base.entity(p.iri); t != None && p.property != None && ts.base.spell(nameIn(p.iri)) == p.iri {
			used[t] = true
		}
	}
	renumbered := ts.keepOnly(used)
	lifespans := make(map[Term]Span, len(ts.lifespans))
	for t, span := range ts.lifespans {
		lifespans[renumbered[t]] = span
	}
	ts.lifespans = lifespans
	ts.anonymous = slices.DeleteFunc(ts.anonymous, func(t Term) bool { return !used[t] })
	for i, t := range ts.anonymous {
		ts.anonymous[i] = renumbered[t]
	}
}
