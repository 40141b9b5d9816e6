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
	// Replace stores the graph in place of what was there, which it need not extend. A nil graph
	// removes the document. It is for caches: what users have recorded never changes.
	Replace bool
	// Partial loads, of a collection, only the records and at least the files that have had the
	// Paths. It cannot go with Pack or Replace.
	Partial bool
	Paths   []string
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
		old, err := s.current(ctx, tx, name, m, w)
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
		d = &Document{Graph: g, manifest: old.manifest, collection: old.collection}
		switch {
		case g == nil && w.Replace:
			return s.remove(ctx, tx, name)
		case g == nil, g == old.Graph && g.Mark() == mark && w.Pack == Quick:
			return nil // there is nothing to store
		case w.Replace, w.Pack != Quick, g != old.Graph:
			mark = graph.Mark{}
		}
		return s.save(ctx, tx, name, d, mark, w.Pack)
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// current returns the document that a manifest describes: w.Held, if that is still it. With no
// manifest, it is a document with no graph.
func (s *Store) current(ctx context.Context, tx *sql.Tx, name string, m *manifest, w Write) (*Document, error) {
	if m == nil {
		return &Document{manifest: &manifest{}}, nil
	}
	files := wanted{partial: w.Partial, paths: w.Paths, writing: true}
	if w.Held.is(m) && w.Held.has(files) {
		return w.Held, nil
	}
	f, err := s.fetch(ctx, tx, name, m, files)
	if err != nil {
		return nil, err
	}
	return s.decode(name, f)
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

// save stores what a document's graph has gained since a mark or, with the zero Mark, all of it
// afresh. It brings the document's manifest up to date.
func (s *Store) save(ctx context.Context, tx *sql.Tx, name string, d *Document, since graph.Mark, effort Effort) error {
	if err := d.Graph.CheckCapacity(); err != nil {
		return err
	}
	key, err := s.backend.key(ctx, tx, name)
	if err == nil {
		err = upgrade(ctx, tx, d.Graph.FormatVersion())
	}
	if err != nil {
		return s.fail(err)
	}
	if d.Graph.IsCollection() {
		return s.saveCollection(ctx, tx, name, key, d, since, effort)
	}
	kept, structure, text := nextSegment(d, since)
	compressor, err := newCompressor(effort, len(structure)+len(text))
	if err != nil {
		return err
	}
	added, chunks := compressor.compress(structure, text)
	d.manifest = newManifest(d.Graph, append(slices.Clip(kept), added))
	d.manifest.seal(name)
	if err := d.manifest.checkSize(); err != nil {
		return err
	}
	err = put(ctx, tx, key, d.manifest, chunks)
	if err == nil {
		err = s.dropReady(ctx, tx, name)
	}
	if err == nil && effort != Quick {
		err = s.keepReady(ctx, tx, name, d, compressor)
	}
	return s.fail(err)
}

// nextSegment encodes what a graph has gained as one more segment or, keeping none, all of it as a new pack.
func nextSegment(d *Document, since graph.Mark) (kept []segment, structure, text []byte) {
	kept = d.manifest.segments
	if since != (graph.Mark{}) && len(kept) <= mostSegments {
		structure, text = d.Graph.Encode(since)
		recent := int64(len(structure)+len(text)) + sizeOf(kept[1:])
		quarterOfPack := sizeOf(kept[:1]) / 4
		if recent <= max(smallSegments, quarterOfPack) {
			return kept, structure, text
		}
	}
	structure, text = d.Graph.Encode(graph.Mark{})
	return nil, structure, text
}

// put stores a manifest with its last chunks. If those are all, it replaces the older ones.
func put(ctx context.Context, tx *sql.Tx, key string, m *manifest, chunks [][]byte) error {
	first := m.chunkCount() - len(chunks)
	if first == 0 {
		if err := deleteChunks(ctx, tx, key, 0, firstChunkOf(1)-1); err != nil {
			return err
		}
	}
	if err := insertChunks(ctx, tx, key, int64(first), chunks); err != nil {
		return err
	}
	const upsert = "INSERT INTO c2d_documents VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET manifest = excluded.manifest"
	_, err := tx.ExecContext(ctx, upsert, key, m.stored)
	return err
}

func insertChunks(ctx context.Context, tx *sql.Tx, key string, first int64, chunks [][]byte) error {
	for i, chunk := range chunks {
		if _, err := tx.ExecContext(ctx, "INSERT INTO c2d_chunks VALUES ($1, $2, $3)", key, first+int64(i), chunk); err != nil {
			return err
		}
	}
	return nil
}

func deleteChunks(ctx context.Context, tx *sql.Tx, key string, first, last int64) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM c2d_chunks WHERE document = $1 AND number BETWEEN $2 AND $3", key, first, last)
	return err
}

func (s *Store) remove(ctx context.Context, tx *sql.Tx, name string) error {
	key, err := s.backend.key(ctx, tx, name)
	if err == nil {
		err = deleteChunks(ctx, tx, key, 0, lastChunk)
	}
	if err == nil {
		_, err = tx.ExecContext(ctx, "DELETE FROM c2d_documents WHERE name = $1", key)
	}
	if err == nil {
		err = s.dropReady(ctx, tx, name)
	}
	return s.fail(err)
}

// Shrink gives the space that packing has freed back to the system.
func (s *Store) Shrink(ctx context.Context) error { return s.fail(s.backend.shrink(ctx, s.db)) }
