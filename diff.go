package c2d

import (
	"cmp"
	"iter"

	"github.com/evograph/c2d/internal/report/netdiff"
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
	// Node is the node's [Node.ID]. It is 0 between files.
	Node ID
	// In a collection, Path is within File, and a move's Old within OldFile. A whole file has the
	// Kind "document" and the Path "/", and Old and New are the paths of its rename.
	File, OldFile string
	// Group is set on each edit that is part of a named change.
	Group *Group
}

// Group is a named change among a Diff's edits. The edits that are part of one share the pointer.
type Group struct {
	// ID numbers a Diff's groups from 1, in the order of their first edits.
	ID int
	// Name is "bulk", "rekey", "renumber", "reorder", "reprefix", "reflow", "merge", "split" or "join".
	Name string
	// Summary says in one line what the edits do: OldMiller → old_miller, with 3 references.
	Summary string
	// Path selects, in the newer document, the key of a rekey, and otherwise the lowest node that holds
	// all the edits. In a collection it is within File, which is "" if the edits are in several.
	File, Path string
	// Node is that node's [Node.ID]. It is 0 between files.
	Node ID
	// Edits counts them.
	Edits int
}

// Passage is an element's running text, as XML, before and after some edits. The edits
// that are part of one share the pointer.
type Passage struct {
	Path     string
	Old, New string
	// Node is the element's [Node.ID]. It is 0 between files.
	Node ID
}

// Edits yields the edits in the order of the newer document.
func (d *Diff) Edits() iter.Seq[Edit] { return d.Select(SelectOptions{}) }

// SelectOptions adjust [Diff.Select]. The zero value gives every edit.
type SelectOptions struct {
	// Op, unless it is "", keeps only the edits with that [Edit.Op].
	Op string
	// Skip leaves out the first of them.
	Skip int
	// Fold keeps only the first edit of each [Group], to stand for it.
	Fold bool
	// Group, unless it is 0, keeps only the edits of the Group with that ID.
	Group int
}

// Select is Edits for some of them. What is left out costs next to nothing.
func (d *Diff) Select(options SelectOptions) iter.Seq[Edit] {
	return convertEach(d.net.Select(netdiff.Selection(options)), func(e netdiff.Edit) Edit {
		return Edit{
			Op: e.Op.String(), Kind: e.Kind.String(), Path: e.Path, Node: e.Node, File: e.File, OldFile: e.OldFile,
			Old: e.Old, New: e.New, Passage: (*Passage)(e.Passage), Group: (*Group)(e.Group),
		}
	})
}

// Len returns the number of edits that Select would yield if it skipped none, without describing them.
func (d *Diff) Len(options SelectOptions) int { return d.net.Len(netdiff.Selection(options)) }

// Counts returns the number of edits by [Edit.Op], without describing them.
func (d *Diff) Counts() map[string]int { return d.net.Counts() }

// Script returns a change script that turns the older document's data into the newer's.
// It is "" if [Diff.CheckScript] fails.
func (d *Diff) Script() string { return d.net.Script() }

// CheckScript refuses what no script can express: the Diff of a whole collection, of a file that came or
// went, or one that ignores edits.
func (d *Diff) CheckScript() error { return d.net.CheckScript() }

// Diff compares the snapshots at two instants, by the identity that their nodes have kept.
func (d *Document) Diff(from, to Instant) (*Diff, error) {
	if err := cmp.Or(checkInstant(d.graph, from), checkInstant(d.graph, to)); err != nil {
		return nil, err
	}
	net, err := netdiff.Between(d.graph, from, to)
	if err != nil {
		return nil, err
	}
	return &Diff{net: net}, nil
}

// DiffOptions adjust [DiffFiles]. The zero value is fine.
type DiffOptions struct {
	// OldFile and NewFile name the inputs in errors.
	OldFile, NewFile string
	// Keys, KeepEntities, Lenient and Warn are as in [CommitOptions].
	Keys         []string
	KeepEntities bool
	Lenient      bool
	Warn         func(warning string)
	// Added says that there is no old file, and Removed no new one. All of the other is then an edit.
	Added, Removed bool
}

// DiffFiles compares two files, with no store. They must not change while the Diff is used.
func DiffFiles(old, new []byte, options DiffOptions) (*Diff, error) {
	if err := checkKeys(options.Keys); err != nil {
		return nil, err
	}
	oldFile := netdiff.File{Name: cmp.Or(options.OldFile, "old"), Data: old, Absent: options.Added}
	newFile := netdiff.File{Name: cmp.Or(options.NewFile, "new"), Data: new, Absent: options.Removed}
	read, report := reading(options.KeepEntities, options.Lenient, options.Warn)
	defer report()
	net, err := netdiff.Files(oldFile, newFile, options.Keys, read)
	if err != nil {
		return nil, err
	}
	return &Diff{net: net}, nil
}
