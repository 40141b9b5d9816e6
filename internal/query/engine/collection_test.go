package engine_test

import (
	"slices"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestQueriesOfACollection(t *testing.T) {
	doc := teststore.CommitFolder(t, teststore.New(t),
		teststore.Files{
			"a.xml": `<!--top--><r xmlns:p="urn:a"><p:x/><e xml:id="i">A</e><ref to="i"/></r>`,
			"b.xml": `<r xmlns:p="urn:b" xmlns:q="urn:a"><p:x/><q:x/><e xml:id="i">B</e><ref to="i"/><n>1</n></r>`,
			"c.xml": `<s><ref to="i"/><n>1</n></s>`,
		},
		teststore.Files{
			"a.xml": `<!--top--><r xmlns:p="urn:a"><p:x/><e xml:id="i">A</e><ref to="i"/></r>`,
			"b.xml": `<r xmlns:p="urn:b" xmlns:q="urn:a"><p:x/><q:x/><e xml:id="i">B</e><ref to="i"/><n>2</n></r>`,
			"c.xml": `<s><ref to="i"/><n>3</n></s>`,
		})
	for _, c := range []struct{ focus, source, want string }{
		{"", "count(/node())", "4"},
		{"", "count(/s/preceding-sibling::r)", "2"},
		{"", "count(//n/ancestor::node())", "3"},
		{"", "string(/)", "AB23"},
		{"", "count(//p:x)", "2"},
		{"", "count(//q:x)", "1"},
		{"", "count(id('i'))", "2"},
		{"", "file(//ref[id(@to) = 'B'])", "b.xml"},
		{"", "count(//ref[id(@to) = 'A'])", "2"},
		{"", "file(<//update>[2])", "c.xml"},
		{"", "file()", ""},
		{"", "sum(//n[ts()])", "7"},
		{"c.xml", "file()", "c.xml"},
		{"c.xml", "sum(//n[ts()])", "4"},
		{"c.xml", "count(<//update>)", "1"},
		{"a.xml", "count(<//*>)", "0"},
	} {
		g := (*graph.Graph)(doc.Graph()).Borrow()
		g.SetFocus(c.focus)
		if got := query(t, g, c.source).String(); got != c.want {
			t.Errorf("%s in %q = %q, want %q", c.source, c.focus, got, c.want)
		}
	}
}

func TestAChangeHasItsOwnMaker(t *testing.T) {
	g := parseXML(t, "<a/>")
	g.AppendRecord(graph.Record{})
	g.ApplyAtomicChange(graph.Rename, 1, 1)
	g.Credit(g.AddOrigin(graph.Origin{Instant: 1, Date: time.Unix(86400, 0), Author: "maker", Message: "why"}))
	g.AppendRecord(graph.Record{Author: "merger", Message: "Merge"})
	got := query(t, g, "concat(</*/@author>, ' ', </*/@date>, ' ', </*/@message>)").String()
	if want := "maker 1970-01-02T00:00:00Z why"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPathsSelectJustTheirNodeInTheirFile(t *testing.T) {
	for seed := range *seeds {
		g := randomCollection(newDice(seed), 60, 10)
		for it := range query(t, g, "//node() | //@*").Items() {
			file := g.Borrow()
			file.SetFocus(it.File())
			found := slices.Collect(query(t, file, it.Path()).Items())
			if len(found) != 1 || !slices.Equal(found[0].Trail(), it.Trail()) {
				t.Fatalf("seed %d: %s selects %d nodes in %s, want just %v", seed, it.Path(), len(found), it.File(), it.Trail())
			}
		}
	}
}
