package engine

import (
	"slices"
	"sort"
)

// tick numbers the snapshots that a run looks at, from 0.
type tick int32

// span is the ticks from from up to, but without, to.
type span struct{ from, to tick }

func only(t tick) span { return span{from: t, to: t + 1} }

func (s span) empty() bool           { return s.from >= s.to }
func (s span) covers(t tick) bool    { return s.from <= t && t < s.to }
func (s span) holds(other span) bool { return s.from <= other.from && other.to <= s.to }
func (s span) clip(other span) span {
	return span{from: max(s.from, other.from), to: min(s.to, other.to)}
}
func (s span) hull(other span) span {
	return span{from: min(s.from, other.from), to: max(s.to, other.to)}
}
func (s span) touches(other span) bool { return s.from <= other.to && other.from <= s.to }
func (s span) bounds() span            { return s }

// cut removes the ticks before t from the span, and returns them.
func (s *span) cut(t tick) span {
	head := span{from: s.from, to: min(t, s.to)}
	s.from = head.to
	return head
}

// overlap returns the range of a list, whose spans are apart and in order, that meets s.
func overlap[T interface{ bounds() span }](list []T, s span) (lo, hi int) {
	if len(list) > 2 {
		lo = sort.Search(len(list), func(i int) bool { return list[i].bounds().to > s.from })
	}
	for lo < len(list) && list[lo].bounds().to <= s.from {
		lo++
	}
	for hi = lo; hi < len(list) && list[hi].bounds().from < s.to; {
		hi++
	}
	return lo, hi
}

// spanSet is a set of ticks, as spans in order that do not touch.
type spanSet []span

// smallSet is room for a spanSet on the stack; most hold one span.
type smallSet [4]span

func (room *smallSet) of(s span) spanSet { return append(room[:0], s) }

// meeting returns the set's spans that meet s, unclipped.
func (set spanSet) meeting(s span) spanSet {
	if len(set) == 1 && !set[0].clip(s).empty() {
		return set
	}
	lo, hi := overlap(set, s)
	return set[lo:hi]
}

// hull returns the least span that holds a set that is not empty.
func (set spanSet) hull() span { return span{from: set[0].from, to: set[len(set)-1].to} }

func (set spanSet) holds(s span) bool {
	met := set.meeting(s)
	return len(met) == 1 && met[0].holds(s)
}

func (set spanSet) with(s span) spanSet {
	if len(set) == 0 || len(set) == 1 && s.holds(set[0]) {
		return append(set[:0], s)
	}
	// A tick more on each side takes in the spans that only touch.
	lo, hi := overlap(set, span{from: s.from - 1, to: s.to + 1})
	if lo < hi {
		s = s.hull(set[lo:hi].hull())
	}
	return slices.Replace(set, lo, hi, s)
}

func (set spanSet) without(s span) spanSet {
	if len(set) == 0 || s.holds(set.hull()) {
		return set[:0]
	}
	lo, hi := overlap(set, s)
	if lo == hi {
		return set
	}
	rest := make([]span, 0, 2)
	for _, end := range [...]span{{from: set[lo].from, to: s.from}, {from: s.to, to: set[hi-1].to}} {
		if !end.empty() {
			rest = append(rest, end)
		}
	}
	return slices.Replace(set, lo, hi, rest...)
}

// tally counts, for each tick, the spans that have held it, up to a ceiling. Spans
// that reach the ceiling merge, so a low one keeps each addition cheap.
type tally struct {
	counts  []counted
	ceiling int
}

type counted struct {
	span
	count int
}

func (t *tally) reset(s span, ceiling int) {
	t.counts, t.ceiling = append(t.counts[:0], counted{span: s}), ceiling
}

// full reports whether every tick has reached the ceiling.
func (t *tally) full() bool { return len(t.counts) == 1 && t.counts[0].count >= t.ceiling }

// meeting returns the counts whose spans meet s, unclipped.
func (t *tally) meeting(s span) []counted {
	if len(t.counts) == 1 && !t.counts[0].clip(s).empty() {
		return t.counts
	}
	lo, hi := overlap(t.counts, s)
	return t.counts[lo:hi]
}

// wants reports whether some tick of s is below the ceiling.
func (t *tally) wants(s span) bool {
	for _, c := range t.meeting(s) {
		if c.count < t.ceiling {
			return true
		}
	}
	return false
}

// add counts a span that lies within the tally's.
func (t *tally) add(s span) { t.addMany(s, 1) }

func (t *tally) addMany(s span, times int) {
	if len(t.counts) == 1 && t.counts[0].span == s {
		t.counts[0].count = min(t.counts[0].count+times, t.ceiling)
		return
	}
	if !t.wants(s) {
		return
	}
	lo, hi := t.split(s.from), t.split(s.to)
	for i := lo; i < hi; i++ {
		t.counts[i].count = min(t.counts[i].count+times, t.ceiling)
	}
	// Neighbours whose counts have become equal merge.
	last, end := max(lo-1, 0), min(hi+1, len(t.counts))
	for _, c := range t.counts[last+1 : end] {
		if c.count == t.counts[last].count {
			t.counts[last].to = c.to
		} else {
			last++
			t.counts[last] = c
		}
	}
	t.counts = slices.Delete(t.counts, last+1, end)
}

// split makes a count begin at a tick, and returns its place.
func (t *tally) split(at tick) int {
	i, _ := overlap(t.counts, only(at))
	if i < len(t.counts) && t.counts[i].from < at {
		t.counts = slices.Insert(t.counts, i, t.counts[i])
		t.counts[i].to, t.counts[i+1].from = at, at
		i++
	}
	return i
}
