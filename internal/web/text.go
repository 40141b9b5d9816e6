package web

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

// How much of a user's text a list shows, in characters.
const (
	shortText   = 80
	longText    = 400
	longPath    = 800
	longestText = 40_000 // of the one text that a page is about
)

func plural(n int, noun string) string { return wording.Number(n) + " " + wording.Noun(n, noun) }

func byteSize(n int64) string {
	if n < 1e6 {
		return fmt.Sprintf("%.1f kB", float64(n)/1e3)
	}
	return fmt.Sprintf("%.1f MB", float64(n)/1e6)
}

// changedWords compares two texts. It shortens long stretches, and ends after so many changes.
func changedWords(old, new string, mostPieces int) []wording.Piece {
	const oneWord = 24
	if max(len(old), len(new)) <= oneWord && !strings.Contains(old+new, " ") {
		old, new = wording.TellApart(old, new)
		return []wording.Piece{{Old: old, New: new}}
	}
	pieces, _ := wording.ChangedWords(old, new)
	if len(pieces) > mostPieces {
		pieces = append(pieces[:mostPieces], wording.Piece{Same: " …"})
	}
	for i, p := range pieces {
		pieces[i] = wording.Piece{
			Same: withoutMiddle(p.Same),
			Old:  wording.Head(p.Old, longText),
			New:  wording.Head(p.New, longText),
		}
	}
	return pieces
}

// changedLines compares two texts that are laid out in lines, and ends after a screenful.
func changedLines(old, new string) []wording.Line {
	const linesShown = 60
	lines := wording.ChangedLines(old, new, false)
	if len(lines) > linesShown {
		lines = append(lines[:linesShown], wording.Line{Mark: wording.LinesSkipped})
	}
	for i := range lines {
		lines[i].Text = wording.Head(lines[i].Text, longText)
	}
	return lines
}

// withoutMiddle keeps the two ends of a long text, in whole words where it has spaces.
func withoutMiddle(text string) string {
	if len(text) <= 3*shortText {
		return text
	}
	start, end := text[:shortText], text[len(text)-shortText:]
	if space := strings.LastIndexByte(start, ' '); space > 0 {
		start = start[:space]
	}
	if _, rest, _ := strings.Cut(end, " "); rest != "" {
		end = rest
	}
	return strings.ToValidUTF8(start+" […] "+end, "")
}

// excerpt is the start of some XML.
type excerpt struct {
	Text string
	Cut  bool
}

const excerptLines, excerptBytes = 12, 1200

func excerptOf(xml string) (e excerpt) {
	e.Cut = len(xml) > excerptBytes
	lines := strings.Split(wording.Head(xml, excerptBytes), "\n")
	if len(lines) > excerptLines {
		lines, e.Cut = append(lines[:excerptLines-1], ""), true
	}
	// The first line has lost its indent. The others lose what they share, or if the end tag is missing half of it.
	indent := excerptBytes
	for _, line := range lines[1:] {
		if rest := strings.TrimLeft(line, " \t"); rest != "" {
			indent = min(indent, len(line)-len(rest))
		}
	}
	if e.Cut {
		const widestStep = 4 // of indenting
		indent -= min(widestStep, (indent+1)/2)
	}
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i][min(indent, len(lines[i])):]
	}
	e.Text = strings.TrimRight(strings.Join(lines, "\n"), "\n")
	return e
}

var errEnough = errors.New("enough was written")

// firstWrite keeps what it is first given, and stops the writer.
type firstWrite struct{ text string }

func (w *firstWrite) Write(p []byte) (int, error) {
	if w.text == "" {
		w.text = string(p[:min(len(p), excerptBytes+utf8.UTFMax)])
	}
	return 0, errEnough
}

// excerptOfNode is excerptOf for an element, without writing all of a large one.
func excerptOfNode(node c2d.Node) excerpt {
	var w firstWrite
	_ = node.WriteXML(&w) // it is meant to fail
	return excerptOf(w.text)
}

// preview returns the first words within an element, from a bounded number of its nodes.
func preview(element c2d.Node) string {
	const mostNodes = 24
	var words []string
	seen := 0
	var gather func(c2d.Node)
	gather = func(node c2d.Node) {
		for child := range node.Content() {
			if seen == mostNodes {
				return
			}
			seen++
			switch child.Kind() {
			case "text":
				text, _ := child.Text()
				words = append(words, wording.Clip(text, shortText))
			case "element":
				gather(child)
			}
		}
	}
	gather(element)
	return wording.Clip(strings.Join(words, " "), shortText)
}

// label returns what a link to a node says.
func label(node c2d.Node) string { return wording.Head(node.Label(), shortText) }
