package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/bench/internal/process"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

func (b *bench) start() error {
	if err := os.WriteFile(filepath.Join(b.dir, "empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o666); err != nil {
		return err
	}
	if err := b.do(process.Of("go", "build", "-o", "empty", "empty.go")); err != nil {
		return err
	}
	r := row{work: "`c2d --version`", beside: "an empty Go program"}
	return b.compare(r, b.rounds, process.Of(b.c2d, "--version"), process.Of(filepath.Join(b.dir, "empty")))
}

// prepareReal makes a packed repository and a packed store of a real history, both under its name.
func (b *bench) prepareReal(name string) error {
	bundle, err := shareddata.Find("histories/" + name + ".bundle")
	if err != nil || b.has(name) {
		return err
	}
	return b.do(
		process.Of("git", "clone", "-q", "-b", "main", bundle, name), git(name, "gc", "-q", "--aggressive"),
		b.on(name+".c2d", "import-git", "d", name, "doc.xml", "--keep-entities"), b.on(name+".c2d", "gc"),
	)
}

const vulkan = "vulkan-registry"

func (b *bench) real() error {
	for _, history := range []struct{ name, target string }{{name: vulkan, target: "1×"}, {name: "wayland-protocol", target: "2×"}} {
		if err := b.prepareReal(history.name); err != nil {
			return err
		}
		r := row{work: "newest snapshot, " + history.name, beside: "`git show`", target: history.target}
		if err := b.compare(r, b.rounds, b.on(history.name+".c2d", "snapshot", "d"), git(history.name, "show", "main:doc.xml")); err != nil {
			return err
		}
	}
	return nil
}

// writeCatalogue writes a document with a node for every 14 bytes. Edited, one entry in 1,000 has another price.
func (b *bench) writeCatalogue(name string, edited bool) error {
	const (
		entry     = "  <item id=\"i%07d\" bin=\"%02d\">\n    <name>part %08x</name>\n    <price>%03d</price>\n    <stocked/>\n  </item>\n"
		entrySize = 111
		scatter   = 2654435761 // makes neighbouring ids' names unlike
	)
	file, err := os.Create(filepath.Join(b.dir, name))
	if err != nil {
		return err
	}
	out, r := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	fmt.Fprintln(out, "<catalogue>")
	for id := range b.megabytes * 1e6 / entrySize {
		price := r.IntN(999)
		if edited && id%1000 == 500 {
			price++
		}
		fmt.Fprintf(out, entry, id, id%97, uint32(id)*scatter, price)
	}
	fmt.Fprintln(out, "</catalogue>")
	return errors.Join(out.Flush(), file.Close())
}

func (b *bench) writeCatalogues() error {
	return errors.Join(b.writeCatalogue("a.xml", false), b.writeCatalogue("b.xml", true))
}

// prepareLarge makes first.c2d of the document, and large.c2d of it and its edit.
func (b *bench) prepareLarge() error {
	if b.has("large.c2d") {
		return nil
	}
	if err := b.writeCatalogues(); err != nil {
		return err
	}
	return b.do(b.on("first.c2d", "commit", "d", "a.xml"), process.Of("cp", "first.c2d", "large.c2d"), b.on("large.c2d", "commit", "d", "b.xml"))
}

func (b *bench) large() error {
	if err := b.prepareLarge(); err != nil {
		return err
	}
	steps := []process.Pipeline{process.Of("git", "init", "-q", "-b", "main", "large")}
	for _, name := range []string{"a.xml", "b.xml"} {
		steps = append(steps, process.Of("cp", name, "large/doc.xml"), git("large", "add", "doc.xml"), git("large", "commit", "-q", "-m", name))
	}
	if err := b.do(append(steps, git("large", "gc", "-q"))...); err != nil {
		return err
	}
	for _, w := range []struct {
		row
		ours, theirs process.Pipeline
	}{
		{
			row:  row{work: fmt.Sprintf("snapshot of %d MB", b.megabytes), beside: "`git show`", target: "1.25×"},
			ours: b.on("large.c2d", "snapshot", "d"), theirs: git("large", "show", "main:doc.xml"),
		},
		{
			row:  row{work: "`diff` of its last record, 1 entry in 1,000 edited", beside: "`git diff`", target: "0.5×"},
			ours: b.on("large.c2d", "diff", "d"), theirs: git("large", "diff", "main~1", "main"),
		},
		{
			row:  row{work: "`log -n 1`", beside: "`git log -p -n 1`"},
			ours: b.on("large.c2d", "log", "d", "-n", "1"), theirs: git("large", "log", "-p", "-n", "1"),
		},
	} {
		if err := b.compare(w.row, b.fewRounds(), w.ours, w.theirs); err != nil {
			return err
		}
	}
	next := b.timed(b.on("next.c2d", "commit", "d", "b.xml"), process.Of("cp", "first.c2d", "next.c2d"))
	return b.peak("memory of its next commit", b.fewRounds(), next)
}

func (b *bench) peak(work string, rounds int, run func() (process.Cost, error)) error {
	costs, err := process.InTurns(rounds, run)
	if err != nil {
		return err
	}
	megabytes := float64(costs[0].Peak) / 1e6
	r := row{work: work, beside: "the file's size", target: "4×"}
	r.print(megabytes/float64(b.megabytes), fmt.Sprintf("%.0f MB, in %s", megabytes, process.Short(costs[0].Wall)))
	return nil
}

func (b *bench) memory() error {
	if err := b.writeCatalogues(); err != nil {
		return err
	}
	return errors.Join(
		b.peak("memory of a first commit", 1, b.timed(b.on("once.c2d", "commit", "d", "a.xml"))),
		b.peak("memory of the next", 1, b.timed(b.on("once.c2d", "commit", "d", "b.xml"))),
		b.peak("memory of a query", 1, b.timed(b.on("once.c2d", "query", "d", "count(//item[price > 500]/name)"))),
	)
}

// heap shows what each of the program's memory settings is worth, by turning it off.
func (b *bench) heap() error {
	if err := errors.Join(b.prepareReal(vulkan), b.prepareLarge()); err != nil {
		return err
	}
	with := func(setting string, p process.Pipeline) process.Pipeline {
		return process.Of(append([]string{"env", setting}, p[0]...)...)
	}
	const beside, tuned, untuned, smallPages = "the same with it", "GOGC=", "GOGC=100", "GODEBUG=disablethp=1"
	small, large := b.on(vulkan+".c2d", "snapshot", "d", "--at", "start"), b.on("large.c2d", "snapshot", "d")
	for _, w := range []struct {
		work, setting string
		rounds        int
		run           process.Pipeline
	}{
		{work: "Vulkan's oldest snapshot without huge pages", setting: smallPages, rounds: b.rounds, run: small},
		{work: "the large snapshot without huge pages", setting: smallPages, rounds: b.fewRounds(), run: large},
	} {
		if err := b.compare(row{work: w.work, beside: beside}, w.rounds, with(w.setting, w.run), with(tuned, w.run)); err != nil {
			return err
		}
	}
	commit, afresh := b.on("next.c2d", "commit", "d", "a.xml"), process.Of("rm", "-f", "next.c2d")
	costs, err := process.InTurns(1, b.timed(with(untuned, commit), afresh), b.timed(with(tuned, commit), afresh))
	if err != nil {
		return err
	}
	r := row{work: "memory of the large first commit without `heap.Expect`", beside: beside}
	r.print(float64(costs[0].Peak)/float64(costs[1].Peak), fmt.Sprintf("%d MB / %d MB", costs[0].Peak/1e6, costs[1].Peak/1e6))
	return nil
}
