package cli

import (
	"context"
	"errors"
	"os"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

// mergeForGit is git's merge driver. It leaves the result in our side's file. What C2D cannot read
// is merged by lines, as it would be with no driver.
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
	var result []byte
	var clean bool
	merged, err := e.mergeFiles(files, options)
	if _, illFormed := errors.AsType[*c2d.SourceError](err); illFormed || errors.Is(err, c2d.ErrLimit) {
		e.warnf("%s is merged by lines, since %s", path, err.Error())
		result, clean, err = c2d.MergeLines(ctx, files[0], files[1], files[2], options)
	} else if err == nil {
		e.printConflicts(merged.Conflicts, path)
		result, clean = merged.XML, len(merged.Conflicts) == 0
	}
	if err == nil {
		err = os.WriteFile(files[1], result, 0o666)
	}
	if err == nil && !clean {
		return errFaults
	}
	return err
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
