package treediff

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"
)

func TestAppendWordsEqualsFields(t *testing.T) {
	// Some of these share their first bytes with white space, and some are no UTF-8.
	pieces := []string{"a", "bc", "я", "«", "—", "ぁ", "😀", "\u200B", "\xC2", "\xE2\x80", "\x85", "\xA0"}
	var spaces []string
	for r := range rune(unicode.MaxRune) {
		if unicode.IsSpace(r) {
			spaces = append(spaces, string(r))
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		var text string
		for range random.IntN(8) {
			from := [][]string{pieces, spaces}[random.IntN(2)]
			text += from[random.IntN(len(from))]
		}
		if got, want := appendWords(nil, text), strings.Fields(text); !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, want %q", text, got, want)
		}
	}
}
