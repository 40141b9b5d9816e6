package treediff

import (
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// longestCommon is the slow twin of align.
func longestCommon(x, y []uint32) int {
	best := make([]int, len(y)+1)
	for _, a := range x {
		diagonal := 0
		for j, b := range y {
			above := best[j+1]
			best[j+1] = max(above, best[j])
			if a == b {
				best[j+1] = diagonal + 1
			}
			diagonal = above
		}
	}
	return best[len(y)]
}

type failer interface{ Fatalf(string, ...any) }

func checkAlignment(t failer, x, y []uint32, pairs []place) {
	last := place{-1, -1}
	for _, p := range pairs {
		if p.x <= last.x || p.y <= last.y || x[p.x] != y[p.y] {
			t.Fatalf("%v follows %v", p, last)
		}
		last = p
	}
}

func TestAlignFindsALongestCommonSubsequence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		symbols := rapid.SliceOfN(rapid.Uint32Range(0, 3), 0, 60)
		x, y := symbols.Draw(t, "x"), symbols.Draw(t, "y")
		checkAlignment(t, x, y, align(x, y, true))
		pairs := align(x, y, false)
		checkAlignment(t, x, y, pairs)
		if len(pairs) != longestCommon(x, y) {
			t.Fatalf("got %d pairs, want %d", len(pairs), longestCommon(x, y))
		}
	})
}

func TestAlignFindsItsWayAfterALongInsertion(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var x, y []uint32
	for i := range 100_000 {
		for range 5000 * (i % 30_000 / 29_999) {
			y = append(y, r.Uint32N(4))
		}
		x = append(x, r.Uint32N(4))
		if i%100 != 0 {
			y = append(y, x[i])
		}
	}
	pairs := align(x, y, true)
	checkAlignment(t, x, y, pairs)
	if len(pairs) < 98_900 {
		t.Errorf("got %d pairs, want about 99000", len(pairs))
	}
}

func TestLongestRising(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sorted := []uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
		shuffled := rapid.Permutation(sorted).Draw(t, "order")
		var places []place
		for y, x := range shuffled {
			places = append(places, place{int32(x), int32(y)})
		}
		rising := longestRising(places)
		checkAlignment(t, sorted, shuffled, rising)
		if len(rising) != longestCommon(sorted, shuffled) {
			t.Fatalf("got %v", rising)
		}
	})
}

func TestWords(t *testing.T) {
	show := func(pieces []Piece) (marked, old, new string) {
		for _, p := range pieces {
			marked, old, new = marked+p.Same+"["+p.Old+"|"+p.New+"]", old+p.Same+p.Old, new+p.Same+p.New
		}
		return marked, old, new
	}
	if got, _, _ := show(Words("it was lost at sea.", "it is found at sea!")); got != "it [was lost|is found] at sea[.|!]" {
		t.Errorf("got %s", got)
	}
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SliceOf(rapid.SampledFrom([]string{"a", "bé", " ", "\n", ".", "日"}))
		a, b := strings.Join(text.Draw(t, "a"), ""), strings.Join(text.Draw(t, "b"), "")
		if _, old, new := show(Words(a, b)); old != a || new != b {
			t.Fatalf("the pieces give %q and %q", old, new)
		}
	})
}
