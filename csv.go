package c2d

import (
	"cmp"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/spreadsheet"
)

// WriteCSV writes the result of [Document.Query] as a table in which no cell runs as a formula. A scalar
// has the one column value. Items have id, kind, name, path, from, to and value, and in a collection file.
//
// Changes have the last column old too. The path of a [Change] is its Subject or else its Path, and its value
// is its New, its Linked paths or its Summary.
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
	header := d.withFile("file", "id", "kind", "name", "path", "from", "to", "value")
	hasOld := result.hasChanges()
	if hasOld {
		header = append(header, "old")
	}
	if err := out.Row(header...); err != nil {
		return err
	}
	for item := range result.Items() {
		c := cellsOf(item)
		from, to := spanCells(item.Span())
		id := strconv.FormatInt(int64(item.ID()), 10)
		row := d.withFile(c.file, id, item.Kind(), item.Name(), c.path, from, to, c.value)
		if hasOld {
			row = append(row, c.old)
		}
		if err := out.Row(row...); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (r *Result) hasChanges() bool {
	for item := range r.Items() {
		if item.node.IsData() {
			return false // no result mixes data with changes
		}
		if item.Kind() == "change" {
			return true
		}
	}
	return false
}

// itemCells are the cells in which a change differs from a node.
type itemCells struct{ file, path, value, old string }

func cellsOf(item Item) itemCells {
	c, isChange := item.Change(0)
	if !isChange {
		return itemCells{file: item.File(), path: item.Path(), value: item.Value()}
	}
	return itemCells{
		file: c.File, path: cmp.Or(c.Subject, c.Path),
		value: cmp.Or(c.New, strings.Join(c.Linked, ", "), c.Summary), old: c.Old,
	}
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
