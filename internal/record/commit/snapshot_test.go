package commit_test

import (
	"bytes"
	"testing"

	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
)

// Parsing a snapshot's bytes is the slow twin of reading it from the columns.
func TestReadGivesWhatAReaderOfTheBytesSees(t *testing.T) {
	direct := 0
	for seed := range uint64(100) {
		g := randomhistory.Build(t, seed, 15, nil)
		for _, at := range g.Instants() {
			xml, _ := commit.Bytes(g.At(at), 0)
			want, wantErr := xmltext.Parse("snapshot", xml, xmltext.Options{})
			got, err := commit.Read(g.At(at))
			if err != nil || wantErr != nil || got.Len() != want.Len() {
				t.Fatalf("seed %d, instant %d: %v, %v, or another number of nodes in\n%s", seed, at, err, wantErr, xml)
			}
			for i := range xmltext.Index(want.Len()) {
				if got.Kind(i) != want.Kind(i) || got.Name(i) != want.Name(i) ||
					got.Meaning(i) != want.Meaning(i) || got.End(i) != want.End(i) {
					t.Fatalf("seed %d, instant %d: node %d differs in\n%s", seed, at, i, xml)
				}
			}
			var again bytes.Buffer
			if err := got.Write(&again); err != nil || !bytes.Equal(again.Bytes(), xml) {
				t.Fatalf("seed %d, instant %d: %v, or other bytes than\n%s", seed, at, err, xml)
			}
			if _, _, regular := g.At(at).Tree(); regular {
				direct++
			}
		}
	}
	if direct < 500 {
		t.Errorf("only %d snapshots were read from the columns", direct)
	}
}
