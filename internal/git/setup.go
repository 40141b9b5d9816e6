package git

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// This file makes git itself call C2D.

// attributes follows a pattern on each line that Install writes.
const attributes = " diff=c2d merge=c2d"

// driverSections are the sections of git's configuration that hold driverSettings.
var driverSections = []string{"diff.c2d", "merge.c2d"}

type setting struct{ key, value string }

// driverSettings returns what tells git how to run a program.
func driverSettings(program string) []setting {
	command := shellWord(program)
	escaped := strings.ReplaceAll(command, "%", "%%") // git expands "%" in a merge driver
	// The program may have moved, or not be on the PATH that an editor gives git. If a merge driver
	// just fails, git leaves our side with no marker, and theirs is easily lost.
	merge := "if command -v " + escaped + " >/dev/null; then " + escaped + " merge --driver -- %O %A %B %L %P %X %Y; " +
		"else echo 'warning: git cannot find c2d, and merges by lines' >&2; " +
		"git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B; fi"
	return []setting{
		{key: "diff.c2d.command", value: command + " diff --files --"},
		{key: "merge.c2d.name", value: "C2D's merge by node"},
		{key: "merge.c2d.driver", value: merge},
	}
}

// AttributesFile returns the file of attributes that a commit shares, or the one that is this clone's alone.
func (r *Repository) AttributesFile(shared bool) string {
	if shared {
		return filepath.Join(r.Top, ".gitattributes")
	}
	return filepath.Join(r.CommonDir, "info", "attributes")
}

// Install makes git use a program for the files that match some patterns. Done twice, it adds nothing.
func (r *Repository) Install(ctx context.Context, program string, patterns []string, shared bool) error {
	lines, err := attributeLines(patterns)
	if err != nil {
		return err
	}
	// The settings come first, so that no attribute ever names a driver that is not there.
	for _, s := range driverSettings(program) {
		if _, err := r.output(ctx, "", "config", "--local", "--replace-all", s.key, s.value); err != nil {
			return err
		}
	}
	return editLines(r.AttributesFile(shared), func(present []string) []string {
		for _, line := range lines {
			if !slices.Contains(present, line) {
				present = append(present, line)
			}
		}
		return present
	})
}

// Uninstall takes back what Install did for some patterns or, given none, for all.
func (r *Repository) Uninstall(ctx context.Context, patterns []string, shared bool) error {
	lines, err := attributeLines(patterns)
	if err != nil {
		return err
	}
	err = editLines(r.AttributesFile(shared), func(present []string) []string {
		return slices.DeleteFunc(present, func(line string) bool { return isOurs(line) && (lines == nil || slices.Contains(lines, line)) })
	})
	if err != nil {
		return err
	}
	// To undo all of a clone's own set-up is also the way to opt out of the shared one.
	optsOut := lines == nil && !shared
	if !optsOut && (hasOurLine(r.AttributesFile(true)) || hasOurLine(r.AttributesFile(false))) {
		return nil
	}
	for _, section := range driverSections {
		if set, _ := r.output(ctx, "", "config", "--local", "--get-regexp", "^"+section); set == "" {
			continue
		}
		if _, err := r.output(ctx, "", "config", "--local", "--remove-section", section); err != nil {
			return err
		}
	}
	return nil
}

func isOurs(line string) bool {
	return strings.HasSuffix(line, attributes) && !strings.HasPrefix(line, "#")
}

func hasOurLine(path string) bool {
	data, _ := os.ReadFile(path) // a file that cannot be read sends nothing to C2D
	return slices.ContainsFunc(splitLines(string(data)), isOurs)
}

func splitLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimRight(line, "\r\n"))
	}
	return lines
}

func attributeLines(patterns []string) (lines []string, err error) {
	for _, pattern := range patterns {
		if pattern == "" || strings.HasPrefix(pattern, "!") || strings.ContainsAny(pattern, "\r\n") {
			return nil, fmt.Errorf("got the pattern %q, want one such as *.xml", pattern)
		}
		if strings.ContainsAny(pattern, " \t\"#") {
			pattern = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\t", `\t`).Replace(pattern) + `"`
		}
		lines = append(lines, pattern+attributes)
	}
	return lines, nil
}

// shellWord quotes a program's path for the shell that git runs it with.
func shellWord(program string) string {
	if strings.Trim(program, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-") == "" {
		return program
	}
	return "'" + strings.ReplaceAll(filepath.ToSlash(program), "'", `'\''`) + "'"
}

// editLines rewrites a text file, with its own line ends. A file that is left with no line is removed.
func editLines(path string, edit func(lines []string) []string) error {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	lineEnd := "\n"
	if strings.Contains(string(data), "\r\n") {
		lineEnd = "\r\n"
	}
	lines := splitLines(string(data))
	edited := edit(slices.Clone(lines))
	switch {
	case slices.Equal(edited, lines):
		return nil
	case len(edited) == 0:
		return os.Remove(path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(strings.Join(edited, lineEnd)+lineEnd), 0o666)
}
