package xmltext

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
)

// scanner reads the document or, within it, the replacement text of an entity.
type scanner struct {
	file string
	top  string // the document
	src  string // what is being read: top, or an entity's text
	pos  int

	controls bool // references to control characters are allowed, as in XML 1.1

	open     []*entity // the entities being read, outermost first
	origin   int       // where in top the outermost of them is referred to
	expanded int       // bytes that entities have added
}

func (s *scanner) failAt(pos int, cause error) {
	if len(s.open) > 0 {
		pos, cause = s.origin, fmt.Errorf("in the entity %q: %w", s.open[0].name, cause)
	}
	bare := strings.TrimPrefix(s.top, byteOrderMark)
	diag.Throw(diag.At(s.file, bare, pos-(len(s.top)-len(bare)), cause))
}

func (s *scanner) failf(pos int, format string, args ...any) {
	s.failAt(pos, fmt.Errorf(format, args...))
}

// want fails with what stands at the position and what should.
func (s *scanner) want(what string) {
	got := "the end of the input"
	if s.pos < len(s.src) {
		s.char(s.pos)
		r, _ := utf8.DecodeRuneInString(s.src[s.pos:])
		got = strconv.Quote(string(r))
	}
	s.failf(s.pos, "got %s, want %s", got, what)
}

// peek returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.pos < len(s.src) {
		return s.src[s.pos]
	}
	return 0
}

func (s *scanner) at(prefix string) bool { return strings.HasPrefix(s.src[s.pos:], prefix) }

func (s *scanner) accept(prefix string) bool {
	if !s.at(prefix) {
		return false
	}
	s.pos += len(prefix)
	return true
}

func (s *scanner) expect(prefix string) {
	if !s.accept(prefix) {
		s.want(strconv.Quote(prefix))
	}
}

// space skips white space and returns it.
func (s *scanner) space() string {
	src, start := s.src, s.pos
	end := start
	for end < len(src) && classes[src[end]]&classSpace != 0 {
		end++
	}
	s.pos = end
	return src[start:end]
}

func (s *scanner) needSpace() {
	if s.space() == "" {
		s.want("white space")
	}
}

// char checks the character at pos and returns its size.
func (s *scanner) char(pos int) int {
	size, err := checkChar(s.src[pos:])
	if err != nil {
		s.failAt(pos, err)
	}
	return size
}

// until returns the characters before the next end, and moves past that.
func (s *scanner) until(end, what string, opened int) string {
	text, _, found := strings.Cut(s.src[s.pos:], end)
	if !found {
		s.failf(opened, "this %s is never closed with %q", what, end)
	}
	if offset, err := CheckChars(text); err != nil {
		s.failAt(s.pos+offset, err)
	}
	s.pos += len(text) + len(end)
	return text
}

func (s *scanner) openQuote() byte {
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		s.want("a quoted value")
	}
	s.pos++
	return quote
}

// literal = '"' { char } '"' | "'" { char } "'"
func (s *scanner) literal() string {
	quote := s.openQuote()
	return s.until(string(rune(quote)), "value", s.pos-1)
}

// nameToken reads name characters, colons included.
func (s *scanner) nameToken() string {
	start := s.pos
	for s.pos < len(s.src) {
		r, _ := utf8.DecodeRuneInString(s.src[s.pos:])
		if r != ':' && !IsNameChar(r) {
			break
		}
		s.pos += s.char(s.pos)
	}
	return s.src[start:s.pos]
}

// name reads a name, which may hold any number of colons.
func (s *scanner) name() string {
	if r, _ := utf8.DecodeRuneInString(s.src[s.pos:]); s.pos == len(s.src) || r != ':' && !IsNameStart(r) {
		s.want("a name")
	}
	return s.nameToken()
}

// plainName reads a name in which namespaces forbid a colon.
func (s *scanner) plainName(of string) string {
	name := s.name()
	if strings.Contains(name, ":") {
		s.failf(s.pos-len(name), "the name of %s cannot hold a colon", of)
	}
	return name
}

