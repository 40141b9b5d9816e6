package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

func checkRoundTrip(t *testing.T, name string, tree *Tree, data []byte) {
	t.Helper()
	var out bytes.Buffer
	if err := tree.Write(&out); err != nil || !bytes.Equal(out.Bytes(), data) {
		t.Errorf("%s came back as %q, %v; want %q", name, out.Bytes(), err, data)
	}
}

func TestConformance(t *testing.T) {
	accepted, refused := 0, 0
	for name, data := range shareddata.Archive(t, "xmlconf.tar.gz") {
		tree, err := Parse(name, data, Options{})
		switch filepath.Base(filepath.Dir(name)) {
		case "wf":
			accepted++
			if err != nil {
				t.Error(diag.Report(err))
				continue
			}
			checkRoundTrip(t, name, tree, data)
		case "not-wf":
			refused++
			if !errors.As(err, new(*diag.Error)) {
				t.Errorf("%s gave %v, want an error with a place", name, err)
			}
		}
	}
	if accepted != 650 || refused != 767 {
		t.Errorf("tried %d and %d files, want 650 and 767", accepted, refused)
	}
}

// outline shows a tree's data, with the meaning of its gaps in brackets.
func outline(t *Tree, i Index) string {
	shape := t.Shape(i)
	gap := func(s string) string {
		s = GapMeaning(s)
		if s == "" || shape.Kind == Attribute || i == t.Root() && s == shape.Lead && s != shape.Tail {
			return ""
		}
		return "[" + s + "]"
	}
	switch shape.Kind {
	case Element:
		var parts []string
		for child := range t.Children(i) {
			parts = append(parts, outline(t, child))
		}
		return gap(shape.Lead) + shape.Name + "(" + strings.Join(parts, " ") + gap(shape.Tail) + ")"
	case Text:
		return fmt.Sprintf("%q", t.Meaning(i))
	}
	return fmt.Sprintf("%s%.1s:%s=%q", gap(shape.Lead), shape.Kind, shape.Name, t.Meaning(i))
}

var meanings = []struct{ xml, want string }{
	{"<a> <b/>\n</a>", "a([ ]b()[\n])"},
	{"<a> <b> <c/> x</b> <d/>y</a>", `a(" " b(" " c() " x") " " d() "y")`},
	{
		"<a xml:space='preserve'> <b> </b><c xml:space='default'> </c></a>",
		`a(a:xml:space="preserve" " " b(" ") c(a:xml:space="default"[ ]))`,
	},
	{"<a>&#32;<b/><![CDATA[]]></a>", "a([ ]b())"},
	{"<a>x<![CDATA[<&\r\n]]>&lt;&#13;\r</a>", `a("x<&\n<\r\n")`},
	{"<a b='x\r\n\ty&#10;&quot;'/>", `a(a:b="x  y\n\"")`},
	{"<a><!--x\r\ny--><?p  q?></a>", `a(c:="x\ny" p:p="q")`},
	{
		`<!DOCTYPE a [<!ENTITY w "the <e k='&y;'>k&y;</e>"><!ENTITY y "19">]><a>by &w;, &y;.</a>`,
		`a("by the " e(a:k="19" "k19") ", 19.")`,
	},
	{`<!DOCTYPE a [<!ENTITY e "<b/> <c/>"><!ENTITY n "">]><a> &e;&n;&e;</a>`, "a([ ]b() [ ]c() b() [ ]c())"},
	{`<!DOCTYPE a [<!ENTITY e "<b/> <c/>">]><a>&e;x</a>`, `a(b() " " c() "x")`},
	{`<!DOCTYPE a [<!ATTLIST a k NMTOKENS #IMPLIED xmlns:p CDATA "u">]><a k=" x  y "><p:b/></a>`, `a(a:k="x y" a:xmlns:p="u" p:b())`},
	{`<!DOCTYPE a SYSTEM "a.dtd"><a k="&u;">x&nbsp;y</a>`, `a(a:k="&u;" "x" e:nbsp="" "y")`},
	{`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'v'>">%p;]><a>&e;</a>`, `a("v")`},
	{"<?xml version='1.0' encoding='Shift_JIS'?><a>\x93\xfa\n\x87\x90\x81\xe0</a>", `a("日\n≒≒")`}, // two codes for one character
	{"<?xml version='1.0' encoding='ISO-2022-JP'?><a>\x1b$@F|\x1b(Bx</a>", `a("日x")`},
	{"<?xml version='1.0' encoding='cp1252'?><a>\x80</a>", `a("€")`},
	{"\x00<\x00a\x00/\x00>", "a()"},
	{"\xff\xfe\x00\x00<\x00\x00\x00a\x00\x00\x00/\x00\x00\x00>\x00\x00\x00", "a()"},
}

