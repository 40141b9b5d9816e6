package netdiff

import (
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Passage is the running text of an element that several edits have reworded or marked up.
// It reads better as one text with its changed words marked than edit by edit.
type Passage struct {
	Path     string
	Old, New string   // the element's content as XML, with the children that stay cut short
	Node     graph.ID // of the element's first version; 0 between files
}

// inlineSize is the most nodes that a child has which still counts as part of the text.
const inlineSize = 6

func (s *side) isInline(i treediff.Index) bool {
	kind := s.Kind(i)
	return kind == xmltext.Text || kind != xmltext.Attribute && kind != xmltext.Document && s.End(i)-i <= inlineSize
}

// wording returns the new element whose running text an edit may be part of, or 0.
func (d *Diff) wording(e treediff.Edit) treediff.Index {
	switch {
	case e.Op == treediff.Remove && d.old.isInline(e.Old) && !d.match.HoldsSurvivor(e.Old):
		return d.match.New(d.old.parent(e.Old))
	case e.Op == treediff.Create && d.new.isInline(e.New) && !e.Hollow,
		e.Op == treediff.Update && d.new.Kind(e.New) == xmltext.Text:
		return d.new.parent(e.New)
	}
	return 0
}

// passages returns, by new element, those that have two or more such edits, one to a text. Those of a named change do not count.
func (d *Diff) passages() map[treediff.Index]*Passage {
	edits, hasText := map[treediff.Index]int{}, map[treediff.Index]bool{}
	for at, e := range d.outerEdits() {
		if element := d.wording(e); element != 0 && d.groups().ids[at] == 0 {
			edits[element]++
			if e.Old != 0 && d.old.Kind(e.Old) == xmltext.Text || e.New != 0 && d.new.Kind(e.New) == xmltext.Text {
				hasText[element] = true
			}
		}
	}
	stays := func(new treediff.Index) treediff.Index {
		if d.match.Old(new) == 0 {
			return 0
		}
		return new
	}
	passages := map[treediff.Index]*Passage{}
	for element := range hasText {
		old := d.match.Old(element)
		if edits[element] > 1 && old != 0 {
			passages[element] = &Passage{
				Path: d.new.path(element),
				Node: d.new.id(element),
				Old:  d.old.runningText(old, d.new, d.match.New),
				New:  d.new.runningText(element, d.new, stays),
			}
		}
	}
	return passages
}

// runningText writes an element's content. A child that stays has its own edits, so it is
// written as it is in the new document, which stays returns it in.
func (s *side) runningText(element treediff.Index, new *side, stays func(treediff.Index) treediff.Index) string {
	var b strings.Builder
	for child := s.Content(element); child < s.End(element); child = s.End(child) {
		b.WriteString(xmltext.GapMeaning(s.Shape(child).Lead))
		from, i := s, child
		if s.Kind(child) != xmltext.Text && stays(child) != 0 {
			from, i = new, stays(child)
		}
		if from.isInline(i) {
			from.writeXML(&b, i, func(treediff.Index) bool { return false })
		} else {
			b.WriteString("<" + from.Name(i) + "…>")
		}
	}
	return b.String()
}
