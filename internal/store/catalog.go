package store

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// A collection is stored as a head and bundles. The head is two segments: the spine, which has the
// records, and the catalog, which lists the bundles. A bundle is one segment with the whole
// history of some files.

// bundle is what the catalog says of one.
type bundle struct {
	number  int64 // from 1
	segment segment
	// paths holds each path that one of its files has had, between NULs.
	paths string
}

// bundleShift leaves room, in the number of a chunk, for its place within its bundle. The head is bundle 0.
const bundleShift = 32

func firstChunkOf(bundle int64) int64 { return bundle << bundleShift }

// catalog lists a collection's bundles, by number.
type catalog []bundle

func (c catalog) encode() (structure, text []byte) {
	for _, b := range c {
		structure = binary.AppendVarint(structure, b.number)
		structure = b.segment.appendTo(structure)
		structure = binary.AppendVarint(structure, int64(len(b.paths)))
		text = append(text, b.paths...)
	}
	return structure, text
}

func parseCatalog(structure, text []byte) (c catalog, err error) {
	r, paths := &numberReader{rest: structure}, xmltext.View(text)
	for len(r.rest) > 0 {
		b := bundle{number: r.number(), segment: r.segment()}
		size := r.number()
		inOrder := b.number > 0 && (len(c) == 0 || b.number > c[len(c)-1].number)
		if r.failed || !inOrder || size < 0 || size > int64(len(paths)) {
			return nil, errors.New("its catalog is malformed")
		}
		b.paths, paths = paths[:size], paths[size:]
		c = append(c, b)
	}
	return c, nil
}

// holding returns the bundles that have had a file at one of the paths.
func (c catalog) holding(paths []string) catalog {
	const few = 16 // up to so many are quicker to search for, one by one
	var listed []string
	for _, path := range paths {
		listed = append(listed, "\x00"+path+"\x00")
	}
	holds := func(b bundle) bool {
		return slices.ContainsFunc(listed, func(path string) bool { return strings.Contains(b.paths, path) })
	}
	if len(paths) > few {
		wanted := map[string]bool{}
		for _, path := range paths {
			wanted[path] = true
		}
		holds = func(b bundle) bool {
			return slices.ContainsFunc(b.list(), func(path string) bool { return wanted[path] })
		}
	}
	var holders catalog
	for _, b := range c {
		if holds(b) {
			holders = append(holders, b)
		}
	}
	return holders
}

func (b bundle) list() []string { return strings.Split(strings.Trim(b.paths, "\x00"), "\x00") }

func (c catalog) segments() []segment {
	segments := make([]segment, len(c))
	for i, b := range c {
		segments[i] = b.segment
	}
	return segments
}
