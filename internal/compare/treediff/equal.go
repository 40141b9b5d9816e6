package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/xmltext"
)

// matchEqual pairs the siblings that hold the same data: those at both ends of the lists,
// those that are unique, and duplicates where they keep their order.
func (m *Match) matchEqual(as, bs []Index) {
	// settle pairs two nodes that stand in the same place, if they are partners or equal.
	settle := func(a, b Index) bool {
		m.joinIfEqual(a, b)
		return m.old.partner[a] == b
	}
	for len(as) > 0 && len(bs) > 0 && settle(as[0], bs[0]) {
		as, bs = as[1:], bs[1:]
	}
	for len(as) > 0 && len(bs) > 0 && settle(as[len(as)-1], bs[len(bs)-1]) {
		as, bs = as[:len(as)-1], bs[:len(bs)-1]
	}
	if len(as) == 0 || len(bs) == 0 || len(as)+len(bs) == 2 {
		return
	}
	x, y := m.old.hashesOf(as), m.new.hashesOf(bs)
	// partner is by place in bs, so that joining reads both trees from front to back.
	partner := make([]Index, len(bs))
	duplicates, reordering := false, true
	eachSymbol(x, y, func(inX, inY []occurrence) {
		reordering = reordering && len(inX) == len(inY)
		if len(inX) == 1 && len(inY) == 1 {
			partner[inY[0].place()] = as[inX[0].place()]
		} else if len(inX) > 0 && len(inY) > 0 && m.old.Kind(as[inX[0].place()]) != xmltext.Text {
			duplicates = true
		}
	})
	// Unless they were only reordered, plain values are paired where they stand, as duplicates are.
	for y, b := range bs {
		if !reordering && partner[y] != 0 && m.new.SoleText(b) == b+1 {
			partner[y], duplicates = 0, true
		}
	}
	if duplicates {
		for _, p := range align(x, y, !reordering) {
			partner[p.y] = as[p.x]
		}
	}
	for y, a := range partner {
		// Text has no identity of its own to move with: it is paired where it stands.
		if b := bs[y]; a != 0 && m.old.Kind(a) != xmltext.Text {
			m.joinIfEqual(a, b)
		}
	}
	if reordering {
		m.matchEqualInTurn(as, bs, len(as))
	}
}

func (s *side) hashesOf(nodes []Index) []uint32 {
	hashes := make([]uint32, len(nodes))
	for at, i := range nodes {
		hashes[at] = s.hash[i]
	}
	return hashes
}

// matchEqualInTurn pairs the equal siblings that are left, first with first, unless there
// are more than most of them. They have moved.
func (m *Match) matchEqualInTurn(as, bs []Index, most int) {
	as, bs = m.old.unmatched(as), m.new.unmatched(bs)
	if len(as) == 0 || len(bs) == 0 {
		return
	}
	eachSymbol(m.old.hashesOf(as), m.new.hashesOf(bs), func(inX, inY []occurrence) {
		if max(len(inX), len(inY)) > most {
			return
		}
		for i := range min(len(inX), len(inY)) {
			if a, b := as[inX[i].place()], bs[inY[i].place()]; m.old.Kind(a) != xmltext.Text {
				m.joinIfEqual(a, b)
			}
		}
	})
}

// stayers returns the places of the most partners that are siblings in both lists and keep
// their order. All other partners have moved.
func (m *Match) stayers(as, bs []Index) []place {
	partners := make([]place, 0, min(len(as), len(bs))+1) // callers add the lists' ends
	next := 0
	for y, b := range bs {
		a := m.new.partner[b]
		if a == 0 {
			continue
		}
		x, sibling := next, next < len(as) && as[next] == a
		if !sibling {
			x, sibling = slices.BinarySearch(as, a)
		}
		if sibling {
			partners, next = append(partners, place{x: int32(x), y: int32(y)}), x+1
		}
	}
	return longestRising(partners)
}
