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
	stored   []byte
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

func newManifest(name string, g *graph.Graph, segments []segment) *manifest {
	records := g.Records()
	m := &manifest{records: len(records), now: g.Now(), date: records[len(records)-1].Date, segments: segments}
	var b []byte
	for _, n := range []int64{int64(m.records), int64(m.now), m.date.Unix(), int64(len(segments))} {
		b = binary.AppendVarint(b, n)
	}
	for _, s := range segments {
		for _, stream := range s {
			b = binary.AppendVarint(b, int64(len(stream)))
			for _, c := range stream {
				b = binary.AppendVarint(b, c.size)
				b = binary.AppendVarint(b, c.storedSize)
				b = binary.LittleEndian.AppendUint64(b, c.checksum)
			}
		}
	}
	m.stored = binary.LittleEndian.AppendUint64(b, manifestChecksum(name, b))
	return m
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
	rest, whole := stored[:len(stored)-checksumSize], true
	number := func() int64 {
		n, size := binary.Varint(rest)
		whole, rest = whole && size > 0, rest[max(size, 0):]
		return n
	}
	m := &manifest{records: int(number()), now: graph.Instant(number()), date: time.Unix(number(), 0).UTC(), stored: stored}
	for segments := number(); segments > 0 && whole; segments-- {
		var s segment
		for stream := range s {
			for chunks := number(); chunks > 0 && whole; chunks-- {
				c := chunk{size: number(), storedSize: number()}
				whole = whole && c.size > 0 && c.size <= chunkSize && len(rest) >= checksumSize
				if whole {
					c.checksum, rest = binary.LittleEndian.Uint64(rest), rest[checksumSize:]
					s[stream] = append(s[stream], c)
				}
			}
		}
		m.segments = append(m.segments, s)
	}
	if !whole || len(rest) > 0 || len(m.segments) == 0 {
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

func (m *manifest) storedSize() int64 {
	size := int64(len(m.stored))
	for _, c := range chunksOf(m.segments) {
		size += c.storedSize
	}
	return size
}

func (m *manifest) verify(chunks [][]byte) error {
	want := chunksOf(m.segments)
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
