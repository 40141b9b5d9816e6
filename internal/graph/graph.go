package graph

import (
	"bytes"
	"iter"
	"math"
	"sort"

	"github.com/evograph/c2d/internal/xmltext"
)

// Namespace is the namespace of evoXML, as in the paper.
const Namespace = "http://web.imis.athena-innovation.gr/projects/c2d"

// ID names a version or a change. The document node's first version is 0.
type ID int64

// MaxID is the largest id.
const MaxID ID = math.MaxUint32

// Instant is a point in a document's history. The first is 0.
type Instant int64

// Forever ends the timespan of what still holds.
const Forever Instant = math.MaxInt64

// MaxInstant is the largest instant, so that XPath's numbers hold each exactly.
const MaxInstant Instant = 1 << 53

// Span is the closed range of instants over which a version or an edge holds.
type Span struct{ From, To Instant }

// Empty reports whether the span holds no instant.
func (s Span) Empty() bool { return s.From > s.To }

// Covers reports whether the span holds t.
func (s Span) Covers(t Instant) bool { return s.From <= t && t <= s.To }

// Intersect returns the instants that both spans hold.
func (s Span) Intersect(other Span) Span { return Span{max(s.From, other.From), min(s.To, other.To)} }

// Row is an edge, and the node that was added with it.
type Row int32

const (
	// Root is the document node.
	Root Row = 0
	// None stands for no edge; the document node has none.
	None Row = 0
)

// Step is a place in the sequence of changes.
type Step int32

// state is a row's shape and value. The value is an offset in the text, or a Link's node.
type state struct{ shape, value uint32 }

// graft is a run of rows that one step added in document order, starting at row.
type graft struct {
	step       Step
	row, after Row
}

type restatement struct {
	row           Row
	step          Step
	previous      int32 // the row's restatement before this one, plus 1
	before, after state
}

// Graph is a document's whole history.
type Graph struct {
	// Columns, by row.
	shape    []uint32 // the latest
	value    []uint32 // the latest
	id       []uint32
	parent   []Row
	next     []Row
	first    []Row
	ended    []Step  // 0 while the edge holds
	restated []int32 // the latest restatement, plus 1

	text   []byte // values, each ended by NUL; offset 0 is the empty one
	shapes []xmltext.Shape
	kinds  []xmltext.Kind // by shape

	links  []Row    // the rows of kind Link
	linked []uint64 // a bit for each node that one of them leads to

	grafts       []graft
	ends         []Row
	restatements []restatement
	steps        []step
	names        []string // of changes; 0 is unused
	lineage      []Lineage
	records      []Record
	tags         []Tag
	keys         []string
	settings     []Setting
	origins      []Origin
	credits      []credit
	passed       []Passed
	revisions    Revisions // nil outside a work tree

	// These are for a collection.
	collection bool
	files      []fileEdge
	numbers    []Step // of the steps that were loaded, in the whole history; see number
	focus      *focus

	lastID ID
	writer writerState
	index  *index
	// borrowed is set while the columns belong to another graph: see Borrow.
	borrowed bool
}

// Len returns the number of rows.
func (g *Graph) Len() int { return len(g.shape) }

// Shapes returns the table of shapes, which only grows. Callers must not change it.
func (g *Graph) Shapes() []xmltext.Shape { return g.shapes }

// Kind returns a row's kind, which never changes.
func (g *Graph) Kind(row Row) xmltext.Kind { return g.kinds[g.shape[row]] }

// Node returns the node that an edge leads to.
func (g *Graph) Node(edge Row) Row {
	if g.Kind(edge) == xmltext.Link {
		return Row(g.value[edge])
	}
	return edge
}

// Parent returns the node that an edge departs from.
func (g *Graph) Parent(edge Row) Row { return g.parent[edge] }

// FirstEver returns the first of all the edges that a node has ever had, or None.
func (g *Graph) FirstEver(node Row) Row { return g.first[node] }

// NextEver returns the edge after this one among all that its parent has ever had, or None.
func (g *Graph) NextEver(edge Row) Row { return g.next[edge] }

