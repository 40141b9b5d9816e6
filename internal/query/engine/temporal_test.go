package engine_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/xmltext"
)

func day(text string) time.Time {
	start, _, _ := graph.ParseDate(text)
	return start
}

// diabetes writes the paper's example, with its ids.
func diabetes() *graph.Graph {
	g := graph.New(xmltext.Shape{}, "")
	add := func(parent graph.Row, name, text string, id graph.ID) graph.Row {
		row := g.AddDataNode(parent, g.LastEver(parent), g.Intern(xmltext.Plain(xmltext.Element, name)), "", id)
		if text != "" {
			g.AddDataNode(row, graph.None, g.Intern(xmltext.Plain(xmltext.Text, "")), text, 0)
		}
		return row
	}
	categories := add(add(graph.Root, "Diabetes", "", 1), "categories", "", 2)
	juvenile, adult := add(categories, "cat", "", 3), add(categories, "cat", "", 4)
	add(juvenile, "age", "juvenile", 5)
	age := add(adult, "age", "adult onset", 6)
	g.AppendRecord(graph.Record{Date: day("2020-01-01")})

	first := g.ApplyAtomicChange(graph.Clone, adult, 1)
	g.Copy(adult, age, age, "", g.NewID())
	g.ApplyAtomicChange(graph.Add, juvenile, 2)
	g.AddDataEdge(juvenile, g.LastEver(juvenile), age, "")
	g.ApplyAtomicChange(graph.Remove, adult, 3)
	g.EndDataEdge(age)
	g.ApplyAtomicChange(graph.Create, juvenile, 4)
	add(juvenile, "type", "insulin dependent", g.NewID())
	g.ApplyAtomicChange(graph.Create, adult, 5)
	add(adult, "type", "non insulin dependent", g.NewID())
	g.ApplyComplexChange("reorg_diab_cat", categories, first)
	g.AppendRecord(graph.Record{Date: day("2020-03-01T10:00"), Author: "Ada", Message: "By insulin"})
	return g
}

// ids returns the ids of a result's items, or its string.
func ids(result *engine.Result) string {
	if result.Type() != engine.NodeSet {
		return result.String()
	}
	var list []graph.ID
	for it := range result.Items() {
		list = append(list, it.ID())
	}
	return strings.Trim(fmt.Sprint(list), "[]")
}

func checkIDs(t *testing.T, g *graph.Graph, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		if got := ids(query(t, g, c[0])); got != c[1] {
			t.Errorf("%s = %q, want %q", c[0], got, c[1])
		}
	}
}

func TestThePapersQueries(t *testing.T) {
	checkIDs(t, diabetes(), [][2]string{
		{"//Diabetes/categories [ts() not covers {now}]", "2"},
		{"<//reorg_diab_cat/*>", "8 11 13 15 18"},
		{"//* [evo-before() <//reorg_diab_cat>]", "2"},
		{"//*[evo-after() <//reorg_diab_cat>]", "20"},
		{"//*[evo-before() <//reorg_diab_cat/*>]", "3 4 7 10 12"},
		{"//cat[ts() covers {2}]", "7 10"},
	})
}

func TestMixedForms(t *testing.T) {
	checkIDs(t, diabetes(), [][2]string{
		{"count(//cat[ts()])", "7"},
		{"count(//cat[ts()]) - count(//cat)", "5"},
		{"string(//cat[ts() covers {2}])", "adult onsetadult onset"},
		{"//cat[ts()] = 'juvenile'", "true"},
		{"//cat = 'juvenile'", "false"},
		{"//age[ts()]", "5 6 9"},
		{"(//age[ts()])[last()]", "6 9"},
		{"//cat[count(age[ts() in {1,now}]) = 1]", "7 12 17"},
		{"count(<//create>)", "2"},
		{"<//*[tt() > 3]>", "21 15 18"},
		{"<//*[evo-after() //cat[type]]>", "15 18"},
		{"<//create>[last()]/..", "21"},
		{"concat(</*/@author>, ' ', <//add/@date>, ' ', </*>/@message)", "Ada 2020-03-01T10:00:00Z By insulin"},
	})
}

