package engine

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestFragmentsAreNormalizedAndCutAsEachValueIs(t *testing.T) {
	const ticks = 8
	letters := []string{"a", "é", " ", "\n"}
	for seed := range uint64(3000) {
		dice := rand.New(rand.NewPCG(seed, 0))
		var values [ticks]string
		pieces := make([]piece, dice.IntN(12))
		for i := range pieces {
			p := &pieces[i]
			p.from = tick(dice.IntN(ticks))
			p.to = p.from + 1 + tick(dice.IntN(ticks-int(p.from)))
			for range 1 + dice.IntN(3) {
				p.text += letters[dice.IntN(len(letters))]
			}
			for at := p.from; at < p.to; at++ {
				values[at] += p.text
			}
		}
		for _, enough := range []int{wholeValue, dice.IntN(8)} {
			r := &run{ctx: t.Context()}
			r.gathering.reset(span{from: 0, to: ticks}, wholeValue)
			normalizing(&r.gathering, pieces)
			joined := r.concatenate(&r.gathering, enough)
			for at, value := range values {
				got, want := joined.meeting(only(tick(at)))[0].text, strings.Join(strings.Fields(value), " ")
				if len(got) > enough && len(want) > enough {
					got, want = got[:enough], want[:enough]
				}
				if got != want {
					t.Fatalf("seed %d: the first %d bytes of %q: got %q, want %q", seed, enough, value, got, want)
				}
			}
		}
	}
}
