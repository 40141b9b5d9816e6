package reduce_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/antchfx/xpath"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evopath"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/reduce"
)

func ExampleSnapshot_Root() {
	g, _ := evograph.Parse("stock.xml", []byte("<stock owner='works'>\n  <part>washer</part>\n</stock>"))
	for child := range reduce.At(g, 0).Root().Children() {
		fmt.Println(child.ID(), child.Kind(), child.Name(), child.Value())
	}
	// Output:
	// 2 attribute owner works
	// 3 element part washer
}

func TestIDsKeepClearOfTheDocumentsOwnNames(t *testing.T) {
	const evo = "http://web.imis.athena-innovation.gr/projects/c2d"
	for xml, want := range map[string]string{
		"<a k='1'><b/></a>":                       `<a xmlns:evo="EVO" evo:id="1" k='1'><b evo:id="3"/></a>`,
		`<a xmlns:evo="` + evo + `" evo:id="7"/>`: `<a xmlns:evo2="EVO/2" evo2:id="1" xmlns:evo="EVO" evo:id="7"/>`,
	} {
		g, _ := evograph.Parse("doc", []byte(xml))
		var out bytes.Buffer
		if err := reduce.At(g, 0).WriteWithIDs(&out); err != nil || strings.ReplaceAll(out.String(), evo, "EVO") != want {
			t.Errorf("got %s, %v; want %s", out.String(), err, want)
		}
	}
}

func TestNavigatorSeesWhatEvoPathDoes(t *testing.T) {
	for seed := range uint64(30) {
		g := (*evograph.Graph)(randomhistory.Build(t, seed, 10, nil))
		for _, expr := range []string{"//*", "//@*", "//text()", "//comment()", "/*/*[2]/preceding-sibling::*", "/*/@*/..", "//*[namespace-uri() = 'urn:p']"} {
			parsed, _ := evopath.Parse(expr)
			query, _ := evopath.Compile(parsed, evopath.Options{})
			result, err := query.Run(t.Context(), g, g.Now())
			if err != nil {
				t.Fatal(err)
			}
			var got, want []string
			for node := range result.Nodes() {
				want = append(want, node.Name()+"="+node.Value())
			}
			for nodes := xpath.MustCompile(expr).Select(reduce.At(g, g.Now()).Navigator()); nodes.MoveNext(); {
				n := nodes.Current()
				got = append(got, strings.TrimPrefix(n.Prefix()+":"+n.LocalName(), ":")+"="+n.Value())
			}
			// That library may give nodes out of order, and more than once.
			slices.Sort(got)
			slices.Sort(want)
			if !slices.Equal(slices.Compact(got), slices.Compact(want)) {
				t.Fatalf("seed %d, %s: got %q, want %q", seed, expr, got, want)
			}
		}
	}
}

func TestACollectionIsOneTree(t *testing.T) {
	whole := teststore.CommitFolder(t, teststore.New(t), teststore.Files{"a.xml": "<!--c-->\n<a>1</a>\n", "b.xml": "<b>2</b>"})
	for doc, want := range map[*c2d.Document]string{
		whole: "a.xml: a.xml:a b.xml:b root a, 3 at the top, 12", teststore.Must(whole.File("b.xml")): "b.xml:b root b, 1 at the top, 2",
	} {
		s, got := reduce.At(doc.Graph(), 0), ""
		for child := range s.Document().Children() {
			got += child.File() + ":" + child.Name() + " "
		}
		count := xpath.MustCompile("count(/node())").Evaluate(s.Navigator())
		got += fmt.Sprintf("root %s, %v at the top, %s", s.Root().Name(), count, s.Document().Value())
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
