package c2d

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/snapchange"
)

// Outcome is what a write did.
type Outcome struct {
	// Recorded is false if there was nothing to record.
	Recorded bool
	// Document is the history after the write. Its last record is the new one.
	Document *Document
	// Merged is set if the commit was merged with later records, which the committed files lack.
	Merged bool

	warnings *[]error // a pointer keeps Outcomes comparable
}

// Warnings returns what the write had to guess, such as a script's encoding, and why a
// script's loop may have found no nodes.
func (o Outcome) Warnings() []error {
	if o.warnings == nil {
		return nil
	}
	return slices.Clone(*o.warnings)
}

// change changes a graph, which is nil for a new document. path is set if the user named one file of a collection.
type change func(g *graph.Graph, path string) (_ *graph.Graph, recorded bool, err error)

// write runs a change as one transaction. If w is Partial, a collection has only the file that is named.
func (s *Store) write(ctx context.Context, name string, w store.Write, change change) (Outcome, error) {
	document, path, err := s.stored.Locate(ctx, name)
	if err != nil {
		return Outcome{}, err
	}
	w.Paths = []string{path}
	var recorded bool
	written, err := s.stored.Update(ctx, document, w, func(g *graph.Graph) (_ *graph.Graph, err error) {
		g, recorded, err = change(g, path)
		return g, err
	})
	if err != nil {
		return Outcome{}, err
	}
	written.Graph.SetFocus(path)
	source := stored{store: s.stored, name: document, path: path}
	return Outcome{Recorded: recorded, Document: source.document(name, written)}, nil
}

// amend is write for a document that must exist.
func (s *Store) amend(ctx context.Context, name string, w store.Write, change func(*graph.Graph) (recorded bool, err error)) (Outcome, error) {
	return s.write(ctx, name, w, func(g *graph.Graph, path string) (*graph.Graph, bool, error) {
		if !g.SetFocus(path) {
			return nil, false, fmt.Errorf("%w: %s has no file %q", ErrNoDocument, strings.TrimSuffix(name, "/"+path), path)
		}
		recorded, err := change(g)
		return g, recorded, err
	})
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
	var warnings []error
	apply := func(g *graph.Graph) (bool, error) {
		stamp := snapchange.Stamp{Author: options.Author, Message: options.Message, Date: options.Date}
		ran, err := parsed.Run(ctx, (*evograph.Graph)(g), stamp)
		warnings = append(parsed.Warnings(), ran.Warnings...)
		return ran.Recorded, err
	}
	var outcome Outcome
	if options.DryRun {
		outcome, err = s.rehearse(ctx, document, apply)
	} else {
		outcome, err = s.amend(ctx, document, store.Write{}, apply)
	}
	outcome.warnings = &warnings
	return outcome, err
}

// rehearse is amend on a graph that is not stored.
func (s *Store) rehearse(ctx context.Context, name string, change func(*graph.Graph) (bool, error)) (Outcome, error) {
	document, path, err := s.stored.Locate(ctx, name)
	if err != nil {
		return Outcome{}, err
	}
	// A script may name ids, so it needs the whole collection.
	d, err := s.Document(ctx, document)
	if err == nil && path != "" {
		d, err = d.File(path)
	}
	if err != nil {
		return Outcome{}, err
	}
	d.source = stored{store: s.stored, name: document, path: path} // with nothing held, a refresh reads the store
	recorded, err := change(d.graph)
	return Outcome{Recorded: recorded, Document: d}, err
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
	return s.amend(ctx, document, store.Write{}, func(g *graph.Graph) (bool, error) {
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
	return s.amend(ctx, document, store.Write{}, func(g *graph.Graph) (bool, error) {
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
	_, err = s.amend(ctx, document, store.Write{Partial: true}, func(g *graph.Graph) (bool, error) {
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
