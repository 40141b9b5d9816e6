package picture_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/testkit/expect"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

func must[T any](value T, err error) T { return expect.Must(value, err) }

func history(t *testing.T, first, script string) *graph.Graph {
	store := teststore.Open(t, teststore.File(t))
	must(store.Commit(t.Context(), "d", []byte(first), c2d.CommitOptions{}))
	return (*graph.Graph)(must(store.Apply(t.Context(), "d", []byte(script), c2d.ApplyOptions{})).Document.Graph())
}

// texts reads SVG, which must be well-formed, and returns what it shows.
func texts(t *testing.T, svg string) (shown []string) {
	t.Helper()
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Contains(svg, "%!") {
		t.Errorf("a number is amiss in %s", svg)
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return shown
		} else if err != nil {
			t.Fatalf("%v in %s", err, svg)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			shown = append(shown, string(must(decoder.Token()).(xml.CharData)))
		}
	}
}

// edges returns those of a kind, by its attribute in DOT.
func edges(p *picture.EvoGraph, attribute string) (found []string) {
	for _, match := range regexp.MustCompile(`n(\d+) -> n(\d+) .*`+attribute).FindAllStringSubmatch(p.DOT(), -1) {
		found = append(found, match[1]+">"+match[2])
	}
	slices.Sort(found)
	return found
}

// The paper's Figure 1, but that a commit numbers the first nodes in document order.
func TestThePapersFigure(t *testing.T) {
	g := history(t, "<Diabetes><categories><cat><age>juvenile</age></cat><cat><age>adult onset</age></cat></categories></Diabetes>",
		`reorg_diab_cat (&2) { clone(&5, &6, &9) add(&3, &6) remove(&5, &6) create(&3, &16, "type", "a") create(&5, &19, "type", "b") }`)
	p := picture.OfDocument(g, "diabetes")
	for attribute, want := range map[string]string{
		"weight":   "10>6 14>16 17>19 1>2 2>3 2>5 3>4 5>6 7>9",
		"dotted":   "21>11 21>13 21>15 21>18 21>8",
		"penwidth": "10>15 11>10 12>18 13>12 15>14 18>17 21>20 2>21 3>11 5>8 7>13 8>7",
		"removed":  "5>6",
	} {
		if diff := cmp.Diff(strings.Fields(want), edges(p, attribute)); diff != "" {
			t.Errorf("%s edges (-want +got):\n%s", attribute, diff)
		}
	}
	if p.Note != "" {
		t.Errorf("got the note %q for a whole graph", p.Note)
	}
	if got := edges(picture.OfNode(g, 3), "penwidth"); !slices.Equal(got, strings.Fields("10>15 11>10 15>14 3>11")) {
		t.Errorf("the first cat has the evolution edges %v", got)
	}
}

func TestEveryPictureOfATangledHistory(t *testing.T) {
	g := history(t, `<!--c--><r><a k="1">t<b/></a><c/><d>v</d></r>`, `
		move(//c, //a) move(//c, /r) move(//a, //c) add(//d, //b) rename(//a/@k, "key")
		outer(/r) { inner(//a) { update(//a/@key, "2") create(//a, <e><f/></e>) } remove(//a, //e) }
		split(//a, //c, //d) join(//c, //d, //a) update(/comment(), "d")`)
	pictures := []*picture.EvoGraph{picture.OfDocument(g, "d")}
	for s := graph.Step(1); s <= g.LastStep(); s++ {
		if c := g.Change(s); c.Op != graph.Format {
			pictures = append(pictures, picture.OfChange(g, s))
			if !slices.Contains(texts(t, pictures[len(pictures)-1].SVG()), fmt.Sprint("&", c.ID)) {
				t.Errorf("the picture of change %d lacks it", c.ID)
			}
		}
	}
	for row := range graph.Row(g.Len()) {
		if g.ID(row) != 0 {
			pictures = append(pictures, picture.OfNode(g, row))
		}
	}
	circle := regexp.MustCompile(`<ellipse class="version" cx="\d+" cy="\d+"`)
	dot := ""
	for _, p := range pictures {
		texts(t, p.SVG())
		dot += p.DOT()
		circles := circle.FindAllString(p.SVG(), -1)
		if slices.Sort(circles); len(slices.Compact(circles)) != strings.Count(p.DOT(), "shape=ellipse")+1 { // and the legend's
			t.Errorf("%s: versions lie on top of each other, or off the picture", p.Title)
		}
	}
	if drawn := strings.Count(graphviz(t, dot), "<svg"); drawn != len(pictures) {
		t.Errorf("Graphviz drew %d of %d pictures", drawn, len(pictures))
	}
}

// graphviz returns DOT as SVG, and wants no warning.
func graphviz(t *testing.T, dot string) string {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("no Graphviz to read the DOT")
	}
	var warnings strings.Builder
	command := exec.Command("dot", "-Tsvg")
	command.Stdin, command.Stderr = strings.NewReader(dot), &warnings
	svg, err := command.Output()
	if err != nil || warnings.Len() > 0 {
		t.Errorf("dot: %v: %s", err, &warnings)
	}
	return string(svg)
}

