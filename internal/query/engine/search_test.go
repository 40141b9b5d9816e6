package engine

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTextSearchEqualsASearchOfEachValue(t *testing.T) {
	const ticks = 8
	for seed := range uint64(3000) {
		dice := rand.New(rand.NewPCG(seed, 0))
		word := func(longest int) string {
			letters := make([]byte, 1+dice.IntN(longest))
			for i := range letters {
				letters[i] = "ab"[dice.IntN(2)]
			}
			return string(letters)
		}
		sought := word(6)
		search := textSearch{sought: sought, begun: make([]spanSet, len(sought))}
		var values [ticks]string
		for range dice.IntN(12) {
			from := dice.IntN(ticks)
			to := from + 1 + dice.IntN(ticks-from)
			fragment := word(3)
			search.read(span{from: tick(from), to: tick(to)}, fragment)
			for at := from; at < to; at++ {
				values[at] += fragment
			}
		}
		for at, value := range values {
			if got, want := search.found.holds(only(tick(at))), strings.Contains(value, sought); got != want {
				t.Fatalf("seed %d: %q in %q: got %v, want %v", seed, sought, value, got, want)
			}
		}
	}
}
