package engine

import (
	"hash/maphash"
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// fieldIndex lists the elements of a layout by a digest of their fields' values. It only ever gains
// entries, so it also lists elements that have gone or changed, and some of them twice.
type fieldIndex struct {
	layout
	seed    maphash.Seed
	holders map[digest][]graph.Row
	unsure  []graph.Row        // elements with too many combinations of values to list
	stale   map[graph.Row]bool // elements that are to be read again
	added   map[listing]bool   // since the index was built
}

// digest stands for a value in each of a layout's fields. That of no fields is 0.
type digest uint64

type listing struct {
	element graph.Row
	digest  digest
	unsure  bool
}

const (
	mostCombinations = 64
	// keyLength is how many bytes of a string are read, so that a large element costs no more than a small one.
	keyLength = 256
)

func newFieldIndex(head graph.View, l layout) *fieldIndex {
	x := &fieldIndex{
		layout: l, seed: maphash.MakeSeed(),
		holders: map[digest][]graph.Row{}, stale: map[graph.Row]bool{}, added: map[listing]bool{},
	}
	for row := range graph.Row(head.Len()) {
		if x.takes(head, row) {
			x.read(head, row, x.add)
		}
	}
	return x
}

func (x *fieldIndex) takes(head graph.View, row graph.Row) bool {
	return head.Kind(row) == xmltext.Element && hasLocalName(head.Name(row), x.name)
}

func hasLocalName(name, local string) bool {
	t := test{match: byNamespace, name: local}
	return t.matches(name)
}

// find returns the elements that may have some values, which are in the order of the fields.
func (x *fieldIndex) find(head graph.View, values []scalar) []graph.Row {
	for element := range x.stale {
		x.read(head, element, x.addOnce)
	}
	if len(x.stale) > 0 {
		x.stale = map[graph.Row]bool{} // a cleared map would keep its size, and take as long to range over
	}
	var d digest
	for i, value := range values {
		d = x.extend(d, x.fields[i].reading, value)
	}
	return append(slices.Clip(x.holders[d]), x.unsure...)
}

func (x *fieldIndex) add(l listing) {
	if l.unsure {
		x.unsure = append(x.unsure, l.element)
	} else {
		x.holders[l.digest] = append(x.holders[l.digest], l.element)
	}
}

func (x *fieldIndex) addOnce(l listing) {
	if !x.added[l] {
		x.added[l] = true
		x.add(l)
	}
}

// read lists an element under each combination of its fields' values.
func (x *fieldIndex) read(head graph.View, element graph.Row, list func(listing)) {
	digests := []digest{0}
	for _, f := range x.fields {
		values := f.valuesOf(head, element)
		if len(digests) > 1 && len(digests)*len(values) > mostCombinations {
			list(listing{element: element, unsure: true})
			return
		}
		var longer []digest
		for _, value := range values {
			for _, d := range digests {
				longer = append(longer, x.extend(d, f.reading, value))
			}
		}
		digests = longer
	}
	for _, d := range digests {
		list(listing{element: element, digest: d})
	}
}

// extend adds the value of one more field to a digest.
func (x *fieldIndex) extend(d digest, how reading, value scalar) digest {
	type tuple struct {
		before digest
		text   string
		number float64
	}
	t := tuple{before: d}
	switch {
	case how != asNumber:
		t.text = value.text[:min(len(value.text), keyLength)]
	case !math.IsNaN(value.number): // NaN has no steady hash
		t.number = value.number
	default:
		t.text = "NaN"
	}
	return digest(maphash.Comparable(x.seed, t))
}

// appendNodes appends the nodes that the rest of a field's steps lead to from a node.
func (f field) appendNodes(found []graph.Row, head graph.View, from graph.Row, rest []fieldStep) []graph.Row {
	if len(rest) == 0 {
		return append(found, from)
	}
	step := rest[0]
	for _, child := range head.Children(from) {
		kind := head.Kind(child)
		if step.attribute && kind != xmltext.Attribute {
			break
		}
		if (step.attribute || kind == xmltext.Element) && hasLocalName(head.Name(child), step.name) {
			found = f.appendNodes(found, head, child, rest[1:])
		}
		if step.deep && kind == xmltext.Element {
			found = f.appendNodes(found, head, child, rest)
		}
	}
	return found
}

// valuesOf returns the values that an element has in a field.
func (f field) valuesOf(head graph.View, element graph.Row) (values []scalar) {
	for _, node := range f.appendNodes(nil, head, element, f.steps) {
		isElement := head.Kind(node) == xmltext.Element
		switch {
		case f.ofText && isElement:
			for _, run := range textNodes(head, node) {
				values = append(values, f.reading.of(run))
			}
		case f.ofText:
		case f.reading == asString && isElement:
			values = append(values, text(string(appendTextStart(nil, head, node))))
		default:
			values = append(values, f.reading.of(head.StringValue(node)))
		}
	}
	return values
}

func (how reading) of(value string) scalar {
	switch how {
	case asNumber:
		return number(parseNumber(value))
	case asID:
		return text(strings.TrimFunc(value, isSpace))
	case asWords:
		return normalizeSpace([]scalar{text(value)})
	}
	return text(value)
}

// textNodes returns the values of an element's text nodes, each of which is a run of gaps and texts.
func textNodes(head graph.View, element graph.Row) (values []string) {
	var run []byte
	for edge := head.FirstContent(element); edge != graph.None; edge = head.Next(edge) {
		run = append(run, xmltext.GapMeaning(head.Shape(edge).Lead)...)
		child := head.Node(edge)
		if head.Kind(child) == xmltext.Text {
			run = append(run, head.Meaning(child)...)
		} else {
			values, run = append(values, string(run)), run[:0]
		}
	}
	values = append(values, string(run)+xmltext.GapMeaning(head.Shape(element).Tail))
	slices.Sort(values)
	return slices.Compact(values) // the gaps between children are mostly alike
}

// appendTextStart appends an element's string value, at least until there are keyLength bytes.
func appendTextStart(start []byte, head graph.View, element graph.Row) []byte {
	for edge := head.FirstContent(element); edge != graph.None; edge = head.Next(edge) {
		if len(start) >= keyLength {
			return start
		}
		start = append(start, xmltext.GapMeaning(head.Shape(edge).Lead)...)
		switch child := head.Node(edge); head.Kind(child) {
		case xmltext.Element:
			start = appendTextStart(start, head, child)
		case xmltext.Text:
			start = append(start, head.Meaning(child)...)
		}
	}
	return append(start, xmltext.GapMeaning(head.Shape(element).Tail)...)
}
