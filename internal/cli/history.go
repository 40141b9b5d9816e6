package cli

import (
	"context"
	"fmt"
	"iter"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/urfave/cli/v3"
)

func historyCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "list every version of one node, through moves and renames",
		ArgsUsage: "DOC NODE",
		Description: `NODE is an &ID, or an XPath that selects the node now or, if it was removed, once did.

   c2d history stock "//part[@id='a1']/@bin"`,
		Flags:  append(ignoreFlags(), switchFlag("all", "show long values whole"), jsonFlag()),
		Action: e.history,
	}
}

type jsonVersion struct {
	ID   c2d.ID `json:"id"`
	File string `json:"file,omitempty"`
	Path string `json:"path"`
	jsonSpan
	Change c2d.ID `json:"change"`
	Value  string `json:"value"`
	jsonStamp
	GitCommit string     `json:"git,omitempty"`
	Moves     []jsonMove `json:"moves,omitempty"`
	Removal   c2d.ID     `json:"removal,omitempty"`
}

type jsonMove struct {
	Instant c2d.Instant `json:"instant"`
	Change  c2d.ID      `json:"change"`
	File    string      `json:"file,omitempty"`
	Path    string      `json:"path"`
}

func versionJSON(v c2d.Version) jsonVersion {
	line := jsonVersion{
		ID: v.ID, File: v.File, Path: v.Path, jsonSpan: spanJSON(v.Span),
		Change: v.Change, Value: v.Value(), jsonStamp: stampJSON(v.Record), GitCommit: sideCommit(v.Cause),
	}
	for _, move := range v.Moves {
		line.Moves = append(line.Moves, jsonMove{Instant: move.Instant, Change: move.Change, File: move.File, Path: move.Path})
	}
	if v.Removal != nil {
		line.Removal = v.Removal.Change
	}
	return line
}

func (e *env) history(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "NODE")
	if err != nil {
		return err
	}
	doc, err := e.loadDocument(ctx, c, args[0])
	if err == nil {
		doc, err = e.ignoring(ctx, c, doc)
	}
	if err != nil {
		return err
	}
	versions, err := doc.History(ctx, args[1])
	if err != nil {
		return err
	}
	if !c.Bool("json") {
		return e.printHistory(doc, versions, c.Bool("all"))
	}
	return encodeEach(e, versions, versionJSON)
}

func (e *env) printHistory(doc *c2d.Document, versions iter.Seq[c2d.Version], whole bool) error {
	table := e.table()
	fmt.Fprintln(table, "VERSION\tINSTANTS\t"+causeColumns+"\tWHAT")
	var path, value string // as last shown
	for v := range versions {
		first, before, at := path == "", value, e.located(v.File, v.Path)
		if first || v.Atomic {
			value = v.Value()
		}
		what := quoted(value, whole)
		switch {
		case first || v.Atomic && at != path:
			what = at + "  " + what
		case v.Atomic && value != before && !isShort(before, value) && !whole:
			what = e.valueChange(before, value, false)
		case !v.Atomic || value == before:
			// The value says little of a change to the name, an attribute or a child.
			if change, err := doc.Change(v.Change, 0); err == nil {
				what = e.describeChange(change, whole)
			}
		}
		path = at
		fmt.Fprintf(table, "&%d\t%s\t%s\t%s\n", v.ID, spanText(v.Span), causeCells(v.Cause), what)
		for _, move := range v.Moves {
			withFile := oneLine(wording.Located(move.File, move.Path, "")) // a move may be the file's own rename
			fmt.Fprintf(table, "\t%d\t%s\tmoved to %s\n", move.Instant, causeCells(move.Cause), withFile)
			path = e.located(move.File, move.Path)
		}
		if v.Removal != nil {
			fmt.Fprintf(table, "\t%d\t%s\tremoved\n", v.Removal.Instant, causeCells(*v.Removal))
		}
	}
	return table.Flush()
}
