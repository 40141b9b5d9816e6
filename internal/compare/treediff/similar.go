package treediff

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// featuresOf returns the sorted set of a node's attributes, words and subtrees, nearest first.
func (s *side) featuresOf(i Index) []uint64 {
	if features, known := s.features[i]; known {
		return features
	}
	var features []uint64
	addWords := func(i Index) {
		for _, word := range s.wordsOf(s.Meaning(i)) {
			features = append(features, xxh3.HashString(word))
		}
	}
	if !s.isElement(i) {
		addWords(i)
	}
	for queue := []Index{i}; len(queue) > 0 && len(features) < s.rules.FeatureBudget; queue = queue[1:] {
		for child := range s.Children(queue[0]) {
			switch s.Kind(child) {
			case xmltext.Text, xmltext.Comment:
				addWords(child)
				continue
			case xmltext.Element:
				queue = append(queue, child)
			}
			features = append(features, s.wideHash(child))
		}
	}
	slices.Sort(features)
	features = slices.Compact(features)
	s.features[i] = features
	return features
}

// similarity is the Dice coefficient of two nodes' features. Their own names do not count.
func (m *Match) similarity(old, new Index) float64 {
	a, b := m.old.featuresOf(old), m.new.featuresOf(new)
	total, shared := len(a)+len(b), 0
	if total == 0 && m.old.hash[old] == m.new.hash[new] {
		return 1
	}
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, shared = a[1:], b[1:], shared+1
		}
	}
	return 2 * float64(shared) / float64(max(total, 1))
}

// fitness returns how well two siblings in the same place pair, or 0 if they must not.
// A floor above 0 admits only elements of one name that are at least that similar.
func (m *Match) fitness(old, new Index, floor float64) float64 {
	kind := m.old.Kind(old)
	if kind != m.new.Kind(new) || m.old.matched(old) || m.new.matched(new) {
		return 0
	}
	trusted := keys.Identifier
	sameName := m.old.nameHash(old) == m.new.nameHash(new)
	switch {
	case kind != xmltext.Element && (floor > 0 || !sameName):
		return 0
	case m.known && kind != xmltext.Text && !m.equal(old, new):
		return 0
	case kind == xmltext.Element && floor > 0 && (!sameName || m.wrapped(old, new)):
		return 0
	case !sameName:
		_, oldLocal := xmltext.SplitName(m.old.Name(old))
		if _, newLocal := xmltext.SplitName(m.new.Name(new)); oldLocal != newLocal {
			floor, trusted = m.rules.Confident, keys.Likely
		}
	}
	score := m.similarity(old, new)
	if !sameName && m.sameIdentifier(old, new) {
		score = max(score, m.rules.Confident)
	}
	if score < floor || score < m.need(old, new, trusted) {
		return 0
	}
	// Any pair is better than none, and one of a name better than a renaming.
	const forNamesakes, forAnyPair = 0.1, 0.01
	if sameName {
		return score + forNamesakes
	}
	return score + forAnyPair
}

// sameIdentifier reports whether two elements, of whatever names, have one id.
func (m *Match) sameIdentifier(old, new Index) bool {
	a, t := m.old.ownKey(old)
	b, _ := m.new.ownKey(new)
	return t <= keys.Identifier && a == b
}

// matchInGaps pairs siblings that lie between the same two that stay, keeping their order.
func (m *Match) matchInGaps(as, bs []Index, floor float64) {
	var from place
	for _, to := range append(m.stayers(as, bs), place{x: int32(len(as)), y: int32(len(bs))}) {
		if from.x < to.x && from.y < to.y {
			m.matchGap(m.old.unmatched(as[from.x:to.x]), m.new.unmatched(bs[from.y:to.y]), floor)
		}
		from = place{x: to.x + 1, y: to.y + 1}
	}
}

