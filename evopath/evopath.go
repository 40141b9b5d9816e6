// Package evopath queries an evo-graph with evo-path: all of XPath 1.0, and forms that ask
// about time and about changes. docs/evo-path.md describes the language.
//
// Parse an expression, Compile it once, then Run it on any graph, from any number of
// goroutines. Errors in an expression give their line and column.
package evopath

import (
	"context"
	"iter"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
)

// Expr is a parsed expression.
type Expr struct{ syntax *xpath.Query }

// Parse reads an expression.
func Parse(source string) (*Expr, error) {
	syntax, err := xpath.Parse("query", source)
	if err != nil {
		return nil, err
	}
	return &Expr{syntax: syntax}, nil
}

// Query is a compiled expression.
type Query struct {
	syntax    *xpath.Query
	compiled  *engine.Query
	variables engine.Variables
}

// Options are what an expression's names stand for. The zero value binds none.
type Options struct {
	// Namespaces binds prefixes, ahead of the document's own.
	Namespaces map[string]string
	// Variables gives $name a string, which then needs no quoting.
	Variables map[string]string
}

// Compile checks an expression's functions and types, and prepares it to run.
func Compile(e *Expr, options Options) (*Query, error) {
	compiled, err := engine.Compile(e.syntax, options.Namespaces)
	if err != nil {
		return nil, err
	}
	q := &Query{syntax: e.syntax, compiled: compiled, variables: engine.Variables{}}
	for name, value := range options.Variables {
		q.variables[name] = engine.Text(value)
	}
	return q, nil
}

// OverTime reports whether the query has a temporal, evolution or change form, and so ranges over all time.
func (q *Query) OverTime() bool { return q.compiled.Temporal() }

// CheckCountable returns an error, with its place, unless the query selects nodes.
func (q *Query) CheckCountable() error {
	typ, err := q.compiled.TypeWith(q.variables)
	if err == nil && typ != engine.NodeSet {
		return q.syntax.Errorf(q.syntax.Root.Start(), "got a %s, want nodes to count", typ)
	}
	return err
}

// Run evaluates the query on the snapshot at an instant. A query with a temporal, evolution
// or change form ranges over all time instead: it gives each version that it selects in some
// snapshot, once, in order of first instant and then of the document.
func (q *Query) Run(ctx context.Context, g *evograph.Graph, at evograph.Instant) (Result, error) {
	result, err := q.compiled.Run(ctx, (*graph.Graph)(g), at, q.variables)
	return Result{result: result}, err
}

// Every evaluates the query in each snapshot, and yields each run of instants with equal
// results. The last ends at evograph.Forever.
func (q *Query) Every(ctx context.Context, g *evograph.Graph) (iter.Seq2[evograph.Span, Result], error) {
	periods, err := q.compiled.Every(ctx, (*graph.Graph)(g), q.variables)
	return runsOf(periods), err
}

// EveryCount is Every for the number of nodes that the query selects.
func (q *Query) EveryCount(ctx context.Context, g *evograph.Graph) (iter.Seq2[evograph.Span, Result], error) {
	periods, err := q.compiled.EveryCount(ctx, (*graph.Graph)(g), q.variables)
	return runsOf(periods), err
}

func runsOf(periods []engine.Period) iter.Seq2[evograph.Span, Result] {
	return func(yield func(evograph.Span, Result) bool) {
		for _, p := range periods {
			if !yield(p.Span, Result{result: p.Result}) {
				return
			}
		}
	}
}

// Result is a node-set or a scalar. The results of one call, and their nodes, read the graph
// as they are asked, and are for one goroutine at a time.
type Result struct{ result *engine.Result }

// IsNodeSet reports whether the result is a node-set, empty or not.
func (r Result) IsNodeSet() bool { return r.result.Type() == engine.NodeSet }

// String returns what XPath's string() makes of the result.
func (r Result) String() string { return r.result.String() }

// Number returns what XPath's number() makes of the result.
func (r Result) Number() float64 { return r.result.Number() }

// Boolean returns what XPath's boolean() makes of the result.
func (r Result) Boolean() bool { return r.result.Boolean() }

// Len returns the number of nodes, which is 0 for a scalar.
func (r Result) Len() int { return r.result.Len() }

// Warnings returns the parts of the query that are legal but seem to mean something other than
// what was wanted: a year that is read as an instant, say, or a name that the document has only
// in another namespace. Each gives its line and column.
func (r Result) Warnings() []error { return r.result.Warnings() }

// Nodes yields the nodes in order.
func (r Result) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for item := range r.result.Items() {
			if !yield(Node{item: item}) {
				return
			}
		}
	}
}

// Node is a version or a change, as it was when it first matched.
type Node struct{ item engine.Item }

// ID returns the id of the version or the change. A text that is its element's value, and
// white space that is formatting, have their element's.
func (n Node) ID() evograph.ID { return n.item.ID() }

// Kind returns "document", "element", "attribute", "text", "comment",
// "processing-instruction", "entity-reference", "namespace" or "change".
func (n Node) Kind() string { return n.item.Kind.String() }

// Name returns the qualified name, or "".
func (n Node) Name() string { return n.item.Name() }

// Value returns the string value.
func (n Node) Value() string { return n.item.Value() }

// ValueStart returns at most so many characters of Value. Of a large element it reads little more than those.
func (n Node) ValueStart(most int) string { return n.item.ValueStart(most) }

// Path returns a query that selects just this node at its Instant, by key where it has one.
// In a collection, it is a query of the node's File.
func (n Node) Path() string { return n.item.Path() }

// File returns the path that the node's file has in its collection at the node's Instant, as
// file() does. It is "" in a document.
func (n Node) File() string { return n.item.File() }

// Instant returns the first instant at which the node matched, or the change's.
func (n Node) Instant() evograph.Instant { return n.item.Instant }

// Span returns the version's timespan, or just the change's instant.
func (n Node) Span() evograph.Span { return n.item.Timespan() }

// XML returns an element, a comment or a processing instruction as it is written, and the value of any other node.
// An element also declares the prefixes that it takes from its ancestors.
func (n Node) XML() string { return n.item.XML() }

// IsData reports whether the node belongs to a version. A change and its attributes do not, and
// neither does white space that is only formatting.
func (n Node) IsData() bool { return !n.item.InChanges && !n.item.Formatting }

// AtNamedInstant returns the node with the path and value that it has at the one instant that
// the query names, as ts() covers {t} does. If the query names none or several, or the node did
// not match then, it returns the node itself.
func (n Node) AtNamedInstant() Node { return Node{item: n.item.AtNamedInstant()} }
