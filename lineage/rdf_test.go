package lineage

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

const prefixes = `@prefix : <e:/> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <` + rdfs + `> .
@prefix s: <http://schema.org/> . @prefix time: <` + owlTime + `> . @prefix dct: <` + dcterms + `> . @prefix obo: <` + obo + `> .
@prefix p: <` + wikidataClaim + `> . @prefix ps: <` + wikidataValue + `> . @prefix pq: <` + wikidataQualifier + `> .
@prefix wdt: <` + wikidataDirect + `> . @prefix c2d: <urn:c2d:> .
`

func readAll(options Options, files ...string) (*Base, error) {
	var sources []Source
	for i, text := range files {
		sources = append(sources, Source{Name: fmt.Sprint("f", i+1), Content: strings.NewReader(text)})
	}
	return ReadAll(context.Background(), sources, options)
}

func mustReadAll(t testing.TB, files ...string) *Base {
	t.Helper()
	base, err := readAll(Options{}, files...)
	if err != nil {
		t.Fatal(err)
	}
	return base
}

// account lists all that a base holds, in order, with its terms spelt by a function.
func account(b *Base, spell func(Term) string) (lines []string) {
	name := func(t Term) string {
		if b.IsEntity(t) {
			return spell(t)
		}
		return fmt.Sprintf("%q", b.Text(t))
	}
	when := func(s Span) string {
		if s == Always() {
			return ""
		}
		return " " + b.FormatTime(s.From) + ".." + b.FormatTime(s.To)
	}
	for t := range Term(b.Len()) {
		if b.IsEntity(t) {
			lines = append(lines, "entity "+name(t)+when(b.Lifespan(t)))
		}
	}
	for f := range b.Facts(None, None, None) {
		lines = append(lines, name(f.Subject)+" "+name(f.Property)+" "+name(f.Object)+when(f.Span))
	}
	for l := range b.Links(None, None) {
		lines = append(lines, fmt.Sprintf("%s %s %s %g%s%s", name(l.From), l.Kind, name(l.To), l.Weight, when(l.Span), when(l.Event)))
	}
	slices.Sort(lines)
	return lines
}

func TestTriplesBecomeFactsLinksAndTimes(t *testing.T) {
	const stated = "[] rdf:subject :a ; rdf:predicate :p ; rdf:object :b ; "
	for _, c := range []struct {
		turtle, warning string
		want            []string // among the lines
		count           int      // of facts and links
	}{
		{turtle: `:a :p "x"@en, "x"@de, :b, :b .`, want: []string{`:a :p "x"`, ":a :p :b"}, count: 2},
		{turtle: `:a :p :b . ` + stated + `a rdf:Statement ; s:startDate 1990 ; s:endDate 1995 .`, want: []string{":a :p :b 1990..1995"}, count: 1},
		{turtle: stated + `s:validFrom "1990-10-03+02:00" ; s:validThrough 1995 .`, want: []string{":a :p :b 1990-10-03..1995-12-31"}, count: 1},
		{turtle: stated + `s:endDate 5 ; :source :c .`, want: []string{":a :p :b start..5", "_:anon1 :source :c start..5"}, count: 6},
		{turtle: stated + `:source :c .`, want: []string{"_:anon1 rdf:subject :a"}, count: 4},
		{turtle: stated + `rdf:object :c ; s:endDate 5 .`, warning: "2 objects", count: 5},
		{
			turtle: `:a s:startDate 3, 1 ; s:endDate 9 ; :p :b, :c . :b s:startDate 5 . :c s:startDate 20 .`,
			want:   []string{"entity :a 1..9", ":a :p :b 5..9", ":a :p :c 1..9"}, count: 7,
		},
		{
			turtle: `:a time:hasTime [ time:hasBeginning [ time:inXSDgYear "1871" ] ; time:hasEnd [ time:inXSDDate "1945-05-08" ] ] .`,
			want:   []string{"entity :a 1871-01-01..1945-05-08"}, count: 5,
		},
		{
			turtle: `:a wdt:P6 :b ; p:P6 :s . :s ps:P6 :b ; pq:P580 "1982-10-01T00:00:00Z" ; pq:P582 "+1998-10-27T00:00:00Z" .`,
			want:   []string{":a wdt:P6 :b 1982-10-01..1998-10-27"}, count: 5,
		},
		{turtle: `:a s:startDate "soon" .`, warning: `:a: its startDate is no time`, want: []string{"entity :a"}, count: 1},
		{turtle: `:a s:startDate 9 ; s:endDate 1 .`, warning: "it ends (1) before it starts (9)", want: []string{"entity :a"}, count: 2},
		{
			turtle: `:a dct:isReplacedBy :b . :b dct:replaces :a . :c wdt:P1365 :b ; s:supersededBy :d .`,
			want:   []string{":a becomes :b 1", ":b becomes :c 1", ":c becomes :d 1"}, count: 3,
		},
		{
			turtle: `obo:GO_1 obo:IAO_0100001 "GO:2", "see elsewhere" . obo:GO_2 :p 1 .`, warning: "names no resource",
			want: []string{"obo:GO_1 becomes obo:GO_2 1"}, count: 3,
		},
		{
			turtle: `[] rdf:subject :a ; rdf:predicate c2d:split ; rdf:object :b ; s:startDate 7 ; c2d:weight 0.5 .`,
			want:   []string{":a split :b 0.5 7..now 7..7"}, count: 1,
		},
	} {
		base := mustReadAll(t, prefixes+c.turtle)
		lines := account(base, base.ShortText)
		count := len(base.facts) + len(base.links)
		if count != c.count || slices.ContainsFunc(c.want, func(line string) bool { return !slices.Contains(lines, line) }) {
			t.Errorf("%s: got %d in %q, want %d with %q", c.turtle, count, lines, c.count, c.want)
		}
		if got := fmt.Sprint(base.Warnings()); !strings.Contains(got, c.warning) || c.warning == "" && got != "[]" {
			t.Errorf("%s: got the warnings %s, want %q", c.turtle, got, c.warning)
		}
		checkTurtleReadsBack(t, base)
	}
}

