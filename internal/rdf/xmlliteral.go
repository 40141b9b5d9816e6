package rdf

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// literalWriter writes exclusive canonical XML, which is the value of rdf:parseType="Literal".
// In it, an element declares just the namespaces that it uses and that none above it has declared.
type literalWriter struct {
	*XMLReader
	out strings.Builder
}

func (r *XMLReader) xmlLiteral(e element) string {
	w := literalWriter{XMLReader: r}
	w.writeContent(e.node, e.scope, nil)
	return w.out.String()
}

// writeContent is given the namespaces of the document, and those that the literal has declared so far.
func (w *literalWriter) writeContent(node Node, inDocument, inLiteral *scope) {
	const special = "&<>\r"
	for _, child := range w.tree.AppendContent(nil, node) {
		w.writeEscaped(xmltext.GapMeaning(child.Lead), special)
		switch shape := w.tree.Shape(child.Node); shape.Kind {
		case xmltext.Element:
			w.writeElement(child.Node, inDocument, inLiteral)
		case xmltext.Text:
			w.writeEscaped(w.tree.Meaning(child.Node), special)
		case xmltext.Comment:
			w.out.WriteString("<!--" + w.tree.Meaning(child.Node) + "-->")
		case xmltext.ProcInst:
			w.out.WriteString("<?" + strings.TrimSuffix(shape.Name+" "+w.tree.Meaning(child.Node), " ") + "?>")
		case xmltext.EntityRef:
			w.failUnknownEntity(node, shape.Name)
		}
	}
	w.writeEscaped(xmltext.GapMeaning(w.tree.Shape(node).Tail), special)
}

func (w *literalWriter) writeElement(node Node, inDocument, inLiteral *scope) {
	inDocument = &scope{outer: inDocument, namespaces: map[string]string{}}
	var attributes []attribute // with its namespace as each one's iri
	for _, child := range w.tree.AppendAttributes(nil, node) {
		name, value := w.tree.Shape(child.Node).Name, w.tree.Meaning(child.Node)
		if prefix, declares := xmltext.DeclaredPrefix(name); declares {
			inDocument.namespaces[prefix] = value
		} else {
			attributes = append(attributes, attribute{name: name, value: value})
		}
	}
	declared := map[string]string{}
	use := func(prefix string) string {
		namespace := inDocument.namespace(prefix)
		if namespace != inLiteral.namespace(prefix) {
			declared[prefix] = namespace
		}
		return namespace
	}
	name := w.tree.Shape(node).Name
	prefix, _ := xmltext.SplitName(name)
	use(prefix)
	for i, a := range attributes {
		if prefix, _ := xmltext.SplitName(a.name); prefix != "" {
			attributes[i].iri = use(prefix)
		}
	}
	slices.SortFunc(attributes, func(a, b attribute) int { return cmp.Or(cmp.Compare(a.iri, b.iri), cmp.Compare(a.name, b.name)) })

	w.out.WriteString("<" + name)
	for _, prefix := range slices.Sorted(maps.Keys(declared)) {
		w.writeAttribute(xmltext.Declaration(prefix), declared[prefix])
	}
	for _, a := range attributes {
		w.writeAttribute(a.name, a.value)
	}
	w.out.WriteString(">")
	w.writeContent(node, inDocument, &scope{outer: inLiteral, namespaces: declared})
	w.out.WriteString("</" + name + ">")
}

func (w *literalWriter) writeAttribute(name, value string) {
	w.out.WriteString(" " + name + `="`)
	w.writeEscaped(value, "&<\"\t\n\r")
	w.out.WriteString(`"`)
}

func (w *literalWriter) writeEscaped(text, special string) {
	const characters = "&<>\"\t\n\r"
	references := [len(characters)]string{"&amp;", "&lt;", "&gt;", "&quot;", "&#x9;", "&#xA;", "&#xD;"}
	for {
		plain, rest := cutBefore(text, special)
		w.out.WriteString(plain)
		if rest == "" {
			return
		}
		w.out.WriteString(references[strings.IndexByte(characters, rest[0])])
		text = rest[1:]
	}
}
