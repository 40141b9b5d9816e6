package c2d

import (
	"cmp"
	"context"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/git/gitimport"
)

// ImportGitOptions adjust [Store.ImportGit]. The zero value is fine.
type ImportGitOptions struct {
	// Rev is the newest revision to take. By default it is HEAD.
	Rev string
	// Include chooses the files of a folder, as in [CommitOptions].
	Include []string
	// Keys, KeepEntities and Lenient are as in [CommitOptions].
	Keys         []string
	KeepEntities bool
	Lenient      bool
	// Progress, if set, is told how many of the new revisions have been reached.
	Progress func(done, total int)
	// Skipped, if set, is told of each revision of a file that is left out, such as an ill-formed one.
	Skipped func(commit string, cause error)
	// Warn, if set, is told what else the user should know, such as that a history lacks its beginning.
	Warn func(warning string)
}

// ImportGit commits each first-parent revision of a file in a git repository, through renames,
// with its author, date and message. A folder becomes a collection. The changes that a merge
// brings in have the authors who made them on its side branches. Run again, it adds what is new. It returns how
// many records it made, which stay also if it fails later on. It needs the git program.
func (s *Store) ImportGit(ctx context.Context, document, repository, path string, options ImportGitOptions) (recorded int, err error) {
	if err := checkKeys(options.Keys); err != nil {
		return 0, err
	}
	source, err := git.Open(ctx, repository)
	if err != nil {
		return 0, err
	}
	read, report := reading(options.KeepEntities, options.Lenient, options.Warn)
	defer report()
	im := &gitimport.Import{
		Store: s.stored, Document: document, Repository: source,
		Rev: cmp.Or(options.Rev, "HEAD"), Path: path, Include: options.Include, Keys: options.Keys,
		Reading:  read,
		Progress: options.Progress, Skip: options.Skipped, Warn: options.Warn,
	}
	err = im.Run(ctx)
	return im.Recorded, err
}

// SetupGitOptions adjust [WorkTree.SetupGit]. The zero value is fine.
type SetupGitOptions struct {
	// Patterns, as in .gitattributes, choose the files. By default they are "*.xml" or, for Undo, all that were set up.
	Patterns []string
	// Shared writes them into .gitattributes, to be committed, and not into this clone's info/attributes.
	Shared bool
	// Undo takes the set-up back.
	Undo bool
	// Program is the c2d program that git is to run. By default git looks for "c2d" on its PATH.
	Program string
}

// SetupGit makes git use C2D to compare and to merge files in this repository. It writes git's
// local configuration and a file of attributes, whose path it returns.
func (w *WorkTree) SetupGit(ctx context.Context, options SetupGitOptions) (attributes string, err error) {
	attributes = w.repository.AttributesFile(options.Shared)
	if options.Undo {
		return attributes, w.repository.Uninstall(ctx, options.Patterns, options.Shared)
	}
	if len(options.Patterns) == 0 {
		options.Patterns = []string{"*.xml"}
	}
	return attributes, w.repository.Install(ctx, cmp.Or(options.Program, "c2d"), options.Patterns, options.Shared)
}

// DiffLines returns the hunks of git's own diff of two files, given by their paths. It serves files
// that [DiffFiles] refuses, and needs the git program.
func DiffLines(ctx context.Context, oldPath, newPath string) (string, error) {
	return git.LineDiff(ctx, oldPath, newPath)
}
