package coalesce

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

const (
	patents = "$x(isHolder:$y) :- $x(name:'AT&T Labs Inc.', isHolder:$y)"
	celles  = "$x(name:$n) :- $x(code:'15031', name:$n)"
)

func readBase(t testing.TB, text string) *lineage.Base {
	t.Helper()
	base, err := lineage.Read(t.Context(), "facts.csv", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return base
}

func readFile(t testing.TB, path string) *lineage.Base {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return readBase(t, string(data))
}

func try(ctx context.Context, base *lineage.Base, query string, top int) ([]Answer, error) {
	q, err := Parse(query)
	if err != nil {
		return nil, err
	}
	answers := []Answer{}
	for answer, err := range q.Run(ctx, base, top) {
		if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

func run(t testing.TB, base *lineage.Base, query string, top int) []Answer {
	t.Helper()
	answers, err := try(t.Context(), base, query, top)
	if err != nil {
		t.Fatal(diag.Report(err))
	}
	return answers
}

func brief(answers []Answer) (lines []string) {
	for _, a := range answers {
		lines = append(lines, fmt.Sprint(a.Cost, " ", headOf(a)))
	}
	return lines
}

func wantAnswers(t *testing.T, base *lineage.Base, query string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, brief(run(t, base, query, 0))); diff != "" {
		t.Errorf("%s\n%s", query, diff)
	}
}

func TestLabs(t *testing.T) {
	labs := readFile(t, "../examples/labs.csv")
	wantAnswers(t, labs, patents, "0 e1 P2P Video", "2 e1+e2+e3 ASR", "3 e1+e2+e3+e4 Laser", "3 e1+e2+e3+e5 VoIP")
	wantAnswers(t, labs, "$x :- $x(isHolder:Laser, isHolder:“ASR”).", "1 e3+e4")
	wantAnswers(t, labs, "e1(partner:$p) :- e1(partner:$p)", "1 e1+e2 e5")
	wantAnswers(t, labs, "$p(has:$v) :- $x(partner:$p), $p(isHolder:$v), $x ≠ $p, $v < 'M'", "1 e3+e5 ASR", "2 e3+e4+e5 Laser")
	wantAnswers(t, labs, "found($n:yes) :- $x($n:e4)", "2 found yes")
	wantAnswers(t, labs, "$x() :- $x(), $x > e3.", "0 e4", "0 e5")
	wantAnswers(t, labs, "$x() :- $x(), 2 > 10")
}

func TestFractionalWeightsAddExactly(t *testing.T) {
	base := readBase(t, "subject,property,object,weight\na,k,v\nc,n,1\nd,n,2\na,join,b,0.1\nb,join,c,0.2\na,join,d,0.3")
	wantAnswers(t, base, "$x(n:$n) :- $x(k:v, n:$n)", "0.3 a+d 2", "0.3 a+b+c 1")
}

// Apart, each pair needs 4 links; through the middle, both together need 7.
func TestVariablesShareLinks(t *testing.T) {
	file := "subject,property,object\nx,p,1\ny,p,2\nu,p,3\nv,p,4\n"
	for _, route := range []string{"xabcy", "uefgv", "xijkmy", "ui", "mv"} {
		for i := range len(route) - 1 {
			file += fmt.Sprintf("%c,becomes,%c\n", route[i], route[i+1])
		}
	}
	const query = "$s(other:$t) :- $s(p:1, p:2), $t(p:3, p:4)"
	wantAnswers(t, readBase(t, file), query, "7 i+j+k+m+u+v+x+y i+j+k+m+u+v+x+y")
	wantAnswers(t, readBase(t, file), query+", $s != $t", "8 a+b+c+x+y e+f+g+u+v")
}

func TestLiteralThatSpellsAnEntity(t *testing.T) {
	base := readBase(t, "subject,property,object\n1,bin,'4\n2,part-of,4\n4,becomes,5\n5,type,shelf")
	wantAnswers(t, base, "$x(p:$p) :- $x($p:4)", "0 1 bin", "0 2 part-of")
	wantAnswers(t, base, "$x(in:$y) :- $x($p:$y), $y(type:shelf)", "1 2 4+5")
}

func TestCommunes(t *testing.T) {
	cheapest := map[string]float64{}
	for _, a := range slices.Backward(run(t, readFile(t, shareddata.Path(t, "communes.csv")), celles, 0)) {
		cheapest[a.Attributes[0].Value] = a.Cost
	}
	want := map[string]float64{"Celles": 0, "Neussargues en Pinatelle": 2, "Neussargues-Moissac": 4, "Chalinargues": 4, "Chavagnac": 4, "Sainte-Anastasie": 4}
	if diff := cmp.Diff(want, cheapest); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsHaveAPlace(t *testing.T) {
	for query, want := range map[string]string{
		"":                              "1:1: got the end of the query, want a head",
		"$x(name:$n)":                   `1:12: got the end of the query, want ":-"`,
		"$x(a:$y) :- $x(a:$z)":          "1:6: $y is unbound",
		"$x :- $x(a:$year),\n$yaer > 3": `2:1: $yaer is unbound: no atom of the body has it; did you mean "$year"?`,
		"$x :- $x(a:b), $y = $x":        "1:16: $y is unbound",
		"$x :- $x(a b)":                 `1:12: got "b", want ":"`,
		"$x :- $x(name:Bell Labs)":      "1:20: got \"Labs\", want \",\" or \")\"; put quotes",
		"$x :- $x(a:'b)":                "1:12: this quote is never closed",
		"?x :- ?x(a:b)":                 "1:1: got \"?x\", want a variable such as $x",
		"$x :- $x(a:b) $x(c:d)":         `1:15: got "$", want ","`,
		"a :- 1 < 2":                    "1:6: got only comparisons",
		strings.Repeat("(", 50_000):     `1:1: got "("`,
		"$x :- $x(" + strings.Repeat("a:b,", 50_000): "limit of 1000",
	} {
		_, err := Parse(query)
		if _, placed := errors.AsType[*diag.Error](err); !placed || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", query, err, want)
		}
	}
}

// crowd returns n unlinked entities, each with a number, in no helpful order.
func crowd(t testing.TB, n int) *lineage.Base {
	var file strings.Builder
	file.WriteString("subject,property,object\n")
	for i := range n {
		fmt.Fprintf(&file, "e%d,n,%[1]d\n", (i*7919+n/2)%n)
	}
	return readBase(t, file.String())
}

func TestTopStopsEarlyWhereAllIsRefused(t *testing.T) {
	base := crowd(t, 5000)
	query := "$x(n:$m) :- $x(n:$n), $y(n:$m)"
	if diff := cmp.Diff([]string{"0 e0 0", "0 e0 1", "0 e0 2"}, brief(run(t, base, query, 3))); diff != "" {
		t.Error(diff)
	}
	wide := strings.Replace(query, "n:$m", strings.Repeat("n:$m,", 400)+"n:$m", 1)
	if _, err := try(t.Context(), base, wide, 0); !errors.Is(err, limit.ErrExceeded) {
		t.Errorf("got %v", err)
	}
}

// Pairing these phases with each other would pass the limit.
func TestManyPhasesAreNotPaired(t *testing.T) {
	const phases = 5000
	var file strings.Builder
	file.WriteString("subject,property,object\n")
	for i := range phases {
		fmt.Fprintf(&file, "p%d,type,part\np%[1]d,bin,%[1]d\np%[1]d,price,%[1]d\np%[1]d,becomes,p%d\n", i, i+1)
	}
	answers := run(t, readBase(t, file.String()), "$x(bin:$b) :- $x(type:part, price:$p, bin:$b)", 0)
	if len(answers) != phases || answers[phases-1].Cost != 0 {
		t.Errorf("got %d answers, want %d at no cost", len(answers), phases)
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	base := crowd(t, 5000)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := try(ctx, base, "$x :- $x(n:$a), $y(n:$b), $z(n:$c), $a < $c, $b < $c, $c < 0", 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestConcurrentRuns(t *testing.T) {
	base := readFile(t, "../examples/labs.csv")
	q, err := Parse(patents)
	if err != nil {
		t.Fatal(err)
	}
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			total := 0.0
			for answer := range q.Run(t.Context(), base, 0) {
				total += answer.Cost
			}
			if total != 8 {
				t.Errorf("the costs add up to %v, want 8", total)
			}
		})
	}
	runs.Wait()
}

// FuzzQuery wants a positioned error, or else a top that is the start of the full ranking.
func FuzzQuery(f *testing.F) {
	for _, query := range []string{"$x(h:$h) :- $x(head:'Helmut Kohl', head:$h)", "Bonn($p:$y, a:b) :- Bonn($p:$y), $y(), $z($q:$v), $z != $y, $p = 'part-of'."} {
		f.Add(query)
	}
	base := readFile(f, "../examples/germany.csv")
	f.Fuzz(func(t *testing.T, query string) {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		all, err := try(ctx, base, query, 0)
		top, _ := try(ctx, base, query, 3)
		if _, placed := errors.AsType[*diag.Error](err); placed || ctx.Err() != nil {
			return
		}
		if diff := cmp.Diff(all[:min(3, len(all))], top); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}
