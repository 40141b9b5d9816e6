package wording

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
)

// Line is a line of two texts that are compared by lines.
type Line struct{ Mark, Text string }

// The marks of a Line.
const (
	LineSame     = " "
	LineGone     = "-"
	LineCame     = "+"
	LinesSkipped = "…" // it stands for unchanged lines, and has no text
)

// AreLaidOut reports whether two texts read better compared by lines: code, a list or a verse,
// and not prose that is wrapped at a margin.
func AreLaidOut(old, new string) bool {
	return strings.Contains(old, "\n") && strings.Contains(new, "\n") &&
		(isLaidOut(old) || isLaidOut(new)) && !named.SameWords(old, new)
}

// isLaidOut reports whether most of a text's lines end by choice, where the next word would have fitted.
func isLaidOut(text string) bool {
	const (
		fewestBreaks = 2
		usualMargin  = 64 // a longer line, such as a URL, does not say where the others could have ended
		slack        = 4  // prose that is wrapped by hand ends a little short
		fewestWords  = 4  // in a line of prose
	)
	lines := linesOf(text)
	margin := 0
	for _, line := range lines {
		margin = min(max(margin, utf8.RuneCountInString(line)), usualMargin)
	}
	breaks, chosen := 0, 0
	var words, next []string
	for i, line := range lines {
		words, next = next, slices.AppendSeq(words[:0], strings.FieldsFuncSeq(line, isSpace))
		if len(words) == 0 || len(next) == 0 { // a paragraph ends short in any text
			continue
		}
		breaks++
		joined := utf8.RuneCountInString(lines[i-1]) + len(" ") + utf8.RuneCountInString(next[0])
		if len(words) < fewestWords || joined <= margin-slack {
			chosen++
		}
	}
	return breaks >= fewestBreaks && 2*chosen > breaks
}

// linesOf returns a text's lines, without the indentation that they share and the blank lines at its ends.
func linesOf(text string) []string {
	lines := strings.Split(strings.TrimRight(text, spaces), "\n")
	indent := len(text)
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, spaces)
		if i > 0 && lines[i] != "" { // the first follows a tag, and has no indentation of its own
			indent = min(indent, len(line)-len(strings.TrimLeft(line, " \t")))
		}
	}
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i][min(indent, len(lines[i])):]
	}
	first := slices.IndexFunc(lines, func(line string) bool { return line != "" })
	return lines[max(first, 0):]
}

// ChangedLines compares two texts by lines. Unless all are wanted, it keeps only a few around each change.
func ChangedLines(oldText, newText string, all bool) (lines []Line) {
	old, new := linesOf(oldText), linesOf(newText)
	var i, j int // how far each is read
	for _, same := range append(treediff.SameLines(old, new), [2]int{len(old), len(new)}) {
		gone, came := slices.Clone(old[i:same[0]]), slices.Clone(new[j:same[1]])
		for k := range min(len(gone), len(came)) {
			gone[k], came[k] = TellApart(gone[k], came[k])
		}
		for _, text := range gone {
			lines = append(lines, Line{Mark: LineGone, Text: SpellOut(text)})
		}
		for _, text := range came {
			lines = append(lines, Line{Mark: LineCame, Text: SpellOut(text)})
		}
		if same[0] < len(old) {
			lines = append(lines, Line{Mark: LineSame, Text: old[same[0]]})
		}
		i, j = same[0]+1, same[1]+1
	}
	if all {
		return lines
	}
	return nearChanges(lines)
}

func nearChanges(lines []Line) (kept []Line) {
	const context = 2
	isChanged := func(line Line) bool { return line.Mark != LineSame }
	for i, line := range lines {
		around := lines[max(i-context, 0):min(i+context+1, len(lines))]
		if slices.ContainsFunc(around, isChanged) {
			kept = append(kept, line)
		} else if len(kept) == 0 || kept[len(kept)-1].Mark != LinesSkipped {
			kept = append(kept, Line{Mark: LinesSkipped})
		}
	}
	return kept
}
