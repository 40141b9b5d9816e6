package c2d_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// collectionContents is contents for a collection, with the makers of its changes.
func collectionContents(t *testing.T, collection *c2d.Document) string {
	var b strings.Builder
	fmt.Fprintf(&b, "tags %v, keys %v\n", collection.Tags(), collection.Keys())
	var list func(changes []c2d.Change, indent string)
	list = func(changes []c2d.Change, indent string) {
		for _, c := range changes {
			fmt.Fprintf(&b, "%s%d %q at %d in %q: %d to %d, %d linked\n", indent, c.ID, c.Name, c.Instant, c.File, c.Before, c.After, len(c.Linked))
			if c.Maker != nil {
				fmt.Fprintf(&b, "%s  by %v %q %q %q\n", indent, c.Maker.Date, c.Maker.Author, c.Maker.Message, c.Maker.GitCommit)
			}
			list(c.Parts, indent+"  ")
		}
	}
	for r := range must(collection.Log(t.Context(), c2d.LogOptions{})) {
		fmt.Fprintf(&b, "record %d to %d: %v %q %q %q\n", r.First, r.Instant, r.Date, r.Author, r.Message, r.GitCommit)
		list(r.Changes, "  ")
	}
	for at := range collection.Now() + 1 {
		var ids []c2d.ID
		for item := range must(collection.Query(t.Context(), "//* | //@*", at, c2d.QueryOptions{})).Items() {
			ids = append(ids, item.ID())
		}
		fmt.Fprintf(&b, "instant %d: %v %+q\n", at, ids, teststore.FilesAt(collection, at))
	}
	return b.String()
}

// Collections began with version 2. As for documents, the fixtures never change.
func TestFrozenFixturesOfCollections(t *testing.T) {
	if *freeze != "" {
		writeCollectionFixtures(t, filepath.Join("testdata/frozen", *freeze, "collection"))
	}
	folders := must(filepath.Glob("testdata/frozen/*/collection"))
	if len(folders) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, folder := range folders {
		store := openFixtures(t, folder, collectionContents)
		collection := load(t, store)
		for file, content := range teststore.FilesAt(collection, collection.Now()) {
			wantEqual(t, latest(must(store.Document(t.Context(), "d/"+file))), content)
		}
		written := teststore.CommitFolder(t, store, files{"new.tei": "<still-writable/>"})
		wantEqual(t, teststore.FilesAt(written, written.Now())["new.tei"], "<still-writable/>")
	}
}

// writeCollectionFixtures records a collection that uses every part of the formats: makers through a
// merge, a commit that changes no file, settings, files that come, go and are renamed, a pack, and records after it.
func writeCollectionFixtures(t *testing.T, folder string) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	shelf := func(parts string) string { return "<shelf>\n" + parts + "</shelf>\n" }
	const washer, bolt = ` <part id="a1"><name>washer</name><bin>4</bin></part>` + "\n", ` <part id="b2"><name>bolt</name><bin>7</bin></part>` + "\n"
	const shiftJIS = "<?xml version='1.0' encoding='Shift_JIS'?><a>\x87\x90\x81\xe0</a>"
	r := testgit.New(t)
	r.Write("data/north.xml", shelf(washer+bolt))
	r.Write("data/ü ö/south.xml", shelf(""))
	r.Write("data/kanji.tei", shiftJIS)
	r.Commit("first", "Begin")
	r.Git("checkout", "-q", "-b", "side")
	r.Write("data/north.xml", shelf(strings.Replace(washer, ">4<", ">5<", 1)+bolt))
	r.Commit("contributor", "Move the washers\n\nChange-Name: restock")
	r.Git("checkout", "-q", "main")
	r.Write("README", "no part of the collection")
	r.Commit("maintainer", "Add a README")
	r.Merge("maintainer", "side")

	ctx, store := t.Context(), teststore.Open(t, filepath.Join(folder, "history.c2d"))
	must(store.ImportGit(ctx, "d", r.Dir, "data", c2d.ImportGitOptions{Keys: []string{"bin"}, Include: []string{"*.xml", "*.tei"}}))
	teststore.CommitFolder(t, store,
		files{"north.xml": shelf(washer), "ü ö/south.xml": shelf(bolt), "kanji.tei": shiftJIS, "order.xml": `<order for="#b2"/>`},
		files{"cellar.xml": shelf(washer), "ü ö/south.xml": shelf(strings.Replace(bolt, "b2", "b3", 1)), "kanji.tei": shiftJIS, "order.xml": `<order for="#b3"/>`})
	must(store.Tag(ctx, "d", "v2", c2d.TagOptions{}))
	if err := store.GC(ctx); err != nil {
		t.Fatal(err)
	}
	apply(t, store, `update(//part[@id="a1"]/name, "flat washer") becomes(//part[@id="a1"], //part[@id="b3"])`)
	must(store.Commit(ctx, "d/lenient.xml", []byte("\n<?xml version='1.0'?><a>&e;</a>"), c2d.CommitOptions{Lenient: true}))
	state := teststore.FilesAt(load(t, store), load(t, store).Now())
	delete(state, "order.xml")
	collection := must(store.CommitFolder(ctx, "d", state.FS(), c2d.CommitOptions{Lenient: true})).Document
	writeBesideStore(t, folder, collection, collectionContents(t, collection))
}
