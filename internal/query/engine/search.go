package engine

import (
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file seeks a text in a node's values over all time; nodetext.go says why.

const (
	// longestSought bounds the text that is sought piece by piece, since each piece costs its length.
	longestSought = 256
	// fewFragments are joined sooner than they are searched.
	fewFragments = 2
)

// seeker tests a node's text, at each tick of a focus, against one that is sought.
type seeker func(r *run, f focus, within *nodeText, sought string) series

// search applies a test to two strings. It uses the seeker where the first is a node's text, and the second stays the same.
func (c *compiler) search(test func([]scalar) scalar, within, sought *expr, seek seeker) *expr {
	plain := apply(Boolean, test, within, sought)
	if within.nodeText == nil || sought.reach != nothing {
		return plain
	}
	return c.byFragments(plain, func(r *run, f focus) series {
		start := len(r.stack)
		texts := sought.scalar(r, f)
		text := texts[0].text
		if len(texts) > 1 || len(text) > longestSought {
			return r.settle(start, start, r.combine(f.span, []series{within.scalar(r, f), texts}, test))
		}
		r.stack = r.stack[:start]
		return seek(r, f, within.nodeText, text)
	})
}

// atStart returns the seeker of a test that reads no more of a value than is sought, and one byte.
func atStart(test func([]scalar) scalar) seeker {
	return func(r *run, f focus, within *nodeText, sought string) series {
		start := len(r.stack)
		values := r.ofFirst(f.span, within.set.nodes(r, f, needFirst), func(r *run, e entry) series {
			if len(within.rewrites) == 0 {
				return r.stringValue(e, len(sought))
			}
			return r.concatenate(r.gatherRewritten(e, within.rewrites), len(sought))
		})
		return r.testEach(start, values, test, sought)
	}
}

// anywhere is the seeker of contains().
func anywhere(r *run, f focus, within *nodeText, sought string) series {
	if sought == "" {
		return r.constant(f.span, boolean(true))
	}
	return r.ofFirst(f.span, within.set.nodes(r, f, needFirst), func(r *run, e entry) series {
		return r.valueContains(e, within.rewrites, sought)
	})
}

func (r *run) valueContains(e entry, rewrites []rewrite, sought string) series {
	start := len(r.stack)
	if !r.hasContent(e.node) && len(rewrites) == 0 {
		return r.testEach(start, r.stringValue(e, wholeValue), containsText, sought)
	}
	t := r.gatherRewritten(e, rewrites)
	if len(t.fragments) <= fewFragments {
		return r.testEach(start, r.concatenate(t, wholeValue), containsText, sought)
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
func (r *run) testEach(start int, values series, test func([]scalar) scalar, sought string) series {
	for i := range values {
		r.spend(len(values[i].text))
		r.arguments = append(r.arguments[:0], values[i].scalar, text(sought))
		values[i].scalar = test(r.arguments)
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
