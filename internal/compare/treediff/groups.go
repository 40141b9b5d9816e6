package treediff

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// namesakes are the siblings of one name.
type namesakes struct {
	loose [2][]Index // those with no partner, old and new
	count [2]int
	// sample holds some old ones that have a partner, which show what values the fields take.
	sample []Index
}

const sampleSize = 64

// matchByKey pairs the elements of each name by whatever identifies them among their siblings.
func (m *Match) matchByKey(as, bs []Index) {
	groups := map[uint64]*namesakes{}
	var order []*namesakes
	for _, a := range as {
		if m.old.isLooseElement(a) && groups[m.old.nameHash(a)] == nil {
			order = append(order, &namesakes{})
			groups[m.old.nameHash(a)] = order[len(order)-1]
		}
	}
	mixed := false
	for which, s := range [...]*side{m.old, m.new} {
		for _, i := range [...][]Index{as, bs}[which] {
			mixed = mixed || s.Kind(i) == xmltext.Text
			g := groups[s.nameHash(i)]
			if g == nil {
				continue
			}
			g.count[which]++
			if !s.matched(i) {
				g.loose[which] = append(g.loose[which], i)
			} else if s == m.old && len(g.sample) < sampleSize {
				g.sample = append(g.sample, i)
			}
		}
	}
	for _, g := range order {
		switch {
		case len(g.loose[1]) == 0:
		case g.count != [2]int{1, 1}:
			m.matchGroup(g, mixed)
		case m.known:
			if a, t := m.old.ownKey(g.loose[0][0]); t < unmarked {
				if b, _ := m.new.ownKey(g.loose[1][0]); a == b {
					m.join(g.loose[0][0], g.loose[1][0])
				}
			}
		default:
			if a, b := g.loose[0][0], g.loose[1][0]; !mixed && !m.wrapped(a, b) && m.allowed(a, b, identifier) {
				m.join(a, b)
			}
		}
	}
}

func (m *Match) matchGroup(g *namesakes, mixed bool) {
	chosen := m.chooseKeys(g, mixed || m.known)
	// Where a code has outdone a name, a record whose code is new is still found by its name.
	if len(chosen) > 1 && chosen[0].tier > chosen[1].tier && chosen[0].tier == unmarked {
		m.matchByFields(g, chosen[1:])
	}
	m.matchByFields(g, chosen)
}

func (m *Match) matchByFields(g *namesakes, chosen []*fieldUse) {
	var keyed [2][]Index
	var symbols [2][]uint32
	var fields []field
	for which, s := range [...]*side{m.old, m.new} {
		for _, i := range s.unmatched(g.loose[which]) {
			fields = s.appendCandidates(fields[:0], i)
			if k, ok := s.keyFrom(i, fields, chosen); ok {
				s.keys[i] = k
				keyed[which], symbols[which] = append(keyed[which], i), append(symbols[which], uint32(mix(k.field, k.value)>>32))
			}
		}
	}
	eachSymbol(symbols[0], symbols[1], func(inX, inY []occurrence) {
		if len(inX) != 1 || len(inY) != 1 {
			return
		}
		if a, b := keyed[0][inX[0].place()], keyed[1][inY[0].place()]; m.old.keys[a].value == m.new.keys[b].value {
			m.join(a, b)
		}
	})
}

// appendCandidates is appendFields with the own text of an element that has attributes.
func (s *side) appendCandidates(fields []field, element Index) []field {
	fields = s.appendFields(fields, element)
	if text, _ := s.AtomicValue(element); text != "" && s.Content(element) > element+1 {
		fields = append(fields, field{value: text, tier: unmarked})
	}
	return fields
}

// keyFrom returns an element's value for the first of the chosen fields that it has.
func (s *side) keyFrom(element Index, fields []field, chosen []*fieldUse) (key, bool) {
	for _, use := range chosen {
		at := slices.IndexFunc(fields, func(f field) bool { return f.name == use.name })
		if at < 0 {
			continue
		}
		f := fields[at]
		k := key{field: f.name, value: xxh3.HashString(f.value), need: use.need()}
		markedUp := f.child && (f.tier == unmarked && s.ownText(element) > 0 || f.tier > declared && s.isProse(element))
		if markedUp || f.tier == unmarked && !use.code && s.isBare(element, f.child) {
			k.need = 0
		}
		return k, true
	}
	return key{}, false
}

// fieldUse is what one field's values look like among namesakes.
type fieldUse struct {
	name    uint64
	tier    tier
	order   int                 // in which the fields were met
	values  map[string][2]int32 // how often each occurs, in the old and the new
	have    [2]int
	repeats int // values that occur again on one side
	survive int // values that occur once on each side
	length  int
	code    bool // every value is one
	word    bool // no value is an amount, or has spaces
	alone   bool // some siblings differ in nothing else
}

