package c2d_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

var freeze = flag.String("freeze", "", "write fixtures of the present formats into this new folder of testdata/frozen")

// contents lists all that a history holds. It leaves out paths, whose choice of keys may improve.
func contents(t *testing.T, doc *c2d.Document) string {
	var b strings.Builder
	fmt.Fprintf(&b, "tags %v, keys %v\n", doc.Tags(), doc.Keys())
	var list func(changes []c2d.Change, indent string)
	list = func(changes []c2d.Change, indent string) {
		for _, c := range changes {
			fmt.Fprintf(&b, "%s%d %q at %d: %d to %d, %d linked at %v\n", indent, c.ID, c.Name, c.Instant, c.Before, c.After, len(c.Linked), c.Weight)
			list(c.Parts, indent+"  ")
		}
	}
	for r := range must(doc.Log(t.Context(), c2d.LogOptions{})) {
		fmt.Fprintf(&b, "record %d to %d: %v %q %q %q\n", r.First, r.Instant, r.Date, r.Author, r.Message, r.GitCommit)
		list(r.Changes, "  ")
	}
	for at := range doc.Now() + 1 {
		var ids []c2d.ID
		for item := range must(doc.Query(t.Context(), "//* | //@*", at, c2d.QueryOptions{})).Items() {
			ids = append(ids, item.ID())
		}
		fmt.Fprintf(&b, "instant %d: %v %+q\n", at, ids, snapshot(doc, at))
	}
	return b.String()
}

// What a release has stored must open, whole, in every later one. The fixtures never change.
func TestFrozenFixtures(t *testing.T) {
	if *freeze != "" {
		writeFixtures(t, filepath.Join("testdata/frozen", *freeze))
	}
	folders := must(filepath.Glob("testdata/frozen/*"))
	if len(folders) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, folder := range folders {
		store := openFixtures(t, folder, contents)
		wantEqual(t, latest(commit(t, store, "<still-writable/>")), "<still-writable/>")
	}
}

// openFixtures checks a folder's store and its exports against what a lister gave when they were written. It returns a copy of the store.
func openFixtures(t *testing.T, folder string, list func(*testing.T, *c2d.Document) string) *c2d.Store {
	path, want := teststore.File(t), string(readFile(filepath.Join(folder, "contents.txt")))
	if err := os.WriteFile(path, readFile(filepath.Join(folder, "history.c2d")), 0o666); err != nil {
		t.Fatal(err)
	}
	store := teststore.Open(t, path)
	wantEqual(t, list(t, load(t, store)), want)
	for _, name := range []string{"paper.evo.xml", "compact.evo.xml"} {
		doc := must(store.Import(t.Context(), name, bytes.NewReader(readFile(filepath.Join(folder, name))), c2d.ImportOptions{}))
		wantEqual(t, list(t, doc), want)
	}
	return store
}

// writeBesideStore writes the exports of a history, and what it holds.
func writeBesideStore(t *testing.T, folder string, doc *c2d.Document, contents string) {
	var paper, compact bytes.Buffer
	err := errors.Join(doc.Export(t.Context(), &paper, evoxml.Paper), doc.Export(t.Context(), &compact, evoxml.Compact))
	for name, content := range map[string]string{"paper.evo.xml": paper.String(), "compact.evo.xml": compact.String(), "contents.txt": contents} {
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666))
	}
	if err != nil {
		t.Fatal(err)
	}
}

// writeFixtures records a history that uses every part of the formats: a pack, and segments after it.
func writeFixtures(t *testing.T, folder string) {
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	ctx, store := t.Context(), teststore.Open(t, filepath.Join(folder, "history.c2d"))
	r := newRepository(t)
	r.commit("doc.xml", "<v>1</v>", "from git")
	must(store.ImportGit(ctx, "d", r.dir, "doc.xml", c2d.ImportGitOptions{Keys: []string{"bin"}}))
	for _, path := range must(filepath.Glob("testdata/exact/*.xml")) {
		commit(t, store, string(readFile(path)))
	}
	commit(t, store, "<?xml version='1.0' encoding='Shift_JIS'?><a>\x87\x90\x81\xe0</a>",
		`<!DOCTYPE a [<!ATTLIST a k ID #IMPLIED xmlns:p CDATA "u">]><a k=" x " j="y"><p:b/></a>`, `<a j="y" k="x"/>`)
	must(store.Commit(ctx, "d", []byte("<a>&chapter;<?p q?><!--c--></a>"), c2d.CommitOptions{KeepEntities: true, Name: "no name", Author: "Ä", Message: "a\r\nb\x1b"}))
	commit(t, store, string(readFile("examples/stock-1.xml")), string(readFile("examples/stock-2.xml")))
	must(store.Tag(ctx, "d", "v1", c2d.TagOptions{}))
	if err := store.GC(ctx); err != nil {
		t.Fatal(err)
	}
	commit(t, store, string(readFile("examples/stock-3.xml")))
	apply(t, store, string(readFile("examples/stock.changes")))
	doc := apply(t, store, `let $a = //part[@id="a1"]
		@30 clone($a/.., $a, $b) add(//shelf[2], $a) rename($b, "spare") create($b/name, "i", "x") copy($b, /stock, &1000)
		becomes($a, $b) split($a, $b, &1000) join($a, $b, &1000) merge($a, $b) detach($a, $b) weight 0.25`)
	for record := range must(doc.Log(ctx, c2d.LogOptions{})) {
		doc = must(store.Revert(ctx, "d", record.Changes[len(record.Changes)-1].ID, c2d.RevertOptions{})).Document
		break
	}
	writeBesideStore(t, folder, doc, contents(t, doc))
}
