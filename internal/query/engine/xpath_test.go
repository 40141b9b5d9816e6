package engine_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/engine"
)

func TestAnswersOfLibxml2(t *testing.T) {
	g := parseXML(t, readFile(t, "../../../testdata/xpath/doc.xml"))
	for line := range strings.Lines(readFile(t, "../../../testdata/xpath/want.tsv")) {
		source, want, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		if got := query(t, g, source).String(); got != want {
			t.Errorf("%s = %q, want %q", source, got, want)
		}
	}
}

func TestBeyondTheCases(t *testing.T) {
	g := parseXML(t, `<!DOCTYPE r [<!ENTITY out SYSTEM "out.xml"><!ATTLIST a code ID #IMPLIED>]>
<r xmlns="urn:d" xmlns:p="urn:p"><a code="c" n="1">x&out;y<b/></a><a xmlns="" xml:id="i"/><a xmlns="urn:other"/><d:a xmlns:d="urn:d"/><q:z xmlns:q="urn:q"/></r>`)
	for _, c := range [][2]string{
		{"count(/r/a)", "3"},
		{"count(//q:z | //d:*)", "5"},
		{"count(/r/@* | /r/attribute::node())", "0"},
		{"concat(/r/@xmlns, /r/@xmlns:p)", "urn:durn:p"},
		{"count(/r/namespace::*)", "3"},
		{"count(/r/a[2]/namespace::*)", "2"},
		{"concat(/r/a, count(/r/a/node()), count(/r/a/text()))", "xy32"},
		{"name(//entity('out')/..)", "a"},
		{"count(id('c i nothing'))", "2"},
		{"name(//@n/following::*)", "b"},
		{"1 div round(-0.4)", "-Infinity"},
		{"round(0.49999999999999994)", "0"},
		{"0.1 + 0.2", "0.30000000000000004"},
		{"1000000 * 1000000 * 1000000 * 1000", "1000000000000000000000"},
		{"number('1e3')", "NaN"},
		{"normalize-space(' a \t b\u00a0 ')", "a b\u00a0"},
		{"position() + last()", "2"},
	} {
		if got := query(t, g, c[0]).String(); got != c[1] {
			t.Errorf("%s = %q, want %q", c[0], got, c[1])
		}
	}
}

func TestVariables(t *testing.T) {
	g := parseXML(t, "<r>\n <a k='1'>one</a>\n <a k='2'>two</a>\n</r>")
	var rows []graph.Row
	for it := range query(t, g, "//a/text()").Items() {
		rows = append(rows, it.Node)
	}
	variables := engine.Variables{"texts": engine.Nodes(rows[1], rows[0], rows[1]), "none": engine.Nodes(), "k": engine.Text("2"), "empty": engine.Text("")}
	for source, want := range map[string]string{
		"concat($texts, count($texts), $texts[2]/../@k)": "one22",
		"//a[@k = $k]":               "two",
		"count(//a[$k])":             "2",
		"$empty or $none":            "false",
		"count($texts | //a/text())": "2",
		"$k":                         "2",
		"$k/a":                       `query:1:1: got a string, want a node-set before "/"`,
		"1 + $text":                  `query:1:5: got $text, want a variable that is bound; did you mean "texts"?`,
	} {
		if got := outcome(compile(t, source).Run(t.Context(), g, 0, variables)); got != want {
			t.Errorf("%s = %q, want %q", source, got, want)
		}
	}
}

func outcome(result *engine.Result, err error) string {
	if err != nil {
		return err.Error()
	}
	return result.String()
}

