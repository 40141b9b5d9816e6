package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/steinlib"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/steiner"
)

func TestCheckAnswer(t *testing.T) {
	file := &steinlib.File{Nodes: 4, Terminals: []int{1, 3}, Edges: []steiner.Edge{
		{From: 1, To: 2, Weight: 1}, {From: 2, To: 3, Weight: 1}, {From: 1, To: 3, Weight: 5}, {From: 2, To: 4, Weight: 1},
	}}
	for output, want := range map[string]string{
		"VALUE 2\n2 1\n2 3\n": "<nil>",
		"VALUE 5\n1 3\n":      `want "VALUE 2"`,
		"VALUE 2\n1 3\n":      "weigh 5",
		"VALUE 2\n1 4\n":      "not an edge",
		"VALUE 2\n1 2\n2 1\n": "cycle",
		"VALUE 2\n1 2\n2 4\n": "terminal 3",
	} {
		if got := fmt.Sprint(checkAnswer(file, 2, output)); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", output, got, want)
		}
	}
}

func TestSmallInstancesAreSolved(t *testing.T) {
	instances, err := readInstances(shareddata.Path(t, "pace.tar.gz"))
	if err != nil {
		t.Fatal(err)
	}
	for _, in := range instances {
		file, err := steinlib.Parse(in.name, in.text)
		if err != nil {
			t.Fatal(err)
		}
		if len(file.Terminals) > fewTerminals {
			continue
		}
		forest, err := file.Solve(t.Context(), [][]int{file.Terminals}, steiner.Options{})
		if err != nil {
			t.Fatal(in.name, err)
		}
		var output strings.Builder
		fmt.Fprintf(&output, "VALUE %.0f\n", forest.Cost)
		for _, e := range forest.Edges {
			fmt.Fprintln(&output, file.Edges[e].From, file.Edges[e].To)
		}
		if err := checkAnswer(file, in.optimum, output.String()); err != nil {
			t.Errorf("%s: %v", in.name, err)
		}
	}
}
