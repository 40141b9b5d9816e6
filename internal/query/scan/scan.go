// Package scan is the scanner under all four languages: evo-path, scripts, datalog and nSPARQL.
//
// A parser asks for the token that it expects, since what "*" or "<" means depends on where
// it stands. The little that the languages spell differently is in a [Syntax].
//
// There is one way to err. A parser calls [Scanner.Want] or [Scanner.Fail] and carries on. The
// scanner keeps the first error and from then on has no more text, so every loop of the parser
// ends by itself, and the parser looks at [Scanner.Err] once, when it is done.
package scan

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
)

// Source is a text that errors can point into, while it is parsed or later.
type Source struct {
	Name string // what errors begin with: a file's name, or "query"
	Kind string // "query" or "script"
	Text string
}

// Query returns the source of a query.
func Query(text string) Source { return Source{Name: "query", Kind: "query", Text: text} }

// ErrorAt gives a cause its place, at a byte offset. A cause that has a place already keeps it.
func (s Source) ErrorAt(offset int, cause error) error {
	if _, placed := errors.AsType[*diag.Error](cause); placed {
		return cause
	}
	return diag.At(s.Name, s.Text, offset, cause)
}

// Errorf returns an error at a byte offset.
func (s Source) Errorf(offset int, format string, args ...any) error {
	return diag.Errorf(s.Name, s.Text, offset, format, args...)
}

// Syntax is how one language spells what lies between and within its tokens.
type Syntax struct {
	IsSpace    func(rune) bool
	IsWordPart func(rune) bool
	Comments   bool   // "#" begins a comment, which ends with its line
	Escape     Escape // nil if every character of a string stands for itself
}

// Scanner walks a source. A copy of it can look ahead, and leaves the original where it was.
type Scanner struct {
	Source
	syntax *Syntax
	next   int // where the next token begins
	end    int // where the last one ended
	err    error
}

// New returns a scanner at the first token of a source.
func New(source Source, syntax *Syntax) Scanner {
	s := Scanner{Source: source}
	s.Use(syntax)
	return s
}

// Use goes on in another syntax, as for a path within a script, and returns the one that it leaves.
func (s *Scanner) Use(syntax *Syntax) (previous *Syntax) {
	previous, s.syntax = s.syntax, syntax
	s.skipSpace()
	return previous
}

func (s *Scanner) skipSpace() {
	rest := strings.TrimLeftFunc(s.Text[s.next:], s.syntax.IsSpace)
	for s.syntax.Comments && strings.HasPrefix(rest, "#") {
		rest = strings.TrimLeftFunc(rest, func(r rune) bool { return r != '\r' && r != '\n' })
		rest = strings.TrimLeftFunc(rest, s.syntax.IsSpace)
	}
	s.next = len(s.Text) - len(rest)
}

// Here returns the offset of the next token.
func (s *Scanner) Here() int { return s.next }

// End returns the offset just after the last token that was taken.
func (s *Scanner) End() int { return s.end }

// Touching reports whether nothing stands between the last token and the next.
func (s *Scanner) Touching() bool { return s.end == s.next }

// Rest returns the text from the next token on, which is empty after an error.
func (s *Scanner) Rest() string {
	if s.err != nil {
		return ""
	}
	return s.Text[s.next:]
}

// Skip takes the next size bytes as one token.
func (s *Scanner) Skip(size int) {
	if s.err != nil || size == 0 {
		return
	}
	s.next += size
	s.end = s.next
	s.skipSpace()
}

// At reports whether the token comes next.
func (s *Scanner) At(token string) bool { return strings.HasPrefix(s.Rest(), token) }

// Follows reports whether the token comes after the next size bytes.
func (s *Scanner) Follows(size int, token string) bool {
	ahead := *s
	ahead.Skip(size)
	return ahead.At(token)
}

// Accept takes the first of the tokens that comes next, if any does.
func (s *Scanner) Accept(tokens ...string) bool {
	for _, token := range tokens {
		if s.At(token) {
			s.Skip(len(token))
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
	after := strings.TrimLeftFunc(rest, belongs)
	return rest[:len(rest)-len(after)]
}

// Take is Peek, and moves past the run.
func (s *Scanner) Take(belongs func(rune) bool) string {
	run := s.Peek(belongs)
	s.Skip(len(run))
	return run
}

// Want fails at the next token with "got X, want Y".
func (s *Scanner) Want(want string) {
	if s.Rest() == "" {
		// The place is after the last token, since a caret under a blank last line would tell nothing.
		s.Failf(s.end, "got the end of the %s, want %s", s.Kind, want)
		return
	}
	got := s.Peek(s.syntax.IsWordPart)
	if got == "" {
		first, _ := utf8.DecodeRuneInString(s.Rest())
		got = string(first)
	}
	const mostShown = 40 // characters
	s.Failf(s.next, "got %.*q, want %s", mostShown, got, want)
}

// Fail records an error at an offset, unless there is one already.
func (s *Scanner) Fail(offset int, cause error) {
	if s.err == nil {
		s.err = s.ErrorAt(offset, cause)
	}
}

// Failf is Fail with a formatted cause.
func (s *Scanner) Failf(offset int, format string, args ...any) {
	if s.err == nil {
		s.Fail(offset, fmt.Errorf(format, args...))
	}
}

// Err returns the first error, or nil.
func (s *Scanner) Err() error { return s.err }
