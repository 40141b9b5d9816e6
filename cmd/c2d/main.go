// Command c2d is version control for XML in which a change is data.
package main

import (
	"os"

	"github.com/evograph/c2d/internal/cli"
	"github.com/evograph/c2d/internal/cli/heap"
	"github.com/evograph/c2d/internal/cli/heap/huge"
	"github.com/evograph/c2d/internal/graph"
)

func main() {
	heap.Tune()
	graph.OnNewColumn = huge.Prefer
	os.Exit(cli.Main())
}
