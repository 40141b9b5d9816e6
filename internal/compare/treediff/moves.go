package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// stray is a node that has no partner, and lies in a subtree that came or went.
type stray struct {
	index Index
	home  int // the pending pair that it lies under
	depth int // 0 for the top of the subtree
	key   key // zero if it has none
	// inKeyed is set below an element with a key. Another element that happens to hold the
	// same things has not taken them from this one.
	inKeyed bool
}

func (st stray) keyed() bool { return st.key != key{} && !st.key.guessed }

// matchAcrossParents finds what moved to another parent, was wrapped, or was unwrapped.
func (m *Match) matchAcrossParents() {
	as := m.old.strays(m.pending, func(p pair) Index { return p.old })
	if len(as) == 0 {
		return
	}
	bs := m.new.strays(m.pending, func(p pair) Index { return p.new })
	if len(bs) == 0 {
		return
	}
	m.matchEqualStrays(as, bs)
	m.matchKeyedStrays(as, bs)
	m.matchRenamedStrays(as, bs)
	m.matchSimilarStrays(as, bs)
}

func (s *side) strays(pending []pair, parent func(pair) Index) []stray {
	var found []stray
	var gather func(above stray)
	gather = func(above stray) {
		for child := range s.Children(above.index) {
			kind := s.Kind(child)
			if s.matched(child) || kind == xmltext.Attribute || kind == xmltext.Text || kind == xmltext.EntityRef {
				continue
			}
			next := stray{
				index:   child,
				home:    above.home,
				depth:   above.depth + 1,
				inKeyed: above.inKeyed || above.keyed() || s.keys[above.index].need == never && above.depth >= 0,
			}
			if s.isElement(child) {
				next.key = s.likelyKey(child)
			}
			found = append(found, next)
			gather(next)
		}
	}
	for home, p := range pending {
		gather(stray{index: parent(p), home: home, depth: -1})
	}
	return found
}

// uniquePairs returns the strays whose symbol, if not 0, is theirs alone on each side. They
// come outermost first.
func (m *Match) uniquePairs(as, bs []stray, symbol func(*side, stray) uint32) (pairs [][2]stray) {
	symbols := func(s *side, strays []stray) []uint32 {
		list := make([]uint32, len(strays))
		for i, st := range strays {
			if !s.matched(st.index) {
				list[i] = symbol(s, st)
			}
		}
		return list
	}
	eachSymbol(symbols(m.old, as), symbols(m.new, bs), func(inX, inY []occurrence) {
		if len(inX) == 1 && len(inY) == 1 && inX[0].symbol() != 0 {
			pairs = append(pairs, [2]stray{as[inX[0].place()], bs[inY[0].place()]})
		}
	})
	slices.SortFunc(pairs, func(p, q [2]stray) int { return int(p[1].index - q[1].index) })
	return pairs
}

func (m *Match) matchEqualStrays(as, bs []stray) {
	// A slight node whose place a namesake has taken was edited, whatever appears elsewhere.
	tops := func(s *side, strays []stray) map[[2]uint64]bool {
		names := map[[2]uint64]bool{}
		for _, st := range strays {
			names[[2]uint64{uint64(st.home), s.nameHash(st.index) + uint64(st.depth)}] = true
		}
		return names
	}
	olds, news := tops(m.old, as), tops(m.new, bs)
	for _, p := range m.uniquePairs(as, bs, func(s *side, st stray) uint32 { return s.hash[st.index] }) {
		a, b := p[0], p[1]
		name := m.old.nameHash(a.index)
		replaced := a.home != b.home && (a.depth == 0 && news[[2]uint64{uint64(a.home), name}] ||
			b.depth == 0 && olds[[2]uint64{uint64(b.home), name}])
		distinctive := a.keyed() || m.old.End(a.index)-a.index >= Index(m.rules.Substantial)
		var moved bool
		switch {
		case a.depth == 0 && b.depth == 0:
			moved = distinctive || a.home != b.home && !replaced
		case a.depth == 0 || b.depth == 0:
			moved = distinctive || a.home == b.home ||
				!replaced && !a.inKeyed && !b.inKeyed && a.depth+b.depth == 1 && m.old.End(a.index) > a.index+1
		default:
			moved = distinctive && !a.inKeyed && !b.inKeyed
		}
		if moved {
			m.joinIfEqual(a.index, b.index)
		}
	}
	m.matchWrappedRuns(as, bs)
}

// matchWrappedRuns pairs, in order, duplicates that were wrapped or unwrapped where they stood.
func (m *Match) matchWrappedRuns(as, bs []stray) {
	for _, depths := range [][2]int{{0, 1}, {1, 0}} {
		pick := func(s *side, strays []stray, depth int) (nodes []Index, symbols []uint32) {
			for _, st := range strays {
				if st.depth == depth && !s.matched(st.index) {
					nodes, symbols = append(nodes, st.index), append(symbols, s.hash[st.index]+uint32(st.home)*0x9E3779B1)
				}
			}
			return nodes, symbols
		}
		olds, x := pick(m.old, as, depths[0])
		news, y := pick(m.new, bs, depths[1])
		eachSymbol(x, y, func(inX, inY []occurrence) {
			for i := 0; len(inX) == len(inY) && i < len(inX); i++ {
				m.joinIfEqual(olds[inX[i].place()], news[inY[i].place()])
			}
		})
	}
}

