package c2d

import (
	"context"
	"iter"

	"github.com/evograph/c2d/internal/report"
)

// Version is one version of a node that some snapshot shows.
type Version struct {
	ID   ID
	Span Span
	// Path is that of the first instant.
	Path string
	// Atomic is set if the node then held nothing but text and attributes.
	Atomic bool
	Cause
	// Moves are those of the node and of its ancestors within the span. They make no version of it.
	Moves []Move
	// Removal is what took the node out of the document at the end of the span, or nil.
	Removal *Cause
	// File is, in a collection, the file that Path is within.
	File string

	reported report.Version
}

func newVersion(v report.Version) Version {
	version := Version{ID: v.ID, Span: v.Span, File: v.File, Path: v.Path, Cause: newCause(v.Cause), reported: v}
	_, version.Atomic = v.Node.Text()
	version.Moves = convertAll(v.Moves, func(m report.Move) Move { return Move{File: m.File, Path: m.Path, Cause: newCause(m.Cause)} })
	if v.Removal != nil {
		version.Removal = new(newCause(*v.Removal))
	}
	return version
}

// Value returns the string value at the version's first instant.
func (v Version) Value() string { return v.reported.Node.Value() }

// Node returns the node in the snapshot of the version's first instant.
func (v Version) Node() Node { return newNode(v.reported.Node) }

// Events returns, in order, the changes that made the version out of the one before it. For
// a node's first, that is the change that added it, unless it is part of the first state.
func (v Version) Events() []Event { return convertAll(v.reported.Events(), newEvent) }

// Move is a change of a node's place.
type Move struct {
	Path string // the new one
	Cause
	// File is, in a collection, the file that Path is within. A file's rename moves all its nodes.
	File string
}

// History yields the versions of one node, oldest first, through moves and renames. The node
// is "&ID", or an XPath that selects it now or, if it has been removed, once did.
func (d *Document) History(ctx context.Context, node string) (iter.Seq[Version], error) {
	found, err := d.Find(ctx, node)
	if err != nil {
		return nil, err
	}
	return func(yield func(Version) bool) {
		versions := Versions{list: found.node.Versions().Without(d.noise)}
		for i := range versions.Len() {
			if !yield(versions.At(i)) {
				return
			}
		}
	}, nil
}

// Versions is a node's history, for reading a part of it. One goroutine may use it at a time.
type Versions struct{ list *report.Versions }

// Len returns the number of versions.
func (v Versions) Len() int { return v.list.Len() }

// At returns a version. The oldest has the index 0.
func (v Versions) At(i int) Version { return newVersion(v.list.At(i)) }
