package evoxml

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
)

// builder plays a history into a graph, step by step.
type builder struct {
	*history
	g *graph.Graph
}

func build(ctx context.Context, h *history, stamp snapchange.Stamp) *graph.Graph {
	b := &builder{history: h}
	b.orderEdges()
	document := h.nodes[0]
	b.g = graph.NewCollection()
	if !h.collection {
		byDefault := state{shape: h.layout.firstShape(xmltext.Document, setting{}, setting{}, content{}, false)}
		first := b.stateOf(document.first(), byDefault)
		b.g = graph.New(first.shape, first.value)
	}
	b.g.Grow(len(h.nodes), 0)
	records := h.recordsOr(stamp)
	for s, c := range h.steps {
		check(ctx.Err())
		b.step(graph.Step(s), c)
		endsInstant := s+1 == len(h.steps) || h.steps[s+1].instant > c.instant
		if endsInstant && len(records) > 0 && records[0].instant == c.instant {
			b.g.AppendRecord(records[0].Record)
			records = records[1:]
		}
	}
	if len(records) > 0 {
		h.failf(records[0].at, "this record ends at instant %d; want that of a change, and one after the previous record's",
			records[0].instant)
	} else if b.g.Unrecorded() {
		h.failf(h.steps[len(h.steps)-1].at, "this change comes after the last record")
	}
	for _, t := range h.tags {
		if t.Instant > b.g.Now() {
			h.failf(t.at, "the tag names instant %d, and the last is %d", t.Instant, b.g.Now())
		}
		b.g.SetTag(t.Tag)
	}
	for _, key := range h.keys {
		b.g.AddKey(key)
	}
	for _, s := range h.settings {
		b.g.Set(s.Name, s.Value)
	}
	b.addCommits()
	b.verify(ctx)
	return b.g
}

// recordsOr returns the file's records or, if it has none, one for each instant at which an outermost change ends.
func (h *history) recordsOr(stamp snapchange.Stamp) []record {
	if len(h.records) > 0 {
		return h.records
	}
	made := graph.NewRecord(stamp.Author, cmp.Or(stamp.Message, "Imported from evoXML"), stamp.Date)
	var records []record
	for s, later := len(h.steps)-1, graph.Forever; s >= 0; s = int(h.steps[s].first) - 1 {
		c := h.steps[s]
		if c.instant < later {
			records = append(records, record{Record: made, at: c.at, instant: c.instant})
		}
		later = h.steps[c.first].instant
	}
	slices.Reverse(records)
	return records
}

// orderEdges sorts each step's edges so that a node comes before what it holds and what
// refers to it. It leaves in previous the sibling that each will follow when it is added.
func (b *builder) orderEdges() {
	for _, n := range b.nodes {
		if first := n.last[1]; first != nil && n.last[0] != nil {
			for first.previous != nil {
				first = first.previous
			}
			first.previous, n.last[0].next = n.last[0], first
		}
	}
	rank := func(e *edge) int {
		if e != &e.node.own {
			return len(b.nodes) + int(e.entry.more().order)
		}
		return int(e.node.order)
	}
	for _, s := range slices.Backward(b.steps) {
		slices.SortStableFunc(s.begun, func(x, y *edge) int { return rank(x) - rank(y) })
		s.begun = inDocumentOrder(s.begun)
		for _, e := range slices.Backward(s.begun) {
			if e.previous != nil {
				e.previous.next = e.next
			}
			if e.next != nil {
				e.next.previous = e.previous
			}
		}
	}
}

// inDocumentOrder puts each new node's own subtree right after it, as a graph stores it most
// tightly. The links stay last.
func inDocumentOrder(begun []*edge) []*edge {
	ordered := make([]*edge, 0, len(begun))
	var add func(e *edge)
	add = func(e *edge) {
		ordered = append(ordered, e)
		child := cmp.Or(e.node.last[0], e.node.last[1])
		for child != nil && child.previous != nil {
			child = child.previous
		}
		for ; child != nil; child = child.next {
			if child.born == e.born && child == &child.node.own {
				add(child)
			}
		}
	}
	for _, e := range begun {
		if e != &e.node.own {
			ordered = append(ordered, e)
		} else if e.parent.own.parent == nil || e.parent.own.born < e.born {
			add(e)
		}
	}
	return ordered
}

func (b *builder) step(s graph.Step, c *step) {
	g := b.g
	subject := b.begin(s, c)
	g.Credit(c.origin)
	// The new edge of a file that is renamed goes where its new path puts it.
	for _, r := range c.restated {
		if r.entry.isFile && r.edge.born < s {
			b.restate(r.edge, r.entry)
		}
	}
	for _, e := range c.begun {
		b.add(e, c.op == graph.Create && e == subject)
	}
	for _, e := range c.ended {
		g.EndDataEdge(e.row)
	}
	for _, r := range c.restated {
		if !r.entry.isFile || r.edge.born == s {
			b.restate(r.edge, r.entry)
		}
	}
	if subject != nil {
		g.SetSubject(subject.row)
	}
	if c.op == graph.Clone {
		g.SetSource(b.sourceOf(s, c, subject.row))
	}
}

