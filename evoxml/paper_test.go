package evoxml_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evopath"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/snapchange"
	"github.com/google/go-cmp/cmp"
)

func example(name string) string { return string(must(os.ReadFile("../examples/" + name))) }

func apply(t testing.TB, g *evograph.Graph, script string) *evograph.Graph {
	must(must(snapchange.Parse("script", []byte(script))).Apply(t.Context(), g, snapchange.Stamp{}))
	return g
}

func diabetes(t testing.TB) *evograph.Graph {
	return apply(t, read(t, example("diabetes.evo.xml")), example("diabetes.changes"))
}

func query(t testing.TB, g *evograph.Graph, expr string) string {
	compiled := must(evopath.Compile(must(evopath.Parse(expr)), evopath.Options{}))
	var ids []string
	for node := range must(compiled.Run(t.Context(), g, g.Now())).Nodes() {
		ids = append(ids, fmt.Sprint(node.ID()))
	}
	return strings.Join(ids, " ")
}

func squeezed(xml string) string { return regexp.MustCompile(`\n *`).ReplaceAllString(xml, "") }

func TestThePapersExample(t *testing.T) {
	const young, adult = "<age>juvenile</age>", "<age>adult onset</age>"
	const dependent, independent = "<type>insulin dependent</type>", "<type>non insulin dependent</type>"
	cats := [][2]string{
		{young, adult}, {young, adult + adult}, {young + adult, adult + adult}, {young + adult, adult},
		{young + adult + dependent, adult}, {young + adult + dependent, adult + independent},
	}
	indented := func(children string) string {
		return "    <cat>\n      " + strings.ReplaceAll(children, "><", ">\n      <") + "\n    </cat>\n"
	}
	g := diabetes(t)
	// With only what the paper has, as its own tool would have written it.
	plain := regexp.MustCompile(`(?s) evo:version="1" evo:form="paper"|<evo:RecordRoot>.*</evo:RecordRoot>`).ReplaceAllString(export(t, g, evoxml.Paper), "")
	for _, g := range []*evograph.Graph{
		g, read(t, export(t, g, evoxml.Paper)), read(t, export(t, g, evoxml.Compact)), read(t, plain),
	} {
		for expr, want := range map[string]string{
			"//Diabetes/categories[ts() not covers {now}]": "2",
			"<//reorg_diab_cat/*>":                         "8 11 13 15 18",
			"//*[evo-before() <//reorg_diab_cat>]":         "2",
			"//*[evo-after() <//reorg_diab_cat>]":          "20",
			"//*[evo-before() <//reorg_diab_cat/*>]":       "3 4 7 10 12",
			"//cat[ts() covers {2}]":                       "7 10",
		} {
			if got := query(t, g, expr); got != want {
				t.Errorf("%s gave %s, want %s", expr, got, want)
			}
		}
		for at, c := range cats {
			want := "<Diabetes>\n  <categories>\n" + indented(c[0]) + indented(c[1]) + "  </categories>\n</Diabetes>\n"
			if got := snapshot(g, evograph.Instant(at)); got != want {
				t.Errorf("instant %d is\n%s\nwant\n%s", at, got, want)
			}
		}
	}
}

func TestExportAtInstant1IsTableI(t *testing.T) {
	table := example("diabetes-table1.evo.xml")
	part := regexp.MustCompile(`(?s)<evo:DataRoot.*</evo:ChangeRoot>`).FindString
	for _, g := range []*evograph.Graph{apply(t, read(t, example("diabetes.evo.xml")), "clone(&4, &6, &9)"), read(t, table)} {
		if diff := cmp.Diff(part(table), part(export(t, g, evoxml.Paper))); diff != "" || part(table) == "" {
			t.Error(diff)
		}
	}
}

func TestOrdinaryXPathAnswersThePapersQueries(t *testing.T) {
	doc := must(xmlquery.Parse(strings.NewReader(export(t, diabetes(t), evoxml.Paper))))
	for expr, want := range map[string]string{
		"//Diabetes/categories[@evo:id = //categories/@evo:previous]": "2",
		"//evo:ChangeRoot//reorg_diab_cat/*":                          "8 11 13 15 18",
		"//evo:DataRoot//*[@evo:id = //reorg_diab_cat/@evo:before]":   "2",
	} {
		var ids []string
		for _, node := range xmlquery.Find(doc, expr) {
			ids = append(ids, node.SelectAttr("evo:id"))
		}
		if got := strings.Join(ids, " "); got != want {
			t.Errorf("%s gave %q, want %q", expr, got, want)
		}
	}
}

func TestCompactGrowthIgnoresFanOut(t *testing.T) {
	growth := func(fanOut int, form evoxml.Form) int {
		g := commitAll(t, []byte("<r>"+strings.Repeat("<a>x</a>", fanOut)+"</r>"))
		before := strings.Count(export(t, g, form), "<")
		apply(t, g, strings.Repeat(`create(/r, "b", "y") remove(/r, /r/a[1]) update(/r/a[1], "z") `, 5))
		return strings.Count(export(t, g, form), "<") - before
	}
	if narrow, wide := growth(10, evoxml.Compact), growth(1000, evoxml.Compact); narrow != wide {
		t.Errorf("the same changes added %d tags at fan-out 10, and %d at 1000", narrow, wide)
	}
	if narrow, wide := growth(10, evoxml.Paper), growth(1000, evoxml.Paper); wide != narrow+10*990 {
		t.Errorf("the paper's form gained %d and %d tags, want a reference for each child in each of 10 versions", narrow, wide)
	}
}

func TestEditsToAnExportCount(t *testing.T) {
	g := commitAll(t, []byte(`<r k='o&#108;d'><a><![CDATA[old]]></a><!--old--><b>old</b></r>`))
	for _, form := range forms {
		file := strings.NewReplacer(`"old"`, `"n&amp;w"`, ">old<", ">n&amp;w<").Replace(export(t, g, form))
		if got, want := snapshot(read(t, file), 0), `<r k='n&amp;w'><a>n&amp;w</a><!--n&w--><b>n&amp;w</b></r>`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		file = export(t, commitAll(t, []byte(`<!DOCTYPE r [<!ENTITY e "x">]><r>&e;</r>`)), form)
		if _, err := tryRead(t, strings.Replace(file, ">x<", ">y<", 1)); err == nil || !strings.Contains(err.Error(), "unexpanded") {
			t.Errorf("an edit to what an entity stands for gave %v", err)
		}
	}
}