func TestMeaning(t *testing.T) {
	for _, c := range meanings {
		tree, err := Parse("f", []byte(c.xml), Options{})
		if err != nil {
			t.Errorf("%q: %v", c.xml, err)
			continue
		}
		if got := outline(tree, tree.Root()); got != c.want {
			t.Errorf("%q means\n%s, want\n%s", c.xml, got, c.want)
		}
		checkRoundTrip(t, "the document", tree, []byte(c.xml))
	}
}

func TestErrors(t *testing.T) {
	for xml, want := range map[string]string{
		"":                            "f:1:1: got the end of the input, want the root element",
		"<a>\n<b>\n</a>":              "f:3:1: got </a>, want </b> for the element of line 2",
		"\uFEFF<a>R&D</a>":            `f:1:5: "&" must begin a reference`,
		"<a>\n é\xe9</a>":             "f:2:3: byte 0xE9 is not valid UTF-8",
		"<a k='1' k='2'/>":            `f:1:10: the element already has the attribute "k"`,
		"<p:a/>":                      `f:1:2: the prefix "p" is not bound`,
		"<a>&x;</a>":                  `f:1:4: the entity "x" is not declared`,
		"\n<?xml version='1.0'?><a/>": "f:2:1: an XML declaration must",
		"<?xml version='1.0' encoding='Klingon'?><a/>":             `f:1:31: the encoding "Klingon" is not known`,
		"<?xml version='1.0' encoding='Shift_JIS'?><a>\x81</a>":    "f:1:46: these bytes are not valid Shift_JIS",
		"<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>":           `f:1:36: in the entity "e": the element <b> is never closed`,
		"<!DOCTYPE a [<!ENTITY e '</a><a>'>]><a>&e;</a>":           `f:1:40: in the entity "e": an end tag has no start tag`,
		"<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]><a>&e;<": `f:1:53: in the entity "e": the entity "e" refers to itself`,
	} {
		if _, err := Parse("f", []byte(xml), Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", xml, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	laughs := `<!DOCTYPE a [<!ENTITY e0 "">`
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&e%d;", i-1), 10))
	}
	for name, xml := range map[string]string{
		"entities in content":   laughs + "]><a>&e11;</a>",
		"entities in attribute": laughs + "]><a k='&e11;'/>",
		"depth":                 strings.Repeat("<a>", 2_000_000),
		"content model":         "<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", 50_000),
	} {
		if _, err := Parse("f", []byte(xml), Options{}); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("%s: got %v, want a limit", name, err)
		}
	}
}

func TestSpellReadsBack(t *testing.T) {
	latin1, _ := LookupEncoding("ISO-8859-1")
	const meaning = "é€ <&>\"'\t\r\n]]>"
	style := Style{Encoding: latin1, CRLF: true}
	_, attribute, _ := style.Spell(Plain(Attribute, "k"), meaning)
	_, text, _ := style.Spell(Plain(Text, ""), meaning)
	tree, err := Parse("f", []byte(`<a k="`+attribute+`">`+text+"</a>"), Options{})
	if err != nil || tree.Meaning(2) != meaning || tree.Meaning(3) != meaning || strings.Contains(text, "€") {
		t.Errorf("spelt as %q and %q, which do not read back: %v", attribute, text, err)
	}
	for _, bad := range []string{"a--b", "€", "\x00"} {
		if _, _, err := style.Spell(Plain(Comment, ""), bad); err == nil {
			t.Errorf("a comment took %q", bad)
		}
	}
}

func FuzzParse(f *testing.F) {
	files, _ := filepath.Glob("../../testdata/exact/*.xml")
	for _, file := range files {
		data, _ := os.ReadFile(file)
		f.Add(data)
	}
	for _, c := range meanings {
		f.Add([]byte(c.xml))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		tree, err := Parse("f", data, Options{KeepEntities: true})
		if err != nil {
			return
		}
		checkRoundTrip(t, "the input", tree, data)
		for i := range Index(tree.Len()) {
			if _, err := CheckChars(tree.Meaning(i)); err != nil || tree.Kind(i) == Text && tree.Meaning(i) == "" {
				t.Errorf("node %d means %q: %v", i, tree.Meaning(i), err)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	data, err := os.ReadFile(filepath.Join(shareddata.Clone(b, "vulkan-registry"), "doc.xml"))
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := Parse("f", data, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestAGuessWarnsOfMixedEncodings(t *testing.T) {
	for xml, mixed := range map[string]bool{"<a>\xe9</a>": false, "<a>ü \xe9</a>": true} {
		var warning string
		_, err := Parse("f", []byte(xml), Options{Lenient: true, Warn: func(w string) { warning = w }})
		if err != nil || !strings.Contains(warning, "windows-1252") || strings.Contains(warning, "garbled") != mixed {
			t.Errorf("%q gave %v and the warning %q", xml, err, warning)
		}
	}
}
