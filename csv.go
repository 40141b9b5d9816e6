package c2d

import (
	"io"
	"strconv"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/spreadsheet"
)

// WriteCSV writes the result of [Document.Query] as a table in which no cell runs as a formula. A scalar
// has the one column value. Items have id, kind, name, path, from, to and value, and in a collection file.
func (d *Document) WriteCSV(w io.Writer, result *Result) error {
	out := spreadsheet.NewWriter(w)
	if result.Scalar {
		if err := out.Row("value"); err != nil {
			return err
		}
		if err := out.Row(result.Value); err != nil {
			return err
		}
		return out.Flush()
	}
	if err := out.Row(d.withFile("file", "id", "kind", "name", "path", "from", "to", "value")...); err != nil {
		return err
	}
	for item := range result.Items() {
		from, to := spanCells(item.Span())
		id := strconv.FormatInt(int64(item.ID()), 10)
		if err := out.Row(d.withFile(item.File(), id, item.Kind(), item.Name(), item.Path(), from, to, item.Value())...); err != nil {
			return err
		}
	}
	return out.Flush()
}

// WriteRunsCSV is [Document.WriteCSV] for the result of [Document.Every]. Its columns are from, to, date and
// value. A run has a row for each of its nodes, or one with no value if it has none.
func (d *Document) WriteRunsCSV(w io.Writer, runs []Run) error {
	out := spreadsheet.NewWriter(w)
	if err := out.Row(d.withFile("file", "from", "to", "date", "value")...); err != nil {
		return err
	}
	for _, run := range runs {
		from, to := spanCells(run.Span)
		date := d.RecordAt(run.From).Date.Format(time.RFC3339)
		if run.Scalar || run.Len() == 0 {
			if err := out.Row(d.withFile("", from, to, date, run.Value)...); err != nil {
				return err
			}
		}
		for item := range run.Items() {
			if err := out.Row(d.withFile(item.File(), from, to, date, item.Value())...); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// withFile adds the last cell of a row about a collection.
func (d *Document) withFile(file string, cells ...string) []string {
	if d.IsCollection() || d.Path() != "" {
		return append(cells, file)
	}
	return cells
}

// spanCells leaves the end empty while a span lasts.
func spanCells(span Span) (from, to string) {
	if span.To != graph.Forever {
		to = strconv.FormatInt(int64(span.To), 10)
	}
	return strconv.FormatInt(int64(span.From), 10), to
}
