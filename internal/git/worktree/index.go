// Package worktree answers for a file or a folder of a git work tree, with no import step.
//
// Each path has an index: a store of its own under c2d/ in git's directory, which mirrors the
// first-parent line up to the checked-out commit. An index is only a cache. One that is missing or
// damaged is built again, and where none can be written it is built in memory.
package worktree

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/git/gitimport"
	"github.com/evograph/c2d/internal/store"
	"github.com/zeebo/xxh3"
)

// indexVersion must be raised by each release that would record the same commits otherwise, as
// with a better comparison. Indexes of another version are built again.
const indexVersion = "1"

// document is what each index calls its one document or collection.
const document = "index"

// Index is the history of one path. One goroutine may use it at a time.
type Index struct {
	// Import says what to index, and whom to tell. Its Store, Document and Rev are the Index's business.
	Import gitimport.Import

	inMemory *store.Store // once the index on disk has proved unwritable
}

// State is a path's history up to a commit.
type State struct {
	*store.Document
	Tip string
}

// Load brings the index up to the checked-out commit, and returns it. That is held itself, if it
// is not nil and still current.
func (x *Index) Load(ctx context.Context, held *store.Document) (State, error) {
	if x.inMemory == nil {
		state, err := x.loadFromDisk(ctx, held)
		if _, unwritable := errors.AsType[unwritableError](err); !unwritable && !errors.Is(err, fs.ErrPermission) {
			return state, err
		}
		x.Import.Warn(fmt.Sprintf("the index is built in memory, and so again by each command: %v", err))
		x.inMemory, err = store.OpenMemory()
		if err != nil {
			return State{}, err
		}
	}
	return x.loadFrom(ctx, x.inMemory, held)
}

// Close releases an index that is in memory.
func (x *Index) Close() error {
	if x.inMemory == nil {
		return nil
	}
	return x.inMemory.Close()
}

type unwritableError struct{ error }

func (x *Index) loadFromDisk(ctx context.Context, held *store.Document) (State, error) {
	path, err := x.Import.Repository.Path(x.Import.Path)
	if err != nil {
		return State{}, err
	}
	file := filepath.Join(x.Import.Repository.GitDir, "c2d", fmt.Sprintf("%016x.c2d", xxh3.HashString(path)))
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return State{}, unwritableError{err}
	}
	state, err := x.loadFile(ctx, file, held)
	if !errors.Is(err, store.ErrDamaged) && !errors.Is(err, store.ErrNotStore) && !errors.Is(err, store.ErrVersion) {
		return state, err
	}
	if err := cmp.Or(os.RemoveAll(file), os.RemoveAll(file+"-journal")); err != nil {
		return State{}, unwritableError{err}
	}
	return x.loadFile(ctx, file, nil)
}

func (x *Index) loadFile(ctx context.Context, file string, held *store.Document) (State, error) {
	index, err := store.Open(file)
	if err != nil {
		return State{}, err
	}
	defer index.Close()
	return x.loadFrom(ctx, index, held)
}

func (x *Index) loadFrom(ctx context.Context, index *store.Store, held *store.Document) (State, error) {
	im := x.Import
	im.Store, im.Document, im.Rev = index, document, "HEAD"
	loaded, tip, err := im.Mirror(ctx, indexVersion, held)
	if errors.Is(err, git.ErrNoCommit) {
		err = fmt.Errorf("%s: %w yet", x.Import.Path, gitimport.ErrNoPath)
	}
	return State{Document: loaded, Tip: tip}, err
}
