package coalesce

import (
	"fmt"
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// This file evaluates a query in every possible world, sharing nothing with the parser or the search.

// database has the entities e0, e1…, and weights in tenths.
type database struct {
	entities int
	facts    [][3]string
	links    [][3]int // from, to and weight
	tieless  bool     // no two sets of links weigh the same
}

// rule has variables that begin with "$". Its head is an entity and values; its atoms have one attribute each.
type rule struct {
	head       []string
	atoms      [][3]string
	conditions [][3]string
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func randomDatabase(r *rand.Rand, cycles bool) database {
	db := database{entities: 3 + r.IntN(4)}
	entity := func() string { return fmt.Sprint("e", r.IntN(db.entities)) }
	for e := range db.entities {
		for range 1 + r.IntN(2) {
			db.facts = append(db.facts, [3]string{fmt.Sprint("e", e), pick(r, "p", "q"), pick(r, "1", "2", "3", entity())})
		}
		if e > 0 && r.IntN(6) > 0 {
			db.links = append(db.links, [3]int{r.IntN(e), e, pick(r, 0, 1, 2, 3, 10, 10)})
		}
	}
	for i := r.IntN(3); cycles && i >= 0; i-- {
		db.links = append(db.links, [3]int{r.IntN(db.entities), r.IntN(db.entities), pick(r, 1, 2, 10, 10)})
	}
	if db.tieless = cycles && r.IntN(2) == 0; db.tieless {
		for i, power := range r.Perm(len(db.links)) {
			db.links[i][2] = 1 << power
		}
	}
	return db
}

func (db database) String() string {
	file := "subject,property,object,weight,object_kind\n"
	for _, f := range db.facts {
		kind := "literal"
		if f[2][0] == 'e' {
			kind = "entity"
		}
		file += strings.Join(f[:], ",") + ",," + kind + "\n"
	}
	for _, l := range db.links {
		file += fmt.Sprintf("e%d,becomes,e%d,%g\n", l[0], l[1], float64(l[2])/10)
	}
	return file
}

func randomRule(r *rand.Rand) rule {
	q := rule{head: []string{"$x"}}
	var variables []string
	for i := range 1 + r.IntN(4) {
		a := [3]string{pick(r, "$x", "$x", "$x", "$y", "$y", "$z", "e1"), pick(r, "p", "p", "q", "q", "$n"), pick(r, "1", "2", "$v", "$v", "$w", "$y", "$x", "e0")}
		if i == 0 {
			a[0] = "$x"
		}
		q.atoms = append(q.atoms, a)
		variables = append(variables, slices.DeleteFunc(slices.Clone(a[:]), func(t string) bool { return t[0] != '$' })...)
	}
	for range r.IntN(4) {
		q.head = append(q.head, pick(r, variables...))
	}
	if r.IntN(3) == 0 {
		q.head = append(q.head[:1], variables...)
	}
	if r.IntN(2) == 0 {
		q.conditions = append(q.conditions, [3]string{pick(r, variables...), pick(r, "!=", "!=", "=", "<"), pick(r, append(variables, "2", "e2")...)})
	}
	return q
}

// showsAll reports whether the head has all that could be coalesced.
func (q rule) showsAll() bool {
	return !slices.ContainsFunc(q.atoms, func(a [3]string) bool {
		return slices.ContainsFunc(a[:], func(t string) bool { return t[0] == 'e' || t[0] == '$' && !slices.Contains(q.head, t) })
	})
}

func (q rule) String() string {
	var head, body []string
	for _, value := range q.head[1:] {
		head = append(head, "a:"+value)
	}
	for _, a := range q.atoms {
		body = append(body, fmt.Sprintf("%s(%s:%s)", a[0], a[1], a[2]))
	}
	for _, c := range q.conditions {
		body = append(body, strings.Join(c[:], " "))
	}
	return q.head[0] + "(" + strings.Join(head, ", ") + ") :- " + strings.Join(body, ", ")
}

// inWorld returns the heads that hold where the chosen links are coalesced. A coalesced entity is written "e0+e2".
func (db database) inWorld(q rule, chosen uint) map[string]bool {
	classes := map[string][]string{}
	for e := range db.entities {
		classes[fmt.Sprint("e", e)] = []string{fmt.Sprint("e", e)}
	}
	for i, l := range db.links {
		if chosen&(1<<i) != 0 {
			both := slices.Compact(slices.Sorted(slices.Values(slices.Concat(classes[fmt.Sprint("e", l[0])], classes[fmt.Sprint("e", l[1])]))))
			for _, e := range both {
				classes[e] = both
			}
		}
	}
	coalesced := map[string]string{}
	for e, class := range classes {
		coalesced[e] = strings.Join(class, "+")
	}
	value := func(t string, assigned map[string]string) string {
		if t[0] == '$' {
			return assigned[t]
		} else if class, ok := coalesced[t]; ok {
			return class
		}
		return t
	}
	heads := map[string]bool{}
	var extend func(atoms [][3]string, assigned map[string]string)
	extend = func(atoms [][3]string, assigned map[string]string) {
		if len(atoms) == 0 {
			if !slices.ContainsFunc(q.conditions, func(c [3]string) bool { return !compares(value(c[0], assigned), c[1], value(c[2], assigned), c[2]) }) {
				var head []string
				for _, t := range q.head {
					head = append(head, assigned[t])
				}
				heads[strings.Join(head, " ")] = true
			}
			return
		}
	facts:
		for _, fact := range db.facts {
			more := maps.Clone(assigned)
			for i, t := range atoms[0] {
				if value(t, more) == "" {
					more[t] = value(fact[i], nil)
				} else if value(t, more) != value(fact[i], nil) {
					continue facts
				}
			}
			extend(atoms[1:], more)
		}
	}
	extend(q.atoms, map[string]string{})
	return heads
}

func compares(left, operator, right, rightAsWritten string) bool {
	if operator != "<" {
		return (left == right) == (operator == "=")
	}
	if rightAsWritten[0] != '$' {
		right = rightAsWritten
	}
	return slices.Max(strings.Split(left, "+")) < slices.Min(strings.Split(right, "+"))
}

func (db database) cost(chosen uint) (tenths int) {
	for ; chosen != 0; chosen &= chosen - 1 {
		tenths += db.links[bits.TrailingZeros(chosen)][2]
	}
	return tenths
}

// subsumes reports whether head a has b's constants and subsets of b's entities.
func subsumes(a, b string) bool {
	for i, value := range strings.Fields(a) {
		for part := range strings.SplitSeq(value, "+") {
			if !slices.Contains(strings.Split(strings.Fields(b)[i], "+"), part) {
				return false
			}
		}
	}
	return true
}

// everyWorld returns the heads that none as cheap subsumes, each with the cost of its cheapest world.
func (db database) everyWorld(q rule) map[string]int {
	all := map[string]int{}
	for chosen := range uint(1) << len(db.links) {
		for head := range db.inWorld(q, chosen) {
			if known, ok := all[head]; !ok || db.cost(chosen) < known {
				all[head] = db.cost(chosen)
			}
		}
	}
	kept := maps.Clone(all)
	for a := range all {
		maps.DeleteFunc(kept, func(b string, cost int) bool { return a != b && all[a] <= cost && subsumes(a, b) })
	}
	return kept
}

func headOf(a Answer) string {
	head := strings.Join(a.Entity, "+")
	for _, attribute := range a.Attributes {
		head += " " + attribute.Value + strings.Join(attribute.Entity, "+")
	}
	return head
}

// eachCase runs random queries, and checks what holds whatever the graph's shape: an answer is
// true in the world of its own links, which add up to its cost, and top-k is the first k.
func eachCase(t *testing.T, cycles bool, check func(fail func(string, ...any), decided bool, want, got map[string]int)) {
	coalesced := 0
	for seed := range uint64(1200) {
		r := rand.New(rand.NewPCG(seed, 3))
		db, q := randomDatabase(r, cycles), randomRule(r)
		fail := func(format string, args ...any) {
			t.Fatalf("seed %d: %v\n%v%s", seed, q, db, fmt.Sprintf(format, args...))
		}
		base := readBase(t, db.String())
		answers, got := run(t, base, q.String(), 0), map[string]int{}
		for i, a := range answers {
			var chosen uint
			for _, link := range a.Links {
				chosen |= 1 << (link.Row - 2 - len(db.facts))
			}
			if _, twice := got[headOf(a)]; twice || !db.inWorld(q, chosen)[headOf(a)] || a.Cost != float64(db.cost(chosen))/10 || i > 0 && a.Cost < answers[i-1].Cost {
				fail("wrong answer %+v", a)
			}
			got[headOf(a)] = db.cost(chosen)
			coalesced += min(len(a.Links), 1)
		}
		check(fail, db.tieless && q.showsAll(), db.everyWorld(q), got)
		for _, top := range []int{1, 2, 1 + r.IntN(20)} {
			if diff := cmp.Diff(answers[:min(top, len(answers))], run(t, base, q.String(), top)); diff != "" {
				fail("top %d: %s", top, diff)
			}
		}
	}
	if coalesced < 400 {
		t.Errorf("only %d answers coalesced anything", coalesced)
	}
}

func TestEqualsEveryPossibleWorld(t *testing.T) {
	eachCase(t, false, func(fail func(string, ...any), _ bool, want, got map[string]int) {
		if !maps.Equal(want, got) {
			fail("%s", cmp.Diff(want, got))
		}
	})
}

// Round a cycle, several worlds connect the same entities, and only a cheapest one is an answer.
// If no tie and nothing outside the head decides which, it is one of those that every world gives.
func TestCyclesKeepTheCheapestWorlds(t *testing.T) {
	cheapest := func(heads map[string]int) map[string]int {
		byConstants := map[string]int{}
		for head, cost := range heads {
			constants := strings.Join(slices.DeleteFunc(strings.Fields(head), func(value string) bool { return value[0] == 'e' }), " ")
			if known, ok := byConstants[constants]; !ok || cost < known {
				byConstants[constants] = cost
			}
		}
		return byConstants
	}
	eachCase(t, true, func(fail func(string, ...any), decided bool, want, got map[string]int) {
		if diff := cmp.Diff(cheapest(want), cheapest(got)); diff != "" {
			fail("%s", diff)
		}
		for a := range got {
			if cost, ok := want[a]; decided && (!ok || cost != got[a]) {
				fail("%s at %d is not among %v", a, got[a], want)
			}
			for b := range got {
				if a != b && got[a] <= got[b] && subsumes(a, b) {
					fail("%s subsumes %s", a, b)
				}
			}
		}
	})
}
