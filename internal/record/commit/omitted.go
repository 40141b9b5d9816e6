package commit

import (
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// omitted reads the fields in the runs that an Excerpt leaves out.
type omitted struct {
	view      graph.View
	omissions graph.Omissions
	seams     []graph.Seam
	known     map[string][]runFields // by name, once all of that name have been read, and then by run
}

// runFields is the fields of one name in one run. There may be millions, so it spends few bytes on each.
type runFields struct {
	edges  []graph.Row
	depths []uint8
}

// fieldVisitor is given a field's run, edge and depth. It reports whether to go on.
type fieldVisitor func(run int, edge graph.Row, depth uint8) bool

// fields is [treediff.Omitted.Fields]. Most readers stop early, so it searches no further than they read.
func (o omitted) fields(name string) iter.Seq[treediff.OmittedField] {
	return func(yield func(treediff.OmittedField) bool) {
		visit := func(run int, edge graph.Row, depth uint8) bool {
			field := o.read(edge)
			field.Run, field.Depth = run, int(depth)
			return yield(field)
		}
		runs, isKnown := o.known[name]
		if !isKnown {
			o.search(name, visit)
		}
		for run, fields := range runs {
			for i, edge := range fields.edges {
				if !visit(run, edge, fields.depths[i]) {
					return
				}
			}
		}
	}
}

func (o omitted) read(edge graph.Row) treediff.OmittedField {
	v := o.view
	node := v.Node(edge)
	field := treediff.OmittedField{Kind: v.Kind(node), Holder: v.Name(v.Parent(edge))}
	if field.Kind == xmltext.Attribute {
		field.Value = v.Meaning(node)
	} else {
		field.Value, _ = v.OnlyText(node)
	}
	return field
}

// search visits the fields of a name. If it gets to the end, they are known from then on.
func (o omitted) search(name string, visit fieldVisitor) {
	const deeper = 2
	v := o.view
	named := make([]bool, len(v.Shapes()))
	for id, shape := range v.Shapes() {
		named[id] = shape.Name == name && (shape.Kind == xmltext.Attribute || shape.Kind == xmltext.Element)
	}
	var found runFields // reused from run to run
	var walk func(run int, first, end graph.Row, depth uint8) bool
	walk = func(run int, first, end graph.Row, depth uint8) bool {
		for edge := first; edge != end; edge = v.Next(edge) {
			node := v.Node(edge)
			if named[v.ShapeID(node)] {
				found.edges, found.depths = append(found.edges, edge), append(found.depths, depth)
				if !visit(run, edge, depth) {
					return false
				}
			}
			if child := v.First(node); child != graph.None && !walk(run, child, graph.None, min(depth+1, deeper)) {
				return false
			}
		}
		return true
	}
	runs := make([]runFields, len(o.seams))
	for run, seam := range o.seams {
		found.edges, found.depths = found.edges[:0], found.depths[:0]
		if !walk(run, seam.First, o.omissions[seam.First], 0) {
			return
		}
		runs[run] = runFields{edges: slices.Clone(found.edges), depths: slices.Clone(found.depths)}
	}
	o.known[name] = runs
}
