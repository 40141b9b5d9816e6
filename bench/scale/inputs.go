package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
)

func writeFile(dir, name string, write func(io.Writer)) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	write(out)
	return errors.Join(out.Flush(), file.Close())
}

// itemSize is about how many bytes writeItem writes, for eight nodes.
const itemSize = 111

func writeItem(out io.Writer, id, price int) {
	const scatter = 2654435761 // makes neighbouring ids' names unlike
	fmt.Fprintf(out, "  <item id=\"i%07d\" bin=\"%02d\">\n    <name>part %08x</name>\n"+
		"    <price>%03d</price>\n    <stocked/>\n  </item>\n", id, id%97, uint32(id)*scatter, price)
}

func (b *bench) onDocument(stored bool, args ...string) work {
	return func(scale int) (int64, func() (process.Cost, error), error) {
		catalogue := func(edited bool) func(io.Writer) {
			return func(out io.Writer) {
				r := rand.New(rand.NewPCG(1, 1))
				fmt.Fprintln(out, "<catalogue>")
				for id := range scale * 10_000_000 / itemSize {
					price, edit := r.IntN(999), r.IntN(200)
					if edited && edit == 0 {
						continue
					} else if edited && edit == 1 {
						price++
					}
					writeItem(out, id, price)
				}
				fmt.Fprintln(out, "</catalogue>")
			}
		}
		dir, err := b.folder("document", scale, func(dir string) error {
			if err := errors.Join(writeFile(dir, "a.xml", catalogue(false)), writeFile(dir, "b.xml", catalogue(true))); err != nil {
				return err
			}
			_, err := process.Run(dir, process.Of(b.c2d, "--store", "first.c2d", "commit", "d", "a.xml"))
			return err
		})
		if err != nil {
			return 0, nil, err
		}
		info, err := os.Stat(filepath.Join(dir, "a.xml"))
		if err != nil {
			return 0, nil, err
		}
		return info.Size(), b.command(dir, stored, args...), nil
	}
}

// onSiblings inserts, removes and replaces one sibling in 200.
func (b *bench) onSiblings(scale int) (int64, func() (process.Cost, error), error) {
	notes := func(edited bool) func(io.Writer) {
		return func(out io.Writer) {
			r := rand.New(rand.NewPCG(2, 2))
			fmt.Fprintln(out, "<score>")
			for range scale * 50_000 {
				pitches := []int{r.IntN(8)}
				if other, edit := r.IntN(8), r.IntN(600); edited && edit < 3 {
					pitches = [][]int{nil, {other}, {other, pitches[0]}}[edit]
				}
				for _, pitch := range pitches {
					fmt.Fprintf(out, "  <note pitch=\"%c\"/>\n", 'A'+pitch)
				}
			}
			fmt.Fprintln(out, "</score>")
		}
	}
	dir, err := b.folder("siblings", scale, func(dir string) error {
		return errors.Join(writeFile(dir, "a.xml", notes(false)), writeFile(dir, "b.xml", notes(true)))
	})
	return 0, b.command(dir, false, "diff", "--files", "a.xml", "b.xml"), err
}

// onRecords makes a git history in which each commit changes one price of 200.
func (b *bench) onRecords(stored bool, args ...string) work {
	return func(scale int) (int64, func() (process.Cost, error), error) {
		r, prices := rand.New(rand.NewPCG(3, 3)), make([]int, 200)
		next := func(out io.Writer) {
			prices[r.IntN(len(prices))]++
			fmt.Fprintln(out, "<catalogue>")
			for id, price := range prices {
				writeItem(out, id, price)
			}
			fmt.Fprintln(out, "</catalogue>")
		}
		commits := func(out io.Writer) {
			for i := range scale * 1000 {
				var xml strings.Builder
				next(&xml)
				fmt.Fprintf(out, "commit refs/heads/main\ncommitter bench <> %d +0000\ndata 0\nM 644 inline doc.xml\ndata %d\n%s\n",
					1e9+i*3600, xml.Len(), xml.String())
			}
		}
		dir, err := b.folder("records", scale, func(dir string) error {
			if err := errors.Join(writeFile(dir, "commits", commits), writeFile(dir, "next.xml", next)); err != nil {
				return err
			}
			_, err := process.Run(dir, process.Of("git", "init", "-q", "-b", "main", "repository"),
				process.Pipeline{{"cat", "commits"}, {"git", "-C", "repository", "fast-import", "--quiet"}},
				process.Of(b.c2d, "--store", "first.c2d", "import-git", "d", "repository", "doc.xml"))
			return err
		})
		return 0, b.command(dir, stored, args...), err
	}
}
