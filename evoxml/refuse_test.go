package evoxml_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// compact is byHand for the compact form.
func compact(data, changes string) string {
	return strings.Replace(byHand(data, changes), `><evo:DataRoot>`, ` evo:version="1" evo:form="compact"><evo:DataRoot evo:id="dataroot">`, 1)
}

const (
	twoVersions = `<r @id="1">x</r><r @id="2" @ts="1" @previous="1">y</r>`
	anUpdate    = `<update @id="3" @tt="1" @before="1" @after="2"/>`
)

var wrongFiles = []struct{ file, place, cause string }{
	{"", "1:1", "not XML"},
	{"<r/>", "1:1", "not evoXML"},
	{strings.Replace(compact("", ""), `version="1"`, `version="3"`, 1), "1:1", `version "3"`},
	{`<!DOCTYPE r [<!ENTITY e "x">]>` + byHand("", ""), "1:1", "DOCTYPE"},
	{byHand(`<r @id="1"/>`, "")[:100], "2:1", "ends within"},
	{byHand(`<r @id="1"></s>`, ""), "2:15", "want </r>"},
	{byHand(`<r @id=”1”/>`, ""), "2:11", "straight quotes"},
	{byHand(`<r @id="1">é&nbsp;</r>`, ""), "2:16", "entities"},
	{byHand("<r @id='1'>\xff</r>", ""), "2:15", "UTF-8"},
	{byHand(`<p:r @id="1"/>`, ""), "2:1", "not bound"},
	{byHand(`<r @id="one"/>`, ""), "2:1", "want an integer"},
	{byHand(`<r @id="1" @tz="1"/>`, ""), "2:1", "evo:tz"},
	{byHand(`<r @id="1"><a @id="2" k="" k=""/></r>`, ""), "2:15", "already has the attribute"},
	{byHand(``, ""), "1:75", "0 root elements"},
	{byHand(`<r @id="1"/><s @id="2"/>`, ""), "1:75", "2 root elements"},

	{byHand(`<r @id="1"><a @id="1"/></r>`, ""), "2:15", "already"},
	{byHand(twoVersions, strings.Replace(anUpdate, "3", "2", 1)), "2:20", "also that of the change"},
	{byHand(`<r @id="1"><a @ref="7"/></r>`, ""), "2:15", "no version"},
	{byHand(`<r @id="1"><a @id="2"><b @id="3"/></a><c @ref="3"/></r>`, ""), "2:48", `the element "b"`},
	{byHand(`<r @id="1"><a @id="2"><r @ref="1"/></a></r>`, ""), "2:15", "cycle"},
	{byHand(twoVersions, ""), "2:20", "nothing makes this version"},
	{byHand(`<r @id="1"/>`, anUpdate), "3:1", "evo:after names 2"},
	{byHand(`<r @id="1"/><r @id="2" @previous="2"/>`, anUpdate), "2:16", "evo:previous"},
	{byHand(twoVersions, strings.Replace(anUpdate, `before="1"`, `before="2"`, 1)), "3:1", "no earlier change"},
	{byHand(twoVersions, strings.Replace(anUpdate, `tt="1"`, `tt="4"`, 1)), "2:20", "want 4"},
	{byHand(twoVersions, strings.Replace(anUpdate, `tt="1"`, `tt="0"`, 1)), "3:1", "first state"},
	{byHand(twoVersions, strings.Replace(anUpdate, "update", "create", 1)), "3:1", "no new child"},
	{byHand(twoVersions, strings.Replace(anUpdate, "update", "tidy", 1)), "3:1", "no parts"},
	{byHand(strings.Replace(twoVersions, `@id="1"`, `@id="1" @te="9"`, 1), anUpdate), "2:1", "evo:te"},
	{byHand(`<r @id="1"/><s @id="2" @previous="1"/>`, anUpdate), "2:16", "no rename"},

	{compact(`<r @id="1"><a @id="5" @ts="9"/></r>`, anUpdate), "2:15", "instant 9"},
	{compact(`<r @id="1"><a @id="5" @ts="2" @te="0"/></r>`, anUpdate+`<@format @id="f1" @tt="2"/>`), "2:15", "ends before"},
	{compact(`<r @id="1"/>`, `<@format @id="f1" @tt="2"/>`+anUpdate), "3:37", "at least 2"},
	{compact(`<r @id="1"><a @id="4"><b @id="5" @ts="1"/></a></r>`, anUpdate), "3:1", "cannot give &4"},
	{compact(`<r @id="1"><@element @id="2" @name="p:a"/></r>`, ""), "2:15", "not bound"},
	{compact(`<r @id="1"><@element @id="2" @name="a b"/></r>`, ""), "2:15", "legal name"},
	{compact(`<r @id="1"><@comment @id="2" @value="a--b"/></r>`, ""), "2:15", `"--"`},
	{compact(`<r @id="1"><@entity @id="2" @name="e"/></r>`, ""), "2:1", "entity"},
	{compact(`<r @id="1"><a @id="2" @lead="&lt;b>"/></r>`, ""), "2:15", "white space"},
	{compact(`<r @id="1" @lead="text"/>`, ""), "1:110", "root element"},
	{compact(`<r @id="1"><@text @id="2">]]</@text><@text @id="3" @written=">">></@text></r>`, ""), "2:49", `"]]>"`},
	{compact(`<r @id="1"><@text>x</@text><a @id="2"/></r>`, ""), "2:1", "both a value"},
}

