package git

import (
	"context"
	"slices"
)

// Sides holds the side branches of some merges on a line: the commits that each merge brought in,
// however deep the branches nest, and what they changed.
type Sides struct {
	// Commits are all of those.
	Commits []*Commit

	mergeOf map[*Commit]*Commit
	// changes holds, for each of a commit's parents, the changes by their new path. A removal has its old path.
	changes map[*Commit][]map[string]Change
}

// Sides reads the side branches of the wanted merges on a line, as far as they concern some files or folders.
func (r *Repository) Sides(ctx context.Context, line Line, wanted map[*Commit]bool, paths ...string) (*Sides, error) {
	s := &Sides{mergeOf: map[*Commit]*Commit{}, changes: map[*Commit][]map[string]Change{}}
	var pairs []Pair
	for _, merge := range line {
		s.mergeOf[merge] = merge
		brought := s.bring(merge)
		if !wanted[merge] || len(brought) == 0 {
			continue
		}
		s.Commits = append(s.Commits, brought...)
		for _, c := range append(brought, merge) {
			for _, parent := range c.Parents {
				pairs = append(pairs, Pair{c, parent})
			}
		}
	}
	changes, err := r.Changes(ctx, pairs, FindRenames, paths...)
	if err != nil {
		return nil, err
	}
	for i, pair := range pairs {
		byPath := make(map[string]Change, len(changes[i]))
		for _, change := range changes[i] {
			if change.Old.Exists() && change.Old.Path != change.New.Path {
				if _, taken := byPath[change.Old.Path]; !taken {
					byPath[change.Old.Path] = Change{Old: change.Old}
				}
			}
			if change.New.Exists() {
				byPath[change.New.Path] = change
			}
		}
		s.changes[pair.Commit] = append(s.changes[pair.Commit], byPath)
	}
	return s, nil
}

// bring returns the ancestors of a merge that no earlier commit on the line has.
func (s *Sides) bring(merge *Commit) (brought []*Commit) {
	pending := slices.Clone(merge.Parents)
	for len(pending) > 0 {
		c := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if c.listed && s.mergeOf[c] == nil {
			s.mergeOf[c] = merge
			brought = append(brought, c)
			pending = append(pending, c.Parents...)
		}
	}
	return brought
}

// Version is a state of a file, with the commit that made it.
type Version struct {
	Entry
	// Maker is nil if the line had the version before the merge.
	Maker *Commit
	// Parents are the versions that the maker began with. There is none if it added the file.
	Parents []*Version
}

// Trace follows a file of a merge back through its side branches. A version that the merge
// made itself, out of two, has only the parents from those branches. Trace returns nil if the
// commit brought in no other.
func (s *Sides) Trace(merge *Commit, file Entry) *Version {
	if s.changes[merge] == nil {
		return nil
	}
	t := tracer{Sides: s, merge: merge, made: map[*Commit]*Version{}}
	return t.version(merge, file)
}

type tracer struct {
	*Sides
	merge *Commit
	made  map[*Commit]*Version
}

// sideParents returns the places, among a commit's parents, of those that the trace goes into.
func (t *tracer) sideParents(c *Commit) (first, end int) {
	if c == t.merge {
		return 1, len(c.Parents)
	}
	return 0, len(c.Parents)
}

// before returns a commit's file as one of its parents has it.
func (t *tracer) before(c *Commit, parent int, file Entry) Entry {
	if change, changed := t.changes[c][parent][file.Path]; changed {
		return change.Old
	}
	return file
}

// passes returns a parent that has a commit's file just as the commit has it, or nil.
func (t *tracer) passes(c *Commit, path string) *Commit {
	first, end := t.sideParents(c)
	for parent := first; parent < end; parent++ {
		if _, changed := t.changes[c][parent][path]; !changed {
			return c.Parents[parent]
		}
	}
	return nil
}

// maker returns the commit that last changed a path, from c back, or nil if none of the merge's did.
func (t *tracer) maker(c *Commit, path string) *Commit {
	for t.mergeOf[c] == t.merge {
		parent := t.passes(c, path)
		if parent == nil {
			return c
		}
		c = parent
	}
	return nil
}

func (t *tracer) version(c *Commit, file Entry) *Version {
	maker := t.maker(c, file.Path)
	if maker == nil {
		return &Version{Entry: file}
	}
	if known := t.made[maker]; known != nil && known.Entry == file {
		return known
	}
	v := &Version{Entry: file, Maker: maker}
	t.made[maker] = v
	first, end := t.sideParents(maker)
	for parent := first; parent < end; parent++ {
		if old := t.before(maker, parent, file); old.Exists() {
			v.Parents = append(v.Parents, t.version(maker.Parents[parent], old))
		}
	}
	return v
}

// Remover returns the side-branch commit that removed a file which a merge lacks, or nil.
func (s *Sides) Remover(merge *Commit, path string) *Commit {
	if s.changes[merge] == nil {
		return nil
	}
	t := tracer{Sides: s, merge: merge}
	if remover := t.maker(merge, path); remover != merge && remover != nil && len(remover.Parents) > 0 {
		return remover
	}
	return nil
}
