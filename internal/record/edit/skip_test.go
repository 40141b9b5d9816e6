package edit

import (
	"math/rand/v2"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestNeighboursEqualAScan(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := graph.New(xmltext.Shape{}, "")
		shape := g.Intern(xmltext.Plain(xmltext.Element, "a"))
		parent := g.AddDataNode(graph.Root, graph.None, shape, "", g.NewID())
		edges := []graph.Row{graph.None}
		add := func() {
			after := edges[random.IntN(len(edges))*min(random.IntN(20), 1)] // now and then before all
			edges = append(edges, g.AddDataNode(parent, after, shape, "", g.NewID()))
		}
		for range 300 {
			add()
		}
		head := g.Head()
		n := neighbours{head: head}
		for instant := range graph.Instant(3000) {
			g.ApplyAtomicChange(graph.Remove, parent, instant+1)
			edge := edges[1+random.IntN(len(edges)-1)]
			if random.IntN(60) == 0 {
				add()
				add()
			} else if head.Live(edge) {
				g.EndDataEdge(edge)
			}
			next, previous := edge, edge
			for next != graph.None && !head.Live(next) {
				next = g.NextEver(next)
			}
			for previous != graph.None && !head.Live(previous) {
				previous = g.PreviousEver(previous)
			}
			if from, upTo := n.from(edge), n.upTo(edge); from != next || upTo != previous {
				t.Fatalf("seed %d, instant %d: got %d and %d, want %d and %d", seed, instant, from, upTo, next, previous)
			}
		}
		if len(n.lists) == 0 {
			t.Errorf("seed %d: no run was long", seed)
		}
	}
}
