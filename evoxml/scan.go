package evoxml

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

func check(err error) {
	if err != nil {
		diag.Throw(err)
	}
}

// place is where something stands in the file. Both count from 1.
type place struct{ line, column int32 }

// headSize is how much of a file's beginning is kept, to show the lines of faults that come to light late.
const headSize = 1 << 20

func (s *scanner) fail(at place, cause error) {
	s.failWithin(s.head, 1, at, cause)
	if partial, whole, found := bytes.Cut(s.buf, []byte("\n")); found && len(partial) < s.counted {
		s.failWithin(whole, s.here.line-int32(bytes.Count(s.buf[len(partial)+1:s.counted], []byte("\n"))), at, cause)
	}
	check(&diag.Error{Name: s.name, Line: int(at.line), Column: int(at.column), Err: cause})
}

// failWithin fails with an excerpt, if a text that begins at a line holds the place.
func (s *scanner) failWithin(lines []byte, line int32, at place, cause error) {
	for text := range bytes.Lines(lines) {
		if line == at.line && utf8.RuneCount(text) >= int(at.column)-1 {
			offset := 0
			for range at.column - 1 {
				_, size := utf8.DecodeRune(text[offset:])
				offset += size
			}
			check(diag.InLine(s.name, int(line), strings.TrimSuffix(string(text), "\n"), offset, cause))
		}
		line++
	}
}

func (s *scanner) failf(at place, format string, args ...any) {
	s.fail(at, fmt.Errorf(format, args...))
}

// scanner cuts XML into tokens as it arrives. doc.go says why xmltext does not.
type scanner struct {
	name    string
	head    []byte
	in      io.Reader
	buf     []byte // with line ends normalized
	pos     int    // where the next token begins
	afterCR bool
	counted int // how much of buf lies before here
	here    place
}

// bufferSize is how much is read, or written, at a time.
const bufferSize = 64 << 10

func newScanner(name string, in io.Reader) *scanner {
	s := &scanner{name: name, here: place{line: 1, column: 1}, buf: make([]byte, 0, bufferSize)}
	var err error
	if s.in, err = xmltext.Transcode(in); err != nil {
		s.fail(s.here, err)
	}
	return s
}

// placeAt returns the place at an offset from pos. Calls must not go backwards.
func (s *scanner) placeAt(offset int) place {
	passed := s.buf[s.counted:max(s.counted, s.pos+offset)]
	s.counted += len(passed)
	if last := bytes.LastIndexByte(passed, '\n'); last >= 0 {
		s.here = place{line: s.here.line + int32(bytes.Count(passed, []byte("\n"))), column: 1}
		passed = passed[last+1:]
	}
	s.here.column += int32(utf8.RuneCount(passed))
	return s.here
}

func (s *scanner) failAt(offset int, format string, args ...any) {
	s.failf(s.placeAt(offset), format, args...)
}

// more reads on, and reports whether there was anything. Offsets from pos stay valid.
func (s *scanner) more() bool {
	if len(s.buf) == cap(s.buf) {
		at := s.placeAt(0)
		s.buf = s.buf[:copy(s.buf, s.buf[s.pos:])]
		s.pos, s.counted = 0, s.counted-s.pos
		if len(s.buf) > limit.FileSize {
			s.fail(at, limit.Exceeded("a tag or a text", limit.FileSize, "bytes"))
		}
		s.buf = slices.Grow(s.buf, len(s.buf)/2)
	}
	old := len(s.buf)
	n, err := io.ReadFull(s.in, s.buf[old:cap(s.buf)])
	if err != io.EOF && err != io.ErrUnexpectedEOF {
		check(err)
	}
	s.buf = s.buf[:old+s.normalize(s.buf[old:old+n])]
	s.head = append(s.head, s.buf[old:min(len(s.buf), old+headSize-len(s.head))]...)
	return n > 0
}

// normalize turns CRLF and CR into LF in place, and returns the new length.
func (s *scanner) normalize(text []byte) int {
	if !s.afterCR && bytes.IndexByte(text, '\r') < 0 {
		return len(text)
	}
	kept := text[:0]
	for _, c := range text {
		if c == '\r' {
			kept = append(kept, '\n')
		} else if c != '\n' || !s.afterCR {
			kept = append(kept, c)
		}
		s.afterCR = c == '\r'
	}
	return len(kept)
}

