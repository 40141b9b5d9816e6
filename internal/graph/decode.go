package graph

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

type decoder struct {
	*Graph
	columns *[columnCount]reader
	unread  int // the offset of the next value in the text
	// awaitText must be called before the text is read.
	awaitText func()
}

// Decode rebuilds a graph from the structure of each segment, in order, and their texts
// joined after one NUL. It keeps text. It refuses whatever would make reading the graph
// go out of bounds or never end; Check looks deeper.
func Decode(structures [][]byte, text []byte) (*Graph, error) {
	return DecodeAhead(structures, text, func() {})
}

// DecodeAhead is Decode for a text that is still being filled in, until awaitText returns. That
// is called any number of times, from any goroutine.
func DecodeAhead(structures [][]byte, text []byte, awaitText func()) (*Graph, error) {
	d := &decoder{Graph: empty(), unread: 1, awaitText: awaitText}
	d.text = text
	if err := catch(func() { d.decode(structures) }); err != nil {
		return nil, err
	}
	return d.Graph, d.checkCycles()
}

// catch returns the fault that some decoding finds.
func catch(decode func()) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case malformed:
			err = errors.New(string(fault))
		default:
			panic(fault)
		}
	}()
	decode()
	return nil
}

// together runs parts of a segment's decoding of which none reads what another writes.
func (d *decoder) together(parts ...func()) {
	workers := parallel.AllCores
	if len(d.columns[colRowClimbs].data) < manyRows {
		workers = 1
	}
	if err := parallel.Try(len(parts), workers, func(i int) error { return catch(parts[i]) }); err != nil {
		panic(malformed(err.Error()))
	}
}

func (d *decoder) decode(structures [][]byte) {
	require(len(d.text) > 0 && len(d.text) <= math.MaxUint32 && d.text[0] == 0, "the text is malformed")
	segments := splitColumns(structures)
	const numbersPerGraft, numbersPerEnd, numbersPerRestatement = 3, 2, 3
	var rows, steps, grafts, ends, restatements int
	for i := range segments {
		rows += len(segments[i][colRowClimbs].data)
		steps += len(segments[i][colStepOps].data)
		grafts += segments[i][colGrafts].count() / numbersPerGraft
		ends += segments[i][colEnds].count() / numbersPerEnd
		restatements += segments[i][colRestatements].count() / numbersPerRestatement
		d.collection = segments[i][colShare].more()
	}
	require(rows < math.MaxInt32 && steps < math.MaxInt32, "there are too many rows")
	d.Grow(withRoom(rows), 0)
	d.steps = NewColumn[step](0, withRoom(steps))
	d.grafts = make([]graft, 0, withRoom(grafts))
	d.ends = make([]Row, 0, withRoom(ends))
	d.restatements = NewColumn[restatement](0, withRoom(restatements))
	for i := range segments {
		d.columns = &segments[i]
		d.decodeShapes()
		firstStep, firstRow := len(d.steps), Row(d.Len())
		d.together(d.decodeSteps, d.decodeRowShapes)
		d.together(
			func() { d.decodeEdges(firstRow) },
			func() { d.decodeIDs(firstRow) },
			d.decodeEnds,
			func() { d.decodeValues(firstRow) },
		)
		d.checkSteps(firstStep)
		d.decodeRestatements()
		d.decodeLineage(firstStep)
		d.decodeAnnotations()
		d.decodeCommits()
	}
	require(d.Len() > 0, "there is no first state")
	require(d.collection == bytes.HasPrefix(d.text[1:], []byte(xmltext.ForestValue+"\x00")), "the top node is of another kind")
	if d.collection { // Union checks what a share cannot tell alone
		d.decodeShare()
	} else {
		require(len(d.records) > 0 && !d.Unrecorded(), "the history does not end with a record")
		require(d.creditsFit(), "a change has a missing origin")
	}
	require(d.unread == len(d.text), "text is left over")
}

// splitColumns finds the columns in the structure of each segment.
func splitColumns(structures [][]byte) [][columnCount]reader {
	segments := make([][columnCount]reader, len(structures))
	for i, structure := range structures {
		r := reader{data: structure}
		for c := range segments[i] {
			if c == firstVersionColumns && !r.more() {
				break
			}
			segments[i][c].data = r.bytes()
		}
	}
	return segments
}

// withRoom adds to a column's length enough for most commits, so that they need not copy it.
func withRoom(length int) int { return length + length/16 }

// strings returns a column whose strings will be kept. A spine is little else, so it needs no copy.
func (d *decoder) strings(column int) *reader {
	if d.collection {
		return &d.columns[column]
	}
	return d.columns[column].own()
}

// appendShapes adds a segment's shapes to the table, and their kinds to theirs.
func appendShapes(shapes []xmltext.Shape, kinds []xmltext.Kind, r *reader) ([]xmltext.Shape, []xmltext.Kind) {
	const usualSize = 24 // in bytes, a little less than most shapes take
	shapes = slices.Grow(shapes, len(r.data)/usualSize)
	for r.more() {
		s := xmltext.Shape{
			Kind: xmltext.Kind(r.below(int(xmltext.Link) + 1)), Flags: xmltext.Flags(r.below(256)),
			Name: r.string(), Lead: r.string(), Mid: r.string(), Tail: r.string(), End: r.string(),
		}
		require(s.Kind != xmltext.Attribute || strings.HasSuffix(s.Mid, `"`) || strings.HasSuffix(s.Mid, "'"), "an attribute has no quote")
		shapes, kinds = append(shapes, s), append(kinds, s.Kind)
	}
	return shapes, kinds
}

func (d *decoder) decodeShapes() {
	d.shapes, d.kinds = appendShapes(d.shapes, d.kinds, d.columns[colShapes].own())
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

func (d *decoder) decodeEnds() {
	var step, row int64
	steps, rows := int64(len(d.steps)), int64(d.Len())
	for r := &d.columns[colEnds]; r.more(); {
		s, edge := Step(r.delta(&step, steps)), Row(r.delta(&row, rows))
		require(s > 0 && edge != Root && d.ended[edge] == 0, "an edge ends twice")
		d.ended[edge], d.ends = s, append(d.ends, edge)
	}
}

func (d *decoder) decodeRestatements() {
	var step, row int64
	steps, rows := int64(len(d.steps)), int64(d.Len())
	for r := &d.columns[colRestatements]; r.more(); {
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
	const numbersPerRecord = 2
	d.records = slices.Grow(d.records, d.columns[colRecords].count()/numbersPerRecord)
	texts := d.strings(colRecordTexts)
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
	const shortOrigin = 80 // in bytes: a commit's hash, a name and a few words
	d.origins = slices.Grow(d.origins, len(d.columns[colOrigins].data)/shortOrigin)
	for r := d.strings(colOrigins); r.more(); {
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
	const numbersPerPassed = 2
	d.passed = slices.Grow(d.passed, d.columns[colPassed].count()/numbersPerPassed)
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
