package c2d

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/folder"
	"github.com/evograph/c2d/internal/record/stale"
	"github.com/evograph/c2d/internal/store"
)

// IsCollection reports whether the history is that of a set of files. It is false for one of them.
func (d *Document) IsCollection() bool { return d.graph.IsCollection() && d.graph.Focus() == "" }

// Path returns, for one file of a collection, its path there. For any other Document it is "".
func (d *Document) Path() string { return d.graph.Focus() }

// Files returns the paths of a collection's files at an instant, in order. A document has none.
func (d *Document) Files(at Instant) (paths []string) {
	if d.graph.IsCollection() {
		v := d.graph.At(at)
		for file := range v.Documents() {
			paths = append(paths, v.Path(file))
		}
	}
	return paths
}

// File returns one file of a collection that is loaded already. [Store.Document], given
// "NAME/PATH", loads a file alone. If no file has ever had the path, the error is [ErrNoDocument].
func (d *Document) File(path string) (*Document, error) {
	g := d.graph.Borrow()
	if !d.IsCollection() || path == "" || !g.SetFocus(path) {
		return nil, fmt.Errorf("%w: %s has no file %q", ErrNoDocument, d.name, path)
	}
	return &Document{name: d.name + "/" + path, graph: g, source: fileOf{d, path}}, nil
}

// CommitFolder records the files of a folder as a collection's next state, or as its first. Files
// that the folder lacks are removed, and a file that has only been renamed keeps its history. If
// any file is ill-formed, nothing is recorded. In options, File names the folder in errors.
func (s *Store) CommitFolder(ctx context.Context, collection string, files fs.FS, options CommitOptions) (Outcome, error) {
	if err := options.check(); err != nil {
		return Outcome{}, err
	}
	read, report := reading(options.KeepEntities, options.Lenient, options.Warn)
	defer report()
	reader := folder.Reader{Files: files, Name: cmp.Or(options.File, collection), Reading: read, Warn: orIgnore(options.Warn)}
	var merger *stale.Merger
	how := store.Write{Create: options.Base == ""}
	outcome, err := s.write(ctx, collection, how, func(g *graph.Graph, path string) (_ *graph.Graph, recorded bool, err error) {
		if path != "" || g != nil && !g.IsCollection() {
			return nil, false, fmt.Errorf("%s is one document, and %s is a folder; commit that under a new name", collection, reader.Name)
		}
		merger, err = options.merger(g, collection)
		if err != nil {
			return nil, false, err
		}
		reader.Selection, err = folder.Choose(g, options.Include)
		if err != nil {
			return nil, false, err
		}
		var batch *commit.Batch
		if merger == nil {
			batch, err = reader.Batch(ctx, g)
		} else {
			batch, err = merger.Folder(ctx, reader)
			err = cmp.Or(err, mergeError(merger))
		}
		if err != nil {
			return nil, false, err
		}
		w := commit.Writer{Graph: g}
		recorded, err = w.CommitFiles(batch, options.name(), options.Keys, options.record())
		if err == nil {
			w.Graph.Set(folder.IncludeSetting, reader.Selection.Setting())
		}
		return w.Graph, recorded, err
	})
	outcome.Merged = err == nil && merger != nil
	return outcome, err
}

func orIgnore(warn func(string)) func(string) {
	if warn == nil {
		return func(string) {}
	}
	return warn
}

// WriteFolderOptions adjust [Document.WriteFolder]. The zero value is fine.
type WriteFolderOptions struct {
	// Force writes into a folder that is not empty, which otherwise fails with [ErrNotEmpty].
	// Files that the snapshot lacks stay there.
	Force bool
	// IDs adds each element's id, as [reduce.Snapshot.WriteWithIDs] does.
	IDs bool
	// Warn, if set, is told of such files, and of paths that differ only in letter case.
	Warn func(warning string)
}

// WriteFolder writes a collection's files at an instant into a folder, each byte for byte. It
// writes nothing outside the folder.
func (d *Document) WriteFolder(ctx context.Context, at Instant, dir string, options WriteFolderOptions) error {
	if !d.graph.IsCollection() {
		return fmt.Errorf("%s is one document, want a collection", d.name)
	}
	if err := checkInstant(d.graph, at); err != nil {
		return err
	}
	v := d.graph.At(at)
	write := func(out io.Writer, file graph.Row) error { return v.WriteDocument(out, file, nil) }
	if options.IDs {
		write = v.IDWriter()
	}
	return folder.Writer{Folder: dir, Force: options.Force, Write: write, Warn: orIgnore(options.Warn)}.Run(ctx, v)
}
