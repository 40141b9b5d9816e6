package c2d

import (
	"context"
	"fmt"
	"iter"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
)

// Cause is a change and its record.
type Cause struct {
	// Change is 0, and Name and Kind are "", for what the first record brought.
	Change  ID
	Name    string
	Instant Instant
	Record  Record
	Kind    ChangeKind
	// Merged is set for a change that a git merge brought in. Record then has the date, author,
	// message and commit that the change has on its side branch.
	Merged bool
}

func newCause(c report.Cause) Cause {
	return Cause{
		Change: c.Change, Name: c.Name, Kind: ChangeKind(c.Kind), Instant: c.Instant, Record: newRecord(c.Record), Merged: c.Merged,
	}
}

// Blame says what last touched a node: created, moved, renamed or updated it, or changed
// its list of children. Nothing is touched by formatting, a move among siblings, another prefix
// for the same namespace, or other white space between the same words.
type Blame struct {
	ID    ID // of the node's version
	Path  string
	Depth int // below the node that was asked about
	// Value is the text of a node that holds nothing else.
	Value string
	// Original is set if nothing has touched the node since it was created.
	Original bool
	Cause
	// File is, in a collection, the file that Path is within.
	File string
	// Folded counts the descendants that [Document.FoldedBlame] has left out for this node to stand for.
	Folded int
}

// Blame yields, in document order, the nodes that "&ID" or an XPath names at an instant, each
// followed by its attributes and descendants. With "" they are all the document's.
func (d *Document) Blame(ctx context.Context, nodes string, at Instant) (iter.Seq[Blame], error) {
	return d.blame(ctx, nodes, at, report.Blames)
}

// FoldedBlame is Blame with one entry for a subtree that is as it was created. It is quicker, too.
func (d *Document) FoldedBlame(ctx context.Context, nodes string, at Instant) (iter.Seq[Blame], error) {
	return d.blame(ctx, nodes, at, report.FoldedBlames)
}

type blameLister func(graph.View, []graph.Row, *report.Noise) iter.Seq[report.Blame]

func (d *Document) blame(ctx context.Context, nodes string, at Instant, list blameLister) (iter.Seq[Blame], error) {
	if _, err := d.Snapshot(at); err != nil {
		return nil, err
	}
	v := d.graph.At(at)
	tops := []graph.Row{graph.Root}
	if nodes != "" {
		var err error
		tops, err = d.nodes(ctx, nodes, at, false)
		if err != nil {
			return nil, err
		}
		if len(tops) == 1 && !v.Holds(tops[0]) {
			return nil, fmt.Errorf("%w: %s is not in the document at instant %d", ErrNoID, nodes, at)
		}
	}
	return convertEach(list(v, tops, d.noise), func(b report.Blame) Blame {
		return Blame{
			ID: b.ID, File: b.File, Path: b.Path, Depth: b.Depth, Value: b.Value,
			Original: b.Original, Folded: b.Folded, Cause: newCause(b.Cause),
		}
	}), nil
}
