package concept

import (
	"slices"

	"github.com/evograph/c2d/lineage"
)

// statementOperands returns what stands in each place of a pattern (S, ?P, O).
func statementOperands(p *pattern) [3]operand {
	return [3]operand{subjectPlace: p.subject, propertyPlace: p.property, objectPlace: p.object}
}

// termsFor returns the terms that may stand for an operand. It is lineage.None alone if any may.
func (s *selector) termsFor(o operand, known solution) []lineage.Term {
	if o.variable == noVariable {
		return o.name.Terms(s.base)
	}
	return known[o.variable : o.variable+1]
}

// matchStatement binds a pattern (S, ?P, O) to each whole fact or link that agrees with what is known.
func (s *selector) matchStatement(p *pattern, known solution, found func(solution)) {
	operands := statementOperands(p)
	bind := func(terms [3]lineage.Term) {
		bound := slices.Clone(s.empty)
		for place, o := range operands {
			if o.variable == noVariable {
				continue
			}
			if earlier := bound[o.variable]; earlier != lineage.None && earlier != terms[place] {
				return // one variable stands in two places
			}
			bound[o.variable] = terms[place]
		}
		found(bound)
	}
	for _, subject := range s.termsFor(p.subject, known) {
		for _, object := range s.termsFor(p.object, known) {
			s.eachStatement(subject, known[p.property.variable], object, bind)
		}
	}
}

// eachStatement visits the facts, and the links with their kinds as properties, that have
// some terms, of which any may be lineage.None.
func (ev *evaluator) eachStatement(subject, property, object lineage.Term, visit func([3]lineage.Term)) {
	for f := range ev.base.Facts(subject, property, object) {
		if ev.stopped() {
			return
		}
		visit([3]lineage.Term{f.Subject, f.Property, f.Object})
	}
	kinds := ev.kindTerms()
	if property != lineage.None && !slices.Contains(kinds, property) {
		return
	}
	for link := range ev.base.Links(subject, object) {
		if ev.stopped() {
			return
		}
		if property == lineage.None || property == kinds[link.Kind] {
			visit([3]lineage.Term{link.From, kinds[link.Kind], link.To})
		}
	}
}
