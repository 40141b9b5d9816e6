package evoxml

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// A compressed file may expand to freeExpansion bytes, and then to maxRatio times the part of
// it that has been read. What makes a real export shrink further than that does not count:
// the tags that bring a new id, and the references that repeat the previous version's.
const (
	freeExpansion = 32 << 20
	maxRatio      = 200
	// entryCost is what any other node counts for beside its text.
	entryCost = 64
	// longestFreeTag bounds what does not count of one tag, with its indentation.
	longestFreeTag = 256
	// maxWindow bounds the memory that a zstd frame may ask for.
	maxWindow = 128 << 20
)

// input is a file's bytes, decompressed within the limits.
type input struct {
	ctx        context.Context
	name       string
	plain      io.Reader
	compressed *counter // nil if the file is not
	close      func()
	size       int64 // of what has been read
	cost       int64
	ids        map[graph.ID]uint64 // a bit for each that has been seen, by id/64
}

type counter struct {
	io.Reader
	size int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.size += int64(n)
	return n, err
}

func openInput(ctx context.Context, name string, in io.Reader) *input {
	raw := &counter{Reader: in}
	buffered := bufio.NewReader(raw)
	i := &input{ctx: ctx, name: name, plain: buffered, close: func() {}, ids: map[graph.ID]uint64{}}
	magic, err := buffered.Peek(4)
	switch {
	case err != nil && err != io.EOF:
	case bytes.HasPrefix(magic, []byte{0x1F, 0x8B}):
		i.compressed = raw
		i.plain, err = gzip.NewReader(buffered)
	case isZstd(magic):
		var decoder *zstd.Decoder
		decoder, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err == nil {
			i.plain, i.compressed, i.close = decoder, raw, decoder.Close
		}
	default:
		err = nil
	}
	i.check(err)
	return i
}

// isZstd also knows the skippable frame with which some compressors begin.
func isZstd(magic []byte) bool {
	return string(magic) == "\x28\xB5\x2F\xFD" || len(magic) == 4 && magic[0]&0xF0 == 0x50 && string(magic[1:]) == "\x2A\x4D\x18"
}

// Read fails by [check], so that no reader above it can take a fault for the end of the file.
func (i *input) Read(p []byte) (int, error) {
	check(i.ctx.Err())
	n, err := i.plain.Read(p)
	if err != io.EOF {
		i.check(err)
	}
	i.size += int64(n)
	i.charge(n)
	return n, err
}

func (i *input) check(err error) {
	switch {
	case err == nil:
		return
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = limit.Exceeded("the zstd window", maxWindow, "bytes")
	case i.compressed != nil && errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the compressed file is cut off")
	}
	check(fmt.Errorf("reading %s: %w", i.name, err))
}

// waive takes a tag off the count.
func (i *input) waive(tagSize int) { i.charge(-min(tagSize, longestFreeTag)) }

// waiveIfNew takes an entry and its tag off the count if its id has not been seen.
func (i *input) waiveIfNew(id graph.ID, tagSize int) {
	if i.compressed != nil && id > 0 && i.ids[id/64]&(1<<(id%64)) == 0 {
		i.ids[id/64] |= 1 << (id % 64)
		i.cost -= entryCost
		i.waive(tagSize)
	}
}

// charge counts bytes against the limits, or gives them back.
func (i *input) charge(bytes int) {
	i.cost += int64(bytes)
	switch {
	case i.compressed == nil:
	case i.size > limit.Decompressed:
		i.check(fmt.Errorf("%w; if it is genuine, decompress it first",
			limit.Exceeded("the decompressed file", limit.Decompressed, "bytes")))
	case i.cost > freeExpansion+maxRatio*i.compressed.size:
		i.check(fmt.Errorf("%w; if it is genuine, decompress it first",
			limit.Exceeded("the decompressed file", maxRatio, "times its compressed size")))
	}
}
