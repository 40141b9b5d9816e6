package cli

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

func changeFlag() cli.Flag {
	return &cli.StringFlag{Name: "change", Usage: "in a picture, draw only the change with this `ID`, and its parts"}
}

func nodeFlag() cli.Flag {
	return &cli.StringFlag{Name: "node", Usage: "in a picture, draw only the versions of a `NODE`: an &ID or an XPath"}
}

// drawOptions returns what the flags of export say about a picture.
func drawOptions(c *cli.Command) (c2d.DrawOptions, error) {
	options := c2d.DrawOptions{Format: c.String("format"), Node: c.String("node")}
	switch isPicture := options.Format == "dot" || options.Format == "svg"; {
	case !isPicture && (c.IsSet("change") || c.IsSet("node")):
		return options, wrongCallf("--change and --node are for a picture: add --format svg or --format dot")
	case c.IsSet("change") && c.IsSet("node"):
		return options, wrongCallf("give --change or --node, but not both")
	case c.IsSet("change"):
		id, err := strconv.ParseInt(strings.TrimPrefix(c.String("change"), "&"), 10, 64)
		options.Change = c2d.ID(id)
		if err != nil || id < 1 {
			return options, wrongCallf("got --change %q, want the id of a change, as c2d log lists them", c.String("change"))
		}
	}
	return options, nil
}

func exportPicture(ctx context.Context, c *cli.Command, out io.Writer, doc *c2d.Document) error {
	options, err := drawOptions(c)
	if err != nil {
		return err
	}
	return doc.Draw(ctx, out, options)
}
