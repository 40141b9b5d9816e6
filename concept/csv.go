package concept

import (
	"io"
	"iter"

	"github.com/evograph/c2d/internal/spreadsheet"
	"github.com/evograph/c2d/lineage"
)

// WriteCSV writes the rows of a run as a table in which no cell runs as a formula. It has the
// query's columns and, for a path expression, from and to. An unbound variable and an open end are empty.
func (q *Query) WriteCSV(w io.Writer, base *lineage.Base, rows iter.Seq2[Row, error]) error {
	header := q.Columns()
	if q.IsPath() {
		header = append(header, "from", "to")
	}
	out := spreadsheet.NewWriter(w)
	if err := out.Row(header...); err != nil {
		return err
	}
	for row, err := range rows {
		if err != nil {
			return err
		}
		cells := make([]string, len(header))
		for i, value := range row.Values {
			if value != lineage.None {
				cells[i] = base.Text(value)
			}
		}
		for i, end := range [...]lineage.Time{row.Span.From, row.Span.To} {
			if q.IsPath() && end != lineage.Start && end != lineage.Now {
				cells[len(row.Values)+i] = base.FormatTime(end)
			}
		}
		if err := out.Row(cells...); err != nil {
			return err
		}
	}
	return out.Flush()
}