func (b *builder) add(e *edge, created bool) {
	g, n, after := b.g, e.node, graph.None
	if e.previous != nil {
		after = e.previous.row
	}
	if e == &n.own {
		n.setting = e.parent.below(n.first().kind, n.inline)
		is := b.stateOf(n.first(), state{shape: b.layout.firstShape(n.first().kind, e.parent.setting,
			n.setting, n.first().content, created)})
		e.row = g.AddDataNode(e.parent.own.row, after, g.Intern(is.shape), is.value, n.id())
	} else {
		lead := b.layout.lead(n.first().kind, e.parent.setting)
		for _, f := range e.entry.more().formatting {
			lead = f.value
		}
		e.row = g.AddDataEdge(e.parent.own.row, after, n.own.row, lead)
	}
}

func (b *builder) restate(e *edge, by *entry) {
	if b.collection && by.isDataRoot() {
		return
	}
	head := b.g.Head()
	was := state{shape: *head.Shape(e.row), value: head.Value(e.row)}
	if by.role == laterVersion {
		was.shape.Tail = b.layout.tail(by.kind, e.node.setting, by.content)
	}
	is := b.stateOf(by, was)
	b.g.Restate(e.row, b.g.Intern(is.shape), is.value)
}

// stateOf returns the state that an entry gives a row. What it leaves out is as in base.
func (b *builder) stateOf(e *entry, base state) state {
	shape, meaning := base.shape, base.meaning()
	var path string
	if shape.Kind == xmltext.Document && e.isFile {
		path, meaning = xmltext.SplitFileValue(meaning)
	}
	if e.hasName {
		shape.Name = e.name
	}
	if e.hasValue {
		meaning = e.value
	}
	var spelling field
	for _, f := range e.more().formatting {
		var err error
		switch f.name {
		case "lead":
			shape.Lead = f.value
		case "mid":
			shape.Mid = f.value
		case "tail":
			shape.Tail = f.value
		case "end":
			shape.End = f.value
		case "flags":
			if shape.Flags, err = parseFlags(shape.Kind, f.value); err != nil {
				b.fail(e.at, err)
			}
		default:
			spelling = f
		}
	}
	shape.Flags &^= spellingFlags
	if shape.Kind == xmltext.Document || !shape.Kind.HasValue() {
		if strings.Contains(meaning, "\x00") || meaning == xmltext.ForestValue {
			b.failf(e.at, "the patch is malformed")
		}
		if shape.Kind == xmltext.Document && e.isFile {
			meaning = xmltext.FileValue(cmp.Or(e.more().path, path), meaning)
		}
		return state{shape: shape, value: meaning}
	}
	return b.spell(e.at, shape, meaning, spelling)
}

// spell holds a value as the file says that it was written, unless the value has been edited since.
func (b *builder) spell(at place, shape xmltext.Shape, meaning string, spelling field) state {
	_, badSpelling := xmltext.CheckChars(spelling.value)
	if err := cmp.Or(xmltext.CheckMeaning(meaning), badSpelling); err != nil {
		b.fail(at, err)
	}
	if shape.Kind == xmltext.Attribute && !strings.HasSuffix(shape.Mid, `"`) && !strings.HasSuffix(shape.Mid, "'") {
		b.failf(at, "got evo:mid=%q, want = and a quote", shape.Mid)
	}
	is := state{shape: shape, value: spelling.value}
	if spelling.name == "unexpanded" {
		is.shape.Flags |= xmltext.Paired
		is.value = xmltext.Pair(spelling.value, meaning)
		return is
	}
	is.shape.Flags |= xmltext.Escaped
	if spelling.name == "" || is.meaning() != meaning {
		var err error
		if is.value, err = b.layout.spell(shape, meaning); err != nil {
			b.fail(at, err)
		}
	}
	if is.value == meaning {
		is.shape.Flags &^= xmltext.Escaped
	}
	return is
}

// verify checks the graph, and gives a fault the place of what it lies in.
func (b *builder) verify(ctx context.Context) {
	err := b.g.Check(ctx)
	if fault, ok := errors.AsType[*graph.Fault](err); ok {
		b.fail(b.placeOf(fault), err)
	}
	check(err)
	for _, e := range b.ending {
		v, _ := b.g.VersionByID(e.id)
		// The instant at which the next version begins is taken too.
		if span, te := b.g.Timespan(v), e.ends.instant-1; !span.Empty() && span.To != te && span.To != te-1 {
			b.failf(e.at, "got evo:te=\"%d\", and no change ends this version then", te)
		}
	}
}

// edgeOf returns the edge of a row. No step begins that of the root.
func (b *builder) edgeOf(row graph.Row) *edge {
	for _, s := range b.steps {
		if i := slices.IndexFunc(s.begun, func(e *edge) bool { return e.row == row }); i >= 0 {
			return s.begun[i]
		}
	}
	return &b.nodes[0].own
}

func (b *builder) placeOf(fault *graph.Fault) place {
	if fault.Row == graph.Root && fault.InChange {
		return b.steps[fault.Step].at
	}
	e := b.edgeOf(fault.Row)
	for _, s := range slices.Backward(b.steps[:fault.Step+1]) {
		for _, r := range slices.Backward(s.restated) {
			if r.edge == e {
				return r.entry.at
			}
		}
	}
	return e.entry.at
}