func TestTimes(t *testing.T) {
	g := diabetes()
	g.SetTag(graph.Tag{Name: "first draft", Instant: 2})
	checkIDs(t, g, [][2]string{
		{"//categories[ts() equals {5,now}]", "20"},
		{"//categories[ts() equals {start, 4}]", "2"},
		{"//categories[ts() in {1,now}]", "20"},
		{"//categories[ts() covers {1000}]", "20"},
		{"//categories[ts() covers {now~1}]", "2"},
		{"//cat[ts() covers {first draft}]", "7 10"},
		{"//cat[ts() covers { 'first draft' }]", "7 10"},
		{"//categories[ts() covers {2019-12-31}]", ""},
		{"//categories[ts() covers {2020-02}]", "2"},
		{"//categories[ts() in {2019-12-31,now}]", "2 20"},
		{"//categories[ts() contains {2019-12-31,1}]", ""},
		{"//categories[ts() equals {2020-01-01,4}]", "2"},
		{"//categories[ts() meets {2020-02-02,2020-02-03}]", "2"},
		{"</*/*[tt() in {2020-03-01,2020-03-01}]>", "8 11 13 15 18"},
		{"<//*[tt() in {2020-03-02,now}]>", ""},
		{"<//*[tt() in {2020-01-02,2020-02-01}]>", ""},
	})
}

func TestLineageHasItsNodesForSides(t *testing.T) {
	g := diabetes()
	var nodes []graph.Row
	for it := range query(t, g, "//cat[1]/age[1] | //type").Items() {
		nodes = append(nodes, it.Node)
	}
	g.AppendLineage(graph.Change{Op: graph.Split, ID: g.NewID(), Instant: 6}, nodes, 1)
	checkIDs(t, g, [][2]string{
		{"//*[evo-before() <//split>]", "5"},
		{"//*[evo-after() <//split>]", "16 19"},
		{"count(<//split/@*>)", "1"},
	})
}

func TestEvery(t *testing.T) {
	g := diabetes()
	for source, want := range map[string]string{
		"count(//age)":  "0..0 2, 1..1 3, 2..2 4, 3.. 3, ",
		"//cat[1]/age":  "0..1 5, 2.. 5 6, ",
		"//type = 'no'": "0.. false, ",
	} {
		periods, err := compile(t, source).Every(t.Context(), g, nil)
		got := ""
		for _, p := range periods {
			got += strings.Replace(fmt.Sprintf("%d..%d %s, ", p.From, p.To, ids(p.Result)), fmt.Sprint(graph.Forever), "", 1)
		}
		if got != want || err != nil {
			t.Errorf("%s = %q, %v; want %q", source, got, err, want)
		}
	}
}

// The values of the root, 300 times 500 KB, are more than the engine holds at once.
func TestLongValuesOverManyInstants(t *testing.T) {
	const size, instants = 500_000, 300
	g := parseXML(t, "<r>"+strings.Repeat("x", size)+"<n/></r>")
	root := g.Head().RootElement(graph.Root)
	for i := graph.Instant(1); i < instants; i++ {
		g.ApplyAtomicChange(graph.Create, root, i)
		g.AddDataNode(root, g.LastEver(root), g.Intern(xmltext.Plain(xmltext.Text, "")), "y", g.NewID())
	}
	periods, err := compile(t, "string-length(/r)").Every(t.Context(), g, nil)
	if err != nil || len(periods) != instants {
		t.Fatalf("got %d periods, %v; want %d", len(periods), err, instants)
	}
	for i, p := range periods {
		if p.From != graph.Instant(i) || p.Number() != float64(size+i) {
			t.Fatalf("period %d is %v with %v", i, p.Span, p.Number())
		}
	}
	checkIDs(t, g, [][2]string{{"count(/r[ts()][contains(., 'yyy')])", fmt.Sprint(instants - 3)}})
}
