package lineage

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// reading is a file, with some of what it says, and a piece of its one warning or of its error.
type reading struct{ file, encoding, says, warning, failure string }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		base, err := ReadWith(t.Context(), "f", []byte(r.file), ReadOptions{Encoding: r.encoding})
		if err != nil || r.failure != "" {
			if err == nil || r.failure == "" || !strings.Contains(err.Error(), r.failure) {
				t.Errorf("%q: got the error %v, want %q", r.file, err, r.failure)
			}
			continue
		}
		if got := strings.Join(dump(base), "\n"); !strings.Contains(got, r.says) {
			t.Errorf("%q: got\n%s\nwant %s", r.file, got, r.says)
		}
		warnings := base.Warnings()
		if len(warnings) != min(len(r.warning), 1) || !strings.Contains(fmt.Sprint(errors.Join(warnings...)), r.warning) {
			t.Errorf("%q: got the warnings %v, want %q", r.file, warnings, r.warning)
		}
	}
}

const (
	three = "subject,property,object\n"
	six   = header + "\n"
)

func TestColumns(t *testing.T) {
	var readings []reading
	for _, names := range []string{
		"start_date,end_date", "valid_from,valid_to", "since,until", "begin,end", "validFrom,validThrough",
		"Date From,Date To", "start-year,end-year", "started_at,ended_at", "effective_from_date,END DATE",
	} {
		readings = append(readings, reading{file: "subject,property,object," + names + "\na,p,o,1,2", says: `<a> p "o" 1..2`})
	}
	checkReadings(t, append(readings, []reading{
		{file: "subject,property,object,date\na,p,o,1\nb,p,o,2", warning: `f:1:25: the column "date" is ignored`},
		{file: "subject,property,object,since,from\na,p,o,1,2", says: "2..now", warning: `the column "since" is ignored`},
		{file: "subject,property,object,,\na,p,o,,x", warning: "column 5, which has no name,"},
		{file: six + "a,p,o,,,3", warning: "only links have weights"},
		{file: three + "a,became,b", warning: `for a link, write "becomes"`},
		{file: three + "a,name,x\nb,NAME,y", warning: `"name" and "NAME" differ only in case`},
		{file: three + "New York,p,x\nnew  york,p,y", warning: "are read as two entities"},
		{file: six + "Rome,type,Empire,-0027-01-01,0476-09-04", says: "-0027-01-01..0476-09-04"},
		{file: six + "Rome,type,Empire,−0044-03,-0027-01-16", says: "-0044-03-01..-0027-01-16"},
		{file: six + "a,p,o,-01/02/1990", failure: "want an integer or a date"},
	}...))
}

func TestJoinedFiles(t *testing.T) {
	const first, both = three + "a,p,o\n", "<a> p \"o\" start..now\n<b> q \"v\" 1..now"
	for _, second := range []string{
		"\ufeffsubject,property,object,from\nb,q,v,1",
		"\ufeff\"Subject\",\"Predicate\",\"Object\",\"Start\"\nb,q,v,1",
		"from,object,subject,property\n1,v,b,q",
		"subject;property;object;from\nb;q;v;1",
		"\"subject\"\t\"property\"\t\"object\"\t\"from\"\nb\tq\tv\t1",
	} {
		if diff := cmp.Diff(both, strings.Join(dump(mustRead(t, first+second)), "\n")); diff != "" {
			t.Errorf("%q: %s", second, diff)
		}
	}
	checkReadings(t, []reading{
		{file: six + "a,p,o" + six, failure: "as if two files were joined"},
		{file: first + "subject,property,object,note\nb,q,v,x", warning: `f:3:25: the column "note" is ignored`},
		{file: three + "verb,takes,object", says: `<verb> takes "object"`},
	})
}

func TestEntitiesAndLiterals(t *testing.T) {
	const kinds = "subject,property,object,object_kind\n"
	checkReadings(t, []reading{
		{file: three + "Burma,name,Burma\nMyanmar,formerName,Burma", says: `<Myanmar> formerName "Burma"`},
		{file: three + "FR,code,FR\nDE,code,DE", says: `<FR> code "FR"`},
		{file: three + "A,owner,A", says: `<A> owner "A"`, warning: "repeat their subject"},
		{file: three + "A,owner,A\nB,owner,A\nC,owner,A", says: `<A> owner <A>`},
		{file: three + "G,head,Kohl\nG,head,Adenauer\nKohl,type,Person", says: "<G> head <Kohl>"},
		{file: three + "a,p,v\na,p,w\na,p,x\na,p,y\na,p,b\nb,q,z", says: `<a> p "b"`, warning: "in only 1 of 5 rows"},
		{file: three + "1,staff,2\n2,staff,40\n3,staff,50\n4,staff,60\n5,staff,70", says: `<1> staff "2"`},
		{file: three + "1,owner,2\n2,type,Firm", says: `<1> owner "2"`, warning: "are numbers that are also ids"},
		{file: three + "1,part-of,2\n2,type,Firm", says: "<1> part-of <2>"},
		{file: three + "5501,owner,7702\n7702,type,Firm", says: "<5501> owner <7702>"},
		{file: kinds + "1,owner,2,Entity\n3,owner,1,", says: "<1> owner <2> start..now\n<3> owner <1>"},
		{file: kinds + "a,motto,b,literal\nb,motto,a,", says: `<b> motto "a"`},
		{file: kinds + "a,p,b,thing", failure: `want "entity", "literal" or nothing`},
	})
}

