// Command collections runs c2d, git and xmllint in turns on whole repositories, whole process
// against whole process, and shows how a collection of many files grows. It prints Markdown tables.
package main

import (
	"flag"
	"fmt"
	"log"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
)

// bench is a scratch folder and the program.
type bench struct {
	dir, c2d, only string
	rounds         int
}

func main() {
	var b bench
	flag.IntVar(&b.rounds, "rounds", 9, "runs of each quick piece of work; an import runs once")
	flag.StringVar(&b.only, "only", "", `measure only the repository of this name, or with "growth" none`)
	flag.Parse()
	err := process.Setup{}.Run(b.run)
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(dir, program string) error {
	b.dir, b.c2d = dir, program
	for _, r := range repositories {
		if strings.Contains(r.name, b.only) {
			if err := b.measure(r); err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
		}
	}
	if strings.Contains("growth", b.only) {
		return b.growth()
	}
	return nil
}

// work is something to time.
type work = func() (process.Cost, error)

// in returns work that runs a command in a folder.
func in(dir string, args ...string) work {
	return func() (process.Cost, error) { return process.Run(dir, process.Of(args...)) }
}

// after returns work that first runs a shell command, which is not timed.
func after(dir, setUp string, timed work) work {
	return func() (process.Cost, error) {
		if _, err := process.Run(dir, process.Of("sh", "-c", setUp)); err != nil {
			return process.Cost{}, err
		}
		return timed()
	}
}
