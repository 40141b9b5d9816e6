package graph

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/xmltext"
)

// malformed carries a decoding fault up to Decode.
type malformed string

func require(holds bool, fault string) {
	if !holds {
		panic(malformed(fault))
	}
}

// reader reads one column.
type reader struct {
	data []byte
	pos  int
}

func (r *reader) more() bool { return r.pos < len(r.data) }

func (r *reader) uint() uint64 {
	if rest := r.data[r.pos:]; len(rest) > 1 && rest[0]&rest[1] < 0x80 {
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

func (r *reader) int() int64 {
	n := r.uint()
	return int64(n>>1) ^ -int64(n&1)
}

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

type decoder struct {
	*Graph
	columns *[columnCount]reader
	unread  int // the offset of the next value in the text
}

// Decode rebuilds a graph from the structure of each segment, in order, and their texts
// joined after one NUL. It keeps text. It refuses whatever would make reading the graph
// go out of bounds or never end; Check looks deeper.
func Decode(structures [][]byte, text []byte) (g *Graph, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case malformed:
			g, err = nil, errors.New(string(fault))
		default:
			panic(fault)
		}
	}()
	require(len(text) > 0 && len(text) <= math.MaxUint32 && text[0] == 0, "the text is malformed")
	segments := make([][columnCount]reader, len(structures))
	rows, steps := 0, 0
	for i, structure := range structures {
		r := reader{data: structure}
		for c := range segments[i] {
			if c == firstVersionColumns && !r.more() {
				break
			}
			segments[i][c].data = r.bytes()
		}
		rows += len(segments[i][colRowClimbs].data)
		steps += len(segments[i][colStepOps].data)
	}
	require(rows < math.MaxInt32 && steps < math.MaxInt32, "there are too many rows")
	d := &decoder{Graph: empty(), unread: 1}
	d.Grow(withRoom(rows), 0)
	d.text = text
	d.collection = bytes.HasPrefix(text[1:], []byte(xmltext.ForestValue+"\x00"))
	d.steps = make([]step, 0, withRoom(steps))
	for i := range segments {
		d.columns = &segments[i]
		d.decodeShapes()
		firstStep := len(d.steps)
		d.decodeSteps()
		d.decodeRows()
		d.checkSteps(firstStep)
		d.decodeEffects()
		d.decodeLineage(firstStep)
		d.decodeAnnotations()
		d.decodeCommits()
	}
	require(d.Len() > 0, "there is no first state")
	if d.collection { // Union checks what a share cannot tell alone
		d.decodeShare()
	} else {
		require(len(d.records) > 0 && !d.Unrecorded(), "the history does not end with a record")
		require(d.creditsFit(), "a change has a missing origin")
	}
	require(d.unread == len(text), "text is left over")
	return d.Graph, d.checkCycles()
}

// withRoom adds to a column's length enough for most commits, so that they need not copy it.
func withRoom(length int) int { return length + length/16 }

func (d *decoder) decodeShapes() {
	for r := d.columns[colShapes].own(); r.more(); {
		s := xmltext.Shape{
			Kind: xmltext.Kind(r.below(int(xmltext.Link) + 1)), Flags: xmltext.Flags(r.below(256)),
			Name: r.string(), Lead: r.string(), Mid: r.string(), Tail: r.string(), End: r.string(),
		}
		require(s.Kind != xmltext.Attribute || strings.HasSuffix(s.Mid, `"`) || strings.HasSuffix(s.Mid, "'"), "an attribute has no quote")
		d.shapes, d.kinds = append(d.shapes, s), append(d.kinds, s.Kind)
	}
	for r := d.columns[colNames].own(); r.more(); {
		d.names = append(d.names, r.string())
	}
}

func (d *decoder) decodeSteps() {
	var instant, id, node, subject int64
	ids, details := &d.columns[colStepIDs], &d.columns[colStepDetails]
	for _, op := range d.columns[colStepOps].data {
		s := step{op: Op(op &^ namedStep), instant: Instant(d.columns[colStepInstants].delta(&instant, int64(MaxInstant)+1))}
		require(s.op < opCount, "a step has an unknown op")
		if len(d.steps) == 0 {
			require(s.op == Format && s.instant == 0, "the first step is no first state")
		} else {
			require(s.instant >= d.Now(), "instants run backwards")
		}
		if op&namedStep != 0 {
			s.name = uint32(details.below(len(d.names)))
		}
		if s.op != Format {
			s.id = uint32(ids.delta(&id, int64(MaxID)+1))
			s.node = Row(d.columns[colStepNodes].delta(&node, math.MaxInt32))
		}
		if s.op.Evolves() {
			version := id
			s.version = uint32(ids.delta(&version, int64(MaxID)+1))
		}
		switch s.op {
		case Complex:
			s.parts = int32(details.below(len(d.steps)))
		case Clone:
			s.source = Row(details.below(math.MaxInt32))
			fallthrough
		case Create, Add, Remove:
			s.subject = Row(details.delta(&subject, math.MaxInt32))
		}
		d.lastID = max(d.lastID, ID(s.id), ID(s.version))
		d.steps = append(d.steps, s)
	}
	require(len(d.steps) > 0, "there is no first state")
}

