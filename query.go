package c2d

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/report"
)

// QueryOptions adjust [Document.Query] and [Document.Every]. The zero value is fine.
type QueryOptions struct {
	// Namespaces binds prefixes, ahead of the document's own.
	Namespaces map[string]string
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

	found *engine.Result
	log   *report.Reader
}

// Len returns the number of items.
func (r *Result) Len() int {
	if r.Scalar {
		return 0
	}
	return r.found.Len()
}

// Items yields the items, in order of first instant and then of the document.
func (r *Result) Items() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if r.Scalar {
			return
		}
		for item := range r.found.Items() {
			if !yield(Item{item, r.log}) {
				return
			}
		}
	}
}

// Item is a node or a change that a query selected. Its name, path and value are those of
// the first instant at which it matched, and are worked out when they are asked for.
type Item struct {
	item engine.Item
	log  *report.Reader
}

// ID returns the id of the version or of the change.
func (it Item) ID() ID { return it.item.ID() }

// Kind returns "change", "namespace", or one of the kinds of [evograph.Version].
func (it Item) Kind() string { return it.item.Kind.String() }

// Name returns what XPath's name() gives.
func (it Item) Name() string { return it.item.Name() }

// Instant returns the first instant at which the item matched.
func (it Item) Instant() Instant { return it.item.Instant }

// Path returns a query that selects just this item, by key where it has one.
func (it Item) Path() string { return it.item.Path() }

// Span returns the version's timespan.
func (it Item) Span() Span { return it.item.Timespan() }

// Value returns the string value.
func (it Item) Value() string { return it.item.Value() }

// XML returns an element, a comment or a processing instruction as it is written, and the value of any other item.
func (it Item) XML() string {
	switch kind := it.item.Kind; {
	case it.item.InChanges, kind == engine.Attribute, kind == engine.TextNode, kind == engine.Namespace:
		return it.Value()
	}
	var b strings.Builder
	_ = it.item.View().WriteNode(&b, it.item.Node) // a Builder cannot fail
	return b.String()
}

// Change returns the change that an item of the kind "change" is, with at most maxParts
// parts in all, or all of them if that is negative.
func (it Item) Change(maxParts int) (Change, bool) {
	if it.item.Kind != engine.Change {
		return Change{}, false
	}
	return newChange(it.log.Change(it.item.Step, maxParts)), true
}

func compile(expr string, options QueryOptions) (*engine.Query, error) {
	syntax, err := xpath.Parse("query", expr)
	if err != nil {
		return nil, err
	}
	q, err := engine.Compile(syntax, options.Namespaces)
	if err == nil && options.Count && q.Type() != engine.NodeSet {
		err = syntax.Errorf(syntax.Root.Start(), "got a %s, want nodes to count", q.Type())
	}
	return q, err
}

func (d *Document) result(found *engine.Result, q *engine.Query, count bool) *Result {
	r := &Result{OverTime: q.Temporal(), found: found, log: report.NewReader(d.graph)}
	if r.Scalar = count || found.Type() != engine.NodeSet; found.Type() != engine.NodeSet {
		r.Value = found.String()
	} else if count {
		r.Value = strconv.Itoa(found.Len())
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
	found, err := q.Run(ctx, d.graph, at, nil)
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
	periods, err := every(ctx, d.graph, nil)
	runs := make([]Run, len(periods))
	for i, p := range periods {
		runs[i] = Run{p.Span, d.result(p.Result, q, options.Count)}
	}
	return runs, err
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
		if node := d.graph.Owner(it.item.Node); !it.item.InChanges && !it.item.Formatting && !seen[node] {
			seen[node], nodes = true, append(nodes, node)
		}
	}
	if len(nodes) == 0 {
		return nil, fmt.Errorf("%w: %s selects no node", ErrNoID, expr)
	}
	return nodes, nil
}
