package gitimport_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func importFolder(t *testing.T, store *c2d.Store, r *testgit.Repository, folder string, options c2d.ImportGitOptions) *c2d.Document {
	t.Helper()
	must(store.ImportGit(t.Context(), "d", r.Dir, folder, options))
	return teststore.Load(t, store)
}

func wantFiles(t *testing.T, collection *c2d.Document, when string, want teststore.Files) {
	t.Helper()
	if got := teststore.FilesAt(collection, must(collection.When(when))); !maps.Equal(got, want) {
		t.Errorf("at %s: got %v, want %v", when, got, want)
	}
}

func TestAFolderIsImportedAsACollection(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		r, store := testgit.New(t), teststore.Open(t, location)
		r.Write("data/a.xml", xml("1", "a"))
		r.Write("data/sub/b c.xml", "<b/>")
		r.Write("data/notes.txt", "no XML")
		r.Write("elsewhere.xml", "<e/>")
		first := r.Commit("first", "Begin")
		passed := r.Commit("other", "Nothing")
		importFolder(t, store, r, "data", c2d.ImportGitOptions{})

		r.Write("data/a.xml", "<ill-formed")
		r.Write("data/sub/b c.xml", "<b>2</b>")
		broken := r.Commit("second", "Break one, edit another")
		r.Write("data/a.xml", xml("3", "a"))
		r.Git("rm", "-q", "data/sub/b c.xml")
		r.Commit("third", "Mend one, remove another")
		r.Git("mv", "data", "corpus")
		r.Write("corpus/new.xml", "<n/>")
		r.Commit("fourth", "Rename the folder")

		var skipped []string
		options := c2d.ImportGitOptions{Skipped: func(commit string, cause error) { skipped = append(skipped, commit+" "+cause.Error()) }}
		collection := importFolder(t, store, r, "corpus", options)
		begun := teststore.Files{"a.xml": xml("1", "a"), "sub/b c.xml": "<b/>"}
		wantFiles(t, collection, first, begun)
		wantFiles(t, collection, passed, begun)
		wantFiles(t, collection, broken, teststore.Files{"a.xml": xml("1", "a"), "sub/b c.xml": "<b>2</b>"})
		wantFiles(t, collection, "now", teststore.Files{"a.xml": xml("3", "a"), "new.xml": "<n/>"})
		if len(skipped) != 1 || !strings.HasPrefix(skipped[0], broken+" data/a.xml:1:") {
			t.Errorf("got the skips %q", skipped)
		}
		if _, err := collection.When(strings.Repeat("ab", 20)); !errors.Is(err, c2d.ErrNoInstant) {
			t.Errorf("an unknown hash gives %v", err)
		}
	})
}

func TestAnImportKeepsToItsFiles(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	r.Write("data/a.tei", "<a/>")
	r.Write("data/b.xml", "<b/>")
	r.Write("other/a.tei", "<o/>")
	r.Commit("first", "Begin")
	importFolder(t, store, r, "data", c2d.ImportGitOptions{Include: []string{"*.tei"}})
	r.Write("data/c.tei", "<c/>")
	r.Commit("second", "Add")
	wantFiles(t, importFolder(t, store, r, "data", c2d.ImportGitOptions{}), "now", teststore.Files{"a.tei": "<a/>", "c.tei": "<c/>"})

	_, err := store.ImportGit(t.Context(), "d", r.Dir, "data", c2d.ImportGitOptions{Include: []string{"*.xml"}})
	wantError(t, err, "holds the files *.tei")
	_, err = store.ImportGit(t.Context(), "d", r.Dir, "other", c2d.ImportGitOptions{})
	wantError(t, err, `imported from the folder "data"`)
	_, err = store.ImportGit(t.Context(), "d", r.Dir, "data/b.xml", c2d.ImportGitOptions{})
	wantError(t, err, "d is a collection")
	_, err = store.ImportGit(t.Context(), "shallow", r.Clone("--depth=1").Dir, "data", c2d.ImportGitOptions{})
	wantError(t, err, "shallow clone")
}

func TestTheTopOfARepositoryIsAFolderToo(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	teststore.CommitFolder(t, store, teststore.Files{"only-stored.xml": "<s/>"})
	r.Write("a.xml", "<a/>")
	r.Write("x/b.xml", "<b/>")
	r.Commit("first", "Begin")
	wantFiles(t, importFolder(t, store, r, ".", c2d.ImportGitOptions{}), "now", teststore.Files{"a.xml": "<a/>", "x/b.xml": "<b/>"})
}

func TestATrailerNamesTheChange(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	commit(r, "first", "1", "a")
	for i, message := range []string{"Fix\n\nWhy.\n\nChange-Name: reprice\nOther: x", "Change-Name: a subject is no trailer"} {
		r.Write("a.xml", xml(strings.Repeat("2", i+1), "a"))
		r.Commit("second", message)
	}
	r.Git("checkout", "-q", "-b", "side")
	r.Write("a.xml", xml("3", "a"))
	r.Commit("side", "Fix\n\nchange-name: recount")
	r.Git("checkout", "-q", "main")
	r.Merge("merger", "side")
	must(importFile(store, r))
	var names []string
	for record := range must(teststore.Load(t, store).Log(t.Context(), c2d.LogOptions{})) {
		for _, change := range record.Changes {
			names = append(names, change.Name)
		}
	}
	if want := []string{"recount", "commit", "reprice"}; !slices.Equal(names, want) {
		t.Errorf("got the names %q, want %q", names, want)
	}
}

func TestAFolderThatHasGoneIsStillAFolder(t *testing.T) {
	r := testgit.New(t)
	r.Write("data/a.xml", "<a/>")
	r.Commit("first", "Begin")
	r.Git("rm", "-q", "-r", "data")
	r.Commit("second", "Remove")
	r.Commit("third", "Nothing")
	collection := importFolder(t, newStore(t), r, "data", c2d.ImportGitOptions{})
	wantFiles(t, collection, "start", teststore.Files{"a.xml": "<a/>"})
	wantFiles(t, collection, "now", teststore.Files{})
}

func TestAFileThatIsRenamedAndBrokenAtOnceKeepsItsHistory(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	sound := "<a>\n" + strings.Repeat("<line>the same in each version</line>\n", 5) + "</a>\n"
	r.Write("data/a.xml", sound)
	r.Write("data/gone.xml", "<gone/>")
	r.Commit("first", "Begin")
	r.Git("mv", "data/a.xml", "data/b.xml")
	r.Git("rm", "-q", "data/gone.xml")
	r.Write("data/b.xml", sound+"<")
	r.Write("data/new.xml", "<ill-formed")
	r.Commit("second", "Rename and break")
	wantFiles(t, importFolder(t, store, r, "data", c2d.ImportGitOptions{}), "now", teststore.Files{"b.xml": sound})
	r.Write("data/b.xml", sound+"<!--mended-->")
	r.Commit("third", "Mend")
	file := must(importFolder(t, store, r, "data", c2d.ImportGitOptions{}).File("b.xml"))
	if _, err := file.Snapshot(0); err != nil {
		t.Errorf("the mended file has lost its past: %v", err)
	}
}
