package coalesce

import (
	"slices"

	"github.com/evograph/c2d/lineage"
)

// stage is one level of the join: it matches an atom, or else fills a slot from a list.
type stage struct {
	atom        *atom
	slot        int
	options     [][]lineage.Term
	comparisons []comparison // those that this stage could make false

	// buckets holds the atom's facts by the components and values of its places that are already bound.
	buckets map[[3]lineage.Term][][3]lineage.Term
	loaded  map[[3]lineage.Term]bool // the scopes whose facts are in buckets
}

// plan orders the join: first the atom with the fewest facts, and then always one that shares
// a slot with those before, if any does.
func (s *search) plan() (stages []stage) {
	q := s.query
	filled := make([]bool, len(q.slots))
	add := func(st stage, slots ...int) {
		for _, slot := range slots {
			filled[slot] = true
		}
		ready := func(o operand) bool { return o.slot == noSlot || filled[o.slot] }
		for _, c := range q.comparisons {
			// One between two constants is made at the first stage.
			affected := slices.Contains(slots, c.left.slot) || slices.Contains(slots, c.right.slot) || stages == nil
			if ready(c.left) && ready(c.right) && affected {
				st.comparisons = append(st.comparisons, c)
			}
		}
		stages = append(stages, st)
	}
	atoms := slices.Clone(q.atoms)
	sizes := map[atom]int{}
	for _, a := range atoms {
		// A common test is best made last, when the entity that gave a value usually passes it.
		// Made first, it would pair every phase of an element with every other.
		const common, penalty = 64, 8
		binds := func(slot int) bool { return q.slots[slot].constants == nil && !q.slots[slot].ignored }
		sizes[a] = s.size(a)
		if sizes[a] >= common && !slices.ContainsFunc(a[propertyPlace:], binds) {
			sizes[a] *= penalty
		}
	}
	slices.SortStableFunc(atoms, func(a, b atom) int { return sizes[a] - sizes[b] })
	for len(atoms) > 0 {
		next := max(0, slices.IndexFunc(atoms, func(a atom) bool { return filled[a[subjectPlace]] || filled[a[objectPlace]] }))
		a := atoms[next]
		atoms = slices.Delete(atoms, next, next+1)
		for _, slot := range a {
			if !filled[slot] && q.slots[slot].constants != nil {
				add(stage{slot: slot, options: s.options(slot)}, slot)
			}
		}
		add(stage{atom: &a, buckets: map[[3]lineage.Term][][3]lineage.Term{}, loaded: map[[3]lineage.Term]bool{}}, a[:]...)
	}
	for slot := range q.slots {
		if !filled[slot] && q.slots[slot].entity { // it is only in an atom without attributes
			add(stage{slot: slot, options: s.options(slot)}, slot)
		}
	}
	return stages
}

// options returns the ways in which a slot's constants can fill it: as entities, or as a
// literal. A slot without constants can be any entity.
func (s *search) options(slot int) (options [][]lineage.Term) {
	constants := s.query.slots[slot].constants
	if constants == nil {
		for t := range lineage.Term(s.base.Len()) {
			if s.base.IsEntity(t) {
				options = append(options, []lineage.Term{t})
			}
		}
		return options
	}
	finders := []func(string) lineage.Term{s.base.Entity, s.base.Literal}
	if s.query.slots[slot].property {
		finders = append(finders, s.base.Property) // which knows type as rdf:type too
	}
	for _, find := range finders {
		terms := make([]lineage.Term, len(constants))
		for i, text := range constants {
			terms[i] = find(text)
		}
		isKnown := slices.ContainsFunc(options, func(option []lineage.Term) bool { return slices.Equal(option, terms) })
		if !isKnown && !slices.Contains(terms, lineage.None) {
			options = append(options, terms)
		}
	}
	return options
}

// size counts the facts that have an atom's constants, as far as it matters.
func (s *search) size(a atom) (size int) {
	const plenty = 20_000
	var candidates [3][][]lineage.Term
	for place, slot := range a {
		candidates[place] = [][]lineage.Term{{lineage.None}}
		if s.query.slots[slot].constants != nil {
			candidates[place] = s.options(slot)
		}
	}
	for _, subject := range candidates[subjectPlace] {
		for _, property := range candidates[propertyPlace] {
			for _, object := range candidates[objectPlace] {
				for range s.base.Facts(subject[0], property[0], object[0]) {
					size++
					if size == plenty {
						return size
					}
				}
			}
		}
	}
	return size
}
