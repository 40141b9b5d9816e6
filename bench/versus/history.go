package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// queries holds a count of each history's most telling element.
var queries = map[string]string{
	"vulkan-registry":  "count(//command)",
	"tei-core-chapter": "count(//*[local-name()='p'])",
	"wayland-protocol": "count(//request)",
	"tomcat-http-doc":  "count(//attribute)",
	"android-strings":  "count(//string)",
	"maven-pom":        "count(//*[local-name()='dependency'])",
}

// history is a folder with a packed repository and a packed store of the whole history, and
// of all but its last version.
type history struct {
	c2d, dir, query string
	commits         []string
}

func prepare(binary, name, dir string) (*history, error) {
	bundle, err := shareddata.Find("histories/" + name + ".bundle")
	if err := errors.Join(err, os.Mkdir(dir, 0o777)); err != nil {
		return nil, err
	}
	h := &history{c2d: binary, dir: dir, query: queries[name]}
	_, err = process.Run(dir,
		process.Of("git", "clone", "-q", "-b", "main", bundle, "whole"),
		process.Of("git", "-C", "whole", "gc", "-q", "--aggressive"),
		process.Of("git", "-C", "whole", "branch", "older", "main~1"),
		process.Of("git", "clone", "-q", "--no-local", "--single-branch", "-b", "older", "whole", "older"),
		h.importGit("whole.c2d", "whole"), h.on("whole.c2d", "gc"),
		h.importGit("older.c2d", "older"), h.on("older.c2d", "gc"),
	)
	if err != nil {
		return nil, err
	}
	commits, err := exec.Command("git", "-C", filepath.Join(dir, "whole"), "rev-list", "--reverse", "main").Output()
	h.commits = strings.Fields(string(commits))
	return h, err
}

func (h *history) on(store string, args ...string) process.Pipeline {
	return process.Of(append([]string{h.c2d, "--store", store}, args...)...)
}

func (h *history) importGit(store, repository string) process.Pipeline {
	return h.on(store, "import-git", "d", repository, "doc.xml", "--keep-entities")
}

// show pipes a version from git into a command, if there is one.
func show(commit string, into ...string) process.Pipeline {
	p := process.Of("git", "-C", "whole", "show", commit+":doc.xml")
	if into != nil {
		p = append(p, into)
	}
	return p
}

// each is show for every version. --recover gets xmllint past undeclared entities.
func (h *history) each(xmllint ...string) (pipelines []process.Pipeline) {
	for _, commit := range h.commits {
		pipelines = append(pipelines, show(commit, append([]string{"xmllint", "--recover"}, append(xmllint, "-")...)...))
	}
	return pipelines
}

// timed returns work that runs pipelines, after others that are not timed.
func (h *history) timed(setUp []process.Pipeline, pipelines ...process.Pipeline) func() (process.Cost, error) {
	return func() (process.Cost, error) {
		if _, err := process.Run(h.dir, setUp...); err != nil {
			return process.Cost{}, err
		}
		return process.Run(h.dir, pipelines...)
	}
}

type cell struct {
	work, beside, target string
	ours, theirs         string
	ratio                float64
}

func (h *history) measure(only string, rounds int) (cells []cell, err error) {
	size, err := h.sizes()
	if err != nil {
		return nil, err
	}
	cells = append(cells, size)
	once := func(p ...process.Pipeline) func() (process.Cost, error) { return h.timed(nil, p...) }
	read := func(args ...string) func() (process.Cost, error) { return once(h.on("whole.c2d", args...)) }
	git := func(args ...string) process.Pipeline {
		return process.Of(append([]string{
			"git", "-C", "next", "-c", "user.name=bench", "-c", "user.email=bench@example.org",
		}, args...)...)
	}
	newest, few := h.commits[len(h.commits)-1], max(1, rounds/5)
	for _, w := range []struct {
		work, beside, target string
		rounds               int
		ours, theirs         func() (process.Cost, error)
	}{
		{"newest snapshot", "`git show`", "1×", rounds, read("snapshot", "d"), once(show(newest))},
		{"oldest snapshot", "`git show`", "1×", rounds, read("snapshot", "d", "--at", "start"), once(show(h.commits[0]))},
		{
			"blame of the whole file, as JSON", "`git blame`", "0.25×", few, read("blame", "d", "--json"),
			once(process.Of("git", "-C", "whole", "blame", "doc.xml")),
		},
		{
			"commit of the next version", "`git add`, `git commit`", "3×", rounds,
			h.timed([]process.Pipeline{
				process.Of("cp", "older.c2d", "next.c2d"), process.Of("sync", "next.c2d"),
			}, h.on("next.c2d", "commit", "d", "whole/doc.xml")),
			h.timed([]process.Pipeline{
				process.Of("rm", "-rf", "next"), process.Of("cp", "-a", "older", "next"),
				process.Of("cp", "whole/doc.xml", "next"),
			}, git("add", "doc.xml"), git("commit", "-q", "-m", "next")),
		},
		{
			"`import-git`", "`git show` into `xmllint --noout`, each version", "0.5×", few,
			h.timed([]process.Pipeline{process.Of("rm", "-f", "next.c2d")}, h.importGit("next.c2d", "whole")),
			once(h.each("--noout")...),
		},
		{
			"one query", "`git show` into `xmllint --xpath`", "0.5×", rounds, read("query", "d", h.query),
			once(show(newest, "xmllint", "--xpath", h.query, "-")),
		},
		{
			"`query --every`", "the same, each version", "0.01×", few, read("query", "d", h.query, "--every"),
			once(h.each("--xpath", h.query)...),
		},
		{
			"`diff --files`, last two versions", "`xmllint --noout` on both", "2×", rounds,
			once(process.Of(h.c2d, "diff", "--files", "older/doc.xml", "whole/doc.xml")),
			once(process.Of("xmllint", "--noout", "older/doc.xml", "whole/doc.xml")),
		},
	} {
		if !strings.Contains(w.work, only) {
			continue
		}
		costs, err := process.InTurns(w.rounds, w.ours, w.theirs)
		if err != nil {
			return nil, err
		}
		ours, theirs := costs[0].Wall, costs[1].Wall
		cells = append(cells, cell{
			work:   w.work,
			beside: w.beside,
			target: w.target,
			ours:   process.Short(ours),
			theirs: process.Short(theirs),
			ratio:  ours.Seconds() / theirs.Seconds(),
		})
	}
	return cells, nil
}

func (h *history) sizes() (cell, error) {
	var sizes [2]int64
	for i, patterns := range [][]string{{"whole.c2d"}, {"whole/.git/objects/pack/*.pack", "whole/.git/objects/pack/*.idx"}} {
		for _, pattern := range patterns {
			paths, _ := filepath.Glob(filepath.Join(h.dir, pattern)) // the patterns are valid
			for _, path := range paths {
				info, err := os.Stat(path)
				if err != nil {
					return cell{}, err
				}
				sizes[i] += info.Size()
			}
		}
	}
	return cell{
		work:   "store size after `gc`",
		beside: "git's pack and index",
		target: "1.25×",
		ours:   fmt.Sprint(sizes[0]),
		theirs: fmt.Sprint(sizes[1], " bytes"),
		ratio:  float64(sizes[0]) / float64(sizes[1]),
	}, nil
}
