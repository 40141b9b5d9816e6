package c2d_test

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

type files = teststore.Files

// randomFolder is the slow twin of a collection: a plain tree for each path.
type randomFolder struct {
	*randomxml.Source
	trees map[string]*randomxml.Node
	added int
}

func (f *randomFolder) newPath() string {
	if f.IntN(3) == 0 { // a path that may have been used before
		return randomxml.Pick(f.Source, "a.xml", "a/b.xml", "ü ö.xml", `"q".xml`)
	}
	f.added++
	return fmt.Sprintf("%c/%d.xml", 'b'+f.IntN(5), f.added)
}

func (f *randomFolder) edit() {
	paths := slices.Sorted(maps.Keys(f.trees))
	path := randomxml.Pick(f.Source, paths...)
	switch tree := f.trees[path]; f.IntN(7) {
	case 0:
		f.trees[f.newPath()] = f.Document()
	case 1:
		if len(paths) > 1 {
			delete(f.trees, path)
		}
	case 2:
		delete(f.trees, path)
		f.trees[f.newPath()] = tree
	case 3: // an element that is sure to be known again moves to another file
		traveller := must(randomxml.Read(fmt.Appendf(nil, `<t id="t%d"><u>%[1]d</u></t>`, f.Uint32()))).Children[0]
		for _, place := range tree.Elements() {
			if place.Node.Name == "t" && place.Parent != tree {
				place.Parent.Drop(place.Node)
				traveller = place.Node
				break
			}
		}
		root := f.trees[randomxml.Pick(f.Source, paths...)].Elements()[0].Node
		root.Children = append(root.Children, traveller)
	default:
		f.Edit(tree)
	}
}

func (f *randomFolder) spell() files {
	state := files{}
	for path, tree := range f.trees {
		state[path] = string(randomxml.Spell(tree, uint8(len(path)*37)))
	}
	return state
}

func TestRandomCollectionsComeBackByteForByte(t *testing.T) {
	seeds := uint64(4)
	if long() {
		seeds = 60
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			location := teststore.File(t)
			if seed == 1 {
				location = teststore.Postgres(t)
			}
			checkRandomCollection(t, teststore.Open(t, location), seed)
		})
	}
}

