package c2d

import (
	"context"
	"fmt"
	"iter"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/history"
	"github.com/evograph/c2d/internal/xmltext"
)

// Cause is a change and its record.
type Cause struct {
	// Change is 0, and Name is "", for what the first record brought.
	Change  ID
	Name    string
	Instant Instant
	Record  Record
}

func causeOf(g *graph.Graph, s graph.Step) Cause {
	cause := Cause{Instant: g.Instant(s), Record: recordOf(g, s)}
	if c := g.Change(s); c.Op != graph.Format {
		cause.Change, cause.Name = c.ID, c.Name
	}
	return cause
}

// Blame says what last touched a node: created, moved, renamed or updated it, or changed
// its list of children. Formatting touches nothing.
type Blame struct {
	ID    ID // of the node's version
	Path  string
	Depth int // below the node that was asked about
	// Value is the text of a node that holds nothing else.
	Value string
	// Original is set if nothing has touched the node since it was created.
	Original bool
	Cause
}

// Blame yields, in document order, the nodes that "&ID" or an XPath names at an instant, each
// followed by its attributes and descendants. With "" they are all the document's.
func (d *Document) Blame(ctx context.Context, nodes string, at Instant) (iter.Seq[Blame], error) {
	if err := checkInstant(d.graph, at); err != nil {
		return nil, err
	}
	v := d.graph.At(at)
	tops := []graph.Row{graph.Root}
	if nodes != "" {
		var err error
		if tops, err = d.nodes(ctx, nodes, at, false); err != nil {
			return nil, err
		}
		if len(tops) == 1 && !v.Holds(tops[0]) {
			return nil, fmt.Errorf("%w: %s is not in the document at instant %d", ErrNoID, nodes, at)
		}
	}
	return func(yield func(Blame) bool) {
		b := blamer{View: v, namer: keypath.New(v, v.Keys()), yield: yield, done: make([]bool, v.Len())}
		for _, top := range tops {
			if trail := v.Trail(top); !b.done[top] && v.Holds(top) && !b.visit(trail, b.namer.Path(trail), 0) {
				return
			}
		}
	}, nil
}

type blamer struct {
	graph.View
	namer *keypath.Namer
	yield func(Blame) bool
	done  []bool
}

func (b *blamer) visit(trail []graph.Row, path string, depth int) bool {
	node := graph.Root
	if len(trail) == 0 {
		path, depth = "", -1
	} else {
		edge := trail[len(trail)-1]
		node = b.Node(edge)
		touch := history.LastTouch(b.View, edge)
		if !b.yield(Blame{b.VersionID(b.Version(node)), path, depth, leafValue(b.View, node), touch == b.Born(node), causeOf(b.Graph, touch)}) {
			return false
		}
	}
	b.done[node] = true
	afterText := false
	for edge, child := range b.Children(node) {
		// An element's value is the element's, and XPath sees texts side by side as one.
		isText := b.Kind(child) == xmltext.Text
		if isText && (afterText || b.ID(child) == 0 || b.Value(child) == "") {
			continue
		}
		afterText = isText
		below := append(trail, edge)
		if step, _ := b.namer.Step(below); !b.visit(below, path+"/"+step, depth+1) {
			return false
		}
	}
	return true
}

// Version is one version of a node that some snapshot shows.
type Version struct {
	ID   ID
	Span Span
	// Path is that of the first instant.
	Path string
	// Atomic is set if the node then held nothing but text and attributes.
	Atomic bool
	Cause
	// Moves are those of the node and of its ancestors within the span. They make no version of it.
	Moves []Move
	// Removal is what took the node out of the document at the end of the span, or nil.
	Removal *Cause

	first graph.View
	node  graph.Row
}

// Value returns the string value at the version's first instant.
func (v Version) Value() string { return v.first.StringValue(v.node) }

// Move is a change of a node's place.
type Move struct {
	Path string // the new one
	Cause
}

// History yields the versions of one node, oldest first, through moves and renames. The node
// is "&ID", or an XPath that selects it now or, if it has been removed, once did.
func (d *Document) History(ctx context.Context, node string) (iter.Seq[Version], error) {
	g := d.graph
	nodes, err := d.nodes(ctx, node, g.Now(), true)
	if err != nil {
		return nil, err
	}
	if len(nodes) > 1 {
		return nil, fmt.Errorf("%s selects %d nodes, want 1", node, len(nodes))
	}
	row := nodes[0]
	return func(yield func(Version) bool) {
		l := &logReader{Graph: g}
		for _, phase := range history.Phases(g, row) {
			first := g.At(phase.Span.From)
			v := Version{
				ID: g.VersionID(phase.Version), Span: phase.Span, Cause: causeOf(g, phase.Cause),
				Path: l.path(row, graph.None, 0, phase.Span.From), first: first, node: row,
			}
			_, v.Atomic = first.OnlyText(row)
			for _, move := range phase.Moves {
				v.Moves = append(v.Moves, Move{l.path(row, graph.None, 0, move.Instant), causeOf(g, move.Step)})
			}
			if s, removed := history.Removal(g, row, phase.Span.To); removed {
				v.Removal = new(causeOf(g, s))
			}
			if !yield(v) {
				return
			}
		}
	}, nil
}
