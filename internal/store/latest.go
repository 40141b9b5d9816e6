package store

import (
	"context"
	"database/sql"
	"fmt"
	"io"

	"github.com/evograph/c2d/internal/graph"
)

// Latest is the newest state of one document.
type Latest interface{ Write(io.Writer) error }

// LoadLatest returns just the newest state of a document or, with a path, of one file of a collection.
func (s *Store) LoadLatest(ctx context.Context, name, path string) (Latest, error) {
	var f *fetched
	var ready []byte
	fetch := func(tx *sql.Tx, m *manifest) (err error) {
		f, err = s.fetch(ctx, tx, name, m, wanted{partial: true, paths: []string{path}, noSpine: true})
		return err
	}
	err := s.reading(ctx, name, func(tx *sql.Tx, m *manifest) error {
		if path != "" {
			return fetch(tx, m)
		}
		if m.isCollection {
			return fmt.Errorf("%s: %w, want one of its files", name, graph.ErrCollection)
		}
		// If the ready snapshot is damaged, the history serves. The check reports it.
		data, _, _ := s.readReady(ctx, tx, name, m)
		ready = m.readyFrame(data)
		if ready != nil {
			return nil
		}
		return fetch(tx, m)
	})
	if err != nil {
		return nil, err
	}
	if path != "" {
		return s.latestFile(name, path, f)
	}
	var latest Latest
	if ready != nil {
		latest, err = decompressReady(ready)
	} else {
		latest, err = decodeLatest(f.manifest.segments, f.chunks)
	}
	if err != nil {
		return nil, s.damaged(name, err)
	}
	return latest, nil
}

// latestFile looks for a file in each of the bundles that have had its path.
func (s *Store) latestFile(name, path string, f *fetched) (Latest, error) {
	if len(f.bundles) == 0 {
		return nil, f.neverHad(name, path)
	}
	for i, b := range f.bundles {
		latest, err := decodeLatest([]segment{b.segment}, f.bundleChunks[i])
		if err != nil {
			return nil, s.damaged(name, err)
		}
		if latest.SetFile(path) {
			return latest, nil
		}
	}
	return nil, fmt.Errorf("%w: there is no %s at instant %d", graph.ErrNoFile, path, f.manifest.now)
}

func decodeLatest(segments []segment, chunks [][]byte) (latest *graph.Latest, err error) {
	s := newStreams(segments, chunks)
	var values graph.Values
	decode := func(awaitText func()) (err error) {
		latest, err = graph.DecodeLatest(s.structures, func() graph.Values {
			awaitText()
			return values
		})
		return err
	}
	err = s.overlap(decode, func() { values = graph.IndexValues(s.text) })
	return latest, err
}
