package c2d_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/lineage"
	"github.com/klauspost/compress/zstd"
)

func gzipped(text string) []byte {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return file.Bytes()
}

func valueOf(t *testing.T, doc *c2d.Document, path string) string {
	return must(doc.Query(t.Context(), "string("+path+")", doc.Now(), c2d.QueryOptions{})).Value
}

// wantExportsToComeBack wants every snapshot from each form of evoXML, in a store that passes its check.
func wantExportsToComeBack(t *testing.T, doc *c2d.Document) {
	t.Helper()
	for _, form := range []evoxml.Form{evoxml.Paper, evoxml.Compact} {
		var file bytes.Buffer
		must(0, doc.Export(t.Context(), &file, form))
		must(c2d.DiffFiles(file.Bytes(), file.Bytes(), c2d.DiffOptions{})) // it is well-formed
		back := must(newStore(t).Import(t.Context(), "d", &file, c2d.ImportOptions{}))
		for at := range doc.Now() + 1 {
			wantEqual(t, snapshot(back, at), snapshot(doc, at))
		}
	}
}

func TestCompressedFilesAreReadEverywhere(t *testing.T) {
	for _, pack := range []func(string) []byte{gzipped, func(text string) []byte { return zstd.EncodeTo(nil, []byte(text)) }} {
		store := newStore(t)
		wantEqual(t, latest(commit(t, store, string(pack("<a>1</a>")))), "<a>1</a>")
		wantEqual(t, latest(apply(t, store, string(pack(`update(/a, "2")`)))), "<a>2</a>")
		wantEqual(t, len(slices.Collect(must(c2d.DiffFiles(pack("<a>1</a>"), []byte("<a>2</a>"), c2d.DiffOptions{})).Edits())), 1)
		must(lineage.Read(t.Context(), "facts", pack(string(readFile("examples/germany.csv")))))
	}
}

func TestLenientFilesComeBackAndCanBeEdited(t *testing.T) {
	for name, c := range map[string]struct {
		xml, value string
		guessed    bool
	}{
		"label":          {xml: string(readFile("testdata/faults/wrong-encoding-label.xml")), value: "é1"},
		"blank line":     {xml: string(readFile("testdata/faults/blank-first-line.xml")), value: "2"},
		"blank, Latin-1": {xml: " <?xml version='1.0' encoding='latin1'?><n>\xe9</n>", value: "é"},
		"mark, blank":    {xml: "\uFEFF\r\n<?xml version='1.0'?><!DOCTYPE n [<!ENTITY e 'v'>]><n>&e;</n>", value: "v"},
		"mark, Latin-1":  {xml: "\uFEFF<?xml version='1.0' encoding='latin1'?><n>é</n>", value: "é"},
		"not ASCII":      {xml: "<?xml version='1.0' encoding='us-ascii'?><n>é</n>", value: "é"},
		"not UTF-8":      {xml: "<?xml version='1.0' encoding='UTF-8'?><n>\x80</n>", value: "€", guessed: true},
		"no declaration": {xml: "<n>\xe9</n>", value: "é", guessed: true},
		"entity":         {xml: "<n>a&nbsp;</n>", value: "a"},
		"UTF-16": {
			xml:   "\xff\xfe" + strings.Join(strings.Split("<?xml version='1.0' encoding='UTF-8'?><n>1</n>", ""), "\x00") + "\x00",
			value: "1",
		},
	} {
		t.Run(name, func(t *testing.T) {
			store, xml := newStore(t), []byte(c.xml)
			if _, err := store.Commit(t.Context(), "d", xml, c2d.CommitOptions{}); !strings.Contains(fmt.Sprint(err), "--lenient") {
				t.Errorf("got %v, want a refusal that names the flag", err)
			}
			warned := false
			doc := must(store.Commit(t.Context(), "d", xml, c2d.CommitOptions{Lenient: true, Warn: func(string) {
				warned = true
			}})).Document
			wantEqual(t, []any{latest(doc), valueOf(t, doc, "//n"), warned}, []any{c.xml, c.value, c.guessed})
			must(c2d.DiffFiles(xml, xml, c2d.DiffOptions{Lenient: true}))

			apply(t, store, `create(//n, <m>ü</m>)`)
			wantEqual(t, valueOf(t, load(t, store), "//m"), "ü")
			commit(t, store, "<n/>")
			doc = must(store.Commit(t.Context(), "d", xml, c2d.CommitOptions{Lenient: true})).Document
			wantEqual(t, latest(doc), c.xml)
			wantExportsToComeBack(t, doc)
		})
	}
}

