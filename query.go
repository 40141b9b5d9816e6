package c2d

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evopath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
)

// QueryOptions adjust [Document.Query] and [Document.Every]. The zero value is fine.
type QueryOptions struct {
	// Namespaces binds prefixes, ahead of the document's own.
	Namespaces map[string]string
	// Variables gives $name a string, which then needs no quoting.
	Variables map[string]string
	// Count gives the number of nodes in place of the nodes.
	Count bool
}

// Result is what a query gave: a scalar, or a list of items. One goroutine may use it at a time.
type Result struct {
	// Scalar is set if the query gave no nodes but a value, which Value holds as XPath's string() gives it.
	Scalar bool
	Value  string
	// OverTime is set if the query ranged over all time, so that its items are versions or changes.
	OverTime bool

	found evopath.Result
	graph *graph.Graph
	log   *report.Reader
}

// Len returns the number of items.
func (r *Result) Len() int {
	if r.Scalar {
		return 0
	}
	return r.found.Len()
}

// Warnings returns the parts of the query that are legal but seem to mean something other than
// what was wanted, each with its place. All the runs of one call of [Document.Every] have the same.
func (r *Result) Warnings() []error { return r.found.Warnings() }

// Items yields the items, in order of first instant and then of the document.
func (r *Result) Items() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if r.Scalar {
			return
		}
		for node := range r.found.Nodes() {
			if !yield(Item{node: node, result: r}) {
				return
			}
		}
	}
}

// Item is a node or a change that a query selected. Its name, path and value are those of
// the first instant at which it matched, and are worked out when they are asked for.
type Item struct {
	node   evopath.Node
	result *Result
}

// AtNamedInstant returns the item with the path and value that it has at the one instant that
// the query names, as ts() covers {t} does. If the query names none or several, or the item did
// not match then, it returns the item itself.
func (it Item) AtNamedInstant() Item { return Item{node: it.node.AtNamedInstant(), result: it.result} }

// ID returns the id of the version or of the change.
func (it Item) ID() ID { return it.node.ID() }

// Kind returns "change", "namespace", or one of the kinds of [evograph.Version].
func (it Item) Kind() string { return it.node.Kind() }

// Name returns what XPath's name() gives.
func (it Item) Name() string { return it.node.Name() }

// Instant returns the first instant at which the item matched.
func (it Item) Instant() Instant { return it.node.Instant() }

// Path returns a query that selects just this item, by key where it has one. In a collection,
// it is a query of the item's File.
func (it Item) Path() string { return it.node.Path() }

// File returns the path of the item's file in its collection, or "" in a document.
func (it Item) File() string { return it.node.File() }

// Span returns the version's timespan.
func (it Item) Span() Span { return it.node.Span() }

// Value returns the string value.
func (it Item) Value() string { return it.node.Value() }

// ValueStart returns at most so many characters of Value. Of a large element it reads little more than those.
func (it Item) ValueStart(most int) string { return it.node.ValueStart(most) }

// XML returns an element, a comment or a processing instruction as it is written, and the value of any other item.
// An element also declares the prefixes that it takes from its ancestors.
func (it Item) XML() string { return it.node.XML() }

// Change returns the change that an item of the kind "change" is, with at most maxParts
// parts in all, or all of them if that is negative.
func (it Item) Change(maxParts int) (Change, bool) {
	if it.Kind() != "change" {
		return Change{}, false
	}
	step, _ := it.result.graph.ChangeByID(it.ID())
	return newChange(it.result.log.Change(step, maxParts)), true
}

func compile(expr string, options QueryOptions) (*evopath.Query, error) {
	parsed, err := evopath.Parse(expr)
	if err != nil {
		return nil, err
	}
	q, err := evopath.Compile(parsed, evopath.Options{Namespaces: options.Namespaces, Variables: options.Variables})
	if err == nil && options.Count {
		err = q.CheckCountable()
	}
	return q, err
}

func (d *Document) result(found evopath.Result, q *evopath.Query, count bool) *Result {
	r := &Result{OverTime: q.OverTime(), found: found, graph: d.graph, log: report.NewReader(d.graph)}
	switch {
	case !found.IsNodeSet():
		r.Scalar, r.Value = true, found.String()
	case count:
		r.Scalar, r.Value = true, strconv.Itoa(found.Len())
	}
	return r
}

// Query evaluates evo-path. Plain XPath reads the snapshot at an instant; an expression with
// a temporal or evolution form ranges over all time.
func (d *Document) Query(ctx context.Context, expr string, at Instant, options QueryOptions) (*Result, error) {
	if err := checkInstant(d.graph, at); err != nil {
		return nil, err
	}
	q, err := compile(expr, options)
	if err != nil {
		return nil, err
	}
	found, err := q.Run(ctx, (*evograph.Graph)(d.graph), at)
	if err != nil {
		return nil, err
	}
	return d.result(found, q, options.Count), nil
}

// Run is a stretch of instants over which a query's result stays the same.
type Run struct {
	Span
	*Result
}

// Every evaluates a query at every instant, in one pass, and returns the runs of equal results.
func (d *Document) Every(ctx context.Context, expr string, options QueryOptions) ([]Run, error) {
	q, err := compile(expr, options)
	if err != nil {
		return nil, err
	}
	every := q.Every
	if options.Count {
		every = q.EveryCount
	}
	results, err := every(ctx, (*evograph.Graph)(d.graph))
	if err != nil {
		return nil, err
	}
	var runs []Run
	for span, found := range results {
		runs = append(runs, Run{Span: span, Result: d.result(found, q, options.Count)})
	}
	return runs, nil
}

// nodes returns the nodes that "&ID" or an XPath names. If a plain XPath selects none at the
// instant and removed is set, they are those that it has ever selected.
func (d *Document) nodes(ctx context.Context, expr string, at Instant, removed bool) ([]graph.Row, error) {
	if id, err := strconv.ParseInt(strings.TrimPrefix(strings.TrimSpace(expr), "&"), 10, 64); err == nil {
		if version, known := d.graph.VersionByID(ID(id)); known {
			return []graph.Row{version.Node}, nil
		}
		return nil, fmt.Errorf("%w: no node has the id %d", ErrNoID, id)
	}
	r, err := d.Query(ctx, expr, at, QueryOptions{})
	if err == nil && !r.Scalar && !r.OverTime && r.Len() == 0 && removed {
		r, err = d.Query(ctx, "("+expr+")[ts()]", at, QueryOptions{})
	}
	if err != nil {
		return nil, err
	}
	if r.Scalar {
		return nil, fmt.Errorf("%s gives a value, want nodes", expr)
	}
	var nodes []graph.Row
	seen := map[graph.Row]bool{}
	for it := range r.Items() {
		version, _ := d.graph.VersionByID(it.ID())
		if it.node.IsData() && !seen[version.Node] {
			seen[version.Node] = true
			nodes = append(nodes, version.Node)
		}
	}
	if len(nodes) == 0 {
		hints := ""
		for _, warning := range r.Warnings() {
			hints += "; " + errors.Unwrap(warning).Error()
		}
		return nil, fmt.Errorf("%w: %s selects no node%s", ErrNoID, expr, hints)
	}
	return nodes, nil
}
