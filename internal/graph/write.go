package graph

import (
	"slices"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/xmltext"
)

// writerState holds the look-ups that only writing needs. Each is built on first use.
type writerState struct {
	shapeIDs map[xmltext.Shape]uint32
	nameIDs  map[string]uint32
	counter  ID // the last id that NewID gave in this record; 0 before the first
	reserved map[ID]bool
	// The sibling lists backwards, by row.
	previous, last []Row
}

// New returns a graph that holds only a document node. Rows that are added before the first
// change make up its first state.
//
// The methods that write check nothing: snapchange and evoxml keep every snapshot well-formed.
func New(document xmltext.Shape, patch string) *Graph {
	g := empty()
	g.steps = []step{{}}
	g.collection = patch == xmltext.ForestValue
	g.appendRow(Root, state{g.Intern(document), g.addText(patch)}, 0)
	return g
}

func empty() *Graph { return &Graph{text: []byte{0}, names: []string{""}, index: &index{}} }

// Intern returns the place of a shape in Shapes, adding it if it is new.
func (g *Graph) Intern(shape xmltext.Shape) uint32 {
	if g.writer.shapeIDs == nil {
		g.writer.shapeIDs = make(map[xmltext.Shape]uint32, len(g.shapes))
		for id, known := range g.shapes {
			g.writer.shapeIDs[known] = uint32(id)
		}
	}
	id, known := g.writer.shapeIDs[shape]
	if !known {
		g.own()
		id, shape = uint32(len(g.shapes)), shape.Clone()
		g.shapes, g.kinds = append(g.shapes, shape), append(g.kinds, shape.Kind)
		g.writer.shapeIDs[shape] = id
	}
	return id
}

func (g *Graph) addText(value string) uint32 {
	if value == "" {
		return 0
	}
	offset := len(g.text)
	g.text = append(append(g.text, value...), 0)
	return uint32(offset)
}

// Grow makes room for more rows and text.
func (g *Graph) Grow(rows, text int) {
	g.shape, g.value, g.id = grow(g.shape, rows), grow(g.value, rows), grow(g.id, rows)
	g.parent, g.next, g.first = grow(g.parent, rows), grow(g.next, rows), grow(g.first, rows)
	g.ended = grow(g.ended, rows)
	g.text = grow(g.text, text)
	if cap(g.restated) < cap(g.shape) { // in small pages, since most of it is never touched
		g.restated = append(make([]int32, 0, cap(g.shape)), g.restated...)
	}
}

// grow is slices.Grow, but leaves new memory untouched, so that spare room costs nothing.
func grow[T byte | uint32 | Row | Step](column []T, more int) []T {
	if cap(column)-len(column) >= more {
		return column
	}
	larger := NewColumn[T](0, len(column)+max(more, len(column)/4))
	return append(larger, column...)
}

func (g *Graph) appendRow(parent Row, s state, id ID) Row {
	row := Row(len(g.shape))
	if len(g.shape) == cap(g.shape) {
		const fewRows = 64 // a long column grows by more
		g.Grow(fewRows, 0)
	}
	g.shape, g.value, g.id = append(g.shape, s.shape), append(g.value, s.value), append(g.id, uint32(id))
	g.parent = append(g.parent, parent)
	// These start at zero, which spare room is.
	g.next, g.first, g.ended, g.restated = g.next[:row+1], g.first[:row+1], g.ended[:row+1], g.restated[:row+1]
	g.lastID = max(g.lastID, id)
	if g.index.ids != nil {
		g.index.ids.set(uint32(id), int32(row))
	}
	return row
}

// insert puts a new row into its parent's list.
func (g *Graph) insert(row, parent, after Row) {
	slot := &g.first[parent]
	if after != None {
		slot = &g.next[after]
	}
	if *slot != None {
		g.next[row] = *slot
	}
	*slot = row
}

func (g *Graph) addRow(parent, after Row, s state, id ID) Row {
	g.own()
	if g.collection && parent == Root {
		after = g.placeFile(s)
	}
	if !g.continuesGraft(parent, after) {
		g.grafts = append(g.grafts, graft{g.LastStep(), Row(g.Len()), after})
	}
	row := g.appendRow(parent, s, id)
	g.insert(row, parent, after)
	if w := &g.writer; w.previous != nil {
		w.previous, w.last = append(w.previous, after), append(w.last, None)
		if next := g.next[row]; next != None {
			w.previous[next] = row
		} else {
			w.last[parent] = row
		}
	}
	return row
}

