package graph

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/xmltext"
)

// Mark is how long each of a graph's logs was at some moment between records.
// The zero Mark comes before everything.
type Mark struct {
	rows, shapes, names, steps, grafts, ends, restatements, lineage, records, tags, keys int
	settings, origins, credits, passed                                                   int

	lastID ID
}

// Mark returns the present lengths of the logs.
func (g *Graph) Mark() Mark {
	return Mark{
		rows: g.Len(), shapes: len(g.shapes), names: len(g.names), steps: len(g.steps),
		grafts: len(g.grafts), ends: len(g.ends), restatements: len(g.restatements), lineage: len(g.lineage),
		records: len(g.records), tags: len(g.tags), keys: len(g.keys), settings: len(g.settings),
		origins: len(g.origins), credits: len(g.credits), passed: len(g.passed), lastID: g.lastID,
	}
}

// The columns of a segment's structure, in their stored order. docs/format.md specifies them.
const (
	colShapes = iota
	colNames
	colStepOps
	colStepInstants
	colStepIDs
	colStepNodes
	colStepDetails
	colGrafts
	colRowShapes
	colRowClimbs
	colRowIDs
	colRowLinks
	colEnds
	colRestatements
	colLineage
	colRecords
	colRecordTexts
	colTags
	colKeys
	colSettings
	colOrigins
	colCredits
	colPassed
	colShare
	columnCount
)

// firstVersionColumns is how many columns version 1 of the format has. A segment with nothing
// in the others leaves them out.
const firstVersionColumns = colSettings

// FormatVersion returns the oldest version of the stored format that can hold the graph.
func (g *Graph) FormatVersion() int {
	if g.collection || len(g.settings)+len(g.origins)+len(g.passed) > 0 {
		return 2
	}
	return 1
}

// namedStep is set in a stored op when the step has a name of its own.
const namedStep = 0x80

type column []byte

func (c *column) uint(n uint64) { *c = binary.AppendUvarint(*c, n) }
func (c *column) int(n int64)   { *c = binary.AppendVarint(*c, n) }

func (c *column) bytes(s string) {
	c.uint(uint64(len(s)))
	*c = append(*c, s...)
}

// delta appends n as its difference from *last, which then becomes n.
func (c *column) delta(n int64, last *int64) {
	c.int(n - *last)
	*last = n
}

type encoder struct {
	*Graph
	columns [columnCount]column
	values  []byte
}

// Encode returns what the logs have gained since a Mark, as a segment's two streams.
func (g *Graph) Encode(since Mark) (structure, text []byte) {
	e := &encoder{Graph: g}
	if since.rows == 0 && !g.collection { // a share reads the text of the whole collection
		e.values = make([]byte, 0, len(g.text)+g.Len())
	}
	for i := range g.shapes[since.shapes:] {
		e.encodeShape(&g.shapes[since.shapes+i])
	}
	for _, name := range g.names[max(1, since.names):] {
		e.columns[colNames].bytes(name)
	}
	e.encodeSteps(since.steps)
	e.encodeRows(since)
	e.encodeEffects(since)
	e.encodeAnnotations(since)
	e.encodeCommits(since)
	e.encodeShare()

	columns := e.columns[:]
	if !slices.ContainsFunc(columns[firstVersionColumns:], func(c column) bool { return len(c) > 0 }) {
		columns = columns[:firstVersionColumns]
	}
	size := 0
	for _, c := range columns {
		size += len(c) + binary.MaxVarintLen64
	}
	out := make(column, 0, size)
	for _, c := range columns {
		out.bytes(xmltext.View(c))
	}
	return out, e.values
}

func (e *encoder) encodeShape(s *xmltext.Shape) {
	c := &e.columns[colShapes]
	c.uint(uint64(s.Kind))
	c.uint(uint64(s.Flags))
	for _, field := range [...]string{s.Name, s.Lead, s.Mid, s.Tail, s.End} {
		c.bytes(field)
	}
}

func (e *encoder) encodeSteps(from int) {
	var instant, id, node, subject int64
	details := &e.columns[colStepDetails]
	for _, s := range e.steps[from:] {
		op := byte(s.op)
		if s.name != 0 {
			op |= namedStep
			details.uint(uint64(s.name))
		}
		e.columns[colStepOps] = append(e.columns[colStepOps], op)
		e.columns[colStepInstants].delta(int64(s.instant), &instant)
		if s.op == Format {
			continue
		}
		e.columns[colStepIDs].delta(int64(s.id), &id)
		e.columns[colStepNodes].delta(int64(s.node), &node)
		if s.op.Evolves() {
			e.columns[colStepIDs].int(int64(s.version) - id)
		}
		switch s.op {
		case Complex:
			details.uint(uint64(s.parts))
		case Clone:
			details.uint(uint64(s.source))
			fallthrough
		case Create, Add, Remove:
			details.delta(int64(s.subject), &subject)
		}
	}
}