func checkRandomCollection(t *testing.T, store *c2d.Store, seed uint64) {
	folder := &randomFolder{Source: randomxml.New(seed, false), trees: map[string]*randomxml.Node{}}
	for i := range 4 {
		tree := folder.Document()
		// So much text puts the files into several bundles.
		ballast := must(randomxml.Read([]byte("<ballast>" + strings.Repeat(fmt.Sprint(i), 300_000) + "</ballast>"))).Children[0]
		root := tree.Elements()[0].Node
		root.Children = append(root.Children, ballast)
		folder.trees[folder.newPath()] = tree
	}
	var states []files
	for round := range 14 {
		state := folder.spell()
		var outcome c2d.Outcome
		if changed := changedFiles(states, state); len(changed) == 1 && state[changed[0]] != "" {
			outcome = must(store.Commit(t.Context(), "d/"+changed[0], []byte(state[changed[0]]), c2d.CommitOptions{}))
		} else {
			outcome = must(store.CommitFolder(t.Context(), "d", state.FS(), c2d.CommitOptions{}))
		}
		if outcome.Recorded {
			states = append(states, state)
		}
		if round == 8 {
			if err := store.GC(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		for range 1 + folder.IntN(4) {
			folder.edit()
		}
	}
	whole, alone := load(t, store), map[string]*c2d.Document{}
	for at, want := range states {
		if diff := cmp.Diff(want, teststore.FilesAt(whole, c2d.Instant(at))); diff != "" {
			t.Fatalf("instant %d: %.2000s", at, diff)
		}
		for path, content := range want {
			if alone[path] == nil {
				alone[path] = must(store.Document(t.Context(), "d/"+path))
			}
			if got := snapshot(alone[path], c2d.Instant(at)); got != content || alone[path].Now() != whole.Now() {
				t.Fatalf("instant %d: %s, loaded alone, is %.500s", at, path, got)
			}
		}
	}
	if summary := must(store.List(t.Context()))[0]; !summary.Collection || summary.Files != len(states[len(states)-1]) {
		t.Errorf("the list has %+v", summary)
	}
}

// changedFiles returns the paths that differ from the last of some states, or none before the first.
func changedFiles(states []files, next files) (paths []string) {
	if len(states) == 0 {
		return nil
	}
	last, all := states[len(states)-1], maps.Clone(next)
	maps.Copy(all, last)
	for path := range all {
		if last[path] != next[path] {
			paths = append(paths, path)
		}
	}
	return paths
}

func TestACollectionIsCopiedAndThenTopsUp(t *testing.T) {
	from, to := newStore(t), newStore(t)
	var copied []bool
	for _, state := range []files{{"a.xml": "<a/>"}, {"a.xml": "<a/>"}, {"a.xml": "<a>1</a>", "b.xml": "<b/>"}} {
		teststore.CommitFolder(t, from, state)
		copied = append(copied, must(from.CopyTo(t.Context(), to, "d")))
		if got := teststore.FilesAt(load(t, to), load(t, from).Now()); !maps.Equal(got, state) {
			t.Errorf("the copy has %v, want %v", got, state)
		}
	}
	if !slices.Equal(copied, []bool{true, false, true}) {
		t.Errorf("got %v for whether there was anything to copy", copied)
	}
	// The same steps, at the same time, with another value.
	stamp := c2d.CommitOptions{Date: load(t, from).RecordAt(1).Date}
	must(from.Commit(t.Context(), "d/a.xml", []byte("<a>2</a>"), stamp))
	must(to.Commit(t.Context(), "d/a.xml", []byte("<a>3</a>"), stamp))
	if _, err := from.CopyTo(t.Context(), to, "d"); !errors.Is(err, c2d.ErrExists) {
		t.Errorf("copying over other work gives %v", err)
	}
}

func TestAFolderCommitIsWholeOrNothing(t *testing.T) {
	store := newStore(t)
	teststore.CommitFolder(t, store, files{"a.xml": "<a/>", "b.xml": "<b/>"})
	commit := func(name string, state files) error {
		_, err := store.CommitFolder(t.Context(), name, state.FS(), c2d.CommitOptions{File: "data"})
		return err
	}
	must(store.Commit(t.Context(), "one", []byte("<a/>"), c2d.CommitOptions{}))
	_, oneFile := store.Commit(t.Context(), "d", []byte("<a/>"), c2d.CommitOptions{})
	_, outside := store.Commit(t.Context(), "d/../a.xml", []byte("<a/>"), c2d.CommitOptions{})
	_, unselected := store.Commit(t.Context(), "d/a.txt", []byte("<a/>"), c2d.CommitOptions{})
	_, missing := store.Document(t.Context(), "d/c.xml")
	for want, err := range map[string]error{
		"data/b.xml:1:1":           commit("d", files{"a.xml": "<a>1</a>", "b.xml": "<b>"}),
		"has no file that matches": commit("d", files{"a.txt": ""}),
		"one is one document":      commit("one", files{"a.xml": "<a/>"}),
		"d is a collection":        oneFile,
		"must lead down":           outside,
		"holds the files *.xml":    unselected,
		`has no file "c.xml"`:      missing,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if now := load(t, store).Now(); now != 0 {
		t.Errorf("the collection is at instant %d, want 0", now)
	}
}

func TestACollectionRemembersWhichFilesItHolds(t *testing.T) {
	store := newStore(t)
	state := files{"a.xml": "<a/>", "x/b.tei": "<b/>", "x/y/c.tei": "<c/>", "z/d.tei": "<d/>", ".git/e.rng": "<e/>", "z/f.rng": "<f/>"}
	must(store.CommitFolder(t.Context(), "d", state.FS(), c2d.CommitOptions{Include: []string{"x/**/*.tei", "*.rng"}}))
	doc := teststore.CommitFolder(t, store, state)
	if got := doc.Files(doc.Now()); doc.Now() != 0 || !slices.Equal(got, []string{"x/b.tei", "x/y/c.tei", "z/f.rng"}) {
		t.Errorf("instant %d has %q", doc.Now(), got)
	}
}

func TestADocumentOfJustThatNameWins(t *testing.T) {
	store := newStore(t)
	must(store.Commit(t.Context(), "d/a.xml", []byte("<own/>"), c2d.CommitOptions{}))
	teststore.CommitFolder(t, store, files{"a.xml": "<a/>"})
	if got := latest(must(store.Document(t.Context(), "d/a.xml"))); got != "<own/>" {
		t.Errorf("got %s", got)
	}
}

func TestAFileIsFollowedThroughARename(t *testing.T) {
	const content = "<a><b>some words that say which file this is</b><c>%d</c></a>"
	first, second := fmt.Sprintf(content, 1), fmt.Sprintf(content, 2)
	store := newStore(t)
	teststore.CommitFolder(t, store, files{"old.xml": first}, files{"new.xml": second}, files{"other.xml": "<z/>"})
	file := must(store.Document(t.Context(), "d/new.xml"))
	if snapshot(file, 0) != first || snapshot(file, 1) != second {
		t.Errorf("got %s and %s", snapshot(file, 0), snapshot(file, 1))
	}
	if _, err := file.Snapshot(2); !errors.Is(err, c2d.ErrNoFile) {
		t.Errorf("after its removal, the file gives %v", err)
	}
}

func TestWriteFolder(t *testing.T) {
	state := files{"a.xml": "<a/>", "A.xml": "<b/>", "sub/日本 'x'.xml": "<c/>"}
	doc := teststore.CommitFolder(t, newStore(t), state)
	var warnings []string
	options := c2d.WriteFolderOptions{Warn: func(warning string) { warnings = append(warnings, warning) }}
	dir := filepath.Join(t.TempDir(), "new")
	if err := doc.WriteFolder(t.Context(), 0, dir, options); err != nil {
		t.Skipf("this file system takes the two names for one, and that is said: %v", err)
	}
	if err := fstest.TestFS(os.DirFS(dir), slices.Collect(maps.Keys(state))...); err != nil {
		t.Error(err)
	}
	for path, want := range state {
		if got := string(must(fs.ReadFile(os.DirFS(dir), path))); got != want {
			t.Errorf("%s is %s, want %s", path, got, want)
		}
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "letter case") {
		t.Errorf("got the warnings %q", warnings)
	}
	if err := doc.WriteFolder(t.Context(), 0, dir, options); !errors.Is(err, c2d.ErrNotEmpty) {
		t.Errorf("a second write gives %v", err)
	}

	// Links in the folder must not lead the files out of it.
	dir, outside := t.TempDir(), t.TempDir()
	if err := errors.Join(os.Symlink(outside, dir+"/sub"), os.Symlink(outside+"/a.xml", dir+"/a.xml")); err != nil {
		t.Skip(err)
	}
	options.Force = true
	if err := doc.WriteFolder(t.Context(), 0, dir, options); err == nil || len(must(os.ReadDir(outside))) > 0 {
		t.Errorf("got the error %v, and %d files outside", err, len(must(os.ReadDir(outside))))
	}
}

func TestASnapshotKeepsThePermissionsOfWhatItOverwrites(t *testing.T) {
	store, dir := teststore.New(t), t.TempDir()
	teststore.CommitFolder(t, store, files{"a.xml": "<a/>"})
	path := filepath.Join(dir, "a.xml")
	check(t, os.WriteFile(path, nil, 0o600))
	before := must(os.Stat(path)).Mode()
	check(t, teststore.Load(t, store).WriteFolder(t.Context(), 0, dir, c2d.WriteFolderOptions{Force: true}))
	if after := must(os.Stat(path)).Mode(); after != before || string(readFile(path)) != "<a/>" {
		t.Errorf("got %q with the mode %v, want %v", readFile(path), after, before)
	}
}
