package lineage

import (
	"fmt"
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// Term stands for an entity, a literal or a property of one base, whose terms are
// numbered from 0. A property that has an entity's name is that entity.
type Term int32

// None is no term. As an argument of [Base.Facts] it matches every term.
const None Term = -1

// Fact says that a subject has a property with some value over a span of time.
type Fact struct {
	Subject, Property, Object Term
	Span                      Span
	Row                       int // in the facts files, from 1, or 0: see [Base.Locate]
}

// Kind is a way in which one entity evolves into another.
type Kind uint8

// The kinds of evolution link.
const (
	Becomes Kind = iota // the later entity originates from the earlier
	Split               // the earlier entity ends, and its parts go to several others
	Join                // the later entity is born from parts of several others
	Merge               // the earlier entity ends, and goes into one that exists
	Detach              // the later entity is born from a part of one that goes on
)

// String returns the kind's name in a facts file.
func (k Kind) String() string {
	return [...]string{"becomes", "split", "join", "merge", "detach"}[k]
}

// ParseKind is the inverse of [Kind.String].
func ParseKind(name string) (Kind, error) {
	for kind := Becomes; kind <= Detach; kind++ {
		if name == kind.String() {
			return kind, nil
		}
	}
	return 0, fmt.Errorf("got the kind %q, want becomes, split, join, merge or detach", name)
}

// Link is an evolution link from an earlier entity to a later one.
type Link struct {
	From, To Term
	Kind     Kind
	Weight   float64 // what it costs to take the two as one
	Span     Span    // as it was given, or Always
	Event    Span    // when it happened: a closed Span, or else the instant, day or year that Span starts with
	Row      int     // in the facts files, from 1, or 0: see [Base.Locate]
}

// Base is an evolution base. It is safe for concurrent use.
type Base struct {
	clock    clock
	notation notation
	history  *graph.Graph // if it is a document's
	texts    []string     // by term
	labels   []string     // by term; it ends with the last term that has one
	paths    *paths       // in their place, for a document's history
	terms    []termInfo
	entities dictionary
	literals dictionary
	names    *rdfNames // if it is from RDF
	facts    []storedFact
	links    []Link
	inferred map[[2]Term]bool // the ends of the links that commits inferred
	warnings []error

	spellings [relationCount]string // of the relations that its files have
	tables    []tableRows
	manyFiles bool

	bySubject, byObject          rangeIndex
	byProperty, byFrom, byTarget index
}

type termInfo struct {
	lifespan Span
	phases   termRange // all phases of this term's subject, or else the term alone
	entity   bool
	phase    bool
	english  bool // it is a literal of RDF, in English or in no language
}

// termRange is a run of consecutive terms, ends included.
type termRange struct{ first, last Term }

func only(t Term) termRange { return termRange{first: t, last: t} }

// storedFact stands for a fact between each of its subjects and each of its objects.
type storedFact struct {
	span              Span
	subjects, objects termRange
	property          Term
	row               int32
}

// Warnings returns what was guessed or ignored in reading the base. Show them with its answers.
func (b *Base) Warnings() []error { return slices.Clone(b.warnings) }

// Len returns the number of terms.
func (b *Base) Len() int { return len(b.terms) }

// Text returns an entity's or a property's name, or a literal's value. A resource of RDF is named by its IRI.
func (b *Base) Text(t Term) string { return b.texts[t] }

// IsEntity reports whether t is an entity.
func (b *Base) IsEntity(t Term) bool { return b.terms[t].entity }

// Lifespan returns the span over which t exists. Only an entity's is less than [Always].
func (b *Base) Lifespan(t Term) Span { return b.terms[t].lifespan }

// Facts yields the facts that have the given subject, property and object, of which any
// may be [None]. Links are not facts. A fact about a subject with phases is yielded for
// each phase that it overlaps, with its span cut to that phase.
func (b *Base) Facts(subject, property, object Term) iter.Seq[Fact] {
	return func(yield func(Fact) bool) { b.eachFact(subject, property, object, yield) }
}

func (b *Base) eachFact(subject, property, object Term, yield func(Fact) bool) {
	visit := func(i int32) bool {
		f := &b.facts[i]
		return property != None && f.property != property || b.expand(f, subject, object, yield)
	}
	switch {
	case subject != None && (object == None || b.bySubject.size(b.terms[subject]) <= b.byObject.size(b.terms[object])):
		b.bySubject.holding(subject, b.terms[subject], visit)
	case object != None:
		b.byObject.holding(object, b.terms[object], visit)
	case property != None:
		for _, i := range b.byProperty.of(property) {
			if !visit(i) {
				return
			}
		}
	default:
		for i := range b.facts {
			if !visit(int32(i)) {
				return
			}
		}
	}
}

// expand yields the facts that f stands for, keeping to one subject or object unless that is None.
func (b *Base) expand(f *storedFact, subject, object Term, yield func(Fact) bool) bool {
	subjects, objects := f.subjects.only(subject), f.objects.only(object)
	if objects.first > objects.last {
		return true
	}
	if object != None {
		subjects = b.during(subjects, b.cut(f.span, object))
	}
	for s := subjects.first; s <= subjects.last; s++ {
		span := b.cut(f.span, s)
		overlapping := b.during(objects, span)
		for o := overlapping.first; o <= overlapping.last; o++ {
			if !yield(Fact{Subject: s, Property: f.property, Object: o, Span: b.cut(span, o), Row: int(f.row)}) {
				return false
			}
		}
	}
	return true
}

// only narrows r to t, unless t is None. The result is empty if r lacks t.
func (r termRange) only(t Term) termRange {
	if t == None {
		return r
	}
	return termRange{first: max(r.first, t), last: min(r.last, t)}
}

// cut returns the part of span that lies within t, if t is a phase.
func (b *Base) cut(span Span, t Term) Span {
	if info := &b.terms[t]; info.phase {
		span, _ = span.Intersect(info.lifespan)
	}
	return span
}

// during narrows a range of phases to those that overlap span.
func (b *Base) during(r termRange, span Span) termRange {
	if r.first > r.last || !b.terms[r.first].phase {
		return r
	}
	return termRange{
		first: b.firstPhase(r, func(life Span) bool { return life.To >= span.From }),
		last:  b.firstPhase(r, func(life Span) bool { return life.From > span.To }) - 1,
	}
}

// firstPhase finds the first phase of r from which on late holds, or the term after r.
func (b *Base) firstPhase(r termRange, late func(Span) bool) Term {
	low, high := r.first, r.last+1
	for low < high {
		middle := low + (high-low)/2
		if late(b.terms[middle].lifespan) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// Links yields the links from one entity to another, of which either may be [None] for any.
func (b *Base) Links(from, to Term) iter.Seq[Link] {
	return func(yield func(Link) bool) { b.eachLink(from, to, yield) }
}

func (b *Base) eachLink(from, to Term, yield func(Link) bool) {
	var chosen []int32
	switch {
	case from != None:
		chosen = b.byFrom.of(from)
	case to != None:
		chosen = b.byTarget.of(to)
	default:
		for _, link := range b.links {
			if !yield(link) {
				return
			}
		}
	}
	for _, i := range chosen {
		if (to == None || b.links[i].To == to) && !yield(b.links[i]) {
			return
		}
	}
}

// entity returns the entity that has just this name, or None.
func (b *Base) entity(name string) Term { return b.entities.find(b.texts, name) }
