package snapchange

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/xmltext"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var (
	errEncoding = errors.New("the script is not in UTF-8; save it as UTF-8, or as UTF-16 with a byte order mark")
	errMixed    = errors.New("the script is in UTF-8, but for this byte; save all of it as UTF-8")
	errGuessed  = errors.New("the script is not in UTF-8, so it is read as Windows-1252; if that is wrong, save it as UTF-8")
)

// decode sets the script's text from its bytes.
func (s *Script) decode(source []byte) error {
	text, marked := strings.CutPrefix(string(source), "\uFEFF")
	if strings.HasPrefix(text, "\xFF\xFE") || strings.HasPrefix(text, "\xFE\xFF") {
		var err error
		text, _, err = transform.String(unicode.BOMOverride(transform.Nop), text)
		if err != nil {
			return err
		}
	}
	s.source.Text = text
	nul := strings.IndexByte(text, 0)
	if nul >= 0 {
		return s.source.ErrorAt(nul, errEncoding) // most likely UTF-16 with no mark
	}
	if !utf8.ValidString(text) {
		at, mixed := survey(text)
		if mixed || marked {
			return s.source.ErrorAt(at, errMixed)
		}
		decoded, err := charmap.Windows1252.NewDecoder().String(text)
		if err != nil || strings.ContainsRune(decoded, utf8.RuneError) {
			return s.source.ErrorAt(at, errEncoding)
		}
		s.source.Text = decoded
		firstGuess := strings.IndexFunc(decoded, func(r rune) bool { return r >= utf8.RuneSelf })
		s.warnings = append(s.warnings, s.source.ErrorAt(firstGuess, errGuessed))
	}
	if at, err := xmltext.CheckChars(s.source.Text); err != nil {
		return s.source.ErrorAt(at, err)
	}
	return nil
}

// survey returns the offset of a text's first byte that is not UTF-8, and whether other parts of
// it plainly are. Windows-1252 would garble those. It makes valid UTF-8 by chance too, as in
// "ß“", but seldom, and hardly ever that of a Latin letter or of punctuation.
func survey(text string) (firstInvalid int, mixed bool) {
	valid, invalid := 0, 0
	for at, r := range text {
		switch {
		case r < utf8.RuneSelf:
		case r != utf8.RuneError || strings.HasPrefix(text[at:], "\uFFFD"):
			valid++
			mixed = mixed || r <= 'ſ' || '‐' <= r && r <= '€'
		case invalid == 0:
			firstInvalid, invalid = at, 1
		default:
			invalid++
		}
	}
	return firstInvalid, mixed || valid > invalid
}
