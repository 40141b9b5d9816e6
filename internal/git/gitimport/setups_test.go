package gitimport_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"golang.org/x/text/encoding/unicode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// xml gives a file with two values so far apart that git merges edits to both.
func xml(v, w string) string {
	return "<a>\n<v>" + v + "</v>\n" + strings.Repeat("<same/>\n", 20) + "<w>" + w + "</w>\n</a>\n"
}

func commit(r *testgit.Repository, author, v, w string) string {
	r.Write("a.xml", xml(v, w))
	return r.Commit(author, "Set "+v+w)
}

func newStore(t *testing.T) *c2d.Store { return teststore.Open(t, teststore.File(t)) }

func importFile(store *c2d.Store, r *testgit.Repository) (int, error) {
	return store.ImportGit(context.Background(), "d", r.Dir, "a.xml", c2d.ImportGitOptions{})
}

// wantStates compares each state's two values, and its record's author.
func wantStates(t *testing.T, store *c2d.Store, want ...string) {
	t.Helper()
	doc := must(store.Document(t.Context(), "d"))
	var got []string
	for _, run := range must(doc.Every(t.Context(), "concat(//v, //w)", c2d.QueryOptions{})) {
		got = append(got, run.Value+" "+doc.RecordAt(run.From).Author)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got the states %q, want %q", got, want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func TestNoSettingChangesAnImport(t *testing.T) {
	r := testgit.New(t)
	r.Write("old.xml", xml("1", "a"))
	r.Commit("first", "Begin")
	r.Git("mv", "old.xml", "a.xml")
	commit(r, "renamer", "2", "a")
	r.Git("checkout", "-q", "-b", "side")
	commit(r, "side", "3", "a")
	r.Git("checkout", "-q", "main")
	commit(r, "größe", "2", "b")
	r.Merge("merger", "side")
	mailmap := filepath.Join(t.TempDir(), "mailmap")
	if err := os.WriteFile(mailmap, []byte("private <first@example.org>\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, setting := range []string{
		"log.diffMerges=remerge", "log.diffMerges=off", "log.diffMerges=combined", "log.showRoot=false", "log.follow=true",
		"log.showSignature=true", "log.mailmap=false", "log.date=relative", "diff.renames=false", "diff.renameLimit=1",
		"diff.relative=true", "diff.orderFile=/no/such/file", "diff.noprefix=true", "color.ui=always", "core.abbrev=4",
		"format.pretty=oneline", "i18n.logOutputEncoding=ISO-8859-1", "core.autocrlf=true", "mailmap.file=" + mailmap,
	} {
		t.Run(strings.Split(setting, "/")[0], func(t *testing.T) {
			key, value, _ := strings.Cut(setting, "=")
			r.Git("config", key, value)
			defer r.Git("config", "--unset", key)
			store := newStore(t)
			must(importFile(store, r))
			wantStates(t, store, "1a first", "2a renamer", "2b größe", "3b merger")
		})
	}
}

func TestShallowClones(t *testing.T) {
	origin := testgit.New(t)
	commit(origin, "first", "1", "a")
	commit(origin, "second", "2", "a")
	clone, store := origin.Clone("--depth=1"), newStore(t)
	_, err := importFile(store, clone)
	wantError(t, err, "shallow clone", "credited", "git fetch --unshallow")
	clone.Git("fetch", "-q", "--unshallow")
	must(importFile(store, clone))

	// The cut lies just after the last import, then after commits that leave the file alone, then before it.
	commit(origin, "third", "3", "a")
	must(importFile(store, origin.Clone("--depth=1")))
	origin.Commit("other", "Nothing")
	origin.Commit("other", "Nothing again")
	commit(origin, "fourth", "4", "a")
	must(importFile(store, origin.Clone("--depth=2")))
	commit(origin, "fifth", "5", "a")
	must(importFile(store, origin.Clone("--depth=3")))
	wantStates(t, store, "1a first", "2a second", "3a third", "4a fourth", "5a fifth")

	commit(origin, "lost", "6", "a")
	commit(origin, "seventh", "7", "a")
	_, err = importFile(store, origin.Clone("--depth=1"))
	wantError(t, err, "shallow clone")
}

func TestAHistoryThatBeganInAShallowCloneIsCalledPartial(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	commit(r, "first", "1", "a")
	second := commit(r, "second", "2", "a")
	r.Git("replace", "--graft", second) // hides the past, as the cut of a shallow clone does
	must(importFile(store, r))
	r.Git("replace", "-d", second)
	var warnings []string
	must(store.ImportGit(t.Context(), "d", r.Dir, "a.xml", c2d.ImportGitOptions{Warn: func(w string) { warnings = append(warnings, w) }}))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "a.xml is older") {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestAnImportGoesOnAfterAPull(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	commit(r, "first", "1", "a")
	r.Git("branch", "local")
	commit(r, "upstream", "2", "a")
	must(importFile(store, r))
	commit(r, "upstream", "3", "a")
	r.Git("checkout", "-q", "local")
	commit(r, "local", "1", "b")
	r.Merge("puller", "main")
	commit(r, "later", "4", "b")
	must(importFile(store, r))
	wantStates(t, store, "1a first", "2a upstream", "3a upstream", "3b puller", "4b later")
}

func TestAnImportGoesOnWhenAnotherFileTakesTheName(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	r.Write("b.xml", xml("other", "b"))
	commit(r, "first", "1", "a")
	must(importFile(store, r))
	r.Write("b.xml", xml("other", "c"))
	commit(r, "second", "2", "a")
	r.Git("rm", "-q", "a.xml")
	r.Commit("remover", "Remove")
	r.Git("mv", "b.xml", "a.xml")
	r.Commit("mover", "Rename")
	must(importFile(store, r))
	wantStates(t, store, "1a first", "2a second", "otherc mover")
}

func TestAuthorsGoByTheMailmap(t *testing.T) {
	r := testgit.New(t)
	commit(r, "nick", "1", "a")
	r.Write(".mailmap", "Full Name <nick@example.org>\n")
	r.Commit("other", "Add a mailmap")
	for _, clone := range []*testgit.Repository{r, r.Clone("--bare")} {
		store := newStore(t)
		must(importFile(store, clone))
		wantStates(t, store, "1a Full Name")
	}
}

func TestWorkingTreeEncodings(t *testing.T) {
	const text = `<?xml version="1.0" encoding="%s"?><v>%s</v>`
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(fmt.Sprintf(text, "UTF-16", "é")))
	for encoding, file := range map[string]string{"UTF-16": utf16, "ISO-8859-1": fmt.Sprintf(text, "ISO-8859-1", "\xe9")} {
		r, store := testgit.New(t), newStore(t)
		r.Write(".gitattributes", "*.xml working-tree-encoding="+encoding+"\n")
		r.Write("a.xml", file)
		r.Commit("first", "Begin")
		r.Git("rm", "-q", ".gitattributes") // it is the attribute of that time that counts
		r.Git("commit", "-q", "-m", "Drop the attributes")
		must(importFile(store, r))
		wantStates(t, store, "é first")
		if got := must(must(must(store.Document(t.Context(), "d")).Snapshot(0)).Bytes()); string(got) != file {
			t.Errorf("%s: got %q, want the checked-out bytes %q", encoding, got, file)
		}
	}
}

func TestWhatIsNoFileIsNamed(t *testing.T) {
	r := testgit.New(t)
	first := commit(r, "first", "1", "a")
	r.Write("lfs.xml", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n")
	if err := os.Symlink("a.xml", filepath.Join(r.Dir, "link.xml")); err != nil {
		t.Skip(err)
	}
	r.Git("add", "-A")
	r.Git("update-index", "--add", "--cacheinfo", "160000,"+first+",module")
	r.Git("commit", "-q", "-m", "Add them")
	store := teststore.Unchecked(t, teststore.File(t))
	for path, want := range map[string]string{
		"lfs.xml": "Git LFS pointer", "link.xml": `symbolic link to "a.xml"`, "module": "is a submodule",
		"module/a.xml": "module is a submodule", "../a.xml": "outside the repository",
	} {
		_, err := store.ImportGit(t.Context(), "d", r.Dir, path, c2d.ImportGitOptions{})
		wantError(t, err, want)
	}
}

func TestAPathCountsFromTheFolderThatIsNamed(t *testing.T) {
	r := testgit.New(t)
	r.Write("sub/a.xml", xml("inner", "a"))
	commit(r, "first", "outer", "a")
	for path, want := range map[string]string{"a.xml": "inner", "../a.xml": "outer", filepath.Join(r.Dir, "a.xml"): "outer"} {
		store := newStore(t)
		must(store.ImportGit(t.Context(), "d", filepath.Join(r.Dir, "sub"), path, c2d.ImportGitOptions{}))
		wantStates(t, store, want+"a first")
	}
}
