package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
)

// Document is a graph as it was loaded or last written.
type Document struct {
	Graph      *graph.Graph
	manifest   *manifest
	collection *collection // nil for a document
}

// CheckName refuses what cannot name a document.
func CheckName(name string) error {
	const longest = 255
	if strings.TrimSpace(name) == "" || len(name) > longest || !utf8.ValidString(name) ||
		strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%q cannot name a document: a name is text with no control characters, "+
			"within the limit of %d bytes", name, longest)
	}
	return nil
}

// Load returns the latest state of a document, or of a whole collection. That is held itself, if
// it is not nil and nothing has been written since.
func (s *Store) Load(ctx context.Context, name string, held *Document) (*Document, error) {
	return s.load(ctx, name, wanted{}, held)
}

// HasDocument reports whether a document, and no collection, can be found under a name.
func (s *Store) HasDocument(ctx context.Context, name string) (has bool) {
	_, err := s.read(ctx, name, wanted{}, func(m *manifest) bool {
		has = !m.isCollection
		return true // so that nothing is fetched
	})
	return has && err == nil
}

// LoadRecords is Load, but of a collection it need not give any file.
func (s *Store) LoadRecords(ctx context.Context, name string, held *Document) (*Document, error) {
	return s.load(ctx, name, wanted{partial: true}, held)
}

func (s *Store) load(ctx context.Context, name string, w wanted, held *Document) (*Document, error) {
	f, err := s.read(ctx, name, w, func(m *manifest) bool { return held.is(m) && held.has(w) })
	if err != nil {
		return nil, err
	}
	if f == nil {
		return held, nil
	}
	// Decoding waits until the transaction is over, so that it holds up no writer.
	return s.decode(name, f)
}

// read fetches a document in a transaction of its own. It returns nil if the caller has that state already.
func (s *Store) read(ctx context.Context, name string, w wanted, isHeld func(*manifest) bool) (f *fetched, err error) {
	err = s.reading(ctx, name, func(tx *sql.Tx, m *manifest) (err error) {
		if !isHeld(m) {
			f, err = s.fetch(ctx, tx, name, m, w)
		}
		return err
	})
	return f, err
}

// reading runs work on a document's manifest, in a transaction of its own.
func (s *Store) reading(ctx context.Context, name string, work func(*sql.Tx, *manifest) error) error {
	if err := CheckName(name); err != nil {
		return fmt.Errorf("%w: %w", ErrNoDocument, err)
	}
	return s.transact(ctx, reads, func(tx *sql.Tx) error {
		m, err := s.manifest(ctx, tx, name)
		if err != nil {
			return err
		}
		return work(tx, m)
	})
}

func (d *Document) is(m *manifest) bool { return d != nil && bytes.Equal(d.manifest.stored, m.stored) }

func (s *Store) damaged(name string, cause error) error {
	return fmt.Errorf("%s: %w: document %q: %w", s.name, ErrDamaged, name, cause)
}

func (s *Store) decode(name string, f *fetched) (d *Document, err error) {
	if f.manifest.isCollection {
		d, err = f.decodeCollection()
	} else {
		d = &Document{manifest: f.manifest}
		d.Graph, err = decodeGraph(f.manifest.segments, f.chunks)
	}
	if err == nil && d.Graph.IsCollection() != f.manifest.isCollection {
		err = errors.New("its manifest is of another kind")
	}
	if err != nil {
		return nil, s.damaged(name, err)
	}
	return d, nil
}

func (s *Store) manifest(ctx context.Context, tx *sql.Tx, name string) (*manifest, error) {
	m, err := s.findManifest(ctx, tx, name)
	if m == nil && err == nil {
		return nil, s.missing(ctx, tx, name)
	}
	return m, err
}

// findManifest returns nil if there is none.
func (s *Store) findManifest(ctx context.Context, tx *sql.Tx, name string) (*manifest, error) {
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return nil, s.fail(err)
	}
	var stored []byte
	err = tx.QueryRowContext(ctx, "SELECT manifest FROM c2d_documents WHERE name = $1", key).Scan(&stored)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	} else if err != nil {
		return nil, s.fail(err)
	}
	m, err := parseManifest(name, stored)
	if err != nil {
		return nil, s.damaged(name, err)
	}
	return m, nil
}

// missing tells a document that never was from one whose manifest is lost.
func (s *Store) missing(ctx context.Context, tx *sql.Tx, name string) error {
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return s.fail(err)
	}
	var chunks int
	if err := tx.QueryRowContext(ctx, "SELECT count(*) FROM c2d_chunks WHERE document = $1", key).Scan(&chunks); err != nil {
		return s.fail(err)
	} else if chunks > 0 {
		return s.damaged(name, errors.New("its manifest is missing"))
	}
	names, err := s.namesFrom(ctx, tx, "SELECT name FROM c2d_documents")
	if err != nil {
		return err
	}
	return fmt.Errorf("%w: %s has no document %q%s", ErrNoDocument, s.name, name, diag.Suggest(name, slices.Values(names)))
}

// column returns the one column of a query's rows.
func column(ctx context.Context, tx *sql.Tx, query string) (values []string, err error) {
	rows, err := tx.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var value string
		if err := rows.Scan(&value); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

// lastChunk is the largest number that a chunk can have.
const lastChunk int64 = math.MaxInt64

// chunks reads a document's chunks in a range of numbers, and wants just those that some segments list.
func (s *Store) chunks(ctx context.Context, tx *sql.Tx, name string, first, last int64, segments []segment) (chunks [][]byte, err error) {
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return nil, s.fail(err)
	}
	rows, err := tx.QueryContext(ctx, "SELECT data FROM c2d_chunks WHERE document = $1 AND number BETWEEN $2 AND $3 ORDER BY number",
		key, first, last)
	if err != nil {
		return nil, s.fail(err)
	}
	defer rows.Close()
	for rows.Next() {
		var data []byte
		if err := rows.Scan(&data); err != nil {
			return nil, s.fail(err)
		}
		chunks = append(chunks, data)
	}
	if err := rows.Err(); err != nil {
		return nil, s.fail(err)
	}
	if err := verify(segments, chunks); err != nil {
		return nil, s.damaged(name, err)
	}
	return chunks, nil
}
