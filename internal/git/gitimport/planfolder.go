package gitimport

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/folder"
)

// folderSetting names the setting that holds the folder that a collection was last imported from.
const folderSetting = "git-folder"

// chooseKind finds out whether the path is a file or a folder, and wants the store to agree.
func (im *Import) chooseKind(ctx context.Context) error {
	g := im.graph()
	lookup := im.Repository.Lookup
	if g == nil {
		lookup = im.Repository.LookupLast
	}
	entry, err := lookup(ctx, im.tip, im.path)
	if err != nil {
		return err
	}
	wasFolder := g != nil && g.IsCollection()
	isFolder := entry.IsFolder() || !entry.Exists() && wasFolder
	switch {
	case g != nil && isFolder && !wasFolder:
		return fmt.Errorf("%s in %s: it is a folder, and %s is one document; import it under a new name", im.Path, im.Repository, im.Document)
	case wasFolder && !isFolder:
		return fmt.Errorf("%s in %s: it is a file, and %s is a collection; import it under a new name", im.Path, im.Repository, im.Document)
	case !isFolder && len(im.Include) > 0 && !im.mirrored:
		return fmt.Errorf("%s in %s is no folder, so there are no files to include", im.Path, im.Repository)
	case !isFolder:
		return nil
	}
	im.selection, err = folder.Choose(g, im.Include)
	if err != nil {
		return err
	}
	// The files that only the new patterns choose would be missing until git next changed them.
	if im.last != "" && !slices.Equal(im.selection, folder.SelectionOf(g)) {
		return fmt.Errorf("%s holds the files %s; for others, import under a new name", im.Document, folder.SelectionOf(g))
	}
	im.settings[folder.IncludeSetting] = im.selection.Setting()
	im.settings[folderSetting] = im.path
	return nil
}

// planFolder returns the revisions that the collection does not have yet, oldest first.
func (im *Import) planFolder(ctx context.Context) ([]revision, error) {
	line, reached, err := im.Repository.Line(ctx, im.tip, im.last)
	if err != nil {
		return nil, err
	}
	if !reached && im.last != "" && im.Repository.IsAncestor(ctx, im.tip, im.last) {
		return nil, nil // the collection is ahead of the revision that was asked for
	}
	revisions, firstName, err := im.followFolder(ctx, line)
	if err != nil {
		return nil, err
	}
	if im.last != "" && firstName != im.graph().Setting(folderSetting) {
		return nil, fmt.Errorf("%s was imported from the folder %q, and not from %s; import that under a new name",
			im.Document, im.graph().Setting(folderSetting), im.Path)
	}
	if reached {
		return revisions, nil
	}
	first := slices.IndexFunc(revisions, revision.changesFiles)
	if first < 0 {
		return nil, im.errNoFiles()
	}
	cut, err := im.Repository.CutParents(ctx, revisions[first].Commit)
	switch {
	case err != nil:
		return nil, err
	case len(cut) > 0 && !slices.ContainsFunc(cut, im.isLatest):
		return nil, im.errShallow(revisions[first].Commit)
	case len(cut) == 0 && im.last != "":
		return nil, im.errRewritten()
	}
	return revisions, im.removeOthers(ctx, &revisions[first])
}

func (im *Import) errNoFiles() error {
	return fmt.Errorf("%s in %s, up to %s: %w as %s there", im.Path, im.Repository, im.Rev, ErrNoPath, im.selection)
}

func (r revision) changesFiles() bool { return len(r.changes) > 0 }

// isLatest reports whether a commit is the last imported one, or was passed since.
func (im *Import) isLatest(hash string) bool {
	g := im.graph()
	if im.last == "" || hash == im.last {
		return im.last != ""
	}
	since := g.Instant(lastImported(g).Last)
	return slices.ContainsFunc(g.PassedCommits(), func(p graph.Passed) bool { return p.Instant >= since && strings.HasPrefix(hash, p.Hash()) })
}

// removeOthers makes a revision that lists all its files also remove those that only the store has.
func (im *Import) removeOthers(ctx context.Context, r *revision) error {
	if im.graph() == nil {
		return nil
	}
	whole, err := im.Store.Load(ctx, im.Document, nil)
	if err != nil {
		return err
	}
	listed := map[string]bool{}
	for _, change := range r.changes {
		listed[within(r.folder, pathOf(change))] = true
	}
	head := whole.Graph.Head()
	for file := range head.Documents() {
		if path := head.Path(file); !listed[path] {
			r.changes = append(r.changes, git.Change{Old: git.Entry{Path: strings.TrimPrefix(r.folder+"/"+path, "/")}})
		}
	}
	slices.SortFunc(r.changes, byPath)
	return nil
}

