package cli

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v3"
)

// Git gives its diff driver a path and then, for each side, a file, its hash and its mode. For a
// rename it adds the new path and a description. For a path in conflict it gives the path alone.
const (
	unmergedArguments = 1
	changedArguments  = 7
	renamedArguments  = 9
)

func isGitsCall(c *cli.Command) bool {
	return c.NArg() == changedArguments || c.NArg() == renamedArguments ||
		c.NArg() == unmergedArguments && os.Getenv("GIT_DIFF_PATH_COUNTER") != ""
}

// diffForGit is git's diff driver. Git gives up on all further files if its driver fails, so
// what C2D cannot read is shown by lines.
func (e *env) diffForGit(ctx context.Context, c *cli.Command) error {
	args := c.Args().Slice()
	// Git's pager takes colours, though it is no terminal.
	e.colour = e.colour || os.Getenv("GIT_PAGER_IN_USE") != "" && os.Getenv("NO_COLOR") == ""
	if len(args) == unmergedArguments {
		e.printHeading(args[0], "unmerged")
		return nil
	}
	oldPath, oldFile, oldMode, newFile, newMode := args[0], args[1], args[3], args[4], args[6]
	path, notes := oldPath, []string(nil)
	switch {
	case len(args) == renamedArguments && strings.Contains(args[8], "copy from"):
		path, notes = args[7], []string{"copied from " + oldPath}
	case len(args) == renamedArguments && args[7] != oldPath:
		path, notes = args[7], []string{"renamed from " + oldPath}
	case oldFile == noFile:
		notes = []string{"added"}
	case newFile == noFile:
		notes = []string{"removed"}
	}
	if oldMode != newMode && oldFile != noFile && newFile != noFile {
		notes = append(notes, "mode "+oldMode+" → "+newMode)
	}

	// Nothing is recorded, so a chapter whose entities a master file declares needs no flag.
	options := c2d.DiffOptions{OldFile: "a/" + oldPath, NewFile: "b/" + path, KeepEntities: true}
	options.Keys, options.Lenient = c2d.GitSettings(ctx, ".")
	d, err := e.compareFiles(c, oldFile, newFile, options)
	if err != nil {
		e.printHeading(path, append(notes, "by lines, since "+err.Error())...)
		return e.printLineDiff(ctx, oldFile, newFile)
	}
	d, err = e.ignoringEdits(ctx, c, d)
	if err != nil {
		return err
	}
	if len(d.Counts()) == 0 && args[2] != args[5] {
		notes = append(notes, "no edit of its data")
	}
	e.printHeading(path, notes...)
	return e.printDiff(c, d)
}

func (e *env) printHeading(path string, notes ...string) {
	heading := "=== " + path
	if len(notes) > 0 {
		heading += " (" + strings.Join(notes, "; ") + ")"
	}
	fmt.Fprintln(e.out, e.paint(cyan, oneLine(heading)))
}

func (e *env) printLineDiff(ctx context.Context, oldFile, newFile string) error {
	hunks, err := c2d.DiffLines(ctx, oldFile, newFile)
	tints := map[byte]colour{'+': green, '-': red, '@': cyan}
	for line := range strings.Lines(hunks) {
		text := diag.Printable(strings.TrimRight(line, "\r\n"))
		if tint, tinted := tints[line[0]]; tinted {
			text = e.paint(tint, text)
		}
		fmt.Fprintln(e.out, text)
	}
	return err
}
