package commit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

func listOfParts() string {
	var xml strings.Builder
	for i := range 30 {
		fmt.Fprintf(&xml, "\n <part id='p%d'><bin>%d</bin></part>", i, i%3)
	}
	return "<stock><parts>" + xml.String() + "\n</parts></stock>"
}

// byExcerpt reports whether excerpts suffice for a commit, and checks the graph either way.
func byExcerpt(t *testing.T, next string) bool {
	first, err := Parse("first", []byte(listOfParts()), xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := graph.FromTree(first.tree)
	g.AppendRecord(graph.Record{})
	want := first.Data
	advanced := advanceByExcerpt(g, &File{Data: []byte(next)}, DefaultName, graph.Margins{Lead: 1, Context: 1})
	if advanced {
		want = []byte(next)
		g.AppendRecord(graph.Record{})
	}
	if _, err := xmltext.Parse("next", want, xmltext.Options{}); err != nil {
		t.Fatalf("an ill-formed file was taken: %v", err)
	}
	if same, err := Equal(g.Head(), want); !same {
		t.Fatalf("got other bytes than %s, or %v", want, err)
	}
	if err := g.Check(t.Context()); err != nil {
		t.Fatal(err)
	}
	return advanced
}

var smallEdits = [][2]string{
	{"'p10'><bin>1", "'p10'><bin>7"},
	{"\n <part id='p20'><bin>2</bin></part>", ""},
	{"\n</parts>", "\n <!-- <a> --><part id='new'><![CDATA[</parts>]]></part>\n</parts>"},
	{"<stock>", "<stock date='a>b'>"},
}

func TestSmallEditsNeedOnlyExcerpts(t *testing.T) {
	for _, edit := range smallEdits {
		if !byExcerpt(t, strings.Replace(listOfParts(), edit[0], edit[1], 1)) {
			t.Errorf("%q needs the whole document", edit)
		}
	}
}

func FuzzExcerpt(f *testing.F) {
	for i, edit := range smallEdits {
		f.Add(uint16(200*i), uint8(i), edit[1], uint16(900), "-->")
	}
	f.Fuzz(func(t *testing.T, at uint16, removed uint8, inserted string, laterAt uint16, later string) {
		xml := listOfParts()
		second := int(laterAt) % len(xml)
		xml = xml[:second] + later + xml[second:]
		start := int(at) % len(xml)
		byExcerpt(t, xml[:start]+inserted+xml[min(start+int(removed), len(xml)):])
	})
}