// qname reads an element's or attribute's name.
func (s *scanner) qname() (name string, hash uint32, prefixed bool) {
	src, start := s.src, s.pos
	end := start
	for end < len(src) && classes[src[end]]&className != 0 {
		hash = hash*31 + uint32(src[end])
		end++
	}
	if end > start && end < len(src) && classes[src[start]]&classNameStart != 0 && src[end] != ':' && src[end] < utf8.RuneSelf {
		s.pos = end
		return src[start:end], hash, false
	}
	name = s.name()
	if !IsQName(name) {
		s.failf(start, "%q is not a name with at most one prefix", name)
	}
	for _, c := range []byte(name[end-start:]) {
		hash = hash*31 + uint32(c)
	}
	return name, hash, strings.Contains(name, ":")
}

// comment = "<!--" { char } "-->", with no "--" inside
func (s *scanner) comment() (value string, offset int) {
	s.pos += len("<!--")
	offset = s.pos
	value = s.until("--", "comment", offset-len("<!--"))
	if !s.accept(">") {
		s.failf(s.pos-2, `a comment cannot hold "--"`)
	}
	return value, offset
}

// procInst = "<?" name [ space { char } ] "?>"
func (s *scanner) procInst() (target, space, value string, offset int) {
	start := s.pos
	s.pos += len("<?")
	target = s.plainName("a processing instruction")
	if strings.EqualFold(target, "xml") {
		s.failf(start, `an XML declaration must be spelt "<?xml " and stand at the very start of the file`)
	}
	space = s.space()
	if space == "" && !s.at("?>") {
		s.want(`white space or "?>"`)
	}
	offset = s.pos
	return target, space, s.until("?>", "processing instruction", start), offset
}

// entityReference = "&#" digits ";" | "&#x" hex ";" | "&" name ";"
//
// It returns the name, or "" and the character.
func (s *scanner) entityReference() (name string, char rune) {
	start := s.pos
	s.pos++
	numeric := s.accept("#")
	name = s.nameToken()
	if !s.accept(";") || !numeric && !IsNCName(name) {
		s.failf(start, `"&" must begin a reference that ends with ";"; write "&amp;" for the character itself`)
	}
	if !numeric {
		return name, 0
	}
	char, ok := charReference(name)
	if !ok && !IsControl(char) {
		s.failf(start, "&#%s; is not a character that XML allows", name)
	}
	if !ok && !s.controls {
		s.failf(start, `&#%s; is not a character that XML 1.0 allows; the file must declare <?xml version="1.1"?>`, name)
	}
	return "", char
}

// entityOverhead is charged for each reference, so that empty entities count too.
const entityOverhead = 8

// inEntity runs read on the replacement text of the entity referred to at pos.
func (s *scanner) inEntity(e *entity, pos int, read func()) {
	if e.open {
		s.failf(pos, "the entity %q refers to itself", e.name)
	}
	if len(s.open) == limit.EntityDepth {
		s.failAt(pos, limit.Exceeded("nesting of entities", limit.EntityDepth, "levels"))
	}
	s.charge(pos, len(e.text))
	if len(s.open) == 0 {
		s.origin = pos
	}
	src, resume := s.src, s.pos
	s.src, s.pos, s.open, e.open = e.text, 0, append(s.open, e), true
	defer func() { s.src, s.pos, s.open, e.open = src, resume, s.open[:len(s.open)-1], false }()
	read()
}

// charge counts bytes that the DOCTYPE adds to the document against their limit.
func (s *scanner) charge(pos, size int) {
	most := min(max(limit.EntityExpansion, limit.EntityGrowth*len(s.top)), limit.FileSize)
	s.expanded += size + entityOverhead
	if s.expanded > most {
		s.failAt(pos, limit.Exceeded("expansion of entities", int64(most), "bytes"))
	}
}
