package engine

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// A collection is one tree. Its files are nodes of the graph, and the engine reaches what they
// hold through them, but no axis gives one: walks pass through a file, and run.parent passes over it.

// isFile reports whether a node is the document node of one of a collection's files.
func (r *run) isFile(n node) bool {
	return r.g.IsCollection() && n.part() == wholeNode && r.g.IsFile(r.g.Node(n.edge))
}

// fileEdge returns the edge to the file that holds a data node. For the root, and in a document, it is None.
func (r *run) fileEdge(n node) graph.Row {
	if !r.g.IsCollection() {
		return graph.None
	}
	at, via := r.placeOf(n)
	edge := at.row
	for ; via != 0; via = r.viaOf(via).outer {
		edge = r.viaOf(via).link
	}
	for r.g.Parent(edge) != graph.Root {
		edge = r.g.Parent(edge)
	}
	return edge
}

// files is content for the root of a collection.
func (w *walker) files(root entry, deep bool) bool {
	for edge := w.g.FirstEver(graph.Root); edge != graph.None; edge = w.g.NextEver(edge) {
		w.poll()
		file := entry{node: node{edge: edge}, span: w.during(edge, root.span)}
		if !file.empty() && w.g.InFocus(edge) && !w.content(file, deep) {
			return false
		}
	}
	return true
}

// hides reports whether an edge, which leads to a node of some kind, is to a file that is out of focus.
func (r *run) hides(edge graph.Row, kind xmltext.Kind) bool {
	return kind == xmltext.Document && !r.g.InFocus(edge)
}

// filePath is file(). The root has a path only where it stands for one file.
func (r *run) filePath(e entry) series {
	var edge graph.Row
	switch {
	case e.part() == pinnedNode:
		return r.constant(e.span, r.filePath(r.pinned[e.edge])[0].scalar)
	case e.inChanges():
		edge = r.g.ChangedFile(e.step())
	case e.node == node{} && r.g.Focus() != "":
		return r.pathsInFocus(e.span)
	default:
		edge = r.fileEdge(e.node)
	}
	return r.constant(e.span, text(r.g.EdgePath(edge)))
}

func (r *run) pathsInFocus(rest span) series {
	start := len(r.stack)
	for edge := r.g.FirstEver(graph.Root); edge != graph.None; edge = r.g.NextEver(edge) {
		live := r.during(edge, rest)
		if !live.empty() && r.g.InFocus(edge) {
			r.constant(live, text(r.g.EdgePath(edge)))
		}
	}
	return r.fillIn(start, rest)
}

// showsChange reports whether a change is in the tree of changes, which with a focus holds one file's.
func (r *run) showsChange(s graph.Step) bool {
	if r.changesInFocus == nil {
		r.changesInFocus = r.g.ChangesInFocus()
	}
	return r.changesInFocus == nil || r.changesInFocus[s]
}
