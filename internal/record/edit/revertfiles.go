package edit

import (
	"fmt"

	"github.com/evograph/c2d/internal/graph"
)

// checkFocus refuses to undo, in the name of one file, a change that was also made to another.
func (e *Editor) checkFocus(change graph.Step) error {
	shown := e.ChangesInFocus()
	c := e.Change(change)
	for s := c.First; shown != nil && s <= change; s++ {
		if shown[s] || e.Op(s) == graph.Format || e.Op(s) == graph.Complex {
			continue
		}
		other := e.EdgePath(e.ChangedFile(s))
		if !shown[change] {
			return fmt.Errorf("change %d was made to %s, not to %s", c.ID, other, e.Focus())
		}
		const format = "change %d was also made to %s; revert it in the whole collection, or revert only its parts in %s"
		return fmt.Errorf(format, c.ID, other, e.Focus())
	}
	return nil
}

func (r reverter) undoFileRename(file graph.Row, before, after graph.View) error {
	if r.head.Path(file) != after.Path(file) {
		return r.conflict(file, "was renamed", r.latest(file, graph.Rename))
	}
	if err := r.begin(graph.Rename, file); err != nil {
		return err
	}
	r.RenameFile(r.head.Edge(file), before.Path(file))
	return nil
}

func (r reverter) undoFileRemoval(file graph.Row) error {
	if edge := r.head.Edge(file); edge != graph.None {
		return r.conflict(file, "was put back", r.latestOf(file, graph.Add))
	}
	if err := r.begin(graph.Add, graph.Root); err != nil {
		return err
	}
	edge := r.AddDataEdge(graph.Root, graph.None, file, "")
	r.SetSubject(edge)
	r.enter(file) // so that it is read back
	if err := r.grow(graph.Root, edge); err != nil {
		return err
	}
	return r.requireOneFile(file)
}

// checkPathsFree wants no file to have taken a path that the revert has given back. It waits for
// the revert's end, since one part may free the path that another needs.
func (r reverter) checkPathsFree() error {
	for s := r.start.Step() + 1; s <= r.LastStep(); s++ {
		edge := r.ChangedFile(s)
		if edge == graph.None || r.Born(edge) != s || !r.head.Live(edge) {
			continue
		}
		holder := r.start.File(r.EdgePath(edge))
		if holder != graph.None && r.head.Live(holder) {
			return r.conflict(r.Node(holder), "has been given its path", r.Born(holder))
		}
	}
	return nil
}