func TestWrongFilesAreRefusedAtTheirPlace(t *testing.T) {
	for _, c := range wrongFiles {
		_, err := tryRead(t, c.file)
		if placed, ok := errors.AsType[*diag.Error](err); !ok || !strings.HasPrefix(err.Error(), "f:"+c.place+": ") ||
			!strings.Contains(err.Error(), c.cause) || c.file != "" && placed.Excerpt() == "" {
			t.Errorf("got %v, want %q at %s, with its line, for\n%s", err, c.cause, c.place, c.file)
		}
	}
}

func TestAFaultFarIntoAFileShowsItsLine(t *testing.T) {
	_, err := tryRead(t, byHand(`<r @id="1">`+strings.Repeat("\n<a/>", 300_000)+"\n <b @id='x'/></r>", ""))
	if got := diag.Report(err); !strings.HasPrefix(got, "f:300003:2: ") || !strings.Contains(got, "\n <b evo:id='x'/></r>") {
		t.Errorf("got %s", got)
	}
}

// repeated writes head, and then unit until size bytes are reached.
func repeated(out io.WriteCloser, head, unit string, size int) {
	must(io.WriteString(out, head))
	for block := strings.Repeat(unit, 1<<16); size > 0; size -= len(block) {
		must(io.WriteString(out, block))
	}
	must(0, out.Close())
}

func gzipped(head, unit string, size int) string {
	var file strings.Builder
	repeated(gzip.NewWriter(&file), head, unit, size)
	return file.String()
}

func zstandard(head, unit string, size int) string {
	var file strings.Builder
	repeated(must(zstd.NewWriter(&file)), head, unit, size)
	return file.String()
}

func TestLimits(t *testing.T) {
	head, _, _ := strings.Cut(byHand(`<r @id="1">|`, ""), "|")
	numbered := func(count int, format string) string {
		var b strings.Builder
		for i := range count {
			fmt.Fprintf(&b, format, i+2, i+3)
		}
		return b.String()
	}
	const chain = `<a @id="%d"><a @ref="%d"/></a>`
	for name, file := range map[string]string{
		"white space in gzip": gzipped(head, " ", 100<<20),
		"elements in zstd":    zstandard(head, "<a/>", 100<<20),
		"references in zstd":  zstandard(head, `<a evo:ref="1"/>`, 100<<20),
		"one id in zstd":      zstandard(head, `<a evo:id="2"/>`, 100<<20),
		"comments in zstd":    zstandard(head, "<!---->", 100<<20),
		"two million levels":  head + strings.Repeat("<a>", 2_000_000),
		"a level too many":    byHand(strings.Repeat("<a>", limit.Depth+1)+strings.Repeat("</a>", limit.Depth+1), ""),
		"a chain":             byHand(`<r @id="1">`+numbered(30_000, chain)+`<a @id="30002"/></r>`, ""),
		"doubling": compact(`<r @id="1">`+numbered(80,
			`<a @id="%d"><a @ref="%d"/><a @ref="%[2]d"/></a>`)+`<a @id="82"/></r>`, ""),
	} {
		if _, err := tryRead(t, file); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("%s: got %v, want a limit", name, err)
		}
	}
	deepest := commitAll(t, []byte(strings.Repeat("<a>", limit.Depth-1)+`<a k="v">x`+strings.Repeat("</a>", limit.Depth)))
	roundTrip(t, deepest)
}

