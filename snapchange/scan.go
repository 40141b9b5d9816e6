package snapchange

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

type scanner struct {
	name, src string
	pos       int
}

func (s *scanner) errorAt(pos int, cause error) error {
	if _, placed := errors.AsType[*diag.Error](cause); placed || cause == nil {
		return cause
	}
	return diag.At(s.name, s.src, pos, cause)
}

func (s *scanner) errorf(pos int, format string, args ...any) error {
	return diag.Errorf(s.name, s.src, pos, format, args...)
}

func (s *scanner) want(what string) error {
	s.skip()
	pos := s.pos
	got := s.word()
	switch {
	case pos == len(s.src):
		return s.errorf(len(strings.TrimRightFunc(s.src, unicode.IsSpace)), "got the end of the script, want %s", what)
	case got == "":
		r, _ := utf8.DecodeRuneInString(s.src[pos:])
		got = string(r)
	}
	return s.errorf(pos, "got %q, want %s", got, what)
}

// skip passes white space and comments.
func (s *scanner) skip() {
	for {
		rest := strings.TrimLeftFunc(s.src[s.pos:], unicode.IsSpace)
		if s.pos = len(s.src) - len(rest); !s.at("#") {
			return
		}
		end := strings.IndexAny(rest, "\r\n")
		if end < 0 {
			end = len(rest)
		}
		s.pos += end
	}
}

func (s *scanner) at(prefix string) bool { return strings.HasPrefix(s.src[s.pos:], prefix) }

func (s *scanner) accept(token string) bool {
	if s.skip(); !s.at(token) {
		return false
	}
	s.pos += len(token)
	return true
}

// word reads the characters of a name or a number.
func (s *scanner) word() string {
	rest := s.src[s.pos:]
	if end := strings.IndexFunc(rest, func(r rune) bool { return !xmltext.IsNameChar(r) && r != ':' }); end >= 0 {
		rest = rest[:end]
	}
	s.pos += len(rest)
	return rest
}

// modifier reads a word that goes on with a statement.
func (s *scanner) modifier(word string) bool {
	s.skip()
	start := s.pos
	if s.word() != word {
		s.pos = start
	}
	return s.pos > start
}

// keyword reads a word that begins a statement. Followed by "(", it is a change's name.
func (s *scanner) keyword(word string) bool {
	start := s.pos
	if !s.modifier(word) || s.accept("(") {
		s.pos = start
		return false
	}
	return true
}

func (s *scanner) atString() bool { return s.at(`"`) || s.at("'") || s.at("“") }

// string = '"' { char | escape } '"' | "'" { char } "'" | "“" { char } "”"
// escape = `\"` | `\'` | `\\` | `\n` | `\r` | `\t` | `\u` hex hex hex hex
func (s *scanner) string() (string, error) {
	start := s.pos
	quote, size := utf8.DecodeRuneInString(s.src[start:])
	if s.pos += size; quote == '“' {
		quote = '”'
	}
	var text strings.Builder
	for s.pos < len(s.src) {
		r, size := utf8.DecodeRuneInString(s.src[s.pos:])
		switch {
		case r == quote:
			s.pos += size
			return text.String(), nil
		case r == '\r':
			if r = '\n'; s.at("\r\n") {
				size++
			}
		case quote == '"' && s.at(`\'`):
			r, size = '\'', 2
		case quote == '"' && r == '\\':
			escaped, _, rest, err := strconv.UnquoteChar(s.src[s.pos:], '"')
			if err != nil || !strings.ContainsRune(`"\nrtuU`, rune(s.src[s.pos+1])) {
				return "", s.errorf(s.pos, `unknown escape; write \\ for a backslash, or put the text in single quotes`)
			}
			r, size = escaped, len(s.src)-len(rest)-s.pos
		}
		text.WriteRune(r)
		s.pos += size
	}
	return "", s.errorf(start, "this string is never closed")
}

type argumentKind uint8

const (
	idArgument argumentKind = iota
	variableArgument
	textArgument
	fragmentArgument // read again at each use, with the document's entities
	pathArgument
)

type argument struct {
	kind   argumentKind
	pos    int
	source string
	id     graph.ID
	text   string // the variable's name, or the text
	path   *xpath.Query
}

// argument = "&" id | variable | string | number | fragment | XPath
func (s *scanner) argument() (a *argument, err error) {
	s.skip()
	a = &argument{pos: s.pos}
	defer func() { a.source = s.src[a.pos:max(s.pos, a.pos)] }()
	switch rest := s.src[s.pos:]; {
	case rest == "" || strings.ContainsAny(rest[:1], ",){}"):
		return a, s.want("a node or a value")
	case len(rest) > 1 && rest[0] == '&' && rest[1] >= '0' && rest[1] <= '9':
		s.pos++
		id, err := strconv.ParseInt(s.word(), 10, 64)
		if a.kind, a.id = idArgument, graph.ID(id); err != nil {
			return a, s.errorf(a.pos, "want an id such as &4")
		}
		return a, nil
	case rest[0] == '<' || rest[0] == '&':
		a.kind = fragmentArgument
		_, s.pos, err = xmltext.ParseFragment(s.name, s.src, a.pos, xmltext.Context{KeepEntities: true})
		return a, err
	case s.atString():
		a.kind = textArgument
		a.text, err = s.string()
		return a, err
	}
	a.kind = pathArgument
	if a.path, s.pos, err = xpath.ParseAt(s.name, s.src, a.pos); err != nil {
		return a, err
	}
	written := s.src[a.pos:s.pos]
	if name, ok := strings.CutPrefix(written, "$"); ok && xmltext.IsNCName(name) {
		a.kind, a.text = variableArgument, name
	} else if _, notNumber := strconv.ParseFloat(written, 64); notNumber == nil && strings.Trim(written, "-0123456789.") == "" {
		a.kind, a.text = textArgument, written // 1.50 stays as it is written
	}
	return a, nil
}

// brief shows an argument in a message.
func (a *argument) brief() string {
	const most = 60
	text := strings.Join(strings.Fields(a.source), " ")
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*s…", most, text)
	}
	return text
}