func TestAResourceHasSeveralNames(t *testing.T) {
	base := mustReadAll(t, prefixes+`:Cat rdfs:subClassOf s:Thing, :Thing ; rdfs:label "Katze"@de, "cat"@en-GB . :Thing rdfs:label "Thing" .`)
	cat := base.Entity("e:/Cat")
	if base.Entity(":Cat") != cat || base.Entity("Cat") != cat || base.ShortText(cat) != ":Cat" || base.Label(cat) != "cat" {
		t.Errorf("got %q, labelled %q", base.ShortText(cat), base.Label(cat))
	}
	if base.Entity("Thing") != None || base.Entity("schema:Thing") == None || base.Label(base.Entity(":Thing")) != "" {
		t.Error("the two Things are confused")
	}
	if subc := base.Property("subc"); subc != base.Property("rdfs:subClassOf") || base.Text(subc) != rdfs+"subClassOf" {
		t.Errorf("subc is %q", base.Text(subc))
	}
}

func TestFilesOfAnyFormatMakeOneBase(t *testing.T) {
	base, err := readAll(Options{Links: map[string]Kind{"^from": Detach, "into": Merge, "absent": Join}},
		"subject,property,object,from\n:a,type,Town,1990\nc,into,:a\n",
		prefixes+`:a :from _:x . _:x a :Town ; s:startDate "2001-02-03" .`,
		`_:x <e:/p> "1" .`,
		"subject;property;object\nc;rdf:type;:Town\n")
	if err != nil {
		t.Fatal(err)
	}
	got := slices.DeleteFunc(account(base, base.ShortText), func(line string) bool { return strings.HasPrefix(line, "entity") })
	want := []string{
		`:a rdf:type "Town" 1990-01-01..now`, "_:x detach :a 1", "_:x rdf:type :Town 2001-02-03..now",
		`_:x s:startDate "2001-02-03" 2001-02-03..now`, `_:x_2 :p "1"`, "c merge :a 1", "c rdf:type :Town",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if got := fmt.Sprint(base.Warnings()); got != `[no property is "absent", so it makes no links]` {
		t.Errorf("got the warnings %s", got)
	}
	for f := range base.Facts(base.Entity("c"), None, None) {
		if file, row := base.Locate(f.Row); file != "f4" || row != 2 {
			t.Errorf("got row %d of %s, want row 2 of f4", row, file)
		}
	}
}

func TestRDFMayBeCompressedOrWide(t *testing.T) {
	for _, text := range []string{
		`<e:/a> <e:/p> "é" .`,
		`<r:Description xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:/" r:about="e:/a" e:p="é"/>`,
	} {
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		w.Write([]byte(text))
		w.Close()
		encoder, _ := zstd.NewWriter(nil)
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		for _, file := range []string{text, "\ufeff" + text, wide, zipped.String(), string(encoder.EncodeAll([]byte(wide), nil))} {
			base := mustReadAll(t, file)
			if got := account(base, base.Text); got[0] != `e:/a e:/p "é"` {
				t.Errorf("%q gives %q", file, got)
			}
		}
		if _, err := readAll(Options{}, zipped.String()[:zipped.Len()-4]); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("a file that is cut off gives %v", err)
		}
	}
}

