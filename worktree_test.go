package c2d_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

// inTree loads a path as one command would, and returns the warnings too.
func inTree(t *testing.T, r *testgit.Repository, path string) (doc *c2d.Document, warnings *[]string) {
	t.Helper()
	warnings = new([]string)
	tree := must(c2d.OpenWorkTree(t.Context(), r.Dir, c2d.WorkTreeOptions{Warn: func(w string) { *warnings = append(*warnings, w) }}))
	defer tree.Close()
	return must(tree.Document(t.Context(), path)), warnings
}

// account lists all that an answer could depend on: each step with its maker, each state, and each commit's instant.
func account(t *testing.T, r *testgit.Repository, path string) (lines []string) {
	doc, warnings := inTree(t, r, path)
	g := (*graph.Graph)(doc.Graph())
	if err := g.Check(t.Context()); err != nil {
		t.Fatal(err)
	}
	for s := range g.LastStep() + 1 {
		c := g.Change(s)
		lines = append(lines, fmt.Sprint(c.Instant, c.Name, c.ID, g.ID(c.Node), g.Maker(s)))
	}
	for _, at := range doc.Instants() {
		if doc.IsCollection() {
			lines = append(lines, fmt.Sprint(teststore.FilesAt(doc, at)))
		} else {
			lines = append(lines, snapshot(doc, at))
		}
	}
	return append(append(lines, fmt.Sprint(g.PassedCommits())), *warnings...)
}

