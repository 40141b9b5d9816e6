package c2d

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/history"
	"github.com/evograph/c2d/internal/xmltext"
)

// Record is one commit or one script.
type Record struct {
	First, Instant  Instant // its first instant and its last
	Date            time.Time
	Author, Message string
	GitCommit       string // the commit that it was imported from, or ""

	// The rest is filled in by Log alone.
	Changes []Change
	// Omitted counts the changes that LogOptions.MaxChanges left out of Changes.
	Omitted int
	// Counts holds the number of basic changes, moves and lineage statements, by name.
	Counts map[string]int
}

// Change is a change, with its parts if it is complex.
type Change struct {
	ID            ID
	Name          string
	Instant       Instant
	Before, After ID     // the versions at the ends of its evolution edge
	Path          string // of the node that it evolved, at its instant

	// Subject is the path of the child that was created, added, moved or, just before, removed.
	Subject string
	// Old and New are the values of an update, the names of a rename, and the paths of a move.
	// New is also the text of a new node that holds nothing else.
	Old, New string
	// Linked holds the paths of the nodes that a lineage statement names, and Weight its weight.
	Linked []string
	Weight float64

	Parts []Change
	// Omitted counts the parts that were left out of Parts.
	Omitted int
}

// LogOptions adjust [Document.Log]. The zero value gives everything.
type LogOptions struct {
	// Nodes, "&ID" or an XPath, keeps only what touched these nodes or their descendants.
	Nodes string
	// Skip leaves out the newest records.
	Skip int
	// MaxChanges, if it is above 0, bounds the changes that each record lists, parts included.
	MaxChanges int
}

// Records returns the number of records.
func (d *Document) Records() int { return len(d.graph.Records()) }

// RecordAt returns the record whose state the snapshot at an instant is, or is part of.
func (d *Document) RecordAt(t Instant) Record { return recordOf(d.graph, d.graph.StepAt(t)) }

func recordOf(g *graph.Graph, s graph.Step) Record {
	i := g.RecordOf(s)
	r := g.Records()[i]
	return Record{First: g.Instant(g.FirstStepOf(i)), Instant: g.Instant(r.Last), Date: r.Date, Author: r.Author, Message: r.Message, GitCommit: r.Source}
}

// Log yields the records, newest first, each with its tree of changes.
func (d *Document) Log(ctx context.Context, options LogOptions) (iter.Seq[Record], error) {
	g := d.graph
	var touched []bool
	if options.Nodes != "" {
		nodes, err := d.nodes(ctx, options.Nodes, g.Now(), true)
		if err != nil {
			return nil, err
		}
		touched = history.Touching(g, nodes)
	}
	return func(yield func(Record) bool) {
		l, skip := &logReader{Graph: g, touched: touched}, options.Skip
		for i, stored := range slices.Backward(g.Records()) {
			first := g.FirstStepOf(i)
			if touched != nil && !slices.Contains(touched[first:stored.Last+1], true) {
				continue
			}
			if skip--; skip >= 0 {
				continue
			}
			record, budget := recordOf(g, stored.Last), -1
			if options.MaxChanges > 0 {
				budget = options.MaxChanges
			}
			record.Changes, record.Omitted = l.changes(first, stored.Last, &budget)
			if record.Counts = l.count(first, stored.Last); !yield(record) {
				return
			}
		}
	}, nil
}

// Change returns the change that has an id, with at most maxParts parts in all, or all of
// them if that is negative.
func (d *Document) Change(id ID, maxParts int) (Change, error) {
	step, err := changeByID(d.graph, id)
	if err != nil {
		return Change{}, err
	}
	return (&logReader{Graph: d.graph}).change(step, &maxParts), nil
}

// logReader describes changes. It keeps what it has learnt of the last two snapshots' keys.
type logReader struct {
	*graph.Graph
	touched []bool // nil for all
	views   [2]graph.Step
	namers  [2]*keypath.Namer
}

func (l *logReader) wanted(s graph.Step) bool { return l.touched == nil || l.touched[s] }

