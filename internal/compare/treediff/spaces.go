package treediff

import (
	"unicode"
	"unicode/utf8"
)

// mayBeginSpace marks the bytes with which Unicode's white space begins.
var mayBeginSpace = [256]bool{'\t': true, '\n': true, '\v': true, '\f': true, '\r': true, ' ': true,
	0xC2: true, 0xE1: true, 0xE2: true, 0xE3: true}

// appendWords appends what strings.Fields returns. It is quicker, above all outside ASCII, since
// it decodes only the characters that may be white space.
func appendWords(words []string, text string) []string {
	start := 0
	for at := 0; at < len(text); at++ {
		if !mayBeginSpace[text[at]] {
			continue
		}
		size := 1
		if text[at] >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRuneInString(text[at:])
			if !unicode.IsSpace(r) {
				continue
			}
		}
		if start < at {
			words = append(words, text[start:at])
		}
		start = at + size
	}
	if start < len(text) {
		words = append(words, text[start:])
	}
	return words
}
