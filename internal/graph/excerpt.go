package graph

import (
	"io"

	"github.com/evograph/c2d/internal/xmltext"
)

// An excerpt is a snapshot without some runs of siblings that a comparison would find unchanged.
// To compare two excerpts costs about what changed between them.

// Omissions holds the runs that an excerpt leaves out: for the first edge of each, the edge that follows its last.
type Omissions map[Row]Row

// Margins say how many unchanged siblings an excerpt keeps.
type Margins struct {
	Lead    int // at the front of a list, to show what its keys are
	Context int // on each side of an omission; at least 1
}

// Cutter finds the omissions in one list, whose children it is told in order.
type Cutter struct {
	Margins
	// Omit is given the first child of each omission, and the one that follows its last.
	Omit func(first, next Child)
	// Keep is given the unchanged children that stay.
	Keep func(Child)

	seen, streak int
	waiting      []Child // the last of the streak, which stay unless more follow
	first        Child   // of the omission that has begun, if its Edge is not None
}

// Child is an edge, with a place that is the caller's own.
type Child struct {
	Edge  Row
	Place int
}

// Unchanged adds a child that is the same on both sides.
func (c *Cutter) Unchanged(child Child) {
	c.seen++
	c.streak++
	if c.seen <= c.Lead || c.streak <= c.Context {
		c.Keep(child)
		return
	}
	if len(c.waiting) < c.Context {
		c.waiting = append(c.waiting, child)
		return
	}
	if c.first.Edge == None {
		c.first = c.waiting[0]
	}
	copy(c.waiting, c.waiting[1:])
	c.waiting[len(c.waiting)-1] = child
}

// Break ends a streak of unchanged children, at a change or at the end of the list.
func (c *Cutter) Break() {
	if c.first.Edge != None {
		c.Omit(c.first, c.waiting[0])
	}
	for _, child := range c.waiting {
		c.Keep(child)
	}
	c.streak, c.waiting, c.first = 0, c.waiting[:0], Child{}
}

// IsList reports whether a node holds no running text, so that its children can be left out one by one.
func (v View) IsList(node Row) bool {
	for edge := v.FirstContent(node); edge != None; edge = v.Next(edge) {
		if kind := v.Kind(v.Node(edge)); kind == xmltext.Text || kind == xmltext.EntityRef {
			return false
		}
	}
	return true
}

// Unchanged returns what excerpts of two states of a document can leave out.
func Unchanged(a, b View, margins Margins) Omissions {
	g := a.Graph
	changed := g.newRowSet()
	for s := min(a.Step(), b.Step()) + 1; s <= max(a.Step(), b.Step()); s++ {
		for row := range g.Touched(s) {
			g.addWaysTo(changed, row)
		}
	}
	omissions := Omissions{}
	var visit func(child Child)
	visit = func(child Child) {
		node := child.Edge
		if g.first[node] == None || g.HasLinks(node) { // a node with links may stand in several places
			return
		}
		isList := node != Root && a.IsList(node) && b.IsList(node)
		cutter := Cutter{Margins: margins, Keep: visit, Omit: func(first, next Child) { omissions[first.Edge] = next.Edge }}
		for edge := g.first[node]; edge != None; edge = g.next[edge] {
			switch inA, inB := a.Live(edge), b.Live(edge); {
			case !inA && !inB, g.Kind(g.Node(edge)) == xmltext.Attribute:
			case isList && !changed.has(edge):
				cutter.Unchanged(Child{Edge: edge})
			case inA && inB:
				cutter.Break()
				visit(Child{Edge: edge})
			default:
				cutter.Break()
			}
		}
		cutter.Break()
	}
	visit(Child{Edge: Root})
	return omissions
}

// Seam is where an excerpt leaves a run out: between two of its nodes.
type Seam struct {
	Before, After xmltext.Index
	First         Row // the run's first edge
}

// Excerpt is Tree without some runs. It also returns their seams, in order.
func (v View) Excerpt(omissions Omissions) (tree *xmltext.Tree, edges []Row, seams []Seam, regular bool) {
	b := v.newTreeBuilder(0)
	b.omissions = omissions
	regular = b.addDocument(Root)
	return b.tree, b.edges, b.seams, regular
}

// Measurer returns a function that says how many bytes at the front of some data are a child, as
// it is written in UTF-8 with the gap before it. That is 0 if the data begins otherwise.
func (v View) Measurer() func(edge Row, data []byte) int {
	front := &xmltext.Comparer{}
	w := xmltext.NewWriter(front, v.shapes)
	return func(edge Row, data []byte) int {
		front.Rest = data
		if v.writeWhole(w, v.ShapeID(edge), v.Node(edge), nil) != nil {
			w.Reset(front, v.shapes)
			return 0
		}
		return len(data) - len(front.Rest)
	}
}

// WriteChild is WriteNode for the node at an edge, with the gap before it.
func (v View) WriteChild(out io.Writer, edge Row) error {
	w := v.takeWriter(out)
	defer v.index.writers.Put(w)
	return v.writeWhole(w, v.ShapeID(edge), v.Node(edge), nil)
}
