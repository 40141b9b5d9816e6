package store

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/klauspost/compress/zstd"
	"github.com/zeebo/xxh3"
)

// chunkSize is the most of a stream that is compressed as one.
const chunkSize = 4 << 20

// mostWorkers bounds the cores that compress or decompress, since each needs its own buffers.
const mostWorkers = 4

// Effort is how hard to compress.
type Effort int

// The efforts: for a commit, after an import, and for gc.
const (
	Quick Effort = iota
	Thorough
	Utmost
)

// compressor compresses segments. Several goroutines may use it.
type compressor struct{ encoder *zstd.Encoder }

// newCompressor returns one for about so many bytes in all.
func newCompressor(effort Effort, size int) (compressor, error) {
	const small, huge = 64 << 10, 32 << 20
	level, concurrency := zstd.SpeedDefault, min(runtime.GOMAXPROCS(0), mostWorkers)
	switch {
	case effort == Utmost && size < huge:
		level = zstd.SpeedBestCompression
	case effort != Quick:
		level = zstd.SpeedBetterCompression
	case size < small: // setting a larger encoder up would take longer than the work
		level, concurrency = zstd.SpeedFastest, 1
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderCRC(false),
		zstd.WithEncoderConcurrency(concurrency), zstd.WithWindowSize(chunkSize), zstd.WithLowerEncoderMem(true))
	return compressor{encoder}, err
}

func (c compressor) compress(structure, text []byte) (s segment, chunks [][]byte) {
	pieces := slices.Collect(slices.Chunk(structure, chunkSize))
	firstText := len(pieces)
	pieces = slices.AppendSeq(pieces, slices.Chunk(text, chunkSize))
	chunks, list := make([][]byte, len(pieces)), make([]chunk, len(pieces))
	parallel.Each(len(pieces), mostWorkers, func(i int) {
		chunks[i] = c.encoder.EncodeAll(pieces[i], []byte{})
		list[i] = chunk{size: int64(len(pieces[i])), storedSize: int64(len(chunks[i])), checksum: xxh3.Hash(chunks[i])}
	})
	return segment{list[:firstText:firstText], list[firstText:]}, chunks
}

// decompressor is shared, since setting one up costs as much as a small bundle does.
var decompressor = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(2*chunkSize))
})

// decompress puts verified chunks straight into their places: each segment's structure, and one text.
func decompress(segments []segment, chunks [][]byte) (structures [][]byte, text []byte, err error) {
	var textSize int64
	for _, s := range segments {
		textSize += sizeOf([]segment{{textStream: s[textStream]}})
	}
	// The spare room takes a commit's new text, and costs nothing until then.
	spare := textSize / 16
	text = make([]byte, 1, 1+textSize+spare) // a graph's text begins with one byte that is not stored
	structures = make([][]byte, len(segments))
	var targets [][]byte
	for i, s := range segments {
		structures[i] = make([]byte, 0, sizeOf([]segment{{structureStream: s[structureStream]}}))
		for stream, buffer := range [...]*[]byte{structureStream: &structures[i], textStream: &text} {
			for _, c := range s[stream] {
				start, end := len(*buffer), len(*buffer)+int(c.size)
				*buffer = (*buffer)[:end]
				targets = append(targets, (*buffer)[start:start:end])
			}
		}
	}
	decoder, err := decompressor()
	if err != nil {
		return nil, nil, err
	}
	err = parallel.Try(len(chunks), mostWorkers, func(i int) error {
		out, err := decoder.DecodeAll(chunks[i], targets[i])
		if err != nil || len(out) != cap(targets[i]) {
			return errors.Join(fmt.Errorf("chunk %d does not decompress to its size", i), err)
		}
		// The decoder may have used a buffer of its own.
		if place := targets[i][:len(out)]; &out[0] != &place[0] {
			copy(place, out)
		}
		return nil
	})
	return structures, text, err
}

func decodeGraph(segments []segment, chunks [][]byte) (*graph.Graph, error) {
	structures, text, err := decompress(segments, chunks)
	if err != nil {
		return nil, err
	}
	return graph.Decode(structures, text)
}
