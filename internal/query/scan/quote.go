package scan

import (
	"strings"
	"unicode/utf8"
)

// closingQuotes gives, for each quote that opens a string, the one that closes it. The curly
// ones are what a word processor or a paper's PDF makes of the straight ones.
var closingQuotes = map[rune]string{
	'"': `"`, '\'': "'",
	'“': "”", '‘': "’", '’': "’", '′': "′",
}

// Escape reads the start of rest, which lies within a string that the given quote closes. If
// something there stands for other text, it returns that text and the size of what stands for
// it. Otherwise the size is 0.
type Escape func(rest, closing string) (meaning string, size int, err error)

// AtQuote reports whether a string comes next.
func (s *Scanner) AtQuote() bool {
	opening, _ := utf8.DecodeRuneInString(s.Rest())
	return closingQuotes[opening] != ""
}

// Quoted takes a string in straight or curly quotes, if one comes next.
func (s *Scanner) Quoted() (text string, ok bool) {
	if !s.AtQuote() {
		return "", false
	}
	opening, size := utf8.DecodeRuneInString(s.Rest())
	closing := closingQuotes[opening]
	var value strings.Builder
	for at := s.next + size; at < len(s.Text); {
		rest := s.Text[at:]
		meaning, size, err := s.escape(rest, closing)
		switch {
		case err != nil:
			s.Fail(at, err)
			return "", true
		case size > 0:
			value.WriteString(meaning)
			at += size
		case strings.HasPrefix(rest, closing):
			s.Skip(at + len(closing) - s.next)
			return value.String(), true
		default:
			value.WriteByte(rest[0])
			at++
		}
	}
	s.Failf(s.next, "this quote is never closed; want %s", closing)
	return "", true
}

func (s *Scanner) escape(rest, closing string) (meaning string, size int, err error) {
	if s.syntax.Escape == nil {
		return "", 0, nil
	}
	return s.syntax.Escape(rest, closing)
}
