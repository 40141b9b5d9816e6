package teststore

import (
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/expect"
)

// Document names the document that the functions below work on.
const Document = "d"

// New opens a fresh SQLite store, which is checked when the test ends.
func New(t testing.TB) *c2d.Store { return Open(t, File(t)) }

// Must is [expect.Must], for the tests that import this package anyway.
func Must[T any](value T, err error) T { return expect.Must(value, err) }

// Commit records each file as the document's next state.
func Commit(t testing.TB, store *c2d.Store, files ...string) (doc *c2d.Document) {
	for _, xml := range files {
		doc = Must(store.Commit(t.Context(), Document, []byte(xml), c2d.CommitOptions{})).Document
	}
	return doc
}

// Apply records a script.
func Apply(t testing.TB, store *c2d.Store, script string) *c2d.Document {
	return Must(store.Apply(t.Context(), Document, []byte(script), c2d.ApplyOptions{})).Document
}

// Load reads the document from the store.
func Load(t testing.TB, store *c2d.Store) *c2d.Document {
	return Must(store.Document(t.Context(), Document))
}

// Snapshot returns a document's bytes at an instant.
func Snapshot(doc *c2d.Document, at c2d.Instant) string {
	return string(Must(Must(doc.Snapshot(at)).Bytes()))
}

// Latest returns a document's latest bytes.
func Latest(doc *c2d.Document) string { return Snapshot(doc, doc.Now()) }
