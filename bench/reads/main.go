// Command reads runs c2d's start-up, its reads and a large commit in turns with what they are
// held against, whole process against whole process, and prints a Markdown table of ratios.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
)

// bench is a scratch folder and the program.
type bench struct {
	dir, c2d          string
	rounds, megabytes int
}

func main() {
	var b bench
	flag.IntVar(&b.rounds, "rounds", 25, "runs of each quick piece of work; a slow one gets a fifth as many")
	flag.IntVar(&b.megabytes, "megabytes", 100, "the size of the large document")
	parts := flag.String("parts", "start,real,large,heap", "what to measure; memory runs two commits and a query once, without git")
	flag.Parse()
	err := process.Setup{}.Run(func(dir, program string) error {
		b.dir, b.c2d = dir, program
		return b.run(strings.Split(*parts, ","))
	})
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(parts []string) error {
	known := map[string]func() error{"start": b.start, "real": b.real, "large": b.large, "heap": b.heap, "memory": b.memory}
	fmt.Println("| work | beside | at most | ratio | figures |\n|---|---|---|---|---|")
	for _, part := range parts {
		if known[part] == nil {
			return fmt.Errorf("got the part %q, want start, real, large, heap or memory", part)
		}
		if err := known[part](); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) has(name string) bool {
	_, err := os.Stat(filepath.Join(b.dir, name))
	return err == nil
}

func (b *bench) fewRounds() int { return max(1, b.rounds/5) }

func (b *bench) on(store string, args ...string) process.Pipeline {
	return process.Of(append([]string{b.c2d, "--store", store}, args...)...)
}

func git(repository string, args ...string) process.Pipeline {
	return process.Of(append([]string{"git", "-C", repository, "-c", "user.name=bench", "-c", "user.email=bench@example.org"}, args...)...)
}

func (b *bench) do(pipelines ...process.Pipeline) error {
	_, err := process.Run(b.dir, pipelines...)
	return err
}

// timed returns work that runs a pipeline, after others that are not timed.
func (b *bench) timed(p process.Pipeline, setUp ...process.Pipeline) func() (process.Cost, error) {
	return func() (process.Cost, error) {
		if err := b.do(setUp...); err != nil {
			return process.Cost{}, err
		}
		return process.Run(b.dir, p)
	}
}

// row is the first columns of a line of the table.
type row struct{ work, beside, target string }

func (r row) print(ratio float64, figures string) {
	fmt.Printf("| %s | %s | %s | %.2f× | %s |\n", r.work, r.beside, r.target, ratio, figures)
}

func (b *bench) compare(r row, rounds int, ours, theirs process.Pipeline) error {
	costs, err := process.InTurns(rounds, b.timed(ours), b.timed(theirs))
	if err != nil {
		return err
	}
	r.print(costs[0].Wall.Seconds()/costs[1].Wall.Seconds(), process.Short(costs[0].Wall)+" / "+process.Short(costs[1].Wall))
	return nil
}