// firstState returns the state with which a row was added.
func (g *Graph) firstState(row Row) state {
	s := state{g.shape[row], g.value[row]}
	for i := g.restated[row]; i != 0; i = g.restatements[i-1].previous {
		s = g.restatements[i-1].before
	}
	return s
}

func (e *encoder) encodeValue(s state) {
	if e.kinds[s.shape].HasValue() {
		e.values = append(append(e.values, e.valueOf(s)...), 0)
	}
}

func (e *encoder) encodeRows(since Mark) {
	var step, parent, after, id, target int64
	grafts := e.grafts[since.grafts:]
	for row := Row(since.rows); int(row) < e.Len(); row++ {
		// A climb of 0 begins a graft; else the row's parent is climb-1 levels above the last row.
		climb := uint64(0)
		if len(grafts) > 0 && grafts[0].row == row {
			c := &e.columns[colGrafts]
			c.delta(int64(grafts[0].step), &step)
			c.delta(int64(e.parent[row]), &parent)
			c.delta(int64(grafts[0].after), &after)
			grafts = grafts[1:]
		} else if row != Root {
			climb++
			for above := row - 1; above != e.parent[row]; above = e.parent[above] {
				climb++
			}
		}
		e.columns[colRowClimbs].uint(climb)
		s := e.firstState(row)
		e.columns[colRowShapes].uint(uint64(s.shape))
		e.encodeValue(s)
		if e.kinds[s.shape] == xmltext.Link {
			e.columns[colRowLinks].delta(int64(s.value), &target)
		} else if e.id[row] == 0 {
			e.columns[colRowIDs].int(0)
		} else {
			e.columns[colRowIDs].delta(int64(e.id[row]), &id)
		}
	}
}

func (e *encoder) encodeEffects(since Mark) {
	var step, row int64
	for _, edge := range e.ends[since.ends:] {
		e.columns[colEnds].delta(int64(e.ended[edge]), &step)
		e.columns[colEnds].delta(int64(edge), &row)
	}
	step, row = 0, 0
	c := &e.columns[colRestatements]
	for _, r := range e.restatements[since.restatements:] {
		c.delta(int64(r.step), &step)
		c.delta(int64(r.row), &row)
		if r.after.value == r.before.value {
			c.uint(uint64(r.after.shape) << 1)
		} else {
			c.uint(uint64(r.after.shape)<<1 | 1)
			e.encodeValue(r.after)
		}
	}
}

func (e *encoder) encodeAnnotations(since Mark) {
	for _, l := range e.lineage[since.lineage:] {
		c := &e.columns[colLineage]
		c.uint(uint64(l.Step))
		c.uint(math.Float64bits(l.Weight))
		c.uint(uint64(len(l.Nodes)))
		for _, node := range l.Nodes {
			c.uint(uint64(node))
		}
	}
	var step, date int64
	for _, r := range e.records[since.records:] {
		e.columns[colRecords].delta(int64(r.Last), &step)
		e.columns[colRecords].delta(r.Date.Unix(), &date)
		for _, field := range [...]string{r.Author, r.Message, r.Source} {
			e.columns[colRecordTexts].bytes(field)
		}
	}
	for _, tag := range e.tags[since.tags:] {
		e.columns[colTags].bytes(tag.Name)
		e.columns[colTags].uint(uint64(tag.Instant))
	}
	for _, key := range e.keys[since.keys:] {
		e.columns[colKeys].bytes(key)
	}
	for _, setting := range e.settings[since.settings:] {
		e.columns[colSettings].bytes(setting.Name)
		e.columns[colSettings].bytes(setting.Value)
	}
}

func (e *encoder) encodeCommits(since Mark) {
	var instant, date int64
	for _, o := range e.origins[since.origins:] {
		c := &e.columns[colOrigins]
		c.delta(int64(o.Instant), &instant)
		c.delta(o.Date.Unix(), &date)
		for _, field := range [...]string{o.Author, o.Message, o.Source} {
			c.bytes(field)
		}
	}
	var step, origin int64
	for _, credit := range e.credits[since.credits:] {
		e.columns[colCredits].delta(int64(credit.step), &step)
		e.columns[colCredits].delta(int64(credit.origin), &origin)
	}
	instant = 0
	for _, p := range e.passed[since.passed:] {
		c := &e.columns[colPassed]
		c.delta(int64(p.Instant), &instant)
		c.uint(p.Prefix)
	}
}

// encodeShare writes what ties a share to its collection. A share is always one segment.
func (e *encoder) encodeShare() {
	if !e.collection {
		return
	}
	c := &e.columns[colShare]
	c.uint(uint64(e.lastID))
	var number int64
	for s := range e.LastStep() + 1 {
		c.delta(int64(e.number(s)), &number)
	}
}
