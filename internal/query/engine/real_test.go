package engine_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

func realHistory(t testing.TB, name string) (g *graph.Graph, repository string) {
	t.Helper()
	repository = shareddata.Clone(t, name)
	store, err := c2d.Open(filepath.Join(t.TempDir(), "history.c2d"))
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	if _, err := store.ImportGit(t.Context(), name, repository, "doc.xml", c2d.ImportGitOptions{}); err != nil {
		t.Fatal(err)
	}
	doc, err := store.Document(t.Context(), name)
	if err != nil {
		t.Fatal(err)
	}
	return (*graph.Graph)(doc.Graph()), repository
}

func TestEveryEqualsXmllintOnRealHistories(t *testing.T) {
	needXmllint(t)
	sources := []string{
		"count(//*)", "count(//node())", "count(//@*)", "string-length(/)", "string(/*/*[last()])", "string((//text())[100])",
		"string(/*/*[7]/preceding-sibling::node()[2])", "count(//*[position() mod 3 = 0])", "name((//*[not(*)])[last() - 5])",
		"count(//*[@name = following-sibling::*/@name])", "count(//comment()/following-sibling::*[1])",
	}
	for _, name := range []string{"wayland-protocol", "maven-pom"} {
		g, repository := realHistory(t, name)
		var series [][]engine.Period
		for _, source := range sources {
			periods, err := compile(t, source).Every(t.Context(), g, nil)
			if err != nil {
				t.Fatal(err)
			}
			series = append(series, periods)
		}
		// With more seeds, it looks at more of the versions.
		for records := range slices.Chunk(g.Records(), max(1, 600 / *seeds)) {
			record := records[len(records)-1]
			version, err := exec.Command("git", "-C", repository, "show", record.Source+":doc.xml").Output()
			if err != nil {
				t.Fatal(err)
			}
			instant := g.Instant(record.Last)
			for i, want := range xmllint(t, version, sources) {
				got := series[i][slices.IndexFunc(series[i], func(p engine.Period) bool { return p.Covers(instant) })].String()
				if got != want {
					t.Fatalf("%s at %d: %s = %q, want %q", name, instant, sources[i], got, want)
				}
			}
		}
	}
}

func BenchmarkVulkan(b *testing.B) {
	g, _ := realHistory(b, "vulkan-registry")
	for name, source := range map[string]string{
		"count":    "count(//command)",
		"keyed":    "string(//enums[@name = 'API Constants']/enum[last()]/@name)",
		"join":     "count(//command[proto/name = //require/command/@name])",
		"position": "count(//member/following-sibling::member[1])",
	} {
		b.Run("snapshot/"+name, func(b *testing.B) { benchmarkRun(b, g, source) })
		b.Run("every/"+name, func(b *testing.B) { benchmarkEvery(b, g, source) })
	}
	b.Run("versions/gone", func(b *testing.B) { benchmarkRun(b, g, "//*[ts() not covers {now}]") })
	b.Run("versions/changed", func(b *testing.B) { benchmarkRun(b, g, "//@*[evo-before() <//update>]") })
}
