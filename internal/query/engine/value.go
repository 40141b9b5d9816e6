package engine

import (
	"math"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// wholeValue asks stringValue for all of a value.
const wholeValue = math.MaxInt

// mostValueBytes bounds the string values of one node that are held at once, past the first.
const mostValueBytes = 64 << 20

// stringValue returns a node's string value. One longer than enough may be cut short, but
// stays longer than that.
func (r *run) stringValue(e entry, enough int) series {
	switch e.part() {
	case pinnedNode:
		return r.constant(e.span, r.stringValue(r.pinned[e.edge], enough)[0].scalar)
	case changeNode:
		return r.constant(e.span, scalar{})
	case changeAttribute:
		value, _ := r.changeAttributeValue(e.node)
		return r.constant(e.span, text(value))
	case namespaceNode:
		declaration := r.viaOf(e.via()).link
		if declaration != graph.None {
			return r.meaning(r.g.Node(declaration), e.span)
		}
		return r.constant(e.span, text(xmltext.XMLNamespace))
	}
	if e.part() == wholeNode && !r.hasContent(e.node) {
		return r.meaning(r.g.Node(e.edge), e.span)
	}
	return r.concatenate(r.gatherText(e, enough), enough)
}

// gatherText returns the text of an element, a document or a text node. It lasts until the next call.
func (r *run) gatherText(e entry, enough int) *gathering {
	t := &r.gathering
	t.reset(e.span, enough)
	if e.isText() {
		r.scanText(e, func(s span, text string, _ graph.Row) { t.add(s, text) })
	} else {
		r.gather(r.g.Node(e.edge), e.span)
	}
	r.spend(len(t.bytes))
	return t
}

func (r *run) meaning(row graph.Row, s span) series {
	start := len(r.stack)
	for !s.empty() {
		r.poll()
		value, part := r.cutMeaning(row, &s)
		r.push(start, part, text(value))
	}
	return r.stack[start:]
}

// gathering holds the text below a node over a span, in document order.
type gathering struct {
	span
	enough    int // counts down with the text that every tick has
	fragments []fragment
	bytes     []byte
}

// fragment is text that holds over a span.
type fragment struct {
	span
	start, end int    // in gathering.bytes
	original   string // the same text, if it is all of one value: then it needs no copy
}

func (t *gathering) reset(s span, enough int) {
	*t = gathering{span: s, enough: enough, fragments: t.fragments[:0], bytes: t.bytes[:0]}
}

func (t *gathering) add(s span, text string) {
	if text == "" {
		return
	}
	if s == t.span {
		t.enough -= len(text)
	}
	if len(t.bytes)+len(text) > cap(t.bytes) {
		t.bytes = slices.Grow(t.bytes, max(len(text), len(t.bytes)))
	}
	t.bytes = append(t.bytes, text...)
	last := len(t.fragments) - 1
	if last >= 0 && t.fragments[last].span == s {
		t.fragments[last].end, t.fragments[last].original = len(t.bytes), ""
	} else {
		t.fragments = append(t.fragments, fragment{span: s, start: len(t.bytes) - len(text), end: len(t.bytes), original: text})
	}
}

func (r *run) gather(element graph.Row, s span) {
	t := &r.gathering
	gapsAreText := r.g.Kind(element) == xmltext.Element
	for edge := r.g.FirstEver(element); edge != graph.None && t.enough >= 0 && !r.failed(); edge = r.g.NextEver(edge) {
		r.poll()
		live := r.during(edge, s)
		child := r.g.Node(edge)
		kind := r.g.Kind(child)
		if live.empty() || kind == xmltext.Attribute || r.hides(edge, kind) {
			continue
		}
		for rest := live; gapsAreText && !rest.empty(); {
			shape, part := r.cutShape(edge, &rest)
			t.add(part, gapMeaning(shape.Lead))
		}
		if kind.HasChildren() {
			r.gather(child, live)
		}
		for kind == xmltext.Text && !live.empty() {
			value, part := r.cutMeaning(child, &live)
			t.add(part, value)
		}
	}
	for gapsAreText && !s.empty() {
		shape, part := r.cutShape(element, &s)
		t.add(part, gapMeaning(shape.Tail))
	}
}

func gapMeaning(gap string) string {
	if gap == "" {
		return ""
	}
	return xmltext.GapMeaning(gap)
}

// concatenate joins, for each tick, the fragments that hold then. A value longer than enough may be cut
// short, but stays longer than that.
func (r *run) concatenate(t *gathering, enough int) series {
	start, rest := len(r.stack), t.span
	// Mostly the fragments follow each other in time, as the values of one text do, and none need joining.
	if slices.IsSortedFunc(t.fragments, func(later, earlier fragment) int { return int(later.from - earlier.to) }) {
		for _, f := range t.fragments {
			if f.original == "" {
				f.original = string(t.bytes[f.start:f.end])
			}
			r.push(start, rest.cut(f.from), scalar{})
			r.push(start, rest.cut(f.to), text(f.original))
		}
		r.push(start, rest, scalar{})
		return r.stack[start:]
	}
	if enough <= longestSought && len(t.fragments) > fewFragments {
		r.keepStarts(t, enough+1)
	}
	cuts, size := newSegments(t.span, t.fragments), 0
	for _, f := range t.fragments {
		lo, hi := cuts.within(f.span)
		size += (hi - lo) * (f.end - f.start)
	}
	if size-len(t.bytes) > mostValueBytes {
		r.fail(errTooLong)
		return r.constant(t.span, scalar{})
	}
	r.spend(size)
	values := make([][]byte, cuts.len())
	for _, f := range t.fragments {
		for i, hi := cuts.within(f.span); i < hi; i++ {
			values[i] = append(values[i], t.bytes[f.start:f.end]...)
		}
	}
	for i, value := range values {
		r.push(start, cuts.at(i), text(xmltext.View(value)))
	}
	return r.stack[start:]
}

// keepStarts keeps each fragment only at the ticks at which fewer than length bytes come before it.
func (r *run) keepStarts(t *gathering, length int) {
	before, all := r.borrowTally(t.span, length), t.fragments
	for _, f := range all {
		if before.full() {
			break
		}
		kept := fragment{start: f.start, end: min(f.end, f.start+length)}
		first := len(t.fragments)
		for _, c := range before.meeting(f.span) {
			r.poll()
			kept.span = c.clip(f.span)
			switch last := len(t.fragments) - 1; {
			case c.count >= length:
			case last >= first && t.fragments[last].to == kept.from:
				t.fragments[last].to = kept.to
			default:
				t.fragments = append(t.fragments, kept)
			}
		}
		before.addMany(f.span, f.end-f.start)
	}
	t.fragments = slices.Delete(t.fragments, 0, len(all))
	r.releaseTally(before)
}

// scanText visits, in order, the parts of a text node that are not empty: texts with their
// edges, and gaps with None.
func (r *run) scanText(e entry, visit func(s span, text string, edge graph.Row)) {
	var room smallSet
	open := room.of(e.span) // the ticks at which the text node has not ended yet
	element, edge := r.g.Parent(e.edge), e.edge
	if e.part() == tailGap {
		element, edge = r.g.Node(e.edge), graph.None
	}
	for ; edge != graph.None && len(open) > 0; edge = r.g.NextEver(edge) {
		r.poll()
		live := r.during(edge, open.hull())
		if live.empty() {
			continue
		}
		child := r.g.Node(edge)
		isText := r.g.Kind(child) == xmltext.Text
		for _, o := range open.meeting(live) {
			for rest := o.clip(live); !rest.empty(); {
				shape, part := r.cutShape(edge, &rest)
				if gapMeaning(shape.Lead) != "" {
					visit(part, gapMeaning(shape.Lead), graph.None)
				}
			}
			for rest := o.clip(live); isText && !rest.empty(); {
				value, part := r.cutMeaning(child, &rest)
				if value != "" {
					visit(part, value, edge)
				}
			}
		}
		if !isText {
			open = open.without(live)
		}
	}
	for _, rest := range open {
		for !rest.empty() {
			shape, part := r.cutShape(element, &rest)
			if gapMeaning(shape.Tail) != "" {
				visit(part, gapMeaning(shape.Tail), graph.None)
			}
		}
	}
}

// sources visits the edges that stand for a data node over time. For a text node that is
// its first real text, or None where it is all white space that is formatting. For a
// namespace node it is the declaration, or None for the prefix xml.
func (r *run) sources(e entry, visit func(s span, edge graph.Row)) {
	switch e.part() {
	case wholeNode:
		visit(e.span, e.edge)
	case namespaceNode:
		visit(e.span, r.viaOf(e.via()).link)
	default:
		var room smallSet
		open := room.of(e.span)
		r.scanText(e, func(s span, _ string, edge graph.Row) {
			if edge != graph.None {
				for _, o := range open.meeting(s) {
					visit(o.clip(s), edge)
				}
				open = open.without(s)
			}
		})
		for _, o := range open {
			visit(o, graph.None)
		}
	}
}

// rowOf returns the node of the graph that an XPath node with the given source is, or belongs to.
func (r *run) rowOf(n node, source graph.Row) graph.Row {
	if source == graph.None && n.part() != wholeNode {
		parent, _ := r.parent(n)
		source = parent.edge
	}
	return r.g.Node(source)
}

// ofFirst returns, for each tick of s, what f gives for the set's first node then, or "".
// It releases the set.
func (r *run) ofFirst(s span, set nodeSet, f func(*run, entry) series) series {
	entries := r.inOrder(set)
	if len(entries) > 0 && entries[0].span == s {
		first := entries[0]
		r.release(entries)
		return f(r, first)
	}
	firsts := r.keepWindow(s, entries, window{first: 1, last: 1})
	slices.SortFunc(firsts, func(a, b entry) int { return int(a.from - b.from) })
	start := len(r.stack)
	for _, e := range firsts {
		r.push(start, s.cut(e.from), scalar{})
		mark := len(r.stack)
		r.settle(start, mark, f(r, e))
		s.cut(e.to)
	}
	r.push(start, s, scalar{})
	r.release(firsts)
	return r.stack[start:]
}

// sum adds up the numbers of a set's nodes, and releases it.
func (r *run) sum(s span, set nodeSet) series {
	const exactBelow = 1 << 52 // whole numbers this small add up exactly, in any order
	var terms []piece
	whole, magnitude := true, 0.0
	for _, e := range r.inOrder(set) {
		mark := len(r.stack)
		for _, p := range r.stringValue(e, wholeValue) {
			n := parseNumber(p.text)
			whole, magnitude = whole && n == math.Trunc(n), magnitude+math.Abs(n)
			if len(terms) == 1 && terms[0].span == s && p.span == s {
				terms[0].number += n
			} else {
				terms = append(terms, piece{span: p.span, scalar: number(n)})
			}
		}
		r.stack = r.stack[:mark]
	}
	r.release(set.entries)
	if whole && magnitude < exactBelow {
		a := adder{span: s}
		for _, term := range terms {
			a.add(term.span, term.number)
		}
		return r.total(&a)
	}
	// Rounding depends on the order of additions, so each snapshot needs its own.
	cuts := newSegments(s, terms)
	sums := make([]float64, cuts.len())
	for _, term := range terms {
		lo, hi := cuts.within(term.span)
		const numberBytes = 8
		r.spend(numberBytes * (hi - lo))
		if r.failed() {
			break
		}
		for i := lo; i < hi; i++ {
			sums[i] += term.number
		}
	}
	start := len(r.stack)
	for i, sum := range sums {
		r.push(start, cuts.at(i), number(sum))
	}
	return r.stack[start:]
}
