package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

func newTable(out io.Writer) *tabwriter.Writer {
	const gap = 2
	return tabwriter.NewWriter(out, 0, 0, gap, ' ', 0)
}

func (e *env) table() *tabwriter.Writer { return newTable(e.out) }

// sparseTable is a table whose last column is long, and whose others repeat from row to row. It gives
// the same text as a tabwriter, which would read every byte, but aligns each set of cells only once.
type sparseTable struct {
	starts []string       // each is the cells before the last, with tabs between them
	places map[string]int // of each start
	rows   []sparseRow
}

type sparseRow struct {
	start int
	last  string
}

func (t *sparseTable) add(start, last string) {
	place, known := t.places[start]
	if !known {
		if t.places == nil {
			t.places = map[string]int{}
		}
		place = len(t.starts)
		t.starts, t.places[start] = append(t.starts, start), place
	}
	t.rows = append(t.rows, sparseRow{start: place, last: last})
}

func (t *sparseTable) write(out *bufio.Writer) error {
	var text strings.Builder
	table := newTable(&text)
	for _, start := range t.starts {
		fmt.Fprint(table, start, "\t\n")
	}
	if err := table.Flush(); err != nil {
		return err
	}
	aligned := strings.Split(text.String(), "\n")
	for _, row := range t.rows {
		out.WriteString(aligned[row.start])
		out.WriteString(row.last)
		if err := out.WriteByte('\n'); err != nil { // a bufio.Writer keeps its first error
			return err
		}
	}
	return nil
}
