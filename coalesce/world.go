package coalesce

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/steiner"
)

const (
	// solverMemory bounds the search for one Steiner forest, in bytes.
	solverMemory = 256 * mebibyte
	// maxDetours bounds the forests that are tried for one match, to keep apart what a comparison tells apart.
	maxDetours = 10_000
)

// world is a possible world: the entities that a forest's edges connect are one.
type world struct {
	cost    cost
	edges   []*edge
	classes [][]lineage.Term // the forest's trees, each in order of name
}

// demand is the groups of nodes that must each be connected within one component.
type demand struct {
	component *component
	groups    [][]int
}

// demands returns what the slots' entities ask for, and a key that stands for that.
func (s *search) demands() (demands []demand, key []byte) {
	for _, terms := range s.bound {
		if len(terms) < 2 {
			continue
		}
		c, group := s.graph.component(terms[0]), make([]int, len(terms))
		for i, t := range terms {
			group[i] = int(s.graph.nodes[t])
		}
		slices.Sort(group)
		key = binary.AppendUvarint(key, uint64(len(group)))
		for _, node := range group {
			key = binary.AppendUvarint(key, uint64(c.members[node]))
		}
		if at := slices.IndexFunc(demands, func(d demand) bool { return d.component == c }); at >= 0 {
			demands[at].groups = append(demands[at].groups, group)
		} else {
			demands = append(demands, demand{component: c, groups: [][]int{group}})
		}
	}
	return demands, key
}

// cheapestWorld returns the cheapest world in which each slot's entities are one and the
// comparisons hold, or nil.
func (s *search) cheapestWorld() *world {
	demands, key := s.demands()
	w, known := s.worlds[string(key)]
	if !known {
		w = s.solve(demands, nil)
		if w == nil {
			return nil
		}
		s.worlds[string(key)] = w
		s.hold(&s.cacheBytes, worldEntryBytes+len(key)+w.bytes())
	}
	if s.comparisonsHoldIn(w) {
		return w
	}
	d := detours{search: s, demands: demands, choices: map[*edge]choice{}}
	d.avoid(w)
	if d.best != nil {
		s.hold(&s.roundBytes, d.best.bytes())
	}
	return d.best
}

// choice is what has been decided about an edge.
type choice uint8

const (
	undecided choice = iota
	banned
	paidFor
)

// solve returns the world of a minimum Steiner forest, or nil if there is none.
func (s *search) solve(demands []demand, choices map[*edge]choice) *world {
	var edges []*edge
	for _, d := range demands {
		s.fail(s.ctx.Err())
		if s.err != nil {
			return nil
		}
		more, err := d.forest(s, choices)
		if errors.Is(err, steiner.ErrMemory) {
			err = limit.Exceeded("the search for one Steiner forest", solverMemory/mebibyte, "MiB")
		}
		if err != nil {
			if !errors.Is(err, steiner.ErrDisconnected) {
				s.fail(err)
			}
			return nil
		}
		edges = append(edges, more...)
	}
	return s.graph.world(edges)
}

func (d demand) forest(s *search, choices map[*edge]choice) ([]*edge, error) {
	c := d.component
	if c.isTree() {
		edges := c.treeForest(d.groups)
		if slices.ContainsFunc(edges, func(e *edge) bool { return choices[e] == banned }) {
			return nil, steiner.ErrDisconnected
		}
		return edges, nil
	}
	solver, err := c.solverFor(choices)
	if err != nil {
		return nil, err
	}
	forest, err := solver.Solve(s.ctx, d.groups, steiner.Options{Memory: solverMemory})
	edges := make([]*edge, len(forest.Edges))
	for i, index := range forest.Edges {
		edges[i] = &c.edges[index]
	}
	return edges, err
}

func (c *component) solverFor(choices map[*edge]choice) (*steiner.Graph, error) {
	if choices == nil && c.solver != nil {
		return c.solver, nil
	}
	edges := make([]steiner.Edge, len(c.edges))
	for i := range c.edges {
		e := &c.edges[i]
		edges[i] = steiner.Edge{From: int(e.ends[0]), To: int(e.ends[1]), Weight: float64(e.weight)}
		switch choices[e] {
		case banned:
			edges[i].To = edges[i].From // a loop is of no use, and keeps the numbering
		case paidFor:
			edges[i].Weight = 0
		}
	}
	solver, err := steiner.NewGraph(len(c.members), edges)
	if choices == nil {
		c.solver = solver
	}
	return solver, err
}

