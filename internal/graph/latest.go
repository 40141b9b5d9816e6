package graph

import (
	"bytes"
	"math"
	"math/bits"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file decodes just enough of a stored history to write its newest state: no steps, no ids,
// no earlier values and no lists of children. The rows of a graft are in document order already,
// so only the places where later steps added or ended something need a note. latestxml.go writes it.

// Latest is the newest state of a document, or of a share of a collection.
type Latest struct {
	// Columns, by row.
	shape []uint32
	value []uint32 // the number of a value, or a Link's node
	climb []uint32 // as it is stored
	joint []uint32

	shapes []xmltext.Shape
	kinds  []xmltext.Kind // by shape
	joints []joint        // 0 is that of every row which has none
	values Values
	// document is the node that Write writes.
	document Row
}

// joint is what later steps did at a row. Its rows are tops of grafts.
type joint struct {
	first Row // comes before the children that the row has in its own graft
	next  Row // comes directly after the row
	ended bool
}

// Values finds the values of a text stream by their numbers. The first is the empty one.
type Values struct {
	text   []byte
	starts []uint32 // with one more for the end
}

// IndexValues takes the texts of all segments, joined after one NUL.
func IndexValues(text []byte) Values {
	starts := NewColumn[uint32](1, 1+bytes.Count(text, []byte{0}))
	for block := 0; block < len(text); block += blockSize {
		for ends := nulsIn(text[block:]); ends != 0; ends &= ends - 1 {
			starts = append(starts, uint32(block+bits.TrailingZeros64(ends)+1))
		}
	}
	return Values{text: text, starts: starts}
}

func (v Values) count() int { return len(v.starts) - 1 }

func (v Values) get(number uint32) string {
	return xmltext.View(v.text[v.starts[number] : v.starts[number+1]-1])
}

// DecodeLatest reads the structure of each segment, in order. It asks for the values last, so that
// another goroutine can find them meanwhile. It refuses only what would make Write go out of bounds.
func DecodeLatest(structures [][]byte, values func() Values) (*Latest, error) {
	d := latestDecoder{Latest: &Latest{}}
	err := catch(func() {
		segments := splitColumns(structures)
		rows, joints := 0, 1
		for i := range segments {
			rows += len(segments[i][colRowClimbs].data)
			// A graft has at least three bytes and makes up to two joints, and an end has two bytes and makes one.
			joints += len(segments[i][colGrafts].data)*2/3 + len(segments[i][colEnds].data)/2
		}
		require(rows < math.MaxInt32, "there are too many rows")
		for _, column := range []*[]uint32{&d.shape, &d.value, &d.climb, &d.joint} {
			*column = NewColumn[uint32](0, rows)
		}
		d.joints = make([]joint, 1, joints)
		for i := range segments {
			d.decodeSegment(&segments[i])
		}
		require(len(d.shape) > 0 && d.kind(Root) == xmltext.Document, "there is no first state")
		d.values = values()
		require(d.values.count() == int(d.lastValue)+1, "the text does not fit the rows")
	})
	if err != nil {
		return nil, err
	}
	return d.Latest, nil
}

type latestDecoder struct {
	*Latest
	lastValue uint32
}

func (l *Latest) kind(row Row) xmltext.Kind { return l.kinds[l.shape[row]] }

func (d *latestDecoder) decodeSegment(columns *[columnCount]reader) {
	d.shapes, d.kinds = appendShapes(d.shapes, d.kinds, &columns[colShapes])
	tops := d.decodeRows(columns)
	d.decodeGrafts(&columns[colGrafts], tops)
	var row int64
	for r := &columns[colEnds]; r.more(); {
		r.skip() // the step
		d.ownJoint(Row(r.delta(&row, int64(len(d.shape))))).ended = true
	}
	d.decodeRestatements(&columns[colRestatements])
}

// decodeRows adds a segment's rows, and returns those that begin a graft.
func (d *latestDecoder) decodeRows(columns *[columnCount]reader) (tops []Row) {
	first := len(d.shape)
	most := first + len(columns[colRowClimbs].data)
	end := first + columns[colRowClimbs].fill(d.climb[first:most])
	d.shape, d.value, d.climb, d.joint = d.shape[:end], d.value[:end], d.climb[:end], d.joint[:end]
	require(columns[colRowShapes].fill(d.shape[first:]) == end-first, "the columns of rows differ in length")

	var target int64
	kinds, values, climbs, lastValue := d.kinds, d.value[first:], d.climb[first:], d.lastValue
	for i, shape := range d.shape[first:] {
		require(int(shape) < len(kinds), "a number is out of range")
		row := Row(first + i)
		if kind := kinds[shape]; kind.HasValue() {
			lastValue++
			values[i] = lastValue
		} else if kind == xmltext.Link {
			values[i] = uint32(columns[colRowLinks].delta(&target, int64(row)))
			require(target != 0 && d.kind(Row(target)) != xmltext.Link, "a link leads to no node")
		}
		if climbs[i] == 0 && row != Root {
			tops = append(tops, row)
		}
	}
	d.lastValue = lastValue
	return tops
}

func (d *latestDecoder) decodeGrafts(r *reader, tops []Row) {
	var parent, after int64
	for _, top := range tops {
		r.skip() // the step
		r.delta(&parent, int64(top))
		r.delta(&after, int64(top))
		var following Row
		if Row(after) == None {
			j := d.ownJoint(Row(parent))
			following, j.first = j.first, top
		} else {
			j := d.ownJoint(Row(after))
			following, j.next = j.next, top
		}
		if following != None {
			d.ownJoint(top).next = following
		}
	}
}

// ownJoint returns a row's own joint, to be changed before the next call.
func (d *latestDecoder) ownJoint(row Row) *joint {
	if d.joint[row] == 0 {
		d.joint[row] = uint32(len(d.joints))
		d.joints = append(d.joints, joint{})
	}
	return d.jointOf(row)
}

func (d *latestDecoder) decodeRestatements(r *reader) {
	var row int64
	for r.more() {
		r.skip() // the step
		r.delta(&row, int64(len(d.shape)))
		code := r.below(2 * len(d.kinds)) // twice the shape, plus 1 if a new value follows
		kind := d.kinds[code>>1]
		require(kind == d.kind(Row(row)), "a node changes its kind")
		d.shape[row] = uint32(code >> 1)
		if code&1 != 0 {
			require(kind.HasValue(), "a node of this kind has no value")
			d.lastValue++
			d.value[row] = d.lastValue
		}
	}
}

// node returns the node that an edge leads to.
func (l *Latest) node(edge Row) Row {
	if l.kind(edge) == xmltext.Link {
		return Row(l.value[edge])
	}
	return edge
}

func (l *Latest) jointOf(row Row) *joint { return &l.joints[l.joint[row]] }

// SetFile makes Write write the file that has a path in a share's newest state, and reports whether there is one.
func (l *Latest) SetFile(path string) bool {
	for edge := l.jointOf(Root).first; edge != None; edge = l.jointOf(edge).next {
		file := l.node(edge)
		if l.jointOf(edge).ended || l.kind(file) != xmltext.Document {
			continue
		}
		if has, _ := xmltext.SplitFileValue(l.values.get(l.value[file])); has == path {
			l.document = file
			return true
		}
	}
	return false
}