// continuesGraft reports whether a new row comes next in document order within the last graft.
func (g *Graph) continuesGraft(parent, after Row) bool {
	if len(g.grafts) == 0 {
		return false
	}
	last := g.grafts[len(g.grafts)-1]
	if last.step != g.LastStep() || parent < last.row {
		return false
	}
	open, below := Row(g.Len()-1), None
	for open > parent {
		open, below = g.parent[open], open
	}
	return open == parent && below == after
}

// AddDataNode adds a node to the latest step, as a child of parent that follows the edge
// after, or comes first if that is None. A file goes where its path puts it. The value is as it is held.
func (g *Graph) AddDataNode(parent, after Row, shape uint32, value string, id ID) Row {
	return g.addRow(parent, after, state{shape, g.addText(value)}, id)
}

// AddDataEdge adds an edge to an existing node, with the gap that precedes it there.
func (g *Graph) AddDataEdge(parent, after, node Row, lead string) Row {
	edge := g.addRow(parent, after, state{g.Intern(xmltext.Shape{Kind: xmltext.Link, Lead: lead}), uint32(node)}, 0)
	g.noteLink(edge)
	return edge
}

// EndDataEdge ends an edge at the latest step, which must not be step 0.
func (g *Graph) EndDataEdge(edge Row) {
	g.own()
	g.ended[edge] = g.LastStep()
	g.ends = append(g.ends, edge)
}

// Restate gives a row another shape, of the same kind, and value from the latest step on.
func (g *Graph) Restate(row Row, shape uint32, value string) {
	after := state{shape, g.value[row]}
	if g.kinds[shape].HasValue() && value != g.valueOf(after) {
		after.value = g.addText(value)
	}
	if after != (state{g.shape[row], g.value[row]}) {
		g.own()
		g.restate(row, g.LastStep(), after)
	}
}

// Reshape is Restate for a row that keeps its value.
func (g *Graph) Reshape(row Row, shape xmltext.Shape) {
	g.Restate(row, g.Intern(shape), g.Head().Value(row))
}

// SetLead changes the gap that precedes an edge's node.
func (g *Graph) SetLead(edge Row, lead string) {
	if shape := g.shapes[g.shape[edge]]; shape.Lead != lead {
		shape.Lead = lead
		g.Reshape(edge, shape)
	}
}

func (g *Graph) restate(row Row, s Step, after state) {
	before := state{g.shape[row], g.value[row]}
	g.restatements = append(g.restatements, restatement{row: row, step: s, previous: g.restated[row], before: before, after: after})
	g.shape[row], g.value[row] = after.shape, after.value
	g.restated[row] = int32(len(g.restatements))
}

// PreviousEver is the inverse of NextEver. It is for the writer alone.
func (g *Graph) PreviousEver(edge Row) Row { return g.backwards().previous[edge] }

// LastEver returns the last of all the edges that a node has had. It is for the writer alone.
func (g *Graph) LastEver(node Row) Row { return g.backwards().last[node] }

func (g *Graph) backwards() *writerState {
	w := &g.writer
	if w.previous == nil {
		w.previous, w.last = make([]Row, g.Len(), cap(g.shape)), make([]Row, g.Len(), cap(g.shape))
		for row := Row(1); int(row) < g.Len(); row++ {
			if next := g.next[row]; next != None {
				w.previous[next] = row
			} else {
				w.last[g.parent[row]] = row
			}
		}
	}
	return w
}

// LastID returns the largest id in use.
func (g *Graph) LastID() ID { return g.lastID }

// NewID returns the next id from the counter. A record's counter starts after the largest id in use.
func (g *Graph) NewID() ID {
	w := &g.writer
	if w.counter == 0 {
		w.counter = g.lastID
	}
	w.counter++
	for len(w.reserved) > 0 && w.reserved[w.counter] {
		w.counter++
	}
	return w.counter
}

// ReserveID keeps NewID from giving an id until the record ends.
func (g *Graph) ReserveID(id ID) {
	if g.writer.reserved == nil {
		g.writer.reserved = map[ID]bool{}
	}
	g.writer.reserved[id] = true
}

