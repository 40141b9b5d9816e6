package teststore

import (
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/evograph/c2d"
)

// Files is a state of a collection: each file's content, by path.
type Files map[string]string

// FS returns the files as a folder.
func (f Files) FS() fs.FS {
	folder := fstest.MapFS{}
	for path, content := range f {
		folder[path] = &fstest.MapFile{Data: []byte(content)}
	}
	return folder
}

// CommitFolder records each state as the next of the collection "d".
func CommitFolder(t testing.TB, store *c2d.Store, states ...Files) (collection *c2d.Document) {
	t.Helper()
	for _, state := range states {
		collection = Must(store.CommitFolder(t.Context(), "d", state.FS(), c2d.CommitOptions{})).Document
	}
	return collection
}

// FilesAt returns a collection's state at an instant.
func FilesAt(collection *c2d.Document, at c2d.Instant) Files {
	state := Files{}
	for _, path := range collection.Files(at) {
		state[path] = Snapshot(Must(collection.File(path)), at)
	}
	return state
}
