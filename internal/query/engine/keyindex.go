package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// KeyIndex finds elements by their keys and positions, so that a step such as item[@id='x'] need not read
// all the items. It serves a series of runs on the latest state of one graph, which may gain
// steps between them but not lose any, as while a script runs. The zero value is ready.
type KeyIndex struct {
	eager   bool // it is used however small the graph is, for tests
	started bool
	rows    graph.Row  // how many rows it has read
	step    graph.Step // the last that it has read

	lookups  map[string]int         // by layout
	indexes  map[string]*fieldIndex // likewise
	children map[graph.Row]map[childTest]*childList
	bound    map[prefixIn]map[string]bool // all that a prefix was ever bound to
}

type prefixIn struct {
	prefix   string
	document graph.Row
}

const (
	// Building an index costs about as much as this many walks, so the first lookups walk.
	lookupsBeforeIndex = 8
	// mostIndexes bounds the memory, and the work that each change brings.
	mostIndexes = 64
)

// indexFor returns the index of a layout, or nil if a walk is the better way.
func (k *KeyIndex) indexFor(g *graph.Graph, l layout) *fieldIndex {
	name := l.String()
	if k.indexes[name] == nil {
		k.lookups[name]++
		if k.lookups[name] <= lookupsBeforeIndex && !k.eager || len(k.indexes) == mostIndexes {
			return nil
		}
		k.indexes[name] = newFieldIndex(g.Head(), l)
	}
	return k.indexes[name]
}

// catchUp takes note of what the graph has gained since the last run.
func (k *KeyIndex) catchUp(g *graph.Graph) {
	if !k.started {
		k.started = true
		k.lookups, k.indexes = map[string]int{}, map[string]*fieldIndex{}
		k.children, k.bound = map[graph.Row]map[childTest]*childList{}, map[prefixIn]map[string]bool{}
	}
	if len(k.indexes)+len(k.children)+len(k.bound) > 0 {
		k.readChanges(g)
	}
	k.step, k.rows = g.LastStep(), graph.Row(g.Len())
}

func (k *KeyIndex) readChanges(g *graph.Graph) {
	first, firstRow := k.step+1, k.rows
	if records := g.Records(); len(records) > 0 && k.step > records[len(records)-1].Last {
		// A step of an open record may have gone on since it was read: the end of a block drops gaps.
		first, firstRow = k.step, g.RowsAfter(k.step-1)
	}
	seen := map[graph.Row]bool{}
	for row := firstRow; int(row) < g.Len(); row++ {
		k.touch(g, row, seen)
		k.noteChild(g, row)
		if g.Node(row) != row { // under a new parent, prefixes may stand for other namespaces
			k.forgetNamespaces()
		}
	}
	for step := first; step <= g.LastStep(); step++ {
		ended, restated := g.Effects(step)
		for _, edge := range ended {
			k.touch(g, edge, seen)
			k.noteChild(g, edge)
		}
		for _, row := range restated {
			k.touch(g, row, seen)
		}
		if change := g.Change(step); change.Op == graph.Rename {
			for edge := range g.EdgesEver(change.Node) {
				k.noteChild(g, edge)
			}
		}
	}
}

// touch takes note of a row that has come, gone or changed.
func (k *KeyIndex) touch(g *graph.Graph, row graph.Row, seen map[graph.Row]bool) {
	node := g.Node(row)
	declares := func(s graph.State) bool {
		_, is := xmltext.DeclaredPrefix(g.Shapes()[s.Shape].Name)
		return is
	}
	if g.Kind(node) == xmltext.Attribute && slices.ContainsFunc(g.States(node), declares) {
		k.forgetNamespaces()
	}
	k.markStale(g.Head(), node, seen)
	k.markStale(g.Head(), g.Parent(row), seen)
}

func (k *KeyIndex) forgetNamespaces() {
	clear(k.children)
	clear(k.bound)
}

// markStale has a node and all above it read again by the indexes that hold them.
func (k *KeyIndex) markStale(head graph.View, node graph.Row, seen map[graph.Row]bool) {
	if seen[node] {
		return
	}
	seen[node] = true
	for _, index := range k.indexes {
		if index.takes(head, node) {
			index.stale[node] = true
		}
	}
	for edge := range head.EdgesEver(node) {
		if head.Live(edge) {
			k.markStale(head, head.Parent(edge), seen)
		}
	}
}
