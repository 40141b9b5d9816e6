// Command scale shows how c2d's time and memory grow, and how soon it refuses input past its
// limits. It runs whole processes on seeded input, and prints Markdown tables.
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
	dir, c2d, only string
	rounds         int
}

func main() {
	var b bench
	flag.IntVar(&b.rounds, "rounds", 3, "runs of each piece of work")
	flag.StringVar(&b.only, "only", "", "measure only the work whose name holds this")
	program := flag.String("c2d", "", "the program to measure, by its full path (default: build it)")
	flag.Parse()
	err := process.Setup{Program: *program}.Run(b.run)
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(dir, program string) error {
	b.dir, b.c2d = dir, program
	if err := b.growth(); err != nil {
		return err
	}
	return b.limits()
}

// work readies one size of some work, and returns the bytes of its input and what to time.
type work func(scale int) (size int64, run func() (process.Cost, error), err error)

func (b *bench) growth() error {
	fmt.Println("| work | small | ten times that | ratio | peak memory, by the large input |\n|---|---|---|---|---|")
	for _, w := range []struct {
		name string
		work work
	}{
		{"first commit, 10 and 100 MB", b.onDocument(false, "commit", "d", "a.xml")},
		{"next commit, 1 record in 100 edited", b.onDocument(true, "commit", "d", "b.xml")},
		{"snapshot", b.onDocument(true, "snapshot", "d")},
		{"query", b.onDocument(true, "query", "d", "count(//item[price > 500]/name)")},
		{"diff of two files", b.onDocument(false, "diff", "--files", "a.xml", "b.xml")},
		{"diff of 50,000 and 500,000 siblings, 8 kinds, no key", b.onSiblings},
		{"import of 1,000 and 10,000 records", b.onRecords(false, "import-git", "d", "repository", "doc.xml")},
		{"their log, as JSON", b.onRecords(true, "log", "d", "--json")},
		{"their `query --every`", b.onRecords(true, "query", "d", "--every", "sum(//price)")},
		{"one more commit after them", b.onRecords(true, "commit", "d", "next.xml")},
	} {
		if !strings.Contains(w.name, b.only) {
			continue
		}
		_, small, err := w.work(1)
		if err != nil {
			return err
		}
		size, large, err := w.work(10)
		if err != nil {
			return err
		}
		costs, err := process.InTurns(b.rounds, small, large)
		if err != nil {
			return err
		}
		memory := fmt.Sprintf("%d MB", costs[1].Peak/1e6)
		if size > 0 {
			memory += fmt.Sprintf(", %.1f×", float64(costs[1].Peak)/float64(size))
		}
		fmt.Printf("| %s | %s | %s | %.1f× | %s |\n", w.name, process.Short(costs[0].Wall),
			process.Short(costs[1].Wall), costs[1].Wall.Seconds()/costs[0].Wall.Seconds(), memory)
	}
	return nil
}

// folder returns a folder that fill has filled, the first time that it was asked for.
func (b *bench) folder(kind string, scale int, fill func(dir string) error) (string, error) {
	dir := filepath.Join(b.dir, fmt.Sprint(kind, scale))
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return "", err
	}
	return dir, fill(dir)
}

// command times c2d on a fresh store or, if stored, on a fresh copy of the folder's.
func (b *bench) command(dir string, stored bool, args ...string) func() (process.Cost, error) {
	setUp := process.Of("rm", "-f", "history.c2d")
	if stored {
		setUp = process.Of("cp", "first.c2d", "history.c2d")
	}
	return func() (process.Cost, error) {
		if _, err := process.Run(dir, setUp); err != nil {
			return process.Cost{}, err
		}
		return process.Run(dir, process.Of(append([]string{b.c2d, "--store", "history.c2d"}, args...)...))
	}
}
