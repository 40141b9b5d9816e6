package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/bench/internal/process"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// repository is one of the real collections, with a file of long history and an element to count.
type repository struct{ name, folder, file, element string }

var repositories = []repository{
	{name: "exoplanets", folder: "systems", file: "Kepler-10.xml", element: "planet"},
	{name: "russian-drama", folder: "tei", file: "gogol-revizor.xml", element: "person"},
}

// comparison is one row of the table.
type comparison struct {
	work, beside, target string
	rounds               int
	ours, theirs         work
}

func (c comparison) print() error {
	costs, err := process.InTurns(c.rounds, c.ours, c.theirs)
	if err != nil {
		return err
	}
	ours, theirs := costs[0], costs[1]
	fmt.Printf("| %s | %s | %s | **%.2f×** (%s / %s) | %d MB |\n", c.work, c.beside, c.target,
		ours.Wall.Seconds()/theirs.Wall.Seconds(), process.Short(ours.Wall), process.Short(theirs.Wall), ours.Peak/1e6)
	return nil
}

func (b *bench) measure(r repository) error {
	bundle, err := shareddata.Find("collections/" + r.name + ".bundle")
	if err != nil {
		return err
	}
	if _, err := in(b.dir, "git", "clone", "-q", "-b", "main", bundle, r.name)(); err != nil {
		return err
	}
	dir, store, path := filepath.Join(b.dir, r.name), filepath.Join(b.dir, r.name+".c2d"), r.folder+"/"+r.file
	stored := func(args ...string) work { return in(dir, append([]string{b.c2d, "--store", store}, args...)...) }
	alone := func(args ...string) work {
		return in(dir, append([]string{b.c2d, "--store", store + ".alone"}, args...)...)
	}

	blameWith := func(setting string) work {
		return in(dir, "env", setting, b.c2d, "--store", store, "blame", "c/"+r.file)
	}

	fmt.Printf("\n| %s | beside | at most | ratio | peak memory |\n|---|---|---|---|---|\n", r.name)
	importing := comparison{
		work: "import", beside: "`git log --first-parent -m -p`", target: "5×", rounds: 1,
		ours: stored("import-git", "c", ".", r.folder), theirs: in(dir, "git", "log", "--first-parent", "-m", "-p"),
	}
	if err := importing.print(); err != nil {
		return err
	}
	for _, setUp := range []work{stored("gc"), alone("import-git", "d", ".", path), alone("gc")} {
		if _, err := setUp(); err != nil {
			return err
		}
	}
	ours, theirs := sizeOf(store), sizeOf(dir+"/.git/objects/pack/*.pack")+sizeOf(dir+"/.git/objects/pack/*.idx")
	fmt.Printf("| store after `gc` | git's pack and index | 0.8× | **%.2f×** (%d / %d bytes) | |\n", ours/theirs, int(ours), int(theirs))

	files, _ := filepath.Glob(filepath.Join(dir, r.folder, "*.xml")) // the pattern is valid
	count := "count(//" + r.element + ")"
	// xmllint cannot bind a prefix on its command line, so it goes by the local name.
	xmllint := in(dir, append([]string{"xmllint", "--xpath", "count(//*[local-name()='" + r.element + "'])"}, files...)...)
	blame := in(dir, b.c2d, "blame", path)
	for _, c := range []comparison{
		{work: "a count over all files", beside: "one `xmllint --xpath`", target: "1×", ours: stored("query", "c", count), theirs: xmllint},
		{work: "the same with `--every`", beside: "the same", target: "3×", ours: stored("query", "c", count, "--every"), theirs: xmllint},
		{
			work: "one file's snapshot", beside: "that file as a document", target: "1.5×",
			ours: stored("snapshot", "c/"+r.file), theirs: alone("snapshot", "d"),
		},
		{work: "one file's blame", beside: "the same", target: "1.5×", ours: stored("blame", "c/"+r.file), theirs: alone("blame", "d")},
		{work: "that blame without `heap.Tune`", beside: "the same with it", ours: blameWith("GOGC=100"), theirs: blameWith("GOGC=")},
		{
			work: "the first `c2d blame FILE` in the work tree", beside: "`git blame FILE`", rounds: 1,
			ours: blame, theirs: in(dir, "git", "blame", path),
		},
		{work: "a warm one", beside: "the same", target: "1×", ours: blame, theirs: in(dir, "git", "blame", path)},
		{
			work: "one after a new commit", beside: "the same",
			ours:   after(dir, "echo >>'"+path+"' && git -c user.name=bench -c user.email=bench@example.org commit -qam more", blame),
			theirs: in(dir, "git", "blame", path),
		},
	} {
		if c.rounds == 0 {
			c.rounds = b.rounds
		}
		if err := c.print(); err != nil {
			return err
		}
	}
	return nil
}

// sizeOf returns the bytes of the files that match a pattern.
func sizeOf(pattern string) (size float64) {
	paths, _ := filepath.Glob(pattern) // the patterns are valid
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			size += float64(info.Size())
		}
	}
	return size
}
