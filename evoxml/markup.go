package evoxml

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// markup writes indented XML whose attributes are in the evo namespace.
type markup struct {
	ctx     context.Context
	out     io.Writer
	buf     []byte
	open    []openTag
	inTag   bool     // the last start tag still takes attributes
	encoded []string // its attributes that are percent-encoded
	err     error    // the first; nothing is written after it
}

type openTag struct {
	name   string
	inline bool // no white space may be added to its content
	broken bool // its content has begun a line
}

func (m *markup) breakLine() {
	m.buf = append(m.buf, '\n')
	for range min(len(m.open), indentedLevels) {
		m.buf = append(m.buf, defaultIndent...)
	}
}

func (m *markup) closeTag(with string) {
	if !m.inTag {
		return
	}
	if len(m.encoded) > 0 {
		m.attribute("encoded", strings.Join(m.encoded, " "))
		m.encoded = m.encoded[:0]
	}
	m.buf, m.inTag = append(m.buf, with...), false
}

func (m *markup) start(name string) {
	if len(m.open) >= maxNesting && m.err == nil {
		m.err = limit.Exceeded("nesting of elements in evoXML", maxNesting, "levels")
	}
	m.closeTag(">")
	inline := false
	if len(m.open) > 0 {
		parent := &m.open[len(m.open)-1]
		inline = parent.inline
		if !inline {
			parent.broken = true
			m.breakLine()
		}
	}
	m.buf, m.inTag = append(append(m.buf, '<'), name...), true
	m.open = append(m.open, openTag{name: name, inline: inline})
}

// keepInline adds no white space within the open element.
func (m *markup) keepInline() { m.open[len(m.open)-1].inline = true }

func (m *markup) end() {
	tag := m.open[len(m.open)-1]
	m.open = m.open[:len(m.open)-1]
	if m.inTag {
		m.closeTag("/>")
	} else {
		if tag.broken {
			m.breakLine()
		}
		m.buf = append(append(append(m.buf, "</"...), tag.name...), '>')
	}
	if len(m.open) == 0 {
		m.buf = append(m.buf, '\n')
	}
	if len(m.open) == 0 || len(m.buf) >= bufferSize {
		m.flush()
	}
}

func (m *markup) flush() {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err == nil {
		_, m.err = m.out.Write(m.buf)
	}
	m.buf = m.buf[:0]
}

func (m *markup) declare(prefix, namespace string) {
	m.buf = append(m.buf, " xmlns:"+prefix+`="`...)
	m.escape(namespace, true)
	m.buf = append(m.buf, '"')
}

func (m *markup) number(name string, n int64) {
	m.buf = append(append(append(m.buf, " evo:"...), name...), `="`...)
	m.buf = append(strconv.AppendInt(m.buf, n, 10), '"')
}

func (m *markup) attribute(name, value string) {
	if _, err := xmltext.CheckChars(value); err != nil {
		value, m.encoded = percentEncode(value), append(m.encoded, name)
	}
	m.buf = append(append(append(m.buf, " evo:"...), name...), `="`...)
	m.escape(value, true)
	m.buf = append(m.buf, '"')
}

// unless writes an attribute whose value is not the one that it has by default.
func (m *markup) unless(name, value, byDefault string) {
	if value != byDefault {
		m.attribute(name, value)
	}
}

func hasControls(text string) bool { return strings.ContainsFunc(text, xmltext.IsControl) }

// text writes an element's content. The file is in XML 1.0, so control characters need an attribute.
func (m *markup) text(text string) {
	if hasControls(text) {
		m.attribute("value", text)
		return
	}
	m.closeTag(">")
	m.escape(text, false)
}

func (m *markup) escape(text string, inAttribute bool) {
	for i := range len(text) {
		switch c := text[i]; {
		case c == '&':
			m.buf = append(m.buf, "&amp;"...)
		case c == '<':
			m.buf = append(m.buf, "&lt;"...)
		case c == '>':
			m.buf = append(m.buf, "&gt;"...)
		case c == '"' && inAttribute:
			m.buf = append(m.buf, "&quot;"...)
		case c == '\r', c < ' ' && inAttribute:
			m.buf = append(strconv.AppendInt(append(m.buf, "&#"...), int64(c), 10), ';')
		default:
			m.buf = append(m.buf, c)
		}
	}
}
