package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

func setupGitCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "make git diff and git merge use C2D in this repository",
		ArgsUsage: "[PATTERN]…",
		Description: `Each PATTERN chooses files as in .gitattributes; the default is *.xml. It writes git's local
configuration, and the patterns into info/attributes.

   c2d setup-git '*.xml' '*.tei'`,
		Flags: []cli.Flag{
			switchFlag("shared", "write the patterns into .gitattributes, to be committed"),
			switchFlag("undo", "take the set-up back, for the patterns or else for all"),
		},
		Action: e.setupGit,
	}
}

func (e *env) setupGit(ctx context.Context, c *cli.Command) error {
	tree, err := c2d.OpenWorkTree(ctx, ".", c2d.WorkTreeOptions{})
	if err != nil {
		return err
	}
	defer tree.Close()
	options := c2d.SetupGitOptions{Patterns: c.Args().Slice(), Shared: c.Bool("shared"), Undo: c.Bool("undo"), Program: ownCommand()}
	attributes, err := tree.SetupGit(ctx, options)
	if err != nil {
		return err
	}
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, attributes); err == nil {
			attributes = relative
		}
	}
	patterns := strings.Join(options.Patterns, ", ")
	switch {
	case options.Undo && patterns == "":
		fmt.Fprintf(e.out, "%s no longer sends any file to C2D\n", attributes)
	case options.Undo:
		fmt.Fprintf(e.out, "%s no longer sends %s to C2D\n", attributes, oneLine(patterns))
	case patterns == "":
		fmt.Fprintf(e.out, "git uses C2D for *.xml, by %s\n", attributes)
	default:
		fmt.Fprintf(e.out, "git uses C2D for %s, by %s\n", oneLine(patterns), attributes)
	}
	if options.Shared && !options.Undo {
		fmt.Fprintln(e.out, "commit that file; git shares no settings, so each clone runs c2d setup-git once")
	}
	return nil
}

// ownCommand returns "c2d" if the PATH leads to this program, which then survives an upgrade in
// another place. Otherwise it returns the program's own path.
func ownCommand() string {
	own, err := os.Executable()
	if err != nil {
		return "c2d"
	}
	found, _ := exec.LookPath("c2d")
	ownInfo, _ := os.Stat(own) // SameFile takes nil
	foundInfo, _ := os.Stat(found)
	if os.SameFile(ownInfo, foundInfo) {
		return "c2d"
	}
	return own
}
