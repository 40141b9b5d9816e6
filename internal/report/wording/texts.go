package wording

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"golang.org/x/text/unicode/norm"
)

// Piece is a part of two texts: what they share, then what differs before they agree again.
type Piece struct{ Same, Old, New string }

// ChangedWords compares two texts word by word. Where words have changed, the line breaks
// that moved with them are noise, so white space is compared only if nothing else differs.
func ChangedWords(old, new string) (pieces []Piece, onlySpace bool) {
	onlySpace = named.SameWords(old, new)
	if !onlySpace {
		old, new = flow(old), flow(new)
	}
	for _, p := range treediff.Words(old, new) {
		piece := Piece{Same: p.Same}
		piece.Old, piece.New = TellApart(p.Old, p.New)
		pieces = append(pieces, piece)
	}
	return pieces, onlySpace
}

// spaces is XML's white space. Other spaces, such as the no-break one, are data.
const spaces = " \t\r\n"

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\r' || r == '\n' }

// flow puts one space between a text's words, and none around them.
func flow(text string) string {
	var flowed strings.Builder
	flowed.Grow(len(text))
	for word := range strings.FieldsFuncSeq(text, isSpace) {
		if flowed.Len() > 0 {
			flowed.WriteByte(' ')
		}
		flowed.WriteString(word)
	}
	return flowed.String()
}

// invisibleNames has the characters that are most often typed or pasted unawares.
var invisibleNames = map[rune]string{
	0x00A0: "no-break space", 0x00AD: "soft hyphen", 0x2002: "en space", 0x2003: "em space", 0x2009: "thin space",
	0x200B: "zero-width space", 0x200C: "zero-width non-joiner", 0x200D: "zero-width joiner",
	0x200E: "left-to-right mark", 0x200F: "right-to-left mark", 0x2028: "line separator", 0x2029: "paragraph separator",
	0x202F: "narrow no-break space", 0x2060: "word joiner", 0x3000: "ideographic space", 0xFEFF: "byte order mark",
}

func isInvisible(r rune) bool {
	isPlain := r >= ' ' && r <= '~' // which spares most characters the tables
	return !isPlain && !isSpace(r) &&
		unicode.In(r, unicode.Z, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// SpellOut writes the characters of a text that cannot be seen as <U+00A0 no-break space>.
func SpellOut(text string) string { return spell(text, isInvisible) }

func spell(text string, wanted func(rune) bool) string {
	if !strings.ContainsFunc(text, wanted) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		switch name := invisibleNames[r]; {
		case !wanted(r):
			b.WriteRune(r)
		case name != "":
			fmt.Fprintf(&b, "<%U %s>", r, name)
		default:
			fmt.Fprintf(&b, "<%U>", r)
		}
	}
	return b.String()
}

// TellApart spells out what would make two different texts look the same: invisible characters,
// accents that are composed in only one, and letters that another alphabet draws alike.
func TellApart(old, new string) (string, string) {
	if old == new || skeleton(old) != skeleton(new) {
		return SpellOut(old), SpellOut(new)
	}
	lackedBy := func(other string) func(rune) bool {
		return func(r rune) bool { return isInvisible(r) || r > unicode.MaxASCII && !strings.ContainsRune(other, r) }
	}
	oldSpelt, newSpelt := spell(old, lackedBy(new)), spell(new, lackedBy(old))
	if oldSpelt == old && newSpelt == new { // each has the characters of the other elsewhere
		return spell(old, lackedBy("")), spell(new, lackedBy(""))
	}
	return oldSpelt, newSpelt
}

// asLatin replaces the Cyrillic and Greek letters that are drawn as Latin ones.
var asLatin = sync.OnceValue(func() *strings.Replacer {
	const latin = "aceijopsxyABCEHIJKMOPSTX" + "oABEHIKMNOPTXYZ"
	const alike = "асеіјорѕхуАВСЕНІЈКМОРЅТХ" + "οΑΒΕΗΙΚΜΝΟΡΤΧΥΖ"
	var pairs []string
	for i, r := range []rune(alike) {
		pairs = append(pairs, string(r), latin[i:i+1])
	}
	return strings.NewReplacer(pairs...)
})

// skeleton returns what a text looks like.
func skeleton(text string) string { return asLatin().Replace(norm.NFD.String(text)) }
