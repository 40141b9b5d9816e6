package store

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"time"

	"github.com/evograph/c2d/internal/graph"
)

// Summary is what a manifest says of a document.
type Summary struct {
	Name    string
	Records int
	Now     graph.Instant
	Date    time.Time // of the last record
	Bytes   int64     // as stored
	// Collection is set for one, and Files is how many its latest state has.
	Collection bool
	Files      int
}

// List returns the documents, by name.
func (s *Store) List(ctx context.Context) (list []Summary, err error) {
	err = s.transact(ctx, reads, func(tx *sql.Tx) error {
		if err := s.backend.verify(ctx, tx, false); err != nil {
			return s.fail(err)
		}
		names, err := s.names(ctx, tx)
		if err != nil {
			return err
		}
		for _, name := range names {
			m, err := s.manifest(ctx, tx, name)
			if errors.Is(err, ErrNoDocument) {
				return s.damaged(name, errors.New("it is listed but cannot be found"))
			} else if err != nil {
				return err
			}
			readySize, err := s.readySize(ctx, tx, name)
			if err != nil {
				return s.fail(err)
			}
			list = append(list, Summary{
				Name: name, Records: m.records, Now: m.now, Date: m.date, Bytes: m.storedSize() + readySize,
				Collection: m.isCollection, Files: m.files,
			})
		}
		return nil
	})
	return list, err
}

// names returns every document that has a manifest or a chunk.
func (s *Store) names(ctx context.Context, tx *sql.Tx) ([]string, error) {
	names, err := s.namesFrom(ctx, tx, "SELECT name FROM c2d_documents UNION SELECT document FROM c2d_chunks")
	slices.Sort(names)
	// UNION trusts the order of the index, so a damaged one can repeat a name.
	return slices.Compact(names), err
}

// namesFrom returns the names of the documents whose keys a query selects.
func (s *Store) namesFrom(ctx context.Context, tx *sql.Tx, query string) (names []string, err error) {
	keys, listErr := column(ctx, tx, query) // a damaged store may give some keys before it fails
	for _, key := range keys {
		name, err := s.backend.name(ctx, tx, key)
		if err != nil {
			return names, s.fail(err)
		}
		names = append(names, name)
	}
	return names, s.fail(listErr)
}

// Names is List for a store that may be damaged: it reads no manifest.
func (s *Store) Names(ctx context.Context) (names []string, err error) {
	err = s.transact(ctx, reads, func(tx *sql.Tx) error {
		names, err = s.names(ctx, tx)
		return err
	})
	return names, err
}

// Verify checks the database's own structure.
func (s *Store) Verify(ctx context.Context) error {
	return s.transact(ctx, reads, func(tx *sql.Tx) error { return s.fail(s.backend.verify(ctx, tx, true)) })
}
