package main

import (
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"
)

// A run fails by itself if the baseline's snapshot differs from the store's.
func TestSmallRuns(t *testing.T) {
	var runs [2][]*run
	for i, shape := range []tree{{"deep", 4, 6}, {"broad", 2, 36}} {
		for _, m := range mixes {
			r := &run{tree: shape, mix: m, versions: 1, changes: 200, seed: 1}
			if err := r.measure(t.Context()); err != nil {
				t.Fatalf("%s %s: %v", shape.name, m.name, err)
			}
			runs[i] = append(runs[i], r)
		}
	}
	deepPaper, deepCompact := runs[0][0].growth()
	broadPaper, broadCompact := runs[1][0].growth()
	if broadPaper < 3*deepPaper || math.Abs(broadCompact-deepCompact) > 0.3 {
		t.Errorf("a change adds %.1f and %.1f elements to the paper's form, and %.1f and %.1f to the compact; want only the first to follow fan-out",
			deepPaper, broadPaper, deepCompact, broadCompact)
	}
	path := filepath.Join(t.TempDir(), "figure.png")
	if err := drawFigure4(path, runs[0], runs[1]); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		_, err = png.Decode(file)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestSameDataSeesOnlyData(t *testing.T) {
	for other, want := range map[string]bool{
		"<r>\n <a>x</a><b></b></r>": true,
		"<r><a>y</a><b/></r>":       false,
		"<r><a>x<b/></a></r>":       false,
	} {
		if got, err := sameData([]byte("<r><a>x</a><b/></r>"), []byte(other)); got != want || err != nil {
			t.Errorf("%s: got %v, %v", other, got, err)
		}
	}
}