func (s *side) keySymbol(element Index, k key) uint32 {
	if k == (key{}) {
		return 0
	}
	return uint32(mix(s.nameHash(element), k.value) >> 32)
}

func (m *Match) matchKeyedStrays(as, bs []stray) {
	pairs := m.uniquePairs(as, bs, func(s *side, st stray) uint32 { return s.keySymbol(st.index, st.key) })
	if len(pairs) == 0 {
		return
	}
	// uses counts, over both whole documents, the elements that have each of these keys.
	uses, names := map[uint32]int{}, map[uint64]bool{}
	for _, p := range pairs {
		uses[m.old.keySymbol(p[0].index, p[0].key)], names[m.old.nameHash(p[0].index)] = 0, true
	}
	repeats := map[[2]uint64]bool{}
	m.old.countKeys(names, uses, repeats)
	m.new.countKeys(names, uses, repeats)
	for _, p := range pairs {
		a, b := p[0], p[1]
		if m.old.matched(a.index) || m.new.matched(b.index) || a.key.value != b.key.value ||
			m.need(a.index, b.index, keys.Likely) == never {
			continue
		}
		free, unique := !a.inKeyed && !b.inKeyed, uses[m.old.keySymbol(a.index, a.key)] == 2
		moved := unique && !(a.inKeyed && b.inKeyed && a.key.child) ||
			free && (a.home == b.home || m.similarity(a.index, b.index) >= m.rules.Convinced)
		if a.key.guessed {
			siblings := a.home == b.home && a.depth == b.depth
			moved = unique && !siblings && min(a.depth, b.depth) == 0 && !repeats[[2]uint64{m.old.nameHash(a.index), a.key.field}]
		}
		if moved {
			m.join(a.index, b.index)
		}
	}
}

// countKeys counts the uses of some keys, and notes by name and field which guessed keys repeat a value.
func (s *side) countKeys(names map[uint64]bool, uses map[uint32]int, repeats map[[2]uint64]bool) {
	guesses := map[uint32]bool{}
	for i := range Index(s.Len()) {
		if !s.isElement(i) || !names[s.nameHash(i)] {
			continue
		}
		k := s.likelyKey(i)
		symbol := s.keySymbol(i, k)
		if count, counted := uses[symbol]; counted {
			uses[symbol] = count + 1
		}
		if k.guessed && guesses[symbol] {
			repeats[[2]uint64{s.nameHash(i), k.field}] = true
		} else if k.guessed {
			guesses[symbol] = true
		}
	}
}

// matchRenamedStrays pairs elements that were renamed and moved, by their id and their content.
func (m *Match) matchRenamedStrays(as, bs []stray) {
	byKey := func(_ *side, st stray) uint32 {
		if st.depth > 0 || !st.keyed() {
			return 0
		}
		return uint32(st.key.value >> 32)
	}
	for _, p := range m.uniquePairs(as, bs, byKey) {
		a, b := p[0].index, p[1].index
		renamed := m.old.nameHash(a) != m.new.nameHash(b) && !m.old.matched(a) && !m.new.matched(b)
		if renamed && m.sameIdentifier(a, b) && m.similarity(a, b) >= m.rules.Convinced {
			m.join(a, b)
		}
	}
}

// matchSimilarStrays pairs elements with no key that were edited as well as moved or wrapped.
func (m *Match) matchSimilarStrays(as, bs []stray) {
	near := func(s *side, strays []stray) (kept []stray, nodes []Index) {
		for _, st := range strays {
			if st.depth <= 1 && !st.keyed() && s.isLooseElement(st.index) {
				kept, nodes = append(kept, st), append(nodes, st.index)
			}
		}
		return kept, nodes
	}
	as, olds := near(m.old, as)
	bs, news := near(m.new, bs)
	m.matchMostSimilar(olds, news, func(x, y int) float64 {
		a, b := as[x], bs[y]
		siblings := a.home == b.home && a.depth == b.depth // these have been weighed already
		if siblings || a.depth+b.depth > 1 || m.old.nameHash(a.index) != m.new.nameHash(b.index) {
			return 0
		}
		floor := m.rules.Convinced
		if a.home == b.home && !a.inKeyed && !b.inKeyed {
			floor = m.rules.Wrapped
		} else if len(m.old.featuresOf(a.index)) < m.rules.LeastFeatures {
			return 0
		}
		if score := m.similarity(a.index, b.index); score >= floor && score >= m.need(a.index, b.index, keys.Likely) {
			return score
		}
		return 0
	})
}
