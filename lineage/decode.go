package lineage

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a file's text as UTF-8. The label names its encoding, or is "".
func decode(name string, data []byte, label string, warn func(error)) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", fmt.Errorf("%s: got a workbook or an archive, want CSV: save the sheet as CSV UTF-8", name)
	}
	named, err := encodingNamed(label)
	if err != nil {
		return "", err
	}
	from, guessed := wideEncoding(data), false
	switch {
	case from != nil:
	case named != nil && !bytes.HasPrefix(data, []byte(byteOrderMark)):
		from = named
	case !utf8.Valid(data):
		if at := notWestern(data); at >= 0 {
			const cause = "in an encoding that is neither UTF-8 nor Windows-1252 throughout"
			return "", diag.Errorf(name, string(data), at, "got the byte 0x%02X, %s: %s", data[at], cause, encodingAdvice)
		}
		from, guessed = charmap.Windows1252, true
	}
	// A decoder puts U+FFFD for the bytes that its encoding lacks, but a file may also have its own.
	refusesReplacement := named != nil && from == named && !(utf8.Valid(data) && bytes.Contains(data, []byte(replacement)))
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	text := strings.TrimPrefix(string(data), byteOrderMark)
	if refusesReplacement && strings.Contains(text, replacement) {
		return "", diag.Errorf(name, text, strings.Index(text, replacement), "got bytes that are not %s: %s", label, encodingAdvice)
	}
	if guessed {
		warn(fmt.Errorf("%s is not UTF-8, and is read as Windows-1252, which gives %s; if that is wrong, %s",
			name, strings.Join(accentedWords(text), ", "), encodingAdvice))
	}
	return text, nil
}

const replacement = string(utf8.RuneError)

const encodingAdvice = "save the file as CSV UTF-8, or name its encoding with --encoding, such as windows-1250 or macintosh"

// encodingNamed returns the encoding that browsers or IANA know by a label, and nil for "".
func encodingNamed(label string) (encoding.Encoding, error) {
	if label == "" {
		return nil, nil
	}
	name := label
	if squeezed(label) == "macroman" {
		name = "macintosh"
	}
	// The first spelling is as given, and the second finds "cp-1250" and "Latin-2".
	for _, spelling := range []string{name, squeezed(name)} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("got the encoding %q, want one such as utf-8, windows-1252, windows-1250 or macintosh", label)
}

// accentedWords quotes the first few words that are not ASCII, by which a reader can see a wrong guess.
func accentedWords(text string) (words []string) {
	const most = 3
	endsWord := func(r rune) bool { return r <= ' ' || strings.ContainsRune(separators+`"`, r) }
	for word := range strings.FieldsFuncSeq(text, endsWord) {
		if len(word) == utf8.RuneCountInString(word) {
			continue
		}
		if quoted := fmt.Sprintf("%.30q", word); !slices.Contains(words, quoted) {
			words = append(words, quoted)
		}
		if len(words) == most {
			break
		}
	}
	return words
}

// wideEncoding knows UTF-16 and UTF-32 by their byte-order marks, and UTF-16 also by its zeros.
func wideEncoding(data []byte) encoding.Encoding {
	switch start := string(data[:min(len(data), 4)]); {
	case len(start) < 2:
		return nil
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe" || start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[:2] == "\xfe\xff" || start[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// notWestern returns the offset of a byte that rules out Windows-1252, or -1. Every string of
// bytes decodes as that, so the signs are statistical: whole words outside ASCII, as in
// Cyrillic or Chinese code pages, or enough well-formed UTF-8 that it is no accident.
func notWestern(data []byte) int {
	const longestAccentRun, accidentalUTF8 = 3, 20 // at most one in this many
	firstStray, strays, wellFormed, run := -1, 0, 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		switch {
		case r < utf8.RuneSelf:
			run = 0
		case size > 1 && !isLetterAndMarks(data[at:at+size]):
			wellFormed++
			run++
		default:
			size = 1
			strays++
			if firstStray < 0 {
				firstStray = at
			}
			if data[at] >= firstAccentedLetter {
				run++
			}
			if run > longestAccentRun || charmap.Windows1252.DecodeByte(data[at]) == utf8.RuneError {
				return at
			}
		}
		at += size
	}
	if wellFormed*accidentalUTF8 > strays {
		return firstStray
	}
	return -1
}

// firstAccentedLetter is À in Windows-1252. Most of what lies between ASCII and it is punctuation.
const firstAccentedLetter = 0xC0

// isLetterAndMarks reports whether bytes that are one character of UTF-8 are more likely the end
// of a word in Windows-1252, as ß“ and é » are. Â, Ã, Ä, Å and â begin the common characters of UTF-8.
func isLetterAndMarks(character []byte) bool {
	decoded := func(b byte) rune { return charmap.Windows1252.DecodeByte(b) }
	if strings.ContainsRune("ÂÃÄÅâ", decoded(character[0])) {
		return false
	}
	return !slices.ContainsFunc(character[1:], func(b byte) bool {
		return !strings.ContainsRune("“”‘’«»‹›…–—®™°²³\u00a0", decoded(b))
	})
}