// rest returns what has been read from pos on. It is valid until more is read.
func (s *scanner) rest() string { return xmltext.View(s.buf[s.pos:]) }

func (s *scanner) at(prefix string) bool {
	for len(s.buf)-s.pos < len(prefix) && s.more() {
	}
	return strings.HasPrefix(s.rest(), prefix)
}

// find returns the offset of the next mark from an offset on, or -1 at the end of the file.
func (s *scanner) find(from int, mark string) int {
	for {
		if i := strings.Index(s.rest()[from:], mark); i >= 0 {
			return from + i
		}
		from = max(from, len(s.rest())-len(mark)+1)
		if !s.more() {
			return -1
		}
	}
}

func (s *scanner) checkChars(length int) {
	if offset, err := xmltext.CheckChars(s.rest()[:length]); err != nil {
		s.fail(s.placeAt(offset), err)
	}
}

// section passes what lies between two marks, and returns it.
func (s *scanner) section(open, close, what string) string {
	end := s.find(len(open), close)
	if end < 0 {
		s.failAt(0, "this %s is never closed", what)
	}
	s.checkChars(end)
	text := s.rest()[len(open):end]
	s.pos += end + len(close)
	return text
}

// characters moves to the next tag or the end of the file, and appends the text on the way.
// Comments and processing instructions are notes on the file, and are passed over.
func (s *scanner) characters(text []byte) []byte {
	for {
		end := s.find(0, "<")
		if end < 0 {
			end = len(s.rest())
		}
		if run := s.rest()[:end]; xmltext.IsBlank(run) {
			text = append(text, run...)
		} else {
			s.checkChars(end)
			if strings.Contains(run, "]]>") {
				s.failAt(strings.Index(run, "]]>"), `text cannot hold "]]>": write "]]&gt;"`)
			}
			text = s.decode(text, 0, end, false)
		}
		s.pos += end
		switch {
		case s.at("<?"):
			s.section("<?", "?>", "processing instruction")
		case !s.at("<!"):
			return text
		case s.at("<!--"):
			s.section("<!--", "-->", "comment")
		case s.at("<![CDATA["):
			text = append(text, s.section("<![CDATA[", "]]>", "CDATA section")...)
		default:
			return text
		}
	}
}

// decode appends what the text between two offsets means.
func (s *scanner) decode(text []byte, from, to int, inAttribute bool) []byte {
	raw := s.rest()[:to]
	for i := from; i < to; i++ {
		switch c := raw[i]; {
		case c == '&':
			name, _, closed := strings.Cut(raw[i+1:], ";")
			char, known := xmltext.Reference(name)
			if !closed || !known {
				s.failAt(i, `got "&", want a reference to a character or to lt, gt, amp, quot or apos; evoXML has no other entities`)
			}
			text, i = utf8.AppendRune(text, char), i+len(name)+1
		case inAttribute && c < ' ':
			text = append(text, ' ')
		default:
			text = append(text, c)
		}
	}
	return text
}

// doctype passes a DOCTYPE that declares nothing itself.
func (s *scanner) doctype() {
	at := s.placeAt(0)
	if _, subset, _ := strings.Cut(s.section("<!DOCTYPE", ">", "DOCTYPE"), "["); strings.Trim(subset, "] \t\n") != "" {
		s.failf(at, "evoXML cannot have declarations in its DOCTYPE; xmllint --noent --dropdtd writes them out")
	}
}

// tagLength returns the length of the tag at pos, once all of it has been read.
func (s *scanner) tagLength() int {
	var quote byte
	for i := 1; ; {
		for rest := s.rest(); i < len(rest); i++ {
			switch c := rest[i]; {
			case c > '>':
			case c == '<' && quote != 0:
				s.failAt(i, `an attribute's value cannot hold "<": write "&lt;", or close the value`)
			case c == '<':
				s.failAt(i, `got "<", want ">"`)
			case c == quote:
				quote = 0
			case quote != 0:
			case c == '"' || c == '\'':
				quote = c
			case c == '>':
				s.checkChars(i)
				return i + 1
			}
		}
		if !s.more() {
			s.failAt(0, "the file ends within this tag")
		}
	}
}
