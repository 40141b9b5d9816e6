package folder

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Reader reads a folder as a collection's next state.
type Reader struct {
	Files fs.FS
	// Name stands before a file's path in errors.
	Name      string
	Selection Selection
	Reading   xmltext.Options
	// Warn is told of each file that is left out, and of paths that clash.
	Warn func(warning string)
}

// List returns the paths of the folder's selected files, in order.
func (r Reader) List(ctx context.Context) (paths []string, err error) {
	err = fs.WalkDir(r.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("in %s: %w", r.Name, err)
		case entry.IsDir() && strings.EqualFold(entry.Name(), ".git"):
			return fs.SkipDir
		case entry.IsDir():
			return ctx.Err()
		case entry.Type().IsRegular() && r.Selection.Includes(path):
			paths = append(paths, path)
			return graph.CheckPath(path)
		case !entry.Type().IsRegular() && (r.Selection.Includes(path) || r.leadsToFolder(path)):
			r.Warn(fmt.Sprintf("%s is left out: it is a symbolic link, or no ordinary file", r.FullName(path)))
		}
		return nil
	})
	slices.Sort(paths) // a walk has "a/b" before "a.xml"
	return paths, err
}

func (r Reader) leadsToFolder(path string) bool {
	info, err := fs.Stat(r.Files, path)
	return err == nil && info.IsDir()
}

// FullName returns a file's name for errors.
func (r Reader) FullName(path string) string { return strings.TrimSuffix(r.Name, "/") + "/" + path }

// Read returns the file at a path.
func (r Reader) Read(path string) ([]byte, error) {
	if info, err := fs.Stat(r.Files, path); err == nil && info.Size() > limit.FileSize {
		return nil, limit.Exceeded(r.FullName(path), limit.FileSize, "bytes")
	}
	data, err := fs.ReadFile(r.Files, path)
	if err != nil {
		return nil, fmt.Errorf("in %s: %w", r.Name, err)
	}
	return data, nil
}

// filesAtOnce bounds the parsed files that are held besides the batch.
const filesAtOnce = 64

// Present is List for a commit, which must have some files.
func (r Reader) Present(ctx context.Context) ([]string, error) {
	present, err := r.List(ctx)
	if err != nil {
		return nil, err
	}
	// That is far more often a wrong folder than a wish to remove every file.
	if len(present) == 0 {
		return nil, fmt.Errorf("%s has no file that matches %s", r.Name, r.Selection)
	}
	for _, clash := range Clashes(present) {
		r.Warn(clash.String())
	}
	return present, nil
}

// Batch returns what differs between the folder and a collection's latest state. g is nil for a new collection.
func (r Reader) Batch(ctx context.Context, g *graph.Graph) (*commit.Batch, error) {
	present, err := r.Present(ctx)
	if err != nil {
		return nil, err
	}
	paths := slices.Clone(present)
	var head *graph.View
	if g != nil {
		head = new(g.Head())
		for file := range head.Documents() {
			paths = append(paths, head.Path(file))
		}
	}
	slices.Sort(paths)
	isPresent := func(path string) bool {
		_, found := slices.BinarySearch(present, path)
		return found
	}
	batch := commit.NewBatch(0)
	for some := range slices.Chunk(slices.Compact(paths), filesAtOnce) {
		files := make([]*commit.File, len(some))
		err := parallel.Try(len(some), parallel.AllCores, func(i int) (err error) {
			if isPresent(some[i]) && ctx.Err() == nil {
				files[i], err = r.ParseIfChanged(head, some[i])
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for i, path := range some {
			if !isPresent(path) {
				batch.Remove(path, nil)
			} else if files[i] != nil {
				if err := batch.Write(path, files[i]); err != nil {
					return nil, err
				}
			}
		}
	}
	return batch, ctx.Err()
}

// ParseIfChanged reads a file, and returns nil if a state has just those bytes at its path. The state may be nil.
func (r Reader) ParseIfChanged(state *graph.View, path string) (*commit.File, error) {
	data, err := r.Read(path)
	if err != nil {
		return nil, err
	}
	if state != nil {
		if same, err := commit.EqualFile(*state, path, data); same || err != nil {
			return nil, err
		}
	}
	return commit.Parse(r.FullName(path), data, r.Reading)
}
