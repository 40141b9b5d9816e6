package tree

import (
	"context"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/evograph/c2d/steiner/internal/plain"
)

var rounds = flag.Int("rounds", 300, "how many random problems each test tries")

// example is a problem with its known optimum.
type example struct {
	Problem
	optimum cost
}

func randomExample(seed int) example {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	p := randomCube(random)
	if seed%4 < 3 {
		p = randomGraph(random, seed%4)
	}
	trees := plain.Trees(plainForm(p))
	return example{p, cost(trees[len(trees)-1])}
}

// randomCube makes a problem whose bounds seldom meet by themselves.
func randomCube(random *rand.Rand) Problem {
	p, spread := hypercube(5+random.IntN(2)), 1+random.Int64N(20)
	for i := range p.Edges {
		p.Edges[i].Weight = 100 + random.Int64N(spread)
	}
	random.Shuffle(len(p.Terminals), func(i, j int) { p.Terminals[i], p.Terminals[j] = p.Terminals[j], p.Terminals[i] })
	p.Terminals = p.Terminals[:6+random.IntN(4)]
	return p
}

// Kinds of graph. Any other is a grid with holes.
const (
	unstructured = iota
	heavyTerminals
)

// randomGraph makes a connected graph. Narrow ranges of weights give many ties.
func randomGraph(random *rand.Rand, kind int) Problem {
	nodes, k := 12+random.IntN(70), 2+random.IntN(8)
	least, spread := random.Int64N(3)*random.Int64N(20), []int64{1, 3, 10, 1000}[random.IntN(4)]
	p := Problem{Nodes: nodes, Below: 1 << CostBits, Memory: 1 << 30}
	join := func(u, v int, extra int64) {
		p.Edges = append(p.Edges, Edge{int32(u), int32(v), least + extra + random.Int64N(spread+1)})
	}
	width, density := int(math.Sqrt(float64(nodes))), 1+random.IntN(4)
	for v := 1; v < nodes; v++ {
		if kind == unstructured {
			join(v, random.IntN(v), 0)
			for range density {
				join(v, random.IntN(nodes), 0)
			}
			continue
		}
		if v < width || v%width > 0 && random.IntN(8) > 0 {
			join(v, v-1, 0)
		}
		if v >= width {
			join(v, v-width, 0)
		}
	}
	for _, v := range random.Perm(nodes)[:k] {
		if kind == heavyTerminals {
			v = p.Nodes
			p.Nodes++
			for range 1 + density {
				join(v, random.IntN(nodes), 10_000)
			}
		}
		p.Terminals = append(p.Terminals, int32(v))
	}
	return p
}

func plainForm(p Problem) (nodes int, edges []plain.Edge, terminals []int) {
	for _, e := range p.Edges {
		edges = append(edges, plain.Edge{From: int(e.U), To: int(e.V), Weight: float64(e.Weight)})
	}
	for _, t := range p.Terminals {
		terminals = append(terminals, int(t))
	}
	return p.Nodes, edges, terminals
}

var examples []example

// eachExample tries the same seeded problems in every test, solving each plainly only once.
func eachExample(try func(seed int, e example)) {
	for seed := range *rounds {
		if seed == len(examples) {
			examples = append(examples, randomExample(seed))
		}
		try(seed, examples[seed])
	}
}

func (e example) check(t *testing.T, seed int, answer []int32) {
	t.Helper()
	nodes, edges, terminals := plainForm(e.Problem)
	var chosen []plain.Edge
	var total cost
	for _, i := range answer {
		chosen, total = append(chosen, edges[i]), total+e.Edges[i].Weight
	}
	if connects := plain.Connects(nodes, chosen, [][]int{terminals}); !connects || total != e.optimum {
		t.Fatalf("seed %d: the answer costs %d and connects the terminals: %v; the optimum is %d", seed, total, connects, e.optimum)
	}
}

// wantOften fails a test whose problems seldom reached the code that it is about.
func wantOften(t *testing.T, what string, count int) {
	t.Helper()
	if count < *rounds/20 {
		t.Errorf("%s in only %d of %d problems", what, count, *rounds)
	}
}

func TestSolveEqualsPlainSolver(t *testing.T) {
	eachExample(func(seed int, e example) {
		answer, _, err := Solve(t.Context(), e.Problem)
		if err != nil {
			t.Fatal(seed, err)
		}
		e.check(t, seed, answer)
		e.Below = e.optimum
		if _, found, err := Solve(t.Context(), e.Problem); found || err != nil {
			t.Fatalf("seed %d: below the optimum, found = %v, err = %v", seed, found, err)
		}
	})
}

// With no effort for the search, the bounds take their turn at every chance.
func TestSolveWithBoundsInterrupting(t *testing.T) {
	interrupted := 0
	eachExample(func(seed int, e example) {
		s := newSolver(t.Context(), e.Problem)
		s.effort = 2
		s.solve()
		if s.effort > 2 {
			interrupted++
		}
		e.check(t, seed, s.answer())
	})
	wantOften(t, "the bounds took a turn", interrupted)
}

