package merge

import (
	"cmp"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// segment is text that is merged, and then what each side has for the conflict that follows it.
type segment struct {
	merged string
	halves [3]string // by side
}

// output gathers the result.
type output struct {
	segments []segment
	text     []byte // since the last conflict
	before   int    // the length of the segments
}

// length returns how much has been written.
func (o *output) length() int { return o.before + len(o.text) }

// takeBack undoes the last write.
func (o *output) takeBack(written string) { o.text = o.text[:len(o.text)-len(written)] }

func (o *output) write(parts ...string) {
	for _, part := range parts {
		o.text = append(o.text, part...)
	}
}

func (o *output) conflict(our, their string) {
	if our == their {
		o.write(our)
		return
	}
	o.segments = append(o.segments, segment{merged: string(o.text), halves: [3]string{ours: our, theirs: their}})
	o.before += len(o.text) + len(our) + len(their)
	o.text = o.text[:0]
}

func (o *output) hasConflicts() bool { return len(o.segments) > 0 }

// finish returns the segments. The last has no conflict.
func (o *output) finish() []segment { return append(o.segments, segment{merged: xmltext.View(o.text)}) }

// settle returns the text with one side's half of each conflict.
func settle(segments []segment, side role) string {
	if len(segments) == 1 {
		return segments[0].merged
	}
	var text strings.Builder
	for _, s := range segments {
		text.WriteString(s.merged)
		text.WriteString(s.halves[side])
	}
	return text.String()
}

// Markers says how conflicts are marked. The zero value gives git's size, and the labels ours and theirs.
type Markers struct {
	Size         int
	Ours, Theirs string
}

const gitsMarkerSize = 7

// mark returns the text with markers around the whole lines of each conflict. Conflicts that share a
// line share their markers.
func (k Markers) mark(segments []segment, lineEnd string) string {
	breaks := lineEnd[len(lineEnd)-1:]
	var text, our, their strings.Builder
	for at, s := range segments {
		merged := s.merged
		if at > 0 {
			restOfLine, after, found := strings.Cut(merged, breaks)
			if found {
				restOfLine += breaks
			}
			our.WriteString(restOfLine)
			their.WriteString(restOfLine)
			if found || at == len(segments)-1 {
				k.writeBlock(&text, our.String(), their.String(), lineEnd)
				our.Reset()
				their.Reset()
			}
			merged = after
		}
		lineStart := strings.LastIndex(merged, breaks) + 1
		text.WriteString(merged[:lineStart])
		our.WriteString(merged[lineStart:] + s.halves[ours])
		their.WriteString(merged[lineStart:] + s.halves[theirs])
	}
	text.WriteString(our.String()) // the last line, if it has no end
	return text.String()
}

// writeBlock writes one pair of markers. Lines that both halves begin or end with stand outside them.
func (k Markers) writeBlock(text *strings.Builder, our, their, lineEnd string) {
	breaks := lineEnd[len(lineEnd)-1:]
	x, y := strings.SplitAfter(our, breaks), strings.SplitAfter(their, breaks)
	first, last := commonEnds(x, y)
	text.WriteString(strings.Join(x[:first], ""))
	size := cmp.Or(k.Size, gitsMarkerSize)
	writeHalf := func(marker string, lines []string) {
		half := strings.Join(lines[first:len(lines)-last], "")
		text.WriteString(marker + lineEnd + half)
		if half != "" && !strings.HasSuffix(half, breaks) {
			text.WriteString(lineEnd)
		}
	}
	writeHalf(strings.Repeat("<", size)+" "+cmp.Or(k.Ours, ours.String()), x)
	writeHalf(strings.Repeat("=", size), y)
	text.WriteString(strings.Repeat(">", size) + " " + cmp.Or(k.Theirs, theirs.String()) + lineEnd)
	text.WriteString(strings.Join(x[len(x)-last:], ""))
}

// commonEnds returns how many items two lists share at their beginning, and then at their end.
func commonEnds(x, y []string) (first, last int) {
	shorter := min(len(x), len(y))
	for first < shorter && x[first] == y[first] {
		first++
	}
	for first+last < shorter && x[len(x)-1-last] == y[len(y)-1-last] {
		last++
	}
	return first, last
}

// firstLineEnd returns the first line end of a text, or a line feed.
func firstLineEnd(text string) string {
	at := strings.IndexAny(text, "\r\n")
	switch {
	case at < 0:
		return "\n"
	case strings.HasPrefix(text[at:], "\r\n"):
		return "\r\n"
	}
	return text[at : at+1]
}
