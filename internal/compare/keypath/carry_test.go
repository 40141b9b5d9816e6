package keypath_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// A Namer that moves from state to state must print what a new one would.
func TestACarriedNamerAgreesWithAFreshOne(t *testing.T) {
	const siblings, states = 140, 40
	for _, format := range []string{
		`<a id="k%d" v="%d"/>`, `<a><h><name>k%d</name></h><v>%d</v></a>`, `<a x="%d" y="%d" z="0"/>`, `<k>k%d</k><v>%d</v>`,
		`<a><x>%d</x><name>n%d</name></a>`, `<a><!--%d--><v>%d</v></a>`,
	} {
		random := rand.New(rand.NewPCG(1, uint64(len(format))))
		items := make([]string, siblings)
		for i := range items {
			items[i] = fmt.Sprintf(format, i, i%7)
		}
		store := teststore.New(t)
		var g *graph.Graph
		for state := range states {
			item := fmt.Sprintf(format, random.IntN(2*siblings), random.IntN(7))
			switch at := random.IntN(len(items)); random.IntN(5) {
			case 0:
				items = slices.Delete(items, at, at+1)
			case 1:
				items = slices.Insert(items, at, item)
			case 2:
				items = slices.Insert(items, at, []string{"<!--c-->", "text", "<b/>", `<a xmlns="u"/>`}[state%4])
			case 3: // an edit within the element
				items[at] = fmt.Sprintf(format, at, random.IntN(7))
			default:
				items[at] = item
			}
			g = (*graph.Graph)(teststore.Commit(t, store, "<l>"+strings.Join(items, "")+"</l>").Graph())
		}
		r := *rules.Standard()
		r.PathSample, r.Surveyed, r.MostSharers = 20, 50, 20 // so that a sample is not all, and names are shared
		carried := keypath.NewBy(&r, g.At(0), nil)
		for visit := range 2 * states {
			view := g.At(graph.Instant(min(visit, 2*states-visit))) // forwards, and then back
			carried.MoveTo(view)
			fresh := keypath.NewBy(&r, view, nil)
			for range 20 {
				trail := view.Trail(graph.Row(random.IntN(g.Len())))
				if got, want := carried.Path(trail), fresh.Path(trail); got != want {
					t.Fatalf("%s, visit %d: got %s, want %s", format, visit, got, want)
				}
			}
		}
	}
}