// AppendStep begins a step with the ids that it is given. First counts only for a complex change.
func (g *Graph) AppendStep(c Change) Step {
	g.own()
	s := Step(len(g.steps))
	added := step{
		instant: c.Instant, op: c.Op, id: uint32(c.ID), version: uint32(c.Version),
		node: c.Node, subject: c.Subject, source: c.Source,
	}
	if c.Op == Complex {
		added.parts = int32(s - c.First)
	}
	if c.Op == Complex || c.Name != "" && c.Name != c.Op.String() {
		added.name = g.internName(c.Name)
	}
	g.steps = append(g.steps, added)
	g.lastID = max(g.lastID, c.ID, c.Version)
	if g.index.ids != nil {
		g.index.ids.setStep(s, &added)
	}
	if g.index.evolutions != nil && c.Op.Evolves() {
		g.index.evolutions[c.Node] = append(g.index.evolutions[c.Node], s)
	}
	return s
}

func (g *Graph) internName(name string) uint32 {
	if g.writer.nameIDs == nil {
		g.writer.nameIDs = map[string]uint32{}
		for id, known := range g.names {
			g.writer.nameIDs[known] = uint32(id)
		}
	}
	if g.writer.nameIDs[name] == 0 {
		g.names = append(g.names, strings.Clone(name))
		g.writer.nameIDs[g.names[len(g.names)-1]] = uint32(len(g.names) - 1)
	}
	return g.writer.nameIDs[name]
}

// BeginFormat begins a step that changes only formatting.
func (g *Graph) BeginFormat(t Instant) Step { return g.AppendStep(Change{Op: Format, Instant: t}) }

// ApplyAtomicChange begins a basic change, which makes a new version of node. The version
// has the node's children until the step adds or ends some.
func (g *Graph) ApplyAtomicChange(op Op, node Row, t Instant) Step {
	return g.AppendStep(Change{Op: op, Instant: t, Node: node, Version: g.NewID(), ID: g.NewID()})
}

// SetSubject names the edge that the latest step added or ended.
func (g *Graph) SetSubject(edge Row) { g.steps[len(g.steps)-1].subject = edge }

// SetSource names the node that the latest step cloned.
func (g *Graph) SetSource(node Row) { g.steps[len(g.steps)-1].source = node }

// ApplyComplexChange groups the steps from first on as one change, which makes a new version of node.
// If its parts have one origin, it has that too.
func (g *Graph) ApplyComplexChange(name string, node Row, first Step) Step {
	origin := g.CommonOrigin(first)
	s := g.AppendStep(Change{Op: Complex, Name: name, Instant: g.Now(), Node: node, First: first, Version: g.NewID(), ID: g.NewID()})
	g.Credit(origin)
	return s
}

// AppendLineage adds a lineage change over two or more nodes. It takes c's Op, Name, Instant and ID.
func (g *Graph) AppendLineage(c Change, nodes []Row, weight float64) Step {
	s := g.AppendStep(Change{Op: c.Op, Name: c.Name, Instant: c.Instant, ID: c.ID, Node: nodes[0]})
	g.lineage = append(g.lineage, Lineage{s, nodes, weight})
	return s
}

// AppendRecord closes the steps since the last record as a record. It sets r.Last.
func (g *Graph) AppendRecord(r Record) {
	r.Last, r.Date = g.LastStep(), time.Unix(r.Date.Unix(), 0).UTC()
	g.records = append(g.records, r)
	g.writer.counter, g.writer.reserved = 0, nil
}

// Unrecorded reports whether there are steps that no record holds yet.
func (g *Graph) Unrecorded() bool { return g.RecordOf(g.LastStep()) == len(g.records) }

// SetTag names an instant, in place of any that had the name.
func (g *Graph) SetTag(tag Tag) { g.tags = append(g.tags, tag) }

// AddKey remembers the name of an attribute or child that identifies elements.
func (g *Graph) AddKey(name string) {
	if !slices.Contains(g.keys, name) {
		g.keys = append(g.keys, name)
	}
}

// Set gives a setting a value.
func (g *Graph) Set(name, value string) {
	if g.Setting(name) != value {
		g.settings = append(g.settings, Setting{name, value})
	}
}