func (m *Match) matchGap(as, bs []Index, floor float64) {
	if len(as)*len(bs) > m.rules.LargestTable && min(len(as), len(bs)) > m.rules.Shortlist {
		if floor == 0 {
			m.matchInOrder(as, bs)
		}
		return
	}
	// best[i][j] is the most that as[i:] and bs[j:] can score.
	width := len(bs) + 1
	best := make([]float64, (len(as)+1)*width)
	for i := len(as) - 1; i >= 0; i-- {
		for j := len(bs) - 1; j >= 0; j-- {
			best[i*width+j] = max(best[(i+1)*width+j], best[i*width+j+1], best[(i+1)*width+j+1]+m.fitness(as[i], bs[j], floor))
		}
	}
	for i, j := 0, 0; i < len(as) && j < len(bs) && best[i*width+j] > 0; {
		switch fitness := m.fitness(as[i], bs[j], floor); {
		case fitness > 0 && best[i*width+j] == best[(i+1)*width+j+1]+fitness:
			m.join(as[i], bs[j])
			i, j = i+1, j+1
		case best[i*width+j] == best[(i+1)*width+j]:
			i++
		default:
			j++
		}
	}
}

// matchInOrder pairs the nodes of a gap too large to weigh, by aligning their names.
func (m *Match) matchInOrder(as, bs []Index) {
	names := func(s *side, nodes []Index) []uint32 {
		symbols := make([]uint32, len(nodes))
		for at, i := range nodes {
			symbols[at] = uint32(s.nameHash(i) >> 32)
		}
		return symbols
	}
	for _, p := range align(names(m.old, as), names(m.new, bs), false) {
		m.joinIfFit(as[p.x], bs[p.y])
	}
	if len(as) == len(bs) { // they may all have been renamed
		for i := range as {
			m.joinIfFit(as[i], bs[i])
		}
	}
}

func (m *Match) joinIfFit(old, new Index) {
	if m.fitness(old, new, 0) > 0 {
		m.join(old, new)
	}
}

// matchSimilarSiblings pairs edited elements wherever they stand among their siblings.
func (m *Match) matchSimilarSiblings(as, bs []Index) {
	loose := func(s *side, nodes []Index) []Index {
		return slices.DeleteFunc(s.unmatched(nodes), func(i Index) bool { return !s.isElement(i) })
	}
	as, bs = loose(m.old, as), loose(m.new, bs)
	m.matchMostSimilar(as, bs, func(x, y int) float64 {
		// Equal ones that are left are duplicates, which may yet be an edit in place.
		if m.equal(as[x], bs[y]) {
			return 0
		}
		return m.fitness(as[x], bs[y], m.rules.Confident)
	})
}

// matchMostSimilar pairs elements in order of score. It scores only the few pairs that
// share the most rare features, which keeps it linear.
func (m *Match) matchMostSimilar(as, bs []Index, score func(x, y int) float64) {
	if len(as) == 0 || len(bs) == 0 {
		return
	}
	rare, shortlist := m.rules.Rare, m.rules.Shortlist
	holders := map[uint32][]int32{}
	for x, a := range as {
		for _, feature := range m.old.featuresOf(a) {
			suggestion := uint32(feature + m.old.nameHash(a)) // a collision only adds a pair to weigh
			if len(holders[suggestion]) <= rare {
				holders[suggestion] = append(holders[suggestion], int32(x))
			}
		}
	}
	type candidate struct {
		x, y  int
		score float64
	}
	var candidates []candidate
	var met []int32
	shared := make([]int32, len(as))
	for y, b := range bs {
		met = met[:0]
		for _, feature := range m.new.featuresOf(b) {
			if list := holders[uint32(feature+m.new.nameHash(b))]; len(list) <= rare {
				for _, x := range list {
					shared[x]++
					if shared[x] == 1 {
						met = append(met, x)
					}
				}
			}
		}
		slices.SortFunc(met, func(p, q int32) int {
			return cmp.Or(int(shared[q]-shared[p]), distance(int(p), y)-distance(int(q), y), int(p-q))
		})
		for rank, x := range met {
			shared[x] = 0
			if rank >= shortlist {
				continue
			}
			if s := score(int(x), y); s > 0 {
				candidates = append(candidates, candidate{x: int(x), y: y, score: s})
			}
		}
	}
	slices.SortStableFunc(candidates, func(p, q candidate) int {
		return cmp.Or(cmp.Compare(q.score, p.score), distance(p.x, p.y)-distance(q.x, q.y))
	})
	for _, c := range candidates {
		if a, b := as[c.x], bs[c.y]; !m.old.matched(a) && !m.new.matched(b) {
			m.join(a, b)
		}
	}
}

func distance(a, b int) int { return max(a-b, b-a) }
