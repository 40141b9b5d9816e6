package cli

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/urfave/cli/v3"
)

// mergeForGit is git's merge driver. It leaves the result in our side's file. Whatever keeps C2D from
// merging, the file is merged by lines: if a driver just fails, git leaves our side with no marker, and theirs is easily lost.
func (e *env) mergeForGit(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "BASE", "OURS", "THEIRS", "MARKER-SIZE", "PATH", "OUR-LABEL", "THEIR-LABEL")
	if err != nil {
		return err
	}
	files, path := args[:3], args[4]
	options := c2d.MergeOptions{
		BaseFile: path + " (base)", OursFile: path + " (ours)", TheirsFile: path + " (theirs)", Warn: e.warn,
	}
	options.Keys, options.Lenient = c2d.GitSettings(ctx, ".")
	options.OursLabel, options.TheirsLabel = gitsLabels(args[5], args[6])
	options.MarkerSize, err = strconv.Atoi(args[3])
	if err != nil {
		return wrongCallf("got the marker size %q, want a number", args[3])
	}
	result, clean, err := e.mergeByNodes(files, path, options)
	if err != nil {
		e.warnf("%s is merged by lines, since %s", path, err.Error())
		result, clean, err = c2d.MergeLines(ctx, files[0], files[1], files[2], options)
	}
	if err != nil {
		return err
	}
	if err := os.WriteFile(files[1], result, 0o666); err != nil {
		return err
	}
	if !clean {
		return errFaults
	}
	return nil
}

// mergeByNodes merges git's three files. Its error says why it does not.
func (e *env) mergeByNodes(paths []string, path string, options c2d.MergeOptions) (result []byte, clean bool, err error) {
	files, err := e.readVersions(paths)
	switch {
	case err != nil:
		return nil, false, err
	case len(files[0]) == 0:
		return nil, false, errors.New("the two sides have no earlier version of it in common")
	case slices.ContainsFunc(files[:], compressed.Is): // the result would be plain XML under the same name
		return nil, false, errors.New("it is compressed")
	}
	merged, err := c2d.MergeFiles(files[0], files[1], files[2], options)
	if err != nil {
		return nil, false, err
	}
	e.printConflicts(merged.Conflicts, path)
	return merged.XML, len(merged.Conflicts) == 0, nil
}

// gitsLabels returns the labels of the markers. Git before 2.44 gives a driver none, and leaves the
// placeholders as they are. It does name the branch that "git merge" merges, in the environment.
func gitsLabels(ours, theirs string) (oursLabel, theirsLabel string) {
	if ours != "%X" {
		return ours, theirs
	}
	var branches []string
	for _, variable := range os.Environ() {
		if name, branch, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "GITHEAD_") {
			branches = append(branches, branch)
		}
	}
	if len(branches) != 1 {
		return "", ""
	}
	return "HEAD", oneLine(branches[0])
}
