package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/steiner"
)

// dataset is an evolution graph on entities numbered from 0, with their attributes.
type dataset struct {
	entities   int
	edges      []steiner.Edge
	attributes []attribute
}

type attribute struct {
	entity int
	pair
}

// pair is a name and a value. A value such as "e7" is an entity.
type pair struct{ name, value string }

func entityName(entity int) string { return fmt.Sprint("e", entity) }

// include adds another dataset beside this one, and returns the number of its first entity.
func (d *dataset) include(other dataset) (first int) {
	first = d.entities
	d.entities += other.entities
	for _, e := range other.edges {
		d.edges = append(d.edges, steiner.Edge{From: first + e.From, To: first + e.To, Weight: e.Weight})
	}
	for _, a := range other.attributes {
		d.attributes = append(d.attributes, attribute{entity: first + a.entity, pair: a.pair})
	}
	return first
}

func (d *dataset) link(from, to int) {
	d.edges = append(d.edges, steiner.Edge{From: from, To: to, Weight: 1})
}

// erdosRenyi returns a connected random graph. So sparse a graph is almost never connected by
// chance, so this takes uniformly random edges that join two components until it is, and then any.
func erdosRenyi(r *rand.Rand, entities, edges int) dataset {
	d := dataset{entities: entities}
	component, taken := r.Perm(entities), map[[2]int]bool{}
	for len(d.edges) < min(edges, entities*(entities-1)/2) {
		a, b := r.IntN(entities), r.IntN(entities)
		kept, gone := component[a], component[b]
		if a >= b || taken[[2]int{a, b}] || len(d.edges) < entities-1 && kept == gone {
			continue
		}
		for i := range component {
			if component[i] == gone {
				component[i] = kept
			}
		}
		taken[[2]int{a, b}] = true
		d.link(a, b)
	}
	return d
}

// zipf is the paper's distribution: a pair occurs k times, up to most, with a probability of k to the power -exponent.
type zipf struct {
	exponent float64
	most     int
}

func (z zipf) draw(r *rand.Rand) int {
	for {
		if k := 1 + r.IntN(z.most); r.Float64() < math.Pow(float64(k), -z.exponent) {
			return k
		}
	}
}

// sprinkle adds count attributes to the first few entities, and gets each distinct pair from newPair.
func (d *dataset) sprinkle(r *rand.Rand, count, holders int, z zipf, newPair func(i int) pair) {
	for i := 0; count > 0; i++ {
		p := newPair(i)
		for k := min(z.draw(r), count); k > 0; k, count = k-1, count-1 {
			d.attributes = append(d.attributes, attribute{entity: r.IntN(holders), pair: p})
		}
	}
}

func (d *dataset) addAttributes(r *rand.Rand, count, holders int, exponent float64) {
	d.sprinkle(r, count, holders, zipf{exponent: exponent, most: 15}, func(i int) pair {
		return pair{name: fmt.Sprint("a", i%10), value: fmt.Sprint("v", i)}
	})
}

func (d *dataset) addAssociations(r *rand.Rand, count, holders int, exponent float64) {
	d.sprinkle(r, count, holders, zipf{exponent: exponent, most: 10}, func(i int) pair {
		return pair{name: fmt.Sprint("r", i), value: entityName(r.IntN(d.entities))}
	})
}

// readComponents returns the components of a facts file that have at least five entities.
// Each is numbered breadth first, so that its first entities are connected too.
func readComponents(ctx context.Context, path string) (components []dataset, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	base, err := lineage.Read(ctx, path, data)
	if err != nil {
		return nil, err
	}
	numbers := map[lineage.Term]int{}
	for seed := range lineage.Term(base.Len()) {
		var d dataset
		var members []lineage.Term
		number := func(t lineage.Term) int {
			if _, ok := numbers[t]; !ok {
				numbers[t], members = len(members), append(members, t)
			}
			return numbers[t]
		}
		for number(seed); d.entities < len(members); d.entities++ {
			t := members[d.entities]
			for link := range base.Links(t, lineage.None) {
				d.edges = append(d.edges, steiner.Edge{From: d.entities, To: number(link.To), Weight: link.Weight})
			}
			for link := range base.Links(lineage.None, t) {
				number(link.From)
			}
			for f := range base.Facts(t, lineage.None, lineage.None) {
				d.attributes = append(d.attributes, attribute{
					entity: d.entities,
					pair:   pair{name: base.Text(f.Property), value: base.Text(f.Object)},
				})
			}
		}
		if d.entities >= 5 {
			components = append(components, d)
		}
	}
	return components, nil
}

// first returns the part of a dataset that has at most so many entities.
func (d dataset) first(entities int) dataset {
	return dataset{
		entities:   min(d.entities, entities),
		edges:      slices.DeleteFunc(slices.Clone(d.edges), func(e steiner.Edge) bool { return max(e.From, e.To) >= entities }),
		attributes: slices.DeleteFunc(slices.Clone(d.attributes), func(a attribute) bool { return a.entity >= entities }),
	}
}

// merged connects random components into one graph: each to the one before, or in a star, all to one entity of the first.
func merged(r *rand.Rand, components []dataset, entities int, star bool) dataset {
	var d dataset
	anchor := 0
	for d.entities < entities {
		part := components[r.IntN(len(components))].first(entities - d.entities)
		first := d.include(part)
		if first > 0 {
			d.link(anchor, first+r.IntN(part.entities))
		}
		if first == 0 || !star {
			anchor = first + r.IntN(part.entities)
		}
	}
	return d
}

func (d dataset) base() (*lineage.Base, error) {
	var b lineage.Builder
	entities := map[string]lineage.Term{}
	for e := range d.entities {
		entities[entityName(e)] = b.Entity(entityName(e))
	}
	for _, a := range d.attributes {
		object, ok := entities[a.value]
		if !ok {
			object = b.Literal(a.value)
		}
		b.Fact(lineage.Term(a.entity), a.name, object, lineage.Always())
	}
	for _, e := range d.edges {
		b.Link(lineage.Term(e.From), lineage.Becomes, lineage.Term(e.To), lineage.Always(), e.Weight)
	}
	return b.Build()
}

// pairs returns the distinct pairs, in order of first use.
func (d dataset) pairs() (pairs []pair) {
	seen := map[pair]bool{}
	for _, a := range d.attributes {
		if !seen[a.pair] {
			seen[a.pair], pairs = true, append(pairs, a.pair)
		}
	}
	return pairs
}

// query returns one with a variable for each size, which has so many attributes.
func query(sizes []int, nextPair func() pair) string {
	var head, body []string
	for variable, size := range sizes {
		head = append(head, fmt.Sprintf("x:$x%d", variable))
		for range size {
			p := nextPair()
			body = append(body, fmt.Sprintf(`$x%d(%s:"%s")`, variable, p.name, p.value))
		}
	}
	return "$x0(" + strings.Join(head[1:], ", ") + ") :- " + strings.Join(body, ", ")
}

// shares divides a total into parts that are as equal as they can be.
func shares(total, parts int) []int {
	sizes := make([]int, parts)
	for i := range total {
		sizes[i%parts]++
	}
	return sizes
}
