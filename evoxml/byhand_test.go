package evoxml_test

import (
	"strings"
	"testing"
	"testing/iotest"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/snapchange"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// byHand returns a file with no version, whose data is on line 2 and changes on line 3.
// To keep the cases short, it writes "@" for "evo:".
func byHand(data, changes string) string {
	return strings.ReplaceAll(`<@evoXML xmlns:evo="`+graph.Namespace+`"><@DataRoot>`+"\n"+data+"</@DataRoot><@ChangeRoot>\n"+changes+"</@ChangeRoot></@evoXML>", "@", "evo:")
}

var filesByHand = map[string]struct {
	data, changes string
	snapshots     []string
}{
	"updates, each after its predecessor": {
		`<r @id="1"><a @id="2">x</a> <a @id="3" @ts="1" @previous="2">y</a> <a @id="5" @ts="2" @previous="3"> z </a></r>`,
		`<update @id="4" @tt="1" @before="2" @after="3"/><update @id="6" @tt="2" @before="3" @after="5"/>`,
		[]string{"<r><a>x</a></r>", "<r><a>y</a></r>", "<r><a> z </a></r>"},
	},
	"a version that is appended, or stands before its predecessor": {
		`<r @id="1"><b @id="6" @previous="3">v</b><a @id="2">x</a><b @id="3">u</b><a @id="4" @ts="1" @previous="2">y</a></r>`,
		`<update @id="5" @tt="1" @before="2" @after="4"/><update @id="7" @tt="2" @before="3" @after="6"/>`,
		[]string{"<r><a>x</a><b>u</b></r>", "<r><a>y</a><b>u</b></r>", "<r><a>y</a><b>v</b></r>"},
	},
	"a version within its parent's later version": {
		`<r @id="1"><a @id="2">x</a></r><r @id="3" @ts="1" @previous="1"><a @ref="2"/><b @id="5"/><a @id="6" @ts="2" @previous="2">y</a></r>
		 <r @id="8" @ts="3" @previous="3"><a @ref="6"/></r>`,
		`<create @id="4" @tt="1" @before="1" @after="3"/><update @id="7" @tt="2" @before="2" @after="6"/><remove @id="9" @tt="3" @before="3" @after="8"/>`,
		[]string{"<r><a>x</a></r>", "<r><a>x</a><b/></r>", "<r><a>y</a><b/></r>", "<r><a>y</a></r>"},
	},
	"nested complex changes, whose versions are empty": {
		`<r @id="1"><a @id="2"><c @id="4">x</c></a><a @id="7" @ts="2" @previous="2"/><b @id="3"/><b @id="5" @ts="1" @previous="3"><c @ref="4"/></b></r>
		 <r @id="9" @ts="2" @previous="1"/><r @id="11" @ts="3" @previous="1"/>`,
		`<tidy-up @id="12" @tt="3" @before="1" @after="11"><move @id="10" @before="1" @after="9">
		 <add @id="6" @tt="1" @before="3" @after="5"/><remove @id="8" @tt="2" @before="2" @after="7"/></move></tidy-up>`,
		[]string{
			"<r><a><c>x</c></a><b/></r>", "<r><a><c>x</c></a><b><c>x</c></b></r>", "<r><a></a><b><c>x</c></b></r>",
			"<r><a></a><b><c>x</c></b></r>",
		},
	},
	"an atomic node becomes complex": {
		`<r @id="1" @te="0">x</r><r @id="2" @ts="1" @te="now" @previous="1"><a @id="4">y</a></r>`,
		`<create @id="3" @tt="1" @before="1" @after="2"/>`,
		[]string{"<r>x</r>", "<r><a>y</a></r>"},
	},
	"plain attributes": {
		`<r @id="1" k="a&amp;b" xml:lang='en' xmlns:p="urn:p"><p:a @id="2" p:k="1">x</p:a><p:a @id="3" @ts="1" @previous="2" p:k="2">x</p:a></r>
		 <r @id="5" @ts="2" @previous="1" k="a&amp;b" xml:lang="en" n="1" xmlns:p="urn:p"><p:a @ref="3"/></r>`,
		`<update @id="4" @tt="1" @before="2" @after="3"/><create @id="6" @tt="2" @before="1" @after="5"/>`,
		[]string{
			`<r xmlns:p="urn:p" k="a&amp;b" xml:lang="en"><p:a p:k="1">x</p:a></r>`,
			`<r xmlns:p="urn:p" k="a&amp;b" xml:lang="en"><p:a p:k="2">x</p:a></r>`,
			`<r xmlns:p="urn:p" k="a&amp;b" xml:lang="en" n="1"><p:a p:k="2">x</p:a></r>`,
		},
	},
	"mixed content": {
		`<p @id="1">one <b @id="2">t</b> <b @id="6" @ts="2" @previous="2">T</b> <i @id="8"><u>w</u></i><![CDATA[<o>]]><!-- note -->.</p>
		 <p @id="3" @ts="1" @previous="1">one <b @ref="2"/> <i @ref="8"/>&lt;o>.<br @id="5"/></p>`,
		`<create @id="4" @tt="1" @before="1" @after="3"/><update @id="7" @tt="2" @before="2" @after="6"/>`,
		[]string{
			"<p>one <b>t</b> <i><u>w</u></i>&lt;o&gt;.</p>", "<p>one <b>t</b> <i><u>w</u></i>&lt;o&gt;.<br/></p>",
			"<p>one <b>T</b> <i><u>w</u></i>&lt;o&gt;.<br/></p>",
		},
	},
	"children listed in another order": {
		`<r @id="1"><a @id="2"/><b @id="3"/><c @id="4"/></r><r @id="5" @ts="1" @previous="1"><c @ref="4"/><a @ref="2"/></r>`,
		`<remove @id="6" @tt="1" @before="1" @after="5"/>`,
		[]string{"<r><a/><b/><c/></r>", "<r><c/><a/></r>"},
	},
	"shared from the start, and named before it stands": {
		`<r @id="1"><a @id="2"><c @ref="4"/></a><b @id="3"><c @id="4">x</c></b></r>`, ``,
		[]string{"<r><a><c>x</c></a><b><c>x</c></b></r>"},
	},
}

func TestFilesByHand(t *testing.T) {
	for name, c := range filesByHand {
		t.Run(name, func(t *testing.T) {
			g := read(t, byHand(c.data, c.changes))
			for at, want := range c.snapshots {
				if got := squeezed(snapshot(g, evograph.Instant(at))); got != want {
					t.Errorf("instant %d is %s, want %s", at, got, want)
				}
			}
			if int(g.Now())+1 != len(c.snapshots) {
				t.Errorf("the last instant is %d", g.Now())
			}
			roundTrip(t, g)
		})
	}
}

func TestWhatAFileByHandLeavesOutIsFound(t *testing.T) {
	g := read(t, byHand(
		`<r @id="10"><a @id="20">x</a><a @id="30">y</a></r><r @id="40" @ts="1984" @previous="10"><a @ref="20"/><a @ref="30"/><a @id="900">x</a></r>`,
		`<clone @id="50" @tt="1984" @before="10" @after="40"/>`))
	columns := (*graph.Graph)(g)
	if c := columns.Change(1); columns.ID(c.Source) != 20 || columns.ID(c.Subject) != 900 || len(columns.Records()) != 2 {
		t.Errorf("got the clone %+v and the records %v", c, columns.Records())
	}
	if got := query(t, apply(t, g, `create(&10, "b", "")`), "/r | /r/b"); got != "901 903" || g.Now() != 1985 {
		t.Errorf("a further change made %s at instant %d, want 901 and 903 at 1985", got, g.Now())
	}
}

func TestHoweverAFileWasSaved(t *testing.T) {
	file := strings.ReplaceAll(example("diabetes-table1.evo.xml"), "juvenile", "juvé\nnile")
	want := snapshot(read(t, file), 1)
	declared := func(encoding string) string { return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\n" + file }
	for name, saved := range map[string]string{
		"BOM":            "\uFEFF" + declared("UTF-8"),
		"CRLF":           strings.ReplaceAll(file, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(file, "\n", "\r"),
		"UTF-16":         must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(declared("UTF-16"))),
		"Latin-1":        must(charmap.ISO8859_1.NewEncoder().String(declared("ISO-8859-1"))),
		"another prefix": strings.NewReplacer("evo:", "e:", "xmlns:evo", "xmlns:e").Replace(file),
		"default namespace": strings.NewReplacer("<evo:", "<", "</evo:", "</", `xmlns=""`,
			`xmlns="`+graph.Namespace+`"`).Replace(file),
		"notes": "<!-- a --><!DOCTYPE evo:evoXML SYSTEM 'evo.dtd'><?b?>" + strings.ReplaceAll(file,
			`"`, "'") + "<!-- c -->",
		"gzip": gzipped(file, "", 0),
		"zstd": zstandard(file, "", 0),
	} {
		g, err := evoxml.Read(t.Context(), name, iotest.OneByteReader(strings.NewReader(saved)), snapchange.Stamp{})
		if err != nil {
			t.Error(err)
		} else if got := snapshot(g, 1); got != want || !strings.Contains(got, "juvé\nnile") {
			t.Errorf("%s gave\n%s", name, got)
		}
	}
}

func TestNamespacesAboveTheDataGoToItsRoot(t *testing.T) {
	file := strings.Replace(byHand(`<r @id="1"><p:a @id="2"/></r>`, ""), ">", ` xmlns="urn:d" xmlns:p="urn:p">`, 1)
	if got, want := squeezed(snapshot(read(t, file), 0)), `<r xmlns="urn:d" xmlns:p="urn:p"><p:a/></r>`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
