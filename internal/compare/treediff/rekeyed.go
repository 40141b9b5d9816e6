package treediff

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file pairs elements whose key was corrected. That waits until the rest of the document has
// had its say: the old key may turn up elsewhere, and references may show what became of it.

// orphans are the members of a family that no key has paired, old and new.
type orphans [2][]*member

func (m *Match) noteOrphans(members [2][]*member) {
	var left orphans
	for which, s := range m.sides() {
		for _, e := range members[which] {
			if !s.matched(e.index) && len(e.parts) == 1 {
				left[which] = append(left[which], &member{index: e.index, parts: e.parts}) // without its traits, which are large
			}
		}
	}
	if len(left[0]) > 0 && len(left[1]) > 0 {
		m.orphans = append(m.orphans, left)
	}
}

// matchCorrected joins the elements that content shows to be one, unless either has moved with its key.
func (m *Match) matchCorrected() {
	for len(m.corrected) > 0 {
		pairs := m.corrected
		m.corrected = nil // joining may find more, further down
		olds := m.old.byKey(m.old.strays(m.pending, func(p pair) Index { return p.old }))
		news := m.new.byKey(m.new.strays(m.pending, func(p pair) Index { return p.new }))
		for _, p := range pairs {
			similarity := m.similarity(p.old, p.new)
			wentTo := news[m.old.keySymbol(p.old, m.old.likelyKey(p.old))]
			cameFrom := olds[m.new.keySymbol(p.new, m.new.likelyKey(p.new))]
			went := wentTo > 0 && wentTo != p.new && m.similarity(p.old, wentTo) >= similarity
			came := cameFrom > 0 && cameFrom != p.old && m.similarity(cameFrom, p.new) >= similarity
			if !went && !came {
				m.joinIfLoose(p.old, p.new)
			}
		}
	}
}

// several stands for more than one node.
const several Index = -1

// byKey returns the stray that has each key, or several.
func (s *side) byKey(strays []stray) map[uint32]Index {
	found := map[uint32]Index{}
	for _, st := range strays {
		symbol := s.keySymbol(st.index, st.key)
		if found[symbol] != 0 || symbol == 0 {
			found[symbol] = several
		} else {
			found[symbol] = st.index
		}
	}
	return found
}

// matchOrphans pairs the orphans whose key was only respelt, and those that references lead from one to the other.
func (m *Match) matchOrphans() {
	var renamed map[string]string
	for i := 0; i < len(m.orphans); i++ { // joining may find more
		left := m.orphans[i]
		for which, s := range m.sides() {
			left[which] = slices.DeleteFunc(left[which], func(e *member) bool { return s.matched(e.index) })
		}
		if len(left[0]) == 0 || len(left[1]) == 0 {
			continue
		}
		if m.rules.References {
			if renamed == nil {
				renamed = m.renamedTargets()
			}
			m.joinOrphans(left, func(old string) string { return renamed[target(old)] }, target)
		}
		if m.rules.Respelling {
			m.joinOrphans(left, keys.Fold, keys.Fold)
		}
	}
	m.orphans = nil
}

// joinOrphans pairs the orphans whose keys, read in some way, are the same and not "", one on each side.
func (m *Match) joinOrphans(left orphans, readOld, readNew func(string) string) {
	holders := map[string][2][]Index{}
	for which, read := range [...]func(string) string{readOld, readNew} {
		for _, e := range left[which] {
			reading := read(e.parts[0].Value)
			both := holders[reading]
			both[which] = append(both[which], e.index)
			holders[reading] = both
		}
	}
	for _, b := range left[1] {
		reading := readNew(b.parts[0].Value)
		both := holders[reading]
		if reading != "" && len(both[0]) == 1 && len(both[1]) == 1 && !m.keptApart(both[0][0], b.index) {
			m.joinIfLoose(both[0][0], b.index)
		}
	}
}

// target returns the key that a reference names: "a" for "a", "#a" and "cast.xml#a".
func target(reference string) string { return reference[strings.LastIndexByte(reference, '#')+1:] }

// renamedTargets reads the values that were updated, and returns what each name in them became. A
// name that became several, or the same as another did, was split or merged, and becomes "".
func (m *Match) renamedTargets() map[string]string {
	became, was := map[string]string{}, map[string]string{}
	note := func(known map[string]string, from, to string) {
		if earlier, met := known[from]; met && earlier != to {
			to = ""
		}
		known[from] = to
	}
	m.eachUpdatedValue(func(holder Index, old, new string) {
		// A number names an element only where the holder says so, as idref and partId do and total does not.
		namedLikeKey := m.new.finder.TierOf(keys.Node(holder)) < keys.Unmarked
		mayBeNumber := namedLikeKey || strings.Contains(strings.ToLower(m.new.Name(holder)), "ref")
		for _, change := range changedTokens(old, new) {
			if mayBeNumber || !keys.IsAmount(change[0]) {
				note(became, target(change[0]), target(change[1]))
				note(was, target(change[1]), target(change[0]))
			}
		}
	})
	for old, new := range became {
		if was[new] != old {
			became[old] = ""
		}
	}
	return became
}

// eachUpdatedValue visits the attributes, and the elements that hold only text, whose value has changed.
func (m *Match) eachUpdatedValue(visit func(holder Index, old, new string)) {
	for b := Index(1); int(b) < m.new.Len(); b++ {
		a := m.Old(b)
		switch {
		case m.exact[b]:
			b = m.new.End(b) - 1
		case a == 0 || m.old.hash[a] == m.new.hash[b]:
		case m.new.Kind(b) == xmltext.Attribute:
			visit(b, m.old.Meaning(a), m.new.Meaning(b))
		case m.new.isElement(b) && m.old.SoleText(a) != 0 && m.new.SoleText(b) != 0:
			visit(b, m.old.Meaning(m.old.SoleText(a)), m.new.Meaning(m.new.SoleText(b)))
		}
	}
}

// changedTokens returns what became what between two values: each as a whole, and token by token if they have as many.
func changedTokens(old, new string) (changes [][2]string) {
	olds, news := strings.Fields(old), strings.Fields(new)
	if slices.Equal(olds, news) || len(olds) == 0 || len(news) == 0 {
		return nil
	}
	if len(olds) == len(news) {
		for i := range olds {
			if olds[i] != news[i] {
				changes = append(changes, [2]string{olds[i], news[i]})
			}
		}
	}
	if !strings.Contains(old, "#") { // a key may have spaces in it
		changes = append(changes, [2]string{strings.TrimSpace(old), strings.TrimSpace(new)})
	}
	return changes
}
