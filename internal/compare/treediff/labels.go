package treediff

import (
	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/zeebo/xxh3"
)

// matchLabelled pairs the children of a property list by their labels. It goes before equal
// subtrees, since one <true/> is as good as another.
func (m *Match) matchLabelled(old, new Index) {
	olds := m.old.finder.Entries(keys.Node(old))
	if olds == nil {
		return
	}
	news := m.new.finder.Entries(keys.Node(new))
	if news == nil || m.old.nameHash(Index(olds[0].Label)) != m.new.nameHash(Index(news[0].Label)) {
		return
	}
	m.old.noteLabels(olds)
	m.new.noteLabels(news)
	byLabel := func(_ *side, e keys.Entry) uint64 { return xxh3.HashString(e.Text) }
	m.joinEntries(olds, news, byLabel)

	// A label was corrected if it was only respelt, or if no other has its value.
	byFoldedLabel := func(_ *side, e keys.Entry) uint64 { return xxh3.HashString(keys.Fold(e.Text)) }
	byValue := func(s *side, e keys.Entry) uint64 {
		value := Index(e.Values[0])
		if s.End(value) == value+1 { // <true/> is too slight to tell
			return 0
		}
		return s.wideHash(value)
	}
	if m.rules.Respelling {
		m.joinEntries(olds, news, byFoldedLabel)
	}
	m.joinEntries(olds, news, byValue)
	m.joinSimilarEntries(olds, news)
}

// noteLabels keeps the elements of each entry apart from those under other labels.
func (s *side) noteLabels(entries []keys.Entry) {
	for _, e := range entries {
		// A label before several elements may be a heading, and paragraphs move between headings.
		if len(e.Values) == 1 {
			s.belongTo(e, xxh3.HashString(e.Text))
		}
	}
}

func (s *side) belongTo(e keys.Entry, label uint64) {
	s.belongs[Index(e.Label)] = label
	for _, value := range e.Values {
		s.belongs[Index(value)] = label
	}
}

// joinEntries pairs the entries whose symbol, if not 0, is theirs alone on each side.
func (m *Match) joinEntries(olds, news []keys.Entry, symbol func(*side, keys.Entry) uint64) {
	var symbols [2][]uint64
	for which, s := range m.sides() {
		for _, e := range [...][]keys.Entry{olds, news}[which] {
			symbols[which] = append(symbols[which], symbol(s, e))
		}
	}
	eachUnique(symbols[0], symbols[1], func(x, y int) {
		if symbols[0][x] != 0 {
			m.joinEntry(olds[x], news[y])
		}
	})
}

// joinSimilarEntries pairs the entries that are left, if the labels are similar headings or their values are similar.
func (m *Match) joinSimilarEntries(olds, news []keys.Entry) {
	var left [2][]keys.Entry
	for which, s := range m.sides() {
		for _, e := range [...][]keys.Entry{olds, news}[which] {
			if !s.matched(Index(e.Label)) {
				left[which] = append(left[which], e)
			}
		}
	}
	if len(left[0])*len(left[1]) > m.rules.LargestTable {
		return
	}
	similar := func(a, b keys.Node) bool {
		telling := len(m.old.featuresOf(Index(a))) > 1
		return telling && m.similarity(Index(a), Index(b)) >= m.rules.Convinced
	}
	for _, b := range left[1] {
		for _, a := range left[0] {
			if similar(a.Label, b.Label) || similar(a.Values[0], b.Values[0]) {
				m.joinEntry(a, b)
			}
		}
	}
}

// joinEntry pairs two labels, and their values if each has one. Longer runs are left to the other rules.
func (m *Match) joinEntry(a, b keys.Entry) {
	if m.old.matched(Index(a.Label)) || m.new.matched(Index(b.Label)) {
		return
	}
	m.join(Index(a.Label), Index(b.Label))
	if len(a.Values) > 1 || len(b.Values) > 1 {
		return
	}
	m.old.belongTo(a, m.new.belongs[Index(b.Label)])
	old, new := Index(a.Values[0]), Index(b.Values[0])
	if m.allowed(old, new, keys.Identifier) && !m.wrapped(old, new) {
		m.joinIfLoose(old, new)
	}
}
