package engine

import (
	"fmt"
	"iter"
	"slices"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Result is a scalar or a list of items. It reads the graph as it is asked, so one goroutine
// may use it at a time. The graph may gain further steps meanwhile.
type Result struct {
	typ     Type
	value   scalar
	entries []entry
	count   int
	slice   span // if it is not empty, only the entries that hold then belong to the result
	reader  *reader
}

// reader is what the results of one run share.
type reader struct {
	*run
	namer   *keypath.Namer
	namerAt tick
	named   map[graph.Version]entry // the result's nodes in the one snapshot that the query names
}

// Type returns the result's type.
func (res *Result) Type() Type { return res.typ }

// Len returns the number of items, which is 0 for a scalar.
func (res *Result) Len() int { return res.count }

// String returns what XPath's string() makes of the result.
func (res *Result) String() string {
	for first := range res.Items() {
		return first.Value()
	}
	if res.typ == NodeSet {
		return ""
	}
	return convertScalar(res.value, res.typ, String).text
}

// Number returns what XPath's number() makes of the result.
func (res *Result) Number() float64 {
	if res.typ == NodeSet {
		return parseNumber(res.String())
	}
	return convertScalar(res.value, res.typ, Number).number
}

// Boolean returns what XPath's boolean() makes of the result.
func (res *Result) Boolean() bool {
	return res.count > 0 || convertScalar(res.value, res.typ, Boolean).isTrue()
}

// Items yields the items in order.
func (res *Result) Items() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for _, e := range res.entries {
			if !res.slice.empty() {
				e.span = e.clip(res.slice)
			}
			if !e.empty() && !yield(res.reader.item(e)) {
				return
			}
		}
	}
}

// Kind is the kind of an item.
type Kind uint8

// The kinds of item. Those that the graph has too have the values of xmltext's.
const (
	Document  = Kind(xmltext.Document)
	Element   = Kind(xmltext.Element)
	Attribute = Kind(xmltext.Attribute)
	TextNode  = Kind(xmltext.Text)
	Comment   = Kind(xmltext.Comment)
	ProcInst  = Kind(xmltext.ProcInst)
	EntityRef = Kind(xmltext.EntityRef)
	Namespace = Kind(namespaceKind)
	Change    = Namespace + 1
)

func (k Kind) String() string {
	switch k {
	case Namespace:
		return "namespace"
	case Change:
		return "change"
	}
	return xmltext.Kind(k).String()
}

// Item is a node that a query selected.
type Item struct {
	Kind Kind
	// Node is the graph's node, and Edge the edge by which it was reached. For a text node
	// they are those of its first real text, and for a namespace those of its declaration;
	// where there is none, those of the element.
	Node, Edge graph.Row
	// Formatting marks a text node that is only white space between nodes, and so no node of the graph.
	Formatting bool
	// InChanges marks a change, an attribute of one, and the change root, whose Kind is
	// Document. These have no Node, Edge, version or trail.
	InChanges bool
	// Step is the change, or the one that the attribute belongs to.
	Step graph.Step
	// Instant is the first at which the item matched; for a change it is the change's.
	Instant graph.Instant

	entry  entry
	reader *reader
}

func (rd *reader) item(e entry) Item {
	it := Item{entry: e, reader: rd, Instant: rd.instants[e.from]}
	switch e.part() {
	case changeNode, changeAttribute:
		it.Kind, it.InChanges, it.Step, it.Instant = Change, true, e.step(), rd.g.Instant(e.step())
		if e.part() == changeAttribute {
			it.Kind = Attribute
		} else if it.Step == 0 {
			it.Kind = Document
		}
		return it
	case wholeNode:
		it.Kind = Kind(rd.kind(e.node))
	case namespaceNode:
		it.Kind = Namespace
	default:
		it.Kind = TextNode
	}
	rd.sources(e, func(_ span, source graph.Row) { it.Edge = source })
	if it.Edge == graph.None && it.Kind != Document {
		parent, _ := rd.parent(e.node)
		it.Edge, it.Formatting = parent.edge, it.Kind == TextNode
	}
	it.Node = rd.g.Node(it.Edge)
	return it
}

