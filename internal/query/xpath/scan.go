package xpath

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/xmltext"
)

// scanner reads tokens as the parser asks for them: what "*", "div" or "<" means depends on
// where it stands, and in a script the text after the expression need not be XPath at all.
type scanner struct {
	name, src string
	pos       int // of the next token
	end       int // of the last token
}

// syntaxError carries a fault up to Parse.
type syntaxError struct{ error }

func (s *scanner) failf(at int, format string, args ...any) {
	panic(syntaxError{diag.Errorf(s.name, s.src, at, format, args...)})
}

func (s *scanner) want(what string) { s.failf(s.pos, "got %s, want %s", s.describe(), what) }

// describe names the next token.
func (s *scanner) describe() string {
	if s.pos == len(s.src) {
		return "the end"
	}
	if name := s.peekName(); name != "" {
		return strconv.Quote(name)
	}
	_, size := utf8.DecodeRuneInString(s.src[s.pos:])
	return strconv.Quote(s.src[s.pos : s.pos+size])
}

func (s *scanner) skipSpace(pos int) int {
	for pos < len(s.src) && xmltext.IsBlank(s.src[pos:pos+1]) {
		pos++
	}
	return pos
}

// take moves past a token of the given size, and returns it.
func (s *scanner) take(size int) string {
	token := s.src[s.pos : s.pos+size]
	s.end = s.pos + size
	s.pos = s.skipSpace(s.end)
	return token
}

func (s *scanner) at(token string) bool { return strings.HasPrefix(s.src[s.pos:], token) }

// follows reports whether a token comes after the next one, which has the given size.
func (s *scanner) follows(size int, token string) bool {
	return strings.HasPrefix(s.src[s.skipSpace(s.pos+size):], token)
}

// accept takes a symbol or a whole word, if it is next.
func (s *scanner) accept(token string) bool {
	if !s.at(token) || xmltext.IsNameStart(rune(token[0])) && s.peekName() != token {
		return false
	}
	s.take(len(token))
	return true
}

func (s *scanner) expect(token string) {
	if !s.accept(token) {
		s.want(fmt.Sprintf("%q", token))
	}
}

func (s *scanner) nameEnd(start int) int {
	end := start
	for end < len(s.src) {
		r, size := utf8.DecodeRuneInString(s.src[end:])
		if !xmltext.IsNameChar(r) || end == start && !xmltext.IsNameStart(r) || r == utf8.RuneError && size == 1 {
			break
		}
		end += size
	}
	return end
}

// peekName returns the qualified name that is next, or "".
func (s *scanner) peekName() string {
	end := s.nameEnd(s.pos)
	if end > s.pos && strings.HasPrefix(s.src[end:], ":") && s.nameEnd(end+1) > end+1 {
		end = s.nameEnd(end + 1)
	}
	return s.src[s.pos:end]
}

func (s *scanner) digitsEnd(pos int) int {
	for pos < len(s.src) && s.src[pos] >= '0' && s.src[pos] <= '9' {
		pos++
	}
	return pos
}

func (s *scanner) atNumber() bool {
	return s.digitsEnd(s.pos) > s.pos || s.at(".") && s.digitsEnd(s.pos+1) > s.pos+1
}

// number = digits [ "." [ digits ] ] | "." digits
func (s *scanner) number() float64 {
	end := s.digitsEnd(s.pos)
	if strings.HasPrefix(s.src[end:], ".") {
		end = s.digitsEnd(end + 1)
	}
	value, _ := strconv.ParseFloat(s.take(end-s.pos), 64) // too large a number is infinity
	return value
}

func (s *scanner) atLiteral() bool { return s.at(`"`) || s.at("'") }

// literal = '"' { any but '"' } '"' | "'" { any but "'" } "'"
func (s *scanner) literal() string {
	size := strings.IndexByte(s.src[s.pos+1:], s.src[s.pos])
	if size < 0 {
		s.failf(s.pos, "got a string that never ends, want a closing %c", s.src[s.pos])
	}
	return s.take(size + 2)[1 : size+1]
}

// time = literal | { any but "," "{" "}" }
func (s *scanner) time() Time {
	at := Pos(s.pos)
	if s.atLiteral() {
		return Time{at, s.literal()}
	}
	size := strings.IndexAny(s.src[s.pos:], ",{}\r\n")
	if size < 0 {
		size = len(s.src) - s.pos
	}
	if size == 0 {
		s.want("a time: an instant, start, now, a tag or a date")
	}
	return Time{at, strings.TrimSpace(s.take(size))}
}
