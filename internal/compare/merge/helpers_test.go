package merge_test

import (
	"bytes"
	"testing"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/xmltext"
)

func mustMerge(t *testing.T, base, ours, theirs string, keys ...string) *merge.Result {
	t.Helper()
	file := func(name, text string) merge.File { return merge.File{Name: name, Data: []byte(text)} }
	result, err := merge.Files(file("base", base), file("ours", ours), file("theirs", theirs), merge.Options{Keys: keys})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// checkMarked returns the marked file. It wants markers just if there are conflicts, and a well-formed
// file however those are settled.
func checkMarked(t *testing.T, name string, result *merge.Result) []byte {
	t.Helper()
	marked, err := result.Marked(merge.Markers{})
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	hasMarkers := bytes.Contains(marked, []byte("<<<<<<< ours"))
	if hasMarkers != (len(result.Conflicts) > 0) {
		t.Errorf("%s: got %d conflicts, and markers: %t", name, len(result.Conflicts), hasMarkers)
	}
	choices := []uint64{0}
	if hasMarkers {
		choices = append(choices, 1<<64-1, 0x5555555555555555, 0xAAAAAAAAAAAAAAAA)
	}
	for _, choice := range choices {
		if _, err := xmltext.Parse(name, takeSides(marked, choice), xmltext.Options{KeepEntities: true}); err != nil {
			t.Errorf("%s, with the choices %x: %v", name, choice, err)
		}
	}
	return marked
}
