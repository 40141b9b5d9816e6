package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
)

// This file reads collections. catalog.go says how they are stored, and bundles.go writes them.

// collection is what a Document knows of how its files are stored.
type collection struct {
	catalog catalog
	// loaded holds the bundles whose files the graph has, and bundleOf that of each file, by its id.
	loaded   map[int64]bool
	bundleOf map[graph.ID]int64
}

// wanted says which of a collection's files to load.
type wanted struct {
	partial bool // only the bundles that have had the paths
	paths   []string
	writing bool
	noSpine bool
}

// bundlesFor returns the bundles to load.
func (c catalog) bundlesFor(w wanted) catalog {
	if !w.partial {
		return c
	}
	bundles := c.holding(w.paths)
	// New files join the last bundle while it is small, so that each commit does not begin another.
	if last := len(c) - 1; w.writing && last >= 0 && c[last].isSmall() {
		if len(bundles) == 0 || bundles[len(bundles)-1].number != c[last].number {
			bundles = append(bundles, c[last])
		}
	}
	return bundles
}

// has reports whether a document that is up to date has all that is wanted.
func (d *Document) has(w wanted) bool {
	if d.collection == nil {
		return true
	}
	return !slices.ContainsFunc(d.collection.catalog.bundlesFor(w), func(b bundle) bool { return !d.collection.loaded[b.number] })
}

// fetched is what a transaction read of a document, before it is decoded.
type fetched struct {
	manifest *manifest
	chunks   [][]byte // of a document
	// spine returns that of a collection, which is decoded while the rest is fetched.
	spine   func() (*graph.Graph, error)
	catalog catalog
	bundles catalog
	// bundleChunks holds the chunks of each of the bundles.
	bundleChunks [][][]byte
}

func (s *Store) fetch(ctx context.Context, tx *sql.Tx, name string, m *manifest, w wanted) (f *fetched, err error) {
	f = &fetched{manifest: m}
	if !m.isCollection {
		f.chunks, err = s.chunks(ctx, tx, name, 0, lastChunk, m.segments)
		return f, err
	}
	spineChunks := int64(len(chunksOf(m.segments[:1])))
	if !w.noSpine {
		chunks, err := s.chunks(ctx, tx, name, 0, spineChunks-1, m.segments[:1])
		if err != nil {
			return nil, err
		}
		f.spine = sync.OnceValues(func() (*graph.Graph, error) { return decodeGraph(m.segments[:1], chunks) })
		go f.spine()
	}
	catalogChunks, err := s.chunks(ctx, tx, name, spineChunks, firstChunkOf(1)-1, m.segments[1:])
	if err != nil {
		return nil, err
	}
	structures, text, err := decompress(m.segments[1:], catalogChunks)
	if err == nil {
		f.catalog, err = parseCatalog(structures[0], text[1:])
	}
	if err != nil {
		return nil, s.damaged(name, err)
	}
	f.bundles = f.catalog.bundlesFor(w)
	if len(f.bundles) == len(f.catalog) { // one query is quicker, and also sees any chunk too many
		all, err := s.chunks(ctx, tx, name, firstChunkOf(1), lastChunk, f.catalog.segments())
		if err != nil {
			return nil, err
		}
		for _, b := range f.bundles {
			count := len(chunksOf([]segment{b.segment}))
			f.bundleChunks, all = append(f.bundleChunks, all[:count]), all[count:]
		}
		return f, nil
	}
	for _, b := range f.bundles {
		chunks, err := s.chunks(ctx, tx, name, firstChunkOf(b.number), firstChunkOf(b.number+1)-1, []segment{b.segment})
		if err != nil {
			return nil, err
		}
		f.bundleChunks = append(f.bundleChunks, chunks)
	}
	return f, nil
}

