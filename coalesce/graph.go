package coalesce

import (
	"cmp"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/steiner"
)

// cost is a weight in whole units, so that sums are exact: 0.1 + 0.2 ties with 0.3.
type cost int64

const unlimited cost = math.MaxInt64

// graph is the evolution graph without its directions. It finds a component when first asked for it.
type graph struct {
	base       *lineage.Base
	unitsInOne float64
	lightest   cost // of all links

	components []*component // by term
	nodes      []int32      // by term: its index in its component
}

// component is a set of entities that links connect, or else one term. Its nodes and edges are
// in order of their names, so that the order of a file's rows breaks no tie.
type component struct {
	members  []lineage.Term // by node
	edges    []edge
	incident [][]*edge // by node

	up    []*edge // by node, if the component is a tree: the edge towards node 0
	depth []int32

	solver *steiner.Graph
}

type edge struct {
	link   lineage.Link
	index  int // in its component
	ends   [2]int32
	weight cost
}

func (e *edge) across(node int32) int32 { return e.ends[0] + e.ends[1] - node }

func newGraph(base *lineage.Base) *graph {
	g := &graph{base: base, unitsInOne: 1, components: make([]*component, base.Len()), nodes: make([]int32, base.Len())}
	// A unit is the largest power of ten in which every weight is whole, as long as their sum stays exact.
	const finest, exactSum = 1e15, 1 << 52
	total, lightest := 0.0, 1.0
	for link := range base.Links(lineage.None, lineage.None) {
		for g.unitsInOne < finest && math.Round(link.Weight*g.unitsInOne)/g.unitsInOne != link.Weight {
			g.unitsInOne *= 10
		}
		total, lightest = total+link.Weight, min(lightest, link.Weight)
	}
	for g.unitsInOne > 1 && total*g.unitsInOne > exactSum {
		g.unitsInOne /= 10
	}
	g.lightest = g.units(lightest)
	return g
}

func (g *graph) units(weight float64) cost { return cost(math.Round(weight * g.unitsInOne)) }

// linked reports whether t could be taken as one with anything.
func (g *graph) linked(t lineage.Term) bool {
	if c := g.components[t]; c != nil {
		return len(c.members) > 1
	}
	for range g.base.Links(t, lineage.None) {
		return true
	}
	for range g.base.Links(lineage.None, t) {
		return true
	}
	return false
}

// root returns the term that stands for t's component.
func (g *graph) root(t lineage.Term) lineage.Term {
	if !g.linked(t) {
		return t
	}
	return g.component(t).members[0]
}

func (g *graph) component(t lineage.Term) *component {
	if c := g.components[t]; c != nil {
		return c
	}
	c := &component{}
	reach := func(t lineage.Term) {
		if g.components[t] == nil {
			g.components[t], c.members = c, append(c.members, t)
		}
	}
	reach(t)
	for i := 0; i < len(c.members); i++ {
		for link := range g.base.Links(c.members[i], lineage.None) {
			reach(link.To)
			if link.To != link.From {
				c.edges = append(c.edges, edge{link: link, weight: g.units(link.Weight)})
			}
		}
		for link := range g.base.Links(lineage.None, c.members[i]) {
			reach(link.From)
		}
	}
	g.number(c)
	return c
}

// number puts a component's nodes and edges in order, and keeps the lightest of parallel edges.
func (g *graph) number(c *component) {
	slices.SortFunc(c.members, func(a, b lineage.Term) int { return querytext.Order(g.base.Text(a), g.base.Text(b)) })
	for node, t := range c.members {
		g.nodes[t] = int32(node)
	}
	for i := range c.edges {
		from, to := g.nodes[c.edges[i].link.From], g.nodes[c.edges[i].link.To]
		c.edges[i].ends = [2]int32{min(from, to), max(from, to)}
	}
	slices.SortFunc(c.edges, func(a, b edge) int {
		if order := slices.Compare(a.ends[:], b.ends[:]); order != 0 {
			return order
		}
		return cmp.Or(
			cmp.Compare(a.weight, b.weight),
			cmp.Compare(a.link.Kind, b.link.Kind),
			cmp.Compare(g.nodes[a.link.From], g.nodes[b.link.From]))
	})
	c.edges = slices.CompactFunc(c.edges, func(a, b edge) bool { return a.ends == b.ends })
	degrees := make([]int, len(c.members))
	for i := range c.edges {
		degrees[c.edges[i].ends[0]]++
		degrees[c.edges[i].ends[1]]++
	}
	c.incident = make([][]*edge, len(c.members))
	room := make([]*edge, 2*len(c.edges))
	for node, degree := range degrees {
		c.incident[node], room = room[:0:degree], room[degree:]
	}
	for i := range c.edges {
		e := &c.edges[i]
		e.index = i
		for _, node := range e.ends {
			c.incident[node] = append(c.incident[node], e)
		}
	}
}

func (c *component) isTree() bool { return len(c.edges) < len(c.members) }

// treeForest returns the one forest that connects each group in a tree.
func (c *component) treeForest(groups [][]int) (edges []*edge) {
	if c.up == nil {
		c.hang()
	}
	for _, group := range groups {
		for _, node := range group[1:] {
			for a, b := int32(group[0]), int32(node); a != b; a = c.up[a].across(a) {
				if c.depth[a] < c.depth[b] {
					a, b = b, a
				}
				edges = append(edges, c.up[a])
			}
		}
	}
	slices.SortFunc(edges, func(a, b *edge) int { return cmp.Compare(a.index, b.index) })
	return slices.Compact(edges)
}

// hang roots a tree at node 0.
func (c *component) hang() {
	c.up, c.depth = make([]*edge, len(c.members)), make([]int32, len(c.members))
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		for _, e := range c.incident[node] {
			if child := e.across(node); e != c.up[node] {
				c.up[child], c.depth[child] = e, c.depth[node]+1
				queue = append(queue, child)
			}
		}
	}
}
