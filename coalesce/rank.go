package coalesce

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// match is a way to make the body true, in the cheapest world that allows it.
type match struct {
	world     *world
	head      [][]lineage.Term // by operand of the head; nil for a text
	size      int              // of head, in terms
	terminals []terminal       // in order of slot
}

// terminal is an entity whose facts a match uses for a slot.
type terminal struct {
	slot int32
	term lineage.Term
}

// record adds the filled slots as a match, unless it is known, wasteful or too dear.
func (s *search) record() {
	if s.wasteful() {
		return
	}
	var terminals []terminal
	for slot, terms := range s.bound {
		if len(terms) > 0 && s.coalescible(slot, terms[0]) {
			for _, t := range terms {
				terminals = append(terminals, terminal{slot: int32(slot), term: t})
			}
		}
	}
	slices.SortFunc(terminals, compareTerminals)
	const usualKey = 64 // so short a key stays on the stack
	key := make([]byte, 0, usualKey)
	for _, o := range s.query.head {
		if o.slot != noSlot {
			key = binary.AppendUvarint(key, uint64(slices.Min(s.bound[o.slot])))
		}
	}
	for _, t := range terminals {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.slot)), uint64(t.term))
	}
	if s.seen[string(key)] {
		return
	}
	w := s.cheapestWorld()
	if w == nil || !s.affordable(w.cost) {
		return
	}
	s.seen[string(key)] = true
	m := &match{world: w, head: make([][]lineage.Term, len(s.query.head)), terminals: terminals}
	for i, o := range s.query.head {
		if o.slot == noSlot {
			continue
		}
		m.head[i] = s.valueIn(w, o.slot)
		if len(m.head[i]) == 1 {
			m.head[i] = slices.Clone(m.head[i])
		}
		m.size += len(m.head[i])
	}
	s.matches = append(s.matches, m)
	s.hold(&s.roundBytes, len(key)+m.bytes())
	s.keepOnlyTheTop()
}

// coalescible reports whether a slot that holds t stands for entities and not for a constant.
func (s *search) coalescible(slot int, t lineage.Term) bool {
	return s.base.IsEntity(t) && !s.query.slots[slot].single
}

func compareTerminals(a, b terminal) int {
	return cmp.Or(cmp.Compare(a.slot, b.slot), cmp.Compare(a.term, b.term))
}

// wasteful reports whether the body would be true, with the same values, without one of its entities.
func (s *search) wasteful() bool {
	for slot, terms := range s.bound {
		if len(terms) < 2 {
			continue
		}
		for _, t := range terms {
			needs := func(a atom) bool { return slices.Contains(a[:], slot) && !s.satisfied(&a, slot, t) }
			names := func(constant string) bool { return s.base.Entity(constant) == t }
			if !slices.ContainsFunc(s.query.slots[slot].constants, names) && !slices.ContainsFunc(s.query.atoms, needs) {
				return true
			}
		}
	}
	return false
}

// keepOnlyTheTop stops a round in which nothing can coalesce from gathering all its matches.
// There only an equal head drops an answer, so the worst of the best can only get better.
func (s *search) keepOnlyTheTop() {
	const fewestWorthRanking = 16
	if s.budget >= s.graph.lightest || len(s.matches)/2 < max(s.top, fewestWorthRanking) {
		return
	}
	s.matches, s.roundBytes = s.rank(), 0
	clear(s.seen)
	if len(s.matches) == s.top {
		s.worst = s.matches[s.top-1]
	}
}

// outranked reports whether the head, as far as it is filled, already comes after the worst that is needed.
func (s *search) outranked() bool {
	if s.worst == nil {
		return false
	}
	for i, o := range s.query.head {
		if o.slot == noSlot {
			continue
		}
		if len(s.bound[o.slot]) == 0 {
			return false
		}
		if order := s.compareTerms(s.bound[o.slot][0], s.worst.head[i][0]); order != 0 {
			return order > 0
		}
	}
	return true
}

