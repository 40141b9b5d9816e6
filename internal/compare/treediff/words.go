package treediff

import (
	"unicode"

	"github.com/zeebo/xxh3"
)

// Piece is a stretch of two texts: what they share, then what differs before the next such stretch.
type Piece struct{ Same, Old, New string }

// Words compares two texts word by word. Their pieces, joined, give each text back.
func Words(old, new string) []Piece {
	oldStarts, x := splitWords(old)
	newStarts, y := splitWords(new)
	pieces := []Piece{{}}
	var sameFrom, i, j int // where the last piece begins in old, and how far both are read
	for _, p := range append(align(x, y, false), place{x: int32(len(x)), y: int32(len(y))}) {
		a, b := oldStarts[p.x], newStarts[p.y]
		word, atEnd := "", int(p.x) == len(x)
		if !atEnd {
			word = old[a:oldStarts[p.x+1]]
		}
		// A lone space between two changes reads better as part of one.
		joinsChanges := word == " " && (a > i || b > j) && (int(p.x)+1 == len(x) || int(p.y)+1 == len(y) || x[p.x+1] != y[p.y+1])
		if !atEnd && (joinsChanges || word != new[b:newStarts[p.y+1]]) {
			continue
		}
		if a > i || b > j || atEnd {
			pieces[len(pieces)-1] = Piece{Same: old[sameFrom:i], Old: old[i:a], New: new[j:b]}
			sameFrom = a
			if !atEnd {
				pieces = append(pieces, Piece{})
			}
		}
		i, j = a+len(word), b+len(word)
	}
	return pieces
}

// splitWords returns where each word, run of spaces or other character begins, then the
// text's length, and the hash of each.
func splitWords(text string) (starts []int, hashes []uint32) {
	const other, letter, space = 0, 1, 2
	const usualLength = 3 // in bytes, of a word or a space
	starts = make([]int, 0, len(text)/usualLength+1)
	last := other
	for at, r := range text {
		class := other
		if unicode.IsSpace(r) {
			class = space
		} else if isInWord(r) {
			class = letter
		}
		if class == other || class != last {
			starts = append(starts, at)
		}
		last = class
	}
	starts = append(starts, len(text))
	hashes = make([]uint32, len(starts)-1)
	for i := range hashes {
		hashes[i] = uint32(xxh3.HashString(text[starts[i]:starts[i+1]]))
	}
	return starts, hashes
}

// isInWord reports whether a character joins its neighbours in a word. Chinese has no spaces, so each of its stands alone.
func isInWord(r rune) bool {
	if r <= unicode.MaxASCII {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_'
	}
	return (unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)) && !unicode.Is(unicode.Han, r)
}

// SameLines returns the places, in each list, of the lines that two texts share in order.
func SameLines(old, new []string) (pairs [][2]int) {
	hashes := func(lines []string) []uint32 {
		list := make([]uint32, len(lines))
		for i, line := range lines {
			list[i] = uint32(xxh3.HashString(line))
		}
		return list
	}
	for _, p := range align(hashes(old), hashes(new), false) {
		if old[p.x] == new[p.y] {
			pairs = append(pairs, [2]int{int(p.x), int(p.y)})
		}
	}
	return pairs
}
