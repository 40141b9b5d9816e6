package graph

import (
	"github.com/evograph/c2d/internal/xmltext"
)

// FromTree returns a graph whose first state is the tree. Its rows are the tree's indexes.
func FromTree(t *xmltext.Tree) *Graph {
	if t.IsForest() { // a collection keeps a list of its files
		return byGrafting(t)
	}
	// The tree is not used after the first step. So if the caller has let go of it, it can be
	// collected before the other columns take up memory.
	g := New(*t.Shape(0), t.Value(0))
	g.copyNodes(t)
	g.linkRows()
	g.numberRows()
	return g
}

// byGrafting is FromTree one row at a time.
func byGrafting(t *xmltext.Tree) *Graph {
	g := New(*t.Shape(0), t.Value(0))
	g.Grow(t.Len(), t.TextSize())
	grafter, after := g.Grafter(t), None
	for child := range t.Children(0) {
		after = grafter.Add(Root, after, child, g.NewID())
	}
	return g
}

// copyNodes gives a new graph a row for each node of a tree, with only its shape, value and parent.
func (g *Graph) copyNodes(t *xmltext.Tree) {
	g.shape, g.value, g.parent = grow(g.shape, t.Len()), grow(g.value, t.Len()), grow(g.parent, t.Len())
	g.text = grow(g.text, t.TextSize())
	grafter, parent := g.Grafter(t), Root
	for i := xmltext.Index(1); int(i) < t.Len(); i++ {
		for t.End(xmltext.Index(parent)) <= i {
			parent = g.parent[parent]
		}
		g.shape = append(g.shape, grafter.Shape(i))
		g.value = append(g.value, g.addText(t.Value(i)))
		g.parent = append(g.parent, parent)
		if t.Kind(i).HasChildren() {
			parent = Row(i)
		}
	}
}

// linkRows adds the other columns to those of copyNodes, and puts each row into its parent's list.
func (g *Graph) linkRows() {
	rows := g.Len()
	g.ended, g.next, g.first = grow(g.ended, rows)[:rows], grow(g.next, rows)[:rows], grow(g.first, rows)[:rows]
	g.id, g.restated = grow(g.id, rows)[:rows], make([]int32, rows, cap(g.shape))
	for row := Row(rows - 1); row > Root; row-- {
		g.insert(row, g.parent[row], None)
	}
	after := None
	for row := g.first[Root]; row != None; row = g.next[row] {
		g.grafts = append(g.grafts, graft{step: g.LastStep(), row: row, after: after})
		after = row
	}
}

// numberRows gives an id to each row of a first state, but for the texts that are their elements' values.
func (g *Graph) numberRows() {
	for row := Root + 1; int(row) < g.Len(); row++ {
		if g.Kind(row) != xmltext.Text || g.next[row] != None || !g.beginsContent(row) {
			g.lastID = g.NewID()
			g.id[row] = uint32(g.lastID)
		}
	}
}

// beginsContent reports whether only attributes precede a row of a first state among its siblings.
func (g *Graph) beginsContent(row Row) bool {
	before, parent := row-1, g.parent[row]
	return before == parent || g.parent[before] == parent && g.Kind(before) == xmltext.Attribute
}

// Grafter adds parts of a tree to a graph.
type Grafter struct {
	// Skip, if set, says which subtrees to leave out.
	Skip func(xmltext.Index) bool
	// Rows, if set, receives the row of each node that is added.
	Rows []Row

	g      *Graph
	tree   *xmltext.Tree
	shapes []uint32 // the graph's for each of the tree's, plus 1
}

// Grafter returns a Grafter for the tree.
func (g *Graph) Grafter(t *xmltext.Tree) *Grafter {
	return &Grafter{g: g, tree: t, shapes: make([]uint32, len(t.Shapes))}
}

// Shape returns the graph's shape for a node of the tree.
func (gr *Grafter) Shape(i xmltext.Index) uint32 {
	slot := &gr.shapes[gr.tree.ShapeID(i)]
	if *slot == 0 {
		*slot = gr.g.Intern(*gr.tree.Shape(i)) + 1
	}
	return *slot - 1
}

// Add adds the subtree at i as AddDataNode would. The nodes below it take new ids.
func (gr *Grafter) Add(parent, after Row, i xmltext.Index, id ID) Row {
	t := gr.tree
	row := gr.g.AddDataNode(parent, after, gr.Shape(i), t.Value(i), id)
	if gr.Rows != nil {
		gr.Rows[i] = row
	}
	end := t.End(i)
	if end == i+1 {
		return row
	}
	value, previous := t.SoleText(i), None
	for child := i + 1; child < end; child = t.End(child) {
		if gr.Skip != nil && gr.Skip(child) {
			continue
		}
		var id ID
		if child != value {
			id = gr.g.NewID()
		}
		previous = gr.Add(row, previous, child, id)
	}
	return row
}

// Copy adds a deep copy of a node's latest state, as AddDataNode would, with the given lead.
func (g *Graph) Copy(parent, after, node Row, lead string, id ID) Row {
	head := g.Head()
	copied := state{g.shape[node], g.value[node]}
	if shape := g.shapes[copied.shape]; shape.Lead != lead {
		shape.Lead = lead
		copied.shape = g.Intern(shape)
	}
	// A copy may go below its own source, and must not copy itself.
	head.rows = Row(g.Len())
	return g.copyBelow(head, g.addRow(parent, after, copied, id), node)
}

func (g *Graph) copyBelow(source View, copied, node Row) Row {
	previous := None
	for edge, child := range source.Children(node) {
		var id ID
		if g.id[child] != 0 {
			id = g.NewID()
		}
		s := state{g.shape[child], g.value[child]}
		if edge != child {
			shape := g.shapes[s.shape]
			shape.Lead = source.Shape(edge).Lead
			s.shape = g.Intern(shape)
		}
		previous = g.copyBelow(source, g.addRow(copied, previous, s, id), child)
	}
	return copied
}
