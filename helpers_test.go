package c2d_test

import (
	"os"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// must fails by panicking, so that it can wrap a call that returns a value and an error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// long reports whether the tests that sample should try everything.
func long() bool { return os.Getenv("C2D_LONG") != "" }

func newStore(t testing.TB) *c2d.Store { return teststore.Open(t, teststore.File(t)) }

func readFile(path string) []byte { return must(os.ReadFile(path)) }

// commit records each file as the next state of the document "d".
func commit(t testing.TB, store *c2d.Store, files ...string) (doc *c2d.Document) {
	t.Helper()
	for _, xml := range files {
		doc = must(store.Commit(t.Context(), "d", []byte(xml), c2d.CommitOptions{})).Document
	}
	return doc
}

func apply(t testing.TB, store *c2d.Store, script string) *c2d.Document {
	t.Helper()
	return must(store.Apply(t.Context(), "d", []byte(script), c2d.ApplyOptions{})).Document
}

func load(t testing.TB, store *c2d.Store) *c2d.Document {
	return must(store.Document(t.Context(), "d"))
}

func snapshot(doc *c2d.Document, at c2d.Instant) string {
	return string(must(must(doc.Snapshot(at)).Bytes()))
}

func latest(doc *c2d.Document) string { return snapshot(doc, doc.Now()) }

func dataOf(xml string) string { return must(randomxml.Read([]byte(xml))).Data() }