func TestALargeGraphIsCutAndSaysSo(t *testing.T) {
	g := history(t, "<r>"+strings.Repeat("<a/>", 1200)+"</r>", `all(/r) { for $a in //a { create($a, "b", "x") } }`)
	for want, p := range map[string]*picture.EvoGraph{
		"only the first ":  picture.OfChange(g, g.LastStep()),
		"of 1,201 changes": picture.OfDocument(g, "d"),
		"“+N more” counts": picture.OfNode(g, 1),
	} {
		if !strings.Contains(p.Note, want) || !slices.Contains(texts(t, p.SVG()), p.Note) || !strings.Contains(p.DOT(), p.Note) {
			t.Errorf("%s: got the note %q, want %q in both forms", p.Title, p.Note, want)
		}
		if marks := strings.Count(p.DOT(), "shape="); marks > 60 {
			t.Errorf("%s has %d marks", p.Title, marks)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const value = `"]<b>&lt;\N\`
	p := picture.OfDocument(history(t, "<r/>", `create(/r, <a>"]&lt;b>&amp;lt;\N\</a>)`), "\x00"+value)
	if !slices.Contains(texts(t, p.SVG()), "“"+value+"”") {
		t.Errorf("the SVG shows %q", texts(t, p.SVG()))
	}
	if shown := texts(t, graphviz(t, p.DOT())); !slices.Contains(shown, "“"+value+"”") {
		t.Errorf("Graphviz shows %q", shown)
	}
}

func TestPlots(t *testing.T) {
	plot := picture.Plot{Last: 3, Date: func(graph.Instant) string { return "<day>" }}
	steps := func(values ...float64) string {
		var points []picture.Point
		for i, value := range values {
			points = append(points, picture.Point{Instant: graph.Instant(i), Value: value})
		}
		return plot.Steps(points)
	}
	svg := steps(10, 20, math.NaN(), 0)
	if want := strings.Fields("0 10 20 0 <day> 1 2 3"); !slices.Equal(texts(t, svg), want) {
		t.Errorf("got the labels %q, want %q", texts(t, svg), want)
	}
	for _, line := range []string{`"M0.00 65.0H0.00V65.0H25.00V10.0H50.00"`, `"M75.00 120.0H75.00V120.0H100.00"`} {
		if !strings.Contains(svg, line) {
			t.Errorf("want the line %s in %s", line, svg)
		}
	}
	for _, values := range [][]float64{{0}, {-0.003, 0.001}, {1e200, math.Inf(1), -1e200}, {5e-324}} {
		if len(texts(t, steps(values...))) < 4 {
			t.Errorf("%v has no axes", values)
		}
	}
	if steps(math.NaN()) != "" {
		t.Error("got a plot of no number")
	}

	plot.Last = 99_999
	points := make([]picture.Point, plot.Last+1)
	for i := range points {
		points[i] = picture.Point{Instant: graph.Instant(i), Value: float64(i % 2)}
	}
	bars := plot.Bars(points, func(s graph.Span) string { return fmt.Sprint("/", s.From, "-", s.To) })
	if strings.Count(bars, "<rect") != 200 || !strings.Contains(bars, `href="/500-999" tabindex="-1"><title>250 at`) || len(plot.Steps(points)) > 100_000 {
		t.Errorf("got %d bars, and steps of %d bytes", strings.Count(bars, "<rect"), len(plot.Steps(points)))
	}
}

func TestLineage(t *testing.T) {
	var many strings.Builder
	for i := range 40 {
		fmt.Fprintf(&many, "p%d,join,b\n", i)
	}
	for name, c := range map[string]struct{ facts, shown, note string }{
		"years":    {"a,type,T,1900,1949\nb,type,T,1950,\na,becomes,b\nz,type,T", "1900 1910 1920 1930 1940 1950 now a b", ""},
		"dates":    {"a,type,T,,2001-03-04\nb,type,T,2001-03-05,2001-04-01\na,merge,b", "start 2001-03-04 a b", ""},
		"no times": {"b,becomes,c\na,split,b\nc,becomes,a", "a b c", ""},
		"many":     {many.String(), "", "Cut down: only the nearest 24 entities are drawn."},
	} {
		base := must(lineage.Read(t.Context(), name, []byte("subject,property,object,from,to\n"+c.facts)))
		l := picture.OfEntity(base, base.Entity("b"))
		shown := texts(t, l.Inline(func(e lineage.Term) (string, string) { return base.Text(e), "/" }))
		if l.Note != c.note || c.note == "" && strings.Join(shown, " ") != c.shown || c.note != "" && len(shown) != 24 {
			t.Errorf("%s: got %q and the note %q", name, shown, l.Note)
		}
	}
}

func TestPicturesOfACollection(t *testing.T) {
	whole := teststore.CommitFolder(t, teststore.New(t),
		teststore.Files{"a.xml": "<a>1</a>", "b.xml": "<b>1</b>"}, teststore.Files{"a.xml": "<a>2</a>", "b.xml": "<b>2</b>"})
	for doc, showsB := range map[*c2d.Document]bool{whole: true, teststore.Must(whole.File("a.xml")): false} {
		dot := picture.OfDocument((*graph.Graph)(doc.Graph()), "d").DOT()
		if !strings.Contains(dot, "a.xml") || strings.Contains(dot, "b.xml") != showsB {
			t.Errorf("the picture of %s is\n%s", doc.Name(), dot)
		}
	}
	for seed := range uint64(10) {
		g := randomhistory.BuildCollection(t, seed, 10, nil)
		for path := range g.Paths() {
			for _, focus := range []string{path, ""} {
				g.SetFocus(focus)
				if err := xml.Unmarshal([]byte(picture.OfDocument(g, "d").SVG()), new(struct{})); err != nil {
					t.Fatalf("seed %d, %q: %v", seed, focus, err)
				}
			}
		}
	}
}
