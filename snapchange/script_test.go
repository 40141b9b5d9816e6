package snapchange_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/reduce"
	"github.com/evograph/c2d/snapchange"
)

func parse(t testing.TB, xml string) *evograph.Graph {
	g, err := evograph.Parse("doc", []byte(xml))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func latest(t testing.TB, g *evograph.Graph) string {
	xml, err := reduce.At(g, g.Now()).Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return string(xml)
}

func run(ctx context.Context, g *evograph.Graph, script string) error {
	parsed, err := snapchange.Parse("s", []byte(script))
	if err == nil {
		_, err = parsed.Apply(ctx, g, snapchange.Stamp{})
	}
	return err
}

const entities = `<!DOCTYPE a [<!ENTITY e "the <b>k</b>"><!ENTITY y "19"><!ENTITY x SYSTEM "x">]>`

var scripts = map[string]struct{ xml, script, want string }{
	"indented like its siblings": {"<r>\r\n\t<a/>\r\n</r>", `create(/r, "b", "x\ny") create(/r, <c/>) before //a`, "<r>\r\n\t<c/>\r\n\t<a/>\r\n\t<b>x\r\ny</b>\r\n</r>"},
	"a first child":              {"<r>\n    <a />\n</r>", `create(//a, "b", "")`, "<r>\n    <a>\n        <b/>\n    </a>\n</r>"},
	"the last child":             {"<r>\n <a>\n  <b/>\n </a>\n</r>", `remove(//a, //b)`, "<r>\n <a></a>\n</r>"},
	"a move is reindented":       {"<r>\n <a>\n  <b/>\n </a>\n <c>\n  <d/>\n </c>\n</r>", `move(//a, //c) after //d`, "<r>\n <c>\n  <d/>\n  <a>\n   <b/>\n  </a>\n </c>\n</r>"},
	"a move among siblings":      {"<r><a/><b/><c/></r>", `move(//c, /r) before //a`, "<r><c/><a/><b/></r>"},
	"text stays":                 {"<a>x</a>", `create(/a, "b", "y") update(/a/text(), "z")`, "<a>z<b>y</b></a>"},
	"texts that meet are one":    {"<p>a<b/>c</p>", `remove(/p, //b) update(/p/text(), "z")`, "<p>z</p>"},
	"texts make no ]]>":          {"<p>]]<b/>></p>", `remove(/p, //b)`, "<p>]]&gt;</p>"},
	"escapes":                    {"<a k='1'/>", `update(//@k, "<\"'\n") update(/a, 'C:\x&')`, `<a k='&lt;"&apos;&#10;'>C:\x&amp;</a>`},
	"the document's encoding": {
		`<?xml version="1.0" encoding="ISO-8859-1"?><a/>`, `create(/a, <é k="€">€é</é>)`, "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><a><\xe9 k=\"&#8364;\">&#8364;\xe9</\xe9></a>",
	},
	"CDATA stays":              {"<a><![CDATA[x]]></a>", `update(/a, "<y>")`, "<a><![CDATA[<y>]]></a>"},
	"a move keeps namespaces":  {`<r><a xmlns="u" xmlns:p="v"><b p:k="1"/></a><c/></r>`, `move(//b, /r/c)`, `<r><a xmlns="u" xmlns:p="v"></a><c><b p:k="1" xmlns="u" xmlns:p="v"/></c></r>`},
	"a copy keeps having none": {`<r><a/><c xmlns="u"/></r>`, `copy(//a, /r/*[2])`, `<r><a/><c xmlns="u"><a xmlns=""/></c></r>`},
	"a shared node":            {"<r><a><x>1</x></a><b/></r>", `add(//b, //x) update(//x, "2")`, "<r><a><x>2</x></a><b><x>2</x></b></r>"},
	"a copy into itself":       {"<r><a/></r>", `copy(/r, //a, $c) rename($c, "s")`, "<r><a><s><a/></s></a></r>"},
	"entities stay":            {entities + `<a k="&y;">&e; &y;<c/></a>`, `create(//c, &x;) create(//c, <d>&y;</d>)`, entities + `<a k="&y;">&e; &y;<c>&x;<d>&y;</d></c></a>`},
	"an entity is written out": {entities + `<a k="&y;">&e;.</a>`, `update(//b, "z")`, entities + `<a k="&y;">the <b>z</b>.</a>`},
	"the DOCTYPE stays":        {"<!DOCTYPE a>\n<!--c-->\n<a/>", `remove(/, /comment())`, "<!DOCTYPE a>\n<a/>"},
	"outside the root":         {"<a/>\n", `create(/, <?p q?>) before /a`, "<?p q?>\n<a/>\n"},
	"a new root":               {"<a/>", `let $a = /a  at once { create(/, $w, <w/>) move($a, $w) }`, "\n<w><a/></w>"},
	"define and for": {
		`<r><c n="1"/><c n="2"><t/></c></r>`,
		"for $c in //c[not(t)] { retire($c, concat('no ', $c/@n)) } # a comment\ndefine retire($c, $why) { create($c, '@out', $why); create($c, 'p', 1.50) }",
		`<r><c n="1" out="no 1"><p>1.50</p></c><c n="2"><t/></c></r>`,
	},
	"for skips what has gone": {"<r><a><a/></a></r>", `for $a in //a { remove($a/.., $a) }`, "<r></r>"},
	"as the paper prints it":  {"<r/>", "\uFEFFre-org (&1) {\r\n create (&1, &9, “type”, “x”)\r\n rename(&9, 't') }", "<r><t>x</t></r>"},
	"UTF-16":                  {"<r/>", "\xff\xfer\x00e\x00n\x00a\x00m\x00e\x00(\x00/\x00r\x00,\x00'\x00\xe9\x00'\x00)\x00", "<é/>"},
}

func TestScripts(t *testing.T) {
	for name, c := range scripts {
		g := parse(t, c.xml)
		if err := run(t.Context(), g, c.script); err != nil {
			t.Errorf("%s: %s", name, diag.Report(err))
		} else if got := latest(t, g); got != c.want {
			t.Errorf("%s: got\n%q, want\n%q", name, got, c.want)
		}
	}
}

func TestWindows1252IsReadWithAWarning(t *testing.T) {
	for source, want := range map[string]string{"'caf\xe9 \x80'": "café €", "'\x84S\xfc\xdf\x93'": "„Süß“", "\x93Ma\xdf\x94": "Maß"} {
		script, err := snapchange.Parse("s", []byte("update(/r, "+source+")"))
		if err != nil {
			t.Fatal(err)
		}
		g := parse(t, "<r/>")
		if _, err := script.Apply(t.Context(), g, snapchange.Stamp{}); err != nil || latest(t, g) != "<r>"+want+"</r>" {
			t.Errorf("got %s and %v, want %s", latest(t, g), err, want)
		}
		warnings := script.Warnings()
		if len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "read as Windows-1252") {
			t.Errorf("%s: got the warnings %v", want, warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	const xml = `<r xmlns:p="u" xmlns:q="u"><a k="1" p:k="2"><b>x</b></a><a/><!--c--></r>`
	for script, want := range map[string]string{
		"update(//b, 'y')\n  remove(//a, //b)":    "s:2:10: //a selects 2 nodes, want 1",
		"update(//b, 'é \xe9')":                   "s:1:16: the script is in UTF-8, but for this byte",
		"\uFEFFupdate(//b, '\xe9')":               "s:1:14: the script is in UTF-8, but for this byte",
		"u\x00p\x00":                              "s:1:2: the script is not in UTF-8",
		`update(//p:b, "y")`:                      "s:1:8: //p:b selects 0 nodes, want 1; p:b selects nothing, but the name exists in no namespace",
		`updte(//b, "y")`:                         `s:1:1: unknown change "updte"; did you mean "update"?`,
		`update(//b)`:                             `s:1:1: got 1 argument, want update(node, "value")`,
		`update(//b "y")`:                         `s:1:12: got "\"", want "," or ")"`,
		`update("//b", "y")`:                      `s:1:8: got "//b", want a node`,
		`update(//b, y)`:                          "s:1:13: y selects 0 nodes, want 1; a text goes in quotes",
		`update(//b[, "y")`:                       "s:1:12: ",
		`update($x, "y")`:                         "s:1:8: the variable $x is not bound",
		`update(&99, "y")`:                        "s:1:8: no node has the id &99",
		`update(/r, "y")`:                         "s:1:1: &1 (r) holds more than text",
		`update(//b, "\u0000")`:                   "s:1:1: character U+0000 is not allowed",
		`update(//b, "\d")`:                       "s:1:14: unknown escape",
		`update(//comment(), "--")`:               `s:1:1: a comment cannot hold "--"`,
		`create(/r, &2, "n", "")`:                 "s:1:12: &2 is taken",
		`create(/r, "1 x", "")`:                   `s:1:1: "1 x" is not a legal name`,
		`create(/r, "z:n", "")`:                   "s:1:1: the prefix of z:n is not bound",
		`create(/r, <n><m></n>)`:                  "s:1:18: got </n>, want </m>",
		`create(/r, <n>&e;</n>)`:                  `s:1:15: the entity "e" is not declared`,
		`create(//a[1], "@k", "")`:                `s:1:1: &4 (a) already has the attribute "k"`,
		`create(//a[1], "@q:k", "")`:              `s:1:1: &4 (a) already has the attribute "q:k"`,
		`create(/, "n", "")`:                      "s:1:1: a document has one root element, and this would leave 2",
		`create(/r, <n/>) before //b`:             "s:1:1: &7 (b) is not a child of &1 (r)",
		`remove(/, /r)`:                           "s:1:1: a document has one root element, and this would leave 0",
		`remove(/r, /r/@xmlns:p)`:                 "s:1:1: the prefix of p:k is not bound",
		`remove(&4, &7) rename(&7, "c")`:          "s:1:23: &7 (b) has been removed",
		`add(//b, &4)`:                            "s:1:1: this would make a cycle",
		`x(&4) { rename(/r, "s") }`:               "s:1:9: x may touch only &4 (a) and its descendants",
		`x(&4) { rename(//b, "s")`:                "s:1:7: this block is never closed",
		`@5 update(//b, "y") @3 update(//b, "z")`: "s:1:21: instant 3 has passed; the next is 6",
		`becomes(//b, //b)`:                       "s:1:1: becomes names &7 (b) twice",
		`becomes(&4, &7) weight -1`:               "s:1:24: want a weight from 0",
		"update(//b, '\x81')":                     "s:1:14: the script is not in UTF-8",
	} {
		g := parse(t, xml)
		before := (*graph.Graph)(g).Mark()
		if err := run(t.Context(), g, script); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngave %v\nwant %s", script, err, want)
		}
		if latest(t, g) != xml || (*graph.Graph)(g).Mark() != before {
			t.Errorf("%s has changed the graph", script)
		}
	}
}

func TestLimits(t *testing.T) {
	for name, script := range map[string]string{
		"recursion": "define f($n) { f($n) } f(/r)",
		"blocks":    strings.Repeat("x(/r) {", 50_000),
		"brackets":  "remove(/r, " + strings.Repeat("(", 50_000),
		"steps":     "define f($n) { for $a in $n/self::*[false()] {} } " + strings.Repeat("for $x in /r | //a | //b {", 30) + "f($x)" + strings.Repeat("}", 30),
		"text":      "define f($s) { f(concat($s, $s)) } f('ab')",
		"sharing":   "let $n = //a " + strings.Repeat("create(/r, $p, <p><l/><m/></p>) add($p/l, $n) add($p/m, $n) let $n = $p\n", 40),
		"copies":    strings.Repeat("copy(/r, /r)\n", 40),
		"depth":     "let $n = /r " + strings.Repeat("create($n, $n, "+strings.Repeat("<d>", 6000)+strings.Repeat("</d>", 6000)+") let $n = $n//d[not(d)]\n", 2),
	} {
		if err := run(t.Context(), parse(t, "<r><a/><b/></r>"), script); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("%s: got %v, want a limit", name, err)
		}
	}
}

func TestEditKeepsIdentityAndFormatting(t *testing.T) {
	g := parse(t, entities+"\n<a>\n  <i k='1'><![CDATA[x]]></i>\n  <j>&y;&x;</j>\n  <l/>\n</a>")
	_, err := snapchange.Edit(t.Context(), g, "tidy", snapchange.Stamp{}, func(doc *etree.Document) error {
		i := doc.FindElement("//i")
		i.Tag = "m"
		i.CreateAttr("k", "<")
		doc.FindElement("//l").AddChild(i)
		doc.Root().CreateElement("n").SetText("new")
		return nil
	})
	want := entities + "\n<a>\n  <j>&y;&x;</j>\n  <l>\n    <m k='&lt;'><![CDATA[x]]></m>\n  </l>\n  <n>new</n>\n</a>"
	if got := latest(t, g); err != nil || got != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
	if versions, _ := g.Versions(2); len(versions) != 2 || versions[1].Name != "m" || g.Now() != 1 {
		t.Errorf("the element has the versions %v at instant %d", versions, g.Now())
	}
	_, err = snapchange.Edit(t.Context(), g, "bad", snapchange.Stamp{}, func(doc *etree.Document) error {
		doc.Root().CreateElement(`x y="z"`)
		return nil
	})
	if err == nil || latest(t, g) != want {
		t.Errorf("an illegal name gave %v", err)
	}
}

func FuzzScript(f *testing.F) {
	for _, c := range scripts {
		f.Add(c.xml, c.script)
	}
	f.Fuzz(func(t *testing.T, xml, script string) {
		g, err := evograph.Parse("doc", []byte(xml))
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if run(ctx, g, script) != nil && latest(t, g) != xml {
			t.Error("a script that failed has changed the graph")
		}
		for _, at := range (*graph.Graph)(g).Instants()[:min(20, len((*graph.Graph)(g).Instants()))] {
			state, _ := reduce.At(g, at).Bytes()
			parse(t, string(state))
		}
	})
}
