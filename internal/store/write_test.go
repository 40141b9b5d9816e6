package store

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestSegmentsFoldIntoThePack(t *testing.T) {
	s, err := Open(filepath.Join(t.TempDir(), "s.c2d"))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	write := func(xml string, pack Effort) (segments int) {
		t.Helper()
		_, err := s.Update(t.Context(), "d", Write{Create: true, Pack: pack}, func(g *graph.Graph) (*graph.Graph, error) {
			file, err := commit.Parse("file", []byte(xml), xmltext.Options{})
			if err != nil {
				return nil, err
			}
			w := commit.Writer{Graph: g}
			_, err = w.Commit(file, commit.DefaultName, nil, graph.Record{})
			return w.Graph, err
		})
		d, loadErr := s.Load(t.Context(), "d", nil)
		if err != nil || loadErr != nil {
			t.Fatal(err, loadErr)
		}
		if same, _ := commit.Equal(d.Graph.Head(), []byte(xml)); !same {
			t.Fatalf("%.40s did not come back", xml)
		}
		return len(d.manifest.segments)
	}
	want := func(what string, got, want int) {
		t.Helper()
		if got != want {
			t.Errorf("%s: got %d segments, want %d", what, got, want)
		}
	}
	for i := range mostSegments + 1 {
		want("a small write", write(fmt.Sprintf("<a>%d</a>", i), Quick), i+1)
	}
	want("one too many", write("<a/>", Quick), 1)
	want("no change", write("<a/>", Quick), 1)
	want("a large write", write("<a>"+strings.Repeat("x", smallSegments)+"</a>", Quick), 1)
	want("a small write", write("<b/>", Quick), 2)
	want("packing", write("<b/>", Utmost), 1)
}
