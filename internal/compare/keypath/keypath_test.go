package keypath_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// That each path selects just its node is tested with the engine, on random histories.

func view(t testing.TB, xml string) graph.View {
	t.Helper()
	tree, err := xmltext.Parse("doc.xml", []byte(xml), xmltext.Options{KeepEntities: true})
	if err != nil {
		t.Fatal(err)
	}
	return graph.FromTree(tree).At(0)
}

func allPaths(v graph.View, keys []string) (paths []string) {
	namer := keypath.New(v, keys)
	for row := range graph.Row(v.Len()) {
		paths = append(paths, namer.Path(v.Trail(row)))
	}
	return paths
}

func TestPaths(t *testing.T) {
	for _, c := range []struct{ xml, keys, want string }{
		{`<stock id="s"><part bin="4" id="a1"/></stock>`, "", "/ /stock /stock/part[@id='a1']/@bin"},
		{`<r><a n="1"><id>2</id></a></r>`, "", "/r/a/id/text()"},
		{`<r><a id="1" xml:id="x"/><a id="2"/></r>`, "", "/r/a[@xml:id='x'] /r/a[@id='2']"},
		{`<r><a id="1"><sku>s</sku></a><a id="2" sku="t"/></r>`, "sku", "/r/a[sku='s'] /r/a[@sku='t']"},
		{`<r><a id="1"><sku>s</sku></a><a id="2" sku="t"/></r>`, "@sku", "/r/a[@id='1'] /r/a[@sku='t']"},
		{`<r><c n="1"><proto><name>x</name></proto></c><c/></r>`, "", "/r/c[proto/name='x'] /r/c[2]"},
		{
			`<r><d><teamId>1</teamId><userId>a</userId></d><d><teamId>2</teamId></d><d><teamId>2</teamId></d></r>`,
			"", "/r/d[userId='a'] /r/d[2]",
		},
		{
			`<r><a id="1" size="S"/><a id="1" size="M"/><a note="` + strings.Repeat("long", 20) + `"/></r>`, "",
			"/r/a[@id='1'][@size='M'] /r/a[3]",
		},
		{`<r><a size="S"/><a size="M"/><p>a <b>x</b></p><p>a <b>y</b></p></r>`, "", "/r/a[@size='M'] /r/p[2]"},
		{`<r><a><name>x</name></a><a><name><i>x</i></name></a></r>`, "", "/r/a[1]"},
		{`<r><a id="it's"/><a id="'&quot;"/><a id="&#10;x"/></r>`, "", `/r/a[@id="it's"] /r/a[@id=concat('',"'",'"')] /r/a[3]`},
		{`<r xmlns="u" xmlns:p="u" xmlns:q="v"><a/><p:a/><q:a/><b xmlns="w"/><c q:k="1"/></r>`, "",
			"/r/@xmlns /r/@xmlns:p /r/*[name()='a'] /r/*[name()='p:a'] /r/q:a /r/*[name()='b'] /r/c/@q:k"},
		{
			`<!--a--><r>x<?p?>y&e;z<!--b--><!--c--></r>`, "",
			"/comment() /r/text()[3] /r/processing-instruction('p') /r/entity('e') /r/comment()[2]",
		},
	} {
		paths := allPaths(view(t, c.xml), strings.Fields(c.keys))
		for want := range strings.FieldsSeq(c.want) {
			if !slices.Contains(paths, want) {
				t.Errorf("%s: got %q, want %s among them", c.xml, paths, want)
			}
		}
	}
}

func TestStepSaysWhetherItIsKeyed(t *testing.T) {
	v := view(t, `<r><a id="1"/><a/></r>`)
	namer, first := keypath.New(v, nil), v.First(v.RootElement(graph.Root))
	if step, keyed := namer.Step(v.Trail(first)); step != "a[@id='1']" || !keyed {
		t.Errorf("got %s, %t for the first", step, keyed)
	}
	if step, keyed := namer.Step(v.Trail(v.Next(first))); step != "a[2]" || keyed {
		t.Errorf("got %s, %t for the second", step, keyed)
	}
}

func BenchmarkEveryPath(b *testing.B) {
	for _, siblings := range []int{50_000, 500_000} {
		var xml strings.Builder
		for i := range siblings {
			fmt.Fprintf(&xml, "<a kind='same'><name>n%d</name></a>", i)
		}
		v := view(b, "<r>"+xml.String()+"</r>")
		b.Run(fmt.Sprint(siblings), func(b *testing.B) {
			for b.Loop() {
				allPaths(v, nil)
			}
		})
	}
}
