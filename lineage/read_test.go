package lineage

import (
	"bytes"
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const towns = `subject,property,object,from,to,weight
A,type,Town,1943-01-02,1973-12-31,
A,name,Ambérieu,1943-01-02,1973-12-31,
A,code,01004,,,
B,type,Town,1974-03-04,,
B,near,A,,,
A,becomes,B,1974-03-04,,1.5
`

func mustRead(t testing.TB, text string) *Base {
	t.Helper()
	base, err := Read(t.Context(), "facts.csv", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return base
}

func spellings(t testing.TB) map[string]string {
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(towns)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(towns) }
	dates := func(a, b, c string) string { return with("1943-01-02", a, "1973-12-31", b, "1974-03-04", c) }
	return map[string]string{
		"plain":              towns,
		"BOM":                "\ufeff" + towns,
		"UTF-16":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 with no BOM": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":       encoded(charmap.Windows1252),
		"decomposed":         with("é", "e\u0301"),
		"semicolons":         "sep=;\n" + with(",", ";", "1.5", "1,5"),
		"tabs":               with(",", "\t"),
		"CRLF":               with("\n", "\r\n"),
		"CR":                 with("\n", "\r"),
		"spaces":             with(",", " , "),
		"quotes":             `"` + strings.TrimSuffix(with(",", `", "`, "\n", "\"\n\""), `"`),
		"capitals":           with("subject", "Subject", "from", "FROM", "becomes", "Becomes", "type", "Type"),
		"empty rows":         with("\n", "\n\n,,,,,\n  \n"),
		"title":              "\"Towns, by subject\n\nSaved;today\n" + towns,
		"more columns":       with("weight\n", "weight,note\n", "\n", ",x\n"),
		"short rows":         with(",,,\n", "\n"),
		"header again":       towns + header,
		"day first":          dates("02/01/1943", "31/12/1973", "4/3/1974"),
		"month first":        dates("1/2/1943", "12/31/1973", "03/04/1974"),
		"dots":               dates("02.01.1943", "1973", "4.3.1974"),
		"names of months":    dates("2-Jan-1943", `"December 31st, 1973"`, "4 Mar 1974"),
		"times of day":       dates("1943/01/02 0:00", "1973-12", "1974-03-04T00:00:00Z"),
		"other order": "weight,to,from,object,property,subject\n,1973-12-31,1943-01-02,Town,type,A\n,1973-12-31,1943-01-02,Ambérieu,name,A\n" +
			",,,01004,code,A\n,now,1974-03-04,Town,type,B\n,,,A,near,B\n15e-1,,1974-03-04,B,becomes,A",
	}
}

func TestReadTakesWhatSpreadsheetsSave(t *testing.T) {
	want := []string{
		`<A> =becomes=> <B> 1974-03-04..now at 1974-03-04..1974-03-04 1.5`,
		`<A> code "01004" start..now`,
		`<A> name "Ambérieu" 1943-01-02..1973-12-31`,
		`<A> type "Town" 1943-01-02..1973-12-31`,
		`<B> near <A> start..now`,
		`<B> type "Town" 1974-03-04..now`,
	}
	for name, text := range spellings(t) {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(want, dump(mustRead(t, text))); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReadNamesThePlaceAndTheCause(t *testing.T) {
	const h = header + "\n"
	for _, c := range []struct{ text, want string }{
		{"", "1:1: got an empty file"},
		{"a,b,c", "1:1: got no header"},
		{"subject,object", `1:1: row 1: the header has no column "property"`},
		{"subject,property,object,form", `1:25: row 1: unknown column "form"; did you mean "from"?`},
		{"subject,property,object,Object", `1:25: row 1: the header has the column "object" twice`},
		{h + "a,p,o,03/04/1990", `2:7: row 2: "03/04/1990" is ambiguous: write 1990-04-03 or 1990-03-04`},
		{h + "a,p,o,13/04/1990,04/13/1991", "2:18: row 2: \"04/13/1991\" and the earlier"},
		{h + "a,p,o,3/4/90", "century is unknown"},
		{h + "a,p,o,1990-02-30", "a date that the calendar has"},
		{h + "a,p,o,1990.5", "want an integer or a date"},
		{h + "a,p,o,1990-01-01,33000", `got "33000" beside dates`},
		{h + "a,p,\"two\nlines\"\na,p,o,1991,1990", "4:12: row 3: the interval ends (1990) before it starts (1991)"},
		{h + "a,join,b,,,-1", "2:12: row 2: got the weight -1"},
		{h + "a,join,b,,,NaN", "want a number"},
		{h + "a,join,b,,,1e10", "limit of 1000000000"},
		{h + `a,join,b,,,"1,234"`, "ambiguous"},
		{h + "a,join,", "the object is empty"},
		{h + ",p,o", "the subject is empty"},
		{h + "a,p", "the row ends before its object"},
		{"subject,property,object\na,name,Kohl, Helmut", "2:14: row 2: got 4 cells"},
		{h + "a,p,\"open\nb,p,o", "2:5: row 2: this quote is never closed"},
		{h + "a,p,\"open\nb,p,\"o\"", "2:5: row 2: got text after the quote"},
		{h + "a,p,\xcc\xee\xf1\xea\xe2\xe0", "save the file as CSV UTF-8"},
		{h + "a,p,é\nb,p,\xe9", "3:5: got the byte 0xE9"},
	} {
		_, err := Read(t.Context(), "facts.csv", []byte(c.text))
		if _, placed := errors.AsType[*diag.Error](err); !placed || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	base := mustRead(t, header+"\n4,a,'s-Hertogenbosch\n4,b,\"Iron\" Chancellor\n4,c,'4\n4,d,'=1+1\n4,e,-5\n4,'merge,4\n")
	want := []string{`<4> a "'s-Hertogenbosch"`, `<4> b "\"Iron\" Chancellor"`, `<4> c "4"`, `<4> d "=1+1"`, `<4> e "-5"`, `<4> merge "4"`}
	for i := range want {
		want[i] += " start..now"
	}
	if diff := cmp.Diff(want, dump(base)); diff != "" {
		t.Error(diff)
	}
}

func TestLifespans(t *testing.T) {
	base := mustRead(t, header+"\na,type,T,1,2\na,type,U,5,6\na,p,v,0,9\nb,p,v,3,4\nb,q,v,8,\nb,join,c,9,\n")
	for name, want := range map[string]Span{"a": {1, 6}, "b": {3, Now}, "c": Always()} {
		if got := base.Lifespan(base.Entity(name)); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestParseTime(t *testing.T) {
	dated, years := mustRead(t, towns), mustRead(t, header+"\na,p,v,1990")
	for _, c := range []struct {
		base       *Base
		text, want string
	}{
		{dated, "1960", "1960-01-01 1960-12-31"},
		{dated, "1960-02", "1960-02-01 1960-02-29"},
		{dated, "Now", "now now"},
		{years, "1,990", "1990 1990"},
		{years, "1990.00", "1990 1990"},
		{years, "1.99E+03", "1990 1990"},
		{years, "1990-10-03", "1990 1990"},
	} {
		span, err := c.base.ParseTime(c.text)
		if got := c.base.FormatTime(span.From) + " " + c.base.FormatTime(span.To); err != nil || got != c.want {
			t.Errorf("%s: got %s and %v, want %s", c.text, got, err, c.want)
		}
	}
	history, _ := new(Builder).Build()
	if _, err := history.ParseTime("1990-10-03"); err == nil {
		t.Error("a date was taken for an instant")
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, "facts.csv", []byte(header+strings.Repeat("\na,p,o", 5000))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// FuzzRead wants any file that is accepted to survive being written and read again.
func FuzzRead(f *testing.F) {
	for _, text := range spellings(f) {
		f.Add([]byte(text))
	}
	f.Add([]byte(header + "\n=a,'Merge,''=a,-500,1990-01\n4,split,'4,1990,,0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		base, err := Read(t.Context(), "facts.csv", data)
		if err != nil {
			return
		}
		var file bytes.Buffer
		if err := Write(t.Context(), &file, base); err != nil {
			if !strings.Contains(err.Error(), "cannot tell the literal") {
				t.Fatal(err)
			}
			return
		}
		if diff := cmp.Diff(dump(base), dump(mustRead(t, file.String()))); diff != "" {
			t.Fatalf("%s\n%s", diff, &file)
		}
	})
}

func BenchmarkReadCommunes(b *testing.B) {
	data, err := os.ReadFile(shareddata.Path(b, "communes.csv"))
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(b.Context(), "communes.csv", data); err != nil {
			b.Fatal(err)
		}
	}
}
