// Package reduce gives the snapshot that an evo-graph holds at an instant: as bytes, as a
// view of its nodes, and to XPath libraries.
package reduce

import (
	"bytes"
	"io"
	"iter"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
)

// Snapshot is a document at one instant. It reads the graph in place, so making one costs nothing.
type Snapshot struct{ view graph.View }

// At returns the snapshot at an instant. Before the first instant that is the first
// snapshot, and after the last the latest.
func At(g *evograph.Graph, t evograph.Instant) Snapshot { return Snapshot{(*graph.Graph)(g).At(t)} }

// Write writes the document, byte for byte as it was committed.
func (s Snapshot) Write(w io.Writer) error { return s.view.WriteXML(w, nil) }

// Bytes returns what Write writes.
func (s Snapshot) Bytes() ([]byte, error) {
	var out bytes.Buffer
	err := s.Write(&out)
	return out.Bytes(), err
}

// WriteWithIDs is Write with the id of each element's version as its evo:id. Where the
// document has its own use for that prefix or namespace, a number is added to it.
func (s Snapshot) WriteWithIDs(w io.Writer) error {
	document, err := s.view.Document()
	if err != nil {
		return err
	}
	return s.view.IDWriter()(w, document)
}

// Node is a node of a snapshot. White space that is only formatting is none.
type Node struct {
	view graph.View
	row  graph.Row
}

// Document returns the node that holds the root element and what stands around it. A
// collection has one too, which holds those of each file in order of path.
func (s Snapshot) Document() Node { return Node{s.view, graph.Root} }

// Root returns the root element: of a collection, its first file's. With no file, it returns Document.
func (s Snapshot) Root() Node {
	for document := range s.view.Documents() {
		return Node{s.view, s.view.RootElement(document)}
	}
	return s.Document()
}

// File returns the path of the node's file in its collection, or "".
func (n Node) File() string { return n.view.Path(n.view.DocumentOf(n.row)) }

// ID returns the id of the node's version. A text that is all of its element's content has the element's.
func (n Node) ID() evograph.ID { return n.view.VersionID(n.view.Version(n.row)) }

// Kind returns one of the kinds of [evograph.Version].
func (n Node) Kind() string { return n.view.Kind(n.row).String() }

// Name returns the node's qualified name, or "".
func (n Node) Name() string {
	if n.row == graph.Root {
		return ""
	}
	return n.view.Name(n.row)
}

// Value returns the node's string value in XPath.
func (n Node) Value() string { return n.view.StringValue(n.row) }

// Children yields the node's attributes, then its content.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for holder := range holders(n.view, n.row) {
			for _, child := range n.view.Children(holder) {
				if !yield(Node{n.view, child}) {
					return
				}
			}
		}
	}
}

// holders yields the nodes whose children count as a node's: itself or, for a collection's root, the files.
func holders(v graph.View, node graph.Row) iter.Seq[graph.Row] {
	if node == graph.Root {
		return v.Documents()
	}
	return func(yield func(graph.Row) bool) { yield(node) }
}
