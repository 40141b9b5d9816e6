package merge

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/treediff"
)

// span is the tokens from one position up to another.
type span struct{ from, to int }

func (s span) length() int { return s.to - s.from }

// hunk is a stretch of the base's tokens, and what a side has in its place.
type hunk struct{ old, new span }

// region is a stretch of prose in all three versions. A side that has not changed it has the base's tokens.
type region struct {
	spans   [3]span
	changed [3]bool
}

// hunks compares a side's tokens with the base's.
func (p *prose) hunks(side role) (hunks []hunk) {
	var from treediff.Pair
	end := treediff.Pair{Old: len(p.codes[base]), New: len(p.codes[side])}
	for _, to := range append(treediff.Align(p.codes[base], p.codes[side]), end) {
		if to != from {
			hunks = append(hunks, hunk{old: span{from: from.Old, to: to.Old}, new: span{from: from.New, to: to.New}})
		}
		from = treediff.Pair{Old: to.Old + 1, New: to.New + 1}
	}
	return hunks
}

// regions cuts the prose where the sides' edits have nothing to do with each other.
func (p *prose) regions() (regions []region) {
	pending := [3][]hunk{ours: p.hunks(ours), theirs: p.hunks(theirs)}
	var at [3]int
	keepUntil := func(position int) {
		if length := position - at[base]; length > 0 {
			var r region
			for _, role := range roles {
				r.spans[role] = span{from: at[role], to: at[role] + length}
				at[role] += length
			}
			regions = append(regions, r)
		}
	}
	for len(pending[ours])+len(pending[theirs]) > 0 {
		keepUntil(pending[nextSide(&pending)][0].old.from)
		r := p.takeRegion(&pending, at)
		regions = append(regions, r)
		for _, role := range roles {
			at[role] = r.spans[role].to
		}
	}
	keepUntil(len(p.codes[base]))
	return regions
}

// nextSide returns the side whose next hunk comes first. An insertion comes before an edit of what follows it.
func nextSide(pending *[3][]hunk) role {
	switch {
	case len(pending[ours]) == 0:
		return theirs
	case len(pending[theirs]) == 0:
		return ours
	}
	our, their := pending[ours][0].old, pending[theirs][0].old
	if their.from < our.from || their.from == our.from && their.to < our.to {
		return theirs
	}
	return ours
}

// takeRegion takes the next hunk, and all that are entangled with it. The region begins at the given positions.
func (p *prose) takeRegion(pending *[3][]hunk, at [3]int) region {
	var r region
	var last [3]hunk // of each side
	var growth [3]int
	end := at[base]
	for side := nextSide(pending); len(pending[side]) > 0; side = nextSide(pending) {
		h, other := pending[side][0], side.other()
		isFirst := !r.changed[ours] && !r.changed[theirs]
		if !isFirst && !(r.changed[other] && p.areEntangled(other, last[other], h)) {
			break
		}
		pending[side] = pending[side][1:]
		r.changed[side], last[side] = true, h
		growth[side] += h.new.length() - h.old.length()
		end = max(end, h.old.to)
	}
	for _, role := range roles {
		r.spans[role] = span{from: at[role], to: at[role] + end - at[base] + growth[role]}
	}
	return r
}

// areEntangled reports whether a side's hunk and the other's next cannot be applied one after the other.
// Hunks that only touch are so too, since words that are added belong with the words beside them. That
// does not hold for nodes, or where each side has put one word for another or only added tags.
func (p *prose) areEntangled(side role, first, next hunk) bool {
	switch {
	case next.old.from != first.old.to:
		return next.old.from < first.old.to
	case first.old.length() == 0 && next.old.length() == 0:
		return true
	case !p.hasWords(side, first) || !p.hasWords(side.other(), next):
		return false
	}
	keepsCount := func(side role, h hunk) bool { return h.old.length() == h.new.length() || p.isOnlyTags(side, h) }
	return !keepsCount(side, first) || !keepsCount(side.other(), next)
}

func (p *prose) hasWords(side role, h hunk) bool {
	return slices.ContainsFunc(p.slice(base, h.old), token.isWord) || slices.ContainsFunc(p.slice(side, h.new), token.isWord)
}

func (p *prose) slice(r role, s span) []token { return p.tokens[r].list[s.from:s.to] }
