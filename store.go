package c2d

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/store"
)

// Store holds documents and their histories.
type Store struct{ stored *store.Store }

// Open names a store: a file, or a postgres:// URL. The first write creates it, and a read
// of one that does not exist fails with [ErrNoStore].
func Open(location string) (*Store, error) {
	stored, err := store.Open(location)
	if err != nil {
		return nil, err
	}
	return &Store{stored}, nil
}

// Close releases the store. Documents that were loaded from it stay readable.
func (s *Store) Close() error { return s.stored.Close() }

// Name returns the store's location, without any password.
func (s *Store) Name() string { return s.stored.Name() }

// Summary describes a document without loading it.
type Summary struct {
	Name    string
	Records int
	Now     Instant
	Date    time.Time // of the last record
	Bytes   int64     // that the history takes in the store
	// Collection is set for one, and Files is how many its latest state has.
	Collection bool
	Files      int
}

// List returns the store's documents, by name.
func (s *Store) List(ctx context.Context) ([]Summary, error) {
	stored, err := s.stored.List(ctx)
	var list []Summary
	for _, summary := range stored {
		list = append(list, Summary(summary))
	}
	return list, err
}

// GC folds each document's records into one tightly compressed pack, and frees the space.
func (s *Store) GC(ctx context.Context) error {
	names, err := s.stored.Names(ctx)
	if err != nil {
		return err
	}
	for _, name := range names {
		unchanged := func(g *graph.Graph) (*graph.Graph, error) { return g, nil }
		if _, err := s.stored.Update(ctx, name, store.Write{Pack: store.Utmost}, unchanged); err != nil {
			return err
		}
	}
	return s.stored.Shrink(ctx)
}

// Fault is damage that Check found.
type Fault struct {
	Document string // "" for the database's own structure
	Err      error  // it matches ErrDamaged
}

// Check verifies the checksums and invariants of the named documents or, with no names, of
// the whole store. It returns the documents that it looked at, and what is damaged.
func (s *Store) Check(ctx context.Context, documents ...string) (checked []string, faults []Fault, err error) {
	note := func(document string, err error) error {
		if errors.Is(err, ErrDamaged) {
			faults, err = append(faults, Fault{document, err}), nil
		}
		return err
	}
	if len(documents) == 0 {
		if err := note("", s.stored.Verify(ctx)); err != nil {
			return nil, faults, err
		}
		if documents, err = s.stored.Names(ctx); err != nil && len(faults) == 0 {
			return nil, nil, err
		}
	}
	for _, name := range documents {
		if err := note(name, s.check(ctx, name)); err != nil {
			return nil, faults, err
		}
	}
	return documents, faults, nil
}

func (s *Store) check(ctx context.Context, name string) error {
	d, err := s.Document(ctx, name)
	if err != nil {
		return err
	}
	err = d.graph.Check(ctx)
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s: %w: document %q: %w", s.Name(), ErrDamaged, name, err)
	}
	if err != nil {
		return err
	}
	return s.stored.CheckReady(ctx, name, d.source.(stored).held)
}

// CopyTo copies a document, with its whole history, into another store. If that has an
// earlier state of the same history, it gains what is new; if it has any other document of
// the name, the error is [ErrExists]. CopyTo reports whether there was anything to copy.
func (s *Store) CopyTo(ctx context.Context, to *Store, document string) (copied bool, err error) {
	source, err := s.stored.Load(ctx, document, nil)
	if err != nil {
		return false, err
	}
	_, err = to.stored.Update(ctx, document, store.Write{Create: true}, func(g *graph.Graph) (*graph.Graph, error) {
		if g != nil && !source.Graph.Extends(g) {
			return nil, fmt.Errorf("%q %w in %s, with records that the one in %s lacks", document, ErrExists, to.Name(), s.Name())
		}
		copied = g == nil || !g.Extends(source.Graph)
		if !copied {
			return g, nil
		}
		return source.Graph, nil
	})
	return copied && err == nil, err
}
