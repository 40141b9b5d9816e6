package steinlib

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/unionfind"
	"github.com/evograph/c2d/steiner"
)

// Solve returns a cheapest forest for groups of the file's nodes. Its edges index f.Edges.
func (f *File) Solve(ctx context.Context, groups [][]int, opts steiner.Options) (steiner.Forest, error) {
	// Only the nodes in use get a number, however many the file declares.
	var names []int
	numbers := map[int]int{}
	number := func(name int) int {
		n, known := numbers[name]
		if !known {
			n, numbers[name], names = len(names), len(names), append(names, name)
		}
		return n
	}
	edges := slices.Clone(f.Edges)
	for i, e := range edges {
		edges[i].From, edges[i].To = number(e.From), number(e.To)
	}
	numbered := make([][]int, len(groups))
	for i, group := range groups {
		for _, name := range group {
			if name < 1 || name > f.Nodes {
				return steiner.Forest{}, fmt.Errorf("a group has node %d, but %s has nodes 1 to %d", name, f.Name, f.Nodes)
			}
			numbered[i] = append(numbered[i], number(name))
		}
	}
	graph, err := steiner.NewGraph(len(names), edges)
	if err != nil {
		return steiner.Forest{}, err
	}
	forest, err := graph.Solve(ctx, numbered, opts)
	if errors.Is(err, steiner.ErrDisconnected) {
		u, v := disconnectedPair(len(names), edges, numbered)
		err = fmt.Errorf("%s: %w: no path joins nodes %d and %d", f.Name, err, names[u], names[v])
	}
	var value int64
	for _, e := range forest.Edges {
		value += int64(edges[e].Weight)
		if value > MaxWeight {
			return steiner.Forest{}, fmt.Errorf("%s: %w", f.Name, limit.Exceeded("the answer's value", MaxWeight, "units"))
		}
	}
	return forest, err
}

func disconnectedPair(nodes int, edges []steiner.Edge, groups [][]int) (u, v int) {
	components := unionfind.New(nodes)
	for _, e := range edges {
		components.Union(int32(e.From), int32(e.To))
	}
	for _, group := range groups {
		for _, v := range group {
			if components.Find(int32(v)) != components.Find(int32(group[0])) {
				return group[0], v
			}
		}
	}
	return 0, 0
}
