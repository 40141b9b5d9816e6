package c2d

import (
	"cmp"
	"errors"
	"iter"
	"sync"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Diff is the net edits between two documents. Formatting is no edit. One goroutine may use it at a time.
type Diff struct{ net *netdiff.Diff }

// Edit is one line of a Diff. A whole subtree that came, went or moved is one Edit.
type Edit struct {
	// Op is "create", "remove", "update", "move" or "rename".
	Op string
	// Kind is the node's, one of the kinds of [evograph.Version].
	Kind string
	// Path selects the node in the newer document or, for a removal, in the older.
	Path string
	// Old and New are the values of an update, the names of a rename, the paths of a move,
	// and the XML that went or came.
	Old, New string
	// Passage is set on each of several edits that reword or mark up one element's running text.
	Passage *Passage
}

// Passage is an element's running text, as XML, before and after some edits. The edits
// that are part of one share the pointer.
type Passage struct {
	Path     string
	Old, New string
}

// Edits yields the edits in the order of the newer document.
func (d *Diff) Edits() iter.Seq[Edit] {
	return func(yield func(Edit) bool) {
		for e := range d.net.Edits() {
			if !yield(Edit{e.Op.String(), e.Kind.String(), e.Path, e.Old, e.New, (*Passage)(e.Passage)}) {
				return
			}
		}
	}
}

// Script returns a change script that turns the older document's data into the newer's.
func (d *Diff) Script() string { return d.net.Script() }

// Diff compares the snapshots at two instants, by the identity that their nodes have kept.
func (d *Document) Diff(from, to Instant) (*Diff, error) {
	if err := cmp.Or(checkInstant(d.graph, from), checkInstant(d.graph, to)); err != nil {
		return nil, err
	}
	net, err := netdiff.Between(d.graph, from, to)
	if err != nil {
		return nil, err
	}
	return &Diff{net}, nil
}

// DiffOptions adjust [DiffFiles]. The zero value is fine.
type DiffOptions struct {
	// OldFile and NewFile name the inputs in errors.
	OldFile, NewFile string
	// Keys and KeepEntities are as in [CommitOptions].
	Keys         []string
	KeepEntities bool
}

// DiffFiles compares two files, with no store. They must not change while the Diff is used.
func DiffFiles(old, new []byte, options DiffOptions) (*Diff, error) {
	var documents [2]*treediff.Document
	var errs [2]error
	read := func(side int, name string, data []byte) {
		var file *commit.File
		if file, errs[side] = commit.Parse(name, data, xmltext.Options{KeepEntities: options.KeepEntities}); file != nil {
			documents[side] = file.Document()
		}
	}
	var both sync.WaitGroup
	both.Go(func() { read(0, cmp.Or(options.OldFile, "old"), old) })
	read(1, cmp.Or(options.NewFile, "new"), new)
	both.Wait()
	if err := errors.Join(checkKeys(options.Keys), cmp.Or(errs[:]...)); err != nil {
		return nil, err
	}
	return &Diff{netdiff.New(treediff.Compare(documents[0], documents[1], options.Keys), options.Keys)}, nil
}
