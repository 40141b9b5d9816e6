package graph

import (
	"iter"
	"math"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// View is the state of a graph after some step, read straight from the columns.
type View struct {
	*Graph
	step Step
	rows Row // rows from here on are later
}

// At returns the snapshot at an instant.
func (g *Graph) At(t Instant) View { return g.After(g.StepAt(t)) }

// After returns the state after a step. Within an instant it need not be well-formed.
func (g *Graph) After(s Step) View { return View{g, s, g.RowsAfter(s)} }

// Head returns the latest state, and follows the graph as it grows.
func (g *Graph) Head() View { return View{g, math.MaxInt32, math.MaxInt32} }

// Step returns the step whose state this is.
func (v View) Step() Step { return min(v.step, v.LastStep()) }

// Live reports whether an edge holds, whether or not its parent does.
func (v View) Live(edge Row) bool {
	// An edge that was never ended has step 0, which wraps round to the largest.
	return edge < v.rows && uint32(v.ended[edge]-1) >= uint32(v.step)
}

func (v View) skip(edge Row) Row {
	for edge != None && !v.Live(edge) {
		edge = v.next[edge]
	}
	return edge
}

// First returns a node's first edge, or None. Attributes come before content.
func (v View) First(node Row) Row { return v.skip(v.first[node]) }

// Next returns the edge that follows this one, or None.
func (v View) Next(edge Row) Row { return v.skip(v.next[edge]) }

// FirstContent returns a node's first edge that is not to an attribute, or None.
func (v View) FirstContent(node Row) Row {
	edge := v.First(node)
	for edge != None && v.Kind(v.Node(edge)) == xmltext.Attribute {
		edge = v.Next(edge)
	}
	return edge
}

// Children yields a node's edges, each with the node that it leads to.
func (v View) Children(node Row) iter.Seq2[Row, Row] {
	return func(yield func(edge, child Row) bool) {
		for edge := v.First(node); edge != None && yield(edge, v.Node(edge)); edge = v.Next(edge) {
		}
	}
}

func (v View) state(row Row) state {
	s := state{v.shape[row], v.value[row]}
	if v.step < v.LastStep() {
		for i := v.restated[row]; i != 0 && v.restatements[i-1].step > v.step; i = v.restatements[i-1].previous {
			s = v.restatements[i-1].before
		}
	}
	return s
}

// ShapeID returns the place of a row's shape in Shapes.
func (v View) ShapeID(row Row) uint32 { return v.state(row).shape }

// Shape returns a row's shape. The gap before a child is the Lead of its edge's shape; that
// of its node's shape belongs to the node's first edge.
func (v View) Shape(row Row) *xmltext.Shape { return &v.shapes[v.state(row).shape] }

// Name returns a node's qualified name.
func (v View) Name(node Row) string { return v.Shape(node).Name }

// Value returns a node's value as it is held.
func (v View) Value(node Row) string { return v.valueOf(v.state(node)) }

// Meaning returns the data of an attribute, text, comment or processing instruction.
func (v View) Meaning(node Row) string {
	s := v.state(node)
	return v.shapes[s.shape].Meaning(v.valueOf(s))
}

// Attribute returns the edge to an element's attribute of a qualified name, or None.
func (v View) Attribute(element Row, name string) Row {
	// Attributes come first among ended edges too, so a long run of removed content is not read.
	for edge := v.FirstEver(element); edge != None && v.Kind(v.Node(edge)) == xmltext.Attribute; edge = v.NextEver(edge) {
		if v.Live(edge) && v.Name(v.Node(edge)) == name {
			return edge
		}
	}
	return None
}

// RootElement returns the element of a document node, or None.
func (v View) RootElement(document Row) Row {
	for _, child := range v.Children(document) {
		if v.Kind(child) == xmltext.Element {
			return child
		}
	}
	return None
}

// Doctype returns the gap that holds a document node's DOCTYPE, or "".
func (v View) Doctype(document Row) string {
	for edge := range v.Children(document) {
		if lead := v.Shape(edge).Lead; !xmltext.IsBlank(lead) {
			return lead
		}
	}
	return ""
}

// OnlyText returns the text of an element, and whether it holds nothing else but attributes.
func (v View) OnlyText(element Row) (text string, only bool) {
	for edge := v.FirstContent(element); edge != None; edge = v.Next(edge) {
		if v.Kind(v.Node(edge)) != xmltext.Text {
			return "", false
		}
		text += v.Meaning(v.Node(edge))
	}
	return text, true
}

// StringValue returns a node's string value in XPath.
func (v View) StringValue(node Row) string {
	if !v.Kind(node).HasChildren() {
		return v.Meaning(node)
	}
	var b strings.Builder
	v.appendText(&b, node)
	return b.String()
}

func (v View) appendText(b *strings.Builder, node Row) {
	isElement := v.Kind(node) == xmltext.Element // outside the root element, gaps are no text
	for edge := v.FirstContent(node); edge != None; edge = v.Next(edge) {
		if isElement {
			b.WriteString(xmltext.GapMeaning(v.Shape(edge).Lead))
		}
		switch child := v.Node(edge); {
		case v.Kind(child) == xmltext.Element, v.Kind(child) == xmltext.Document && v.InFocus(edge):
			v.appendText(b, child)
		case v.Kind(child) == xmltext.Text:
			b.WriteString(v.Meaning(child))
		}
	}
	if isElement {
		b.WriteString(xmltext.GapMeaning(v.Shape(node).Tail))
	}
}

// Edges yields the edges by which a node is in the snapshot, oldest first.
func (v View) Edges(node Row) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for edge := range v.EdgesEver(node) {
			if v.Live(edge) && v.Holds(v.parent[edge]) && !yield(edge) {
				return
			}
		}
	}
}

