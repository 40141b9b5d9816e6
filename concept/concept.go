package concept

import (
	"context"
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// Query is a parsed query. It is safe for concurrent use.
type Query struct {
	text      string
	names     []querytext.Name
	times     []querytext.Name
	variables []string // in order of first use

	path *path // for a path expression; otherwise:

	selected []int
	where    *pattern
}

// Row is one result.
type Row struct {
	// Values has a term for each column, or lineage.None where a variable is unbound.
	Values []lineage.Term
	// Span is when a path holds. In the rows of a Select it is lineage.Always.
	Span lineage.Span
}

// IsPath reports whether the query is a path expression and not a Select.
func (q *Query) IsPath() bool { return q.path != nil }

// Columns returns the names of the selected variables, without their "?". A path expression has "x" and "y".
func (q *Query) Columns() []string {
	if q.IsPath() {
		return []string{"x", "y"}
	}
	columns := make([]string, len(q.selected))
	for i, variable := range q.selected {
		columns[i] = q.variables[variable]
	}
	return columns
}

// Warnings returns a positioned error, with the nearest name, for each name in the query that
// the base lacks, which matches nothing; and one for each instant that looks like a year.
func (q *Query) Warnings(base *lineage.Base) []error {
	warnings := querytext.Warnings(q.text, q.names, base)
	for _, t := range q.times {
		if cause := base.TimeWarning(t.Text); cause != nil {
			warnings = append(warnings, querytext.ErrorAt(q.text, t.Offset, cause))
		}
	}
	return warnings
}

// Run yields the query's distinct rows in order of their values, or else one error: ctx is done,
// an interval of the query means nothing in this base, or the work passed a limit.
func (q *Query) Run(ctx context.Context, base *lineage.Base) iter.Seq2[Row, error] {
	return q.RunWith(ctx, base, RunOptions{})
}

// RunOptions adjust [Query.RunWith]. The zero value is fine.
type RunOptions struct {
	// Warn is told, before the first row, what only running shows to be doubtful, such as a
	// number that was ordered against text.
	Warn func(error)
}

// RunWith is [Query.Run] with options.
func (q *Query) RunWith(ctx context.Context, base *lineage.Base, options RunOptions) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		ev := &evaluator{ctx: ctx, base: base, query: q, warn: options.Warn, err: ctx.Err()}
		var rows *rowSet
		if q.IsPath() {
			rows = ev.pathRows()
		} else {
			rows = ev.selectRows()
		}
		if ev.err != nil {
			yield(Row{}, ev.err)
			return
		}
		for _, i := range rows.order(base) {
			if !yield(Row{Values: slices.Clone(rows.values(i)), Span: rows.span(i)}, nil) {
				return
			}
		}
	}
}
