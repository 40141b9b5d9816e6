package merge

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// writeBothWays writes a conflict, whose halves write gives. Within a half, any further conflict
// goes the same way.
func (m *merger) writeBothWays(write func(side role)) {
	if m.only != base {
		write(m.only)
		return
	}
	outer := m.out
	var halves [3]string
	for _, side := range sides {
		m.out, m.only = &output{}, side
		write(side)
		halves[side] = string(m.out.text)
	}
	m.out, m.only = outer, base
	m.out.conflict(halves[ours], halves[theirs])
}

// writeAsItIs writes a node as each side has it.
func (m *merger) writeAsItIs(n node) {
	m.writeBothWays(func(side role) {
		if n.in(side) {
			m.out.write(m.versions[side].text(n[side]))
		}
	})
}

// writeNode writes a node without the gap before it.
func (m *merger) writeNode(n node) {
	switch {
	case m.disputed[n]:
		m.writeAsItIs(n)
	case m.isUntouched(ours, n) && m.isUntouched(theirs, n):
		m.out.write(m.versions[base].text(n[base]))
	case m.kind(n) == xmltext.Element:
		m.withName(n, func(name string) { m.writeElement(n, name) })
	default:
		m.withName(n, func(name string) { m.writeLeaf(n, name) })
	}
}

// withName calls write with a node's name, or once with each if the sides gave it two.
func (m *merger) withName(n node, write func(name string)) {
	nameIn := func(r role) string { return m.versions[r].Name(n[r]) }
	name, agreed := choose(n, nameIn)
	if agreed {
		write(name)
		return
	}
	m.report(n, "two names", ours, didWith("renamed it to", nameIn(ours)), didWith("renamed it to", nameIn(theirs)))
	m.writeBothWays(func(side role) { write(nameIn(side)) })
}

func (m *merger) writeElement(n node, name string) {
	m.out.write("<", name)
	m.writeList(n, attributes)
	m.out.write(">")
	inside := m.out.length()
	m.writeContent(n)
	if m.out.length() == inside && m.closesItself(n) {
		m.out.takeBack(">")
		m.out.write("/>")
		return
	}
	end := chooseFormat(n, func(r role) string { return m.versions[r].Shape(n[r]).End })
	m.out.write("</", name, end, ">")
}

// closesItself reports whether an element is written <a/> if it is empty.
func (m *merger) closesItself(n node) bool {
	ending := func(r role) string {
		if m.versions[r].Shape(n[r]).Has(xmltext.SelfClosing) {
			return "/>"
		}
		return ""
	}
	return chooseFormat(n, ending) != ""
}

func (m *merger) writeContent(n node) {
	for _, r := range roles {
		if m.versions[r].holdsText(n[r]) {
			m.writeProse(n)
			return
		}
	}
	m.writeList(n, content)
}

func (m *merger) writeLeaf(n node, name string) {
	mid := chooseFormat(n, func(r role) string { return m.versions[r].Shape(n[r]).Mid })
	switch kind := m.kind(n); {
	case kind == xmltext.Attribute:
		m.writeAttribute(n, name, mid)
	case kind == xmltext.Comment:
		m.out.write("<!--")
		m.writeValue(n)
		m.out.write("-->")
	case kind == xmltext.EntityRef:
		m.out.write("&", name, ";")
	case kind == xmltext.ProcInst && name != xmltext.DoctypeName:
		m.out.write("<?", name, mid)
		m.writeValue(n)
		m.out.write("?>")
	default:
		m.writeValue(n)
	}
}

// writeAttribute writes an attribute whose quotes one side may have changed while the other changed its value.
func (m *merger) writeAttribute(n node, name, equals string) {
	quote := equals[len(equals)-1:]
	m.out.write(name, equals)
	m.quote = quote
	m.writeValue(n)
	m.quote = ""
	m.out.write(quote)
}

// writeWords writes part of a value.
func (m *merger) writeWords(words string) {
	switch m.quote {
	case `"`:
		words = strings.ReplaceAll(words, m.quote, "&quot;")
	case "'":
		words = strings.ReplaceAll(words, m.quote, "&apos;")
	}
	m.out.write(words)
}