func checkTurtleReadsBack(t rapid.TB, base *Base) {
	t.Helper()
	var file strings.Builder
	if err := WriteTurtle(context.Background(), &file, base); err != nil {
		t.Fatal(err)
	}
	again, err := readAll(Options{}, file.String())
	if err != nil {
		t.Fatalf("%v in\n%.2000s", err, file.String())
	}
	if diff := cmp.Diff(slices.Compact(account(base, base.Text)), account(again, again.Text)); diff != "" {
		t.Errorf("%.2000s in\n%.2000s", diff, file.String())
	}
}

func TestTurtleReadsBack(t *testing.T) {
	for _, name := range []string{"germany.csv", "labs.csv", "biotechnology.csv", "workshops.ttl", "tools-3.rdf"} {
		data, err := os.ReadFile("../examples/" + name)
		if err != nil {
			t.Fatal(err)
		}
		checkTurtleReadsBack(t, mustReadAll(t, string(data)))
	}
	checkTurtleReadsBack(t, mustRead(t, header+"\na,type,T,-0027-01-16,14\na,split,b,1990,,0.25\na,join,b,1990-10\na,join,b\n"))
	names := rapid.SampledFrom([]string{
		"a", "b c", "e:/x", "_:anon1", "_:", "100%", "é\"\n\\", "type", "subc", "merge", own + "from", ownName + "a",
		schema + "startDate", dcterms + "replaces", "http://www.w3.org/1999/02/22-rdf-syntax-ns#subject", rdfs + "label", "x.",
	})
	rapid.Check(t, func(t *rapid.T) {
		var b Builder
		for range rapid.IntRange(1, 8).Draw(t, "statements") {
			subject, span := b.Entity(names.Draw(t, "subject")), rapid.SampledFrom([]Span{Always(), drawSpan(t)}).Draw(t, "span")
			switch object := names.Draw(t, "object"); rapid.IntRange(0, 3).Draw(t, "form") {
			case 0:
				b.Fact(subject, names.Draw(t, "property"), b.Literal(object), span)
			case 1:
				b.Fact(subject, names.Draw(t, "property"), b.Entity(object), span)
			case 2:
				b.Link(subject, Kind(rapid.IntRange(0, 4).Draw(t, "kind")), b.Entity(object), span, rapid.Float64Range(0, 2).Draw(t, "weight"))
			}
		}
		base, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		checkTurtleReadsBack(t, base)
	})
}

func TestRealFilesReadBackFromTurtle(t *testing.T) {
	for _, name := range []string{"rdf/schema.ttl", "communes.csv"} {
		data, err := os.ReadFile(shareddata.Path(t, name))
		if err != nil {
			t.Fatal(err)
		}
		checkTurtleReadsBack(t, mustReadAll(t, string(data)))
	}
}

// BenchmarkReadTriples is for profiles. bench/rdf measures the whole program.
func BenchmarkReadTriples(b *testing.B) {
	var file bytes.Buffer
	for i := range 1_000_000 / 4 {
		const line = "<http://example.org/terms/T%d> <%s> %s .\n"
		fmt.Fprintf(&file, line, i, relations[typeRelation].iri, "<"+owl+"Class>")
		fmt.Fprintf(&file, line, i, rdfs+"subClassOf", fmt.Sprintf("<http://example.org/terms/T%d>", i*7919%(i+1)/2))
		fmt.Fprintf(&file, line, i, rdfs+"label", fmt.Sprintf(`"term %d"@en`, i))
		fmt.Fprintf(&file, line, i, skos+"definition", fmt.Sprintf(`"What is meant by the term with the number %d."`, i))
	}
	b.SetBytes(int64(file.Len()))
	for b.Loop() {
		if _, err := Read(b.Context(), "terms.nt", file.Bytes()); err != nil {
			b.Fatal(err)
		}
	}
}
