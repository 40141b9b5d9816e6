package commit

import (
	"iter"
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
	view      graph.View
	omissions graph.Omissions
	seams     []graph.Seam
	fields    map[string][]runFields // by name, on first use, and then by run
}

// runFields is the fields of one name in one run. There may be millions, so it spends few bytes on each.
type runFields struct {
	edges  []graph.Row
	depths []uint8
}

// ReadExcerpt is Read without some runs. It returns nil for a state that only its bytes can give.
func ReadExcerpt(v graph.View, omissions graph.Omissions) *Excerpt {
	tree, edges, seams, regular := v.Excerpt(omissions)
	if !regular || len(seams) != len(omissions) {
		return nil
	}
	return &Excerpt{
		Snapshot: newSnapshot(v, tree, edges), view: v, omissions: omissions, seams: seams,
		fields: map[string][]runFields{},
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
	old.Omitted = &treediff.Omitted{Resumes: oldResumes, Fields: x.omittedFields}
	new.Omitted = &treediff.Omitted{Resumes: newResumes, Fields: x.omittedFields}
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

func (x *Excerpt) omittedFields(name string) iter.Seq[treediff.OmittedField] {
	runs, known := x.fields[name]
	if !known {
		runs = x.findFields(name)
		x.fields[name] = runs
	}
	return func(yield func(treediff.OmittedField) bool) {
		for run, fields := range runs {
			for i, edge := range fields.edges {
				field := x.readField(edge)
				field.Run, field.Depth = run, int(fields.depths[i])
				if !yield(field) {
					return
				}
			}
		}
	}
}

func (x *Excerpt) readField(edge graph.Row) treediff.OmittedField {
	v := x.view
	node := v.Node(edge)
	field := treediff.OmittedField{Kind: v.Kind(node), Holder: v.Name(v.Parent(edge))}
	if field.Kind == xmltext.Attribute {
		field.Value = v.Meaning(node)
	} else {
		field.Value, _ = v.OnlyText(node)
	}
	return field
}

func (x *Excerpt) findFields(name string) []runFields {
	const deeper = 2
	v := x.view
	named := make([]bool, len(v.Shapes()))
	for id, shape := range v.Shapes() {
		named[id] = shape.Name == name && (shape.Kind == xmltext.Attribute || shape.Kind == xmltext.Element)
	}
	var found runFields // reused from run to run
	var visit func(first, end graph.Row, depth uint8)
	visit = func(first, end graph.Row, depth uint8) {
		for edge := first; edge != end; edge = v.Next(edge) {
			node := v.Node(edge)
			if named[v.ShapeID(node)] {
				found.edges, found.depths = append(found.edges, edge), append(found.depths, depth)
			}
			if child := v.First(node); child != graph.None {
				visit(child, graph.None, min(depth+1, deeper))
			}
		}
	}
	runs := make([]runFields, len(x.seams))
	for run, seam := range x.seams {
		found.edges, found.depths = found.edges[:0], found.depths[:0]
		visit(seam.First, x.omissions[seam.First], 0)
		runs[run] = runFields{edges: slices.Clone(found.edges), depths: slices.Clone(found.depths)}
	}
	return runs
}