// AtNamedInstant returns the item as it matched at the one instant that the query names, as
// ts() covers {t} does. If the query names none or several, or the item did not match then, it
// returns the item itself.
func (it Item) AtNamedInstant() Item {
	if it.InChanges || it.reader.named == nil {
		return it
	}
	if e, matched := it.reader.named[it.Version()]; matched {
		return it.reader.item(e)
	}
	return it
}

// View returns the snapshot in which the item first matched.
func (it Item) View() graph.View { return it.reader.g.After(it.reader.steps[it.entry.from]) }

// Version returns the version that matched. A text with no id, and formatting, have their element's.
func (it Item) Version() graph.Version { return it.View().Version(it.Node) }

// ID returns the id of the version or of the change.
func (it Item) ID() graph.ID {
	if it.InChanges {
		return it.reader.g.Change(it.Step).ID
	}
	return it.reader.g.VersionID(it.Version())
}

// Timespan returns the version's timespan, or just the change's instant.
func (it Item) Timespan() graph.Span {
	if it.InChanges {
		return graph.Span{From: it.Instant, To: it.Instant}
	}
	return it.reader.g.Timespan(it.Version())
}

// Name returns what XPath's name() gave when the item first matched.
func (it Item) Name() string { return it.reader.textOf(it.reader.name(it.entry, qualifiedName)) }

// Value returns the string value that the item had when it first matched.
func (it Item) Value() string { return it.reader.textOf(it.reader.stringValue(it.entry, wholeValue)) }

// ValueStart returns at most so many characters of Value, and reads little more than those.
func (it Item) ValueStart(most int) string {
	enough := min(max(most, 0), wholeValue/utf8.UTFMax) * utf8.UTFMax
	value := it.reader.textOf(it.reader.stringValue(it.entry, enough))
	for offset := range value {
		if most <= 0 {
			return value[:offset]
		}
		most--
	}
	return value
}

// File returns what file() gave when the item first matched.
func (it Item) File() string { return it.reader.textOf(it.reader.filePath(it.entry)) }

func (rd *reader) textOf(values series) string {
	rd.stack = rd.stack[:0]
	return values[0].text
}

// Trail returns the edges from the document node down to Node; for a namespace, down to the
// element that it is in scope on. In a collection, the first leads to its file.
func (it Item) Trail() []graph.Row {
	if it.InChanges {
		return nil
	}
	var trail []graph.Row
	n := it.entry.node
	if n.part() != wholeNode {
		n, _ = it.reader.parent(n)
		if it.Kind == TextNode && !it.Formatting {
			trail = append(trail, it.Edge)
		}
	}
	for ; n.edge != graph.Root; n, _ = it.reader.holder(n) {
		trail = append(trail, n.edge)
	}
	slices.Reverse(trail)
	return trail
}

// Path returns a query that selects just this item in the snapshot in which it first matched.
// In a collection, it is a query of the item's file.
func (it Item) Path() string {
	switch {
	case it.InChanges && it.Kind == Document:
		return "</>"
	case it.InChanges && it.Kind == Attribute:
		return fmt.Sprintf("<//*[@id=%d]/@%s>", it.ID(), it.Name())
	case it.InChanges:
		return fmt.Sprintf("<//*[@id=%d]>", it.ID())
	}
	rd := it.reader
	if rd.namer == nil {
		rd.namer = keypath.New(it.View(), rd.g.Keys())
	} else if rd.namerAt != it.entry.from {
		rd.namer.MoveTo(it.View())
	}
	rd.namerAt = it.entry.from
	switch {
	case it.Formatting && it.entry.part() == tailGap:
		return rd.namer.Gap(it.Trail(), graph.None)
	case it.Formatting:
		return rd.namer.Gap(it.Trail(), it.entry.edge)
	case it.Kind == Namespace && it.Name() == "":
		return rd.namer.Path(it.Trail()) + "/namespace::" + keypath.ByName("")
	case it.Kind == Namespace:
		return rd.namer.Path(it.Trail()) + "/namespace::" + it.Name()
	}
	return rd.namer.Path(it.Trail())
}
