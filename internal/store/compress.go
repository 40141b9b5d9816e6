package store

import (
	"cmp"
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
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(largestReady))
})

// streams is the place of some segments' chunks: each segment's structure, and one text.
type streams struct {
	structures [][]byte
	text       []byte
	parts      [2][]part // by stream
}

// part is a verified chunk, and where it goes.
type part struct {
	number         int
	stored, target []byte
}

func newStreams(segments []segment, chunks [][]byte) *streams {
	textSize := 0
	for _, s := range segments {
		textSize += int(sizeOf([]segment{{textStream: s[textStream]}}))
	}
	// The spare room takes a commit's new text, and costs nothing until then.
	spare := textSize / 16
	all := &streams{
		structures: make([][]byte, len(segments)),
		text:       graph.NewColumn[byte](1, 1+textSize+spare), // a graph's text begins with one byte that is not stored
	}
	number := 0
	for i, s := range segments {
		all.structures[i] = graph.NewColumn[byte](0, int(sizeOf([]segment{{structureStream: s[structureStream]}})))
		for stream, buffer := range [...]*[]byte{structureStream: &all.structures[i], textStream: &all.text} {
			for _, c := range s[stream] {
				start, end := len(*buffer), len(*buffer)+int(c.size)
				*buffer = (*buffer)[:end]
				all.parts[stream] = append(all.parts[stream], part{number: number, stored: chunks[number], target: (*buffer)[start:end:end]})
				number++
			}
		}
	}
	return all
}

// fill decompresses one stream's chunks straight into their places.
func (s *streams) fill(stream int) error {
	decoder, err := decompressor()
	if err != nil {
		return err
	}
	parts := s.parts[stream]
	s.parts[stream] = nil
	return parallel.Try(len(parts), mostWorkers, func(i int) error {
		p := parts[i]
		out, err := decoder.DecodeAll(p.stored, p.target[:0])
		if err != nil || len(out) != len(p.target) {
			return errors.Join(fmt.Errorf("chunk %d does not decompress to its size", p.number), err)
		}
		if &out[0] != &p.target[0] { // the decoder has used a buffer of its own
			copy(p.target, out)
		}
		return nil
	})
}

func decompress(segments []segment, chunks [][]byte) (structures [][]byte, text []byte, err error) {
	s := newStreams(segments, chunks)
	return s.structures, s.text, cmp.Or(s.fill(structureStream), s.fill(textStream))
}

// longText is the size in bytes from which another core is woken to decompress a text.
const longText = 256 << 10

// overlap lets one function use the structure while the text is decompressed and given to another,
// if the text is long enough to wait for. The first calls awaitText before it needs the second's work.
func (s *streams) overlap(useStructure func(awaitText func()) error, useText func()) error {
	readText := sync.OnceValue(func() error {
		err := s.fill(textStream)
		useText()
		return err
	})
	if len(s.text) >= longText {
		go readText()
	}
	err := s.fill(structureStream)
	if err == nil {
		err = useStructure(func() { _ = readText() }) // its error comes first, below
	}
	return cmp.Or(readText(), err)
}

func decodeGraph(segments []segment, chunks [][]byte) (g *graph.Graph, err error) {
	s := newStreams(segments, chunks)
	decode := func(awaitText func()) (err error) {
		g, err = graph.DecodeAhead(s.structures, s.text, awaitText)
		return err
	}
	if err := s.overlap(decode, func() {}); err != nil {
		return nil, err
	}
	return g, nil
}