func (s *search) compareTerms(a, b lineage.Term) int {
	if a == b {
		return 0
	}
	return cmp.Or(querytext.Order(s.base.Text(a), s.base.Text(b)), cmp.Compare(a, b))
}

// compareMatches is the order of answers. It puts a match before all that it subsumes.
func (s *search) compareMatches(a, b *match) int {
	if order := cmp.Or(cmp.Compare(a.world.cost, b.world.cost), cmp.Compare(a.size, b.size)); order != 0 || s.stopped() {
		return order
	}
	for i := range a.head {
		if order := slices.CompareFunc(a.head[i], b.head[i], s.compareTerms); order != 0 {
			return order
		}
	}
	if order := cmp.Compare(len(a.world.edges), len(b.world.edges)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.terminals, b.terminals, func(a, b terminal) int {
		return cmp.Or(cmp.Compare(a.slot, b.slot), s.compareTerms(a.term, b.term))
	})
}

// rank sorts the round's matches, and returns those that no earlier one subsumes, up to the top.
func (s *search) rank() (answers []*match) {
	if s.err != nil {
		return nil
	}
	slices.SortFunc(s.matches, s.compareMatches)
	// A match can be subsumed only within its family, and by one that rests on one of its entities.
	type shelf struct {
		family int32
		entity lineage.Term
	}
	type shelved struct {
		*match
		isAnswer bool
	}
	families, shelves := map[string]int32{}, map[shelf][]shelved{}
	for _, m := range s.matches {
		if s.top > 0 && len(answers) == s.top || s.stopped() {
			break
		}
		key, entities, restsOn := s.family(m)
		family, known := families[key]
		if !known {
			family = int32(len(families))
			families[key] = family
		}
		subsumed := known && slices.ContainsFunc(entities, func(t lineage.Term) bool {
			return slices.ContainsFunc(shelves[shelf{family: family, entity: t}], func(earlier shelved) bool {
				return s.stopped() || earlier.isAnswer && s.headWithin(earlier.match, m) || s.terminalsWithin(earlier.match, m)
			})
		})
		if !subsumed {
			answers = append(answers, m)
		}
		own := shelf{family: family, entity: restsOn}
		shelves[own] = append(shelves[own], shelved{match: m, isAnswer: !subsumed})
	}
	return answers
}

// family returns a key for a head's constants and its entities' components, the first of the
// head's sets of entities, and a terminal in that set. A head of constants has the set {None}.
func (s *search) family(m *match) (key string, entities []lineage.Term, restsOn lineage.Term) {
	var bytes []byte
	for i, o := range s.query.head {
		if o.slot == noSlot {
			continue
		}
		t := m.head[i][0]
		if s.coalescible(o.slot, t) {
			t = s.graph.root(t)
			if entities == nil {
				entities, restsOn = m.head[i], m.terminalOf(int32(o.slot))
			}
		}
		bytes = binary.AppendUvarint(bytes, uint64(t))
	}
	if entities == nil {
		return string(bytes), []lineage.Term{lineage.None}, lineage.None
	}
	return string(bytes), entities, restsOn
}

// terminalOf returns one of a slot's entities, or None if it holds a constant.
func (m *match) terminalOf(slot int32) lineage.Term {
	for _, t := range m.terminals {
		if t.slot == slot {
			return t.term
		}
	}
	return lineage.None
}

// headWithin reports whether each set in a's head is a subset of that in b's.
func (s *search) headWithin(a, b *match) bool {
	for i, terms := range a.head {
		if slices.ContainsFunc(terms, func(t lineage.Term) bool { return !s.graph.has(b.head[i], t) }) {
			return false
		}
	}
	return true
}

// terminalsWithin reports whether what b takes as one already holds all the entities that a uses.
// Then b adds nothing, even where a's own forest went another way round a cycle.
func (s *search) terminalsWithin(a, b *match) bool {
	for _, t := range a.terminals {
		own := b.terminalOf(t.slot)
		if own == lineage.None || own != t.term && !s.graph.has(s.graph.class(b.world, own), t.term) {
			return false
		}
	}
	return true
}
