package xmltext

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// This file is the Writer's quick way. Most markup and most values are a few bytes, and to move a
// fixed number of bytes takes two instructions, where append calls a function. What is moved past
// a text's end is overwritten by the next.

const briefSize = 32

// brief is a text of at most briefSize bytes.
type brief struct {
	bytes [briefSize]byte
	size  uint8
}

func (b *brief) set(text string) (fits bool) {
	b.size = uint8(copy(b.bytes[:], text))
	return len(text) <= briefSize
}

// window is the room that the quick way needs for one node: the end of a start tag, two briefs and a value.
type window [4 * briefSize]byte

func (w *window) put(at int, b *brief) int {
	*(*[briefSize]byte)(w[at:]) = b.bytes
	return at + int(b.size)
}

// quick returns where to write a node of a shape the quick way, or nil if that will not do.
func (w *Writer) quick(m *markup) *window {
	if m == nil || !m.isBrief || cap(w.buf)-len(w.buf) < len(window{}) || w.startTag != nil && !w.startTag.isBrief {
		return nil
	}
	return (*window)(w.buf[len(w.buf):cap(w.buf)])
}

// Start is Open for an element with its own lead.
func (w *Writer) Start(shape uint32) (descend bool) {
	m := w.markup[shape]
	room := w.quick(m)
	if room == nil {
		return w.Open(shape, shape, "")
	}
	size := 0
	if w.startTag != nil {
		room[0], size = '>', 1
	}
	size = room.put(size, &m.briefOpen)
	w.buf, w.startTag = w.buf[:len(w.buf)+size], m
	return true
}

// Leaf is Open for a node with its own lead and no children. Its value is text up to the first NUL.
func (w *Writer) Leaf(shape uint32, text []byte) {
	m := w.markup[shape]
	room := w.quick(m)
	length := briefSize
	if room != nil && len(text) >= briefSize {
		length = briefLength((*[briefSize]byte)(text))
	}
	if length == briefSize {
		w.Open(shape, shape, View(text[:bytes.IndexByte(text, 0)]))
		return
	}
	size := 0
	if w.startTag != nil && m.kind != Attribute {
		room[0], size = '>', 1
		w.startTag = nil
	}
	size = room.put(size, &m.briefOpen)
	*(*[briefSize]byte)(room[size:]) = [briefSize]byte(text)
	size = room.put(size+length, &m.briefClose)
	w.buf = w.buf[:len(w.buf)+size]
	w.spill()
}

// briefLength returns the place of the first NUL, or briefSize.
func briefLength(text *[briefSize]byte) int {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for at := 0; at < briefSize; at += 8 {
		// Only a zero byte gains its high bit by the subtraction, until one has borrowed.
		word := binary.LittleEndian.Uint64(text[at:])
		if zeros := (word - ones) &^ word & highBits; zeros != 0 {
			return at + bits.TrailingZeros64(zeros)/8
		}
	}
	return briefSize
}
