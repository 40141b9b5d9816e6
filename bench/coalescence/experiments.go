package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/evograph/c2d/coalesce"
	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/steiner"
)

// lab holds what all experiments share.
type lab struct {
	ctx      context.Context
	seed     uint64
	queries  int
	communes []dataset // or none
}

// source makes a dataset of some size.
type source struct {
	name string
	make func(r *rand.Rand, entities int) dataset
}

// random returns the same stream every time, so that curves that differ in one thing have the same data.
func (l *lab) random() *rand.Rand { return rand.New(rand.NewPCG(l.seed, 7)) }

// The paper's small synthetic graph.
const smallEntities, smallEdges = 57, 65

func synthetic(r *rand.Rand, entities int) dataset {
	edges := entities * 11 / 10
	if entities == smallEntities {
		edges = smallEdges
	}
	d := erdosRenyi(r, entities, edges)
	d.addAttributes(r, 10*entities, entities, 3)
	return d
}

// associated is synthetic with so many associations for each entity.
func associated(each int) func(*rand.Rand, int) dataset {
	return func(r *rand.Rand, entities int) dataset {
		d := synthetic(r, entities)
		d.addAssociations(r, each*entities, entities, 3)
		return d
	}
}

// bySource returns a curve for each kind of graph.
func (l *lab) bySource(at func(s source, x float64) (time.Duration, error)) (curves []curve) {
	sources := []source{{"Erdős–Rényi", synthetic}}
	if l.communes != nil {
		sources = append(sources,
			source{name: "communes, chain", make: func(r *rand.Rand, n int) dataset { return merged(r, l.communes, n, false) }},
			source{name: "communes, star", make: func(r *rand.Rand, n int) dataset { return merged(r, l.communes, n, true) }})
	}
	for _, s := range sources {
		curves = append(curves, curve{name: s.name, at: func(x float64) (time.Duration, error) { return at(s, x) }})
	}
	return curves
}

// by returns a curve for each value, named by a format.
func by[T any](format string, values []T, at func(value T, x float64) (time.Duration, error)) (curves []curve) {
	for _, value := range values {
		curves = append(curves, curve{name: fmt.Sprintf(format, value), at: func(x float64) (time.Duration, error) {
			return at(value, x)
		}})
	}
	return curves
}

func steps(from, to, step float64) (xs []float64) {
	for i := 0.0; from+i*step < to+step/2; i++ {
		xs = append(xs, from+i*step)
	}
	return xs
}

func (l *lab) figures() []figure {
	return []figure{{"forest", l.forestPanels()}, {"query", l.queryPanels()}, {"data", l.dataPanels()}}
}

// forestPanels are the paper's Figure 3.
func (l *lab) forestPanels() []*panel {
	few, sizes := []int{1, 2, 3}, steps(25, 250, 25)
	return []*panel{
		{"Steiner tree, 57 entities", "terminals", steps(2, 10, 1), l.bySource(func(s source, x float64) (time.Duration, error) {
			return l.timeForests(s.make(l.random(), smallEntities), int(x))
		})},
		{"Steiner forest, 57 entities", "terminals", steps(6, 10, 1),
			by("groups: %d", few, func(groups int, x float64) (time.Duration, error) {
				return l.timeForests(synthetic(l.random(), smallEntities), shares(int(x), groups)...)
			})},
		{"Steiner forest, two groups of three", "entities", sizes, l.bySource(func(s source, x float64) (time.Duration, error) {
			return l.timeForests(s.make(l.random(), int(x)), 3, 3)
		})},
		{"Steiner forest, six terminals", "entities", sizes, by("groups: %d", few, func(groups int, x float64) (time.Duration, error) {
			return l.timeForests(synthetic(l.random(), int(x)), shares(6, groups)...)
		})},
	}
}

