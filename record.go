package c2d

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/beevik/etree"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
)

// Outcome is what a write did.
type Outcome struct {
	// Recorded is false if there was nothing to record.
	Recorded bool
	// Document is the history after the write. Its last record is the new one.
	Document *Document

	script *snapchange.Script // if the write applied one
}

// Warnings returns what the write had to guess, such as a script's encoding.
func (o Outcome) Warnings() []error {
	if o.script == nil {
		return nil
	}
	return o.script.Warnings()
}

// write runs a change to a document's graph as one transaction.
func (s *Store) write(ctx context.Context, document string, create bool, change func(*graph.Graph) (*graph.Graph, bool, error)) (Outcome, error) {
	var recorded bool
	stored, err := s.stored.Update(ctx, document, store.Write{Create: create}, func(g *graph.Graph) (_ *graph.Graph, err error) {
		g, recorded, err = change(g)
		return g, err
	})
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{Recorded: recorded, Document: s.document(document, stored)}, nil
}

// amend is write for a document that must exist.
func (s *Store) amend(ctx context.Context, document string, change func(*graph.Graph) (recorded bool, err error)) (Outcome, error) {
	return s.write(ctx, document, false, func(g *graph.Graph) (*graph.Graph, bool, error) {
		recorded, err := change(g)
		return g, recorded, err
	})
}

// CommitOptions adjust [Store.Commit]. The zero value is fine.
type CommitOptions struct {
	Author, Message string
	Date            time.Time // now, if it is zero
	// File names the input in errors.
	File string
	// Name names the complex change that holds the commit's changes, in place of "commit".
	Name string
	// Base, if it is set, is a time for [Document.When]. The commit fails with [ErrStale] if
	// the document has changed since.
	Base string
	// Keys name attributes or children that identify elements. They are remembered.
	Keys []string
	// KeepEntities accepts references to undeclared entities, and keeps them as they are.
	KeepEntities bool
	// Lenient accepts those too, white space before the XML declaration, and a declared encoding
	// that the bytes contradict. The bytes still come back exactly.
	Lenient bool
	// Warn, if set, is told when Lenient has had to guess an encoding.
	Warn func(warning string)
}

// Commit records a file as a document's next state, or as its first. The same bytes as the
// latest snapshot record nothing. Of a file in gzip or zstd, it records the XML inside.
func (s *Store) Commit(ctx context.Context, document string, xml []byte, options CommitOptions) (Outcome, error) {
	name := cmp.Or(options.Name, commit.DefaultName)
	if err := errors.Join(edit.CheckChangeName(name), checkKeys(options.Keys)); err != nil {
		return Outcome{}, err
	}
	read, report := reading(options.KeepEntities, options.Lenient, options.Warn)
	defer report()
	file, err := commit.Parse(cmp.Or(options.File, document), xml, read)
	if err != nil {
		return Outcome{}, err
	}
	return s.write(ctx, document, options.Base == "", func(g *graph.Graph) (*graph.Graph, bool, error) {
		if options.Base != "" {
			base, err := when(g, options.Base)
			if err != nil {
				return nil, false, err
			}
			if base != g.Now() {
				return nil, false, fmt.Errorf("%w: %s has changed since instant %d, and is now at %d", ErrStale, document, base, g.Now())
			}
		}
		w := commit.Writer{Graph: g, Once: true}
		recorded, err := w.Commit(file, name, options.Keys, graph.NewRecord(options.Author, options.Message, options.Date))
		return w.Graph, recorded, err
	})
}

func checkKeys(keys []string) error {
	for _, key := range keys {
		if err := xmltext.CheckKey(key); err != nil {
			return err
		}
	}
	return nil
}

// ApplyOptions adjust [Store.Apply]. The zero value is fine.
type ApplyOptions struct {
	Author, Message string
	Date            time.Time // now, if it is zero
	// File names the script in errors.
	File string
	// DryRun stores nothing. The Outcome shows what would have been.
	DryRun bool
}

