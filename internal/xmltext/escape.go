package xmltext

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	cdataOpen  = "<![CDATA["
	cdataClose = "]]>"
)

func predefined(name string) (byte, bool) {
	switch name {
	case "lt":
		return '<', true
	case "gt":
		return '>', true
	case "amp":
		return '&', true
	case "quot":
		return '"', true
	case "apos":
		return '\'', true
	}
	return 0, false
}

// charReference decodes what stands between "&#" and ";".
func charReference(digits string) (rune, bool) {
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	return rune(code), err == nil && IsChar(rune(code))
}

func normalizeLineEnds(s string) string {
	if strings.IndexByte(s, '\r') < 0 {
		return s
	}
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
}

// standsForItself reports whether a text has no reference and no CDATA section.
func standsForItself(text string) bool {
	return strings.IndexByte(text, '&') < 0 && strings.IndexByte(text, '<') < 0
}

// appendDecoded appends what text, or an attribute's value, means. References to entities
// that are not predefined stay as they are. An entity's replacement text has had its line
// ends normalized already, so it is decoded without lineEnds.
func appendDecoded(dst []byte, s string, kind Kind, lineEnds bool) []byte {
	if lineEnds {
		s = normalizeLineEnds(s)
	}
	for i := 0; i < len(s); i++ {
		c := s[i]
		switch {
		case c == '&':
			name, _, _ := strings.Cut(s[i+1:], ";")
			if char, ok := predefined(name); ok {
				c = char
				i += len(name) + 1
			} else if digits, ok := strings.CutPrefix(name, "#"); ok {
				r, _ := charReference(digits)
				dst = utf8.AppendRune(dst, r)
				i += len(name) + 1
				continue
			}
		case c == '<' && strings.HasPrefix(s[i:], cdataOpen):
			section, _, _ := strings.Cut(s[i+len(cdataOpen):], cdataClose)
			dst = append(dst, section...)
			i += len(cdataOpen) + len(section) + len(cdataClose) - 1
			continue
		case kind == Attribute && classes[c]&classSpace != 0:
			c = ' '
		}
		dst = append(dst, c)
	}
	return dst
}

// Style is what new text needs to know of the document that it goes into.
// The zero Style is UTF-8 with LF.
type Style struct {
	Encoding Encoding
	CRLF     bool
	Controls bool // control characters may be written as references, as in XML 1.1
}

// Spell returns the shape and the value with which a node means the given text. It keeps
// the shape's other formatting, and refuses text that such a node cannot hold.
func (st Style) Spell(shape Shape, meaning string) (Shape, string, error) {
	_, err := CheckChars(meaning)
	if err != nil && st.Controls && (shape.Kind == Text || shape.Kind == Attribute) {
		err = CheckMeaning(meaning)
	}
	if err != nil {
		return shape, "", err
	}
	var value string
	switch shape.Kind {
	case Text, Attribute:
		value = st.escape(meaning, &shape)
	case Comment, ProcInst:
		if err := checkUnescapable(shape.Kind, meaning); err != nil {
			return shape, "", err
		}
		if err := st.Encoding.Check(meaning); err != nil {
			return shape, "", err
		}
		value = st.LineEnds(meaning)
		if shape.Kind == ProcInst && shape.Mid == "" && value != "" {
			shape.Mid = " "
		}
	default:
		return shape, "", fmt.Errorf("a node of kind %s has no value", shape.Kind)
	}
	shape.Flags &^= Escaped | Paired
	if value != meaning {
		shape.Flags |= Escaped
	}
	return shape, value, nil
}

// LineEnds writes the line feeds of s as the document does.
func (st Style) LineEnds(s string) string {
	if st.CRLF {
		return strings.ReplaceAll(normalizeLineEnds(s), "\n", "\r\n")
	}
	return s
}

func checkUnescapable(kind Kind, text string) error {
	switch {
	case strings.Contains(text, "\r"):
		return fmt.Errorf("a %s cannot hold a carriage return", kind)
	case kind == Comment && (strings.Contains(text, "--") || strings.HasSuffix(text, "-")):
		return errors.New(`a comment cannot hold "--" or end with "-"`)
	case kind == ProcInst && strings.Contains(text, "?>"):
		return errors.New(`a processing instruction cannot hold "?>"`)
	case kind == ProcInst && text != "" && IsBlank(text[:1]):
		return errors.New("a processing instruction's value cannot begin with white space")
	}
	return nil
}

func (st Style) escape(meaning string, shape *Shape) string {
	var quote rune
	if shape.Kind == Attribute {
		quote = rune(shape.Mid[len(shape.Mid)-1])
	}
	var b strings.Builder
	b.Grow(len(meaning))
	for _, r := range meaning {
		switch {
		case r == '&':
			b.WriteString("&amp;")
		case r == '<':
			b.WriteString("&lt;")
		case r == '>' && quote == 0:
			b.WriteString("&gt;")
		case r == quote && r == '"':
			b.WriteString("&quot;")
		case r == quote:
			b.WriteString("&apos;")
		case r == '\r', IsControl(r), quote != 0 && (r == '\n' || r == '\t'), !st.Encoding.holds(r):
			b.WriteString("&#" + strconv.Itoa(int(r)) + ";")
		case r == '\n' && st.CRLF:
			b.WriteString("\r\n")
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Plain returns the default shape of a node: no gaps, double quotes, <a/> when empty.
func Plain(kind Kind, name string) Shape {
	shape := Shape{Kind: kind, Name: name}
	switch kind {
	case Element:
		shape.Flags = SelfClosing
	case Attribute:
		shape.Lead, shape.Mid = " ", `="`
	}
	return shape
}

// Leaf returns the plain markup, in UTF-8, of a node that has no children.
func Leaf(kind Kind, name, meaning string) (string, error) {
	if err := CheckName(kind, name); err != nil && kind != Text && kind != Comment {
		return "", err
	}
	if _, builtIn := predefined(name); builtIn && kind == EntityRef {
		return "", fmt.Errorf("%q is not a legal name for a node of kind %s", name, kind)
	}
	shape, value := Plain(kind, name), ""
	if kind != EntityRef {
		var err error
		if shape, value, err = (Style{Controls: true}).Spell(shape, meaning); err != nil {
			return "", err
		}
	}
	var m markup
	m.prepare(&shape)
	return m.open + value + m.close, nil
}
