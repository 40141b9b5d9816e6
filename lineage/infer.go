package lineage

import (
	"context"
	"slices"
	"sort"

	"github.com/evograph/c2d/internal/limit"
)

// maxInferred bounds the spans of facts that inference adds.
const maxInferred = 10_000_000

// Infer returns a base that also has what RDFS entails from b's facts, each over the times at
// which all its premises hold:
//
//   - subc and subp are transitive;
//   - a member of a class is a member of its superclasses;
//   - a fact holds of its property's superproperties;
//   - a fact's subject has its property's dom as a type, and its object, if an entity, the rng.
//
// Terms, lifespans and links stay as they are. Where a stated fact is also inferred at other
// times, its spans are joined with those.
func (b *Base) Infer(ctx context.Context) (*Base, error) {
	in := newInference(b)
	for f := range b.Facts(None, None, None) {
		in.learn(terms{subject: f.Subject, property: f.Property, object: f.Object}, f.Span, true)
	}
	in.isDeriving = true
	for done := 0; len(in.news) > 0; done++ {
		const newsPerLook = 1024 // at the context
		if done%newsPerLook == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if in.derived > maxInferred {
			return nil, limit.Exceeded("inference", maxInferred, "facts")
		}
		last := len(in.news) - 1
		next := in.news[last]
		in.news = in.news[:last]
		in.apply(next)
	}
	return in.result(), nil
}

type terms struct{ subject, property, object Term }

// known is a fact, with all the times at which it is known to hold.
type known struct {
	terms
	spans spanSet
	// direct is those at which it holds for another reason than transitivity. Chains are only
	// lengthened by such steps, so a chain of n classes takes n² joins and not n³.
	direct spanSet
	grew   bool // beyond what is stated
}

// news is a span that has been added to a fact's spans or, as a rule, to its direct ones.
type news struct {
	*known
	span   Span
	asRule bool
}

type inference struct {
	base                        *Base
	typ, subc, subp, dom, rng   Term
	facts                       map[terms]*known
	order                       []*known
	byProperty                  map[Term][]*known
	below                       map[Term][]*known // by object: the facts of type, subc and subp
	superiors, rulesForProperty map[Term][]*known // by subject: subc and subp; subp, dom and rng
	news                        []news
	isDeriving                  bool
	derived                     int
}

func newInference(stated *Base) *inference {
	base := new(*stated)
	in := &inference{
		base: base, facts: map[terms]*known{}, byProperty: map[Term][]*known{}, below: map[Term][]*known{},
		superiors: map[Term][]*known{}, rulesForProperty: map[Term][]*known{},
		typ: base.Property("type"), subc: base.Property("subc"), subp: base.Property("subp"),
		dom: base.Property("dom"), rng: base.Property("rng"),
	}
	if in.typ == None {
		in.typ = base.addTypeProperty()
	}
	return in
}

// addTypeProperty gives a copy of a base one more term, and leaves the original as it is.
func (b *Base) addTypeProperty() Term {
	more := Builder{base: *b}
	more.base.texts, more.base.terms = slices.Clip(b.texts), slices.Clip(b.terms)
	more.base.entities, more.base.literals = b.entities.clone(), b.literals.clone()
	var t Term
	if b.names == nil {
		t = more.Literal(more.base.spell(relations[typeRelation].name))
	} else {
		more.base.names = &rdfNames{prefixes: b.names.prefixes, links: b.names.links}
		t = more.Entity(more.base.spell(relations[typeRelation].iri))
	}
	*b = more.base
	return t
}

// asProperty returns the term that facts have for a property which a rule names, perhaps in another spelling.
func (in *inference) asProperty(t Term) Term {
	if text := in.base.Text(t); isRelation(text) && in.base.Property(text) != None {
		return in.base.Property(text)
	}
	return t
}