// world returns the world of a forest.
func (g *graph) world(edges []*edge) *world {
	w := &world{edges: edges}
	terms := make([]lineage.Term, 0, 2*len(edges))
	for _, e := range edges {
		w.cost += e.weight
		terms = append(terms, e.link.From, e.link.To)
	}
	slices.Sort(terms)
	terms = slices.Compact(terms)
	leaders := make([]int, len(terms))
	for i := range leaders {
		leaders[i] = i
	}
	leader := func(t lineage.Term) int {
		i, _ := slices.BinarySearch(terms, t)
		for ; leaders[i] != i; i = leaders[i] {
			leaders[i] = leaders[leaders[i]]
		}
		return i
	}
	for _, e := range edges {
		leaders[leader(e.link.From)] = leader(e.link.To)
	}
	classOf := make([]int, len(terms)) // by leader, from 1
	for _, t := range terms {
		class := &classOf[leader(t)]
		if *class == 0 {
			w.classes = append(w.classes, nil)
			*class = len(w.classes)
		}
		w.classes[*class-1] = append(w.classes[*class-1], t)
	}
	for _, class := range w.classes {
		slices.SortFunc(class, g.compareNodes)
	}
	return w
}

func (g *graph) compareNodes(a, b lineage.Term) int { return cmp.Compare(g.nodes[a], g.nodes[b]) }

// has reports whether a class holds t.
func (g *graph) has(class []lineage.Term, t lineage.Term) bool {
	at, found := slices.BinarySearchFunc(class, t, g.compareNodes)
	return found && class[at] == t
}

// class returns all that t is one with in a world, or nil if it stands alone.
func (g *graph) class(w *world, t lineage.Term) []lineage.Term {
	for _, class := range w.classes {
		if g.has(class, t) {
			return class
		}
	}
	return nil
}

// valueIn returns what a filled slot stands for in a world.
func (s *search) valueIn(w *world, slot int) []lineage.Term {
	if class := s.graph.class(w, s.bound[slot][0]); class != nil && !s.query.slots[slot].single {
		return class
	}
	return s.bound[slot]
}

func (s *search) comparisonsHoldIn(w *world) bool {
	return s.comparisonsHold(s.query.comparisons, func(slot int) []lineage.Term { return s.valueIn(w, slot) })
}

// detours looks for the cheapest world in which the comparisons hold, where the cheapest of
// all takes too much as one: with $x != $y, a forest may not join $x to $y. Taking more as
// one never makes a comparison true, so a better forest lacks some edge of one that failed.
type detours struct {
	*search
	demands []demand
	choices map[*edge]choice
	paid    []*edge
	tried   int
	best    *world
}

// avoid tries, for each edge of a failed forest, the forests that lack it and have those before it.
func (d *detours) avoid(failed *world) {
	paidBefore := len(d.paid)
	for _, e := range failed.edges {
		if d.choices[e] == paidFor {
			continue
		}
		if !d.comparisonsHoldIn(d.graph.world(d.paid)) || d.err != nil {
			break
		}
		d.choices[e] = banned
		d.try()
		d.choices[e], d.paid = paidFor, append(d.paid, e)
	}
	for _, e := range d.paid[paidBefore:] {
		delete(d.choices, e)
	}
	d.paid = d.paid[:paidBefore]
}

func (d *detours) try() {
	w := d.solve(d.demands, d.choices)
	if w == nil {
		return
	}
	d.tried++
	if d.tried > maxDetours {
		d.fail(limit.Exceeded("keeping compared entities apart", maxDetours, "forests"))
		return
	}
	atLeast := w.cost
	for _, e := range d.paid {
		if !slices.Contains(w.edges, e) {
			atLeast += e.weight
		}
	}
	switch {
	case d.best != nil && atLeast >= d.best.cost:
	case d.comparisonsHoldIn(w):
		d.best = w
	default:
		d.avoid(w)
	}
}
