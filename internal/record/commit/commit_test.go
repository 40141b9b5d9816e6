package commit_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Any two well-formed files can follow each other, and both come back.
func FuzzCommit(f *testing.F) {
	var last []byte
	files, _ := filepath.Glob("../../../testdata/[de]*/*.xml")
	for _, file := range files {
		data, _ := os.ReadFile(file)
		f.Add(last, data)
		last = data
	}
	f.Fuzz(func(t *testing.T, a, b []byte) {
		var w commit.Writer
		for _, data := range [][]byte{a, b, a} {
			file, err := commit.Parse("file", data, xmltext.Options{KeepEntities: true})
			if err != nil {
				return
			}
			if _, err := w.Commit(file, commit.DefaultName, nil, graph.Record{}); err != nil {
				t.Fatal(err)
			}
		}
		if same, err := commit.Equal(w.Graph.At(0), a); !same || err != nil {
			t.Errorf("the first state has changed: %v", err)
		}
		if err := w.Graph.Check(t.Context()); err != nil {
			t.Error(err)
		}
	})
}
