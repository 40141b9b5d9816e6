package evoxml_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/testkit/expect"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
	"github.com/google/go-cmp/cmp"
)

var forms = []evoxml.Form{evoxml.Paper, evoxml.Compact}

// must fails by panicking, so that it can wrap a call that returns a value and an error.
func must[T any](value T, err error) T { return expect.Must(value, err) }

func long() bool { return os.Getenv("C2D_LONG") != "" }

func export(t testing.TB, g *evograph.Graph, form evoxml.Form) string {
	t.Helper()
	var out strings.Builder
	if err := evoxml.Write(t.Context(), &out, g, form); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func tryRead(t testing.TB, file string) (*evograph.Graph, error) {
	return evoxml.Read(t.Context(), "f", strings.NewReader(file), snapchange.Stamp{})
}

func read(t testing.TB, file string) *evograph.Graph {
	t.Helper()
	g, err := tryRead(t, file)
	if err != nil {
		t.Fatalf("%v in\n%.6000s", err, file)
	}
	return g
}

// dump spells out all that a graph holds, in terms that do not depend on the order of its rows.
func dump(history *evograph.Graph) (lines []string) {
	g := (*graph.Graph)(history)
	names := make([]string, g.Len())
	var rows []graph.Row
	var name func(parent graph.Row)
	name = func(parent graph.Row) {
		for edge, i := g.FirstEver(parent), 0; edge != graph.None; edge, i = g.NextEver(edge), i+1 {
			names[edge], rows = fmt.Sprint(g.ID(parent), "/", i), append(rows, edge)
			name(edge)
		}
	}
	name(graph.Root)
	for _, row := range append(rows, graph.Root) {
		line, last := fmt.Sprint(names[row], " &", g.ID(g.Node(row)), " ", g.Born(row), "-", g.Ended(row)), ""
		for _, link := range g.Links(row) {
			line += " " + names[link]
		}
		for _, s := range g.States(row) {
			v := g.After(s.Since)
			shape := *v.Shape(row)
			shape.Flags &^= xmltext.Escaped
			if state := fmt.Sprintf("%#v %q %q", shape, v.Value(row), v.Meaning(row)); state != last {
				line, last = fmt.Sprint(line, " @", s.Since, " ", state), state
			}
		}
		lines = append(lines, line)
	}
	for s := range g.LastStep() + 1 {
		c := g.Change(s)
		lines = append(lines, fmt.Sprint(c.Op, c.Name, c.Instant, c.ID, c.Version, c.First,
			" ", names[c.Node], " ", names[c.Subject], " ", names[c.Source]))
	}
	for _, l := range g.Lineages() {
		for _, node := range l.Nodes {
			lines = append(lines, fmt.Sprint(l.Step, l.Weight, names[node]))
		}
	}
	for s := range g.LastStep() + 1 {
		lines = append(lines, fmt.Sprint(g.OriginOf(s)))
	}
	lines = append(lines, fmt.Sprintf("%q %v %q", fmt.Sprint(g.Origins()), g.PassedCommits(), g.Setting("include")))
	return append(lines, fmt.Sprintf("%q %v %q %d", fmt.Sprint(g.Records()), g.Tags(), g.Keys(), g.LastID()))
}

// stored returns a graph as a store would give it back.
func stored(t testing.TB, g *evograph.Graph) *evograph.Graph {
	t.Helper()
	structure, text := (*graph.Graph)(g).Encode(graph.Mark{})
	decoded, err := graph.Decode([][]byte{structure}, append([]byte{0}, text...))
	if err != nil {
		t.Fatal(err)
	}
	return (*evograph.Graph)(decoded)
}

// roundTrip checks that a history comes back whole from both forms.
func roundTrip(t testing.TB, g *evograph.Graph) {
	t.Helper()
	want := dump(g)
	for _, form := range forms {
		file := export(t, g, form)
		back := stored(t, read(t, file))
		for i, line := range dump(back) {
			if i >= len(want) || line != want[i] {
				t.Fatalf("the %s form gave back\n%s\nwant\n%s\nfrom\n%.6000s", form, line, want[min(i, len(want)-1)], file)
			}
		}
		if diff := cmp.Diff(strings.Split(file, "\n"), strings.Split(export(t, back, form), "\n")); diff != "" {
			t.Fatalf("a second export in the %s form differs:\n%s", form, diff)
		}
	}
}

func TestRandomHistoriesComeBack(t *testing.T) {
	seeds := uint64(150)
	if long() {
		seeds = 3000
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			roundTrip(t, (*evograph.Graph)(randomhistory.Build(t, seed, 25, nil)))
		})
	}
}

// commitAll makes each file the next state of one document.
func commitAll(t testing.TB, files ...[]byte) *evograph.Graph {
	var w commit.Writer
	for _, data := range files {
		must(w.Commit(must(commit.Parse("file", data, xmltext.Options{})), commit.DefaultName, nil, graph.Record{}))
	}
	return (*evograph.Graph)(w.Graph)
}

func exactFiles(t testing.TB) (files [][]byte) {
	for _, path := range must(filepath.Glob("../testdata/exact/*.xml")) {
		files = append(files, must(os.ReadFile(path)))
	}
	if len(files) == 0 {
		t.Fatal("no cases")
	}
	// Shift_JIS has two codes for the sign "because", so this one needs a patch.
	return append(files, []byte("<?xml version='1.0' encoding='Shift_JIS'?><a>\x87\x9a</a>"))
}

func TestOddSpellingsComeBack(t *testing.T) {
	files := exactFiles(t)
	for _, file := range files {
		roundTrip(t, commitAll(t, file))
	}
	g := commitAll(t, files...)
	roundTrip(t, g)
	for _, form := range forms {
		back := read(t, export(t, g, form))
		for i, want := range files {
			if got := snapshot(back, evograph.Instant(i)); !bytes.Equal([]byte(got), want) {
				t.Errorf("the %s form gave %q, want %q", form, got, want)
			}
		}
	}
}

func TestConformanceSuiteComesBack(t *testing.T) {
	for name, data := range shareddata.Archive(t, "xmlconf.tar.gz") {
		if strings.HasPrefix(name, "wf/") || strings.Contains(name, "/wf/") {
			t.Run(name, func(t *testing.T) { roundTrip(t, commitAll(t, data)) })
		}
	}
}

func snapshot(g *evograph.Graph, at evograph.Instant) string {
	return string(must(commit.Bytes((*graph.Graph)(g).At(at), 0)))
}
