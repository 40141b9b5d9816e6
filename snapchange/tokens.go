package snapchange

import (
	"errors"
	"strconv"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/xmltext"
)

var syntax = scan.Syntax{IsSpace: unicode.IsSpace, IsWordPart: isWordPart, Comments: true, Escape: escape}

func isWordPart(r rune) bool { return xmltext.IsNameChar(r) || r == ':' }

// word takes the characters of a name or a number.
func (p *parser) word() string { return p.Take(isWordPart) }

// modifier takes a word that goes on with a statement.
func (p *parser) modifier(word string) bool { return p.Peek(isWordPart) == word && p.Accept(word) }

// keyword takes a word that begins a statement. Followed by "(", it is a change's name.
func (p *parser) keyword(word string) bool {
	return p.At(word) && !p.Follows(len(word), "(") && p.modifier(word)
}

// escape = `\"` | `\'` | `\\` | `\n` | `\r` | `\t` | `\u` hex hex hex hex, only between straight double quotes
func escape(rest, closing string) (meaning string, size int, err error) {
	switch {
	// A string means the same whatever line ends the script was saved with.
	case strings.HasPrefix(rest, "\r\n"):
		return "\n", len("\r\n"), nil
	case rest[0] == '\r':
		return "\n", len("\r"), nil
	case closing != `"` || rest[0] != '\\':
		return "", 0, nil
	case strings.HasPrefix(rest, `\'`):
		return "'", len(`\'`), nil
	}
	escaped, _, after, err := strconv.UnquoteChar(rest, '"')
	// Go has more escapes, but in a script \a or \f is more likely to be part of a Windows path.
	if err != nil || !strings.ContainsRune(`"\nrtuU`, rune(rest[1])) {
		return "", 0, errors.New(`unknown escape; write \\ for a backslash, or put the text in single quotes`)
	}
	return string(escaped), len(rest) - len(after), nil
}
