package git

import (
	"context"
	"fmt"
	"strings"
)

// Entry is a file as one commit has it. The zero Entry is no file.
type Entry struct {
	Path string // from the top of the repository
	Mode string // in octal, as git prints it
	Blob string // the hash of its content
}

// Exists reports whether there is a file.
func (e Entry) Exists() bool { return e.Blob != "" }

// Change is a file that differs between a parent and its child. The paths differ if it was renamed.
type Change struct{ Old, New Entry }

// Pair is a commit and one of its parents. With no parent, all the commit's files are new.
type Pair struct{ Commit, Parent *Commit }

// Pairs returns each commit with the one before it.
func (line Line) Pairs() []Pair {
	pairs := make([]Pair, len(line))
	for i, c := range line {
		pairs[i].Commit = c
		if len(c.Parents) > 0 {
			pairs[i].Parent = c.Parents[0]
		}
	}
	return pairs
}

// Renames says whether Changes looks for renamed files, or gives a removal and an addition.
type Renames bool

// The values of Renames.
const (
	FindRenames Renames = true
	NoRenames   Renames = false
)

// Changes returns, for each pair, the changes to some files or below some folders. One process of git finds them all.
func (r *Repository) Changes(ctx context.Context, pairs []Pair, renames Renames, paths ...string) ([][]Change, error) {
	if len(pairs) == 0 {
		return nil, nil
	}
	var input strings.Builder
	for _, pair := range pairs {
		input.WriteString(pair.Commit.Hash)
		if pair.Parent != nil {
			input.WriteString(" " + pair.Parent.Hash)
		}
		input.WriteByte('\n')
	}
	args := []string{"diff-tree", "--stdin", "--always", "--root", "-r", "--raw", "-z", "--no-abbrev", "--ignore-submodules=none"}
	if renames {
		// The limit on files that are compared with each other overrules diff.renameLimit.
		args = append(args, "--find-renames", "-l5000")
	} else {
		args = append(args, "--no-renames")
	}
	args = append(args, "--")
	for _, path := range paths {
		args = append(args, ":(top,literal)"+path)
	}
	out, err := r.output(ctx, input.String(), args...)
	if err != nil {
		return nil, err
	}
	changes, err := parseChanges(out)
	if err == nil && len(changes) != len(pairs) {
		err = fmt.Errorf("git in %s compared %d pairs of commits, want %d", r, len(changes), len(pairs))
	}
	return changes, err
}

// parseChanges reads fields that each end with a NUL: for each pair a commit's hash, and then
// for each file ":mode mode blob blob status" and its path or, if it was renamed, two paths.
func parseChanges(out string) (changes [][]Change, err error) {
	next := func() string {
		field, rest, _ := strings.Cut(out, "\x00")
		out = rest
		return field
	}
	for out != "" {
		field := next()
		if !strings.HasPrefix(field, ":") {
			changes = append(changes, nil)
			continue
		}
		words := strings.Fields(field[1:])
		if len(words) != 5 || len(changes) == 0 {
			return nil, fmt.Errorf("git diff-tree printed %q, which is no change to a file", field)
		}
		path := next()
		change := Change{
			Old: Entry{Path: path, Mode: words[0], Blob: words[2]},
			New: Entry{Path: path, Mode: words[1], Blob: words[3]},
		}
		switch status := words[4]; status[0] {
		case 'A':
			change.Old = Entry{}
		case 'D':
			change.New = Entry{}
		case 'R':
			change.New.Path = next()
		}
		last := len(changes) - 1
		changes[last] = append(changes[last], change)
	}
	return changes, nil
}

// LookupLast is Lookup, but for a path that has gone it returns what the commit's first parents last had there.
func (r *Repository) LookupLast(ctx context.Context, commit, path string) (Entry, error) {
	entry, err := r.Lookup(ctx, commit, path)
	if err != nil || entry.Exists() {
		return entry, err
	}
	out, err := r.output(ctx, "", "rev-list", "--first-parent", "--max-count=1", commit, "--", ":(top,literal)"+path)
	remover := strings.TrimSpace(out)
	if err != nil || remover == "" {
		return Entry{}, err
	}
	return r.Lookup(ctx, remover+"^", path)
}

// Lookup returns what a commit has at a path, which may be a folder or nothing.
func (r *Repository) Lookup(ctx context.Context, commit, path string) (Entry, error) {
	if path == "" {
		return Entry{Mode: modeFolder, Blob: commit + "^{tree}"}, nil
	}
	out, err := r.output(ctx, "", "ls-tree", "-z", "--full-tree", commit, "--", ":(top,literal)"+path)
	description, name, _ := strings.Cut(strings.TrimSuffix(out, "\x00"), "\t")
	words := strings.Fields(description) // mode, type and hash
	if err != nil || len(words) != 3 || name != path {
		return Entry{}, err
	}
	return Entry{Path: path, Mode: words[0], Blob: words[2]}, nil
}
