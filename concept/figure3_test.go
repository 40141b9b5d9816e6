package concept

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

// This file reads the paper's Figure 3 set by set, sharing nothing with the parser or the walk.

type tuple struct {
	X, Y string
	I    lineage.Span
}

type tuples map[tuple]bool

// expr is a random expression. Its op is an axis, or one of "/", "|", "*" and "[]".
type expr struct {
	op          string
	inverse     bool
	name        string
	nested      *expr
	left, right *expr
	interval    lineage.Span
}

var (
	timeAxes = []string{"self", "next", "edge", "node"}
	linkAxes = []string{"becomes", "split", "join", "merge", "detach"}
	names    = []string{"a", "b", "c", "d", "p", "q", "v"}
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func randomBase(t *testing.T, r *rand.Rand) (*lineage.Base, string) {
	times := func() string {
		from := r.IntN(8)
		return pick(r, ",", fmt.Sprint(from, ","), fmt.Sprint(",", from), fmt.Sprint(from, ",", from+r.IntN(5)), fmt.Sprint(from, ",", from+3))
	}
	file := "subject,property,object,from,to,object_kind\np,p,p,0,0,entity\nq,q,q,0,0,entity\n"
	for range 3 + r.IntN(9) {
		file += fmt.Sprintf("%s,%s,%s,%s\n", pick(r, names[:5]...), pick(r, "p", "q", "type"), pick(r, names...), times())
	}
	for range r.IntN(7) {
		file += fmt.Sprintf("%s,%s,%s,%s\n", pick(r, names[:4]...), pick(r, linkAxes...), pick(r, names[:4]...), times())
	}
	return readBase(t, file), file
}

func randomExpr(r *rand.Rand, depth int) *expr {
	switch form := r.IntN(9); {
	case depth > 0 && form < 4:
		return &expr{op: pick(r, "/", "/", "/", "|"), left: randomExpr(r, depth-1), right: randomExpr(r, depth-1)}
	case depth > 0 && form < 6:
		from := lineage.Time(r.IntN(8))
		return &expr{op: pick(r, "*", "[]"), left: randomExpr(r, depth-1), interval: lineage.Span{From: from, To: from + lineage.Time(r.IntN(6))}}
	}
	e := &expr{op: pick(r, "self", "self", "next", "next", "edge", "node", "forward", "backward", "e-edge", "e-node", pick(r, linkAxes...)), inverse: r.IntN(4) == 0}
	if test := r.IntN(4); test == 0 && slices.Contains(timeAxes, e.op) {
		e.name = pick(r, names...)
	} else if test == 1 && depth > 0 && slices.Contains(timeAxes, e.op) {
		e.nested = randomExpr(r, depth-1)
	}
	return e
}

func (e *expr) String() string {
	switch e.op {
	case "/", "|":
		return "(" + e.left.String() + e.op + e.right.String() + ")"
	case "*":
		return e.left.String() + "*"
	case "[]":
		return fmt.Sprintf("%v[%d, %d]", e.left, e.interval.From, e.interval.To)
	}
	text := e.op
	if e.inverse {
		text += "^-1"
	}
	if e.nested != nil {
		return text + "::[" + e.nested.String() + "]"
	} else if e.name != "" {
		return text + "::" + e.name
	}
	return text
}

type figure3 struct{ *lineage.Base }

// axis is E for a single step.
func (f figure3) axis(e *expr) tuples {
	set := tuples{}
	var nested tuples
	if e.nested != nil {
		nested = f.P(e.nested)
	}
	add := func(x, y, tested string, i lineage.Span) {
		if e.inverse {
			x, y = y, x
		}
		if e.nested == nil && (e.name == "" || e.name == tested) {
			set[tuple{x, y, i}] = true
		}
		for n := range nested {
			if both, ok := i.Intersect(n.I); ok && n.X == tested {
				set[tuple{x, y, both}] = true
			}
		}
	}
	for t := range lineage.Term(f.Len()) {
		if e.op == "self" {
			add(f.Text(t), f.Text(t), f.Text(t), f.Lifespan(t))
		}
	}
	for t := range f.Facts(lineage.None, lineage.None, lineage.None) {
		switch s, p, o := f.Text(t.Subject), f.Text(t.Property), f.Text(t.Object); e.op {
		case "next":
			add(s, o, p, t.Span)
		case "edge":
			add(s, p, o, t.Span)
		case "node":
			add(p, o, s, t.Span)
		}
	}
	for t := range f.Links(lineage.None, lineage.None) {
		switch x, kind, y := f.Text(t.From), t.Kind.String(), f.Text(t.To); e.op {
		case kind, "forward":
			add(x, y, "", lineage.Always())
		case "backward":
			add(y, x, "", lineage.Always())
		case "e-edge":
			add(x, kind, "", lineage.Always())
		case "e-node":
			add(kind, y, "", t.Span)
		}
	}
	return set
}

func within(set tuples, interval lineage.Span) tuples {
	cut := tuples{}
	for t := range set {
		if both, ok := t.I.Intersect(interval); ok {
			cut[tuple{t.X, t.Y, both}] = true
		}
	}
	return cut
}

func unite(a, b tuples) tuples {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

func compose(first, second tuples, interval func(i1, i2 lineage.Span) (lineage.Span, bool)) tuples {
	set := tuples{}
	for a := range first {
		for b := range second {
			if i, ok := interval(a.I, b.I); ok && a.Y == b.X {
				set[tuple{a.X, b.Y, i}] = true
			}
		}
	}
	return set
}

func (f figure3) E(e *expr) tuples {
	switch e.op {
	case "/":
		return f.then(f.E(e.left), e.right)
	case "|":
		return unite(f.E(e.left), f.E(e.right))
	case "*":
		return unite(f.axis(&expr{op: "self"}), f.then(f.E(e.left), e))
	case "[]":
		return within(f.E(e.left), e.interval)
	}
	return f.axis(e)
}

// then is E[[exp/e]], given E[[exp]].
func (f figure3) then(set tuples, e *expr) tuples {
	switch e.op {
	case "/":
		return f.then(f.then(set, e.left), e.right)
	case "|":
		return unite(f.then(set, e.left), f.then(set, e.right))
	case "*":
		for size := -1; size != len(set); set = unite(set, f.then(set, e.left)) {
			size = len(set)
		}
		return set
	case "[]":
		return within(f.then(set, e.left), e.interval)
	}
	if slices.Contains(timeAxes, e.op) {
		return compose(set, f.axis(e), lineage.Span.Intersect)
	}
	return compose(set, f.axis(e), func(_, i2 lineage.Span) (lineage.Span, bool) { return i2, true })
}

func (f figure3) P(e *expr) tuples {
	if e.op != "/" {
		return f.E(e)
	}
	if e.left.op == "/" {
		return f.P(&expr{op: "/", left: e.left.left, right: &expr{op: "/", left: e.left.right, right: e.right}})
	}
	head := e.left
	for head.op == "[]" {
		head = head.left
	}
	switch {
	case head.left != nil:
		return f.E(e)
	case slices.Contains(timeAxes, head.op):
		return compose(f.E(e.left), f.E(e.right), lineage.Span.Intersect)
	}
	return compose(f.E(e.left), f.E(e.right), func(i1, _ lineage.Span) (lineage.Span, bool) { return i1, true })
}

func TestPathsEqualFigure3(t *testing.T) {
	nonEmpty := 0
	for seed := range uint64(4000) {
		r := rand.New(rand.NewPCG(seed, 1))
		base, file := randomBase(t, r)
		e := randomExpr(r, 3)
		// A named end changes the end from which the path is walked.
		switch named := (&expr{op: "self", name: pick(r, names...)}); seed % 4 {
		case 0:
			e = &expr{op: "/", left: e, right: named}
		case 1:
			e = &expr{op: "/", left: named, right: e}
		}
		got := tuples{}
		for _, row := range run(t, base, e.String()) {
			got[tuple{base.Text(row.Values[0]), base.Text(row.Values[1]), row.Span}] = true
		}
		if want := (figure3{base}).E(e); !maps.Equal(want, got) {
			t.Fatalf("seed %d: %v\n%s%s", seed, e, file, cmp.Diff(want, got))
		}
		nonEmpty += min(len(got), 1)
	}
	if nonEmpty < 1500 {
		t.Errorf("only %d expressions selected anything", nonEmpty)
	}
}

// mapping binds ?A, ?B and ?C; "" is unbound.
type mapping [3]string

func (m mapping) merge(other mapping) (mapping, bool) {
	for i, value := range other {
		if m[i] == "" {
			m[i] = value
		} else if value != "" && value != m[i] {
			return m, false
		}
	}
	return m, true
}

func (f figure3) randomTriple(r *rand.Rand) (text string, set []mapping) {
	e := randomExpr(r, 1)
	ends := [2]string{pick(r, "?A", "?B", "?C", "a"), pick(r, "?A", "?B", "?C", "b")}
	for t := range f.E(e) {
		m, ok := mapping{}, true
		for i, value := range []string{t.X, t.Y} {
			if ends[i][0] != '?' {
				ok = ok && ends[i] == value
			} else if ok {
				var one mapping
				one[ends[i][1]-'A'] = value
				m, ok = m.merge(one)
			}
		}
		if ok && !slices.Contains(set, m) {
			set = append(set, m)
		}
	}
	return fmt.Sprintf("(%s, %v, %s)", ends[0], e, ends[1]), set
}

// randomPattern returns a pattern with its solutions, found from the leaves up.
func (f figure3) randomPattern(r *rand.Rand, depth int) (text string, set []mapping) {
	if depth == 0 || r.IntN(4) == 0 {
		return f.randomTriple(r)
	}
	text, left := f.randomPattern(r, depth-1)
	op := pick(r, "AND", "AND", "OPT", "OPT", "UNION", "FILTER")
	if op == "FILTER" {
		return "(" + text + " FILTER (!bound(?A) || ?B != a && ?A <= ?C))", slices.DeleteFunc(left, func(m mapping) bool {
			return !(m[0] == "" || m[1] != "" && m[1] != "a" && m[2] != "" && m[0] <= m[2])
		})
	}
	more, right := f.randomPattern(r, depth-1)
	if text = "(" + text + " " + op + " " + more + ")"; op == "UNION" {
		return text, append(left, right...)
	}
	for _, a := range left {
		joined := false
		for _, b := range right {
			if both, ok := a.merge(b); ok {
				set, joined = append(set, both), true
			}
		}
		if op == "OPT" && !joined {
			set = append(set, a)
		}
	}
	return text, set
}

func TestSelectEqualsTheAlgebra(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 2))
		base, file := randomBase(t, r)
		pattern, set := figure3{base}.randomPattern(r, 3)
		var want []string
		for _, m := range set {
			want = append(want, strings.Join(m[:], "|"))
		}
		// The last pattern has no solutions. It only gives each variable a place.
		query := "Select ?A ?B ?C " + pattern + " UNION (?A, self::none, ?B) AND (?B, self, ?C)"
		got := texts(t, base, query)
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(slices.Compact(want), got) {
			t.Fatalf("seed %d: %s\n%sgot  %q\nwant %q", seed, query, file, got, want)
		}
	}
}
