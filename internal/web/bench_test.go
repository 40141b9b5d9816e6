//go:build unix

package web

import (
	"fmt"
	"net/http"
	"net/url"
	"syscall"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
)

// BenchmarkVulkan asks for each page of the Vulkan registry as if for the first time after the
// document was opened, but for the evolution base, whose building has a line of its own. It fails if one weighs 300 kB.
func BenchmarkVulkan(b *testing.B) {
	store := teststore.Unchecked(b, teststore.File(b))
	must(store.ImportGit(b.Context(), "vk", shareddata.Clone(b, "vulkan-registry"), "doc.xml", c2d.ImportGitOptions{}))
	server := New(Options{Store: store})
	doc := must(server.shelf.get(b.Context(), "vk"))
	var largest picture.Point
	for instant, count := range doc.ChangeCounts() {
		if float64(count) > largest.Value {
			largest = picture.Point{Instant: instant, Value: float64(count)}
		}
	}
	var commit c2d.ID
	for record := range must(doc.Log(b.Context(), c2d.LogOptions{Skip: int(doc.Now() - largest.Instant), MaxChanges: 1})) {
		commit = record.Changes[0].ID
		break
	}
	id := func(path string) (id c2d.ID) {
		for item := range must(doc.Query(b.Context(), path, doc.Now(), c2d.QueryOptions{})).Items() {
			id = item.ID()
		}
		return id
	}
	root, types := id("/registry"), id("/registry/types")
	query := func(text string) string { return "/query?doc=vk&q=" + url.QueryEscape(text) }
	pages := []struct{ name, address string }{
		{"documents", "/"},
		{"timeline", "/timeline?doc=vk"},
		{"timeline-largest-record", fmt.Sprint("/timeline?doc=vk&skip=", doc.Now()-largest.Instant)},
		{"timeline-of-root", fmt.Sprint("/timeline?doc=vk&node=", root)},
		{"snapshot", "/snapshot?doc=vk"},
		{"snapshot-2500-children", fmt.Sprint("/snapshot?doc=vk&skip=2000&node=", types)},
		{"unfold-2500-children", fmt.Sprint("/_/children?doc=vk&node=", types)},
		{"history-of-root", fmt.Sprint("/history?doc=vk&node=", root)},
		{"history-2500-children", fmt.Sprint("/history?doc=vk&node=", types)},
		{"change-largest", fmt.Sprint("/change?doc=vk&id=", commit)},
		{"diff-last-record", "/diff?doc=vk"},
		{"diff-largest-record", fmt.Sprint("/diff?doc=vk&to=", largest.Instant)},
		{"diff-first-to-last", "/diff?doc=vk&from=start"},
		{"diff-first-to-last-late-page", "/diff?doc=vk&from=start&skip=7000"},
		{"graph", "/graph?doc=vk"},
		{"query-50000-results", query("//*")},
		{"query-50000-results-late-page", query("//*") + "&skip=50000"},
		{"query-over-time", query("//type[ts() not covers {now}]")},
		{"query-changes", query("<//update>")},
		{"query-plot", query("count(//command)") + "&every=1"},
		{"coalesce-form", "/query?doc=vk&lang=coalesce"},
		{"coalesce", doc.examples(coalesceLanguage)[0].URL},
		{"concept", doc.examples(conceptLanguage)[0].URL},
		{"concept-building-the-base", doc.examples(conceptLanguage)[0].URL},
	}
	must(doc.base.get(b.Context(), doc.Base))
	for _, page := range pages {
		b.Run(page.name, func(b *testing.B) {
			size, began := 0, processorTime(b)
			for b.Loop() {
				if doc.sizes = (lazy[[]picture.Point]{}); page.name == "concept-building-the-base" {
					doc.base = lazy[*lineage.Base]{}
				}
				answer := ask(server, page.address)
				if size = answer.Body.Len(); answer.Code != http.StatusOK || size >= 300_000 {
					b.Fatalf("got status %d and %d bytes, want OK and under 300 kB", answer.Code, size)
				}
			}
			b.ReportMetric(float64(size)/1000, "kB/page")
			b.ReportMetric(float64(processorTime(b)-began)/float64(time.Millisecond)/float64(b.N), "cpu-ms/op")
		})
	}
}

// processorTime is what the process has used on all cores, which other work on the machine does not add to.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
