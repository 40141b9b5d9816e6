package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

// This file has git's own work by lines, for files that cannot be read as XML.

// LineDiff returns git's own diff of two files, without its heading.
func LineDiff(ctx context.Context, oldFile, newFile string) (string, error) {
	here := &Repository{dir: "."}
	cmd := here.command(ctx, "diff", "--no-index", "--no-ext-diff", "--no-textconv", "--no-color", "--", oldFile, newFile)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 && len(exit.Stderr) == 0 {
		err = nil // the files differ
	}
	if _, hunks, found := strings.Cut(string(out), "\n@@ "); found {
		return "@@ " + hunks, err
	}
	if strings.Contains(string(out), "\nBinary files ") {
		return "the binary files differ\n", err
	}
	return "", err
}

// LineMerge returns git's own merge of the files ours, base and theirs, and whether it is free of
// conflicts. A markerSize of 0 is git's default.
func LineMerge(ctx context.Context, files, labels [3]string, markerSize int) (merged []byte, clean bool, err error) {
	args := []string{"merge-file", "--stdout"}
	if markerSize > 0 {
		args = append(args, "--marker-size="+strconv.Itoa(markerSize))
	}
	for _, label := range labels {
		args = append(args, "-L", label)
	}
	here := &Repository{dir: "."}
	merged, err = here.command(ctx, append(append(args, "--"), files[:]...)...).Output()
	exit, failed := errors.AsType[*exec.ExitError](err)
	const mostConflicts = 127 // the status counts them up to this
	switch {
	case !failed:
		return merged, err == nil, err
	case exit.ExitCode() > 0 && exit.ExitCode() <= mostConflicts:
		return merged, false, nil
	}
	return nil, false, fmt.Errorf("git merge-file: %s", bytes.TrimSpace(exit.Stderr))
}
