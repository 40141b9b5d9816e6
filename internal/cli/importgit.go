package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
)

func importGitCommand(e *env) *cli.Command {
	return &cli.Command{
		Name:      "import-git",
		Usage:     "record a file's whole history from git",
		ArgsUsage: "DOC REPO PATH",
		Description: `Makes one commit for each first-parent revision of PATH, through renames, with its author,
date and message. Ill-formed revisions are named and skipped. Run again, it adds what is new.

   c2d import-git pom . pom.xml`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "rev", Usage: "the newest `REV` to take", Value: "HEAD"}, keyFlag(),
			keepEntitiesFlag(), lenientFlag(),
		},
		Action: e.importGit,
	}
}

func (e *env) importGit(c *cli.Context) error {
	args, err := arguments(c, "DOC", "REPO", "PATH")
	if err != nil {
		return err
	}
	bar := progressbar.NewOptions(1,
		progressbar.OptionSetWriter(e.stderr), progressbar.OptionSetVisibility(isTerminal(e.stderr)),
		progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(50*time.Millisecond))
	skipped, undeclared := 0, false
	options := c2d.ImportGitOptions{
		Rev: c.String("rev"), Keys: c.StringSlice("key"), KeepEntities: c.Bool("keep-entities"),
		Lenient: c.Bool("lenient"),
		Progress: func(done, total int) {
			if done == 1 {
				bar.ChangeMax(total)
			}
			_ = bar.Set(done) // progress that cannot be shown is no reason to stop
		},
		Warn: e.warn,
		Skipped: func(commit string, cause error) {
			_ = bar.Clear()
			skipped++
			undeclared = undeclared || errors.As(cause, new(*xmltext.UndeclaredEntityError))
			e.warnf("skipped commit %.12s: %v", commit, cause)
		},
	}
	return withStore(c, func(store *c2d.Store) error {
		recorded, err := store.ImportGit(c.Context, args[0], args[1], args[2], options)
		_ = bar.Clear()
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
