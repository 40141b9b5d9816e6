package commit

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Excerpting says when a document is compared by excerpts, and what they keep. See [graph.Omissions].
type Excerpting struct {
	graph.Margins
	// LeastRows is the size of history from which on excerpts are tried. Keys are chosen on fewer
	// siblings in an excerpt, so a document that is quick to compare whole is compared whole.
	LeastRows int
}

// StandardExcerpting begins at documents of about 10 MB.
var StandardExcerpting = Excerpting{Margins: graph.Margins{Lead: 64, Context: 3}, LeastRows: 1 << 19}

// Excerpt is a Snapshot without some runs of siblings.
type Excerpt struct {
	*Snapshot
	omitted
}

// ReadExcerpt is Read without some runs. It returns nil for a state that only its bytes can give.
func ReadExcerpt(v graph.View, omissions graph.Omissions) *Excerpt {
	tree, edges, seams, regular := v.Excerpt(omissions)
	if !regular || len(seams) != len(omissions) {
		return nil
	}
	return &Excerpt{
		Snapshot: newSnapshot(v, tree, edges),
		omitted:  omitted{view: v, omissions: omissions, seams: seams, known: map[string][]runFields{}},
	}
}

// Vouch reports whether a match of the excerpt, as its old side, holds for the whole documents: each
// run must stay where it is, and mean what it did. If so, both sides learn what is left out of them.
func (x *Excerpt) Vouch(m *treediff.Match) bool {
	old, new := m.Documents()
	var oldResumes, newResumes []xmltext.Index
	borders := map[xmltext.Index]bool{}
	for _, seam := range x.seams {
		before, after := m.New(seam.Before), m.New(seam.After)
		if before == 0 || after == 0 || new.End(before) != after || !isExact(m, before) || !isExact(m, after) {
			return false
		}
		oldResumes, newResumes = append(oldResumes, seam.After), append(newResumes, after)
		borders[before], borders[after] = true, true
	}
	for e := range m.Edits() {
		if e.Old != 0 && bearsOnContent(old, e.Old) || e.New != 0 && bearsOnContent(new, e.New) {
			return false
		}
		if e.Op == treediff.Move && (borders[e.New] || holdsAny(old, e.Old, oldResumes)) {
			return false
		}
	}
	old.Omitted = &treediff.Omitted{Resumes: oldResumes, Fields: x.fields}
	new.Omitted = &treediff.Omitted{Resumes: newResumes, Fields: x.fields}
	return true
}

// isExact is Exact for a match of either kind. One by identity does not note it for whole elements.
func isExact(m *treediff.Match, i xmltext.Index) bool {
	old, new := m.Documents()
	return m.Exact(i) || *old.Shape(m.Old(i)) == *new.Shape(i) && old.Value(m.Old(i)) == new.Value(i)
}

// bearsOnContent reports whether a node is an attribute that says how to read the elements below it.
func bearsOnContent(d *treediff.Document, i xmltext.Index) bool {
	_, declares := xmltext.DeclaredPrefix(d.Name(i))
	return d.Kind(i) == xmltext.Attribute && (declares || d.Name(i) == "xml:space")
}

func holdsAny(d *treediff.Document, top xmltext.Index, sorted []xmltext.Index) bool {
	at, _ := slices.BinarySearch(sorted, top)
	return at < len(sorted) && sorted[at] < d.End(top)
}