func (l *logReader) count(first, last graph.Step) map[string]int {
	counts := map[string]int{}
	for s := last; s >= first; s-- {
		if op := l.Op(s); history.IsMove(l.Graph, s) {
			if l.wanted(s) {
				counts["move"]++
			}
			s -= 2
		} else if op != graph.Format && op != graph.Complex && l.wanted(s) {
			counts[l.Change(s).Name]++
		}
	}
	return counts
}

// changes lists changes until the budget is 0; a negative one never is.
func (l *logReader) changes(first, last graph.Step, budget *int) (changes []Change, omitted int) {
	for _, s := range l.Outermost(first, last) {
		if !l.wanted(s) {
			continue
		} else if *budget == 0 {
			omitted++
			continue
		}
		*budget--
		changes = append(changes, l.change(s, budget))
	}
	return changes, omitted
}

func (l *logReader) change(s graph.Step, budget *int) Change {
	stored := l.Change(s)
	before, after := l.Sides(s)
	c := Change{ID: stored.ID, Name: stored.Name, Instant: stored.Instant, Before: l.VersionID(before), After: l.VersionID(after)}
	c.Path = l.path(stored.Node, graph.None, s, c.Instant)
	was, is := l.After(s-1), l.After(s)
	switch op := stored.Op; {
	case op == graph.Update:
		c.Old, c.New = leafValue(was, stored.Node), leafValue(is, stored.Node)
	case op == graph.Rename:
		c.Old, c.New = was.Name(stored.Node), is.Name(stored.Node)
	case op == graph.Remove:
		c.Subject = l.path(l.Node(stored.Subject), stored.Subject, s-1, c.Instant-1)
	case op.IsBasic():
		c.Subject, c.New = l.path(l.Node(stored.Subject), stored.Subject, s, c.Instant), leafValue(is, l.Node(stored.Subject))
	case op.IsLineage():
		lineage := l.LineageOf(s)
		for _, node := range lineage.Nodes {
			c.Linked = append(c.Linked, l.path(node, graph.None, s, c.Instant))
		}
		c.Weight = lineage.Weight
	case history.IsMove(l.Graph, s): // it counts as one change, whatever the budget
		c.Parts, _ = (&logReader{l.Graph, nil, l.views, l.namers}).changes(stored.First, s-1, new(-1))
		node := l.Node(l.Change(s - 1).Subject)
		c.Old = l.path(node, l.Change(s-1).Subject, s-3, l.Instant(s-2)-1)
		c.Subject = l.path(node, l.Change(s-2).Subject, s, c.Instant)
		c.New = c.Subject
	default:
		c.Parts, c.Omitted = l.changes(stored.First, s-1, budget)
	}
	return c
}

// leafValue returns the value of a leaf, or of an element that holds only text.
func leafValue(v graph.View, node graph.Row) string {
	if v.Kind(node) != xmltext.Element {
		return v.Meaning(node)
	}
	text, _ := v.OnlyText(node)
	return text
}

// path names a node in the snapshot at an instant, by a given edge if that holds there. A node
// that the snapshot lacks is named where it was last seen or, failing that, after a step.
func (l *logReader) path(node, edge graph.Row, s graph.Step, t Instant) string {
	v, seen := l.LastSeen(node, t)
	if !seen {
		v = l.After(s)
	}
	trail := v.Trail(node)
	if edge != graph.None && v.Live(edge) && v.Holds(l.Parent(edge)) {
		trail = append(v.Trail(l.Parent(edge)), edge)
	}
	if l.namers[0] == nil || l.views[0] != v.Step() {
		l.views, l.namers = [2]graph.Step{l.views[1], l.views[0]}, [2]*keypath.Namer{l.namers[1], l.namers[0]}
	}
	if l.namers[0] == nil || l.views[0] != v.Step() {
		l.views[0], l.namers[0] = v.Step(), keypath.New(v, l.Keys())
	}
	return l.namers[0].Path(trail)
}
