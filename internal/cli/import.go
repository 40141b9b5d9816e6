package cli

import (
	"context"
	"fmt"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

func importCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "make a new document of a history in evoXML",
		ArgsUsage: "DOC FILE",
		Description: `The file may be in either form, and compressed with gzip or zstd. Its ids are kept.
A file without records, as one written by hand, gets them from -m, --author and --date.

   c2d import stock stock.evo.xml.zst`,
		Flags:  stampFlags(switchFlag("lenient", "accept a file in UTF-8 or UTF-16 that declares another encoding")),
		Action: e.importEvoXML,
	}
}

func (e *env) importEvoXML(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "FILE")
	if err != nil {
		return err
	}
	options := c2d.ImportOptions{Message: c.String("message"), File: displayName(args[1]), Lenient: c.Bool("lenient")}
	options.Author, options.Date, err = stamp(c)
	if err != nil {
		return err
	}
	in, err := e.open(args[1])
	if err != nil {
		return err
	}
	defer in.Close()
	return withStore(c, func(store *c2d.Store) error {
		doc, err := store.Import(ctx, args[0], in, options)
		if err != nil {
			e.notRecorded(err)
			return err
		}
		fmt.Fprintf(e.out, "%s: imported up to instant %d\n", doc.Name(), doc.Now())
		return nil
	})
}
