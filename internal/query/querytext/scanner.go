// Package querytext holds what the two languages over an evolution base share:
// how a query is scanned, how values compare, and the warning for a name that the base lacks.
package querytext

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
)

// Scanner walks a query. After its first error it stands at the end, so every parser's loop ends.
type Scanner struct {
	Text   string
	Offset int
	Err    error // the first error
}

// Rest skips white space and returns the text that remains.
func (s *Scanner) Rest() string {
	if s.Err != nil {
		return ""
	}
	rest := strings.TrimLeftFunc(s.Text[s.Offset:], unicode.IsSpace)
	s.Offset = len(s.Text) - len(rest)
	return rest
}

// Here returns the offset of the next token.
func (s *Scanner) Here() int {
	s.Rest()
	return s.Offset
}

// At reports whether the token comes next.
func (s *Scanner) At(token string) bool { return strings.HasPrefix(s.Rest(), token) }

// Accept takes the first of the tokens that comes next, if any does.
func (s *Scanner) Accept(tokens ...string) bool {
	for _, token := range tokens {
		if s.At(token) {
			s.Offset += len(token)
			return true
		}
	}
	return false
}

// Expect takes the token, or fails, saying what could have stood here.
func (s *Scanner) Expect(token, want string) {
	if !s.Accept(token) {
		s.Want(want)
	}
}

// Peek returns the run of characters that comes next.
func (s *Scanner) Peek(belongs func(rune) bool) string {
	rest := s.Rest()
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, belongs))]
}

// Take is Peek, and moves past the run.
func (s *Scanner) Take(belongs func(rune) bool) string {
	run := s.Peek(belongs)
	s.Offset += len(run)
	return run
}

// IsWordPart reports whether r may be in a keyword or in a variable's name.
func IsWordPart(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Keyword takes the first of the words that comes next in any case, if any does.
func (s *Scanner) Keyword(words ...string) bool {
	next := s.Peek(IsWordPart)
	for _, word := range words {
		if strings.EqualFold(next, word) {
			s.Offset += len(next)
			return true
		}
	}
	return false
}

// Quoted takes a string in straight or curly quotes, if one comes next. Within it, the closing
// quote stands for itself when doubled or after a backslash, and so does a second backslash.
func (s *Scanner) Quoted() (text string, ok bool) {
	start := s.Here()
	var closing string
	switch {
	case s.Accept(`'`, `"`, "′"):
		closing = s.Text[start:s.Offset]
	case s.Accept("‘", "’"):
		closing = "’"
	case s.Accept("“"):
		closing = "”"
	default:
		return "", false
	}
	var value strings.Builder
	for s.Offset < len(s.Text) {
		switch rest := s.Text[s.Offset:]; {
		case strings.HasPrefix(rest, closing+closing):
			value.WriteString(closing)
			s.Offset += 2 * len(closing)
		case strings.HasPrefix(rest, closing):
			s.Offset += len(closing)
			return value.String(), true
		case strings.HasPrefix(rest, `\`+closing), strings.HasPrefix(rest, `\\`):
			value.WriteByte(rest[1])
			s.Offset += 2
		default:
			value.WriteByte(rest[0])
			s.Offset++
		}
	}
	s.Fail(start, fmt.Errorf("this quote is never closed; want %s", closing))
	return "", true
}

// Want fails at the next token with "got X, want Y".
func (s *Scanner) Want(want string) {
	got := "the end of the query"
	if word := s.Peek(IsWordPart); word != "" {
		got = fmt.Sprintf("%.40q", word)
	} else if r, size := utf8.DecodeRuneInString(s.Rest()); size > 0 {
		got = fmt.Sprintf("%q", string(r))
	}
	s.Fail(s.Offset, fmt.Errorf("got %s, want %s", got, want))
}

// Fail records an error at an offset, unless there is one already.
func (s *Scanner) Fail(offset int, cause error) {
	if s.Err == nil {
		s.Err = ErrorAt(s.Text, offset, cause)
	}
}

// ErrorAt returns an error at an offset of a query.
func ErrorAt(query string, offset int, cause error) error {
	return diag.At("query", query, offset, cause)
}
