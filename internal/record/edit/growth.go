package edit

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
)

// maxNewNodes bounds the nodes that one record's changes make.
const maxNewNodes = 5_000_000

// growth bounds the snapshot's size from above, so that it is measured only near a limit.
type growth struct {
	firstRow int
	measured bool
	bytes    int64
	repeated int64 // nodes that are written out again under a further parent
}

// checkCopy refuses a copy before it takes the memory.
func (e *Editor) checkCopy(source graph.Row) error {
	if size, _ := e.head.Measure(source); int64(e.Len()-e.growth.firstRow)+size.Nodes > maxNewNodes {
		return limit.Exceeded("what one script creates", maxNewNodes, "nodes")
	}
	return nil
}

// grow accounts for a new edge.
func (e *Editor) grow(parent, edge graph.Row) error {
	if e.Len()-e.growth.firstRow > maxNewNodes {
		return limit.Exceeded("what one script creates", maxNewNodes, "nodes")
	}
	size, distinct := e.head.Measure(e.Node(edge))
	if e.Node(edge) != edge {
		distinct = 0 // a further edge brings no new node
	}
	at, err := e.head.Places(parent)
	if err != nil {
		return err
	}
	if int(at.Depth)+size.Height > limit.Depth {
		return limit.TooDeep()
	}
	g := &e.growth
	g.bytes += at.Count * (size.Bytes + int64(len(e.head.Shape(edge).Lead)))
	g.repeated += at.Count*size.Nodes - distinct
	if g.measured && g.bytes <= limit.FileSize && g.repeated <= limit.SharedExpansion {
		return nil
	}
	size, repeated, err := e.head.CheckSize()
	g.measured, g.bytes, g.repeated = true, size.Bytes, repeated
	return err
}
