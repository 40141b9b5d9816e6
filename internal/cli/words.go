package cli

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/report/wording"
)

func isShort(old, new string) bool {
	return max(len(old), len(new)) <= shortValue && !strings.Contains(old+new, "\n")
}

// valueChange shows short values side by side, and marks the changed words of a long one.
func (e *env) valueChange(old, new string, whole bool) string {
	if isShort(old, new) {
		old, new = wording.TellApart(old, new)
		return e.paint(red, quoted(old, true)) + " → " + e.paint(green, quoted(new, true))
	}
	return e.changedWords(old, new, whole)
}

func (e *env) changedWords(old, new string, whole bool) string {
	const piecesShown = 30
	pieces, onlySpace := wording.ChangedWords(old, new)
	if onlySpace && !whole {
		return e.paint(faint, "(only white space differs; --all shows it)")
	}
	var b strings.Builder
	for i, p := range pieces {
		if !whole {
			if i == piecesShown {
				return b.String() + e.paint(faint, " … more; --all shows it")
			}
			p.Same = shorten(p.Same, i > 0, p.Old+p.New != "")
			p.Old, p.New = wording.Head(p.Old, longestPiece), wording.Head(p.New, longestPiece)
		}
		b.WriteString(oneLine(p.Same))
		if p.Old != "" {
			b.WriteString(e.paint(red, "[-"+oneLine(p.Old)+"-]"))
		}
		if p.New != "" {
			b.WriteString(e.paint(green, "{+"+oneLine(p.New)+"+}"))
		}
	}
	return b.String()
}

// longestPiece is how many bytes of a text that came or went are shown.
const longestPiece = 400

// shorten keeps a little of an unchanged text: after the change before it, and before the next.
func shorten(same string, afterChange, beforeChange bool) string {
	const context = 30
	runes := []rune(same)
	var head, tail int
	if afterChange {
		head = context
	}
	if beforeChange {
		tail = context
	}
	if len(runes) <= head+tail+context/2 { // too little would be saved
		return same
	}
	return string(runes[:head]) + "…" + string(runes[len(runes)-tail:])
}

// printLines prints the changed lines of a text, among a few of the others.
func (e *env) printLines(old, new, indent string) {
	const linesShown, lineLength = 40, 240
	tints := map[string]colour{wording.LineGone: red, wording.LineCame: green}
	lines := wording.ChangedLines(old, new, e.whole)
	for i, line := range lines {
		if i == linesShown && !e.whole {
			fmt.Fprintln(e.out, indent+e.paint(faint, fmt.Sprintf("… %d more lines; --all shows them", len(lines)-i)))
			return
		}
		if !e.whole {
			line.Text = wording.Head(line.Text, lineLength)
		}
		text := strings.TrimRight(line.Mark+" "+diag.Printable(line.Text), " ")
		if tint, changed := tints[line.Mark]; changed {
			text = e.paint(tint, text)
		}
		fmt.Fprintln(e.out, strings.TrimRight(indent+text, " "))
	}
}
