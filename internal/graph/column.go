package graph

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file reads the numbers and strings of a stored column.

// malformed carries a decoding fault up to Decode.
type malformed string

func require(holds bool, fault string) {
	if !holds {
		panic(malformed(fault))
	}
}

// moreBytes is set in each byte of a number but its last.
const moreBytes = 0x80

// reader reads one column.
type reader struct {
	data []byte
	pos  int
}

func (r *reader) more() bool { return r.pos < len(r.data) }

func (r *reader) uint() uint64 {
	if rest := r.data[r.pos:]; len(rest) > 1 && rest[0]&rest[1] < moreBytes {
		// One or two bytes, with no branch on which.
		long := uint64(rest[0] >> 7)
		r.pos += 1 + int(long)
		return uint64(rest[0]&0x7F) | uint64(rest[1])<<7&-long
	}
	n, size := binary.Uvarint(r.data[r.pos:])
	require(size > 0, "a column ends early")
	r.pos += size
	return n
}

// skip passes over a number.
func (r *reader) skip() {
	for r.more() && r.data[r.pos] >= moreBytes {
		r.pos++
	}
	require(r.more(), "a column ends early")
	r.pos++
}

func (r *reader) int() int64 { return signed(r.uint()) }

// signed undoes the zigzag that keeps small negative numbers short.
func signed(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }

// below reads a number that must be less than bound.
func (r *reader) below(bound int) int {
	n := r.uint()
	require(n < uint64(bound), "a number is out of range")
	return int(n)
}

// delta reads a difference from *last; the sum must lie from 0 up to below bound.
func (r *reader) delta(last *int64, bound int64) int64 {
	*last += r.int()
	require(uint64(*last) < uint64(bound), "a number is out of range")
	return *last
}

func (r *reader) bytes() []byte {
	size := r.uint()
	require(size <= uint64(len(r.data)-r.pos), "a string passes its column's end")
	r.pos += int(size)
	return r.data[r.pos-int(size) : r.pos]
}

// string returns a string that shares the column's memory; see own.
func (r *reader) string() string { return xmltext.View(r.bytes()) }

// own gives the column its own memory, so that its strings do not keep the segment alive.
func (r *reader) own() *reader {
	r.data = bytes.Clone(r.data)
	return r
}

// count returns how many numbers a column has.
func (r *reader) count() (numbers int) {
	for _, b := range r.data {
		numbers += int(^b >> 7)
	}
	return numbers
}

// fill reads numbers of 32 bits until the slice is full or the column ends, and returns how many.
func (r *reader) fill(numbers []uint32) int {
	data, pos := r.data, r.pos
	for i := 0; i < len(numbers); i++ {
		const run, anyLonger = 8, moreBytes * 0x0101010101010101
		for pos+run <= len(data) && i+run < len(numbers) && binary.LittleEndian.Uint64(data[pos:])&anyLonger == 0 {
			from, to := (*[run]byte)(data[pos:]), (*[run]uint32)(numbers[i:])
			to[0], to[1], to[2], to[3] = uint32(from[0]), uint32(from[1]), uint32(from[2]), uint32(from[3])
			to[4], to[5], to[6], to[7] = uint32(from[4]), uint32(from[5]), uint32(from[6]), uint32(from[7])
			pos, i = pos+run, i+run
		}
		if pos+1 < len(data) && data[pos]&data[pos+1] < moreBytes {
			low, high := uint32(data[pos]), uint32(data[pos+1])
			long := low >> 7
			numbers[i] = low&^moreBytes | high<<7&-long
			pos += 1 + int(long)
			continue
		}
		r.pos = pos
		if !r.more() {
			return i
		}
		numbers[i] = uint32(r.below(math.MaxInt32))
		pos = r.pos
	}
	r.pos = pos
	return len(numbers)
}

// blockSize is how many bytes nulsIn looks at.
const blockSize = 64

// nulsIn returns a bit for each NUL in the first block of a text. For short values that is much
// quicker than a search for each.
func nulsIn(text []byte) (nuls uint64) {
	if len(text) < blockSize {
		for at, b := range text {
			if b == 0 {
				nuls |= 1 << at
			}
		}
		return nuls
	}
	const lowBits = 0x7F7F7F7F7F7F7F7F
	const gather = 0x0102040810204080 // moves the lowest bit of each byte into the top byte
	block := (*[blockSize]byte)(text)
	for at := 0; at < blockSize; at += 8 {
		word := binary.LittleEndian.Uint64(block[at:])
		zeros := ^(word&lowBits + lowBits | word | lowBits) // the high bit of each zero byte
		nuls = nuls>>8 | (zeros>>7*gather)&(0xFF<<56)
	}
	return nuls
}
