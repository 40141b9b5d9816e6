package graph

import (
	"math"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Size measures a subtree with its shared nodes written out under each parent.
type Size struct {
	Nodes, Bytes int64
	Height       int // in elements
}

// saturated keeps sums of sizes that double at each level from overflowing.
const saturated = math.MaxInt64 / 4

// Measure returns the size of a node's subtree, and how many distinct nodes it has.
func (v View) Measure(node Row) (size Size, distinct int64) {
	m := measurer{View: v, shared: map[Row]Size{}}
	return m.measure(node), m.distinct
}

type measurer struct {
	View
	shared   map[Row]Size
	distinct int64
}

func (m *measurer) measure(node Row) Size {
	linked := m.HasLinks(node)
	if size, known := m.shared[node]; linked && known {
		return size
	}
	m.distinct++
	const brackets = len("<></>")
	shape := m.Shape(node)
	size := Size{Nodes: 1, Bytes: int64(len(m.Value(node)) + len(shape.Name) + len(shape.Mid) + len(shape.Tail))}
	for edge, child := range m.Children(node) {
		below := m.measure(child)
		size.Nodes = min(size.Nodes+below.Nodes, saturated)
		size.Bytes = min(size.Bytes+below.Bytes+int64(len(m.Shape(edge).Lead)), saturated)
		size.Height = max(size.Height, below.Height)
	}
	if shape.Kind == xmltext.Element {
		size.Bytes += int64(len(shape.Name) + brackets)
		size.Height++
	}
	if linked {
		m.shared[node] = size
	}
	return size
}

// CheckSize refuses a snapshot in which a document is too deep or too large once written out. It
// returns the snapshot's size, and how many nodes sharing adds to it.
func (v View) CheckSize() (total Size, repeated int64, err error) {
	for document := range v.Documents() {
		size, distinct := v.Measure(document)
		total = Size{Nodes: total.Nodes + size.Nodes, Bytes: total.Bytes + size.Bytes, Height: max(total.Height, size.Height)}
		repeated += size.Nodes - distinct
		switch {
		case repeated > limit.SharedExpansion:
			return total, repeated, limit.Exceeded("expansion of shared nodes", limit.SharedExpansion, "nodes")
		case size.Bytes > limit.FileSize:
			return total, repeated, limit.Exceeded("the document", limit.FileSize, "bytes")
		case size.Height > limit.Depth:
			return total, repeated, limit.TooDeep()
		}
	}
	return total, repeated, nil
}

// mostRows bounds the rows, and the steps, of a history.
const mostRows = 1 << 30

// CheckCapacity refuses a history that has outgrown the integers of its columns.
func (g *Graph) CheckCapacity() error {
	switch {
	case g.lastID > MaxID:
		return limit.Exceeded("the largest id", int64(MaxID), "ids")
	case g.Now() > MaxInstant:
		return limit.Exceeded("the history", int64(MaxInstant), "instants")
	case max(g.Len(), len(g.steps)) > mostRows:
		return limit.Exceeded("the history", mostRows, "nodes or changes")
	case int64(len(g.text))+int64(g.Len()) >= limit.Decompressed:
		return limit.Exceeded("the history's text", limit.Decompressed, "bytes")
	}
	return nil
}

// SizeHint returns a number of bytes that most snapshots fit in, without walking one.
func (g *Graph) SizeHint() int {
	size := len(g.text)
	sizes := make([]int32, len(g.shapes))
	for id, s := range g.shapes {
		tags := len("<") + len(s.Name) + len("></") + len(s.Name) + len(">")
		sizes[id] = int32(len(s.Lead) + tags + len(s.Mid) + len(s.Tail))
	}
	for _, shape := range g.shape {
		size += int(sizes[shape])
	}
	return min(size, limit.FileSize)
}
