package concept

import (
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// maxCached bounds the path ends that a Select keeps to save walking again.
const maxCached = 4_000_000

// solution gives each variable a term, or lineage.None. Once made it is not changed.
type solution []lineage.Term

// merged returns the union of two solutions, if they agree on the variables that both bind.
func merged(a, b solution) (solution, bool) {
	both := slices.Clone(a)
	for variable, t := range b {
		if both[variable] == lineage.None {
			both[variable] = t
		} else if t != lineage.None && t != both[variable] {
			return nil, false
		}
	}
	return both, true
}

// selector evaluates graph patterns.
type selector struct {
	*evaluator
	comparer *querytext.Comparer
	empty    solution
	triples  map[*pattern]*resolvedTriple
	reached  map[walkKey][]lineage.Term
	cached   int
}

// resolvedTriple holds a triple pattern's ends by the direction that begins at each.
type resolvedTriple struct {
	path  *automaton
	ends  [2]operand
	named [2][]lineage.Term
}

type walkKey struct {
	path      *automaton
	direction direction
	origin    lineage.Term
}

func (ev *evaluator) selectRows() *rowSet {
	q := ev.query
	s := selector{
		evaluator: ev,
		comparer:  querytext.NewComparer(q.text, ev.base, ev.warn),
		empty:     slices.Repeat(solution{lineage.None}, len(q.variables)),
		triples:   map[*pattern]*resolvedTriple{},
		reached:   map[walkKey][]lineage.Term{},
	}
	s.resolveTriples(q.where)
	rows := &rowSet{width: len(q.selected)}
	values := make([]lineage.Term, len(q.selected))
	s.match(q.where, s.empty, func(found solution) {
		for i, variable := range q.selected {
			values[i] = found[variable]
		}
		ev.fail(rows.add(values, lineage.Span{}))
	})
	return rows
}

func (s *selector) resolveTriples(p *pattern) {
	for _, part := range p.parts {
		s.resolveTriples(part)
	}
	if p.form == triple {
		t := &resolvedTriple{path: s.compile(p.path), ends: [2]operand{p.subject, p.object}}
		for d, end := range t.ends {
			if end.variable == noVariable {
				t.named[d] = end.name.Terms(s.base)
			}
		}
		s.triples[p] = t
	}
}

// match finds those solutions of p that agree with known. They bind only p's own variables:
// known narrows the search, and changes neither what OPT leaves unbound nor what FILTER sees.
func (s *selector) match(p *pattern, known solution, found func(solution)) {
	if s.stopped() {
		return
	}
	switch p.form {
	case triple:
		s.matchTriple(s.triples[p], known, found)
	case statement:
		s.matchStatement(p, known, found)
	case conjunction:
		s.matchAll(p.parts, known, s.empty, found)
	case union:
		for _, part := range p.parts {
			s.match(part, known, found)
		}
	case filtered:
		s.match(p.parts[0], known, func(candidate solution) {
			if s.holds(p.filter, candidate) {
				found(candidate)
			}
		})
	case optional:
		s.match(p.parts[0], known, func(left solution) {
			extended := false
			s.match(p.parts[1], left, func(right solution) {
				extended = true
				if _, agrees := merged(right, known); agrees {
					both, _ := merged(left, right)
					found(both)
				}
			})
			if !extended {
				found(left)
			}
		})
	}
}

// matchAll joins patterns to the solution so far, each time taking one that has a bound end if it can.
func (s *selector) matchAll(parts []*pattern, known, sofar solution, found func(solution)) {
	if len(parts) == 0 {
		found(sofar)
		return
	}
	next := max(0, slices.IndexFunc(parts, func(p *pattern) bool { return s.hasBoundEnd(p, known) }))
	rest := slices.Concat(parts[:next], parts[next+1:])
	s.match(parts[next], known, func(more solution) {
		known, _ := merged(known, more)
		sofar, _ := merged(sofar, more)
		s.matchAll(rest, known, sofar, found)
	})
}

func (s *selector) hasBoundEnd(p *pattern, known solution) bool {
	bound := func(part *pattern) bool { return s.hasBoundEnd(part, known) }
	switch p.form {
	case triple:
		_, start := s.triples[p].candidates(fromStart, known)
		_, end := s.triples[p].candidates(fromEnd, known)
		return start || end
	case statement:
		isFixed := func(o operand) bool { return o.variable == noVariable || known[o.variable] != lineage.None }
		return isFixed(p.subject) || isFixed(p.object)
	case conjunction:
		return slices.ContainsFunc(p.parts, bound)
	case union:
		return !slices.ContainsFunc(p.parts, func(part *pattern) bool { return !bound(part) })
	}
	return bound(p.parts[0])
}

// candidates returns the only terms that can stand at the end where direction d begins, if that is bound.
func (t *resolvedTriple) candidates(d direction, known solution) (terms []lineage.Term, bound bool) {
	switch variable := t.ends[d].variable; {
	case variable == noVariable:
		return t.named[d], true
	case known[variable] != lineage.None:
		return known[variable : variable+1], true
	}
	return t.path.anchors[d], t.path.anchored[d]
}

func (s *selector) matchTriple(t *resolvedTriple, known solution, found func(solution)) {
	d := fromStart
	_, startBound := t.candidates(fromStart, known)
	_, endBound := t.candidates(fromEnd, known)
	// Of two bound ends a named one is better: it is the same every time, so its walk is cached.
	if endBound && (!startBound || t.ends[fromEnd].variable == noVariable || t.path.anchored[fromEnd]) {
		d = fromEnd
	}
	origins := s.origins(t.path, d)
	if terms, bound := t.candidates(d, known); bound {
		origins = slices.Values(terms)
	}
	targets, targetBound := t.candidates(d.opposite(), known)
	near, far := t.ends[d].variable, t.ends[d.opposite()].variable
	for origin := range origins {
		reached := s.reach(walkKey{path: t.path, direction: d, origin: origin})
		if near == far && near != noVariable {
			targets, targetBound = []lineage.Term{origin}, true
		}
		if !targetBound {
			targets = reached
		}
		for _, target := range targets {
			if s.stopped() {
				return
			}
			if _, ok := slices.BinarySearch(reached, target); ok {
				found(s.empty.with(near, origin, far, target))
			}
		}
	}
}

func (s solution) with(a int, termA lineage.Term, b int, termB lineage.Term) solution {
	s = slices.Clone(s)
	if a != noVariable {
		s[a] = termA
	}
	if b != noVariable {
		s[b] = termB
	}
	return s
}

// reach returns the other ends of a walk, sorted.
func (s *selector) reach(key walkKey) []lineage.Term {
	const entryCost = 16 // a map entry weighs about as much as so many terms
	terms, ok := s.reached[key]
	if ok {
		return terms
	}
	distinct := func() {
		slices.Sort(terms)
		terms = slices.Compact(terms)
	}
	s.walk(key.path, key.direction, key.origin, func(t lineage.Term, _ lineage.Span) {
		terms = append(terms, t)
		if len(terms) > 2*s.base.Len() { // at least half are repeats
			distinct()
		}
	})
	distinct()
	s.cached += cap(terms) + entryCost
	if s.cached > maxCached {
		clear(s.reached)
		s.cached = cap(terms)
	}
	s.reached[key] = terms
	return terms
}

// holds evaluates a FILTER. A comparison with an unbound variable is false.
func (s *selector) holds(c *condition, in solution) bool {
	holds := func(part *condition) bool { return s.holds(part, in) }
	switch c.form {
	case isBound:
		return in[c.left.variable] != lineage.None
	case negation:
		return !holds(c.parts[0])
	case anyOf:
		return slices.ContainsFunc(c.parts, holds)
	case allOf:
		return !slices.ContainsFunc(c.parts, func(part *condition) bool { return !holds(part) })
	}
	left, leftBound := s.text(c.left, in)
	right, rightBound := s.text(c.right, in)
	if c.left.variable == noVariable {
		left = s.comparer.Beside(left, right)
	} else if c.right.variable == noVariable {
		right = s.comparer.Beside(right, left)
	}
	return leftBound && rightBound && s.comparer.Holds(c.operator, c.offset, left, right)
}

func (s *selector) text(o operand, in solution) (text string, bound bool) {
	switch {
	case o.variable == noVariable:
		return o.name.Text, true
	case in[o.variable] == lineage.None:
		return "", false
	}
	return s.base.Text(in[o.variable]), true
}
