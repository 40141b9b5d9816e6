package engine_test

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/xmltext"
)

// commonForms would each be quadratic if evaluated by their definition.
var commonForms = []string{
	"//a", "//a[last()]", "(//a)[last()]", "//a[position() < last()]", "//a/following-sibling::a[1]", "//a/preceding-sibling::a[1]",
	"//a/following-sibling::a[last()]", "//a/following-sibling::none[1]", "//a/following-sibling::a", "//a/following::b", "//a/preceding::b",
	"//a/following::b[1]", "//a[preceding::b[@k = 7]]", "//a//b", "//b/ancestor::*", "//a | //b | //@k", "//a[@k = //b/@k]", "//a[@k > //b/@k]",
	"//a[@k != ../a/@k]", "//a[count(//b) > 5]", "//a[../none]", "//b[ancestor::*[2]/none]", "//a[count(. | /r/a[1]) = 1]", "//*[. = 'x']", "//text()", "//a[lang('en')]",
	"//a[not(@k = preceding-sibling::a/@k)]", "//b[. = following::b]", "//a[following-sibling::a/@k = 7]", "//a[preceding::a/none]",
}

func wideList(size int) string {
	var b strings.Builder
	b.WriteString("<r>")
	for i := range size {
		fmt.Fprintf(&b, "\n <a k='%d'><b k='%d'>%d</b></a>", i, 2*i, i)
	}
	return b.String() + "\n</r>"
}

func deepChain(size int) string {
	return "<r>" + strings.Repeat("<a k='1'><b k='2'>x</b>", size) + strings.Repeat("</a>", size) + "</r>"
}

// busyList is a list in which each instant adds, removes or updates one item.
func busyList(tb testing.TB, size, instants int) *graph.Graph {
	g, d := parseXML(tb, wideList(size)), newDice(1)
	root := g.Head().RootElement(graph.Root)
	var items []graph.Row
	for edge := range g.Head().Children(root) {
		items = append(items, edge)
	}
	for t := graph.Instant(1); int(t) < instants; t++ {
		i := d.IntN(len(items))
		switch item := items[i]; t % 3 {
		case 0:
			g.ApplyAtomicChange(graph.Remove, root, t)
			g.EndDataEdge(item)
			items[i], items = items[len(items)-1], items[:len(items)-1]
		case 1:
			g.ApplyAtomicChange(graph.Clone, root, t)
			items = append(items, g.Copy(root, pick(d, item, g.LastEver(root)), item, "\n ", g.NewID()))
		default:
			key := g.Head().Attribute(item, "k")
			g.ApplyAtomicChange(graph.Update, key, t)
			g.Restate(key, g.Intern(xmltext.Plain(xmltext.Attribute, "k")), fmt.Sprint(d.IntN(size)))
		}
	}
	return g
}

func benchmarkRun(b *testing.B, g *graph.Graph, source string) {
	q := compile(b, source)
	for b.Loop() {
		if _, err := q.Run(b.Context(), g, g.Now(), nil); err != nil {
			b.Fatal(err)
		}
	}
}

func benchmarkEvery(b *testing.B, g *graph.Graph, source string) {
	q := compile(b, source)
	for b.Loop() {
		if _, err := q.Every(b.Context(), g, nil); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkForms runs each form at two sizes: ten times the size should take about ten times as long.
func BenchmarkForms(b *testing.B) {
	for _, size := range []int{900, 9000} {
		wide, deep, busy := parseXML(b, wideList(size)), parseXML(b, deepChain(size)), busyList(b, size, size)
		for _, form := range commonForms {
			name := fmt.Sprintf("%s/%d", label(form), size)
			b.Run("wide/"+name, func(b *testing.B) { benchmarkRun(b, wide, form) })
			b.Run("deep/"+name, func(b *testing.B) { benchmarkRun(b, deep, form) })
			b.Run("every/"+name, func(b *testing.B) { benchmarkEvery(b, busy, "count("+form+")") })
		}
		b.Run(fmt.Sprint("wide/position-by-count/", size), func(b *testing.B) { benchmarkRun(b, wide, "//a[count(preceding-sibling::a) = 7]") })
		for _, form := range []string{"//node()[ts()]", "//node()[ts() not covers {now}]", "//*[evo-after() <//remove>]", "<//*[evo-before() //@k]>"} {
			b.Run(fmt.Sprintf("versions/%s/%d", label(form), size), func(b *testing.B) { benchmarkRun(b, busy, form) })
		}
	}
}

// BenchmarkScriptPath shows that a path costs the fan-out along it, however large the document.
func BenchmarkScriptPath(b *testing.B) {
	for _, groups := range []int{1, 100} {
		g := parseXML(b, "<top>"+strings.Repeat("<group>"+strings.Repeat(wideList(20), 20)+"</group>", groups)+"</top>")
		var item engine.Item
		for item = range query(b, g, "/top/group[1]/r[3]").Items() {
		}
		for name, source := range map[string]string{"root": "/top/group[1]/r[3]/a[@k = '7']/b", "variable": "$r/a[b = $text]/@k"} {
			q, variables := compile(b, source), engine.Variables{"r": engine.Nodes(item.Node), "text": engine.Text("7")}
			b.Run(fmt.Sprintf("%s/%d", name, g.Len()), func(b *testing.B) {
				for b.Loop() {
					if result, err := q.Run(b.Context(), g, 0, variables); err != nil || result.Len() != 1 {
						b.Fatal(result, err)
					}
				}
			})
		}
	}
}

// BenchmarkLargeDocument queries 8 million nodes, and reports by how much the process's peak
// memory rises. Allocated bytes would overstate that: long lists leave their spare room untouched.
func BenchmarkLargeDocument(b *testing.B) {
	g := parseXML(b, wideList(1_600_000))
	for _, source := range []string{"count(//b)", "//node()", "string-length(/)", "count(//a[@k = //b/@k])"} {
		b.Run(label(source), func(b *testing.B) {
			debug.FreeOSMemory()
			const resetPeak = "5"
			if err := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0); err != nil {
				b.Skip("peak memory is read from Linux's /proc")
			}
			q, before := compile(b, source), peakKilobytes(b)
			for b.Loop() {
				if _, err := q.Run(b.Context(), g, 0, nil); err != nil {
					b.Fatal(err)
				}
				b.StopTimer()
				debug.FreeOSMemory()
				b.StartTimer()
			}
			b.ReportMetric((peakKilobytes(b)-before)/1024, "peak-MB")
		})
	}
}

func peakKilobytes(b *testing.B) (peak float64) {
	_, status, _ := strings.Cut(readFile(b, "/proc/self/status"), "VmHWM:")
	if _, err := fmt.Sscan(status, &peak); err != nil {
		b.Fatal(err)
	}
	return peak
}

// label keeps a query's slashes from parting a benchmark's name.
func label(source string) string { return strings.ReplaceAll(source, "/", `\`) }
