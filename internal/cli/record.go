package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/cli/heap"
	"github.com/urfave/cli/v3"
)

func commitCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "record a file as a document's next state, or a folder as a collection's",
		ArgsUsage: "DOC FILE|FOLDER",
		Description: `Finds the edits since the latest state and records them as one complex change.
The first commit creates the document, and the store. Of a folder it also finds the files that
were added, removed and renamed.

   c2d commit stock stock.xml -m "Washers go to bin 5" --name restock`,
		Flags: stampFlags(
			&cli.StringFlag{Name: "name", Usage: "name the `CHANGE`, so that queries can ask for it", Value: "commit"},
			&cli.StringFlag{Name: "base", Usage: "refuse if the document has changed since " + whenUsage},
			switchFlag("merge", "with --base, merge with what has been recorded since, and refuse only on a conflict"),
			keyFlag(), includeFlag(), keepEntitiesFlag(), lenientFlag(),
		),
		Action: e.commit,
	}
}

func (e *env) commit(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "FILE")
	if err != nil {
		return err
	}
	if c.IsSet("base") && c.String("base") == "" {
		return wrongCallf("--base is empty")
	}
	if c.Bool("merge") && !c.IsSet("base") {
		return wrongCallf("--merge needs --base, the time that the commit was edited from")
	}
	options := c2d.CommitOptions{
		Message: c.String("message"), File: displayName(args[1]), Name: c.String("name"), Base: c.String("base"),
		Keys: listed(c, "key"), KeepEntities: c.Bool("keep-entities"),
		Lenient: c.Bool("lenient"), Include: listed(c, "include"), Warn: e.warn, Merge: c.Bool("merge"),
	}
	options.Author, options.Date, err = stamp(c)
	if err != nil {
		return err
	}
	if info, err := os.Stat(args[1]); err == nil && info.IsDir() && args[1] != "-" {
		const nothing = "the files are unchanged, with the same bytes as the latest state"
		return e.record(ctx, c, nothing, func(store *c2d.Store) (c2d.Outcome, error) {
			return store.CommitFolder(ctx, args[0], os.DirFS(args[1]), options)
		})
	}
	xml, err := e.readFile(args[1])
	if err != nil {
		return err
	}
	heap.Expect(len(xml))
	const nothing = "the file is unchanged, with the same bytes as the latest state"
	return e.record(ctx, c, nothing, func(store *c2d.Store) (c2d.Outcome, error) {
		return store.Commit(ctx, args[0], xml, options)
	})
}

func applyCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "record a change script",
		ArgsUsage: "DOC SCRIPT",
		Description: `The script lands whole or not at all. docs/scripts.md describes the language.

   echo 'update(//part[@id="a1"]/@bin, "5")' | c2d apply stock - -m "Washers go to bin 5"`,
		Flags:  stampFlags(switchFlag("dry-run", "show the changes, and record nothing")),
		Action: e.apply,
	}
}

func (e *env) apply(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "SCRIPT")
	if err != nil {
		return err
	}
	options := c2d.ApplyOptions{Message: c.String("message"), File: displayName(args[1]), DryRun: c.Bool("dry-run")}
	options.Author, options.Date, err = stamp(c)
	if err != nil {
		return err
	}
	script, err := e.readFile(args[1])
	if err != nil {
		return err
	}
	return e.record(ctx, c, "the script changes nothing", func(store *c2d.Store) (c2d.Outcome, error) {
		return store.Apply(ctx, args[0], script, options)
	})
}

func revertCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "undo one change, and keep later work",
		ArgsUsage: "DOC CHANGE-ID",
		Description: `The change may be basic or complex; log, blame and history show its id.
If a later change stands in the way, revert names it and records nothing.

   c2d revert stock 12`,
		Flags:  stampFlags(),
		Action: e.revert,
	}
}

func (e *env) revert(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "CHANGE-ID")
	if err != nil {
		return err
	}
	id, err := strconv.ParseInt(strings.TrimPrefix(args[1], "&"), 10, 64)
	if err != nil {
		return wrongCallf("got %q, want a change's id, such as 12", args[1])
	}
	options := c2d.RevertOptions{Message: c.String("message")}
	options.Author, options.Date, err = stamp(c)
	if err != nil {
		return err
	}
	return e.record(ctx, c, "the change has nothing to undo", func(store *c2d.Store) (c2d.Outcome, error) {
		return store.Revert(ctx, args[0], c2d.ID(id), options)
	})
}

func tagCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "name an instant",
		ArgsUsage: "DOC NAME",
		Description: `A tag can stand wherever a time does. The log shows the tags.

   c2d tag stock v1.0 --at now~1`,
		Flags:  []cli.Flag{atFlag(), switchFlag("force", "move the tag if it names another instant")},
		Action: e.tag,
	}
}

func (e *env) tag(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "NAME")
	if err != nil {
		return err
	}
	return withStore(c, func(store *c2d.Store) error {
		at, err := store.Tag(ctx, args[0], args[1], c2d.TagOptions{At: c.String("at"), Force: c.Bool("force")})
		if errors.Is(err, c2d.ErrExists) {
			return fmt.Errorf("%w; --force moves it", err)
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(e.out, "%s: %s is instant %d\n", args[0], args[1], at)
		if _, isDate := c2d.ParseDate(c.String("at")); !isDate {
			return nil
		}
		doc, err := store.Document(ctx, args[0])
		if err == nil {
			e.warnOfDate(doc, c.String("at"))
		}
		return err
	})
}
