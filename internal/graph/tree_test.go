package graph

import (
	"reflect"
	"testing"

	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestFromTreeEqualsGrafting(t *testing.T) {
	for seed := range uint64(300) {
		xml := randomxml.Spell(randomxml.New(seed, seed%2 == 0).Document(), uint8(seed))
		tree, err := xmltext.Parse("random", xml, xmltext.Options{KeepEntities: true})
		if err != nil {
			t.Fatal(err)
		}
		got, want := FromTree(tree), byGrafting(tree)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%s:\ngot  %+v\nwant %+v", xml, got, want)
		}
		// A row that is added later relies on equal room in these columns.
		room := []int{cap(got.next), cap(got.first), cap(got.ended), cap(got.restated)}
		if least := min(room[0], room[1], room[2], room[3]); least < cap(got.shape) {
			t.Fatalf("%s: got room for %v rows, want %d", xml, room, cap(got.shape))
		}
	}
}
