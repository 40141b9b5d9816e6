package evograph

import (
	"cmp"
	"fmt"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
)

// Recorder applies the paper's four evo-graph operations within one record. Each atomic
// change takes the next instant. After an operation has failed, the rest do nothing.
//
// In the paper, applyAtomicChange makes a version with no children, to which addDataEdge
// then adds each child again. Here a version keeps the children that the change leaves
// alone, so an operation on a child begins its own atomic change.
type Recorder struct {
	editor *edit.Editor
	err    error
}

// Record makes one record of the operations that apply calls for. If one fails, it returns
// that error and leaves the graph as it was.
func (g *Graph) Record(author, message string, date time.Time, apply func(*Recorder)) error {
	_, err := edit.Run(g.columns(), graph.NewRecord(author, message, date), func(e *edit.Editor) error {
		r := &Recorder{editor: e}
		apply(r)
		return r.err
	})
	return err
}

// do runs an operation on the nodes that some ids address.
func (r *Recorder) do(operation func(nodes []graph.Row) error, ids ...ID) {
	nodes := make([]graph.Row, len(ids))
	for i, id := range ids {
		node, err := (*Graph)(r.editor.Graph).node(id)
		if err == nil && !r.editor.Head().Holds(node) {
			err = fmt.Errorf("%s has been removed", r.editor.Describe(node))
		}
		nodes[i], r.err = node, cmp.Or(r.err, err)
	}
	if r.err == nil {
		r.err = operation(nodes)
	}
}

// AddDataNode evolves parent by a create, and returns the id of its new last child: an
// element that holds value or, for a label that begins with "@", an attribute.
func (r *Recorder) AddDataNode(parent ID, label, value string) (id ID) {
	r.do(func(nodes []graph.Row) error {
		node, err := r.editor.Create(nodes[0], label, value, 0, edit.Place{})
		id = r.editor.ID(node)
		return err
	}, parent)
	return id
}

// AddDataEdge evolves parent by an add, which makes an existing node its last child too.
func (r *Recorder) AddDataEdge(parent, child ID) {
	r.do(func(nodes []graph.Row) error { return r.editor.Add(nodes[0], nodes[1], edit.Place{}) }, parent, child)
}

// RemoveDataEdge evolves parent by a remove. It stands for the edge that the paper does not add again.
func (r *Recorder) RemoveDataEdge(parent, child ID) {
	r.do(func(nodes []graph.Row) error { return r.editor.Remove(nodes[0], nodes[1]) }, parent, child)
}

// ApplyAtomicChange evolves an atomic node, by an update, into a version with a new value.
func (r *Recorder) ApplyAtomicChange(node ID, value string) {
	r.do(func(nodes []graph.Row) error { return r.editor.Update(nodes[0], value) }, node)
}

// ApplyComplexChange evolves node by a complex change, whose parts are the operations that
// parts calls for. They may touch only node and its descendants.
func (r *Recorder) ApplyComplexChange(node ID, label string, parts func()) {
	r.do(func(nodes []graph.Row) error {
		if err := edit.CheckChangeName(label); err != nil {
			return err
		}
		return r.editor.Group(label, nodes[0], func() error {
			parts()
			return r.err
		})
	}, node)
}
