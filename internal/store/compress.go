package store

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/graph"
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

// inParallel runs the jobs from 0 to n-1 on a few cores.
func inParallel(n int, job func(i int) error) error {
	workers := min(n, runtime.GOMAXPROCS(0), mostWorkers)
	errs := make([]error, n)
	next := make(chan int, n)
	for i := range n {
		next <- i
	}
	close(next)
	work := func() {
		for i := range next {
			errs[i] = job(i)
		}
	}
	var group sync.WaitGroup
	for range workers - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	return errors.Join(errs...)
}

func compress(structure, text []byte, effort Effort) (s segment, chunks [][]byte, err error) {
	const small, huge = 64 << 10, 32 << 20
	size := len(structure) + len(text)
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
	if err != nil {
		return s, nil, err
	}
	pieces := slices.Collect(slices.Chunk(structure, chunkSize))
	firstText := len(pieces)
	pieces = slices.AppendSeq(pieces, slices.Chunk(text, chunkSize))
	chunks, list := make([][]byte, len(pieces)), make([]chunk, len(pieces))
	err = inParallel(len(pieces), func(i int) error {
		chunks[i] = encoder.EncodeAll(pieces[i], []byte{})
		list[i] = chunk{size: int64(len(pieces[i])), storedSize: int64(len(chunks[i])), checksum: xxh3.Hash(chunks[i])}
		return nil
	})
	return segment{list[:firstText:firstText], list[firstText:]}, chunks, err
}

// decode decompresses verified chunks, each straight into its place, and rebuilds the graph.
func (m *manifest) decode(chunks [][]byte) (*graph.Graph, error) {
	var textSize int64
	for _, s := range m.segments {
		textSize += sizeOf([]segment{{textStream: s[textStream]}})
	}
	// The spare room takes a commit's new text, and costs nothing until then.
	spare := textSize / 16
	text := make([]byte, 1, 1+textSize+spare) // a graph's text begins with one byte that is not stored
	structures := make([][]byte, len(m.segments))
	var targets [][]byte
	for i, s := range m.segments {
		structures[i] = make([]byte, 0, sizeOf([]segment{{structureStream: s[structureStream]}}))
		for stream, buffer := range [...]*[]byte{structureStream: &structures[i], textStream: &text} {
			for _, c := range s[stream] {
				start, end := len(*buffer), len(*buffer)+int(c.size)
				*buffer = (*buffer)[:end]
				targets = append(targets, (*buffer)[start:start:end])
			}
		}
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(2*chunkSize))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	err = inParallel(len(chunks), func(i int) error {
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
	if err != nil {
		return nil, err
	}
	return graph.Decode(structures, text)
}
