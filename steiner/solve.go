package steiner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/unionfind"
)

const defaultMemory = 1 << 30

// demand asks that two nodes of a block be connected within it.
type demand struct{ block, u, v int32 }

// Solve returns a cheapest forest that connects the nodes within each group. Groups may
// overlap, and may repeat a node. The same graph, groups and options always give the same forest.
//
// The error matches [ErrDisconnected] or [ErrMemory], is the context's, or says that a
// node is not in the graph.
func (g *Graph) Solve(ctx context.Context, groups [][]int, opts Options) (Forest, error) {
	if err := ctx.Err(); err != nil {
		return Forest{}, err
	}
	demands, err := g.demands(groups)
	if err != nil {
		return Forest{}, err
	}
	var forest Forest
	for len(demands) > 0 {
		count := 1
		for count < len(demands) && demands[count].block == demands[0].block {
			count++
		}
		if b := g.blocks[demands[0].block]; b.net == nil {
			forest.Edges = append(forest.Edges, int(b.bridge))
		} else {
			j := job{network: b.net, ctx: ctx, memory: cmp.Or(opts.Memory, defaultMemory)}
			links, err := j.forest(disjointGroups(demands[:count]))
			if err != nil {
				return Forest{}, err
			}
			for _, l := range links {
				forest.Edges = append(forest.Edges, int(b.net.links[l].edge))
			}
		}
		demands = demands[count:]
	}
	slices.Sort(forest.Edges)
	for _, e := range forest.Edges {
		forest.Cost += g.weights[e]
	}
	return forest, nil
}

// demands breaks the groups down into what they ask of each block, sorted by block.
func (g *Graph) demands(groups [][]int) ([]demand, error) {
	demands := make([]demand, 0, 16)
	members := make([]int, 0, 16)
	for _, group := range groups {
		for _, v := range group {
			if v < 0 || v >= len(g.places) {
				return nil, fmt.Errorf("a group has node %d, want nodes from 0 to %d", v, len(g.places)-1)
			}
		}
		// In depth-first order, the paths between neighbours cross each block only a few times.
		members = append(members[:0], group...)
		slices.SortFunc(members, func(a, b int) int { return cmp.Compare(g.places[a].order, g.places[b].order) })
		for i := 1; i < len(members); i++ {
			a, b := g.places[members[i-1]], g.places[members[i]]
			if a.root != b.root {
				return nil, ErrDisconnected
			}
			demands = g.appendPath(demands, a, b)
		}
	}
	slices.SortFunc(demands, func(a, b demand) int { return cmp.Compare(a.block, b.block) })
	return demands, nil
}

func (g *Graph) appendPath(demands []demand, a, b place) []demand {
	for a.block != b.block {
		if a.depth < b.depth {
			a, b = b, a
		}
		demands = append(demands, demand{block: a.block, u: a.local, v: 0})
		a = g.places[g.blocks[a.block].head]
	}
	if a != b {
		demands = append(demands, demand{block: a.block, u: a.local, v: b.local})
	}
	return demands
}

// disjointGroups returns the sets of nodes that one block's demands tie together.
func disjointGroups(demands []demand) [][]int32 {
	nodes := make([]int32, 0, 2*len(demands))
	for _, d := range demands {
		nodes = append(nodes, d.u, d.v)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	tied := unionfind.New(len(nodes))
	for _, d := range demands {
		u, _ := slices.BinarySearch(nodes, d.u)
		v, _ := slices.BinarySearch(nodes, d.v)
		tied.Union(int32(u), int32(v))
	}
	return classes(nodes, tied)
}

// classes gathers items by the sets that their indexes are in.
func classes[T any](items []T, sets unionfind.Sets) [][]T {
	gathered := make([][]T, len(items))
	for i, item := range items {
		first := sets.Find(int32(i))
		gathered[first] = append(gathered[first], item)
	}
	return slices.DeleteFunc(gathered, func(class []T) bool { return class == nil })
}
