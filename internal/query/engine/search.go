package engine

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Over all time, a large element has a long string value for each change below it. This file answers
// contains() and starts-with() without making those values.

const (
	// longestSought bounds the text that is sought piece by piece, since each piece costs its length.
	longestSought = 256
	// fewFragments are joined sooner than they are searched.
	fewFragments = 2
)

// search returns a faster way to look for a text in a node's value, or else the plain call.
func (c *compiler) search(plain, within, sought *expr, test func(*run, entry, string) series) *expr {
	set := within.stringOf
	if set == nil || set.reach > 0 || sought.reach != nothing { // contexts that share a value do better to keep it
		return plain
	}
	e := derived(Boolean, within, sought)
	e.scalar = func(r *run, f focus) series {
		if f.span == only(f.from) {
			return plain.scalar(r, f)
		}
		start := len(r.stack)
		texts := sought.scalar(r, f)
		text, changes := texts[0].text, len(texts) > 1
		r.stack = r.stack[:start]
		if changes || text == "" || len(text) > longestSought {
			return plain.scalar(r, f)
		}
		return r.ofFirst(f.span, set.nodes(r, f, needFirst), func(r *run, first entry) series { return test(r, first, text) })
	}
	return e
}

func (r *run) valueStartsWith(e entry, prefix string) series {
	start := len(r.stack)
	return r.testEach(start, r.stringValue(e, len(prefix)), strings.HasPrefix, prefix)
}

func (r *run) valueContains(e entry, sought string) series {
	start := len(r.stack)
	if !r.hasContent(e.node) {
		return r.testEach(start, r.stringValue(e, wholeValue), strings.Contains, sought)
	}
	t := r.gatherText(e, wholeValue)
	if len(t.fragments) <= fewFragments {
		return r.testEach(start, r.concatenate(t), strings.Contains, sought)
	}
	s := textSearch{sought: sought, begun: make([]spanSet, len(sought))}
	for _, f := range t.fragments {
		r.poll()
		if r.failed() {
			break
		}
		s.read(f.span, xmltext.View(t.bytes[f.start:f.end]))
	}
	return r.indicator(e.span, s.found, true)
}

// testEach puts verdicts in the place of the values, which are on the stack from start on.
func (r *run) testEach(start int, values series, test func(value, sought string) bool, sought string) series {
	for i := range values {
		r.spend(len(values[i].text))
		values[i].scalar = boolean(test(values[i].text, sought))
	}
	return r.settle(start, start, values)
}

// textSearch reads the fragments of a value in document order, for all ticks at once.
type textSearch struct {
	sought string
	found  spanSet
	begun  []spanSet // by n, the ticks at which what has been read ends with the first n bytes of sought
}

// read takes a fragment that is not empty.
func (s *textSearch) read(during span, fragment string) {
	if strings.Contains(fragment, s.sought) {
		s.found = s.found.with(during)
	}
	// The longest come first, so that a beginning which the fragment prolongs does not meet it again.
	for n := len(s.sought) - 1; n > 0; n-- {
		rest := s.sought[n:]
		for _, begun := range s.begun[n].meeting(during) {
			if strings.HasPrefix(fragment, rest) {
				s.found = s.found.with(begun.clip(during))
			} else if strings.HasPrefix(rest, fragment) {
				longer := n + len(fragment)
				s.begun[longer] = s.begun[longer].with(begun.clip(during))
			}
		}
		if strings.HasSuffix(fragment, s.sought[:n]) {
			s.begun[n] = s.begun[n].with(during)
		} else {
			s.begun[n] = s.begun[n].without(during)
		}
	}
}