func TestALenientImport(t *testing.T) {
	var export strings.Builder
	must(0, commit(t, newStore(t), "<a>é</a>").Export(t.Context(), &export, evoxml.Compact))
	file, store := "\n<?xml version='1.0' encoding='utf-16'?>"+export.String(), newStore(t)
	if _, err := store.Import(t.Context(), "d", strings.NewReader(file),
		c2d.ImportOptions{}); !strings.Contains(fmt.Sprint(err), "--lenient") {
		t.Errorf("got %v, want a refusal that names the flag", err)
	}
	wantEqual(t, latest(must(store.Import(t.Context(), "d", bytes.NewReader(gzipped(file)), c2d.ImportOptions{Lenient: true}))),
		"<a>é</a>")
}

func TestControlCharactersOfXML11(t *testing.T) {
	first := string(readFile("testdata/faults/xml-1.1.xml"))
	second := `<?xml version="1.1"?><!DOCTYPE job [<!ENTITY e "&#1;<i k='&#2;'>&#3;</i>">]><job k="&#1;"><log>%&#7;</log><n>&e;</n></job>`
	store := newStore(t)
	doc := commit(t, store, first)
	wantEqual(t, []string{latest(doc), valueOf(t, doc, "//log")}, []string{first, "\x1b[31mred\x1b[0m"})
	doc = commit(t, store, second)
	wantEqual(t, valueOf(t, doc, "concat(/job/@k, //n, //i/@k)"), "\x01\x01\x03\x02")

	replayed := newStore(t)
	commit(t, replayed, first)
	wantEqual(t, valueOf(t, apply(t, replayed, must(doc.Diff(0, 1)).Script()), "/job"), valueOf(t, doc, "/job"))

	must(store.Edit(t.Context(), "d", c2d.EditOptions{}, func(doc *etree.Document) error {
		doc.Root().CreateElement("bell").SetText("\a")
		return nil
	}))
	wantEqual(t, valueOf(t, load(t, store), "//bell"), "\a")
	wantExportsToComeBack(t, commit(t, store, "<job/>"))

	_, scriptErr := store.Apply(t.Context(), "d", []byte(`update(/job, "\u0007")`), c2d.ApplyOptions{})
	_, fragmentErr := store.Apply(t.Context(), "d", []byte(`create(/job, <a>&#7;</a>)`), c2d.ApplyOptions{})
	_, versionErr := store.Commit(t.Context(), "d", []byte(strings.Replace(first, "1.1", "1.0", 1)), c2d.CommitOptions{})
	_, nulErr := store.Commit(t.Context(), "d", []byte(strings.Replace(first, "x1b", "0", 1)), c2d.CommitOptions{})
	var export strings.Builder
	must(0, load(t, replayed).Export(t.Context(), &export, evoxml.Compact))
	_, importErr := store.Import(t.Context(), "e", strings.NewReader(strings.Replace(export.String(), "1.1", "1.0", 1)),
		c2d.ImportOptions{})
	for i, err := range []error{scriptErr, fragmentErr, versionErr, nulErr, importErr} {
		if !strings.Contains(fmt.Sprint(err), "allow") {
			t.Errorf("refusal %d: got %v, want a character that is not allowed", i, err)
		}
	}
}

func TestDeclarationsAfterAnUnreadParameterEntity(t *testing.T) {
	const xml = `<!DOCTYPE a [<!ENTITY early "1"><!ENTITY % local SYSTEM "local.ent">%local;` +
		`<!ENTITY late "2"><!ATTLIST a k NMTOKEN #IMPLIED>]><a k=" x ">&early;&late;</a>`
	const data = "concat(/a, '|', /a/@k)"
	store := newStore(t)
	commit(t, store, xml)
	doc := apply(t, store, "create(/a, <b>&late;</b>)")
	wantEqual(t, valueOf(t, doc, data), "1| x ")
	wantExportsToComeBack(t, doc)
	wantEqual(t, valueOf(t, commit(t, store, `<?xml version="1.0" standalone="yes"?>`+xml), data), "12|x")

	// This history of the same file holds the late entity's text, and keeps it.
	held := newStore(t)
	must(held.Import(t.Context(), "d", bytes.NewReader(readFile("testdata/faults/late-entity.evo.xml")), c2d.ImportOptions{}))
	wantEqual(t, latest(load(t, held)), xml)
	wantEqual(t, valueOf(t, apply(t, held, "create(/a, <b>&late;</b>)"), data), "122|x")
	wantEqual(t, valueOf(t, commit(t, held, xml), data), "1| x ")
}