// followFolder returns the revisions of the folder on a line, and the name that it had before them.
func (im *Import) followFolder(ctx context.Context, line git.Line) (revisions []revision, name string, err error) {
	name = im.path
	revisions = make([]revision, len(line))
	for pairs := line.Pairs(); len(pairs) > 0; {
		changes, err := im.Repository.Changes(ctx, pairs, git.NoRenames, name)
		if err != nil {
			return nil, "", err
		}
		for i, pair := range pairs {
			revisions[i] = revision{Commit: pair.Commit, changes: im.selected(name, changes[i]), folder: name}
		}
		first := slices.IndexFunc(changes, func(c []git.Change) bool { return len(c) > 0 })
		if first < 0 {
			break
		}
		former, err := im.formerFolder(ctx, pairs[first], name, changes[first])
		if err != nil || former == "" {
			return revisions, name, err
		}
		// To the collection, the commit that renames the folder changes only what else it changes.
		gone, err := im.Repository.Changes(ctx, pairs[first:first+1], git.NoRenames, former)
		if err != nil {
			return nil, "", err
		}
		revisions[first].changes = acrossRename(im.selected(former, gone[0]), revisions[first].changes, former, name)
		name, pairs = former, pairs[:first]
	}
	return revisions, name, nil
}

// formerFolder returns the folder that a commit renamed to the name, or "". That is one which
// has gone, and from which most of the new folder's files have come.
func (im *Import) formerFolder(ctx context.Context, pair git.Pair, name string, changes []git.Change) (string, error) {
	wasThere := slices.ContainsFunc(changes, func(c git.Change) bool { return c.Old.Exists() })
	if pair.Parent == nil || name == "" || wasThere {
		return "", nil
	}
	if before, err := im.Repository.Lookup(ctx, pair.Parent.Hash, name); err != nil || before.Exists() {
		return "", err
	}
	all, err := im.Repository.Changes(ctx, []git.Pair{pair}, git.FindRenames, "")
	if err != nil {
		return "", err
	}
	sources := map[string]int{}
	for _, change := range all[0] {
		path, inside := strings.CutPrefix(change.New.Path, name+"/")
		source, kept := strings.CutSuffix(change.Old.Path, "/"+path)
		if !inside || !kept {
			continue
		}
		sources[source]++
		if sources[source] > len(changes)/2 {
			after, err := im.Repository.Lookup(ctx, pair.Commit.Hash, source)
			if err != nil || after.Exists() {
				return "", err
			}
			return source, nil
		}
	}
	return "", nil
}

// acrossRename joins the removals from one folder and the additions to another, as changes within the second.
func acrossRename(removed, added []git.Change, former, name string) (changes []git.Change) {
	olds := map[string]git.Entry{}
	for _, change := range removed {
		change.Old.Path = name + "/" + within(former, change.Old.Path)
		olds[change.Old.Path] = change.Old
	}
	for _, change := range added {
		change.Old = olds[change.New.Path]
		delete(olds, change.New.Path)
		if change.Old != change.New {
			changes = append(changes, change)
		}
	}
	for _, old := range olds {
		changes = append(changes, git.Change{Old: old})
	}
	slices.SortFunc(changes, byPath)
	return changes
}

// selected returns the changes to the content of the collection's files, in order of path.
func (im *Import) selected(name string, changes []git.Change) []git.Change {
	changes = slices.DeleteFunc(slices.Clone(changes), func(c git.Change) bool {
		onlyMode := c.Old.Blob == c.New.Blob && c.Old.IsLink() == c.New.IsLink()
		return onlyMode || pathOf(c) == name || !im.selection.Includes(within(name, pathOf(c)))
	})
	slices.SortFunc(changes, byPath)
	return changes
}

// pathsOf returns the collection's files that some revisions touch.
func (im *Import) pathsOf(revisions []revision) []string {
	paths := map[string]bool{}
	for _, r := range revisions {
		for _, change := range r.changes {
			paths[within(r.folder, pathOf(change))] = true
		}
	}
	return sortedKeys(paths)
}

func pathOf(c git.Change) string { return cmp.Or(c.New.Path, c.Old.Path) }

func byPath(a, b git.Change) int { return strings.Compare(pathOf(a), pathOf(b)) }

// within returns a path from the top of the repository as one from a folder.
func within(folder, path string) string {
	if folder == "" {
		return path
	}
	return strings.TrimPrefix(path, folder+"/")
}
