package netdiff

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/testkit/expect"
	"github.com/evograph/c2d/internal/xmltext"
)

func must[T any](value T, err error) T { return expect.Must(value, err) }

func ofFiles(old, new string) (*Diff, error) {
	return Files(File{Name: "old", Data: []byte(old)}, File{Name: "new", Data: []byte(new)}, nil, xmltext.Options{})
}

func historyOf(states ...string) *graph.Graph {
	var w commit.Writer
	for _, xml := range states {
		must(w.Commit(must(commit.Parse("file", []byte(xml), xmltext.Options{})), "commit", nil, graph.Record{}))
	}
	return w.Graph
}

func lines(edits iter.Seq[Edit]) (lines []string) {
	for e := range edits {
		lines = append(lines, fmt.Sprintf("%s %s %s→%s", e.Op, e.Path, e.Old, e.New))
	}
	return lines
}

const (
	before = `<l><i id="a">1</i><i id="b">2</i><i id="c">3</i><gone><x/></gone></l>`
	after  = `<l><i id="a">7</i><i id="b">8</i><i id="c" n="1">3</i></l>`
)

func TestFilesAndStatesGiveTheSameEdits(t *testing.T) {
	want := []string{
		"create /l/i[@id='c']/@n →1",
		"remove /l/gone <gone><x/></gone>→",
		"update /l/i[@id='a'] 1→7",
		"update /l/i[@id='b'] 2→8",
	}
	for _, d := range []*Diff{must(ofFiles(before, after)), must(Between(historyOf(before, after), 0, 1))} {
		expect.Equal(t, slices.Sorted(slices.Values(lines(d.Edits()))), want)
		expect.Equal(t, d.Counts(), map[string]int{"create": 1, "remove": 1, "update": 2})
		expect.Equal(t, lines(d.Select(Selection{Op: "update", Skip: 1})), want[3:])
		expect.Equal(t, lines(d.Select(Selection{Skip: 2})), lines(d.Edits())[2:])
	}
}

func TestEditsThatCancelOutAreNone(t *testing.T) {
	d := must(Between(historyOf("<a>1</a>", "<a>2</a>", "<a >1</a>"), 0, 2))
	expect.Equal(t, lines(d.Edits()), nil)
	expect.Equal(t, d.Script(), "")
}

func TestAPassageNamesItsElement(t *testing.T) {
	g := historyOf("<p>One fine day, <b>she</b> left home.</p>", "<p>One wet day, <b>she</b> left town.</p>")
	edits := slices.Collect(must(Between(g, 0, 1)).Edits())
	if len(edits) != 2 || edits[0].Passage == nil || edits[0].Passage != edits[1].Passage {
		t.Fatalf("got %v, want two edits of one passage", edits)
	}
	expect.Equal(t, *edits[0].Passage, Passage{
		Path: "/p", Node: g.ID(g.Head().RootElement(graph.Root)),
		Old: "One fine day, <b>she</b> left home.", New: "One wet day, <b>she</b> left town.",
	})
}

func TestAScriptBindsAPathThatItDisturbs(t *testing.T) {
	script := must(ofFiles("<l><a><v>1</v><w>2</w><x>3</x></a></l>", "<l><b><v>1</v><w>2</w><x>4</x></b></l>")).Script()
	expect.Equal(t, script, "let $n1 = /l/a/x\nat once {\n  rename(/l/a, \"b\")\n  update($n1, \"4\")\n}\n")
}

func TestAnErrorNamesTheFile(t *testing.T) {
	if _, err := ofFiles("<a/>", "<a>"); err == nil || !strings.HasPrefix(err.Error(), "new:1:") {
		t.Errorf("got %v, want an error in the new file", err)
	}
}
