package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/urfave/cli/v3"
)

func queryCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "ask about data and changes, in XPath or evo-path",
		ArgsUsage: "DOC EXPR",
		Description: `Plain XPath reads one snapshot. An expression with ts(), evo-before() or another form of
docs/evo-path.md ranges over all time, and lists versions or changes with their ids.

   c2d query stock 'count(//part)' --every
   c2d query stock '//price[evo-before() <//reprice//update>]'`,
		Flags: []cli.Flag{
			atFlag(),
			switchFlag("every", "evaluate at every instant, and print each run of equal results"),
			switchFlag("count", "print only the number of results"),
			listFlag("ns", "bind a prefix, as `P=URI`"),
			&cli.StringSliceFlag{Name: "var", Usage: "give $NAME a text, as `NAME=VALUE`"},
			jsonFlag(), csvFlag(),
		},
		Action: e.query,
	}
}

func (e *env) query(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "EXPR")
	if err != nil {
		return err
	}
	if err := checkCSVFlag(c); err != nil {
		return err
	}
	if c.Bool("every") && c.IsSet("at") {
		return wrongCallf("--every reads every instant, so it takes no --at")
	}
	options := c2d.QueryOptions{Count: c.Bool("count"), Namespaces: map[string]string{}}
	for _, binding := range listed(c, "ns") {
		prefix, uri, ok := strings.Cut(binding, "=")
		if !ok || prefix != "" && !xmltext.IsNCName(prefix) {
			return wrongCallf("got --ns %q, want P=URI", binding)
		}
		options.Namespaces[prefix] = uri
	}
	options.Variables, err = variables(listed(c, "var"))
	if err != nil {
		return err
	}
	expr, err := e.queryText(c, args[1])
	if err != nil {
		return err
	}
	doc, at, err := e.loadAt(ctx, c, args[0])
	if err != nil {
		return err
	}
	if c.Bool("every") {
		runs, err := doc.Every(ctx, expr, options)
		if err != nil {
			return err
		}
		e.warnAll(runs[0].Warnings()) // even a history of one state has a run
		if c.Bool("csv") {
			return e.printCSV(func(out io.Writer) error { return doc.WriteRunsCSV(out, runs) })
		}
		return e.printRuns(doc, runs, c.Bool("json"))
	}
	result, err := doc.Query(ctx, expr, at, options)
	if err != nil {
		return err
	}
	e.warnAll(result.Warnings())
	if result.OverTime && !result.Scalar && c.IsSet("at") {
		e.warnf("this query ranges over all time, whatever --at says; ts() covers {%d} asks for one instant", at)
	}
	if c.Bool("csv") {
		return e.printCSV(func(out io.Writer) error { return doc.WriteCSV(out, result) })
	}
	if c.Bool("json") {
		return e.encodeResult(result)
	}
	e.printResult(doc, result)
	return nil
}

// variables reads the values of --var.
func variables(bindings []string) (map[string]string, error) {
	values := map[string]string{}
	for _, binding := range bindings {
		name, value, ok := strings.Cut(binding, "=")
		if !ok || !xmltext.IsQName(name) {
			return nil, wrongCallf("got --var %q, want NAME=VALUE, with no $ before the name", binding)
		}
		if _, given := values[name]; given {
			return nil, wrongCallf("got --var %s twice, want one value for each name", name)
		}
		values[name] = value
	}
	return values, nil
}

func (e *env) printResult(doc *c2d.Document, r *c2d.Result) {
	if r.Scalar {
		fmt.Fprintln(e.out, e.forScreen(r.Value))
	}
	for item := range r.Items() {
		id := func() string { return e.paint(yellow, fmt.Sprintf("&%d", item.ID())) }
		if change, ok := item.Change(0); ok {
			fmt.Fprintf(e.out, "%s  %d  %s\n", id(), change.Instant, e.describeChange(change, false))
		} else if r.OverTime {
			item = item.AtNamedInstant()
			const valueWidth = 2 * shortValue
			place := oneLine(fileLabel(doc, item) + item.Path())
			value := oneLine(wording.ClipStart(item.ValueStart, valueWidth))
			fmt.Fprintf(e.out, "%s  %s  %s  \"%s\"\n", id(), spanText(item.Span()), place, value)
		} else {
			fmt.Fprintln(e.out, e.forScreen(fileLabel(doc, item)+item.XML()))
		}
	}
}

// fileLabel returns what precedes an item to say which of a collection's files it is in.
func fileLabel(doc *c2d.Document, item c2d.Item) string {
	if !doc.IsCollection() || item.File() == "" {
		return ""
	}
	return item.File() + ": "
}

type jsonItem struct {
	ID   c2d.ID `json:"id"`
	Kind string `json:"kind"`
	Name string `json:"name"`
	File string `json:"file,omitempty"`
	Path string `json:"path"`
	jsonSpan
	Value string `json:"value"`
}

func itemJSON(item c2d.Item) jsonItem {
	return jsonItem{
		ID: item.ID(), Kind: item.Kind(), Name: item.Name(), File: item.File(), Path: item.Path(),
		jsonSpan: spanJSON(item.Span()), Value: item.Value(),
	}
}

func (e *env) encodeResult(r *c2d.Result) (err error) {
	encoder := e.jsonLines()
	if r.Scalar {
		return encoder.Encode(map[string]string{"value": r.Value})
	}
	for item := range r.Items() {
		if change, ok := item.Change(-1); ok {
			err = encoder.Encode(changeJSON(change))
		} else {
			err = encoder.Encode(itemJSON(item))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *env) printRuns(doc *c2d.Document, runs []c2d.Run, asJSON bool) error {
	width := 0
	for _, run := range runs {
		width = max(width, len(spanText(run.Span)))
	}
	encoder := e.jsonLines()
	for _, run := range runs {
		if asJSON {
			if err := encoder.Encode(runJSON(doc, run)); err != nil {
				return err
			}
			continue
		}
		var values []string
		for item := range run.Items() {
			values = append(values, fileLabel(doc, item)+item.Value())
		}
		head := fmt.Sprintf("%-*s  %s  ", width, spanText(run.Span), wording.Day(doc.RecordAt(run.From).Date))
		if run.Scalar {
			values = []string{run.Value}
		} else if values == nil {
			values = []string{"(no nodes)"}
		}
		for _, value := range values {
			fmt.Fprintln(e.out, strings.TrimRight(head+oneLine(value), " "))
			head = strings.Repeat(" ", len(head))
		}
	}
	return nil
}

type jsonRun struct {
	jsonSpan
	Date string `json:"date"`
	// Value is XPath's string() of the result, so for nodes that of the first.
	Value  string    `json:"value"`
	Values *[]string `json:"values,omitempty"`
	// Files has the file of each of the Values, in a collection.
	Files []string `json:"files,omitempty"`
}

func runJSON(doc *c2d.Document, run c2d.Run) jsonRun {
	line := jsonRun{jsonSpan: spanJSON(run.Span), Date: stampJSON(doc.RecordAt(run.From)).Date, Value: run.Value}
	values := []string{}
	for item := range run.Items() {
		values = append(values, item.Value())
		if doc.IsCollection() || doc.Path() != "" {
			line.Files = append(line.Files, item.File())
		}
	}
	if !run.Scalar {
		line.Values = &values
	}
	if len(values) > 0 {
		line.Value = values[0]
	}
	return line
}
