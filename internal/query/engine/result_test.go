package engine_test

import (
	"math"
	"testing"
)

func TestValueStartIsTheStartOfTheValue(t *testing.T) {
	for seed := range *seeds {
		d := newDice(seed)
		g := pick(d, randomHistory, randomCollection)(d, 40, 10)
		for item := range query(t, g, "(/ | //node() | //@*)[ts()]").Items() {
			value := []rune(item.Value())
			for _, most := range []int{-1, 0, 1, 2, 5, math.MaxInt} {
				want := string(value[:max(0, min(most, len(value)))])
				if got := item.ValueStart(most); got != want {
					t.Fatalf("seed %d: %d characters of %s: got %q, want %q", seed, most, item.Path(), got, want)
				}
			}
		}
	}
}