func TestAnExportThatShrinksVeryFarIsNoBomb(t *testing.T) {
	name := strings.Repeat("a", 200)
	g := commitAll(t, []byte("<r>"+strings.Repeat("<"+name+"/>", 200_000)+"</r>"))
	if _, err := tryRead(t, zstandard(export(t, g, evoxml.Compact), "", 0)); err != nil {
		t.Error(err)
	}
}

func TestCutOffCompressionIsRefused(t *testing.T) {
	file := example("diabetes.evo.xml")
	for _, whole := range []string{gzipped(file, "", 0), zstandard(file, "", 0)} {
		if _, err := tryRead(t, whole[:len(whole)-3]); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("got %v", err)
		}
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := evoxml.Read(ctx, "f", strings.NewReader(example("diabetes.evo.xml")), snapchange.Stamp{})
	if written := evoxml.Write(ctx, io.Discard, diabetes(t), evoxml.Paper); err != context.Canceled || written != context.Canceled {
		t.Errorf("got %v and %v", err, written)
	}
}

// checkAccepted wants a file that is read to give a history that can be stored, has only
// well-formed snapshots, and comes back from an export.
func checkAccepted(t *testing.T, file string) (accepted bool) {
	g, err := tryRead(t, file)
	if err != nil {
		return false
	}
	columns := (*graph.Graph)(stored(t, g))
	for _, at := range columns.Instants() {
		v := columns.At(at)
		for document := range v.Documents() {
			var xml bytes.Buffer
			must(0, v.WriteDocument(&xml, document, nil))
			if _, err := xmltext.Parse("snapshot", xml.Bytes(), v.Shape(document).Options()); err != nil {
				t.Fatalf("instant %d: %v, from\n%s", at, err, file)
			}
		}
	}
	roundTrip(t, g)
	return true
}

func FuzzRead(f *testing.F) {
	for _, c := range filesByHand {
		f.Add(byHand(c.data, c.changes))
	}
	for _, c := range wrongFiles {
		f.Add(c.file)
	}
	for _, form := range forms {
		f.Add(export(f, diabetes(f), form))
		for seed := range uint64(4) {
			f.Add(export(f, randomCollection(f, seed, 6), form))
		}
		for _, file := range exactFiles(f) {
			f.Add(export(f, commitAll(f, file), form))
		}
	}
	f.Fuzz(func(t *testing.T, file string) { checkAccepted(t, file) })
}

// Bytes at random seldom get past the XML, so this damages exports an attribute or a tag at a time.
func TestDamagedExportsAreRefusedOrSound(t *testing.T) {
	seeds, accepted := uint64(40), 0
	if long() {
		seeds = 1500
	}
	for seed := range seeds {
		g := (*evograph.Graph)(randomhistory.Build(t, seed, 8, nil))
		if seed%3 == 0 {
			g = randomCollection(t, seed, 8)
		}
		file := export(t, g, forms[seed/2%2])
		for damaged := range damage(seed, file, 40) {
			if checkAccepted(t, damaged) {
				accepted++
			}
		}
	}
	if accepted == 0 || accepted == 40*int(seeds) {
		t.Errorf("%d damaged files were accepted, so the damage tests nothing", accepted)
	}
}

var parts = []*regexp.Regexp{
	regexp.MustCompile(` evo:\w+="[^"]*"`), regexp.MustCompile(`"\d+"`), regexp.MustCompile(`"[^"\d]*"`),
	regexp.MustCompile(`<[^<>]*/>`),
}

// damage yields copies of a file in which one part is dropped, or is replaced or followed by another.
func damage(seed uint64, file string, copies int) iter.Seq[string] {
	r := rand.New(rand.NewPCG(seed, 0))
	var found [][][]int
	for _, part := range parts {
		found = append(found, part.FindAllStringIndex(file, -1))
	}
	return func(yield func(string) bool) {
		for range copies {
			spans := found[r.IntN(len(found))]
			at, other := spans[r.IntN(len(spans))], spans[r.IntN(len(spans))]
			own, foreign := file[at[0]:at[1]], file[other[0]:other[1]]
			if !yield(file[:at[0]] + []string{"", foreign, foreign, own + foreign}[r.IntN(4)] + file[at[1]:]) {
				return
			}
		}
	}
}
