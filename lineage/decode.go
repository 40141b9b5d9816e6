package lineage

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a file's text as UTF-8.
func decode(name string, data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", fmt.Errorf("%s: got a workbook or an archive, want CSV: save the sheet as CSV UTF-8", name)
	}
	from := wideEncoding(data)
	if from == nil && !utf8.Valid(data) {
		if at := notWestern(data); at >= 0 {
			return "", diag.Errorf(name, string(data), at,
				"got the byte 0x%02X, in an encoding that is neither UTF-8 nor Windows-1252 throughout: save the file as CSV UTF-8", data[at])
		}
		from = charmap.Windows1252
	}
	if from != nil {
		var err error
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	return strings.TrimPrefix(string(data), "\ufeff"), nil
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
		case size > 1:
			wellFormed++
			run++
		default:
			strays++
			if firstStray < 0 {
				firstStray = at
			}
			run++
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
