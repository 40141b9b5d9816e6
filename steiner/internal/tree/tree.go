package tree

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
)

// CostBits bounds weights and Problem.Below to 1<<CostBits, so that sums of a few cannot overflow.
const CostBits = 58

// ErrMemory is returned when the proof needs more than Problem.Memory.
var ErrMemory = errors.New("out of memory budget")

// Edge is an undirected edge. Its weight is not negative.
type Edge struct {
	U, V   int32
	Weight int64
}

// Problem asks for a cheapest tree that connects the terminals and costs less than Below.
type Problem struct {
	Nodes     int
	Edges     []Edge
	Terminals []int32
	Below     int64
	Memory    int64 // in bytes
}

// Solve returns the indexes of the tree's edges, ascending, or reports that there is no such
// tree. Edges of weight 0 may be among them without need.
func Solve(ctx context.Context, p Problem) (edges []int32, found bool, err error) {
	s := newSolver(ctx, p)
	s.solve()
	if s.err != nil {
		return nil, false, s.err
	}
	return s.answer(), s.found, nil
}

// mostMemory keeps the labels few enough to be numbered in 32 bits.
const mostMemory = 32 << 30

// overhead is the memory that a byte of table takes: a table is copied as it grows, and the
// collector lets garbage reach the size of what is live.
const overhead = 3

// firstEffort is the work that the search gets before the bounds get their first turn.
const firstEffort = 10_000_000

type solver struct {
	*graph
	meter
	random *rand.Rand
	effort int64 // the work of the next turn of searching, and of improving the bounds
	step   cost  // divides every weight

	// An origin is an input edge's index, or the complement of an index in splices.
	splices   [][2]int32
	fixed     []int32 // origins of contracted edges
	fixedCost cost

	found     bool
	incumbent []int32 // origins
	upper     cost    // the incumbent's cost
	lower     cost    // every tree that beats the incumbent costs at least this
}

func newSolver(ctx context.Context, p Problem) *solver {
	s := &solver{
		meter:  meter{ctx: ctx, memory: min(p.Memory, mostMemory) / overhead},
		effort: firstEffort,
		random: rand.New(rand.NewPCG(1, 1)),
	}
	edges := make([]edge, len(p.Edges))
	for i, e := range p.Edges {
		edges[i] = edge{u: e.U, v: e.V, weight: e.Weight, origin: int32(i)}
		for w := e.Weight; w != 0 && e.Weight < p.Below; {
			s.step, w = w, s.step%w
		}
	}
	s.step = max(s.step, 1)
	s.upper = (p.Below + s.step - 1) / s.step * s.step
	s.graph = newGraph(p.Nodes, edges, p.Terminals)
	r := s.newRewrite()
	for i, e := range edges {
		if e.weight == 0 {
			r.contract(int32(i))
		}
	}
	r.apply()
	return s
}

// ceiling is the most that a tree in the present graph may cost to beat the incumbent.
func (s *solver) ceiling() cost { return s.upper - s.step - s.fixedCost }

// raise notes a lower bound on the trees of the present graph.
func (s *solver) raise(bound cost) { s.lower = max(s.lower, s.fixedCost+bound) }

// offer makes a tree of the present graph the incumbent if it is better.
func (s *solver) offer(tree sketch) {
	if tree.cost > s.ceiling() {
		return
	}
	s.found, s.upper, s.incumbent = true, s.fixedCost+tree.cost, slices.Clone(s.fixed)
	for _, e := range tree.edges {
		s.incumbent = append(s.incumbent, s.edges[e].origin)
	}
}

// open reports whether there is still something to prove, and leave to go on.
func (s *solver) open() bool {
	if len(s.terminals) < 2 {
		s.offer(sketch{})
		return false
	}
	return s.err == nil && s.lower <= s.upper-s.step
}

func (s *solver) answer() []int32 {
	var edges []int32
	for stack := slices.Clone(s.incumbent); len(stack) > 0; {
		origin := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if origin >= 0 {
			edges = append(edges, origin)
		} else {
			stack = append(stack, s.splices[^origin][:]...)
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges)
}
