package c2d_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

func ExampleMergeFiles() {
	merged, err := c2d.MergeFiles(
		[]byte(`<part bin="4" price="0.10"/>`),
		[]byte(`<part bin="5" price="0.10"/>`),
		[]byte(`<part bin="4" price="0.12"/>`),
		c2d.MergeOptions{},
	)
	if err != nil {
		panic(err)
	}
	fmt.Println(string(merged.XML), len(merged.Conflicts))
	// Output: <part bin="5" price="0.12"/> 0
}

func TestCommitFolderMerges(t *testing.T) {
	planet := func(mass, radius int) string {
		return fmt.Sprintf(`<planet id="b"><name>Kepler b</name><found>2011</found><mass>%d</mass><radius>%d</radius></planet>`, mass, radius)
	}
	const star, moon, comet = `<star id="s"/>`, `<moon id="m"/>`, `<comet id="c"/>`
	base := files{"p.xml": planet(1, 1), "s.xml": star}
	for _, c := range []struct {
		name               string
		ours, theirs, want files
		conflict           string
	}{
		{name: "edits of one file",
			ours: files{"p.xml": planet(2, 1), "s.xml": star}, theirs: files{"p.xml": planet(1, 3), "s.xml": star},
			want: files{"p.xml": planet(2, 3), "s.xml": star}},
		{name: "files added and removed",
			ours: files{"p.xml": planet(1, 1), "m.xml": moon}, theirs: files{"s.xml": star, "c.xml": comet},
			want: files{"m.xml": moon, "c.xml": comet}},
		{name: "renamed and edited",
			ours: files{"q.xml": planet(2, 1), "s.xml": star}, theirs: files{"p.xml": planet(1, 3), "s.xml": star},
			want: files{"q.xml": planet(2, 3), "s.xml": star}},
		{name: "one file added twice",
			ours: files{"p.xml": planet(2, 1), "s.xml": star, "m.xml": moon}, theirs: files{"p.xml": planet(1, 1), "s.xml": star, "m.xml": moon},
			want: files{"p.xml": planet(2, 1), "s.xml": star, "m.xml": moon}},
		{name: "two values", conflict: "p.xml:/planet/mass",
			ours: files{"p.xml": planet(2, 1), "s.xml": star}, theirs: files{"p.xml": planet(3, 1), "s.xml": star}},
		{name: "removed and edited", conflict: "p.xml:/: removed",
			ours: files{"s.xml": star}, theirs: files{"p.xml": planet(3, 1), "s.xml": star}},
		{name: "two names", conflict: "p.xml:/: two names",
			ours: files{"q.xml": planet(1, 1), "s.xml": star}, theirs: files{"r.xml": planet(1, 1), "s.xml": star}},
		{name: "two files at one path", conflict: "n.xml:/: two different files",
			ours: files{"p.xml": planet(1, 1), "s.xml": star, "n.xml": moon}, theirs: files{"n.xml": planet(1, 1), "s.xml": star}},
	} {
		for _, sides := range [][2]files{{c.ours, c.theirs}, {c.theirs, c.ours}} {
			store := teststore.New(t)
			teststore.CommitFolder(t, store, base, sides[1])
			outcome, err := store.CommitFolder(t.Context(), "d", sides[0].FS(), c2d.CommitOptions{Base: "0", Merge: true})
			want := c.want
			if c.conflict != "" {
				want = sides[1]
				if _, ok := errors.AsType[*c2d.MergeError](err); !ok || !errors.Is(err, c2d.ErrConflict) || !strings.Contains(err.Error(), c.conflict) {
					t.Errorf("%s: got %v, want a conflict at %s", c.name, err, c.conflict)
				}
			} else if err != nil || !outcome.Merged {
				t.Errorf("%s: got %v, and merged: %t", c.name, err, outcome.Merged)
			}
			collection := teststore.Load(t, store)
			if diff := cmp.Diff(want, teststore.FilesAt(collection, collection.Now())); diff != "" {
				t.Errorf("%s: %s", c.name, diff)
			}
		}
	}
}

func TestCommitMergesOneFileThatWasRenamedSince(t *testing.T) {
	const old, ours = `<a id="k"><b>some words</b><c>1</c></a>`, `<a id="k"><b>some words</b><c>2</c></a>`
	store := teststore.New(t)
	teststore.CommitFolder(t, store, files{"a.xml": old, "z.xml": "<z/>"}, files{"b.xml": old, "z.xml": "<z n='1'/>"})
	teststore.Must(store.Commit(t.Context(), "d/a.xml", []byte(ours), c2d.CommitOptions{Base: "0", Merge: true}))
	if diff := cmp.Diff(files{"b.xml": ours, "z.xml": "<z n='1'/>"}, teststore.FilesAt(teststore.Load(t, store), 2)); diff != "" {
		t.Error(diff)
	}
}

func TestCompressedFilesMergeAsWhatTheyHold(t *testing.T) {
	zipped := func(text string) []byte {
		var file bytes.Buffer
		w := gzip.NewWriter(&file)
		must(w.Write([]byte(text)))
		check(t, w.Close())
		return file.Bytes()
	}
	const base, ours = `<r a="1" b="1"/>`, `<r a="2" b="1"/>`
	for theirs, want := range map[string]string{base: ours, `<r a="1" b="2"/>`: `<r a="2" b="2"/>`} {
		if got := must(c2d.MergeFiles(zipped(base), zipped(ours), []byte(theirs), c2d.MergeOptions{})).XML; string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestGitMergesByLinesIfTheProgramHasGone(t *testing.T) {
	r := testgit.New(t)
	write := func(first, last int) {
		r.Write("a.xml", fmt.Sprintf("<r>\n<a>%d</a>\n<b/>\n<c/>\n<d>%d</d>\n</r>\n", first, last))
		r.Commit("curator", "Set")
	}
	write(0, 0)
	tree := must(c2d.OpenWorkTree(t.Context(), r.Dir, c2d.WorkTreeOptions{}))
	must(tree.SetupGit(t.Context(), c2d.SetupGitOptions{Program: filepath.Join(t.TempDir(), "100% gone", "c2d")}))
	r.Git("checkout", "-q", "-b", "side")
	write(1, 0)
	r.Git("checkout", "-q", "main")
	write(0, 2)
	out := r.Git("merge", "side", "-m", "Merge")
	if merged := r.Git("show", "HEAD:a.xml"); !strings.Contains(out, "by lines") || !strings.Contains(merged, "<a>1") || !strings.Contains(merged, "<d>2") {
		t.Errorf("git said %q, and made %q", out, merged)
	}
}
