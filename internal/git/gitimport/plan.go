package gitimport

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
)

// This file decides which commits an import records.

// revision is a commit on the line that changed the file.
type revision struct {
	*git.Commit
	change git.Change
}

var errFolder = errors.New("it is a folder, want one file")

// plan returns the revisions that the document does not have yet, oldest first.
func (im *Import) plan(ctx context.Context) ([]revision, error) {
	if im.last != "" {
		line, reached, err := im.Repository.Line(ctx, im.tip, im.last)
		if err != nil {
			return nil, err
		}
		if reached {
			revisions, continues, err := im.planFrom(ctx, line)
			if err != nil || continues {
				return revisions, err
			}
		}
	}
	line, _, err := im.Repository.Line(ctx, im.tip, "")
	if err != nil {
		return nil, err
	}
	revisions, _, err := im.follow(ctx, line, git.FindRenames)
	if err == nil && len(revisions) == 0 {
		err = im.whyNoFile(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("%s in %s, up to %s: %w", im.Path, im.Repository, im.Rev, err)
	}
	return im.unseen(ctx, revisions)
}

// planFrom goes on from the last imported commit, where a line begins. It reports false if the
// file was not the document there.
func (im *Import) planFrom(ctx context.Context, line git.Line) (revisions []revision, continues bool, err error) {
	// The document may have been the file under an earlier name. Or it had this name all along,
	// and another file has since been renamed to take its place.
	for _, renames := range []git.Renames{git.FindRenames, git.NoRenames} {
		revisions, firstPath, err := im.follow(ctx, line, renames)
		if err != nil {
			return nil, false, err
		}
		then, err := im.Repository.Lookup(ctx, im.last, firstPath)
		if err != nil {
			return nil, false, err
		}
		if im.wasLastImported(ctx, im.last, then) {
			im.blob = then.Blob
			return revisions, true, nil
		}
	}
	return nil, false, nil
}

// follow returns the revisions of the file on a line, and the path that it had before them.
func (im *Import) follow(ctx context.Context, line git.Line, renames git.Renames) (revisions []revision, name string, err error) {
	name = im.path
	pairs := line.Pairs()
	for len(pairs) > 0 {
		changes, err := im.Repository.Changes(ctx, pairs, name, git.NoRenames)
		if err != nil {
			return nil, "", err
		}
		var beforeRename []git.Pair
		for i, pair := range slices.Backward(pairs) {
			at := slices.IndexFunc(changes[i], func(c git.Change) bool { return c.Old.Path == name || c.New.Path == name })
			if at < 0 {
				if len(changes[i]) > 0 && len(revisions) == 0 {
					return nil, "", errFolder
				}
				continue
			}
			change := changes[i][at]
			if renames == git.FindRenames && !change.Old.Exists() && pair.Parent != nil {
				if change.Old, err = im.renamedFrom(ctx, pair, name); err != nil {
					return nil, "", err
				}
			}
			revisions = append(revisions, revision{pair.Commit, change})
			if change.Old.Exists() && change.Old.Path != name {
				name, beforeRename = change.Old.Path, pairs[:i]
				break
			}
		}
		pairs = beforeRename
	}
	slices.Reverse(revisions)
	return revisions, name, nil
}

// renamedFrom returns the file that a commit renamed to a path, or none if the path is new.
func (im *Import) renamedFrom(ctx context.Context, pair git.Pair, name string) (git.Entry, error) {
	changes, err := im.Repository.Changes(ctx, []git.Pair{pair}, "", git.FindRenames)
	if err != nil {
		return git.Entry{}, err
	}
	for _, change := range changes[0] {
		if change.New.Path == name {
			return change.Old, nil
		}
	}
	return git.Entry{}, nil
}

// whyNoFile explains a path that no commit has.
func (im *Import) whyNoFile(ctx context.Context) error {
	for folder := path.Dir(im.path); folder != "."; folder = path.Dir(folder) {
		entry, err := im.Repository.Lookup(ctx, im.tip, folder)
		switch {
		case err != nil:
			return err
		case entry.IsSubmodule():
			return fmt.Errorf("%s is a submodule; import from the submodule's own repository", folder)
		case entry.IsLink():
			return fmt.Errorf("%s is a symbolic link; name the folder that it leads to", folder)
		}
	}
	return errors.New("no commit has such a file")
}

// unseen returns, of all the file's revisions, those after the last that the document has.
func (im *Import) unseen(ctx context.Context, revisions []revision) ([]revision, error) {
	if at := slices.IndexFunc(revisions, func(r revision) bool { return r.Hash == im.last }); at >= 0 {
		im.blob = revisions[at].change.New.Blob
		return revisions[at+1:], nil
	}
	oldest, newest := revisions[0], revisions[len(revisions)-1]
	if im.last != "" && im.Repository.IsAncestor(ctx, newest.Hash, im.last) && holdsAny(im.held.Graph, revisions) {
		return nil, nil // the document is ahead of the revision that was asked for
	}
	cut, err := im.Repository.CutParents(ctx, oldest.Commit)
	switch {
	case err != nil:
		return nil, err
	case len(cut) == 0 && im.last == "", slices.Contains(cut, im.last):
		return revisions, nil
	case len(cut) > 0 && im.last != "" && im.wasLastImported(ctx, oldest.Hash, oldest.change.New):
		return revisions[1:], nil // what the clone lacks has left the file as it was
	case len(cut) > 0:
		return nil, fmt.Errorf("%s is a shallow clone, cut off at commit %.12s: earlier revisions of %s would be missing, and "+
			"that commit's author credited with them; run git fetch --unshallow there, and import again", im.Repository, oldest.Hash, im.Path)
	}
	return nil, fmt.Errorf("%s was last imported from commit %.12s, which is not in the history of %s at %s; import into a new document",
		im.Document, im.last, im.Path, im.Rev)
}

// wasLastImported reports whether a file is what the document's last imported record holds.
func (im *Import) wasLastImported(ctx context.Context, hash string, file git.Entry) bool {
	if !file.Exists() || file.IsFolder() {
		return false
	}
	data, err := im.content(ctx, hash, file)
	if err != nil {
		return false
	}
	g := im.held.Graph
	same, _ := commit.Equal(g.After(lastImported(g).Last), data)
	return same
}

// warnOfMissingPast tells of a document whose first import came from a clone that was shallow then.
func (im *Import) warnOfMissingPast(ctx context.Context) {
	if im.held == nil || im.Warn == nil {
		return
	}
	first := im.held.Graph.Records()[0].Source
	if first == "" {
		return
	}
	before, err := im.Repository.Lookup(ctx, first+"^", im.path)
	if err != nil || !before.Exists() {
		return // git does not know the commit, or the file began with it
	}
	if earlier := im.read(ctx, revision{&git.Commit{Hash: first + "^"}, git.Change{New: before}}); earlier.file != nil {
		im.Warn(fmt.Sprintf("%s begins at commit %.12s, but %s is older, as when the first import was from a shallow clone; "+
			"import into a new document for the whole history", im.Document, first, im.Path))
	}
}

func holdsAny(g *graph.Graph, revisions []revision) bool {
	commits := map[string]bool{}
	for _, r := range revisions {
		commits[r.Hash] = true
	}
	return slices.ContainsFunc(g.Records(), func(r graph.Record) bool { return commits[r.Source] })
}

// lastImported returns the last record that came from git, or the zero Record.
func lastImported(g *graph.Graph) graph.Record {
	if g != nil {
		for _, r := range slices.Backward(g.Records()) {
			if r.Source != "" {
				return r
			}
		}
	}
	return graph.Record{}
}
