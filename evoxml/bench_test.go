package evoxml_test

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/internal/xmltext"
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

// cost returns the time that work takes, and the bytes that it allocates.
func cost(work func()) (seconds, allocated float64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	work()
	seconds = time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkTokenizers reports what xmltext would cost on an export in the paper's form, as a
// multiple of what this package's tokenizer does.
func BenchmarkTokenizers(b *testing.B) {
	store := teststore.Open(b, teststore.File(b))
	must(store.ImportGit(b.Context(), "d", shareddata.Clone(b, "android-strings"), "doc.xml", c2d.ImportGitOptions{}))
	file := export(b, must(store.Document(b.Context(), "d")).Graph(), evoxml.Paper)
	path := filepath.Join(b.TempDir(), "export.xml")
	must(0, os.WriteFile(path, []byte(file), 0o666))
	for b.Loop() {
		streamTime, streamMemory := cost(func() {
			in := must(os.Open(path))
			defer in.Close()
			must(evoxml.CountElements(in))
		})
		wholeTime, wholeMemory := cost(func() {
			must(xmltext.Parse(path, must(os.ReadFile(path)), xmltext.Options{}))
		})
		b.ReportMetric(float64(len(file))/1e6, "file-MB")
		b.ReportMetric(wholeTime/streamTime, "time-ratio")
		b.ReportMetric(wholeMemory/streamMemory, "memory-ratio")
	}
}
