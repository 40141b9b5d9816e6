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

// driver is one job that git can hand to another program.
type driver struct {
	// attribute is "diff" or "merge". Its value, and so the section of its settings, is driverName.
	attribute string
	// settings are keys and values in turn. PROGRAM stands for the command that runs C2D.
	settings []string
}

const driverName = "c2d"

var drivers = []driver{
	{attribute: "diff", settings: []string{"command", "PROGRAM diff --files --"}},
	{attribute: "merge", settings: []string{"name", "C2D's merge by node", "driver", "PROGRAM merge --driver -- %O %A %B %L %P %X %Y"}},
}

// attributes returns what follows a pattern on each line that Install writes.
func attributes() (text string) {
	for _, d := range drivers {
		text += " " + d.attribute + "=" + driverName
	}
	return text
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
	for _, d := range drivers {
		for setting := range slices.Chunk(d.settings, 2) {
			key, value := d.attribute+"."+driverName+"."+setting[0], setting[1]
			command := shellWord(program)
			if d.attribute == "merge" { // git expands "%" in that command
				command = strings.ReplaceAll(command, "%", "%%")
			}
			if _, err := r.output(ctx, "", "config", "--local", "--replace-all", key, strings.Replace(value, "PROGRAM", command, 1)); err != nil {
				return err
			}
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
	isOurs := func(line string) bool { return strings.HasSuffix(line, attributes()) && !strings.HasPrefix(line, "#") }
	inUse := false
	err = editLines(r.AttributesFile(shared), func(present []string) []string {
		present = slices.DeleteFunc(present, func(line string) bool { return isOurs(line) && (lines == nil || slices.Contains(lines, line)) })
		inUse = slices.ContainsFunc(present, isOurs)
		return present
	})
	if err != nil || inUse {
		return err
	}
	for _, d := range drivers {
		section := d.attribute + "." + driverName
		if set, _ := r.output(ctx, "", "config", "--local", "--get-regexp", "^"+section); set == "" {
			continue
		}
		if _, err := r.output(ctx, "", "config", "--local", "--remove-section", section); err != nil {
			return err
		}
	}
	return nil
}

func attributeLines(patterns []string) (lines []string, err error) {
	for _, pattern := range patterns {
		if pattern == "" || strings.HasPrefix(pattern, "!") || strings.ContainsAny(pattern, "\r\n") {
			return nil, fmt.Errorf("got the pattern %q, want one such as *.xml", pattern)
		}
		if strings.ContainsAny(pattern, " \t\"#") {
			pattern = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\t", `\t`).Replace(pattern) + `"`
		}
		lines = append(lines, pattern+attributes())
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
	var lines []string
	for line := range strings.Lines(string(data)) {
		lines = append(lines, strings.TrimRight(line, "\r\n"))
	}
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
