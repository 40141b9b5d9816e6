package cli

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v3"
)

func mergeCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "join two edited copies of a file, node by node",
		ArgsUsage: "BASE OURS THEIRS",
		Description: `BASE is the file that both were edited from. It needs no store and no git.
If conflicts remain, they are marked as git marks them, and the exit status is 1.

   c2d merge stock.xml mine.xml yours.xml -o merged.xml`,
		Flags: []cli.Flag{
			outputFlag(), keyFlag(), lenientFlag(),
			switchFlag("ours", "settle each conflict as OURS has it"),
			switchFlag("theirs", "settle each conflict as THEIRS has it"),
			switchFlag("json", "list the conflicts, one JSON object a line, in place of the file; -o still writes that"),
			&cli.BoolFlag{Name: "driver", Hidden: true}, // setup-git has git call it
		},
		Action: e.merge,
	}
}

func (e *env) merge(ctx context.Context, c *cli.Command) error {
	if c.Bool("driver") {
		return e.mergeForGit(ctx, c)
	}
	paths, err := arguments(c, "BASE", "OURS", "THEIRS")
	if err != nil {
		return err
	}
	options := c2d.MergeOptions{
		BaseFile: displayName(paths[0]), OursFile: displayName(paths[1]), TheirsFile: displayName(paths[2]),
		Keys: listed(c, "key"), Lenient: c.Bool("lenient"), Warn: e.warn,
	}
	switch {
	case c.Bool("ours") && c.Bool("theirs"):
		return wrongCallf("got --ours and --theirs, want at most one")
	case c.Bool("json") && c.String("output") == "-":
		return wrongCallf("--json takes standard output, so -o needs a file")
	case c.Bool("ours"):
		options.Prefer = c2d.Ours
	case c.Bool("theirs"):
		options.Prefer = c2d.Theirs
	}
	files, err := e.readVersions(paths)
	if err != nil {
		return err
	}
	merged, err := c2d.MergeFiles(files[0], files[1], files[2], options)
	if err != nil {
		return err
	}
	if !c.Bool("json") || c.IsSet("output") {
		e.warnIfNamedCompressed(c)
		err = e.writeOutput(c, writeBytes(merged.XML))
	}
	if err == nil && c.Bool("json") {
		err = encodeEach(e, slices.Values(merged.Conflicts), conflictLineOf)
	}
	if err != nil || len(merged.Conflicts) == 0 {
		return err
	}
	if !c.Bool("json") {
		e.printConflicts(merged.Conflicts, "")
	}
	if options.Prefer == "" {
		return errFaults
	}
	e.warnf("each conflict was settled with --%s", options.Prefer)
	return nil
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(out io.Writer) error {
		_, err := out.Write(data)
		return err
	}
}

// readVersions reads the base, ours and theirs.
func (e *env) readVersions(paths []string) (files [3][]byte, err error) {
	for i, path := range paths {
		if path == "-" && slices.Index(paths, path) < i {
			return files, wrongCallf("only one file can be standard input")
		}
		files[i], err = e.readFile(path)
		if err != nil {
			return files, err
		}
	}
	return files, nil
}

func (e *env) printConflicts(conflicts []c2d.MergeConflict, file string) {
	// On a terminal, the conflicts come after the file.
	e.out.Flush()
	for _, conflict := range conflicts {
		conflict.File = file
		fmt.Fprintln(e.stderr, diag.Printable(conflict.String()))
	}
}

type conflictLine struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
	Ours   string `json:"ours"`
	Theirs string `json:"theirs"`
}

func conflictLineOf(c c2d.MergeConflict) conflictLine {
	return conflictLine{Path: c.Path, Reason: c.Reason, Ours: c.Ours, Theirs: c.Theirs}
}
