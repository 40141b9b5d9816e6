package cli

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/lineage"
	"github.com/urfave/cli/v3"
)

func conceptCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "follow concepts through time, with nSPARQL",
		ArgsUsage: "(DOC | --facts FILE) QUERY",
		Description: `QUERY is a path expression, which gives each path's ends and its interval:

   c2d concept --facts examples/germany.csv 'self::Reunified Germany/backward*/next::head'

or a Select over triple patterns, with AND, OPT, UNION and FILTER:

   c2d concept --facts examples/germany.csv \
     'Select ?Y, ?Z (Germany, forward*, ?Y) OPT (?Y, next::governedBy, ?Z)'`,
		Flags:  baseFlags(switchFlag("infer", "add the facts that follow from subc, subp, dom and rng"), jsonFlag(), csvFlag()),
		Action: e.concept,
	}
}

func (e *env) concept(ctx context.Context, c *cli.Command) error {
	args, err := baseArguments(c, "QUERY")
	if err != nil {
		return err
	}
	text, err := e.queryText(c, args[1])
	if err != nil {
		return err
	}
	query, err := concept.Parse(text)
	if err != nil {
		return err
	}
	base, err := e.loadBase(ctx, c, args[0])
	if err != nil {
		return err
	}
	if c.Bool("infer") {
		base, err = base.Infer(ctx)
		if err != nil {
			return err
		}
	}
	e.warnAll(query.Warnings(base))
	columns := query.Columns()
	if query.IsPath() {
		columns = append(columns, "from", "to")
	}
	rows := query.RunWith(ctx, base, concept.RunOptions{Warn: e.warnOf})
	if c.Bool("csv") {
		return e.printCSV(func(out io.Writer) error { return query.WriteCSV(out, base, rows) })
	}
	if c.Bool("json") {
		return e.conceptJSON(base, columns, rows)
	}
	return e.conceptTable(base, columns, rows)
}

// conceptJSON prints rows with their keys in the columns' order. Columns beyond a row's values are its span.
func (e *env) conceptJSON(base *lineage.Base, columns []string, rows iter.Seq2[concept.Row, error]) error {
	keys := make([][]byte, len(columns))
	for i, column := range columns {
		keys[i] = append(appendJSONString(nil, column), ':')
	}
	var line []byte
	for row, err := range rows {
		if err != nil {
			return err
		}
		line = append(line[:0], '{')
		for i, key := range keys {
			line = append(line, key...)
			switch {
			case i >= len(row.Values):
				ends := [...]lineage.Time{row.Span.From, row.Span.To}
				line = baseTime{base: base, time: ends[i-len(row.Values)]}.appendJSON(line)
			case row.Values[i] == lineage.None:
				line = append(line, "null"...)
			default:
				line = appendJSONString(line, base.Text(row.Values[i]))
			}
			line = append(line, ',')
		}
		if _, err := e.jsonOut().Write(append(line[:len(line)-1], "}\n"...)); err != nil {
			return err
		}
	}
	return nil
}

// conceptTable prints rows in columns. Their widths come from the first rows, so that a long table is never held whole.
func (e *env) conceptTable(base *lineage.Base, columns []string, rows iter.Seq2[concept.Row, error]) error {
	const measuredRows, widest = 10_000, 100
	widths := make([]int, len(columns))
	pending, count := [][]string{columns}, 0
	flush := func() {
		for _, cells := range pending {
			for i, cell := range cells {
				widths[i] = max(widths[i], min(utf8.RuneCountInString(cell), widest))
			}
		}
		for _, cells := range pending {
			var line strings.Builder
			for i, cell := range cells {
				fmt.Fprintf(&line, "%-*s  ", widths[i], cell)
			}
			fmt.Fprintln(e.out, strings.TrimRight(line.String(), " "))
		}
		pending = pending[:0]
	}
	for row, err := range rows {
		if err != nil {
			return err
		}
		cells := make([]string, 0, len(columns))
		for _, value := range row.Values {
			cells = append(cells, termForPeople(base, value))
		}
		if len(cells) < len(columns) {
			cells = append(cells, base.FormatTime(row.Span.From), base.FormatTime(row.Span.To))
		}
		pending = append(pending, cells)
		count++
		if len(pending) == measuredRows {
			flush()
		}
	}
	if count == 0 {
		fmt.Fprintln(e.stderr, "no results")
	} else {
		flush()
	}
	return nil
}
