// Command versus runs c2d, git and xmllint in turns on the real histories, whole process
// against whole process, and prints a Markdown table of ratios.
package main

import (
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

func main() {
	rounds := flag.Int("rounds", 15, "runs of each quick piece of work; a slow one gets a fifth as many")
	histories := flag.String("histories", strings.Join(shareddata.Histories, ","), "the histories to measure")
	only := flag.String("only", "", "measure only the work whose name holds this")
	other := flag.String("c2d", "", "the program to measure, by its full path (default: build it)")
	flag.Parse()
	err := process.Setup{Program: *other}.Run(func(dir, program string) error {
		return run(dir, program, strings.Split(*histories, ","), *only, *rounds)
	})
	if err != nil {
		log.Fatal(err)
	}
}

func run(dir, binary string, names []string, only string, rounds int) error {
	var rows [][]string
	for column, name := range names {
		h, err := prepare(binary, name, filepath.Join(dir, name))
		if err != nil {
			return err
		}
		cells, err := h.measure(only, rounds)
		if err != nil {
			return err
		}
		for i, c := range cells {
			if column == 0 {
				rows = append(rows, []string{
					c.work, c.beside, c.target, fmt.Sprintf("**%s** (%s / %s)", ratio(c.ratio), c.ours, c.theirs),
				})
			} else {
				rows[i] = append(rows[i], ratio(c.ratio))
			}
			log.Printf("%s, %s: %s / %s", name, c.work, c.ours, c.theirs)
		}
	}
	fmt.Printf("| work | beside | target | %s |\n|%s\n", strings.Join(names, " | "), strings.Repeat("---|", 3+len(names)))
	for _, row := range rows {
		fmt.Printf("| %s |\n", strings.Join(row, " | "))
	}
	return nil
}

func ratio(r float64) string {
	if r < 0.1 {
		return fmt.Sprintf("%.2g×", r)
	}
	return fmt.Sprintf("%.2f×", r)
}