func TestWeights(t *testing.T) {
	const semicolons = "subject;property;object;weight\n"
	checkReadings(t, []reading{
		{file: semicolons + "a;join;b;1.000", failure: `the weight "1.000" is ambiguous: write 1000 or 1.0000`},
		{file: semicolons + "a;join;b;1.000\nc;join;d;2,5", says: "start..now 1000\n"},
		{file: semicolons + "a;join;b;1,125", says: " 1.125", warning: "is ambiguous"},
		{file: semicolons + "a;join;b;1 200,5", says: " 1200.5"},
		{file: six + "a,join,b,,,1.000", warning: `the weight "1.000" is ambiguous`},
		{file: six + "a,join,b,,,1.125\nc,join,d,,,0.5", says: " 1.125"},
		{file: six + "a,join,b,,,1.125\nc,area,\"10,5\"", says: " 1.125", warning: "is ambiguous"},
	})
}

func TestNumbersAreReadAsTheirFileWritesThem(t *testing.T) {
	commas, points := "subject;property;object\na;p;9,25", three+"a,p,9.25"
	for _, c := range []struct{ file, text, want string }{
		{commas, "1.000", "{1000 false} true"},
		{commas, "1,000", "{1.000 false} true"},
		{commas, "−1.234.567,5", "{-1234567.5 false} true"},
		{commas, "1\u00a0200", "{1200 false} true"},
		{commas, "2.5", "{2.5 false} true"},
		{points, "1,000", "{1000 false} true"},
		{points, "1'000.5e3", "{1000.5e3 false} true"},
		{three, "3.141", "{3.141 false} true"},
		{three, "3,141", "{3141 true} true"},
		{commas + "\nb;p;1.5", "1.000", "{1000 true} true"},
		{points, "1.2.3", "{ false} false"},
		{points, "1990-10-03", "{ false} false"},
		{points, "5 kg", "{ false} false"},
		{points, "-", "{ false} false"},
	} {
		if got := fmt.Sprint(mustRead(t, c.file).Number(c.text)); got != c.want {
			t.Errorf("%s in %q: got %s, want %s", c.text, c.file, got, c.want)
		}
	}
}

func TestEncodings(t *testing.T) {
	in := func(e encoding.Encoding, value string) string {
		file, err := e.NewEncoder().String(three + "a,p," + value + "\n")
		if err != nil {
			t.Fatal(err)
		}
		return file
	}
	checkReadings(t, []reading{
		{file: in(charmap.Windows1252, "„Süß“"), says: "„Süß“", warning: `read as Windows-1252, which gives "„Süß“"`},
		{file: in(charmap.Windows1252, "«\u00a0café\u00a0»"), says: "café", warning: "Windows-1252"},
		{file: in(charmap.Windows1252, "„Süß“"), encoding: "latin1", says: "„Süß“"},
		{file: in(charmap.Windows1250, "Plzeň"), warning: `"Plzeò"; if that is wrong`},
		{file: in(charmap.Windows1250, "Plzeň"), encoding: "CP-1250", says: "Plzeň"},
		{file: in(charmap.Macintosh, "Köln"), warning: "--encoding"},
		{file: in(charmap.Macintosh, "Genève"), failure: "--encoding"},
		{file: in(charmap.Macintosh, "Genève"), encoding: "Mac Roman", says: "Genève"},
		{file: in(charmap.CodePage850, "Köln"), encoding: "cp850", says: "Köln"},
		{file: in(charmap.Windows1252, "Köln"), encoding: "utf-8", failure: "f:2:6: got bytes that are not utf-8"},
		{file: "\ufeff" + three + "a,p,Köln", encoding: "cp1250", says: "Köln"},
	})
}

func TestWhatCouldBeMisreadIsWrittenSoThatItIsNot(t *testing.T) {
	const file = "subject,property,object,from,to,weight,object_kind\n" +
		"1,owner,2,-0027-01-16,-0026-02-03,,entity\nproperty,'subject,object\n1,join,2,-0027-03,,1.1250\n1,area,\"10,5\"\n"
	base := mustRead(t, file)
	var written strings.Builder
	if err := Write(t.Context(), &written, base); err != nil {
		t.Fatal(err)
	}
	again := mustRead(t, written.String())
	if diff := cmp.Diff(dump(base), dump(again)); diff != "" || len(dump(again)) != 4 || again.Warnings() != nil {
		t.Errorf("%s\n%v\n%s", diff, again.Warnings(), &written)
	}
}