// decodeShares decodes the bundles, on every core.
func (f *fetched) decodeShares() ([]*graph.Graph, error) {
	shares := make([]*graph.Graph, len(f.bundles))
	err := parallel.Try(len(shares), parallel.AllCores, func(i int) (err error) {
		shares[i], err = decodeGraph([]segment{f.bundles[i].segment}, f.bundleChunks[i])
		if err == nil && !shares[i].IsCollection() {
			err = errors.New("a bundle holds no files")
		}
		f.bundleChunks[i] = nil
		return err
	})
	return shares, err
}

// unite joins shares to the spine.
func (f *fetched) unite(shares []*graph.Graph) (*graph.Graph, error) {
	spine, err := f.spine()
	if err != nil {
		return nil, err
	}
	return graph.Union(spine, shares)
}

func (f *fetched) decodeCollection() (*Document, error) {
	shares, err := f.decodeShares()
	if err != nil {
		return nil, err
	}
	c := &collection{catalog: f.catalog, loaded: map[int64]bool{}, bundleOf: map[graph.ID]int64{}}
	for i, share := range shares {
		c.loaded[f.bundles[i].number] = true
		for _, edge := range share.Paths() {
			c.bundleOf[share.ID(share.Node(edge))] = f.bundles[i].number
		}
	}
	g, err := f.unite(shares)
	return &Document{Graph: g, manifest: f.manifest, collection: c}, err
}

// decodeFile gives a graph with a file in focus, and with no other but those that its history is tied to.
func (f *fetched) decodeFile(path string) (*Document, error) {
	shares, err := f.decodeShares()
	if err != nil {
		return nil, err
	}
	for i, share := range shares {
		shares[i] = share.Around(path)
	}
	g, err := f.unite(shares)
	if err == nil && !g.SetFocus(path) {
		err = fmt.Errorf("its catalog lists %q in a bundle that lacks it", path)
	}
	// No bundle is there whole, so none counts as loaded.
	return &Document{Graph: g, manifest: f.manifest, collection: &collection{catalog: f.catalog}}, err
}

// LoadFile returns one file of a collection, for reading. See graph.SetFocus. That is held itself,
// if it is not nil and nothing has been written to the collection since.
func (s *Store) LoadFile(ctx context.Context, name, path string, held *Document) (*Document, error) {
	f, err := s.read(ctx, name, wanted{partial: true, paths: []string{path}}, held.is)
	if err != nil || f == nil {
		return held, err
	}
	if len(f.bundles) == 0 {
		return nil, f.neverHad(name, path)
	}
	d, err := f.decodeFile(path)
	if err != nil {
		return nil, s.damaged(name, err)
	}
	return d, nil
}

// neverHad is the error for a path that none of a collection's bundles lists.
func (f *fetched) neverHad(name, path string) error {
	var paths []string
	for _, b := range f.catalog {
		paths = append(paths, b.list()...)
	}
	return fmt.Errorf("%w: %s has no file %q%s", ErrNoDocument, name, path, diag.Suggest(path, slices.Values(paths)))
}

// Locate splits "NAME/PATH" into a collection and the path of a file in it, which it need not
// have. Any other name, and that of a document which exists, it returns as it is, with no path.
func (s *Store) Locate(ctx context.Context, name string) (document, path string, err error) {
	document = name
	if !strings.Contains(name, "/") {
		return document, "", nil
	}
	err = s.transact(ctx, reads, func(tx *sql.Tx) error {
		for end := len(name); end > 0; end = strings.LastIndexByte(name[:end], '/') {
			if CheckName(name[:end]) != nil {
				continue
			}
			m, err := s.findManifest(ctx, tx, name[:end])
			if err != nil {
				return err
			}
			if m != nil && (m.isCollection || end == len(name)) {
				document, path = name[:end], strings.TrimPrefix(name[end:], "/")
				break
			}
		}
		return nil
	})
	if errors.Is(err, ErrNoStore) {
		err = nil // what the caller does next will say so, or create it
	}
	return document, path, err
}
