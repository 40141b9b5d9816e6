package graph

// This file says which of a collection's files a change belongs to.

// FileEdge returns the edge by which a file is in this state or, if it is not, by which it last was.
func (v View) FileEdge(file Row) Row {
	edge := file
	for _, link := range v.Links(file) {
		if link < v.rows {
			edge = link
		}
	}
	return edge
}

// ChangedFile returns the edge to the file that a change was made in, or that it added or removed.
// It is None in a document, and for a complex change of the whole collection.
func (g *Graph) ChangedFile(s Step) Row {
	c := &g.steps[s]
	if !g.collection || c.node == Root && c.op == Complex {
		return None
	}
	if c.node == Root {
		return c.subject
	}
	v := g.After(s)
	return v.FileEdge(v.DocumentOf(c.node))
}

// ChangesInFocus returns, by step, whether a change or one of its parts concerns the file in focus.
// It is nil if there is no focus.
func (g *Graph) ChangesInFocus() []bool {
	if g.focus == nil {
		return nil
	}
	shown := make([]bool, len(g.steps))
	var latest Step // that is shown
	for s := Step(1); s <= g.LastStep(); s++ {
		shown[s] = g.touchesFocus(s) || latest >= s-Step(g.steps[s].parts)
		if shown[s] {
			latest = s
		}
	}
	return shown
}

func (g *Graph) touchesFocus(s Step) bool {
	c := &g.steps[s]
	switch {
	case c.op == Format:
		return false
	case c.op.IsLineage():
		v := g.After(s)
		for _, node := range g.LineageOf(s).Nodes {
			if g.InFocus(v.FileEdge(v.DocumentOf(node))) {
				return true
			}
		}
	case c.op == Rename && g.IsFile(c.node) && g.InFocus(g.After(s-1).FileEdge(c.node)):
		return true
	}
	return g.InFocus(g.ChangedFile(s))
}
