package xmltext

import (
	"bytes"
	"errors"
	"strings"
)

// This file finds its way through a file's bytes without parsing them. It checks nothing, so
// what it finds is a guess unless the file is well-formed.

// Skimmed is a node in a file's text, with whatever precedes it.
type Skimmed struct {
	Name         string // of an element, else ""
	Content, End int    // where an element's start tag ends, and where the node does
}

// Skim returns the next node from an offset on that is not text. It reports false at an end tag
// or at the end of the file. A DOCTYPE must have no internal subset.
func Skim(text string, offset int) (node Skimmed, found bool) {
	start, end := nextMarkup(text, offset)
	if end < 0 || text[start+1] == '/' {
		return node, false
	}
	node = Skimmed{Content: end, End: end}
	if text[start+1] == '!' || text[start+1] == '?' {
		return node, true
	}
	tag := text[start+1 : end]
	node.Name = tag[:strings.IndexAny(tag, " \t\r\n/>")]
	for depth := nesting(text[start:end]); depth > 0; depth += nesting(text[start:node.End]) {
		start, node.End = nextMarkup(text, node.End)
		if node.End < 0 {
			return node, false
		}
	}
	return node, true
}

// SkimToContent returns where the next start tag from an offset on ends.
func SkimToContent(text string, offset int) (content int, found bool) {
	for {
		start, end := nextMarkup(text, offset)
		if end < 0 {
			return len(text), false
		}
		if text[start+1] != '!' && text[start+1] != '?' {
			return end, nesting(text[start:end]) > 0
		}
		offset = end
	}
}

// nesting returns 1 for a start tag, -1 for an end tag, and 0 for other markup.
func nesting(markup string) int {
	switch {
	case markup[1] == '/':
		return -1
	case markup[1] == '!', markup[1] == '?', markup[len(markup)-2] == '/':
		return 0
	}
	return 1
}

var enclosures = [...][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}

// nextMarkup returns the bounds of the next tag, comment or the like. The end is -1 if there is none.
func nextMarkup(text string, offset int) (start, end int) {
	gap := strings.IndexByte(text[offset:], '<')
	start = offset + gap
	if gap < 0 || start+1 == len(text) {
		return 0, -1
	}
	if second := text[start+1]; second == '!' || second == '?' {
		for _, marks := range enclosures {
			if inside, is := strings.CutPrefix(text[start:], marks[0]); is {
				if _, rest, closed := strings.Cut(inside, marks[1]); closed {
					return start, len(text) - len(rest)
				}
				return 0, -1
			}
		}
	}
	for end = start + 1; end < len(text); end++ {
		switch c := text[end]; c {
		case '>':
			return start, end + 1
		case '"', '\'':
			length := strings.IndexByte(text[end+1:], c)
			if length < 0 {
				return 0, -1
			}
			end += length + 1
		}
	}
	return 0, -1
}

// ErrDiffers is what a Comparer gives for other bytes than it has.
var ErrDiffers = errors.New("the bytes differ")

// Comparer takes what is written to it off the front of Rest.
type Comparer struct{ Rest []byte }

func (c *Comparer) Write(p []byte) (int, error) {
	rest, same := bytes.CutPrefix(c.Rest, p)
	if !same {
		return 0, ErrDiffers
	}
	c.Rest = rest
	return len(p), nil
}
