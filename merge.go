package c2d

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/stale"
)

// Side is one of the two edited copies in a merge.
type Side string

// The sides.
const (
	Ours   Side = "ours"
	Theirs Side = "theirs"
)

// MergeOptions adjust [MergeFiles]. The zero value is fine.
type MergeOptions struct {
	// BaseFile, OursFile and TheirsFile name the inputs in errors.
	BaseFile, OursFile, TheirsFile string
	// Keys, Lenient and Warn are as in [CommitOptions]. References to undeclared entities are always kept.
	Keys    []string
	Lenient bool
	Warn    func(warning string)
	// Prefer, if it is set, settles every conflict as that side has it, so there are no markers.
	Prefer Side
	// MarkerSize is the length of the markers, by default 7. The labels follow the first marker and
	// the last, and by default are "ours" and "theirs".
	MarkerSize             int
	OursLabel, TheirsLabel string
}

// Merged is the result of a merge.
type Merged struct {
	// XML is the file. It is well-formed unless it has markers, which stand as git's do.
	XML []byte
	// Conflicts are in the order of the file. They are listed even if MergeOptions.Prefer has settled them.
	Conflicts []MergeConflict
}

// MergeConflict is a node on which the two sides disagree.
type MergeConflict struct {
	// File is the path of its file in a collection, or "".
	File string
	// Path selects the node in the base or, if it is new, in a side that has it.
	Path string
	// Reason says what the disagreement is, and Ours and Theirs what each side did. They are for people to read.
	Reason, Ours, Theirs string
}

func (c MergeConflict) String() string {
	place := c.Path
	if c.File != "" {
		place = c.File + ":" + c.Path
	}
	return fmt.Sprintf("conflict at %s: %s\n  ours:   %s\n  theirs: %s", place, c.Reason, c.Ours, c.Theirs)
}

func mergeConflict(file string, c merge.Conflict) MergeConflict {
	return MergeConflict{File: file, Path: c.Path, Reason: c.Reason, Ours: c.Ours, Theirs: c.Theirs}
}

// MergeFiles joins two edited copies of a file, node by node. A conflict is no error. It needs no
// store and no git, and docs/merge.md has its rules.
func MergeFiles(base, ours, theirs []byte, options MergeOptions) (*Merged, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	read, report := reading(true, options.Lenient, options.Warn)
	defer report()
	result, err := merge.Files(
		merge.File{Name: cmp.Or(options.BaseFile, "base"), Data: base},
		merge.File{Name: cmp.Or(options.OursFile, "ours"), Data: ours},
		merge.File{Name: cmp.Or(options.TheirsFile, "theirs"), Data: theirs},
		merge.Options{Keys: options.Keys, Reading: read},
	)
	if err != nil {
		return nil, err
	}
	merged := &Merged{}
	for _, conflict := range result.Conflicts {
		merged.Conflicts = append(merged.Conflicts, mergeConflict("", conflict))
	}
	switch options.Prefer {
	case Ours:
		merged.XML, err = result.Ours()
	case Theirs:
		merged.XML, err = result.Theirs()
	default:
		merged.XML, err = result.Marked(options.markers())
	}
	if err != nil {
		return nil, err
	}
	return merged, nil
}

func (o MergeOptions) check() error {
	const longestMarker = 1000
	switch {
	case o.Prefer != "" && o.Prefer != Ours && o.Prefer != Theirs:
		return fmt.Errorf("got the side %q, want %q or %q", o.Prefer, Ours, Theirs)
	case o.MarkerSize < 0 || o.MarkerSize > longestMarker:
		return fmt.Errorf("got the marker size %d, want at most %d", o.MarkerSize, longestMarker)
	case strings.ContainsAny(o.OursLabel+o.TheirsLabel, "\r\n"):
		return errors.New("a label has a line end in it")
	}
	return checkKeys(o.Keys)
}

func (o MergeOptions) markers() merge.Markers {
	return merge.Markers{Size: o.MarkerSize, Ours: o.OursLabel, Theirs: o.TheirsLabel}
}

// MergeLines is git's own merge of three files, given by their paths. It serves files that [MergeFiles]
// refuses, and needs the git program. Of the options it takes those for markers. Clean is false if there are any.
func MergeLines(ctx context.Context, basePath, oursPath, theirsPath string, options MergeOptions) (merged []byte, clean bool, err error) {
	labels := [3]string{cmp.Or(options.OursLabel, string(Ours)), "base", cmp.Or(options.TheirsLabel, string(Theirs))}
	return git.LineMerge(ctx, [3]string{oursPath, basePath, theirsPath}, labels, options.MarkerSize)
}

// MergeError is the error of a commit that could not be merged with what has been recorded since its
// base. The commit is ours, and the latest state theirs. It matches [ErrConflict].
type MergeError struct{ Conflicts []MergeConflict }

func (e *MergeError) Error() string {
	lines := []string{"the commit conflicts with what has been recorded since its base"}
	for _, conflict := range e.Conflicts {
		lines = append(lines, conflict.String())
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns [ErrConflict].
func (e *MergeError) Unwrap() error { return ErrConflict }

// mergeError returns a *MergeError if a merger has met conflicts.
func mergeError(m *stale.Merger) error {
	if len(m.Conflicts) == 0 {
		return nil
	}
	e := &MergeError{}
	for _, c := range m.Conflicts {
		e.Conflicts = append(e.Conflicts, mergeConflict(c.File, c.Conflict))
	}
	return e
}

// merger returns nil unless a commit is to be merged with later records. It refuses one that is stale and not to be.
func (o CommitOptions) merger(g *graph.Graph, document string) (*stale.Merger, error) {
	if o.Base == "" {
		return nil, nil
	}
	if warning := g.DateWarning(o.Base); warning != nil && o.Warn != nil {
		o.Warn(warning.Error())
	}
	base, err := when(g, o.Base)
	if err != nil || base == g.Now() {
		return nil, err
	}
	if !o.Merge {
		const advice = "add --merge to keep both"
		return nil, fmt.Errorf("%w: %s has changed since instant %d, and is now at %d; %s", ErrStale, document, base, g.Now(), advice)
	}
	read, _ := reading(o.KeepEntities, o.Lenient, nil)
	return &stale.Merger{Base: g.At(base), Head: g.Head(), Keys: append(slices.Clone(g.Keys()), o.Keys...), Reading: read}, nil
}
