package evoxml_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

// randomCollection has everything that version 2 adds.
func randomCollection(t testing.TB, seed uint64, records int) *evograph.Graph {
	g := randomhistory.BuildCollection(t, seed, records, nil)
	must(0, g.Pass(fmt.Sprintf("%016x", seed), g.Now()))
	g.Set("include", "*.xml\x00\"é\"")
	return (*evograph.Graph)(g)
}

func TestRandomCollectionsComeBack(t *testing.T) {
	seeds := uint64(40)
	if long() {
		seeds = 1000
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { roundTrip(t, randomCollection(t, seed, 16)) })
	}
}

func TestCollectionsComeBackThroughAStore(t *testing.T) {
	store := teststore.New(t)
	for seed := range uint64(8) {
		name, g := fmt.Sprint("c", seed), randomCollection(t, seed, 16)
		must(store.Import(t.Context(), name, strings.NewReader(export(t, g, evoxml.Compact)), c2d.ImportOptions{}))
		back := must(store.Document(t.Context(), name))
		for _, at := range (*graph.Graph)(g).Instants() {
			want := randomhistory.Files(t, (*graph.Graph)(g).At(at))
			if diff := cmp.Diff(want, randomhistory.Files(t, (*graph.Graph)(back.Graph()).At(at))); diff != "" {
				t.Fatalf("seed %d, instant %d: %s", seed, at, diff)
			}
		}
		roundTrip(t, back.Graph())
	}
}

func TestOnlyWhatNeedsVersion2HasIt(t *testing.T) {
	plain := []byte("<a/>")
	for name, c := range map[string]struct {
		xml  []byte
		add  func(*graph.Graph)
		want string
	}{
		"plain":           {plain, func(*graph.Graph) {}, "1"},
		"setting unset":   {plain, func(g *graph.Graph) { g.Set("s", "v"); g.Set("s", "") }, "1"},
		"setting":         {plain, func(g *graph.Graph) { g.Set("s", "v") }, "2"},
		"origin":          {plain, func(g *graph.Graph) { g.AddOrigin(graph.Origin{Author: "A"}) }, "2"},
		"passed":          {plain, func(g *graph.Graph) { must(0, g.Pass("0123456789abcdef", 0)) }, "2"},
		"a flag it lacks": {[]byte(`<!DOCTYPE a [%unread;<!ENTITY e "v">]><a>&e;</a>`), func(*graph.Graph) {}, "2"},
	} {
		g := commitAll(t, c.xml)
		c.add((*graph.Graph)(g))
		if file := export(t, g, evoxml.Compact); !strings.Contains(file, `evo:version="`+c.want+`"`) {
			t.Errorf("%s: want version %s, got\n%s", name, c.want, file)
		}
		roundTrip(t, g)
	}
}

func TestWrongCollectionsAreRefused(t *testing.T) {
	doc := teststore.CommitFolder(t, teststore.New(t),
		teststore.Files{"a.xml": "<a><x/></a>", "b.xml": "<b>1</b>"}, teststore.Files{"a.xml": "<a><x/></a>", "b.xml": "<b>2</b>"})
	file := export(t, doc.Graph(), evoxml.Compact)
	const records = "</evo:RecordRoot>"
	for _, c := range []struct{ old, new, want string }{
		{`"a.xml"`, `"../a.xml"`, "cannot be a file's path"},
		{`"a.xml"`, `"/etc/a.xml"`, "cannot be a file's path"},
		{`"a.xml"`, `"a%01b" evo:encoded="path"`, "cannot be a file's path"},
		{`"a.xml"`, `"b.xml"`, "another file has its path"},
		{` evo:path="a.xml"`, ``, "evo:path"},
		{`evo:version="2"`, `evo:version="1"`, "collection"},
		{` evo:collection="true"`, ``, "evo:file"},
		{`"dataroot">`, `"dataroot"><c evo:id="90"/>`, "want evo:file"},
		{`"dataroot">`, `"dataroot" evo:encoding="UTF-16">`, "encoding"},
		{`</a>`, `<evo:file evo:id="90" evo:path="c"/></a>`, "evo:file"},
		{`</a>`, `<b evo:ref="5"/></a>`, "cannot share"},
		{`<update `, `<update evo:origin="1" `, "the file has 0"},
		{records, `<evo:passed evo:tt="0" evo:source="xyz"/>` + records, "hexadecimal"},
		{records, `<evo:origin evo:tt="9" evo:date="0"/>` + records, "want an instant from 0 to 1"},
	} {
		_, err := tryRead(t, strings.Replace(file, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.want)
		}
	}
	err := must(doc.File("a.xml")).Export(t.Context(), &strings.Builder{}, evoxml.Paper)
	if err == nil || !strings.Contains(err.Error(), "export the collection d") {
		t.Errorf("exporting one file gave %v", err)
	}
}