func (u *fieldUse) note(f field, which int) {
	counts := u.values[f.value]
	counts[which]++
	u.values[f.value] = counts
	u.have[which]++
	u.length += len(f.value)
	u.code = u.code && f.code
	u.word = u.word && !strings.ContainsAny(f.value, " \t\n") && strings.Trim(f.value, "0123456789.,+-") != ""
}

func (u *fieldUse) need() float64 {
	switch {
	case u.name == 0:
		return 0
	case u.tier < unmarked || u.code || u.alone && (u.word || u.name == xxh3.HashString("n")):
		return never
	case u.word && min(u.have[0], u.have[1]) > 2:
		return 0.85
	}
	return confident
}

// qualifies reports whether the field may be a key. One with a key's name need only be
// mostly unique. Any other must be on every element, unique, and mostly unchanged.
func (u *fieldUse) qualifies(population [2]int) bool {
	switch total := u.have[0] + u.have[1]; u.tier {
	case declared:
		return true
	case identifier, conventional:
		return 5*u.repeats <= 2*total
	case likely:
		return 10*u.repeats <= total
	}
	return u.have == population && u.repeats == 0 && 2*u.survive >= min(population[0], population[1])
}

// outdoes reports whether a field with no key's name is the key all the same, in place of
// one that has: it stands first, and has outlasted it.
func (u *fieldUse) outdoes(named *fieldUse) bool {
	return u.order < named.order && u.survive > named.survive && (named.tier == likely || named.tier == conventional && u.code)
}

// survey looks at the fields of a group's elements, and counts those on each side.
func (m *Match) survey(g *namesakes) (uses []*fieldUse, population [2]int) {
	byName := map[uint64]*fieldUse{}
	var fields []field
	rests := map[[2]uint64]bool{} // of old elements, by field: the hash of all but that field
	note := func(s *side, elements []Index, sides ...int) {
		const enough = 4096
		for _, element := range elements[:min(len(elements), enough)] {
			fields = s.appendCandidates(fields[:0], element)
			whole := s.structureHash(element)
			for _, f := range fields {
				whole += f.hash()
			}
			for _, f := range fields {
				if byName[f.name] == nil {
					byName[f.name] = &fieldUse{
						name:   f.name,
						tier:   f.tier,
						order:  len(uses),
						values: map[string][2]int32{},
						code:   true,
						word:   true,
					}
					uses = append(uses, byName[f.name])
				}
				use, rest := byName[f.name], [2]uint64{f.name, whole - f.hash()}
				for _, which := range sides {
					use.note(f, which)
				}
				if s == m.old && f.tier == unmarked {
					use.alone, rests[rest] = use.alone || rests[rest], true
				}
			}
			for _, which := range sides {
				population[which]++
			}
		}
	}
	note(m.old, g.loose[0], 0)
	note(m.new, g.loose[1], 1)
	note(m.old, g.sample, 0, 1)
	for _, u := range uses {
		for _, counts := range u.values {
			u.repeats += int(max(counts[0]-1, 0) + max(counts[1]-1, 0))
			if counts == [2]int32{1, 1} {
				u.survive++
			}
		}
	}
	return uses, population
}

func (f field) hash() uint64 { return mix(f.name, xxh3.HashString(f.value)) }

// structureHash covers the children of an element that are no fields.
func (s *side) structureHash(element Index) (hash uint64) {
	for child := s.Content(element); child < s.End(element); child = s.End(child) {
		if _, atomic := s.AtomicValue(child); s.isElement(child) && (!atomic || s.Content(child) > child+1) {
			hash = mix(hash, uint64(s.hash[child]))
		}
	}
	return hash
}

// chooseKeys returns the fields that identify a group's elements, best first.
func (m *Match) chooseKeys(g *namesakes, markedOnly bool) []*fieldUse {
	uses, population := m.survey(g)
	uses = slices.DeleteFunc(uses, func(u *fieldUse) bool { return markedOnly && u.tier == unmarked || !u.qualifies(population) })
	slices.SortStableFunc(uses, func(a, b *fieldUse) int {
		distinct := func(u *fieldUse) int { return u.have[0] + u.have[1] - u.repeats }
		class := func(u *fieldUse) int {
			if u.tier == unmarked && !u.code {
				return int(unmarked) + 1
			} else if u.tier == likely {
				return int(conventional)
			}
			return int(u.tier)
		}
		return cmp.Or(class(a)-class(b), distinct(b)-distinct(a), b.survive-a.survive, b.length-a.length)
	})
	firstUnmarked := slices.IndexFunc(uses, func(u *fieldUse) bool { return u.tier == unmarked })
	if firstUnmarked <= 0 {
		return uses
	}
	if best := slices.IndexFunc(uses, func(u *fieldUse) bool { return u.tier == unmarked && u.outdoes(uses[0]) }); best >= 0 {
		return []*fieldUse{uses[best], uses[0]}
	}
	return uses[:firstUnmarked]
}
