package graph_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
)

// writePlainly is the slow twin of WriteXML, whole or in pieces.
func writePlainly(v graph.View, w *xmltext.Writer, edge, node graph.Row) {
	if w.Open(v.ShapeID(edge), v.ShapeID(node), v.Value(node)) {
		for edge, child := range v.Children(node) {
			writePlainly(v, w, edge, child)
		}
		w.Close(v.ShapeID(node))
	}
}

func TestPiecesMakeUpTheDocument(t *testing.T) {
	for seed := range uint64(60) {
		g := randomhistory.Build(t, seed, 12, nil)
		for _, at := range g.Instants() {
			v := g.At(at)
			if v.Name(graph.Root) != "" {
				continue // only UTF-8 is written in pieces
			}
			var want, whole, pieces strings.Builder
			w := xmltext.NewWriter(&want, g.Shapes())
			writePlainly(v, w, graph.Root, graph.Root)
			if err := errors.Join(w.Flush(), v.WriteXML(&whole, nil), v.WriteInPieces(&pieces, 1+int(seed%5))); err != nil {
				t.Fatal(err)
			}
			if whole.String() != want.String() || pieces.String() != want.String() {
				t.Fatalf("seed %d, instant %d: got\n%s\nand in pieces\n%s\nwant\n%s", seed, at, &whole, &pieces, &want)
			}
		}
	}
}

type failingWriter struct{}

var errFull = errors.New("the disk is full")

func (failingWriter) Write([]byte) (int, error) { return 0, errFull }

// The document has enough rows to be decoded and written on several cores.
func TestLargeDocumentComesBack(t *testing.T) {
	var xml strings.Builder
	xml.WriteString("<list>")
	for i := range 25_000 {
		fmt.Fprintf(&xml, "\n%*s<e%d n='%d'>%s</e%[3]d>", i%40, "", i%300, i, strings.Repeat("я", i%70))
	}
	xml.WriteString("</list>")
	tree, err := xmltext.Parse("large", []byte(xml.String()), xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := graph.FromTree(tree)
	g.AppendRecord(graph.Record{})
	structure, text := g.Encode(graph.Mark{})
	text = append([]byte{0}, text...)
	g, err = graph.Decode([][]byte{structure}, text)
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if err := g.Head().WriteXML(&got, nil); err != nil || got.String() != xml.String() {
		t.Errorf("got other bytes, or the error %v", err)
	}
	if err := g.Head().WriteXML(failingWriter{}, nil); !errors.Is(err, errFull) {
		t.Errorf("got %v, want %v", err, errFull)
	}
	latest := mustDecodeLatest(t, g)
	wantWritten(t, latest, []byte(xml.String()))
	if err := latest.Write(failingWriter{}); !errors.Is(err, errFull) {
		t.Errorf("the latest state: got %v, want %v", err, errFull)
	}
	if _, err := graph.Decode([][]byte{structure}, text[:len(text)/2]); err == nil {
		t.Error("half of the text decodes")
	}
}
