package c2d

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/git/gitimport"
	"github.com/evograph/c2d/internal/git/worktree"
	"github.com/evograph/c2d/internal/record/folder"
	"github.com/evograph/c2d/internal/store"
)

// WorkTree gives the histories of a git work tree's files and folders, with no store and no
// import. It answers from an index in git's own directory, which it first brings up to the
// checked-out commit. It is safe for concurrent use, and needs the git program.
type WorkTree struct {
	repository *git.Repository
	options    WorkTreeOptions
	selection  folder.Selection

	mutex   sync.Mutex
	indexes map[string]*pathIndex // by the path that was asked for
}

// WorkTreeOptions adjust [OpenWorkTree]. The zero value is fine.
type WorkTreeOptions struct {
	// Include, Keys and Lenient are as in [CommitOptions]. By default they are git's settings
	// c2d.include, c2d.key and c2d.lenient.
	Include []string
	Keys    []string
	Lenient bool
	// Progress and Skipped are as in [ImportGitOptions], for whatever the index lacks.
	Progress func(done, total int)
	Skipped  func(commit string, cause error)
	// Warn, if set, is told where an answer may not be what the user expects: of uncommitted edits,
	// a shallow clone, a file that is ill-formed as it is checked out, or a revision off the line.
	Warn func(warning string)
}

// OpenWorkTree finds the work tree that holds a folder. If there is none, the error is [ErrNoWorkTree].
func OpenWorkTree(ctx context.Context, dir string, options WorkTreeOptions) (*WorkTree, error) {
	repository, settings, err := git.OpenWithSettings(ctx, dir, "c2d")
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoWorkTree, err)
	}
	if repository.Top == "" {
		return nil, fmt.Errorf("%w: %s is in git's own directory", ErrNoWorkTree, dir)
	}
	if options.Include == nil {
		options.Include = settings["include"]
	}
	if options.Keys == nil {
		options.Keys = settings["key"]
	}
	options.Lenient = options.Lenient || isOn(settings["lenient"])
	options.Warn = orIgnore(options.Warn)
	selection, err := folder.Choose(nil, options.Include)
	if err := cmp.Or(err, checkKeys(options.Keys)); err != nil {
		return nil, err
	}
	return &WorkTree{repository: repository, options: options, selection: selection, indexes: map[string]*pathIndex{}}, nil
}

// isOn reads one of git's yes-or-no settings, of which the last value counts.
func isOn(values []string) bool {
	return len(values) > 0 && slices.Contains([]string{"true", "yes", "on", "1"}, strings.ToLower(values[len(values)-1]))
}

// GitSettings returns git's settings c2d.key and c2d.lenient for a folder. Outside a repository there are none.
func GitSettings(ctx context.Context, dir string) (keys []string, lenient bool) {
	_, settings, err := git.OpenWithSettings(ctx, dir, "c2d")
	if err != nil {
		return nil, false
	}
	return settings["key"], isOn(settings["lenient"])
}

// Close releases any index that had to be built in memory. Documents that were loaded stay readable.
func (w *WorkTree) Close() (err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, x := range w.indexes {
		err = errors.Join(err, x.index.Close())
	}
	return err
}

// Files returns the paths of the checked-out commit's XML files below the folder that was opened.
func (w *WorkTree) Files(ctx context.Context) ([]string, error) {
	paths, err := w.repository.Files(ctx)
	return slices.DeleteFunc(paths, func(path string) bool { return !w.selection.Includes(path) }), err
}

// Document returns the history of a file or, as a collection, of a folder, up to the checked-out
// commit. The path counts from the folder that was opened. Any git revision is a time of it. If no
// commit has the path, the error is [ErrNoDocument].
func (w *WorkTree) Document(ctx context.Context, name string) (*Document, error) {
	if name == "" {
		return nil, fmt.Errorf("%w: the path is empty", ErrNoDocument)
	}
	name = path.Clean(name)
	w.mutex.Lock()
	if w.indexes[name] == nil {
		w.indexes[name] = &pathIndex{tree: w, index: worktree.Index{Import: gitimport.Import{
			Repository: w.repository, Path: name, Include: w.options.Include, Keys: w.options.Keys,
			Progress: w.options.Progress, Skip: w.options.Skipped, Warn: w.options.Warn,
		}}}
	}
	x := w.indexes[name]
	w.mutex.Unlock()
	return indexed{pathIndex: x}.refresh(ctx, &Document{name: name})
}

// pathIndex lets one goroutine at a time use the index of a path.
type pathIndex struct {
	tree  *WorkTree
	mutex sync.Mutex
	index worktree.Index
}

// indexed is the source of a work tree's Document.
type indexed struct {
	*pathIndex
	held *store.Document
}

func (x indexed) refresh(ctx context.Context, d *Document) (*Document, error) {
	w := x.tree
	var uncommitted []string
	var status sync.WaitGroup
	defer status.Wait()
	if x.held == nil { // once is enough to say so
		status.Go(func() { uncommitted = w.uncommitted(ctx, d.name) })
	}
	state, err := x.load(ctx)
	if errors.Is(err, gitimport.ErrNoPath) {
		err = fmt.Errorf("%w: %w", ErrNoDocument, err)
	}
	if err != nil {
		return nil, err
	}
	if state.Document == x.held {
		return d, nil
	}
	status.Wait()
	w.warnOfLimits(d.name, state, uncommitted)
	g := state.Graph.Borrow()
	g.SetRevisions(state.Revisions(w.repository, w.options.Warn))
	return &Document{name: d.name, graph: g, source: indexed{x.pathIndex, state.Document}}, nil
}

func (x indexed) load(ctx context.Context) (worktree.State, error) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	read, report := reading(false, x.tree.options.Lenient, x.tree.options.Warn)
	defer report()
	x.index.Import.Reading = read
	return x.index.Load(ctx, x.held)
}

// uncommitted returns the edited files that the history of a path would hold. It only serves a
// warning, so a fault gives none.
func (w *WorkTree) uncommitted(ctx context.Context, name string) []string {
	top, err := w.repository.Path(name)
	if err != nil {
		return nil
	}
	paths, _ := w.repository.Uncommitted(ctx, top)
	return slices.DeleteFunc(paths, func(path string) bool {
		return path != top && !w.selection.Includes(strings.TrimPrefix(path, top+"/"))
	})
}

func (w *WorkTree) warnOfLimits(name string, state worktree.State, uncommitted []string) {
	warn := w.options.Warn
	if len(uncommitted) == 1 {
		warn(fmt.Sprintf("%s has uncommitted edits, which are left out", uncommitted[0]))
	} else if len(uncommitted) > 1 {
		warn(fmt.Sprintf("%s and %d more have uncommitted edits, which are left out", uncommitted[0], len(uncommitted)-1))
	}
	for _, reason := range gitimport.Stale(state.Graph) {
		warn("the checked-out commit is left out for one file, which stays as it was before: " + reason)
	}
	if first := state.Graph.Records()[0]; w.repository.IsCutAt(first.Source) {
		warn(fmt.Sprintf("this is a shallow clone: the history of %s begins at commit %.12s, and %s is credited with all before it; "+
			"git fetch --unshallow mends that", name, first.Source, first.Author))
	}
}
