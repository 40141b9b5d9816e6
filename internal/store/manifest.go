package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/zeebo/xxh3"
)

// manifest lists a document's segments, the pack first, and vouches for their chunks.
type manifest struct {
	records  int
	now      graph.Instant
	date     time.Time
	segments []segment
	// A collection's segments are its head.
	isCollection bool
	files        int   // in its latest state
	bundleBytes  int64 // as stored

	stored []byte
}

// segment is the chunks of a structure stream, and those of a text stream.
type segment [2][]chunk

const (
	structureStream = iota
	textStream
)

type chunk struct {
	size, storedSize int64
	checksum         uint64
}

const checksumSize = 8

// newManifest returns a manifest that is still to be sealed.
func newManifest(g *graph.Graph, segments []segment) *manifest {
	records := g.Records()
	return &manifest{records: len(records), now: g.Now(), date: records[len(records)-1].Date, segments: segments}
}

// seal gives the manifest its stored form.
func (m *manifest) seal(name string) {
	var b []byte
	for _, n := range []int64{int64(m.records), int64(m.now), m.date.Unix(), int64(len(m.segments))} {
		b = binary.AppendVarint(b, n)
	}
	for _, s := range m.segments {
		b = s.appendTo(b)
	}
	if m.isCollection {
		b = binary.AppendVarint(b, int64(m.files))
		b = binary.AppendVarint(b, m.bundleBytes)
	}
	m.stored = binary.LittleEndian.AppendUint64(b, manifestChecksum(name, b))
}

func (s segment) appendTo(b []byte) []byte {
	for _, stream := range s {
		b = binary.AppendVarint(b, int64(len(stream)))
		for _, c := range stream {
			b = binary.AppendVarint(b, c.size)
			b = binary.AppendVarint(b, c.storedSize)
			b = binary.LittleEndian.AppendUint64(b, c.checksum)
		}
	}
	return b
}

// numberReader reads a manifest or a catalog. Once it has failed, what it gives means nothing.
type numberReader struct {
	rest   []byte
	failed bool
}

func (r *numberReader) number() int64 {
	n, size := binary.Varint(r.rest)
	r.failed = r.failed || size <= 0
	r.rest = r.rest[max(size, 0):]
	return n
}

func (r *numberReader) segment() (s segment) {
	for stream := range s {
		for chunks := r.number(); chunks > 0 && !r.failed; chunks-- {
			c := chunk{size: r.number(), storedSize: r.number()}
			if c.size <= 0 || c.size > chunkSize || len(r.rest) < checksumSize {
				r.failed = true
				break
			}
			c.checksum, r.rest = binary.LittleEndian.Uint64(r.rest), r.rest[checksumSize:]
			s[stream] = append(s[stream], c)
		}
	}
	return s
}

// manifestChecksum covers the name too, so that one document cannot pass for another.
func manifestChecksum(name string, body []byte) uint64 {
	return xxh3.Hash(append([]byte(name+"\x00"), body...))
}

// isManifestOf reports whether stored bytes pass their checksum as the manifest of a document.
func isManifestOf(name string, stored []byte) bool {
	cut := len(stored) - checksumSize
	return cut >= 0 && binary.LittleEndian.Uint64(stored[cut:]) == manifestChecksum(name, stored[:cut])
}

func parseManifest(name string, stored []byte) (*manifest, error) {
	if !isManifestOf(name, stored) {
		return nil, errors.New("its manifest fails its checksum")
	}
	r := &numberReader{rest: stored[:len(stored)-checksumSize]}
	m := &manifest{records: int(r.number()), now: graph.Instant(r.number()), date: time.Unix(r.number(), 0).UTC(), stored: stored}
	for segments := r.number(); segments > 0 && !r.failed; segments-- {
		m.segments = append(m.segments, r.segment())
	}
	const headSegments = 2
	if len(r.rest) > 0 && len(m.segments) == headSegments {
		m.isCollection = true
		m.files = int(r.number())
		m.bundleBytes = r.number()
	}
	if r.failed || len(r.rest) > 0 || len(m.segments) == 0 {
		return nil, errors.New("its manifest is malformed")
	}
	return m, m.checkSize()
}

func (m *manifest) checkSize() error {
	if sizeOf(m.segments) >= limit.Decompressed {
		return limit.Exceeded("the decompressed history", limit.Decompressed, "bytes")
	}
	return nil
}

// chunksOf returns the chunks in their stored order.
func chunksOf(segments []segment) (all []chunk) {
	for _, s := range segments {
		all = append(append(all, s[structureStream]...), s[textStream]...)
	}
	return all
}

func sizeOf(segments []segment) (size int64) {
	for _, c := range chunksOf(segments) {
		size += c.size
	}
	return size
}

func (m *manifest) chunkCount() int { return len(chunksOf(m.segments)) }

func storedSizeOf(segments []segment) (size int64) {
	for _, c := range chunksOf(segments) {
		size += c.storedSize
	}
	return size
}

func (m *manifest) storedSize() int64 {
	return int64(len(m.stored)) + storedSizeOf(m.segments) + m.bundleBytes
}

// verify wants chunks to be just those of some segments.
func verify(segments []segment, chunks [][]byte) error {
	want := chunksOf(segments)
	if len(chunks) != len(want) {
		return fmt.Errorf("it has %d chunks, and its manifest lists %d", len(chunks), len(want))
	}
	for i, c := range want {
		if int64(len(chunks[i])) != c.storedSize || xxh3.Hash(chunks[i]) != c.checksum {
			return fmt.Errorf("chunk %d fails its checksum", i)
		}
	}
	return nil
}
