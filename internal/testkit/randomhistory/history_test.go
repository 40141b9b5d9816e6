package randomhistory

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
)

var seeds = flag.Uint64("seeds", 150, "how many random histories each test tries")

func eachSeed(t *testing.T, test func(t *testing.T, seed uint64)) {
	for seed := range *seeds {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) }) {
			return
		}
	}
}

func snapshot(t *testing.T, v graph.View) []byte {
	t.Helper()
	xml, err := commit.Bytes(v, 0)
	if err != nil {
		t.Fatal(err)
	}
	return xml
}

func data(t *testing.T, xml []byte) string {
	t.Helper()
	document, err := randomxml.Read(xml)
	if err != nil {
		t.Fatalf("%v in\n%s", err, xml)
	}
	return document.Data()
}

// The past never changes, every snapshot is well-formed, and segments decode to the same graph.
func TestHistoriesHold(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		seen := map[graph.Instant][]byte{}
		var mark graph.Mark
		var structures [][]byte
		text := []byte{0}
		note := func(g *graph.Graph) {
			seen[g.Now()] = snapshot(t, g.Head())
			structure, more := g.Encode(mark)
			structures, text, mark = append(structures, structure), append(text, more...), g.Mark()
		}
		g := Build(t, seed, 25, note)
		note(g)
		decoded, err := graph.Decode(structures, text)
		if err != nil {
			t.Fatal(err)
		}
		if err := decoded.Check(t.Context()); err != nil || !decoded.Extends(g) || !g.Extends(decoded) {
			t.Fatalf("the decoded graph differs, or fails its check: %v", err)
		}
		for _, at := range g.Instants() {
			xml := snapshot(t, decoded.At(at))
			data(t, xml)
			if want, known := seen[at]; known && !bytes.Equal(xml, want) {
				t.Fatalf("instant %d is\n%s\nand was\n%s", at, xml, want)
			}
		}
	})
}

func checkScript(t *testing.T, script string, old, new []byte) {
	t.Helper()
	g, err := evograph.Parse("old", old)
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := snapchange.Parse("script", []byte(script))
	if err == nil {
		_, err = parsed.Apply(t.Context(), g, snapchange.Stamp{})
	}
	if got := snapshot(t, (*graph.Graph)(g).Head()); err != nil || data(t, got) != data(t, new) {
		t.Fatalf("%v\nfrom\n%s\nthe script\n%s\ngives\n%s\nwant\n%s", err, old, script, got, new)
	}
}

func compare(t *testing.T, old, new []byte) *netdiff.Diff {
	t.Helper()
	var documents []*treediff.Document
	for _, xml := range [][]byte{old, new} {
		file, err := commit.Parse("file", xml, xmltext.Options{})
		if err != nil {
			t.Fatal(err)
		}
		documents = append(documents, file.Document())
	}
	return netdiff.New(treediff.Compare(documents[0], documents[1], nil), nil)
}

func TestDiffScriptsGiveTheNewerData(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		s := randomxml.New(seed, seed%2 == 1)
		for range 10 {
			document := s.Document()
			// The older file declares the entities, whether or not it uses them.
			if root := document.Children[0]; s.Odd {
				root.Children = append(root.Children, &randomxml.Node{Kind: xmltext.EntityRef, Name: "external"})
			}
			old := randomxml.Spell(document, uint8(s.Uint32()))
			for range 1 + s.IntN(8) {
				s.Edit(document)
			}
			new := randomxml.Spell(document, uint8(s.Uint32()))
			script := compare(t, old, new).Script()
			checkScript(t, script, old, new)
			if again := compare(t, old, new).Script(); again != script {
				t.Fatalf("the same files gave\n%s\nand\n%s", script, again)
			}
			if (script == "") != (data(t, old) == data(t, new)) {
				t.Fatalf("the script %q lies between\n%s\nand\n%s", script, old, new)
			}
		}
	})
}

func TestDiffsBetweenInstants(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		g := Build(t, 2*seed, 15, nil) // with no entities, which the older state may not declare
		s := randomxml.New(seed, false)
		for range 4 {
			from, to := randomxml.Pick(s, g.Instants()...), randomxml.Pick(s, g.Instants()...)
			d, err := netdiff.Between(g, from, to)
			if err != nil {
				t.Fatal(err)
			}
			if old := snapshot(t, g.At(from)); !bytes.Contains(old, []byte("8859")) { // which cannot hold every comment
				checkScript(t, d.Script(), old, snapshot(t, g.At(to)))
			}
		}
	})
}

// withoutSpace is data, blind to the white space that may turn from formatting to text and back.
func withoutSpace(t *testing.T, v graph.View) string {
	document, err := randomxml.Read(snapshot(t, v))
	if err != nil {
		t.Fatal(err)
	}
	return document.Squeezed().Data()
}

func TestRevertingCommitsInTurnRestoresEach(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		s := randomxml.New(seed, false)
		document := s.Document()
		var w commit.Writer
		for range 5 {
			file, err := commit.Parse("file", randomxml.Spell(document, 1), xmltext.Options{})
			if err == nil {
				_, err = w.Commit(file, commit.DefaultName, nil, graph.Record{})
			}
			if err != nil {
				t.Fatal(err)
			}
			s.Edit(document)
			s.Edit(document)
		}
		g := w.Graph
		for _, change := range slices.Backward(g.Outermost(1, g.LastStep())) {
			was, want := snapshot(t, g.Head()), g.At(g.Instant(change)-1)
			_, err := edit.Run(g, graph.Record{}, func(e *edit.Editor) error { return e.Revert(change) })
			if err != nil || data(t, snapshot(t, g.Head())) != data(t, snapshot(t, want)) {
				t.Fatalf("%v: reverting\n%s\ngives\n%s\nwant\n%s", err, was, snapshot(t, g.Head()), snapshot(t, want))
			}
		}
	})
}

func TestRevertingTheLastRecordRestoresTheData(t *testing.T) {
	eachSeed(t, func(t *testing.T, seed uint64) {
		done := 1
		Build(t, 2*seed, 12, func(g *graph.Graph) {
			last := len(g.Records()) - 1
			if last < done {
				return
			}
			done = last + 1
			changes := g.Outermost(g.FirstStepOf(last), g.LastStep())
			if len(changes) != 1 {
				return
			}
			before, mark := g.After(g.FirstStepOf(last)-1), g.Mark()
			if before.Name(graph.Root) != g.Head().Name(graph.Root) {
				return // the new encoding may lack a character of a comment
			}
			after := snapshot(t, g.Head())
			_, err := edit.Run(g, graph.Record{}, func(e *edit.Editor) error { return e.Revert(changes[0]) })
			if err != nil || withoutSpace(t, g.Head()) != withoutSpace(t, before) {
				t.Fatalf("%v: reverting\n%s\ngives\n%s\nwant\n%s", err, after, snapshot(t, g.Head()), snapshot(t, before))
			}
			g.Rollback(mark)
		})
	})
}
