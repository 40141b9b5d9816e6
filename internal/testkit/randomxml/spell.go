package randomxml

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const doctype = `<!DOCTYPE r [<!ENTITY external SYSTEM "e.xml"><!ENTITY word "keeper"><!ENTITY markup "the <b k='&word;'> <a/></b>">]>`

// Spell writes a document in one of many styles. The same style writes a node the same way.
func Spell(document *Node, style uint8) []byte {
	w := &speller{
		indent: []string{"", "  ", "\t", "    "}[style&3], quote: []string{`"`, "'"}[style>>2&1],
		cdata: style&8 != 0, reversed: style&16 != 0,
	}
	if style>>6 == 2 {
		w.WriteString("<?xml version='1.0' encoding='ISO-8859-1'?>\n")
	}
	for _, child := range document.Children {
		if child.Kind == xmltext.Element && usesEntities(child) {
			w.WriteString(doctype + "\n")
		}
		w.node(child, "\n", true)
		w.WriteString("\n")
	}
	text := w.String()
	if style&32 != 0 {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	// Only text and attributes hold what Latin-1 lacks, so nothing fails.
	switch style >> 6 {
	case 2:
		text, _ = encoding.HTMLEscapeUnsupported(charmap.ISO8859_1.NewEncoder()).String(text)
	case 3:
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	}
	return []byte(text)
}

func usesEntities(n *Node) bool {
	return n.Kind == xmltext.EntityRef || slices.ContainsFunc(n.Children, usesEntities)
}

func usesPrefix(n *Node) bool {
	return strings.HasPrefix(n.Name, "p:") || slices.ContainsFunc(n.Attributes, usesPrefix) ||
		slices.ContainsFunc(n.Children, usesPrefix)
}

type speller struct {
	strings.Builder
	indent, quote   string
	cdata, reversed bool
}

var escapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&#62;", `"`, "&quot;", "'", "&apos;", "\r", "&#13;")

func (w *speller) node(n *Node, line string, isRoot bool) {
	switch {
	case n.Kind == xmltext.Element:
		w.element(n, line, isRoot)
	case n.Kind != xmltext.Text:
		markup, _ := xmltext.Leaf(n.Kind, n.Name, n.Value)
		w.WriteString(markup)
	case w.cdata && !strings.ContainsAny(n.Value, "]€\r"):
		w.WriteString("<![CDATA[" + n.Value + "]]>")
	default:
		w.WriteString(escapes.Replace(n.Value))
	}
}

func (w *speller) element(n *Node, line string, isRoot bool) {
	attributes := slices.Clone(n.Attributes)
	if isRoot && usesPrefix(n) && n.Attribute("xmlns:p") == nil {
		attributes = append(attributes, &Node{Name: "xmlns:p", Value: "urn:p"})
	}
	if w.reversed {
		slices.Reverse(attributes)
	}
	w.WriteString("<" + n.Name)
	for _, a := range attributes {
		fmt.Fprintf(w, " %s=%s%s%[2]s", a.Name, w.quote,
			strings.NewReplacer("\n", "&#10;", "\t", "&#9;").Replace(escapes.Replace(a.Value)))
	}
	if len(n.Children) == 0 && !w.cdata {
		w.WriteString(" />")
		return
	}
	w.WriteString(">")
	indented := w.indent != "" && len(n.Children) > 0 && !slices.ContainsFunc(n.Children, func(child *Node) bool {
		return child.Kind == xmltext.Text
	})
	for _, child := range n.Children {
		if indented {
			w.WriteString(line + w.indent)
		}
		w.node(child, line+w.indent, false)
	}
	if indented {
		w.WriteString(line)
	}
	w.WriteString("</" + n.Name + ">")
}