func TestAnIndexThatFollowedTheWorkTreeEqualsAFreshOne(t *testing.T) {
	seeds := uint64(2)
	if long() {
		seeds = 12
	}
	for seed := range seeds {
		r, dice := testgit.New(t), rand.New(rand.NewPCG(seed, 1))
		write := func(name string) {
			content := fmt.Sprintf("<a><name>the file that is called %s</name><v>%d</v></a>", name, dice.IntN(1000))
			if dice.IntN(6) == 0 {
				content = "<ill-formed"
			}
			r.Write("data/"+name, content)
		}
		r.Write("data/a.xml", "<a/>")
		commits := []string{r.Commit("first", "Begin")}
		for round := range 12 {
			switch dice.IntN(7) {
			case 0:
				r.Git("checkout", "-q", "--detach", commits[dice.IntN(len(commits))])
			case 1:
				write("a.xml")
				r.Git("commit", "-q", "-a", "--amend", "--allow-empty", "-m", "Amend")
			case 2:
				r.Git("merge", "-q", "--no-ff", "-X", "theirs", "--allow-unrelated-histories", "-m", "Merge", commits[dice.IntN(len(commits))])
			case 3:
				r.Commit("other", fmt.Sprint("Nothing ", round))
			default:
				write([]string{"a.xml", "a.xml", "b.xml"}[dice.IntN(3)])
				r.Commit(fmt.Sprint("author", round), "Edit")
			}
			commits = append(commits, r.Git("rev-parse", "HEAD"))
			if strings.HasPrefix(r.Git("show", r.Git("rev-list", "--first-parent", "--max-parents=0", "HEAD")+":data/a.xml"), "<ill") {
				r.Git("checkout", "-q", "--detach", commits[0]) // with no well-formed revision there is no history
			}
			index, aside := filepath.Join(r.Dir, ".git", "c2d"), filepath.Join(t.TempDir(), "followed")
			followed := [][]string{account(t, r, "data"), account(t, r, "data/a.xml")}
			check(t, os.Rename(index, aside))
			fresh := [][]string{account(t, r, "data"), account(t, r, "data/a.xml")}
			check(t, errors.Join(os.RemoveAll(index), os.Rename(aside, index)))
			if diff := cmp.Diff(fresh, followed); diff != "" {
				t.Fatalf("seed %d, round %d: %s", seed, round, diff)
			}
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// threeCommits gives a.xml the values 0, 1 and 2.
func threeCommits(t *testing.T) *testgit.Repository {
	r := testgit.New(t)
	for value := range 3 {
		r.Write("a.xml", fmt.Sprintf("<a>%d</a>", value))
		r.Commit("curator", "Set")
	}
	return r
}

func wantWarning(t *testing.T, warnings *[]string, part string) {
	t.Helper()
	if len(*warnings) != 1 || !strings.Contains((*warnings)[0], part) {
		t.Errorf("got the warnings %q, want one with %q", *warnings, part)
	}
	*warnings = nil
}

func TestAnyRevisionIsATime(t *testing.T) {
	r := threeCommits(t)
	r.Git("tag", "-a", "-m", "Release", "v1.2", "HEAD~1")
	r.Git("tag", "start") // the existing spellings win
	r.Git("checkout", "-q", "-b", "other", "HEAD~2")
	r.Commit("other", "Elsewhere")
	r.Git("checkout", "-q", "main")
	r.Commit("other", "Nothing")
	doc, warnings := inTree(t, r, "a.xml")
	for text, want := range map[string]c2d.Instant{"v1.2": 1, "HEAD": 2, "HEAD~3": 0, "main^": 2, "start": 0, "1": 1, "other": 0,
		"tags/start": 2, ":/^Nothing": 2} {
		if got := must(doc.When(text)); got != want {
			t.Errorf("%s is instant %d, want %d", text, got, want)
		}
	}
	wantWarning(t, warnings, "other is not on the checked-out line")
	if _, err := doc.When("--no-such"); !errors.Is(err, c2d.ErrNoInstant) {
		t.Errorf("got %v", err)
	}
}

func TestAWorkTreeSaysWhatItLeavesOut(t *testing.T) {
	r := threeCommits(t)
	r.Write("a.xml", "<ill-formed")
	_, warnings := inTree(t, r, ".")
	wantWarning(t, warnings, "a.xml has uncommitted edits")
	_, warnings = inTree(t, r.Clone("--depth=1"), "a.xml")
	wantWarning(t, warnings, "git fetch --unshallow")
	r.Commit("breaker", "Break")
	for range 2 { // the second time, the index is warm
		_, warnings = inTree(t, r, "a.xml")
		wantWarning(t, warnings, "stays as it was before: a.xml:1:")
	}
	tree := must(c2d.OpenWorkTree(t.Context(), r.Dir, c2d.WorkTreeOptions{}))
	if _, err := tree.Document(t.Context(), "b.xml"); !errors.Is(err, c2d.ErrNoDocument) {
		t.Errorf("a file that git lacks gives %v", err)
	}
}

func TestAnIndexIsOnlyACache(t *testing.T) {
	r := threeCommits(t)
	want, folder := account(t, r, "a.xml"), filepath.Join(r.Dir, ".git", "c2d")
	indexes := must(filepath.Glob(folder + "/*"))
	if len(indexes) != 1 {
		t.Fatalf("one file's history made the indexes %q", indexes)
	}
	sound := readFile(indexes[0])
	for _, damaged := range [][]byte{[]byte("no store"), sound[:len(sound)/2], []byte(strings.ReplaceAll(string(sound), "index", "indey")), nil} {
		check(t, os.WriteFile(indexes[0], damaged, 0o666))
		if diff := cmp.Diff(want, account(t, r, "a.xml")); diff != "" {
			t.Error(diff)
		}
	}
	check(t, errors.Join(os.RemoveAll(folder), os.WriteFile(folder, nil, 0o666)))
	doc, warnings := inTree(t, r, "a.xml")
	wantWarning(t, warnings, "built in memory")
	if latest(doc) != "<a>2</a>" || doc.Now() != 2 {
		t.Errorf("in memory, instant %d is %s", doc.Now(), latest(doc))
	}
}

func TestSeveralCommandsMayUpdateOneIndex(t *testing.T) {
	r := threeCommits(t)
	for _, move := range [][]string{{"status"}, {"reset", "-q", "--hard", "HEAD~1"}, {"commit", "-q", "--amend", "-m", "Amend"}} {
		r.Git(move...)
		var commands sync.WaitGroup
		for range 4 {
			commands.Go(func() {
				doc, _ := inTree(t, r, ".")
				if got, want := doc.RecordAt(doc.Now()).GitCommit, r.Git("rev-parse", "HEAD"); got != want {
					t.Errorf("the last record is of commit %s, want %s", got, want)
				}
			})
		}
		commands.Wait()
	}
}

func TestAWorkTreesDocumentRefreshes(t *testing.T) {
	r := threeCommits(t)
	doc := must(must(c2d.OpenWorkTree(t.Context(), r.Dir, c2d.WorkTreeOptions{})).Document(t.Context(), "a.xml"))
	if must(doc.Refresh(t.Context())) != doc {
		t.Error("with no new commit, a refresh gives another Document")
	}
	r.Write("a.xml", "<a>3</a>")
	r.Commit("curator", "Set")
	if refreshed := must(doc.Refresh(t.Context())); latest(refreshed) != "<a>3</a>" || latest(doc) != "<a>2</a>" {
		t.Errorf("got %s, and the earlier Document has %s", latest(refreshed), latest(doc))
	}
}
