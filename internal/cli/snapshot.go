package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

func snapshotCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "write a document as it was at some time, byte for byte",
		ArgsUsage: "DOC",
		Description: `A date stands for the state at the end of that day, in UTC. A collection is written into the
folder that -o names.

   c2d snapshot stock --at 2025-12-31 -o stock-2025.xml`,
		Flags: []cli.Flag{
			atFlag(), switchFlag("ids", "add each element's id, as evo:id"), outputFlag(),
			switchFlag("force", "write a collection into a folder that is not empty"),
		},
		Action: e.snapshot,
	}
}

func (e *env) snapshot(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC")
	if err != nil {
		return err
	}
	if c.String("at") == "now" && !c.Bool("ids") && hasStore(c) {
		latest, err := loadLatest(ctx, c, args[0])
		if err == nil {
			e.warnIfNamedCompressed(c)
			return e.writeOutput(c, latest.Write)
		}
		// The long way writes a collection, follows a file that has been renamed, and says most of a wrong name.
		if !errors.Is(err, c2d.ErrCollection) && !errors.Is(err, c2d.ErrNoFile) && !errors.Is(err, c2d.ErrNoDocument) {
			return err
		}
	}
	doc, at, err := e.loadAt(ctx, c, args[0])
	if err != nil {
		return err
	}
	if doc.IsCollection() {
		return e.writeFolder(ctx, c, doc, at)
	}
	snapshot, err := doc.Snapshot(at)
	if err != nil {
		return err
	}
	e.warnIfNamedCompressed(c)
	if c.Bool("ids") {
		return e.writeOutput(c, snapshot.WriteWithIDs)
	}
	return e.writeOutput(c, snapshot.Write)
}

func loadLatest(ctx context.Context, c *cli.Command, name string) (latest *c2d.Latest, err error) {
	err = withStore(c, func(store *c2d.Store) error {
		latest, err = store.Latest(ctx, name)
		return err
	})
	return latest, err
}

func (e *env) writeFolder(ctx context.Context, c *cli.Command, collection *c2d.Document, at c2d.Instant) error {
	folder := c.String("output")
	if folder == "" || folder == "-" {
		return wrongCallf("%s is a collection: name a folder with -o, or one file as %[1]s/PATH", strings.TrimRight(collection.Name(), "/"))
	}
	options := c2d.WriteFolderOptions{Force: c.Bool("force"), IDs: c.Bool("ids"), Warn: e.warn}
	err := collection.WriteFolder(ctx, at, folder, options)
	if errors.Is(err, c2d.ErrNotEmpty) {
		return fmt.Errorf("%w; --force writes into it", err)
	}
	return err
}
