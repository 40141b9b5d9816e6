package c2d

import (
	"errors"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/record/folder"
	"github.com/evograph/c2d/internal/store"
)

// Errors to test for with [errors.Is].
var (
	// ErrNoStore: a read, or a write that needs a document, found no store.
	ErrNoStore = store.ErrNoStore
	// ErrNotStore: the file is something else. It is left as it is.
	ErrNotStore = store.ErrNotStore
	// ErrVersion: the store has a format that this version does not know. It is left as it is.
	ErrVersion = store.ErrVersion
	// ErrDamaged: what is stored fails a checksum or an invariant.
	ErrDamaged = store.ErrDamaged
	// ErrNoDocument: the store has no document of that name.
	ErrNoDocument = store.ErrNoDocument
	// ErrNoFile: a collection did not have a file at the instant that was asked for.
	ErrNoFile = graph.ErrNoFile
	// ErrCollection: a whole collection was given where one document is wanted.
	ErrCollection = graph.ErrCollection
	// ErrNotEmpty: a snapshot would be written into a folder that has something in it.
	ErrNotEmpty = folder.ErrNotEmpty
	// ErrNoWorkTree: a folder is in no git work tree.
	ErrNoWorkTree = errors.New("no git work tree")
	// ErrExists: an import or a copy would replace a document, or a tag would be moved.
	ErrExists = errors.New("already exists")
	// ErrNoInstant: a time is not one of the document's.
	ErrNoInstant = graph.ErrNoInstant
	// ErrNoID: an id, or a path, names no node or no change.
	ErrNoID = evograph.ErrNoID
	// ErrStale: the document has changed since CommitOptions.Base.
	ErrStale = errors.New("stale base")
	// ErrConflict: later work stands in the way of a revert, or of a commit with CommitOptions.Merge.
	ErrConflict = edit.ErrConflict
	// ErrLimit: the input passes one of the limits in docs/limits.md.
	ErrLimit = limit.ErrExceeded
	// ErrInDoubt: the connection was lost while a write was being committed. After any other
	// error, nothing has been recorded.
	ErrInDoubt = store.ErrInDoubt
)

// SourceError is a fault at a place in a file, a script or a query. Its fields are Name,
// Line, Column and the cause, Err; its method Excerpt gives the line with a caret under it.
type SourceError = diag.Error
