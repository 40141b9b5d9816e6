package store

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/evograph/c2d/internal/graph"
)

// LoadLatest returns just the newest state of a document or, with a path, of one file of a collection.
func (s *Store) LoadLatest(ctx context.Context, name, path string) (*graph.Latest, error) {
	isWholeCollection := func(m *manifest) bool { return m.isCollection && path == "" }
	f, err := s.read(ctx, name, wanted{partial: true, paths: []string{path}, noSpine: true}, isWholeCollection)
	if err != nil {
		return nil, err
	}
	if f == nil {
		return nil, fmt.Errorf("%s: %w, want one of its files", name, graph.ErrCollection)
	}
	if path == "" {
		latest, err := decodeLatest(f.manifest.segments, f.chunks)
		if err != nil {
			return nil, s.damaged(name, err)
		}
		return latest, nil
	}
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

// decodeLatest decodes the structure while the text is decompressed, if that is long enough to wait for.
func decodeLatest(segments []segment, chunks [][]byte) (*graph.Latest, error) {
	s := newStreams(segments, chunks)
	readText := sync.OnceValues(func() (graph.Values, error) {
		err := s.fill(textStream)
		return graph.IndexValues(s.text), err
	})
	if len(s.text) >= longText {
		go readText()
	}
	var latest *graph.Latest
	err := s.fill(structureStream)
	if err == nil {
		latest, err = graph.DecodeLatest(s.structures, func() graph.Values {
			values, _ := readText() // its error comes first, below
			return values
		})
	}
	_, textErr := readText()
	return latest, cmp.Or(textErr, err)
}
