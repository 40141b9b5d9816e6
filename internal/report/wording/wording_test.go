package wording

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestClipStartEqualsClip(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var text []rune
		for range dice.IntN(12) {
			text = append(text, []rune(strings.Repeat([]string{" ", "\n", "ö"}[dice.IntN(3)], dice.IntN(8)))...)
		}
		start := func(most int) string { return string(text[:min(most, len(text))]) }
		most := 1 + dice.IntN(8)
		if got, want := ClipStart(start, most), Clip(string(text), most); got != want {
			t.Fatalf("%q to %d: got %q, want %q", string(text), most, got, want)
		}
	}
}

func TestWords(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Noun(1, "entity") + " " + Noun(0, "entity") + " " + Noun(2, "record"), "entity entities records"},
		{Number(-123456) + " " + Number(1000) + " " + Number(999), "-123,456 1,000 999"},
		{Clip(" one\n two ", 7) + " " + Clip("one twö!", 7), "one two one tw…"},
		{Head("aé", 2), "a…"},
		{fmt.Sprint(ByFrequency(map[string]int{"b": 1, "a": 1, "c": 2})), "[{c 2} {a 1} {b 1}]"},
		{fmt.Sprint(ChangedWords("a\n b c", "a b d")), "[{a b  c d}] false"},
		{fmt.Sprint(ChangedWords("a b", "a\tb")), "[{a   \t} {b  }] true"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
