//go:build unix

package cli

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func kills() int {
	if os.Getenv("C2D_LONG") != "" {
		return 200
	}
	return 12
}

// killer runs c2d and kills it at a random moment of the time that a whole run takes.
type killer struct {
	*testing.T
	location string
	whole    map[string]time.Duration
	killed   int
}

func newKiller(t *testing.T, location string) *killer {
	k := &killer{T: t, location: location, whole: map[string]time.Duration{}}
	t.Cleanup(func() {
		if t.Logf("killed %d writers", k.killed); k.killed == 0 && !t.Skipped() {
			t.Error("no writer was killed")
		}
	})
	return k
}

// run reports whether the command acknowledged its work. Each command's first run is only timed.
func (k *killer) run(stdin string, args ...string) (acknowledged bool) {
	cmd := exec.Command("c2d", append(args, "--store", k.location)...)
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		k.Fatal(err)
	}
	whole, timed := k.whole[args[0]]
	if timed {
		defer time.AfterFunc(rand.N(whole*5/4), func() { cmd.Process.Kill() }).Stop()
	}
	err := cmd.Wait()
	if err == nil {
		k.whole[args[0]] = time.Since(start)
	} else if k.killed++; cmd.ProcessState.Exited() {
		k.Fatalf("c2d %v: %v: %s", args, err, stderr.String())
	}
	return err == nil
}

// snapshots checks the store, and returns every state of a document.
func snapshots(t *testing.T, location, name string) (states []string) {
	t.Helper()
	store, err := c2d.Open(location)
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	if _, faults, err := store.Check(t.Context()); err != nil || faults != nil {
		t.Fatalf("check: %v %v", err, faults)
	}
	doc, err := store.Document(t.Context(), name)
	for at := c2d.Instant(0); err == nil && at <= doc.Now(); at++ {
		snapshot, _ := doc.Snapshot(at)
		xml, _ := snapshot.Bytes()
		states = append(states, string(xml))
	}
	return states
}

func numbered(n int) string {
	var b strings.Builder
	for i := range 300 {
		fmt.Fprintf(&b, "<i id='%d'>%d</i>\n", i, n*i*7919%104729)
	}
	return fmt.Sprintf("<r n='%d'>\n%s</r>", n, b.String())
}

func TestKilledCommitsAndPacksLoseNothing(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		k := newKiller(t, location)
		var landed, inDoubt []string
		for n := range 2 * kills() {
			acknowledged := k.run(numbered(n), "commit", "d", "-")
			if n%2 == 0 {
				k.run("", "gc")
			}
			got := snapshots(t, location, "d")
			if len(got) < len(landed) || !slices.Equal(got[:len(landed)], landed) {
				t.Fatalf("after commit %d, the %d states that had landed are not the first of %d", n, len(landed), len(got))
			}
			// A server may still be finishing the commit of a writer that is dead, so that can land a round late.
			inDoubt = append(inDoubt, numbered(n))
			for _, state := range got[len(landed):] {
				at := slices.Index(inDoubt, state)
				if at < 0 {
					t.Fatalf("after commit %d there is a state that was not committed, or is out of order: %.20s", n, state)
				}
				inDoubt = inDoubt[at+1:]
			}
			if acknowledged && len(inDoubt) > 0 {
				t.Fatalf("commit %d was acknowledged, and is lost", n)
			}
			landed = got
		}
	})
}

func TestAKilledImportGoesOn(t *testing.T) {
	repo := shareddata.Clone(t, "maven-pom")
	k := newKiller(t, teststore.File(t))
	k.run("", "import-git", "whole", repo, "doc.xml")
	want := snapshots(t, k.location, "whole")
	sound, err := os.ReadFile(k.location)
	for range kills() / 2 {
		if err != nil {
			t.Fatal(err)
		}
		k.run("", "import-git", "d", repo, "doc.xml")
		got := snapshots(t, k.location, "d")
		if strings.Join(got, "\x00") != strings.Join(want[:len(got)], "\x00") {
			t.Fatalf("the %d states are not the first of the history", len(got))
		}
		out, failed := exec.Command("c2d", "import-git", "d", repo, "doc.xml", "--store", k.location).CombinedOutput()
		if failed != nil || strings.Join(snapshots(t, k.location, "d"), "\x00") != strings.Join(want, "\x00") {
			t.Fatalf("going on: %v: %s", failed, out)
		}
		err = os.WriteFile(k.location, sound, 0o666)
	}
}

