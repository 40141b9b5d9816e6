package engine

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Over all time, a large element has a long string value for each change below it. This file and search.go
// answer the usual questions about such values from their fragments, without making the values.

// nodeText is a string that is the value of a set's first node, after some rewrites.
type nodeText struct {
	set      *expr
	rewrites []rewrite
}

// rewrite is a function on strings, such as normalize-space(), that is worked fragment by fragment.
// It takes them in document order, and none is empty.
type rewrite func(to *gathering, from []piece)

// rewritten notes that a call applies a rewrite to its first argument.
func rewritten(call, argument *expr, how rewrite) *expr {
	if v := argument.nodeText; v != nil {
		call.nodeText = &nodeText{set: v.set, rewrites: append(slices.Clip(v.rewrites), how)}
	}
	return call
}

// translating returns the rewrite of translate().
func translating(letters, replacements scalar) rewrite {
	return func(to *gathering, from []piece) {
		for _, p := range from {
			to.add(p.span, translate([]scalar{p.scalar, letters, replacements}).text)
		}
	}
}

// normalizing is the rewrite of normalize-space(). It holds white space back until a word follows.
func normalizing(to *gathering, from []piece) {
	var wordRoom, spaceRoom smallSet
	hasWord := spanSet(wordRoom[:0])      // the ticks at which a word has been read
	endsInSpace := spanSet(spaceRoom[:0]) // those at which white space has been read last
	for _, p := range from {
		if isSpace(rune(p.text[0])) {
			endsInSpace = endsInSpace.with(p.span)
		}
		if strings.TrimFunc(p.text, isSpace) == "" {
			continue
		}
		for _, spaced := range endsInSpace.meeting(p.span) {
			spaced = spaced.clip(p.span)
			for _, worded := range hasWord.meeting(spaced) {
				to.add(worded.clip(spaced), " ")
			}
		}
		to.add(p.span, normalizeSpace([]scalar{p.scalar}).text)
		hasWord = hasWord.with(p.span)
		if isSpace(rune(p.text[len(p.text)-1])) {
			endsInSpace = endsInSpace.with(p.span)
		} else {
			endsInSpace = endsInSpace.without(p.span)
		}
	}
}

// gatherRewritten is gatherText for any node, with some rewrites.
func (r *run) gatherRewritten(e entry, rewrites []rewrite) *gathering {
	t, start := &r.gathering, len(r.stack)
	if r.hasContent(e.node) {
		r.gatherText(e, wholeValue)
	} else {
		values := r.stringValue(e, wholeValue)
		t.reset(e.span, wholeValue)
		for _, p := range values {
			t.add(p.span, p.text)
		}
	}
	for _, how := range rewrites {
		r.stack = r.stack[:start]
		all := string(t.bytes) // a copy, as the rewrite writes over them
		for _, f := range t.fragments {
			r.constant(f.span, text(all[f.start:f.end]))
		}
		t.reset(e.span, wholeValue)
		how(t, r.stack[start:])
		r.spend(len(all))
	}
	r.stack = r.stack[:start]
	return t
}

// byFragments returns an expression like plain, which asks another way where there are several ticks.
func (c *compiler) byFragments(plain *expr, overTime scalarFn) *expr {
	e := derived(plain.typ, plain)
	e.scalar = func(r *run, f focus) series {
		if f.span == only(f.from) {
			return plain.scalar(r, f)
		}
		return overTime(r, f)
	}
	return c.remember(e)
}

// length returns a faster way to string-length() of a node's text, or else the plain call.
func (c *compiler) length(plain, of *expr) *expr {
	v := of.nodeText
	if v == nil {
		return plain
	}
	lengthOf := func(r *run, e entry) series {
		t := r.gatherRewritten(e, v.rewrites)
		lengths := adder{span: e.span}
		for _, f := range t.fragments {
			lengths.add(f.span, float64(utf8.RuneCount(t.bytes[f.start:f.end])))
		}
		return r.total(&lengths)
	}
	return c.byFragments(plain, func(r *run, f focus) series {
		return r.ofFirst(f.span, v.set.nodes(r, f, needFirst), lengthOf)
	})
}