// queryPanels are the paper's Figure 4.
func (l *lab) queryPanels() []*panel {
	few, sizes := []int{1, 2, 3}, steps(25, 250, 25)
	return []*panel{
		{"Query of one variable, 57 entities", "atoms", steps(2, 10, 1), l.bySource(func(s source, x float64) (time.Duration, error) {
			return l.timeQueries(s.make(l.random(), smallEntities), int(x))
		})},
		{"Query with associations, 57 entities", "atoms", steps(4, 10, 1),
			by("variables: %d", few, func(variables int, x float64) (time.Duration, error) {
				return l.timeQueries(associated(1)(l.random(), smallEntities), shares(int(x), variables)...)
			})},
		{"Query of three variables and seven atoms", "entities", sizes, l.bySource(func(s source, x float64) (time.Duration, error) {
			return l.timeQueries(s.make(l.random(), int(x)), 2, 2, 3)
		})},
		{"Query of six atoms, with associations", "entities", sizes,
			by("variables: %d", few, func(variables int, x float64) (time.Duration, error) {
				return l.timeQueries(associated(5)(l.random(), int(x)), shares(6, variables)...)
			})},
	}
}

// dataPanels are the paper's Figure 5.
func (l *lab) dataPanels() []*panel {
	byTop := by("top %d", []int{0, 10, 1}, func(top int, exponent float64) (time.Duration, error) {
		r := l.random()
		d := erdosRenyi(r, smallEntities, smallEdges)
		d.addAttributes(r, 10_000, 30, exponent)
		d.addAssociations(r, 1000, 15, exponent)
		// Drawing from all attributes makes common pairs common, so that there are answers to leave out.
		var pairs []pair
		for _, a := range d.attributes {
			pairs = append(pairs, a.pair)
		}
		return l.timeQueriesOf(d, pairs, top, 3, 3)
	})
	byTop[0].name = "all answers"
	return []*panel{
		{"Query of six atoms, 300 entities", "components", steps(1, 5, 1),
			by("exponent %v", []float64{2.5, 3, 3.5}, func(exponent, x float64) (time.Duration, error) {
				r := l.random()
				var d dataset
				for _, entities := range shares(300, int(x)) {
					d.include(erdosRenyi(r, entities, entities*11/10))
				}
				d.addAttributes(r, 1000, d.entities, exponent)
				d.addAssociations(r, 100, d.entities, exponent)
				return l.timeQueries(d, 3, 3)
			})},
		{"Query of six atoms, 11,000 attributes", "Zipf exponent", steps(2.25, 3.05, 0.1), byTop},
	}
}

// timeForests returns the mean time to connect random groups of the given sizes.
func (l *lab) timeForests(d dataset, sizes ...int) (time.Duration, error) {
	graph, err := steiner.NewGraph(d.entities, d.edges)
	if err != nil {
		return 0, err
	}
	r := l.random()
	return l.mean(func() func() error {
		var groups [][]int
		for nodes, i := r.Perm(d.entities), 0; i < len(sizes); i++ {
			groups, nodes = append(groups, nodes[:sizes[i]]), nodes[sizes[i]:]
		}
		return func() error {
			_, err := graph.Solve(l.ctx, groups, steiner.Options{})
			return err
		}
	})
}

// timeQueries returns the mean time to find all answers to queries of random distinct pairs, with so many atoms for each variable.
func (l *lab) timeQueries(d dataset, sizes ...int) (time.Duration, error) {
	return l.timeQueriesOf(d, d.pairs(), 0, sizes...)
}

func (l *lab) timeQueriesOf(d dataset, pairs []pair, top int, sizes ...int) (time.Duration, error) {
	base, err := d.base()
	if err != nil {
		return 0, err
	}
	r := l.random()
	return l.mean(func() func() error {
		text := query(sizes, func() pair { return pairs[r.IntN(len(pairs))] })
		return func() error {
			_, err := countAnswers(l.ctx, base, text, top)
			return err
		}
	})
}

// mean times the work that prepare returns, and not its preparation. Each piece counts with its
// best of three runs, which leaves out the pauses that other processes cause.
func (l *lab) mean(prepare func() (work func() error)) (time.Duration, error) {
	var total time.Duration
	for range l.queries {
		work, best := prepare(), time.Duration(math.MaxInt64)
		for range 3 {
			start := time.Now()
			if err := work(); err != nil {
				return 0, err
			}
			best = min(best, time.Since(start))
		}
		total += best
	}
	return total / time.Duration(l.queries), nil
}

func countAnswers(ctx context.Context, base *lineage.Base, text string, top int) (count int, err error) {
	q, err := coalesce.Parse(text)
	if err != nil {
		return 0, err
	}
	for _, err := range q.Run(ctx, base, top) {
		if err != nil {
			return 0, err
		}
		count++
	}
	return count, nil
}