// A limit on file size makes writes fail part of the way, as a full disk does.
func TestAFullDiskLosesNothing(t *testing.T) {
	location := teststore.File(t)
	limited := func(blocks int, stdin string, args ...string) (string, error) {
		cmd := exec.Command("sh", append([]string{"-c", fmt.Sprintf(`ulimit -f %d && exec c2d "$@"`, blocks), "sh", "--store", location}, args...)...)
		cmd.Stdin = strings.NewReader(stdin)
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	landed, refused := 0, 0
	for blocks := 40; refused < 4; blocks++ {
		out, err := limited(blocks, numbered(landed), "commit", "d", "-")
		if err == nil {
			landed++
		} else if refused++; !strings.Contains(out, "disk") || !strings.Contains(out, "nothing was recorded") {
			t.Errorf("got %v: %s", err, out)
		}
		if got := snapshots(t, location, "d"); len(got) != landed || got[landed-1] != numbered(landed-1) {
			t.Fatalf("the store has %d states, want %d", len(got), landed)
		}
	}
	target := filepath.Join(t.TempDir(), "out.xml")
	if err := os.WriteFile(target, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := limited(1, "", "snapshot", "d", "-o", target)
	left, _ := os.ReadDir(filepath.Dir(target))
	if content, _ := os.ReadFile(target); err == nil || string(content) != "old" || len(left) != 1 {
		t.Errorf("a snapshot that does not fit gave %v, and left %q among %v", err, content, left)
	}
}

// TestKilledCommitsOfAFolderLandWholeOrNotAtAll gives every file of a state the same number, in files large enough for several bundles.
func TestKilledCommitsOfAFolderLandWholeOrNotAtAll(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		k, folder, landed := newKiller(t, location), t.TempDir(), 0
		store := teststore.Open(t, location)
		for n := range kills() {
			for _, name := range []string{"a.xml", "b.xml", "c.xml"} {
				content := fmt.Sprintf("<r n='%d'>%s</r>", n, strings.Repeat(name, 100_000))
				if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if k.run("", "commit", "d", folder) {
				landed++
			}
			if n%3 == 2 {
				k.run("", "gc")
			}
			collection := teststore.Load(t, store)
			runs := teststore.Must(collection.Every(t.Context(), "count(/r[@n = /r[1]/@n])", c2d.QueryOptions{}))
			if len(runs) != 1 || runs[0].Value != "3" || collection.Records() < landed {
				t.Fatalf("after commit %d there are %d records, of %d acknowledged, and a state is mixed: %v", n, collection.Records(), landed, len(runs) != 1)
			}
		}
	})
}

func TestAKilledImportOfAFolderGoesOn(t *testing.T) {
	r := testgit.New(t)
	var want []teststore.Files
	for n := range 12 {
		want = append(want, teststore.Files{"a.xml": numbered(n), "b.xml": numbered(n + 1)})
		for path, content := range want[n] {
			r.Write(path, content)
		}
		r.Commit("curator", "Edit")
	}
	k := newKiller(t, teststore.File(t))
	store := teststore.Open(t, k.location)
	for attempt := range kills() {
		name := fmt.Sprint("c", attempt)
		k.run("", "import-git", name, r.Dir, ".")
		for _, goOn := range []bool{false, true} {
			if goOn {
				teststore.Must(store.ImportGit(t.Context(), name, r.Dir, ".", c2d.ImportGitOptions{}))
			}
			var got []teststore.Files
			if collection, err := store.Document(t.Context(), name); err == nil {
				for _, at := range collection.Instants() {
					got = append(got, teststore.FilesAt(collection, at))
				}
			}
			if !slices.EqualFunc(got, want[:len(got)], maps.Equal) || goOn && len(got) != len(want) {
				t.Fatalf("the %d states are not the first of the history", len(got))
			}
		}
	}
}