func (d *decoder) checkSteps(from int) {
	for i := from; i < len(d.steps); i++ {
		s := &d.steps[i]
		require(int(max(s.node, s.subject, s.source)) < d.Len() && d.Kind(s.node) != xmltext.Link, "a change names a missing node")
	}
}

func (d *decoder) nextValue() uint32 {
	offset := d.unread
	length := bytes.IndexByte(d.text[offset:], 0)
	require(length >= 0, "the text ends early")
	d.unread += length + 1
	return uint32(offset)
}

// decodeRows fills the columns one at a time, since a tight loop for each is the quickest.
func (d *decoder) decodeRows() {
	first := d.Len()
	for r := &d.columns[colRowShapes]; r.more(); {
		d.shape = append(d.shape, uint32(r.below(len(d.shapes))))
	}
	n := d.Len()
	require(n > 0 && n-first <= len(d.columns[colRowClimbs].data), "the columns of rows differ in length")
	d.setLen(n)
	d.decodeValuesAndIDs(Row(first))
	d.decodeEdges(Row(first))
}

func (d *decoder) decodeValuesAndIDs(first Row) {
	var id, target, largest int64
	ids, kinds, values := &d.columns[colRowIDs], d.kinds, d.value
	for i, shape := range d.shape[first:] {
		row, kind := first+Row(i), kinds[shape]
		if kind == xmltext.Document || row == Root {
			require(kind == xmltext.Document && (row == Root || d.collection), "a document node is out of place")
		}
		if kind == xmltext.Link {
			values[row] = uint32(d.columns[colRowLinks].delta(&target, int64(row)))
			require(target != 0 && d.Kind(Row(target)) != xmltext.Link, "a link leads to no node")
			d.noteLink(row)
			continue
		}
		if gain := ids.int(); gain != 0 {
			id += gain
			require(id > 0 && id <= int64(MaxID) && row != Root, "an id is out of range")
			d.id[row], largest = uint32(id), max(largest, id)
		}
		if kind.HasValue() {
			values[row] = d.nextValue()
		}
	}
	d.lastID = max(d.lastID, ID(largest))
}

func (d *decoder) decodeEdges(first Row) {
	var step, graftParent, graftAfter int64
	climbs, parents := &d.columns[colRowClimbs], d.parent
	top := Row(math.MaxInt32) // the first row of the graft
	for row := first; int(row) < len(parents); row++ {
		climb := climbs.uint()
		if row == Root {
			continue
		}
		if climb == 0 {
			r := &d.columns[colGrafts]
			born := Step(r.delta(&step, int64(len(d.steps))))
			parent, after := Row(r.delta(&graftParent, int64(row))), Row(r.delta(&graftAfter, int64(row)))
			require(d.Kind(parent).HasChildren() && (after == None || parents[after] == parent), "a row has no place in its parent")
			require(d.IsFile(d.Node(row)) == (d.collection && parent == Root), "a file is out of place")
			require(len(d.grafts) == 0 || born >= d.grafts[len(d.grafts)-1].step, "rows run backwards")
			d.grafts = append(d.grafts, graft{step: born, row: row, after: after})
			parents[row] = parent
			top = row
			d.insert(row, parent, after)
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
			d.next[after] = row
		} else {
			require(d.Kind(parent).HasChildren(), "a leaf has a child")
			d.first[parent] = row
		}
	}
}

