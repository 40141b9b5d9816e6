package lineage

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/limit"
	"golang.org/x/text/unicode/norm"
)

// maxWeight keeps every sum of weights exact in 64 bits.
const maxWeight = 1e9

// Builder makes a [Base] whose times are integer instants. Its zero value is ready to use.
//
// Get terms from [Builder.Entity], [Builder.Phases] and [Builder.Literal], state facts and
// links between them in any order, and call [Builder.Build], which reports the first mistake.
// Terms keep their meaning in the base.
//
// To feed it a document's history:
//
//  1. Call Phases once for each element, and keep the terms.
//  2. Call Fact once for each span over which an element has a value, however many
//     phases that span covers. The subject is any one of the element's phases. The object is
//     a Literal, or for "part-of" any one of the parent's phases. Give every element "type" facts
//     that cover its phases: they are how a facts file records lifespans.
//  3. Call Link for each clone and each declared link, with the very phases that it joins.
//     Phases has already linked each phase to the next.
type Builder struct {
	base       Base
	properties []string         // until Build, a stored fact's property is an index here
	propertyAt map[string]Term  // the inverse of properties
	block      *strings.Builder // that keep is filling
	err        error
}

// Phase is one of the entities that a subject is in turn.
type Phase struct {
	Name  string // no other entity may have it
	Label string // optional: see [Base.Label]
	Span  Span   // its lifespan; To is Now if it still lasts
}

// Entity returns the entity of that name, and adds it if it is new. The lifespan of an entity
// added here is the hull of its "type" facts, or else of all its facts, or else [Always].
func (b *Builder) Entity(name string) Term {
	if name == "" {
		b.failf("an entity has no name")
	}
	return b.intern(&b.base.entities, name, true)
}

// Literal returns the literal with that text. It is never an entity, even if it spells one's name.
func (b *Builder) Literal(text string) Term { return b.intern(&b.base.literals, text, false) }

func (b *Builder) intern(terms *dictionary, text string, entity bool) Term {
	text = norm.NFC.String(text)
	hash := hashOf(text)
	t := terms.lookUp(b.base.texts, text, hash)
	if t == None {
		t = b.newTerm(text, entity)
		terms.add(slot{hash: hash, term: t})
	}
	return t
}

// internCopy is intern for a text within a buffer that is not to be kept.
func (b *Builder) internCopy(terms *dictionary, text string, entity bool) Term {
	hash := hashOf(text)
	t := terms.lookUp(b.base.texts, text, hash)
	if t != None {
		return t
	}
	if norm.NFC.QuickSpanString(text) < len(text) {
		return b.intern(terms, strings.Clone(text), entity)
	}
	t = b.newTerm(b.keep(text), entity)
	terms.add(slot{hash: hash, term: t})
	return t
}

// keep copies a text into a block that it shares with others.
func (b *Builder) keep(text string) string {
	const blockSize = 64 << 10
	if b.block == nil || b.block.Cap()-b.block.Len() < len(text) {
		b.block = &strings.Builder{}
		b.block.Grow(max(blockSize, len(text)))
	}
	start := b.block.Len()
	b.block.WriteString(text)
	return b.block.String()[start:]
}

func (b *Builder) newTerm(text string, entity bool) Term {
	t := Term(len(b.base.terms))
	b.base.texts = append(withRoom(b.base.texts), text)
	b.base.terms = append(withRoom(b.base.terms), termInfo{lifespan: Always(), phases: only(t), entity: entity})
	return t
}

// withRoom doubles a full list. Left to itself, append grows a long one by a quarter, and so copies it five times over.
func withRoom[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return slices.Grow(list, len(list))
}

// Phases adds a subject that is each of these entities in turn, and returns their terms.
// The spans must be in order and must not overlap, but may leave gaps. Each phase becomes
// the next, by a link of weight 1.
func (b *Builder) Phases(phases ...Phase) []Term {
	terms := make([]Term, len(phases))
	first := Term(len(b.base.terms))
	all := termRange{first: first, last: first + Term(len(phases)) - 1}
	for i, phase := range phases {
		t := b.Entity(phase.Name)
		terms[i] = t
		if t != first+Term(i) {
			b.failf("the phase %q has the name of another entity", phase.Name)
		}
		if phase.Span.From > phase.Span.To || i > 0 && phase.Span.From <= phases[i-1].Span.To {
			b.failf("the phase %q ends before it starts, or starts before the one before it ends", phase.Name)
		}
		b.base.terms[t] = termInfo{lifespan: phase.Span, phases: all, entity: true, phase: true}
		if missing := int(t) - len(b.base.labels); phase.Label != "" && missing >= 0 {
			b.base.labels = append(append(b.base.labels, make([]string, missing)...), phase.Label)
		}
		if i > 0 {
			b.Link(terms[i-1], Becomes, t, Span{phase.Span.From, Now}, 1)
		}
	}
	return terms
}

// Fact states that subject, an entity, has a property with the value object over span.
//
// A phase, as subject or as object, stands for all phases of its subject. The fact is kept
// once, and holds between each phase of the one and each phase of the other that share an
// instant within span.
func (b *Builder) Fact(subject Term, property string, object Term, span Span) {
	b.fact(subject, property, object, span, 0)
}

