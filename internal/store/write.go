package store

import (
	"context"
	"database/sql"
	"errors"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// Write says how Update treats a document.
type Write struct {
	// Create allows the store and the document to be new. The graph is then nil.
	Create bool
	// Held is what an earlier Update returned. It saves loading the document again.
	Held *Document
	// Pack folds everything into one pack, with at least this effort.
	Pack Effort
}

// Segments are folded into the pack once there are this many, or once they come to a
// quarter of its size and are no longer small.
const (
	mostSegments  = 32
	smallSegments = 256 << 10
)

// Update gives a document's graph to change, with other writers to it waiting, and stores
// what the graph that it returns has gained, in one transaction. After an error nothing is
// stored, unless it is ErrInDoubt, and w.Held must not be used again.
func (s *Store) Update(ctx context.Context, name string, w Write, change func(*graph.Graph) (*graph.Graph, error)) (*Document, error) {
	var d *Document
	err := s.writing(ctx, name, w.Create, func(tx *sql.Tx, m *manifest) error {
		old, err := s.current(ctx, tx, name, m, w.Held)
		if err != nil {
			return err
		}
		var mark graph.Mark
		if old.Graph != nil {
			mark = old.Graph.Mark()
		}
		g, err := change(old.Graph)
		if err != nil {
			return err
		}
		d = &Document{Graph: g, manifest: old.manifest}
		if g == nil || g.Mark() == mark && w.Pack == Quick {
			return nil // there is nothing to store
		}
		if err := g.CheckCapacity(); err != nil {
			return err
		}
		d.manifest, err = s.save(ctx, tx, name, d, mark, w.Pack)
		return err
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// current returns the document that a manifest describes: held, if that is still it. With no
// manifest, it is a document with no graph.
func (s *Store) current(ctx context.Context, tx *sql.Tx, name string, m *manifest, held *Document) (*Document, error) {
	if m == nil {
		return &Document{manifest: &manifest{}}, nil
	}
	if held.is(m) {
		return held, nil
	}
	chunks, err := s.chunks(ctx, tx, name, m)
	if err != nil {
		return nil, err
	}
	return s.decode(name, m, chunks)
}

// writing runs work with a document locked. The manifest is nil if the document is new.
func (s *Store) writing(ctx context.Context, name string, create bool, work func(*sql.Tx, *manifest) error) error {
	if err := CheckName(name); err != nil {
		return err
	}
	if create {
		if err := s.create(ctx); err != nil {
			return s.fail(err)
		}
	}
	return s.transact(ctx, writes, func(tx *sql.Tx) error {
		if err := s.backend.lock(ctx, tx, name); err != nil {
			return s.fail(err)
		}
		m, err := s.manifest(ctx, tx, name)
		if err != nil && !(create && errors.Is(err, ErrNoDocument)) {
			return err
		}
		return work(tx, m)
	})
}

// save stores what a graph has gained since a mark as one more segment, or all of it as a new pack.
func (s *Store) save(ctx context.Context, tx *sql.Tx, name string, d *Document, since graph.Mark, effort Effort) (*manifest, error) {
	kept := d.manifest.segments
	var structure, text []byte
	if len(kept) > 0 && len(kept) <= mostSegments && effort == Quick {
		structure, text = d.Graph.Encode(since)
		recent := int64(len(structure)+len(text)) + sizeOf(kept[1:])
		quarterOfPack := sizeOf(kept[:1]) / 4
		if recent > max(smallSegments, quarterOfPack) {
			kept = nil
		}
	} else {
		kept = nil
	}
	if kept == nil {
		structure, text = d.Graph.Encode(graph.Mark{})
	}
	added, chunks, err := compress(structure, text, effort)
	if err != nil {
		return nil, err
	}
	m := newManifest(name, d.Graph, append(slices.Clip(kept), added))
	if err := m.checkSize(); err != nil {
		return nil, err
	}
	key, err := s.backend.key(ctx, tx, name)
	if err != nil {
		return nil, s.fail(err)
	}
	return m, s.fail(put(ctx, tx, key, m, chunks))
}

// put stores a manifest with its last chunks. If those are all, it replaces the older ones.
func put(ctx context.Context, tx *sql.Tx, key string, m *manifest, chunks [][]byte) error {
	first := m.chunkCount() - len(chunks)
	if first == 0 {
		if _, err := tx.ExecContext(ctx, "DELETE FROM c2d_chunks WHERE document = $1", key); err != nil {
			return err
		}
	}
	for i, chunk := range chunks {
		if _, err := tx.ExecContext(ctx, "INSERT INTO c2d_chunks VALUES ($1, $2, $3)", key, first+i, chunk); err != nil {
			return err
		}
	}
	const upsert = "INSERT INTO c2d_documents VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET manifest = excluded.manifest"
	_, err := tx.ExecContext(ctx, upsert, key, m.stored)
	return err
}

// Shrink gives the space that packing has freed back to the system.
func (s *Store) Shrink(ctx context.Context) error { return s.fail(s.backend.shrink(ctx, s.db)) }