func (in *inference) learn(f terms, span Span, isDirect bool) {
	k := in.facts[f]
	if k == nil {
		k = &known{terms: f}
		in.facts[f], in.order = k, append(in.order, k)
		in.byProperty[f.property] = append(in.byProperty[f.property], k)
		if f.property == in.typ || f.property == in.subc || f.property == in.subp {
			in.below[f.object] = append(in.below[f.object], k)
		}
	}
	if k.spans.add(span) {
		in.news = append(in.news, news{known: k, span: span})
		if in.isDeriving {
			k.grew = true
			in.derived++
		}
	}
	isOrder, isForProperty := f.property == in.subc || f.property == in.subp, f.property == in.dom || f.property == in.rng
	if !isDirect || !isOrder && !isForProperty {
		return
	}
	if k.direct == nil && isOrder {
		in.superiors[f.subject] = append(in.superiors[f.subject], k)
	}
	if k.direct == nil && f.property != in.subc {
		property := in.asProperty(f.subject)
		in.rulesForProperty[property] = append(in.rulesForProperty[property], k)
	}
	if k.direct.add(span) {
		in.news = append(in.news, news{known: k, span: span, asRule: true})
	}
}

// apply joins news with all that is known. What is learnt meanwhile is news itself.
func (in *inference) apply(n news) {
	if !n.asRule {
		for _, rule := range in.superiors[n.object] {
			in.climb(n.known, rule, rule.direct.within(n.span))
		}
		for _, rule := range in.rulesForProperty[n.property] {
			in.follow(n.known, rule, rule.direct.within(n.span))
		}
		return
	}
	if n.property == in.subc || n.property == in.subp {
		for _, f := range in.below[n.subject] {
			in.climb(f, n.known, f.spans.within(n.span))
		}
	}
	if n.property != in.subc {
		for _, f := range in.byProperty[in.asProperty(n.subject)] {
			in.follow(f, n.known, f.spans.within(n.span))
		}
	}
}

// climb takes a fact's object one step up, by subc or subp.
func (in *inference) climb(f, step *known, spans []Span) {
	if f.property != step.property && (f.property != in.typ || step.property != in.subc) {
		return
	}
	for _, span := range spans {
		in.learn(terms{subject: f.subject, property: f.property, object: step.object}, span, false)
	}
}

// follow applies what subp, dom or rng says of a fact's property.
func (in *inference) follow(f, rule *known, spans []Span) {
	entailed := terms{subject: f.subject, property: in.typ, object: rule.object}
	switch rule.property {
	case in.subp:
		entailed.property, entailed.object = in.asProperty(rule.object), f.object
	case in.rng:
		entailed.subject = f.object
	}
	if !in.base.IsEntity(entailed.subject) {
		return
	}
	for _, span := range spans {
		in.learn(entailed, span, true)
	}
}

func (in *inference) result() *Base {
	var facts []storedFact
	add := func(f terms, span Span, row int) {
		facts = append(facts, storedFact{
			span: span, subjects: only(f.subject), property: f.property, objects: only(f.object), row: int32(row),
		})
	}
	for f := range in.base.Facts(None, None, None) {
		if stated := (terms{subject: f.Subject, property: f.Property, object: f.Object}); !in.facts[stated].grew {
			add(stated, f.Span, f.Row)
		}
	}
	for _, k := range in.order {
		if !k.grew {
			continue
		}
		for _, span := range k.spans {
			add(k.terms, span, 0)
		}
	}
	in.base.facts = facts
	in.base.index()
	return in.base
}

// spanSet is spans in order, of which none touches the next.
type spanSet []Span

// add reports whether the set has gained any time.
func (set *spanSet) add(span Span) bool {
	spans := *set
	first := sort.Search(len(spans), func(i int) bool { return spans[i].To >= span.From || spans[i].touches(span) })
	if first < len(spans) && spans[first].Contains(span) {
		return false
	}
	end := first
	for ; end < len(spans) && spans[end].touches(span); end++ {
		span = span.hull(spans[end])
	}
	*set = slices.Replace(spans, first, end, span)
	return true
}

// within returns the parts of the set that lie in a span, as a copy.
func (set spanSet) within(span Span) (parts []Span) {
	first := sort.Search(len(set), func(i int) bool { return set[i].To >= span.From })
	for _, own := range set[first:] {
		both, meet := own.Intersect(span)
		if !meet {
			break
		}
		parts = append(parts, both)
	}
	return parts
}
