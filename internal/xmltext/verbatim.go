package xmltext

import (
	"errors"
	"strings"
)

// This file serves callers that put a file together from pieces of other files' text.

// DoctypeName is the name of the node that stands for the DOCTYPE in a verbatim tree. It is of the
// kind ProcInst, and its value is the whole declaration.
const DoctypeName = "!DOCTYPE"

// ParseVerbatim is Parse for a tree whose nodes all stand in the file. The DOCTYPE is a node, and
// every reference to an entity in content is an EntityRef. Such a tree is for reading, not for a Writer.
func ParseVerbatim(file string, data []byte, options Options) (*Tree, error) {
	options.verbatim = true
	tree, err := Parse(file, data, options)
	if err == nil && tree.Shape(0).Has(HostsEntity) {
		// What the entities hold has not been read.
		options.verbatim, options.Warn = false, nil
		_, err = Parse(file, data, options)
	}
	return tree, err
}

// Respell reads a text, in UTF-8, as a verbatim tree of the same file in the same encoding.
func (t *Tree) Respell(text string) (*Tree, error) {
	options := Options{KeepEntities: true, Lenient: t.Shape(0).Has(Lenient), verbatim: true}
	return parseText("", decoded{text: text, encoding: Encoding{name: t.Shape(0).Name}}, options)
}

// HasUndeclaredEntities reports whether only KeepEntities accepts the file that the tree was parsed from.
func (t *Tree) HasUndeclaredEntities() bool {
	_, err := parseText("", decoded{text: t.src}, Options{})
	_, undeclared := errors.AsType[*UndeclaredEntityError](err)
	return undeclared
}

// Text returns the file that the tree was parsed from, in UTF-8.
func (t *Tree) Text() string { return t.src }

// Lengths are those of the parts of a shape's markup.
type Lengths struct {
	Lead  int
	Open  int // what precedes the value or the attributes
	Mid   int // what ends an element's start tag
	Close int // what follows the value or the content
	Empty int // what follows the attributes of an element with no content
}

// Lengths measures a shape.
func (s *Shape) Lengths() Lengths {
	if s.Name == DoctypeName {
		return Lengths{Lead: len(s.Lead)}
	}
	var m markup
	m.prepare(s)
	if s.Kind == Document {
		m.empty = m.close
	}
	return Lengths{Lead: m.lead, Open: len(m.open) - m.lead, Mid: len(m.mid), Close: len(m.close), Empty: len(m.empty)}
}

// doctypeNode adds the DOCTYPE that has just been read, which began at an offset, as a node.
func (p *parser) doctypeNode(lead string, start int) {
	shape := Shape{Kind: ProcInst, Name: DoctypeName, Lead: lead}
	value := p.src[start:p.pos]
	if strings.Contains(value, "\r") {
		shape.Flags = Escaped
	}
	p.add(p.leaf(&shape, 0, value, start))
}
