package xpath

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/xmltext"
)

// XPath 1.0 has XML's white space and names, no comments, and no escapes in its strings.
var syntax = scan.Syntax{
	IsSpace:    func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' },
	IsWordPart: xmltext.IsNameChar,
}

// accept takes a symbol or a whole word, if it is next: "div" is not the start of "divide".
func (p *parser) accept(token string) bool {
	if !p.At(token) {
		return false
	}
	isWord := xmltext.IsNameStart(rune(token[0]))
	if isWord && p.peekName() != token {
		return false
	}
	p.Skip(len(token))
	return true
}

func (p *parser) expect(token string) {
	if !p.Accept(token) {
		p.Want(strconv.Quote(token))
	}
}

// nameSize returns the size of the name with no colon that a text begins with.
func nameSize(text string) int {
	end := 0
	for end < len(text) {
		r, size := utf8.DecodeRuneInString(text[end:])
		malformed := r == utf8.RuneError && size == 1
		if malformed || !xmltext.IsNameChar(r) || end == 0 && !xmltext.IsNameStart(r) {
			break
		}
		end += size
	}
	return end
}

// peekName returns the qualified name that is next, or "".
func (p *parser) peekName() string {
	rest := p.Rest()
	size := nameSize(rest)
	local, prefixed := strings.CutPrefix(rest[size:], ":")
	if size > 0 && prefixed && nameSize(local) > 0 {
		size += len(":") + nameSize(local)
	}
	return rest[:size]
}

// name takes the qualified name that is next.
func (p *parser) name() string {
	name := p.peekName()
	p.Skip(len(name))
	return name
}

const digits = "0123456789"

func (p *parser) atNumber() bool {
	rest := strings.TrimPrefix(p.Rest(), ".")
	return rest != "" && strings.IndexByte(digits, rest[0]) >= 0
}

// number = digits [ "." [ digits ] ] | "." digits
func (p *parser) number() float64 {
	rest := p.Rest()
	after := strings.TrimLeft(rest, digits)
	if fraction, ok := strings.CutPrefix(after, "."); ok {
		after = strings.TrimLeft(fraction, digits)
	}
	written := rest[:len(rest)-len(after)]
	p.Skip(len(written))
	value, _ := strconv.ParseFloat(written, 64) // too large a number is infinity
	return value
}

// time = literal | { any but "," "{" "}" }
func (p *parser) time() Time {
	at := p.pos()
	// A curly quote here is part of a tag's name.
	if p.At(`"`) || p.At("'") {
		text, _ := p.Quoted()
		return Time{Pos: at, Text: text}
	}
	text := p.Take(func(r rune) bool { return !strings.ContainsRune(",{}\r\n", r) })
	if text == "" {
		p.Want("a time: an instant, start, now, a tag or a date")
	}
	return Time{Pos: at, Text: strings.TrimSpace(text)}
}