func (b *Builder) fact(subject Term, property string, object Term, span Span, row int) {
	switch {
	case !b.isEntity(subject) || !b.has(object):
		b.failf("a %q fact has a subject that is no entity, or an object that is no term", property)
	case property == "":
		b.failf("a fact about %q has no property", b.base.texts[subject])
	case span.From > span.To:
		b.failf("a %q fact about %q ends before it starts", property, b.base.texts[subject])
	}
	if b.err != nil {
		return
	}
	f := storedFact{span: span, property: b.property(property), row: int32(row)}
	f.subjects = b.base.during(b.base.terms[subject].phases, span)
	f.objects = b.base.during(b.base.terms[object].phases, span)
	if f.subjects.first <= f.subjects.last && f.objects.first <= f.objects.last {
		b.base.facts = append(b.base.facts, f)
	}
}

func (b *Builder) property(name string) Term {
	at, ok := b.propertyAt[name]
	if !ok {
		if b.propertyAt == nil {
			b.propertyAt = map[string]Term{}
		}
		at = Term(len(b.properties))
		b.propertyAt[name] = at
		b.properties = append(b.properties, name)
	}
	return at
}

// Link states that the entity from evolves into the entity to. A phase stands for itself alone.
// The span starts when that happened; with [Always], the two lifespans are left to say when.
// The weight is from 0 to a billion, and is usually 1.
func (b *Builder) Link(from Term, kind Kind, to Term, span Span, weight float64) {
	b.link(Link{From: from, To: to, Kind: kind, Weight: weight, Span: span}, span.From)
}

// link is Link for a span whose start is known only to lie before startsBy.
func (b *Builder) link(link Link, startsBy Time) {
	if !b.isEntity(link.From) || !b.isEntity(link.To) || link.Kind > Detach {
		b.failf("a link has an end that is no entity, or an unknown kind")
	} else if link.Span.From > link.Span.To {
		b.failf("a link from %q ends before it starts", b.base.texts[link.From])
	} else if err := checkWeight(link.Weight); err != nil {
		b.failf("a link from %q: %w", b.base.texts[link.From], err)
	}
	if b.err != nil {
		return
	}
	link.Event = link.Span
	if link.Span.To == Now && link.Span.From != Start {
		link.Event.To = startsBy
	}
	b.property(link.Kind.String())
	b.base.links = append(b.base.links, link)
}

func checkWeight(weight float64) error {
	if weight > maxWeight {
		return limit.Exceeded("the weight "+formatWeight(weight), maxWeight, "for one link")
	}
	if weight >= 0 {
		return nil
	}
	return fmt.Errorf("got the weight %s, want one that is not negative", formatWeight(weight))
}

func formatWeight(weight float64) string { return strconv.FormatFloat(weight, 'g', -1, 64) }

func (b *Builder) has(t Term) bool      { return t >= 0 && int(t) < len(b.base.terms) }
func (b *Builder) isEntity(t Term) bool { return b.has(t) && b.base.terms[t].entity }

// Warn notes something that was guessed or ignored in the data, for [Base.Warnings].
func (b *Builder) Warn(warning error) { b.base.warnings = append(b.base.warnings, warning) }

func (b *Builder) failf(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf(format, args...)
	}
}

// Build returns the base, or the first mistake in what the builder was given. It leaves the builder empty.
func (b *Builder) Build() (*Base, error) {
	defer func() { *b = Builder{} }()
	if b.err != nil {
		return nil, b.err
	}
	properties := make([]Term, len(b.properties))
	for i, name := range b.properties {
		properties[i] = b.base.entity(name)
		if properties[i] == None {
			properties[i] = b.Literal(name)
		}
	}
	base := b.base
	for i := range base.facts {
		base.facts[i].property = properties[base.facts[i].property]
	}
	base.index()
	base.deriveLifespans()
	return &base, nil
}

func (b *Base) index() {
	facts, links, terms := b.facts, b.links, len(b.terms)
	b.bySubject = newRangeIndex(b.terms, len(facts), func(i int) termRange { return facts[i].subjects })
	b.byObject = newRangeIndex(b.terms, len(facts), func(i int) termRange { return facts[i].objects })
	b.byProperty = newIndex(terms, len(facts), func(i int) Term { return facts[i].property })
	b.byFrom = newIndex(terms, len(links), func(i int) Term { return links[i].From })
	b.byTarget = newIndex(terms, len(links), func(i int) Term { return links[i].To })
}

func (b *Base) deriveLifespans() {
	typeProperty := b.Property("type")
	nothing := Span{Now, Start}
	for t := range b.terms {
		facts := b.bySubject.of(Term(t))
		if b.terms[t].phase || len(facts) == 0 {
			continue
		}
		typed, all := nothing, nothing
		for _, i := range facts {
			all = all.hull(b.facts[i].span)
			if b.facts[i].property == typeProperty {
				typed = typed.hull(b.facts[i].span)
			}
		}
		if typed == nothing {
			typed = all
		}
		b.terms[t].lifespan = typed
	}
}
