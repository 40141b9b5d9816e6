package engine

import (
	"cmp"
	"math"
	"slices"
)

// scalar is a string, a number or a boolean, which is the number 0 or 1. The field that its
// type does not use is zero.
type scalar struct {
	number float64
	text   string
}

func number(n float64) scalar { return scalar{number: n} }
func text(s string) scalar    { return scalar{text: s} }

func boolean(b bool) scalar {
	if b {
		return number(1)
	}
	return scalar{}
}

func (v scalar) isTrue() bool { return v.number != 0 }

// same is identity: unlike ==, it tells the two zeros apart and takes NaN for itself.
func (v scalar) same(other scalar) bool {
	return math.Float64bits(v.number) == math.Float64bits(other.number) && v.text == other.text
}

// piece is a value over a span.
type piece struct {
	span
	scalar
}

// series is a value over time: pieces in order that fill the span that was asked for.
// Series are built on run.stack; whoever notes its length may cut it back to that.
type series []piece

// meeting returns the pieces that meet s, unclipped.
func (values series) meeting(s span) series {
	if len(values) == 1 && !values[0].clip(s).empty() {
		return values
	}
	lo, hi := overlap(values, s)
	return values[lo:hi]
}

func sortByTime(pieces []piece) {
	if len(pieces) > 1 {
		slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.from, b.from) })
	}
}

func (r *run) constant(s span, v scalar) series {
	r.stack = append(r.stack, piece{span: s, scalar: v})
	return r.stack[len(r.stack)-1:]
}

// push adds a piece to the series that begins at start.
func (r *run) push(start int, s span, v scalar) {
	last := len(r.stack) - 1
	switch {
	case s.empty():
	case last >= start && r.stack[last].to == s.from && r.stack[last].same(v):
		r.stack[last].to = s.to
	default:
		r.stack = append(r.stack, piece{span: s, scalar: v})
	}
}

// settle cuts the stack back to mark, and adds values to the series that begins at start.
func (r *run) settle(start, mark int, values series) series {
	r.stack = r.stack[:mark]
	for _, p := range values {
		r.push(start, p.span, p.scalar)
	}
	return r.stack[start:]
}

// fillIn makes a series over s of the texts on the stack from start on, which are apart but in no order.
// It is "" where there is none.
func (r *run) fillIn(start int, s span) series {
	texts, mark := r.stack[start:], len(r.stack)
	sortByTime(texts)
	for _, p := range texts {
		r.push(mark, s.cut(p.from), scalar{})
		r.push(mark, s.cut(p.to), text(p.text))
	}
	r.push(mark, s, scalar{})
	return r.settle(start, start, r.stack[mark:])
}

// indicator returns the series that is true at just the ticks of a set within s.
func (r *run) indicator(s span, set spanSet, value bool) series {
	start := len(r.stack)
	for _, member := range set {
		r.push(start, s.cut(member.from), boolean(!value))
		r.push(start, s.cut(member.to), boolean(value))
	}
	r.push(start, s, boolean(!value))
	return r.stack[start:]
}

// combine applies f wherever one of some series over s changes. It uses up the operands.
func (r *run) combine(s span, operands []series, f func([]scalar) scalar) series {
	start := len(r.stack)
	for !s.empty() {
		r.poll()
		if r.failed() {
			r.push(start, s, scalar{})
			break
		}
		end, bytes := s.to, 0
		r.arguments = r.arguments[:0]
		for i := range operands {
			if operands[i][0].to <= s.from {
				operands[i] = operands[i][1:]
			}
			p := &operands[i][0]
			r.arguments = append(r.arguments, p.scalar)
			end = min(end, p.to)
			bytes += len(p.text)
		}
		r.spend(bytes)
		r.push(start, s.cut(end), f(r.arguments))
	}
	return r.stack[start:]
}

// adder sums whole numbers over spans, at a cost that follows their count and not their length.
type adder struct {
	span
	base  float64
	turns []turn
}

type turn struct {
	at     tick
	amount float64
}

func (a *adder) add(s span, amount float64) {
	if s.from == a.from {
		a.base += amount
	} else {
		a.turns = append(a.turns, turn{at: s.from, amount: amount})
	}
	if s.to < a.to {
		a.turns = append(a.turns, turn{at: s.to, amount: -amount})
	}
	// Folding leaves at most a turn for each tick, so from twice as many it pays.
	const fewTurns = 256
	ticks := int(a.to - a.from)
	if len(a.turns) > 2*ticks+fewTurns {
		a.fold()
	}
}

// fold leaves one turn for each tick, in order.
func (a *adder) fold() {
	slices.SortFunc(a.turns, func(x, y turn) int { return cmp.Compare(x.at, y.at) })
	folded := a.turns[:0]
	for _, t := range a.turns {
		last := len(folded) - 1
		if last >= 0 && folded[last].at == t.at {
			folded[last].amount += t.amount
		} else {
			folded = append(folded, t)
		}
	}
	a.turns = folded
}

func (r *run) total(a *adder) series {
	a.fold()
	start, rest, sum := len(r.stack), a.span, a.base
	for _, t := range a.turns {
		r.push(start, rest.cut(t.at), number(sum))
		sum += t.amount
	}
	r.push(start, rest, number(sum))
	return r.stack[start:]
}

// count returns how many of the entries hold at each tick of s.
func (r *run) count(s span, entries []entry) series {
	if s.to-s.from == 1 {
		return r.constant(s, number(float64(len(entries))))
	}
	a := adder{span: s}
	for _, e := range entries {
		a.add(e.span, 1)
	}
	return r.total(&a)
}

// segments cuts a span wherever one of some spans within it begins or ends.
type segments []tick

func newSegments[T interface{ bounds() span }](s span, parts []T) segments {
	cuts := segments{s.from, s.to}
	for _, part := range parts {
		b := part.bounds()
		if b != s {
			cuts = append(cuts, b.from, b.to)
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

func (cuts segments) len() int      { return len(cuts) - 1 }
func (cuts segments) at(i int) span { return span{from: cuts[i], to: cuts[i+1]} }

// within returns the range of segments that make up one of the spans.
func (cuts segments) within(s span) (lo, hi int) {
	lo, _ = slices.BinarySearch(cuts, s.from)
	hi, _ = slices.BinarySearch(cuts, s.to)
	return lo, hi
}
