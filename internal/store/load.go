package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
)

// Document is a graph as it was loaded or last written.
type Document struct {
	Graph    *graph.Graph
	manifest *manifest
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

// Load returns a document's latest state. That is held itself, if it is not nil and nothing has been written since.
func (s *Store) Load(ctx context.Context, name string, held *Document) (d *Document, err error) {
	if err := CheckName(name); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoDocument, err)
	}
	var m *manifest
	var chunks [][]byte
	err = s.transact(ctx, reads, func(tx *sql.Tx) error {
		m, err = s.manifest(ctx, tx, name)
		if err == nil && !held.is(m) {
			chunks, err = s.chunks(ctx, tx, name, m)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if held.is(m) {
		return held, nil
	}
	// Decoding waits until the transaction is over, so that it holds up no writer.
	return s.decode(name, m, chunks)
}

func (d *Document) is(m *manifest) bool { return d != nil && bytes.Equal(d.manifest.stored, m.stored) }

func (s *Store) damaged(name string, cause error) error {
	return fmt.Errorf("%s: %w: document %q: %w", s.name, ErrDamaged, name, cause)
}

func (s *Store) decode(name string, m *manifest, chunks [][]byte) (*Document, error) {
	g, err := m.decode(chunks)
	if err != nil {
		return nil, s.damaged(name, err)
	}
	return &Document{Graph: g, manifest: m}, nil
}

func (s *Store) manifest(ctx context.Context, tx *sql.Tx, name string) (*manifest, error) {
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return nil, s.fail(err)
	}
	var stored []byte
	err = tx.QueryRowContext(ctx, "SELECT manifest FROM c2d_documents WHERE name = $1", key).Scan(&stored)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, s.missing(ctx, tx, name, key)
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
func (s *Store) missing(ctx context.Context, tx *sql.Tx, name, key string) error {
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

// chunks reads a document's chunks, and wants just those that its manifest lists.
func (s *Store) chunks(ctx context.Context, tx *sql.Tx, name string, m *manifest) (chunks [][]byte, err error) {
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return nil, s.fail(err)
	}
	rows, err := tx.QueryContext(ctx, "SELECT data FROM c2d_chunks WHERE document = $1 ORDER BY number", key)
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
	if err := m.verify(chunks); err != nil {
		return nil, s.damaged(name, err)
	}
	return chunks, nil
}
