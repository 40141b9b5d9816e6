package graph_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
)

func decodeLatest(structures [][]byte, text []byte) (*graph.Latest, error) {
	return graph.DecodeLatest(structures, func() graph.Values { return graph.IndexValues(text) })
}

func mustDecodeLatest(t *testing.T, g *graph.Graph) *graph.Latest {
	t.Helper()
	structure, text := g.Encode(graph.Mark{})
	latest, err := decodeLatest([][]byte{structure}, append([]byte{0}, text...))
	if err != nil {
		t.Fatal(err)
	}
	return latest
}

func wantWritten(t *testing.T, latest *graph.Latest, want []byte) {
	t.Helper()
	var got bytes.Buffer
	if err := latest.Write(&got); err != nil || !bytes.Equal(got.Bytes(), want) {
		t.Fatalf("got\n%.2000s\nand the error %v, want\n%.2000s", &got, err, want)
	}
}

func TestLatestIsTheNewestSnapshot(t *testing.T) {
	for seed := range uint64(150) {
		var mark graph.Mark
		var structures [][]byte
		texts := []byte{0}
		check := func(g *graph.Graph) {
			structure, text := g.Encode(mark)
			structures, texts, mark = append(structures, structure), append(texts, text...), g.Mark()
			var want bytes.Buffer
			inSegments, err := decodeLatest(structures, texts)
			if err := errors.Join(err, g.Head().WriteXML(&want, nil)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			wantWritten(t, inSegments, want.Bytes())
			wantWritten(t, mustDecodeLatest(t, g), want.Bytes())
		}
		check(randomhistory.Build(t, seed, 15, check))
	}
}

func TestLatestHasTheFilesOfTheNewestSnapshot(t *testing.T) {
	for seed := range uint64(60) {
		g := randomhistory.BuildCollection(t, seed, 15, nil)
		files := randomhistory.Files(t, g.Head())
		latest := mustDecodeLatest(t, g)
		for path := range g.Paths() {
			want, present := files[path]
			if latest.SetFile(path) != present {
				t.Fatalf("seed %d: want the presence of %s to be %v", seed, path, present)
			}
			if present {
				wantWritten(t, latest, want)
			}
		}
	}
}

// A climb of more than 127 levels takes two bytes, and the rows fill several batches.
func TestLatestOfADeepDocument(t *testing.T) {
	const levels = 9_999
	branch := strings.Repeat("<a n='1'>", levels) + "text" + strings.Repeat("</a>", levels)
	xml := []byte("<r>" + branch + branch + "</r>")
	tree, err := xmltext.Parse("deep", xml, xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	latest := mustDecodeLatest(t, graph.FromTree(tree))
	wantWritten(t, latest, xml)
	if err := latest.Write(failingWriter{}); !errors.Is(err, errFull) {
		t.Errorf("got %v, want %v", err, errFull)
	}
}

// shortWriter takes only so many bytes, as sharing can make a small history write without end.
type shortWriter struct{ bytes.Buffer }

func (w *shortWriter) Write(data []byte) (int, error) {
	if w.Len() > 1<<20 {
		return 0, errFull
	}
	return w.Buffer.Write(data)
}

func FuzzLatest(f *testing.F) {
	for seed := range uint64(6) {
		structure, text := randomhistory.Build(f, seed, 6, nil).Encode(graph.Mark{})
		f.Add(structure, text)
	}
	f.Fuzz(func(t *testing.T, structure, text []byte) {
		structures, text := [][]byte{structure}, append([]byte{0}, text...)
		var got, want shortWriter
		latest, err := decodeLatest(structures, text)
		if err == nil {
			err = latest.Write(&got)
		}
		g, unsound := graph.Decode(structures, text)
		if unsound != nil || g.Check(t.Context()) != nil || g.Head().WriteXML(&want, nil) != nil {
			return
		}
		if err != nil || got.String() != want.String() {
			t.Errorf("got %q and the error %v, want %q", got.String(), err, want.String())
		}
	})
}
