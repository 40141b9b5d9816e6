package graph

import "slices"

// This file says which of a collection's files a change, or a node, belongs to.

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

// SharedByFiles returns a node of a subtree that is in two files, with those files, or None.
func (v View) SharedByFiles(top Row) (shared, first, second Row) {
	first = v.DocumentOf(top)
	met := map[Row]bool{}
	for pending := []Row{top}; len(pending) > 0; {
		node := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if v.HasLinks(node) && !v.IsFile(node) {
			if met[node] {
				continue
			}
			met[node] = true
			for edge := range v.Edges(node) {
				if second = v.DocumentOf(v.parent[edge]); second != first {
					return node, first, second
				}
			}
		}
		for _, child := range v.Children(node) {
			pending = append(pending, child)
		}
	}
	return None, None, None
}

// checkFilesApart refuses a link of this instant that puts a node into two files.
func (r *replay) checkFilesApart(firstRow Row) error {
	first, _ := slices.BinarySearch(r.links, firstRow)
	for _, link := range r.links[first:] {
		if !r.collection || link >= r.v.rows {
			break
		}
		if !r.v.Live(link) || !r.held(r.parent[link]) {
			continue
		}
		if shared, _, _ := r.v.SharedByFiles(r.Node(link)); shared != None {
			return r.fault(shared, "it is in two files, which cannot share a node")
		}
	}
	return nil
}
