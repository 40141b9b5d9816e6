package cli

import (
	"github.com/evograph/c2d"
	"github.com/urfave/cli/v2"
)

// ignoreFlags are those with which diff, log, blame and history leave changes out.
func ignoreFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{
			Name: "ignore-space", Aliases: []string{"w"}, Usage: "leave out changes of white space within text", DisableDefaultText: true,
		},
		switchFlag("ignore-order", "leave out changes of order among siblings"),
		&cli.StringSliceFlag{Name: "ignore", Usage: "leave out changes to the nodes that an `XPATH` selects, and below them"},
	}
}

// ignore returns what those flags say, and whether any is given.
func (e *env) ignore(c *cli.Context) (ignore c2d.Ignore, given bool) {
	ignore = c2d.Ignore{Space: c.Bool("ignore-space"), Order: c.Bool("ignore-order"), Nodes: c.StringSlice("ignore"), Warn: e.warn}
	return ignore, ignore.Space || ignore.Order || len(ignore.Nodes) > 0
}

// ignoring returns a document without the changes that the flags leave out.
func (e *env) ignoring(c *cli.Context, doc *c2d.Document) (*c2d.Document, error) {
	ignore, given := e.ignore(c)
	if !given {
		return doc, nil
	}
	return doc.Ignoring(c.Context, ignore)
}

// ignoringEdits is ignoring for a diff.
func (e *env) ignoringEdits(c *cli.Context, d *c2d.Diff) (*c2d.Diff, error) {
	ignore, given := e.ignore(c)
	if !given {
		return d, nil
	}
	return d.Ignoring(c.Context, ignore)
}
