package graph

import (
	"math"
	"math/bits"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file decodes the columns of rows, which is most of the work of opening a document. Each
// has a tight loop of its own, and those that do not read each other's run side by side.

// decodeRowShapes adds a segment's rows, with their shapes and the nodes that links lead to.
func (d *decoder) decodeRowShapes() {
	first := d.Len()
	r := &d.columns[colRowShapes]
	most := len(d.columns[colRowClimbs].data)
	d.setLen(first + r.fill(d.shape[first:first+most]))
	require(d.Len() > 0 && !r.more(), "the columns of rows differ in length")

	var target int64
	kinds := d.kinds
	for i, shape := range d.shape[first:] {
		require(int(shape) < len(kinds), "a number is out of range")
		switch row := Row(first + i); kinds[shape] {
		case xmltext.Document:
			require(row == Root || d.collection, "a document node is out of place")
		case xmltext.Link:
			d.value[row] = uint32(d.columns[colRowLinks].delta(&target, int64(row)))
			require(target != 0 && d.Kind(Row(target)) != xmltext.Link, "a link leads to no node")
			d.noteLink(row)
		}
	}
	require(d.Kind(Root) == xmltext.Document, "a document node is out of place")
}

func (d *decoder) decodeIDs(first Row) {
	var id, largest int64
	r := &d.columns[colRowIDs]
	data, pos := r.data, 0
	kinds, ids := d.kinds, d.id[first:]
	for i, shape := range d.shape[first:] {
		if kinds[shape] == xmltext.Link {
			continue
		}
		var gain int64
		if pos < len(data) && data[pos] < moreBytes {
			gain = signed(uint64(data[pos]))
			pos++
		} else {
			r.pos = pos
			gain = r.int()
			pos = r.pos
		}
		if gain != 0 {
			id += gain
			require(id > 0 && id <= int64(MaxID), "an id is out of range")
			ids[i], largest = uint32(id), max(largest, id)
		}
	}
	require(d.id[Root] == 0, "an id is out of range")
	d.lastID = max(d.lastID, ID(largest))
}

func (d *decoder) decodeValues(first Row) {
	d.awaitText()
	text, kinds, values := d.text, d.kinds, d.value[first:]
	unread := d.unread
	block, ends := unread, nulsIn(text[unread:]) // a bit for each end of a value in the block
	for i, shape := range d.shape[first:] {
		if !kinds[shape].HasValue() {
			continue
		}
		for ends == 0 {
			block += blockSize
			require(block < len(text), "the text ends early")
			ends = nulsIn(text[block:])
		}
		values[i] = uint32(unread)
		unread = block + bits.TrailingZeros64(ends) + 1
		ends &= ends - 1
	}
	d.unread = unread
}

func (d *decoder) decodeEdges(first Row) {
	var step, graftParent, graftAfter int64
	parents, next, firsts := d.parent, d.next, d.first
	top := Row(math.MaxInt32) // the first row of the graft
	var batch [1024]uint32
	var climbs []uint32
	for row := first; int(row) < len(parents); row++ {
		if len(climbs) == 0 {
			climbs = batch[:d.columns[colRowClimbs].fill(batch[:])]
			require(len(climbs) > 0, "a column ends early")
		}
		climb := climbs[0]
		climbs = climbs[1:]
		if row == Root {
			continue
		}
		if climb == 0 {
			r := &d.columns[colGrafts]
			born := Step(r.delta(&step, int64(len(d.steps))))
			parent, after := Row(r.delta(&graftParent, int64(row))), Row(r.delta(&graftAfter, int64(row)))
			d.beginGraft(graft{step: born, row: row, after: after}, parent)
			top = row
			continue
		}
		// Within a graft, each row comes last in its parent.
		parent, after := row-1, None
		for ; climb > 1 && parent >= top; climb-- {
			parent, after = parents[parent], parent
		}
		require(parent >= top, "a row climbs out of its graft")
		require(!d.collection || !d.IsFile(d.Node(row)), "a file is out of place")
		parents[row] = parent
		if after != None {
			next[after] = row
		} else {
			require(d.Kind(parent).HasChildren(), "a leaf has a child")
			firsts[parent] = row
		}
	}
}

func (d *decoder) beginGraft(top graft, parent Row) {
	require(d.Kind(parent).HasChildren() && (top.after == None || d.parent[top.after] == parent), "a row has no place in its parent")
	require(d.IsFile(d.Node(top.row)) == (d.collection && parent == Root), "a file is out of place")
	require(len(d.grafts) == 0 || top.step >= d.grafts[len(d.grafts)-1].step, "rows run backwards")
	d.grafts = append(d.grafts, top)
	d.parent[top.row] = parent
	d.insert(top.row, parent, top.after)
}
