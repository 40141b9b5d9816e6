package cli

import (
	"context"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

// ignoreFlags are those with which diff, log, blame and history leave changes out.
func ignoreFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{
			Name: "ignore-space", Aliases: []string{"w"}, Usage: "leave out changes of white space within text", HideDefault: true,
		},
		switchFlag("ignore-order", "leave out changes of order among siblings"),
		listFlag("ignore", "leave out changes to the nodes that an `XPATH` selects, and below them"),
	}
}

// ignore returns what those flags say, and whether any is given.
func (e *env) ignore(c *cli.Command) (ignore c2d.Ignore, given bool) {
	ignore = c2d.Ignore{Space: c.Bool("ignore-space"), Order: c.Bool("ignore-order"), Nodes: listed(c, "ignore"), Warn: e.warn}
	return ignore, ignore.Space || ignore.Order || len(ignore.Nodes) > 0
}

// ignoring returns a document without the changes that the flags leave out.
func (e *env) ignoring(ctx context.Context, c *cli.Command, doc *c2d.Document) (*c2d.Document, error) {
	ignore, given := e.ignore(c)
	if !given {
		return doc, nil
	}
	return doc.Ignoring(ctx, ignore)
}

// ignoringEdits is ignoring for a diff.
func (e *env) ignoringEdits(ctx context.Context, c *cli.Command, d *c2d.Diff) (*c2d.Diff, error) {
	ignore, given := e.ignore(c)
	if !given {
		return d, nil
	}
	return d.Ignoring(ctx, ignore)
}