func TestErrors(t *testing.T) {
	g := parseXML(t, "<r xmlns:atom='u'/>")
	for _, c := range [][2]string{
		{"//a[contians(., 'x')]", `1:5: got contians(), want a function of XPath 1.0 or evo-path; did you mean "contains"?`},
		{"substring('a')", "1:1: got 1 argument for substring(), want 2 or 3"},
		{"concat()", "1:1: got 0 arguments for concat(), want 2 or more"},
		{"true(1)", "1:1: got 1 argument for true(), want 0"},
		{"count(1)", "1:7: got a number, want a node-set for count()"},
		{"//a | 'b'", `1:7: got a string, want a node-set on each side of "|"`},
		{"true()[1]", `1:1: got a boolean, want a node-set before "["`},
		{"//a | <//b>", "1:7: got data and changes in one union"},
		{"//a[tt() > 1]", "1:5: got tt() on data, want ts()"},
		{"<//a[ts()]>", "1:6: got ts() on a change, want tt()"},
		{"//a[evo-before() //b]", "1:18: got a data path, want changes"},
		{"<//a[evo-both() <//b>]>", "1:17: got changes, want a data path"},
		{"<id('a')>", "1:2: got data, want a path of changes"},
		{"/none/atmo:a", `1:7: got the prefix "atmo", want one that the document declares or that --ns atmo=URI binds; did you mean "atom"?`},
		{"/none[ts() covers {nwo}]", `1:20: no such instant: got "nwo"`},
	} {
		q, err := tryCompile(c[0], nil)
		if err == nil {
			_, err = q.Run(t.Context(), g, 0, nil)
		}
		if _, placed := errors.AsType[*diag.Error](err); !placed || !strings.HasPrefix(err.Error(), "query:"+c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
	for _, namespaces := range []map[string]string{{"a:b": "u"}, {"p": ""}, {"xml": "u"}} {
		if _, err := tryCompile("1", namespaces); err == nil {
			t.Errorf("the bindings %v were accepted", namespaces)
		}
	}
	if _, err := compile(t, "1").EveryCount(t.Context(), g, nil); err == nil {
		t.Error("a number was counted")
	}
}

func TestLongChainsAndDeepNesting(t *testing.T) {
	const length = 100_000
	g := parseXML(t, deepChain(limit.Depth-2))
	chain := func(link string) string { return strings.Repeat(link, length) }
	for _, c := range [][2]string{
		{chain("0 or ") + "1", "true"},
		{chain("1 + ") + "1", "100001"},
		{chain("1 = ") + "1", "true"},
		{chain("-") + "1", "1"},
		{"name(/r" + chain("/a/..") + ")", "r"},
		{"name(/r" + chain("[1]") + ")", "r"},
		{"count(" + chain("/r | ") + "/r)", "1"},
		{"string-length(concat(" + chain("'a',") + "'a'))", "100001"},
		{"count(" + strings.Repeat("*[", limit.Nesting-1) + "1" + strings.Repeat("]", limit.Nesting-1) + ")", "1"},
		{"count(//b[last()]/ancestor::a) + string-length(/)", "19996"},
	} {
		if got := query(t, g, c[0]).String(); got != c[1] {
			t.Errorf("%.30s… = %q, want %q", c[0], got, c[1])
		}
	}
}

func TestLongWorkObeysTheContext(t *testing.T) {
	g := parseXML(t, wideList(20_000))
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	cubic := compile(t, "//a[following::a[position() mod 2 = 0][following::a[position() mod 2 = 0][none]]]")
	if _, err := cubic.Run(ctx, g, 0, nil); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestNothingOutlivesARun(t *testing.T) {
	g := parseXML(t, wideList(100))
	root, q := g.Head().RootElement(graph.Root), compile(t, "/r/a[count(//a) > 0]")
	var results []*engine.Result
	for instant := range graph.Instant(3) {
		result, err := q.Run(t.Context(), g, instant, nil)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, result)
		g.ApplyAtomicChange(graph.Remove, root, instant+1)
		g.EndDataEdge(g.Head().First(root))
	}
	for i, result := range results {
		if result.Len() != 100-i || result.Number() != float64(i) {
			t.Errorf("at %d got %d items from %v", i, result.Len(), result.Number())
		}
	}
}

func TestSeveralGoroutines(t *testing.T) {
	q := compile(t, "//*[evo-both() <//*[@author = $who]>][. != ../*]")
	variables := engine.Variables{"who": engine.Text("x")}
	answer := func(g *graph.Graph) string {
		result, err := q.Run(t.Context(), g, 0, variables)
		if err != nil {
			return err.Error()
		}
		return describe(result)
	}
	shared, want := randomHistory(newDice(1), 40, 30), answer(randomHistory(newDice(1), 40, 30))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if got := answer(shared); got != want || !strings.Contains(got, "element") {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
	group.Wait()
}

// Wide lists make contexts share their work, which small random documents seldom do.
func TestCommonFormsEqualOracle(t *testing.T) {
	o := newOracle(busyList(t, 70, 10))
	for _, form := range commonForms {
		o.patience = math.MaxInt
		checkAgainstOracle(t, o, form, 4)
	}
}