// Apply records a change script, whole or not at all.
func (s *Store) Apply(ctx context.Context, document string, script []byte, options ApplyOptions) (Outcome, error) {
	parsed, err := snapchange.Parse(cmp.Or(options.File, "script"), script)
	if err != nil {
		return Outcome{}, err
	}
	apply := func(g *graph.Graph) (bool, error) {
		return parsed.Apply(ctx, (*evograph.Graph)(g), snapchange.Stamp{Author: options.Author, Message: options.Message, Date: options.Date})
	}
	if !options.DryRun {
		outcome, err := s.amend(ctx, document, apply)
		outcome.script = parsed
		return outcome, err
	}
	d, err := s.Document(ctx, document)
	if err != nil {
		return Outcome{}, err
	}
	d.stored = nil // it no longer is what is stored
	recorded, err := apply(d.graph)
	return Outcome{Recorded: recorded, Document: d, script: parsed}, err
}

// EditOptions adjust [Store.Edit]. The zero value is fine.
type EditOptions struct {
	Author, Message string
	Date            time.Time // now, if it is zero
	// Name names the complex change that holds the edits, in place of "edit".
	Name string
}

// Edit hands a document's latest snapshot to change, and records what that does to it as
// snap changes. Other writers wait meanwhile. See [snapchange.Edit].
func (s *Store) Edit(ctx context.Context, document string, options EditOptions, change func(*etree.Document) error) (Outcome, error) {
	return s.amend(ctx, document, func(g *graph.Graph) (bool, error) {
		stamp := snapchange.Stamp{Author: options.Author, Message: options.Message, Date: options.Date}
		return snapchange.Edit(ctx, (*evograph.Graph)(g), cmp.Or(options.Name, "edit"), stamp, change)
	})
}

// RevertOptions adjust [Store.Revert]. The zero value is fine.
type RevertOptions struct {
	Author  string
	Message string    // by default it names the change
	Date    time.Time // now, if it is zero
}

// Revert undoes one change, basic or complex, as a new record, and keeps later work. If
// later work stands in the way, the error is [ErrConflict] and names it.
func (s *Store) Revert(ctx context.Context, document string, change ID, options RevertOptions) (Outcome, error) {
	return s.amend(ctx, document, func(g *graph.Graph) (bool, error) {
		step, err := changeByID(g, change)
		if err != nil {
			return false, err
		}
		message := cmp.Or(options.Message, fmt.Sprintf("Revert change %d (%s)", change, g.Change(step).Name))
		return edit.Run(g, graph.NewRecord(options.Author, message, options.Date), func(e *edit.Editor) error { return e.Revert(step) })
	})
}

func changeByID(g *graph.Graph, id ID) (graph.Step, error) {
	step, known := g.ChangeByID(id)
	if _, isVersion := g.VersionByID(id); isVersion {
		return 0, fmt.Errorf("%w: %d is a node's version, want a change", ErrNoID, id)
	} else if !known {
		return 0, fmt.Errorf("%w: no change has the id %d", ErrNoID, id)
	}
	return step, nil
}

// TagOptions adjust [Store.Tag]. The zero value is fine.
type TagOptions struct {
	// At is a time for [Document.When]. By default it is "now".
	At string
	// Force moves a tag that names another instant, which otherwise fails with [ErrExists].
	Force bool
}

// Tag names an instant, and returns it.
func (s *Store) Tag(ctx context.Context, document, name string, options TagOptions) (at Instant, err error) {
	if err := graph.CheckTagName(name); err != nil {
		return 0, err
	}
	_, err = s.amend(ctx, document, func(g *graph.Graph) (bool, error) {
		if at, err = when(g, cmp.Or(options.At, "now")); err != nil {
			return false, err
		}
		old, unknown := g.When(name)
		if unknown == nil && old != at && !options.Force {
			return false, fmt.Errorf("the tag %q %w, at instant %d", name, ErrExists, old)
		}
		if unknown != nil || old != at {
			g.SetTag(graph.Tag{Name: name, Instant: at})
		}
		return false, nil
	})
	return at, err
}
