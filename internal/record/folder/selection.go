// Package folder ties a collection to a folder on disk: which of its files belong, reading
// them for a commit, and writing a snapshot out.
package folder

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
)

// Selection is the patterns that choose a collection's files, in order. One with no slash, such as "*.xml", matches
// a file's name in any folder. One with a slash matches its whole path, and there "**" stands for any number of folders.
type Selection []string

// IncludeSetting names the setting in which a collection remembers its Selection.
const IncludeSetting = "include"

var byDefault = Selection{"*.xml"}

func newSelection(patterns []string) (Selection, error) {
	for _, pattern := range patterns {
		if _, err := path.Match(pattern, ""); err != nil || pattern == "" || strings.Contains(pattern, "\n") {
			return nil, fmt.Errorf("got the pattern %q, want one such as *.xml or plays/**/*.tei", pattern)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(patterns))), nil
}

// SelectionOf returns what a collection remembers. g may be nil.
func SelectionOf(g *graph.Graph) Selection {
	if g == nil || g.Setting(IncludeSetting) == "" {
		return byDefault
	}
	return strings.Split(g.Setting(IncludeSetting), "\n")
}

// Choose returns the patterns that the user gave or, if there are none, those that the collection remembers.
func Choose(g *graph.Graph, patterns []string) (Selection, error) {
	if len(patterns) == 0 {
		return SelectionOf(g), nil
	}
	return newSelection(patterns)
}

// Setting returns the value for IncludeSetting.
func (s Selection) Setting() string { return strings.Join(s, "\n") }

func (s Selection) String() string { return strings.Join(s, ", ") }

// Includes reports whether a path, from the collection's folder, belongs to it.
func (s Selection) Includes(file string) bool {
	return slices.ContainsFunc(s, func(pattern string) bool {
		if !strings.Contains(pattern, "/") {
			return matchNames([]string{pattern}, []string{path.Base(file)})
		}
		pattern = strings.TrimPrefix(strings.TrimPrefix(pattern, "./"), "/")
		return matchNames(strings.Split(pattern, "/"), strings.Split(file, "/"))
	})
}

func matchNames(patterns, names []string) bool {
	if len(patterns) == 0 {
		return len(names) == 0
	}
	if patterns[0] == "**" {
		return matchNames(patterns[1:], names) || len(names) > 0 && matchNames(patterns, names[1:])
	}
	if len(names) == 0 {
		return false
	}
	matches, _ := path.Match(patterns[0], names[0]) // newSelection has checked it
	return matches && matchNames(patterns[1:], names[1:])
}
