package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/urfave/cli/v3"
)

func listCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage: "list the store's documents",
		Description: `Each line has a document's name, its records, its last instant and date, and its stored size.
A collection's also has the number of its files.

   c2d list --store history.c2d`,
		Flags:  []cli.Flag{jsonFlag()},
		Action: e.list,
	}
}

type jsonSummary struct {
	Name    string      `json:"name"`
	Records int         `json:"records"`
	Instant c2d.Instant `json:"instant"`
	Date    string      `json:"date"`
	Bytes   int64       `json:"bytes"`
	Files   *int        `json:"files,omitempty"` // for a collection
}

func summaryJSON(d c2d.Summary) jsonSummary {
	summary := jsonSummary{Name: d.Name, Records: d.Records, Instant: d.Now, Date: d.Date.Format(time.RFC3339), Bytes: d.Bytes}
	if d.Collection {
		summary.Files = &d.Files
	}
	return summary
}

func (e *env) list(ctx context.Context, c *cli.Command) error {
	if _, err := arguments(c); err != nil {
		return err
	}
	return withStore(c, func(store *c2d.Store) error {
		list, err := store.List(ctx)
		if err != nil {
			return err
		}
		if c.Bool("json") {
			return encodeEach(e, slices.Values(list), summaryJSON)
		}
		table := e.table()
		for _, d := range list {
			records := plural(d.Records, "record")
			fmt.Fprintf(table, "%s\t%s\tinstant %d\t%s\t%d bytes", d.Name, records, d.Now, wording.Day(d.Date), d.Bytes)
			if d.Collection {
				fmt.Fprintf(table, ", %s", plural(d.Files, "file"))
			}
			fmt.Fprintln(table)
		}
		return table.Flush()
	})
}

func gcCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage: "pack the store tightly",
		Description: `Records fold into each document's pack by themselves; gc compresses harder, and gives
free space back. No history is dropped.

   c2d gc`,
		Action: e.gc,
	}
}

func (e *env) gc(ctx context.Context, c *cli.Command) error {
	if _, err := arguments(c); err != nil {
		return err
	}
	return withStore(c, func(store *c2d.Store) error {
		if err := store.GC(ctx); err != nil {
			return err
		}
		list, err := store.List(ctx)
		if err != nil {
			return err
		}
		var size int64
		for _, d := range list {
			size += d.Bytes
		}
		fmt.Fprintf(e.out, "packed %s into %d bytes\n", plural(len(list), "document"), size)
		return nil
	})
}

func copyCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "copy documents from one store to another",
		ArgsUsage: "FROM TO [DOC]…",
		Description: `With no DOC it copies them all. A document that TO has an earlier state of gains what is
new; one with another history is refused.

   c2d copy history.c2d postgres://curator@localhost/registry`,
		Action: e.copy,
	}
}

func (e *env) copy(ctx context.Context, c *cli.Command) error {
	if c.NArg() < 2 {
		return wrongCallf("FROM or TO is missing")
	}
	from, err := c2d.Open(c.Args().Get(0))
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := c2d.Open(c.Args().Get(1))
	if err != nil {
		return err
	}
	defer to.Close()
	names := c.Args().Slice()[2:]
	if len(names) == 0 {
		list, err := from.List(ctx)
		if err != nil {
			return err
		}
		for _, d := range list {
			names = append(names, d.Name)
		}
	}
	for _, name := range names {
		copied, err := from.CopyTo(ctx, to, name)
		if err != nil {
			return err
		}
		if copied {
			fmt.Fprintf(e.out, "%s: copied to %s\n", name, to.Name())
		} else {
			fmt.Fprintf(e.out, "%s: up to date in %s\n", name, to.Name())
		}
	}
	return nil
}
