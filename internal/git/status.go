package git

import (
	"context"
	"strings"
	"sync"
)

// This file reads what only a work tree has.

// Uncommitted returns the tracked files, at or below a path, that differ from the checked-out commit.
func (r *Repository) Uncommitted(ctx context.Context, path string) (paths []string, err error) {
	out, err := r.output(ctx, "", "--no-optional-locks", "status", "--porcelain=v1", "-z", "--untracked-files=no",
		"--no-renames", "--ignore-submodules=all", "--", ":(top,literal)"+path)
	for entry := range strings.SplitSeq(out, "\x00") {
		if len(entry) > len("XY ") { // two letters of status, and a space
			paths = append(paths, entry[len("XY "):])
		}
	}
	return paths, err
}

// Files returns the checked-out commit's files below the folder that the repository was opened in, by their paths from there.
func (r *Repository) Files(ctx context.Context) ([]string, error) {
	out, err := r.output(ctx, "", "ls-tree", "-r", "-z", "--name-only", "HEAD")
	return strings.FieldsFunc(out, func(r rune) bool { return r == 0 }), err
}

// OpenWithSettings is Open, and also returns the values of git's settings in one section, such as "c2d", by
// their names within it, in lower case. A setting with no value, which git reads as true, has "true".
func OpenWithSettings(ctx context.Context, dir, section string) (r *Repository, settings map[string][]string, err error) {
	var reading sync.WaitGroup // each takes a run of git, so the two go side by side
	reading.Go(func() { settings = (&Repository{dir: dir}).settings(ctx, section) })
	r, err = Open(ctx, dir)
	reading.Wait()
	return r, settings, err
}

func (r *Repository) settings(ctx context.Context, section string) map[string][]string {
	out, _ := r.output(ctx, "", "config", "-z", "--get-regexp", "^"+section+`\.`) // git fails if there is none
	settings := map[string][]string{}
	for entry := range strings.SplitSeq(out, "\x00") {
		key, value, hasValue := strings.Cut(entry, "\n")
		if !hasValue {
			value = "true"
		}
		if name, ok := strings.CutPrefix(key, section+"."); ok {
			settings[name] = append(settings[name], value)
		}
	}
	return settings
}