// ID returns the id of a node's first version, or 0 for a text that is its element's value.
func (g *Graph) ID(node Row) ID { return ID(g.id[node]) }

// Owner returns the node whose versions cover this one: itself, or the element whose value it is.
func (g *Graph) Owner(node Row) Row {
	if g.id[node] == 0 {
		return g.parent[node]
	}
	return node
}

// Born returns the step that added a row.
func (g *Graph) Born(row Row) Step {
	after := sort.Search(len(g.grafts), func(i int) bool { return g.grafts[i].row > row })
	if after == 0 {
		return 0
	}
	return g.grafts[after-1].step
}

// Ended returns the step that ended an edge, or 0 while it holds.
func (g *Graph) Ended(edge Row) Step { return g.ended[edge] }

// RowsAfter returns how many rows there are after a step. Rows are in the order of their steps.
func (g *Graph) RowsAfter(s Step) Row {
	later := sort.Search(len(g.grafts), func(i int) bool { return g.grafts[i].step > s })
	if later == len(g.grafts) {
		return Row(g.Len())
	}
	return g.grafts[later].row
}

// EdgeSpan returns the instants at which an edge holds, whether or not its parent does.
func (g *Graph) EdgeSpan(edge Row) Span { return g.SpanOf(g.Born(edge), g.ended[edge]) }

// SpanOf returns the instants whose snapshots show what one step began and another, or 0, ended.
func (g *Graph) SpanOf(began, ended Step) Span {
	if ended == 0 {
		return Span{g.steps[began].instant, Forever}
	}
	return Span{g.steps[began].instant, g.steps[ended].instant - 1}
}

// State is a row's shape and value from some step on.
type State struct {
	Since Step
	Shape uint32
	Value string // as held: see xmltext.Shape.Meaning
}

// Restated reports whether a row has had more than one state.
func (g *Graph) Restated(row Row) bool { return g.restated[row] != 0 }

// States returns all the states of a row, oldest first. Several may share a step.
func (g *Graph) States(row Row) []State {
	count := 1
	for i := g.restated[row]; i != 0; i = g.restatements[i-1].previous {
		count++
	}
	states := make([]State, count)
	oldest := state{g.shape[row], g.value[row]}
	for i := g.restated[row]; i != 0; i = g.restatements[i-1].previous {
		r := &g.restatements[i-1]
		count--
		states[count] = State{Since: r.step, Shape: r.after.shape, Value: g.valueOf(r.after)}
		oldest = r.before
	}
	states[0] = State{Since: g.Born(row), Shape: oldest.shape, Value: g.valueOf(oldest)}
	return states
}

func (g *Graph) valueOf(s state) string {
	if s.value == 0 || g.kinds[s.shape] == xmltext.Link {
		return ""
	}
	tail := g.text[s.value:]
	return xmltext.View(tail[:bytes.IndexByte(tail, 0)])
}

// Effects returns the edges that a step ended and the rows that it restated, in order.
// The rows that it added run from RowsAfter(s-1) to RowsAfter(s).
func (g *Graph) Effects(s Step) (ended, restated []Row) {
	i := sort.Search(len(g.ends), func(i int) bool { return g.ended[g.ends[i]] >= s })
	for ; i < len(g.ends) && g.ended[g.ends[i]] == s; i++ {
		ended = append(ended, g.ends[i])
	}
	i = sort.Search(len(g.restatements), func(i int) bool { return g.restatements[i].step >= s })
	for ; i < len(g.restatements) && g.restatements[i].step == s; i++ {
		restated = append(restated, g.restatements[i].row)
	}
	return ended, restated
}

// Touched yields the top row of each graft that a step added, and then its Effects.
func (g *Graph) Touched(s Step) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		i := sort.Search(len(g.grafts), func(i int) bool { return g.grafts[i].step >= s })
		for ; i < len(g.grafts) && g.grafts[i].step == s; i++ {
			if !yield(g.grafts[i].row) {
				return
			}
		}
		ended, restated := g.Effects(s)
		for _, row := range append(ended, restated...) {
			if !yield(row) {
				return
			}
		}
	}
}