// Edge returns the oldest edge by which a node is in the snapshot, or None.
func (v View) Edge(node Row) Row {
	for edge := range v.Edges(node) {
		return edge
	}
	return None
}

// Holds reports whether a node is in the snapshot.
func (v View) Holds(node Row) bool { return node == Root || v.Edge(node) != None }

// Trail returns the edges from the document node down to a node, by the oldest edge where
// it is shared. It is empty if the node is not in the snapshot.
func (v View) Trail(node Row) []Row {
	trail, _ := v.appendTrail(nil, node)
	return trail
}

func (v View) appendTrail(trail []Row, node Row) ([]Row, bool) {
	if node == Root {
		return trail, true
	}
	for edge := range v.EdgesEver(node) {
		if !v.Live(edge) {
			continue
		}
		if above, holds := v.appendTrail(trail, v.parent[edge]); holds {
			return append(above, edge), true
		}
	}
	return trail, false
}

// Within reports whether a node is top or lies below it, by any of its parents.
func (v View) Within(node, top Row) bool {
	for node != top && node != Root && !v.HasLinks(node) && v.Live(node) {
		node = v.parent[node]
	}
	if node == top || !v.HasLinks(node) {
		return node == top
	}
	seen := map[Row]bool{node: true}
	for pending := []Row{node}; len(pending) > 0 && !seen[top]; pending = pending[1:] {
		for edge := range v.EdgesEver(pending[0]) {
			if parent := v.parent[edge]; v.Live(edge) && !seen[parent] {
				seen[parent] = true
				pending = append(pending, parent)
			}
		}
	}
	return seen[top]
}

// Namespace returns what a prefix stands for at the end of a trail, or "".
func (v View) Namespace(trail []Row, prefix string) string {
	if prefix == "xml" {
		return xmltext.XMLNamespace
	}
	name := xmltext.Declaration(prefix)
	for i := len(trail) - 1; i >= 0; i-- {
		if edge := v.Attribute(v.Node(trail[i]), name); edge != None {
			return v.Meaning(v.Node(edge))
		}
	}
	return ""
}
