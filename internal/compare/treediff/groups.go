package treediff

import (
	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// family is the siblings of one name.
type family struct {
	siblings [2][]Index // of any name, old and new
	loose    [2][]Index // those with no partner, old and new
	count    [2]int
	// settled holds old ones that have a partner, which show what values are usual.
	settled []Index
}

// matchByKey pairs the elements of each name by whatever identifies them among their siblings.
func (m *Match) matchByKey(as, bs []Index) {
	families := map[uint64]*family{}
	var order []*family
	for _, a := range as {
		if m.old.isLooseElement(a) && families[m.old.nameHash(a)] == nil {
			order = append(order, &family{siblings: [2][]Index{as, bs}})
			families[m.old.nameHash(a)] = order[len(order)-1]
		}
	}
	mixed := false
	for which, s := range m.sides() {
		for _, i := range [...][]Index{as, bs}[which] {
			mixed = mixed || s.Kind(i) == xmltext.Text
			f := families[s.nameHash(i)]
			if f == nil {
				continue
			}
			f.count[which]++
			if !s.matched(i) {
				f.loose[which] = append(f.loose[which], i)
			} else if s == m.old && len(f.settled) < m.rules.Surveyed {
				f.settled = append(f.settled, i)
			}
		}
	}
	for _, f := range order {
		switch {
		case len(f.loose[1]) == 0:
		case f.count != [2]int{1, 1}:
			m.matchFamily(f, mixed)
		default:
			m.matchOnlyChild(f, mixed)
		}
	}
}

func (m *Match) matchOnlyChild(f *family, mixed bool) {
	a, b := f.loose[0][0], f.loose[1][0]
	switch {
	case m.known:
		oldKey, tier := m.old.ownKey(a)
		newKey, _ := m.new.ownKey(b)
		if tier < keys.Unmarked && oldKey == newKey {
			m.join(a, b)
		}
	case m.wrapped(a, b) || m.keptApart(a, b):
	case !m.allowed(a, b, keys.Identifier):
		m.matchFamily(f, true)
	case !mixed:
		m.join(a, b)
	}
}

func nodesOf(elements []Index) []keys.Node {
	nodes := make([]keys.Node, len(elements))
	for at, i := range elements {
		nodes[at] = keys.Node(i)
	}
	return nodes
}

// matchFamily pairs a family's elements by its keys, weighed against their content.
func (m *Match) matchFamily(f *family, markedOnly bool) {
	survey := keys.NewSurvey(m.rules)
	survey.Add(m.old.finder, nodesOf(f.loose[0]), keys.Old)
	survey.Add(m.new.finder, nodesOf(f.loose[1]), keys.New)
	survey.Add(m.old.finder, nodesOf(f.settled[:min(len(f.settled), m.rules.Witnesses)]), keys.Both)
	choice := survey.Choose(markedOnly || m.known)
	if len(choice.Keys) == 0 {
		return
	}
	members := m.membersOf(f, choice.Keys)
	if !m.known {
		m.weighContent(f, members, choice.Keys)
	}
	m.joinMates(members)
	if len(choice.Fallback) > 0 {
		members = m.membersOf(f, choice.Fallback)
		m.joinMates(members)
	}
	if !m.known {
		m.noteOrphans(members)
	}
}

// member is an element of a family that has a key and no partner yet.
type member struct {
	index Index
	key   key
	parts []keys.Field
	mate  *member // the one element on the other side with the same key, or nil
	*evidence
}

// membersOf gives the loose elements of a family their keys, and their mates.
func (m *Match) membersOf(f *family, chosen []keys.Key) (members [2][]*member) {
	var symbols [2][]uint64
	for which, s := range m.sides() {
		for _, i := range s.unmatched(f.loose[which]) {
			if found := s.memberOf(i, chosen); found != nil {
				s.keys[i] = found.key
				members[which] = append(members[which], found)
				symbols[which] = append(symbols[which], found.key.value)
			}
		}
	}
	eachUnique(symbols[0], symbols[1], func(x, y int) {
		a, b := members[0][x], members[1][y]
		if !m.keptApart(a.index, b.index) {
			a.mate, b.mate = b, a
		}
	})
	return members
}

// memberOf reads an element's value for the first of the chosen keys that it has. It is nil if it has none.
func (s *side) memberOf(element Index, chosen []keys.Key) *member {
	fields := s.fieldsOf(element)
	for _, candidate := range chosen {
		parts := candidate.Of(fields)
		if len(parts) == 0 {
			continue
		}
		first := parts[0]
		k := key{field: first.ID, need: s.needOf(candidate.Strength)}
		for _, part := range parts {
			k.value += part.Hash()
		}
		// An element that is nothing but a value has had that value edited.
		onlyValue := !first.Marked() && !candidate.Code && s.isBare(element, first.IsElement())
		if onlyValue || s.finder.IsMarkedUp(keys.Node(element), first) {
			k.need = 0
		}
		return &member{index: element, key: k, parts: parts}
	}
	return nil
}

func (s *side) needOf(strength keys.Strength) float64 {
	switch strength {
	case keys.Strong:
		return never
	case keys.Wordy:
		return s.rules.DespiteWordKey
	case keys.Weak:
		return s.rules.Confident
	}
	return 0
}

func (m *Match) joinMates(members [2][]*member) {
	for _, b := range members[1] {
		if b.mate != nil {
			m.joinIfLoose(b.mate.index, b.index)
		}
	}
}

func (m *Match) joinIfLoose(old, new Index) {
	if !m.old.matched(old) && !m.new.matched(new) {
		m.join(old, new)
	}
}
