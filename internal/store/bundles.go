package store

import (
	"context"
	"database/sql"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/parallel"
)

// bundleSize is about how much memory the files of one bundle take together, unless one alone
// takes more. Reading a file decodes its whole bundle, which at this size takes about a millisecond;
// and files compress far better together than one by one.
const bundleSize = 64 << 10

// isSmall goes by the stored streams, which are about a quarter of the size in memory.
func (b bundle) isSmall() bool { return sizeOf([]segment{b.segment}) < bundleSize/8 }

// rebundling is the bundles that one write replaces, and those that take their place.
type rebundling struct {
	replaced map[int64]bool
	files    [][]graph.Row // of each new bundle
}

// rebundle regroups the files of the bundles in which anything has changed since a mark. With
// the zero Mark, that is all of them.
func (c *collection) rebundle(g *graph.Graph, since graph.Mark) rebundling {
	r := rebundling{replaced: map[int64]bool{}}
	if since == (graph.Mark{}) {
		for _, b := range c.catalog {
			r.replaced[b.number] = true
		}
	}
	clusters := g.Clusters(since)
	hasNewFiles := false
	for _, cluster := range clusters {
		for _, file := range cluster.Files {
			if number, stored := c.bundleOf[g.ID(file)]; !stored {
				hasNewFiles = true
			} else if cluster.Changed {
				r.replaced[number] = true
			}
		}
	}
	if last := len(c.catalog) - 1; hasNewFiles && last >= 0 && c.catalog[last].isSmall() && c.loaded[c.catalog[last].number] {
		r.replaced[c.catalog[last].number] = true
	}
	size := 0
	for _, cluster := range clusters {
		if !cluster.Changed && !r.replaced[c.bundleOf[g.ID(cluster.Files[0])]] {
			continue
		}
		// A bundle may pass the size by half, so that one which grows a little does not shed a sliver.
		if len(r.files) == 0 || size >= bundleSize || size+cluster.Size > bundleSize*3/2 {
			r.files, size = append(r.files, nil), 0
		}
		last := len(r.files) - 1
		r.files[last] = append(r.files[last], cluster.Files...)
		size += cluster.Size
	}
	return r
}

// saveCollection stores the bundles whose files have changed since a mark, and a new head.
func (s *Store) saveCollection(ctx context.Context, tx *sql.Tx, name, key string, d *Document, since graph.Mark, effort Effort) error {
	g, old := d.Graph, d.collection
	if old == nil {
		old = &collection{}
	}
	r := old.rebundle(g, since)
	c := &collection{loaded: map[int64]bool{}, bundleOf: map[graph.ID]int64{}}
	maps.Copy(c.bundleOf, old.bundleOf)
	nextNumber := int64(1)
	for _, b := range old.catalog {
		if !r.replaced[b.number] {
			c.catalog = append(c.catalog, b)
			c.loaded[b.number] = old.loaded[b.number]
			nextNumber = b.number + 1
		}
	}
	shares := g.Split(r.files)
	compressor, err := newCompressor(effort, len(shares)*bundleSize/4)
	if err != nil {
		return err
	}
	added, chunks := make(catalog, len(shares)), make([][][]byte, len(shares))
	parallel.Each(len(shares), mostWorkers, func(i int) {
		added[i] = bundle{number: nextNumber + int64(i), paths: pathsOf(shares[i])}
		added[i].segment, chunks[i] = compressor.compress(shares[i].Encode(graph.Mark{}))
		shares[i] = nil
	})
	for i, b := range added {
		c.loaded[b.number] = true
		for _, file := range r.files[i] {
			c.bundleOf[g.ID(file)] = b.number
		}
	}
	c.catalog = append(c.catalog, added...)
	if sizeOf(c.catalog.segments()) >= limit.Decompressed {
		return limit.Exceeded("the decompressed history", limit.Decompressed, "bytes")
	}

	for number := range r.replaced {
		if err := deleteChunks(ctx, tx, key, firstChunkOf(number), firstChunkOf(number+1)-1); err != nil {
			return s.fail(err)
		}
	}
	for i, b := range added {
		if err := insertChunks(ctx, tx, key, firstChunkOf(b.number), chunks[i]); err != nil {
			return s.fail(err)
		}
	}
	spine, spineChunks := compressor.compress(g.Spine().Encode(graph.Mark{}))
	listing, listingChunks := compressor.compress(c.catalog.encode())
	m := newManifest(g, []segment{spine, listing})
	m.isCollection = true
	m.files = d.manifest.files + g.FilesGained(since)
	if since == (graph.Mark{}) {
		m.files = g.FilesGained(since)
	}
	m.bundleBytes = storedSizeOf(c.catalog.segments())
	m.seal(name)
	d.manifest, d.collection = m, c
	return s.fail(put(ctx, tx, key, m, append(spineChunks, listingChunks...)))
}

func pathsOf(share *graph.Graph) string {
	var paths []string
	for path := range share.Paths() {
		paths = append(paths, path)
	}
	return "\x00" + strings.Join(slices.Compact(paths), "\x00") + "\x00"
}
