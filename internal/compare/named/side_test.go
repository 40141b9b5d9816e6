package named

import (
	"slices"
	"testing"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestIndexOfNamesEqualsScanning(t *testing.T) {
	source, forest := randomxml.New(1, false), xmltext.NewForestBuilder(0)
	for _, path := range []string{"a", "b", "c", "d", "e"} {
		tree, err := xmltext.Parse(path, randomxml.Spell(source.Document(), 0), xmltext.Options{})
		if err != nil {
			t.Fatal(err)
		}
		forest.Add(path, tree)
	}
	s := &side{Document: treediff.Prepare(forest.Forest())}
	found := 0
	for _, file := range append(slices.Collect(s.Children(0)), everywhere) {
		for _, shape := range s.Shapes {
			got, want := s.lookUp(file, shape.Name), s.scanFor(file, shape.Name)
			if !slices.Equal(got, want) {
				t.Fatalf("%q in file %d: got %v, want %v", shape.Name, file, got, want)
			}
			found += len(got)
		}
	}
	if found == 0 {
		t.Error("no name was found")
	}
}
