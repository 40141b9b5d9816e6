package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// run is one evaluation of a plan on a graph. All that is cached lives here, and so ends
// with the call.
type run struct {
	clock
	ctx       context.Context
	plan      *plan
	variables Variables
	keys      *KeyIndex // nil, unless the caller keeps one from run to run
	present   span      // the snapshot that the caller named
	work      int       // roughly, the rows read so far
	err       error     // the first; see fail

	// What is worked out once, most of it on first use.
	bindings       []binding     // by the plan's prefixes
	times          []moment      // by the plan's times
	names          []nameOutcome // by the plan's names
	vias           []via
	viaIDs         map[via]int32
	ranks          ranks
	scopes         *scopeCache
	nameIndexes    map[test]*nameIndex
	changeParents  []graph.Step // by step
	changesInFocus []bool       // by step
	memory         memory
	timeless       map[slot][]entry
	sides          map[slot]versionSet
	subjects       map[slot]rowSet
	pinned         []entry
	pinnedPlaces   map[entry]int   // for those that at() has pinned
	memories       map[tick]memory // of the snapshots that at() reads
	gathering      gathering
	lookups        map[*key]lookup
	strollsMade    int
	idsSought      int

	// Scratch space, so that a predicate allocates nothing.
	stack     []piece
	arguments []scalar
	lists     [][]entry
	tallies   []*tally
}

// fail records an error, unless there is one already. The loops that could take long look at
// failed and end early, with results that are well-formed but wrong. So nothing that outlives
// the call of over may be kept from a run that has failed.
func (r *run) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *run) failed() bool { return r.err != nil }

// A unit of work is about the cost of reading a row.
const (
	workBetweenChecks = 1 << 14
	bytesPerWork      = 64
	leastBytesCounted = 4096 // the poll that comes with a shorter text stands for it
)

// poll counts a unit of work, and now and then looks at the context.
func (r *run) poll() {
	r.work++
	if r.work&(workBetweenChecks-1) == 0 {
		r.checkContext()
	}
}

// spend counts the work of reading or making text.
func (r *run) spend(bytes int) {
	if bytes >= leastBytesCounted {
		r.work += bytes / bytesPerWork
		r.checkContext()
	}
}

func (r *run) checkContext() { r.fail(r.ctx.Err()) }

// errTooLong asks for an evaluation over fewer ticks at a time.
var errTooLong = errors.New("the string values of one node are too long to hold at once")

// over calls evaluate for a span. If the string values of a large node that changes often
// will not fit in memory, it calls it for each half instead. So evaluate must leave no
// trace if the run has failed.
func (r *run) over(s span, evaluate func(span)) {
	if r.failed() {
		return
	}
	outer, mark := r.memory, len(r.stack)
	r.memory = memory{window: s}
	evaluate(s)
	r.memory, r.stack = outer, r.stack[:mark]
	if errors.Is(r.err, errTooLong) {
		r.err = nil
		middle := s.from + (s.to-s.from)/2
		r.over(span{from: s.from, to: middle}, evaluate)
		r.over(span{from: middle, to: s.to}, evaluate)
	}
}

// selectOver returns what a node-set expression selects from a root over a span, in order.
func (r *run) selectOver(s span, root node, e *expr) (selected []entry) {
	r.over(s, func(s span) {
		set := e.nodes(r, focus{entry: entry{node: root, span: s}, position: 1, size: 1}, needAll)
		if r.failed() {
			return
		}
		if selected == nil {
			selected = r.inOrder(set) // with no copy, as there is seldom a second part
		} else {
			selected = append(selected, r.inOrder(set)...)
		}
	})
	return selected
}

// borrow returns an empty list, which release may take back.
func (r *run) borrow() []entry {
	if len(r.lists) == 0 {
		return nil
	}
	list := r.lists[len(r.lists)-1]
	r.lists = r.lists[:len(r.lists)-1]
	return list
}

func (r *run) release(list []entry) {
	if cap(list) > 0 {
		r.lists = append(r.lists, list[:0])
	}
}

// add appends an entry to a list, or joins it to the last if it goes on from that.
func (r *run) add(list []entry, e entry) []entry {
	last := len(list) - 1
	if last >= 0 && list[last].node == e.node && list[last].touches(e.span) {
		list[last].span = list[last].hull(e.span)
		return list
	}
	if len(list) == cap(list) {
		list = r.enlarge(list)
	}
	return append(list, e)
}

// enlarge gives a long list room for the whole graph at once: memory that is never touched
// costs nothing, whereas each copy that is outgrown does.
func (r *run) enlarge(list []entry) []entry {
	const long = 1 << 18
	room := max(4*len(list), 4)
	if len(list) >= long {
		room = max(2*len(list), 2*r.g.Len())
	}
	return append(make([]entry, 0, room), list...)
}

func (r *run) borrowTally(s span, ceiling int) *tally {
	var t *tally
	last := len(r.tallies) - 1
	if last >= 0 {
		t, r.tallies = r.tallies[last], r.tallies[:last]
	} else {
		t = new(tally)
	}
	t.reset(s, ceiling)
	return t
}

func (r *run) releaseTally(t *tally) {
	if t != nil {
		r.tallies = append(r.tallies, t)
	}
}

// locate appends the places of a node over a span: in each snapshot that holds it, the one
// under its oldest edge. A file has none.
func (r *run) locate(places []entry, row graph.Row, s span) []entry {
	if r.g.IsFile(row) {
		return places
	}
	return r.locateHolder(places, row, s)
}

// locateHolder is locate, but finds files too.
func (r *run) locateHolder(places []entry, row graph.Row, s span) []entry {
	if row == graph.Root {
		return append(places, entry{span: s})
	}
	open := spanSet{s}
	for edge := range r.g.EdgesEver(row) {
		r.poll()
		live := r.during(edge, open.hull())
		if live.empty() || r.hides(edge, r.g.Kind(row)) {
			continue
		}
		parents := r.locateHolder(r.borrow(), r.g.Parent(edge), live)
		for _, parent := range parents {
			for _, o := range slices.Clone(open.meeting(parent.span)) {
				places = r.appendChild(places, entry{node: parent.node, span: o.clip(parent.span)}, edge)
			}
			open = open.without(parent.span)
		}
		r.release(parents)
		if len(open) == 0 {
			break
		}
	}
	return places
}