func (d *decoder) decodeEffects() {
	var step, row int64
	steps, rows := int64(len(d.steps)), int64(d.Len())
	for r := &d.columns[colEnds]; r.more(); {
		s, edge := Step(r.delta(&step, steps)), Row(r.delta(&row, rows))
		require(s > 0 && edge != Root && d.ended[edge] == 0, "an edge ends twice")
		d.ended[edge], d.ends = s, append(d.ends, edge)
	}
	step, row = 0, 0
	r := &d.columns[colRestatements]
	const usualSize = 4 // in bytes, of one stored restatement
	d.restatements = slices.Grow(d.restatements, len(r.data)/usualSize)
	for r.more() {
		s, restated := Step(r.delta(&step, steps)), Row(r.delta(&row, rows))
		code := r.below(2 * len(d.shapes)) // twice the shape, plus 1 if a new value follows
		after := state{uint32(code >> 1), d.value[restated]}
		require(d.kinds[after.shape] == d.Kind(restated), "a node changes its kind")
		if code&1 != 0 {
			require(d.Kind(restated).HasValue(), "a node of this kind has no value")
			after.value = d.nextValue()
		}
		d.restate(restated, s, after)
	}
}

func (d *decoder) decodeLineage(from int) {
	r := &d.columns[colLineage]
	for s := Step(from); int(s) < len(d.steps); s++ {
		if !d.steps[s].op.IsLineage() {
			continue
		}
		require(r.uint() == uint64(s), "a lineage change has no nodes")
		l := Lineage{Step: s, Weight: math.Float64frombits(r.uint())}
		for range r.uint() {
			l.Nodes = append(l.Nodes, Row(r.below(d.Len())))
		}
		require(len(l.Nodes) >= 2 && l.Weight >= 0 && l.Weight <= MaxWeight, "a lineage change is malformed")
		d.lineage = append(d.lineage, l)
	}
}

func (d *decoder) decodeAnnotations() {
	var step, date int64
	texts := d.columns[colRecordTexts].own()
	for r := &d.columns[colRecords]; r.more(); {
		last := Step(r.delta(&step, int64(len(d.steps))))
		require(last >= d.FirstStepOf(len(d.records)), "records run backwards")
		date += r.int()
		d.records = append(d.records, Record{last, time.Unix(date, 0).UTC(), texts.string(), texts.string(), texts.string()})
	}
	for r := d.columns[colTags].own(); r.more(); {
		d.tags = append(d.tags, Tag{r.string(), Instant(r.below(int(d.Now()) + 1))})
	}
	for r := d.columns[colKeys].own(); r.more(); {
		d.keys = append(d.keys, r.string())
	}
	for r := d.columns[colSettings].own(); r.more(); {
		d.settings = append(d.settings, Setting{r.string(), r.string()})
	}
}

func (d *decoder) decodeCommits() {
	var instant, date int64
	for r := d.columns[colOrigins].own(); r.more(); {
		o := Origin{Instant: Instant(r.delta(&instant, int64(d.Now())+1))}
		date += r.int()
		o.Date = time.Unix(date, 0).UTC()
		o.Author, o.Message, o.Source = r.string(), r.string(), r.string()
		d.origins = append(d.origins, o)
	}
	var step, origin int64
	for r := &d.columns[colCredits]; r.more(); {
		c := credit{Step(r.delta(&step, int64(len(d.steps)))), OriginID(r.delta(&origin, math.MaxInt32))}
		require(c.origin > 0 && (len(d.credits) == 0 || c.step > d.credits[len(d.credits)-1].step), "credits run backwards")
		d.credits = append(d.credits, c)
	}
	instant = 0
	for r := &d.columns[colPassed]; r.more(); {
		at := Instant(r.delta(&instant, int64(d.Now())+1))
		d.passed = append(d.passed, Passed{Prefix: r.uint(), Instant: at})
	}
}

func (d *decoder) decodeShare() {
	r := &d.columns[colShare]
	d.lastID = max(d.lastID, ID(r.below(int(MaxID)+1)))
	d.numbers = make([]Step, len(d.steps))
	var number int64
	for s := range d.numbers {
		d.numbers[s] = Step(r.delta(&number, mostRows))
		require(s == 0 && number == 0 || s > 0 && d.numbers[s] > d.numbers[s-1], "steps run backwards")
	}
	require(!d.Restated(Root), "a collection's top node changes")
	d.listFiles()
}

// checkCycles finds the first link that made a node its own ancestor. Only a link can.
func (g *Graph) checkCycles() error {
	for _, link := range g.links {
		if g.Kind(g.Node(link)) != xmltext.Element {
			continue
		}
		if v := g.After(g.Born(link)); v.Live(link) && v.Within(g.parent[link], g.Node(link)) {
			return fmt.Errorf("&%d is its own ancestor at instant %d", g.id[g.Node(link)], g.Instant(v.step))
		}
	}
	return nil
}
