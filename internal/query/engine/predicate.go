package engine

import (
	"math"
	"slices"

	"github.com/evograph/c2d/internal/query/xpath"
)

// predicate is a compiled predicate: a window if it is one, and else a boolean test.
type predicate struct {
	test   scalarFn
	window window
	uses   uses
}

// uses says which of the context's position and size an expression asks for.
type uses uint8

const (
	usesPosition uses = 1 << iota
	usesSize
)

// window is a range of positions, from 1, counted from either end. It needs no position
// beyond its own, and so stays cheap where the others shift at every tick.
type window struct {
	first, last int
	fromEnd     bool
}

const unbounded = math.MaxInt32

func (w window) bounded() bool { return w.first > 0 && w.last < unbounded }

func (c *compiler) predicates(syntax []xpath.Expr, t tree) []predicate {
	outer := c.scope
	defer func() { c.scope = outer }()
	c.scope = scope{tree: t, inPredicate: true}
	predicates := make([]predicate, len(syntax))
	for i, x := range syntax {
		e := c.compile(x)
		if e.typ == Number {
			e = c.comparison("=", positionExpr(), e)
		}
		predicates[i] = predicate{test: c.convert(e, Boolean).scalar, uses: e.uses}
		w, ok := windowAt("=", x)
		if !ok {
			w, ok = windowOf(x)
		}
		if ok {
			predicates[i].window = w
		}
	}
	return predicates
}

// windowOf recognises position() compared with a number or with last() less a number, and
// conjunctions of those.
func windowOf(x xpath.Expr) (window, bool) {
	chain, ok := x.(*xpath.Chain)
	if !ok || len(chain.Operands) != 2 {
		return window{}, false
	}
	left, op, right := chain.Operands[0], chain.Operators[0], chain.Operands[1]
	switch {
	case op == "and":
		a, okA := windowOf(left)
		b, okB := windowOf(right)
		both := window{first: max(a.first, b.first), last: min(a.last, b.last), fromEnd: a.fromEnd}
		return both, okA && okB && a.fromEnd == b.fromEnd
	case isCall(left, "position"):
		return windowAt(op, right)
	case isCall(right, "position"):
		return windowAt(mirrored(op), left)
	}
	return window{}, false
}

// windowAt returns the positions that stand in a relation to a bound.
func windowAt(op xpath.Operator, bound xpath.Expr) (window, bool) {
	at, fromEnd := wholeNumber(bound), false
	chain, isChain := bound.(*xpath.Chain)
	if isCall(bound, "last") {
		at, fromEnd = 1, true
	} else if isChain && len(chain.Operands) == 2 && chain.Operators[0] == "-" && isCall(chain.Operands[0], "last") {
		at, fromEnd = wholeNumber(chain.Operands[1])+1, true
	}
	if fromEnd {
		op = mirrored(op)
	}
	switch {
	case at < 1:
	case op == "=":
		return window{first: at, last: at, fromEnd: fromEnd}, true
	case op == "<":
		return window{first: 1, last: at - 1, fromEnd: fromEnd}, true
	case op == "<=":
		return window{first: 1, last: at, fromEnd: fromEnd}, true
	case op == ">", op == "!=" && at == 1:
		return window{first: at + 1, last: unbounded, fromEnd: fromEnd}, true
	case op == ">=":
		return window{first: at, last: unbounded, fromEnd: fromEnd}, true
	}
	return window{}, false
}

// wholeNumber returns the value of a small whole literal, or else a negative number.
func wholeNumber(x xpath.Expr) int {
	if n, ok := x.(*xpath.Number); ok && n.Value == math.Trunc(n.Value) && n.Value < unbounded/2 {
		return int(n.Value)
	}
	return -1
}

func isCall(x xpath.Expr, name string) bool {
	call, ok := x.(*xpath.Call)
	return ok && call.Name == name
}

// keep applies predicates in turn to a list over a span, in the order that positions follow.
// It takes the list over.
func (r *run) keep(s span, entries []entry, predicates []predicate) []entry {
	for i := 0; i < len(predicates) && len(entries) > 0; i++ {
		p := &predicates[i]
		if p.window.first > 0 {
			entries = r.keepWindow(s, entries, p.window)
		} else {
			entries = r.keepPassing(s, entries, p)
		}
	}
	return entries
}

func (r *run) keepWindow(s span, entries []entry, w window) []entry {
	if w.fromEnd {
		slices.Reverse(entries)
	}
	ceiling := w.first - 1
	if w.bounded() {
		ceiling = w.last
	}
	kept, before := r.borrow(), r.borrowTally(s, ceiling)
	for _, e := range entries {
		r.poll()
		if w.bounded() && before.full() {
			break
		}
		for _, c := range before.meeting(e.span) {
			position := c.count + 1
			if w.first <= position && position <= w.last {
				kept = r.add(kept, entry{node: e.node, span: c.clip(e.span)})
			}
		}
		before.add(e.span)
	}
	r.releaseTally(before)
	r.release(entries)
	if w.fromEnd {
		slices.Reverse(kept)
	}
	return kept
}

func (r *run) keepPassing(s span, entries []entry, p *predicate) []entry {
	mark, ceiling := len(r.stack), 0
	sizes := r.constant(s, scalar{})
	if p.uses&usesSize != 0 {
		sizes = r.count(s, entries)
	}
	if p.uses&usesPosition != 0 {
		ceiling = unbounded
	}
	kept, before := r.borrow(), r.borrowTally(s, ceiling)
	for _, e := range entries {
		for _, c := range before.meeting(e.span) {
			placed := c.clip(e.span)
			for _, size := range sizes.meeting(placed) {
				var room smallSet
				f := focus{entry: e, position: int32(c.count + 1), size: int32(size.number)}
				for _, passing := range r.sift(room.of(size.clip(placed)), p.test, f, true) {
					kept = r.add(kept, entry{node: e.node, span: passing})
				}
			}
		}
		before.add(e.span)
	}
	r.releaseTally(before)
	r.release(entries)
	r.stack = r.stack[:mark]
	return kept
}
