package c2d

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
)

// Node is a node as one snapshot has it, with its past at hand. It reads the history in
// place, so a large tree can be walked in part. White space that is only formatting is no node.
type Node struct{ node report.Node }

func newNode(n report.Node) Node { return Node{node: n} }

// Node returns the node that any of its versions' ids names, at an instant. The id 0 is the
// document node. The snapshot need not hold the node: see [Node.Present].
func (d *Document) Node(id ID, at Instant) (Node, error) {
	if err := checkInstant(d.graph, at); err != nil {
		return Node{}, err
	}
	version, known := d.graph.VersionByID(id)
	if !known {
		return Node{}, fmt.Errorf("%w: no node has the id %d", ErrNoID, id)
	}
	return newNode(report.NodeIn(d.graph.At(at), version.Node)), nil
}

// Find returns one node at the latest instant. The node is "&ID", or an XPath that selects
// it now or, if it has been removed, once did.
func (d *Document) Find(ctx context.Context, node string) (Node, error) {
	row, err := d.oneNode(ctx, node)
	if err != nil {
		return Node{}, err
	}
	return newNode(report.NodeIn(d.graph.At(d.Now()), row)), nil
}

func (d *Document) oneNode(ctx context.Context, node string) (graph.Row, error) {
	nodes, err := d.nodes(ctx, node, d.Now(), true)
	if err != nil {
		return 0, err
	}
	if len(nodes) > 1 {
		return 0, fmt.Errorf("%s selects %d nodes, want 1", node, len(nodes))
	}
	return nodes[0], nil
}

// ID returns the id of the node's first version, which is the same at every instant. A text
// that is all of its element's content has the element's.
func (n Node) ID() ID { return n.node.ID() }

// Kind returns one of the kinds of [evograph.Version].
func (n Node) Kind() string { return n.node.Kind().String() }

// Name returns the node's qualified name, or "".
func (n Node) Name() string { return n.node.Name() }

// Label returns what people call the node: "part", "@id", or for one with no name its kind.
func (n Node) Label() string { return n.node.Label() }

// Caption returns what tells the node from others of its name: its text if it holds nothing
// else, or else that of a key among its first children. It may be "".
func (n Node) Caption() string { return n.node.Caption() }

// Text returns the node's text, and whether it holds nothing else but attributes.
func (n Node) Text() (text string, isLeaf bool) { return n.node.Text() }

// WriteXML writes the node as it is written in the document.
func (n Node) WriteXML(w io.Writer) error { return n.node.WriteXML(w) }

// Instant returns the instant that made the node's snapshot. Where a script skipped instants,
// it may be earlier than the one that was asked for.
func (n Node) Instant() Instant { return n.node.Instant() }

// Present reports whether the snapshot holds the node.
func (n Node) Present() bool { return n.node.Present() }

// LastSeen returns the node in the latest snapshot up to this one that holds it or, failing
// that, in the first after. A node that came and went within one instant is never seen.
func (n Node) LastSeen() (Node, bool) {
	last, seen := n.node.LastSeen()
	return newNode(last), seen
}

// Path returns a query that selects just this node, or "" if it is not present.
func (n Node) Path() string { return n.node.Path() }

// File returns, in a collection, the path of the file that holds the node, or last did. Each
// file is a node of the kind "document", in the content of the collection's own document node.
func (n Node) File() string { return n.node.File() }

// Parent returns the node that holds this one. The document node has none, nor has one that is not present.
func (n Node) Parent() (Node, bool) {
	parent, ok := n.node.Parent()
	return newNode(parent), ok
}

// Attributes yields an element's attributes.
func (n Node) Attributes() iter.Seq[Node] { return convertEach(n.node.Attributes(), newNode) }

// Content yields the children that are not attributes.
func (n Node) Content() iter.Seq[Node] { return convertEach(n.node.Content(), newNode) }

// Created returns the instant at which the node first came.
func (n Node) Created() Instant { return n.node.Created() }

// Touched returns what last touched the node, as [Document.Blame] does.
func (n Node) Touched() Cause { return newCause(n.node.Touched()) }

// Versions returns the node's whole history, as [Document.History] yields it.
func (n Node) Versions() Versions { return Versions{list: n.node.Versions()} }
