// Package querytext holds what the two languages over an evolution base share: their
// keywords, strings and comparisons, and the warning for a name that the base lacks.
package querytext

import (
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/rdf"
)

var syntax = scan.Syntax{IsSpace: unicode.IsSpace, IsWordPart: IsWordPart, Escape: escape}

// Scanner is the shared scanner, with the tokens that only these two languages have.
type Scanner struct{ scan.Scanner }

// NewScanner returns a scanner at the start of a query.
func NewScanner(query string) Scanner { return Scanner{Scanner: scan.New(scan.Query(query), &syntax)} }

// IsWordPart reports whether r may be in a keyword or in a variable's name.
func IsWordPart(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Keyword takes the first of the words that comes next in any case, if any does.
func (s *Scanner) Keyword(words ...string) bool {
	next := s.Peek(IsWordPart)
	for _, word := range words {
		if strings.EqualFold(next, word) {
			s.Skip(len(next))
			return true
		}
	}
	return false
}

// Quoted takes a text in quotes, or an IRI in angle brackets, if one comes next.
func (s *Scanner) Quoted() (text string, ok bool) {
	if s.At("<") {
		iri, _, isClosed := strings.Cut(s.Rest()[len("<"):], ">")
		if isClosed && rdf.IsAbsolute(iri) {
			s.Skip(len(iri) + len("<>"))
			return iri, true
		}
	}
	return s.Scanner.Quoted()
}

// escape lets the closing quote stand for itself when it is doubled or follows a backslash.
// Two backslashes are one, and any other backslash is itself.
func escape(rest, closing string) (meaning string, size int, err error) {
	switch {
	case strings.HasPrefix(rest, closing+closing):
		return closing, 2 * len(closing), nil
	case strings.HasPrefix(rest, `\`+closing):
		return closing, len(`\`) + len(closing), nil
	case strings.HasPrefix(rest, `\\`):
		return `\`, len(`\\`), nil
	}
	return "", 0, nil
}

// ErrorAt returns an error at an offset of a query.
func ErrorAt(query string, offset int, cause error) error {
	return scan.Query(query).ErrorAt(offset, cause)
}
