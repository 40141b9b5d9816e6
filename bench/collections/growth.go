package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/bench/internal/process"
)

// writeFiles fills a folder with small files, a thousand to a subfolder.
func writeFiles(dir string, count int) error {
	const scatter = 2654435761 // makes neighbouring files' names unlike
	for i := range count {
		folder := filepath.Join(dir, "files", fmt.Sprint(i/1000))
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		content := fmt.Sprintf("<item id=\"i%d\" bin=\"%d\">\n  <name>part %08x</name>\n  <price>%d</price>\n  <stocked/>\n</item>\n",
			i, i%97, uint32(i)*scatter, i%999)
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".xml")), []byte(content), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) growth() error {
	small, large := filepath.Join(b.dir, "small"), filepath.Join(b.dir, "large")
	for dir, count := range map[string]int{small: 10_000, large: 100_000} {
		if err := writeFiles(dir, count); err != nil {
			return err
		}
	}
	fmt.Println("\n| work | 10,000 files | 100,000 files | ratio | peak memory |\n|---|---|---|---|---|")
	const edit = `echo "<item>$$</item>" >files/0/0.xml`
	for _, w := range []struct {
		name, setUp string
		args        []string
	}{
		{"first commit", "rm -f history.c2d", []string{"commit", "c", "files"}},
		{"commit of the folder, one file edited", edit, []string{"commit", "c", "files"}},
		{"commit of that file alone", edit, []string{"commit", "c/0/0.xml", "files/0/0.xml"}},
		{"a count", "true", []string{"query", "c", "count(//item[price > 500])"}},
		{"one file's snapshot", "true", []string{"snapshot", "c/5/5555.xml"}},
	} {
		on := func(dir string) work {
			return after(dir, w.setUp, in(dir, append([]string{b.c2d, "--store", "history.c2d"}, w.args...)...))
		}
		costs, err := process.InTurns(max(1, b.rounds/3), on(small), on(large))
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %s | %s | %.1f× | %d MB |\n", w.name, process.Short(costs[0].Wall), process.Short(costs[1].Wall),
			costs[1].Wall.Seconds()/costs[0].Wall.Seconds(), costs[1].Peak/1e6)
	}
	return nil
}
