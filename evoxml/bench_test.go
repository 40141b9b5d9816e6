package evoxml_test

import (
	"io"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func BenchmarkVulkan(b *testing.B) {
	store := teststore.Open(b, teststore.File(b))
	must(store.ImportGit(b.Context(), "d", shareddata.Clone(b, "vulkan-registry"), "doc.xml", c2d.ImportGitOptions{}))
	g := must(store.Document(b.Context(), "d")).Graph()
	b.Run("check", func(b *testing.B) {
		for b.Loop() {
			must(0, (*graph.Graph)(g).Check(b.Context()))
		}
	})
	for _, form := range forms {
		file := export(b, g, form)
		b.Run("write "+form.String(), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				must(0, evoxml.Write(b.Context(), io.Discard, g, form))
			}
		})
		b.Run("read "+form.String(), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				read(b, file)
			}
		})
	}
}
