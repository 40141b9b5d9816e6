package web

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/xmltext"
)

// How much of a user's text a list shows, in characters.
const (
	shortText = 80
	longText  = 400
)

func day(t time.Time) string { return t.Format(time.DateOnly) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if stem, ok := strings.CutSuffix(noun, "y"); ok {
		noun = stem + "ie"
	}
	return picture.Number(n) + " " + noun + "s"
}

func byteSize(n int64) string {
	if n < 1e6 {
		return fmt.Sprintf("%.1f kB", float64(n)/1e3)
	}
	return fmt.Sprintf("%.1f MB", float64(n)/1e6)
}

// head cuts a text to about so many bytes, and keeps its white space.
func head(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// count is how often a kind of change or edit occurs.
type count struct {
	Name string
	N    int
}

// byFrequency lists counts, the largest first.
func byFrequency(counts map[string]int) (list []count) {
	for _, name := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) }) {
		list = append(list, count{name, counts[name]})
	}
	return list
}

// changedWords compares two texts. It shortens long stretches, and ends after so many changes.
func changedWords(old, new string, mostPieces int) []treediff.Piece {
	const oneWord = 24
	if max(len(old), len(new)) <= oneWord && !strings.Contains(old+new, " ") {
		return []treediff.Piece{{Old: old, New: new}}
	}
	// Where words have changed, the line breaks that moved with them are noise.
	if a, b := strings.Join(strings.Fields(old), " "), strings.Join(strings.Fields(new), " "); a != b {
		old, new = a, b
	}
	pieces := treediff.Words(old, new)
	if len(pieces) > mostPieces {
		pieces = append(pieces[:mostPieces], treediff.Piece{Same: " …"})
	}
	for i, p := range pieces {
		pieces[i] = treediff.Piece{Same: withoutMiddle(p.Same), Old: head(p.Old, longText), New: head(p.New, longText)}
	}
	return pieces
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
	lines := strings.Split(head(xml, excerptBytes), "\n")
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
		indent -= min(4, (indent+1)/2)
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
func excerptOfNode(v graph.View, node graph.Row) excerpt {
	var w firstWrite
	_ = v.WriteNode(&w, node) // it is meant to fail
	return excerptOf(w.text)
}

// leafValue returns the text of a node that holds nothing else.
func leafValue(v graph.View, node graph.Row) (text string, isLeaf bool) {
	if v.Kind(node).HasChildren() {
		return v.OnlyText(node)
	}
	return v.Meaning(node), true
}

// preview returns the first words within an element, from a bounded number of its nodes.
func preview(v graph.View, element graph.Row) string {
	var words []string
	left := 24
	var gather func(graph.Row)
	gather = func(node graph.Row) {
		for edge := v.FirstContent(node); edge != graph.None && left > 0; edge = v.Next(edge) {
			left--
			if child := v.Node(edge); v.Kind(child) == xmltext.Text {
				words = append(words, picture.Clip(v.Meaning(child), shortText))
			} else if v.Kind(child) == xmltext.Element {
				gather(child)
			}
		}
	}
	gather(element)
	return picture.Clip(strings.Join(words, " "), shortText)
}
