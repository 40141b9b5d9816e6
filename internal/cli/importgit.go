package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/urfave/cli/v3"
)

func importGitCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "record the whole history of a file or a folder from git",
		ArgsUsage: "DOC REPO PATH",
		Description: `Makes one commit for each first-parent revision of PATH, through renames, with its author,
date and message. Ill-formed revisions are named and skipped. Run again, it adds what is new.
A folder becomes a collection.

   c2d import-git pom . pom.xml
   c2d import-git plays . tei`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "rev", Usage: "the newest `REV` to take", Value: "HEAD"}, keyFlag(),
			includeFlag(), keepEntitiesFlag(), lenientFlag(),
		},
		Action: e.importGit,
	}
}

func (e *env) importGit(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "REPO", "PATH")
	if err != nil {
		return err
	}
	progress := e.newProgress("importing")
	skipped, undeclared := 0, false
	options := c2d.ImportGitOptions{
		Rev: c.String("rev"), Keys: listed(c, "key"), KeepEntities: c.Bool("keep-entities"),
		Lenient: c.Bool("lenient"), Include: listed(c, "include"), Progress: progress.show, Warn: progress.warn,
		Skipped: func(commit string, cause error) {
			skipped++
			undeclared = undeclared || errors.As(cause, new(*xmltext.UndeclaredEntityError))
			progress.skipped(commit, cause)
		},
	}
	return withStore(c, func(store *c2d.Store) error {
		recorded, err := store.ImportGit(ctx, args[0], args[1], args[2], options)
		progress.clear()
		if undeclared {
			e.warnf("--keep-entities takes revisions that refer to undeclared entities")
		}
		if err != nil {
			if recorded > 0 {
				e.epilogue = plural(recorded, "revision") + " landed before this; run the command again to go on"
			}
			return err
		}
		report := "recorded " + plural(recorded, "revision")
		if recorded == 0 {
			report = "up to date; nothing was recorded"
		}
		if skipped > 0 {
			report += fmt.Sprintf(", skipped %d", skipped)
		}
		fmt.Fprintf(e.out, "%s: %s\n", args[0], report)
		return nil
	})
}
