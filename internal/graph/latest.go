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
	shapes []xmltext.Shape
	rows   []latestRow
	joints []joint // 0 is that of every row which has none
	values Values
	// document is the node that Write writes.
	document Row
}

type latestRow struct {
	shape uint32
	value uint32 // the number of a value, or a Link's node
	climb uint32 // as it is stored
	joint uint32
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
		d.rows = NewColumn[latestRow](0, rows)
		d.joints = make([]joint, 1, joints)
		for i := range segments {
			d.decodeSegment(&segments[i])
		}
		require(len(d.rows) > 0 && d.kind(Root) == xmltext.Document, "there is no first state")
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
	kinds     []xmltext.Kind // by shape
	lastValue uint32
}

func (l *Latest) kind(row Row) xmltext.Kind { return l.shapes[l.rows[row].shape].Kind }

func (d *latestDecoder) decodeSegment(columns *[columnCount]reader) {
	d.shapes, d.kinds = appendShapes(d.shapes, d.kinds, &columns[colShapes])
	tops := d.decodeRows(columns)
	d.decodeGrafts(&columns[colGrafts], tops)
	var row int64
	for r := &columns[colEnds]; r.more(); {
		r.skip() // the step
		d.jointOf(Row(r.delta(&row, int64(len(d.rows))))).ended = true
	}
	d.decodeRestatements(&columns[colRestatements])
}

// decodeRows adds a segment's rows, and returns those that begin a graft.
func (d *latestDecoder) decodeRows(columns *[columnCount]reader) (tops []Row) {
	var shapes, climbs [1024]uint32
	var target int64
	kinds, lastValue := d.kinds, d.lastValue
	for {
		count := columns[colRowClimbs].fill(climbs[:])
		require(columns[colRowShapes].fill(shapes[:]) == count, "the columns of rows differ in length")
		if count == 0 {
			d.lastValue = lastValue
			return tops
		}
		first := len(d.rows)
		d.rows = d.rows[:first+count]
		rows := d.rows[first:]
		for i := range rows {
			row, shape := Row(first+i), shapes[i]
			require(int(shape) < len(kinds), "a number is out of range")
			var value uint32
			if kind := kinds[shape]; kind.HasValue() {
				lastValue++
				value = lastValue
			} else if kind == xmltext.Link {
				value = uint32(columns[colRowLinks].delta(&target, int64(row)))
				require(target != 0 && d.kind(Row(target)) != xmltext.Link, "a link leads to no node")
			}
			rows[i] = latestRow{shape: shape, value: value, climb: climbs[i]}
			if climbs[i] == 0 && row != Root {
				tops = append(tops, row)
			}
		}
	}
}

func (d *latestDecoder) decodeGrafts(r *reader, tops []Row) {
	var parent, after int64
	for _, top := range tops {
		r.skip() // the step
		r.delta(&parent, int64(top))
		r.delta(&after, int64(top))
		var following Row
		if Row(after) == None {
			j := d.jointOf(Row(parent))
			following, j.first = j.first, top
		} else {
			j := d.jointOf(Row(after))
			following, j.next = j.next, top
		}
		if following != None {
			d.jointOf(top).next = following
		}
	}
}

// jointOf returns a row's own joint, to be changed before the next call.
func (d *latestDecoder) jointOf(row Row) *joint {
	r := &d.rows[row]
	if r.joint == 0 {
		r.joint = uint32(len(d.joints))
		d.joints = append(d.joints, joint{})
	}
	return &d.joints[r.joint]
}

func (d *latestDecoder) decodeRestatements(r *reader) {
	var row int64
	for r.more() {
		r.skip() // the step
		restated := &d.rows[r.delta(&row, int64(len(d.rows)))]
		code := r.below(2 * len(d.kinds)) // twice the shape, plus 1 if a new value follows
		kind := d.kinds[code>>1]
		require(kind == d.kinds[restated.shape], "a node changes its kind")
		restated.shape = uint32(code >> 1)
		if code&1 != 0 {
			require(kind.HasValue(), "a node of this kind has no value")
			d.lastValue++
			restated.value = d.lastValue
		}
	}
}

// node returns the node that an edge leads to.
func (l *Latest) node(edge Row) Row {
	if l.kind(edge) == xmltext.Link {
		return Row(l.rows[edge].value)
	}
	return edge
}

func (l *Latest) joint(row Row) *joint { return &l.joints[l.rows[row].joint] }

// SetFile makes Write write the file that has a path in a share's newest state, and reports whether there is one.
func (l *Latest) SetFile(path string) bool {
	for edge := l.joint(Root).first; edge != None; edge = l.joint(edge).next {
		file := l.node(edge)
		if l.joint(edge).ended || l.kind(file) != xmltext.Document {
			continue
		}
		if has, _ := xmltext.SplitFileValue(l.values.get(l.rows[file].value)); has == path {
			l.document = file
			return true
		}
	}
	return false
}
