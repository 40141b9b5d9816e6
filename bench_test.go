package c2d_test

import (
	"io"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// BenchmarkRegistry is for profiling. bench/versus has the figures that count, for whole processes.
func BenchmarkRegistry(b *testing.B) {
	repo, ctx := shareddata.Clone(b, "vulkan-registry"), b.Context()
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			must(teststore.Unchecked(b, teststore.File(b)).ImportGit(ctx, "d", repo, "doc.xml", c2d.ImportGitOptions{}))
		}
	})
	store := teststore.Unchecked(b, teststore.File(b))
	must(store.ImportGit(ctx, "d", repo, "doc.xml", c2d.ImportGitOptions{}))
	doc := load(b, store)
	for name, work := range map[string]func(){
		"load":   func() { load(b, store) },
		"newest": func() { _ = must(doc.Snapshot(doc.Now())).Write(io.Discard) },
		"oldest": func() { _ = must(doc.Snapshot(0)).Write(io.Discard) },
		"blame": func() {
			for range must(doc.Blame(ctx, "", doc.Now())) {
			}
		},
		"log": func() {
			for range must(doc.Log(ctx, c2d.LogOptions{})) {
			}
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work()
			}
		})
	}
}
