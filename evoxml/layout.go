package evoxml

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// layout gives the formatting that a file need not state. The writer leaves out just what the
// reader fills in, so its rules are part of the format.
type layout struct {
	newline, indent string
	deepest         string // the gap at the deepest level that is indented
}

const (
	defaultNewline = "\n"
	defaultIndent  = "  "
	indentedLevels = 64
	longestIndent  = 16
)

func newLayout(newline, indent string) layout {
	return layout{newline: newline, indent: indent, deepest: newline + strings.Repeat(indent, indentedLevels)}
}

func isIndent(text string) bool { return len(text) <= longestIndent && strings.Trim(text, " \t") == "" }

func (l layout) gap(level int32) string {
	return l.deepest[:len(l.newline)+len(l.indent)*int(min(level, indentedLevels))]
}

// setting is how a node lays out its content.
type setting struct {
	depth  int32 // of the place where the node was made; the document's is 0
	inline bool  // white space would be text here, or above
}

// below returns the setting of a child that was made in this one.
func (s setting) below(kind xmltext.Kind, inline bool) setting {
	if kind == xmltext.Document { // a collection's file
		return setting{}
	}
	return setting{depth: s.depth + 1, inline: s.inline || inline}
}

// makesInline reports whether a child keeps its parent from being indented.
func makesInline(kind xmltext.Kind, firstName string, isValue bool) bool {
	return kind == xmltext.Text && !isValue || kind == xmltext.Attribute && firstName == "xml:space"
}

// content sums up what an element of the file lists.
type content struct{ text, markup bool }

func (c *content) note(kind xmltext.Kind) {
	c.text = c.text || kind == xmltext.Text
	c.markup = c.markup || kind != xmltext.Text && kind != xmltext.Attribute
}

func (l layout) lead(kind xmltext.Kind, parent setting) string {
	switch {
	case kind == xmltext.Attribute:
		return " "
	case kind == xmltext.Text || parent.inline || parent.depth == 0:
		return ""
	}
	return l.gap(parent.depth)
}

func (l layout) tail(kind xmltext.Kind, own setting, c content) string {
	switch {
	case kind == xmltext.Document:
		return l.newline
	case own.inline || !c.markup:
		return ""
	}
	return l.gap(own.depth - 1)
}

// firstShape returns the shape of a new node. created says that it is a create's new child.
func (l layout) firstShape(kind xmltext.Kind, parent, own setting, c content, created bool) xmltext.Shape {
	shape := xmltext.Plain(kind, "")
	shape.Lead, shape.Tail = l.lead(kind, parent), l.tail(kind, own, c)
	if c.markup || c.text && !created {
		shape.Flags = 0
	}
	if kind == xmltext.ProcInst {
		shape.Mid = " "
	}
	return shape
}

// spell returns how a value is written unless the file says otherwise.
func (l layout) spell(shape xmltext.Shape, meaning string) (string, error) {
	_, value, err := xmltext.Style{CRLF: l.newline == "\r\n", Controls: true}.Spell(shape, meaning)
	return value, err
}