func TestEachReductionKeepsAnOptimum(t *testing.T) {
	for name, test := range map[string]func(*rewrite){
		"leaves": (*rewrite).leaves, "chains": (*rewrite).chains, "nearest vertices": (*rewrite).nearestVertices,
		"long edges": (*rewrite).longEdges, "special distances": (*rewrite).specialDistances,
		"bounded edges": func(r *rewrite) {
			if d := r.ascend(r.terminals[0]); d != nil {
				r.boundedEdges(d)
			}
		},
	} {
		reduced := 0
		eachExample(func(seed int, e example) {
			e.Below = e.optimum + 1
			s := newSolver(t.Context(), e.Problem)
			before := s.graph
			s.run(test)
			if s.graph != before {
				reduced++
				searchAlone(s, (*solver).ascendFromFirst)
				e.check(t, seed, s.answer())
			}
		})
		wantOften(t, name+" reduced the graph", reduced)
	}
}

func (s *solver) ascendFromFirst() *dual { return s.ascend(s.terminals[0]) }

// searchAlone runs the search with no heuristic, which could hide a tree that it lost.
func searchAlone(s *solver, bound func(*solver) *dual) {
	if !s.open() {
		return
	}
	if d := bound(s); d != nil {
		s.effort = math.MaxInt64 / 2
		(&bounds{builder: s.newBuilder(), dual: d}).newSearch().run()
	}
}

func TestSearchAloneFindsTheOptimum(t *testing.T) {
	for name, bound := range map[string]func(*solver) *dual{
		"no bound": func(s *solver) *dual {
			return &dual{root: s.terminals[0], potential: make([]cost, s.nodes()*len(s.terminals)), reduced: s.weights()}
		},
		"dual ascent": (*solver).ascendFromFirst,
		"relaxation": func(s *solver) *dual {
			x := s.newRelaxation(s.ascendFromFirst())
			for range 1 + s.random.IntN(200) {
				x.iterate()
			}
			return x.dual()
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachExample(func(seed int, e example) {
				e.Edges = slices.Clone(e.Edges)
				for i := range e.Edges { // finer units let a bound fall between two weights
					e.Edges[i].Weight <<= 20
				}
				e.optimum <<= 20
				for _, slack := range []cost{0, e.optimum / 50, e.optimum} {
					e.Below = e.optimum + 1 + slack
					s := newSolver(t.Context(), e.Problem)
					searchAlone(s, bound)
					e.check(t, seed, s.answer())
				}
			})
		})
	}
}

func TestSeparatorRuleDropsLabels(t *testing.T) {
	dropping := 0
	eachExample(func(_ int, e example) {
		s := newSolver(t.Context(), e.Problem)
		if len(s.terminals) < 4 {
			return
		}
		x := (&bounds{builder: s.newBuilder(), dual: s.ascendFromFirst()}).newSearch()
		if x.build(1) && x.build(2) && x.dropped > 0 {
			dropping++
		}
	})
	wantOften(t, "the rule dropped a label", dropping)
}

func TestSetsWiderThanAWord(t *testing.T) {
	for seed, nodes := range []int{70, 72, 100, 136, 150} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		p := Problem{Nodes: nodes, Memory: 1 << 30}
		for v := range int32(nodes) {
			for back := int32(1); back <= min(v, 3); back++ {
				p.Edges = append(p.Edges, Edge{v, v - back, 1 + random.Int64N(100)})
			}
		}
		for _, v := range random.Perm(nodes)[6:] {
			p.Terminals = append(p.Terminals, int32(v))
		}
		e := example{p, cost(plain.EveryNodeSet(plainForm(p)))}
		e.Below = e.optimum + 3
		s := newSolver(t.Context(), e.Problem)
		searchAlone(s, (*solver).ascendFromFirst)
		e.check(t, seed, s.answer())
	}
}

// hypercube is a problem of the hardest known kind: unit weights, and every other node a terminal.
func hypercube(dimensions int) Problem {
	p := Problem{Nodes: 1 << dimensions, Below: 1 << CostBits, Memory: 1 << 30}
	for v := range int32(p.Nodes) {
		odd := false
		for bit := int32(1); bit <= v; bit <<= 1 {
			if v&bit != 0 {
				p.Edges, odd = append(p.Edges, Edge{v, v ^ bit, 1}), !odd
			}
		}
		if odd {
			p.Terminals = append(p.Terminals, v)
		}
	}
	return p
}

func TestUnprovedTreeIsNotReturned(t *testing.T) {
	for _, memory := range []int64{1 << 10, 1 << 20} {
		p := hypercube(7)
		p.Memory = memory
		if edges, found, err := Solve(t.Context(), p); !errors.Is(err, ErrMemory) || found || edges != nil {
			t.Errorf("with %d bytes: got %v, %v, %v; want only ErrMemory", memory, edges, found, err)
		}
	}
	for _, polls := range []int{0, 3, 30, 300} {
		edges, found, err := Solve(&expiring{t.Context(), polls}, hypercube(8))
		if !errors.Is(err, context.DeadlineExceeded) || found || edges != nil {
			t.Errorf("after %d polls: got %v, %v, %v; want only the context's error", polls, edges, found, err)
		}
	}
}

// expiring is a context that ends after it has been asked a number of times.
type expiring struct {
	context.Context
	polls int
}

func (e *expiring) Err() error {
	e.polls--
	if e.polls < 0 {
		return context.DeadlineExceeded
	}
	return nil
}
