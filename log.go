package c2d

import (
	"context"
	"iter"
	"time"

	"github.com/evograph/c2d/internal/report"
)

// Record is one commit or one script.
type Record struct {
	First, Instant  Instant // its first instant and its last
	Date            time.Time
	Author, Message string
	GitCommit       string // the commit that it was imported from, or ""

	// Tags name the states that the record made. The record in a [Cause] leaves them out.
	Tags []string

	// The rest is filled in by Log alone.
	Changes []Change
	// Omitted counts the changes that LogOptions.MaxChanges left out of Changes.
	Omitted int
	// Counts holds the number of basic changes, moves and lineage statements, by name.
	Counts map[string]int
}

// Before returns the last instant before the record, or 0 for the first record.
func (r Record) Before() Instant { return max(r.First-1, 0) }

func newRecord(r report.Record) Record {
	return Record{First: r.First, Instant: r.Instant, Date: r.Date, Author: r.Author, Message: r.Message, GitCommit: r.GitCommit}
}

// ChangeKind is what a change does, whatever it is named.
type ChangeKind string

// The basic changes, the built-in move, any other change that has parts, and the lineage statements.
const (
	ChangeCreate ChangeKind = "create"
	ChangeAdd    ChangeKind = "add"
	ChangeRemove ChangeKind = "remove"
	ChangeUpdate ChangeKind = "update"
	ChangeClone  ChangeKind = "clone"
	ChangeRename ChangeKind = "rename"

	ChangeMove    ChangeKind = "move"
	ChangeComplex ChangeKind = "complex"

	ChangeBecomes ChangeKind = "becomes"
	ChangeSplit   ChangeKind = "split"
	ChangeJoin    ChangeKind = "join"
	ChangeMerge   ChangeKind = "merge"
	ChangeDetach  ChangeKind = "detach"
)

// Change is a change, with its parts if it is complex.
type Change struct {
	ID            ID
	Name          string
	Instant       Instant
	Before, After ID     // the versions at the ends of its evolution edge
	Path          string // of the node that it evolved, at its instant

	// Subject is the path of the child that was created, added, moved or, just before, removed.
	Subject string
	// Old and New are the values of an update, the names of a rename, and the paths of a move.
	// New is also the text of a new node that holds nothing else.
	Old, New string
	// Linked holds the paths of the nodes that a lineage statement names, and Weight its weight.
	Linked []string
	Weight float64

	Parts []Change
	// Omitted counts the parts that were left out of Parts.
	Omitted int

	Kind ChangeKind
	// SubjectID is the [Node.ID] of the Subject.
	SubjectID ID

	// In a collection, File is the file of the Subject or else of the Path, OldFile that of a move's
	// Old, and LinkedFiles those of Linked. A whole file has the path "/", and Old and New are the
	// paths of its rename. A change of several files has no File.
	File, OldFile string
	LinkedFiles   []string
	// Maker is, for a change that a git merge brought in, its record with the date, author,
	// message and commit that the change has on its side branch. Otherwise it is nil.
	Maker *Record
	// Summary says in one line what the parts of a named change do, such as a rekey. For any other change it is "".
	Summary string
}

func newChange(c report.Change) Change {
	change := Change{
		ID: c.ID, Name: c.Name, Kind: ChangeKind(c.Kind), Instant: c.Instant, Before: c.Before, After: c.After, Path: c.Path,
		Subject: c.Subject, SubjectID: c.SubjectID, Old: c.Old, New: c.New, Linked: c.Linked, Weight: c.Weight,
		Parts: convertAll(c.Parts, newChange), Omitted: c.Omitted,
		File: c.File, OldFile: c.OldFile, LinkedFiles: c.LinkedFiles, Summary: c.Summary,
	}
	if c.Maker != nil {
		change.Maker = new(newRecord(*c.Maker))
	}
	return change
}

// LogOptions adjust [Document.Log]. The zero value gives everything.
type LogOptions struct {
	// Nodes, "&ID" or an XPath, keeps only what touched these nodes or their descendants.
	Nodes string
	// Skip leaves out the newest records.
	Skip int
	// MaxChanges, if it is above 0, bounds the changes that each record lists, parts included.
	MaxChanges int
	// Fold leaves out the parts of each change that has a Summary, unless only some of them are kept.
	Fold bool
}

// Records returns the number of records.
func (d *Document) Records() int { return len(d.graph.Records()) }

// RecordAt returns the record whose state the snapshot at an instant is, or is part of.
func (d *Document) RecordAt(t Instant) Record {
	record := newRecord(report.RecordOf(d.graph, d.graph.StepAt(t)))
	record.Tags = report.Tags(d.graph)[record.Instant]
	return record
}

// LastRecord returns the newest record or, for one file of a collection, the newest that touched it.
func (d *Document) LastRecord() Record { return d.RecordAt(report.LastInstant(d.graph)) }

// Log yields the records, newest first, each with its tree of changes. For one file of a collection
// they are those that touched it.
func (d *Document) Log(ctx context.Context, options LogOptions) (iter.Seq[Record], error) {
	wanted := report.LogOptions{Skip: options.Skip, MaxChanges: options.MaxChanges, Fold: options.Fold, Noise: d.noise}
	if options.Nodes != "" {
		var err error
		wanted.Nodes, err = d.nodes(ctx, options.Nodes, d.Now(), true)
		if err != nil {
			return nil, err
		}
	}
	return convertEach(report.Log(d.graph, wanted), func(entry report.Entry) Record {
		record := newRecord(entry.Record)
		record.Tags, record.Counts = entry.Tags, entry.Counts
		record.Changes, record.Omitted = convertAll(entry.Changes, newChange), entry.Omitted
		return record
	}), nil
}

// ChangeCounts yields, oldest first, the instants that have changes, each with their number.
// It counts as [Record.Counts] does.
func (d *Document) ChangeCounts() iter.Seq2[Instant, int] { return report.ChangeCounts(d.graph) }

// Change returns the change that has an id, with at most maxParts parts in all, or all of
// them if that is negative.
func (d *Document) Change(id ID, maxParts int) (Change, error) {
	step, err := changeByID(d.graph, id)
	if err != nil {
		return Change{}, err
	}
	reader := d.idleReader.Swap(nil)
	if reader == nil {
		reader = report.NewReader(d.graph)
	}
	defer d.idleReader.Store(reader)
	return newChange(reader.Change(step, maxParts)), nil
}

// PartOf returns the complex change of which a change is a direct part, if there is one.
func (d *Document) PartOf(change ID) (Cause, bool) {
	step, known := d.graph.ChangeByID(change)
	if !known {
		return Cause{}, false
	}
	whole, isPart := report.PartOf(d.graph, step)
	return newCause(whole), isPart
}

// Event is a change, told by its nodes. It has no paths, so it costs far less than a [Change].
type Event struct {
	Cause
	// Node is the node that it evolved, just after it.
	Node Node
	// Subject is the child that it created, added or removed, or nil.
	Subject *Node
	// Old and New are the values of an update, or the names of a rename.
	Old, New string
	// Parts counts the direct parts of a complex change.
	Parts int
}

func newEvent(e report.Event) Event {
	event := Event{Cause: newCause(e.Cause), Node: newNode(e.Node), Old: e.Old, New: e.New, Parts: e.Parts}
	if e.Subject != nil {
		event.Subject = new(newNode(*e.Subject))
	}
	return event
}

// Events yields every change, newest first, so a complex change before its parts.
func (d *Document) Events() iter.Seq[Event] { return convertEach(report.Events(d.graph), newEvent) }
