package gitimport

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
)

// planFile returns the revisions that the document does not have yet, oldest first.
func (im *Import) planFile(ctx context.Context) ([]revision, error) {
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
	revisions, err := im.allRevisions(ctx)
	if err != nil {
		return nil, err
	}
	return im.unseen(ctx, revisions)
}

// allRevisions returns the first-parent line from the first commit that has the file.
func (im *Import) allRevisions(ctx context.Context) ([]revision, error) {
	line, _, err := im.Repository.Line(ctx, im.tip, "")
	if err != nil {
		return nil, err
	}
	revisions, _, err := im.followFile(ctx, line, git.FindRenames)
	if err == nil && !slices.ContainsFunc(revisions, revision.changesFiles) {
		err = im.whyNoFile(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("%s in %s, up to %s: %w", im.Path, im.Repository, im.Rev, err)
	}
	return revisions, nil
}

// planFrom goes on from the last imported commit, where a line begins. It reports false if the
// file was not the document there.
func (im *Import) planFrom(ctx context.Context, line git.Line) (revisions []revision, continues bool, err error) {
	// The document may have been the file under an earlier name. Or it had this name all along,
	// and another file has since been renamed to take its place.
	for _, renames := range []git.Renames{git.FindRenames, git.NoRenames} {
		revisions, firstPath, err := im.followFile(ctx, line, renames)
		if err != nil {
			return nil, false, err
		}
		then, err := im.Repository.Lookup(ctx, im.last, firstPath)
		if err != nil {
			return nil, false, err
		}
		if im.holds(ctx, lastImported(im.graph()), im.last, then) {
			im.blob = then.Blob
			return revisions, true, nil
		}
	}
	return nil, false, nil
}

// followFile returns the revisions of the file on a line, and the path that it had before them.
func (im *Import) followFile(ctx context.Context, line git.Line, renames git.Renames) (revisions []revision, name string, err error) {
	name = im.path
	revisions = make([]revision, len(line))
	for pairs := line.Pairs(); len(pairs) > 0; {
		changes, err := im.Repository.Changes(ctx, pairs, git.NoRenames, name)
		if err != nil {
			return nil, "", err
		}
		var beforeRename []git.Pair
		for i, pair := range slices.Backward(pairs) {
			revisions[i].Commit = pair.Commit
			// Other changes are to the files of a folder that once had the name.
			at := slices.IndexFunc(changes[i], func(c git.Change) bool { return pathOf(c) == name })
			if at < 0 {
				continue
			}
			change := changes[i][at]
			if renames == git.FindRenames && !change.Old.Exists() && pair.Parent != nil {
				change.Old, err = im.renamedFrom(ctx, pair, name)
				if err != nil {
					return nil, "", err
				}
			}
			revisions[i].changes = []git.Change{change}
			if change.Old.Exists() && change.Old.Path != name {
				name, beforeRename = change.Old.Path, pairs[:i]
				break
			}
		}
		pairs = beforeRename
	}
	return revisions, name, nil
}

// renamedFrom returns the file that a commit renamed to a path, or none if the path is new.
func (im *Import) renamedFrom(ctx context.Context, pair git.Pair, name string) (git.Entry, error) {
	changes, err := im.Repository.Changes(ctx, []git.Pair{pair}, git.FindRenames, "")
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
	return ErrNoPath
}

// ErrNoPath matches the error for a file that git has never had.
var ErrNoPath = errors.New("no commit has such a file")

// unseen returns, of all the file's revisions, those after the last that the document has.
func (im *Import) unseen(ctx context.Context, revisions []revision) ([]revision, error) {
	if at := slices.IndexFunc(revisions, func(r revision) bool { return r.Hash == im.last && r.changesFiles() }); at >= 0 {
		im.blob = revisions[at].changes[0].New.Blob
		return im.after(revisions, at), nil
	}
	changing := slices.DeleteFunc(slices.Clone(revisions), func(r revision) bool { return !r.changesFiles() })
	oldest, newest := changing[0], changing[len(changing)-1]
	if im.last != "" && im.Repository.IsAncestor(ctx, newest.Hash, im.last) && holdsAny(im.graph(), changing) {
		return nil, nil // the document is ahead of the revision that was asked for
	}
	cut, err := im.Repository.CutParents(ctx, oldest.Commit)
	switch {
	case err != nil:
		return nil, err
	case len(cut) == 0 && im.last == "":
		return revisions, nil
	case len(cut) == 0:
		return nil, im.errRewritten()
	case im.last != "" && im.holds(ctx, lastImported(im.graph()), oldest.Hash, oldest.changes[0].New):
		im.blob = oldest.changes[0].New.Blob // what the clone lacks has left the file as it was
		return revisions, nil
	case slices.ContainsFunc(cut, im.isLatest):
		return revisions, nil
	}
	return nil, im.errShallow(oldest.Commit)
}

func (im *Import) errShallow(cut *git.Commit) error {
	return fmt.Errorf("%s is a shallow clone, cut off at commit %.12s: earlier revisions of %s would be missing, and "+
		"that commit's author credited with them; run git fetch --unshallow there, and import again", im.Repository, cut.Hash, im.Path)
}

func (im *Import) errRewritten() error {
	return fmt.Errorf("%s was last imported from commit %.12s, which is not in the history of %s at %s; import into a new document",
		im.Document, im.last, im.Path, im.Rev)
}

// holds reports whether a record of the document left it as a commit has a file.
func (im *Import) holds(ctx context.Context, record graph.Record, hash string, file git.Entry) bool {
	if !file.Exists() || file.IsFolder() {
		return false
	}
	data, err := im.content(ctx, hash, file)
	if err == nil {
		data, err = compressed.Expand(file.Path, data)
	}
	if err != nil {
		return false
	}
	same, _ := commit.Equal(im.graph().After(record.Last), data)
	return same
}

// warnOfMissingPast tells of a document whose first import came from a clone that was shallow then.
func (im *Import) warnOfMissingPast(ctx context.Context) {
	if im.graph() == nil || im.graph().Records()[0].Source == "" {
		return
	}
	first := im.graph().Records()[0].Source
	before, err := im.Repository.Lookup(ctx, first+"^", im.path)
	if err != nil || !before.Exists() {
		return // git does not know the commit, or the file began with it
	}
	if earlier, _ := im.parse(ctx, first+"^", before); earlier != nil {
		im.warn("%s begins at commit %.12s, but %s is older, as when the first import was from a shallow clone; "+
			"import into a new document for the whole history", im.Document, first, im.Path)
	}
}

func holdsAny(g *graph.Graph, revisions []revision) bool {
	commits := map[string]bool{}
	for _, r := range revisions {
		commits[r.Hash] = true
	}
	return slices.ContainsFunc(g.Records(), func(r graph.Record) bool { return commits[r.Source] })
}
