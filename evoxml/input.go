package evoxml

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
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
)

// Memory follows the number of entries. Past freeEntries a file may have one for every bytesPerEntry, which
// only what it does not write out can exceed: the outer declarations, which each version of the root takes.
const (
	freeEntries   = 1 << 16
	bytesPerEntry = 2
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
	entries    int64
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
	head, err := buffered.Peek(compressed.MagicSize)
	if err != io.EOF {
		i.check(err)
	}
	if compressed.Is(head) {
		i.compressed = raw
		plain, err := compressed.NewReader(head, buffered)
		i.check(err)
		i.plain, i.close = plain, func() { plain.Close() }
	}
	return i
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
	if err == nil {
		return
	}
	if i.compressed != nil {
		err = compressed.Explain(err)
	}
	check(fmt.Errorf("reading %s: %w", i.name, err))
}

// countEntry refuses a file whose memory would outgrow its size.
func (i *input) countEntry() {
	i.entries++
	if most := freeEntries + i.size/bytesPerEntry; i.entries > most {
		i.check(fmt.Errorf("%w; declare namespaces on the elements that use them",
			limit.Exceeded("what a file of this size stands for", most, "nodes")))
	}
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
