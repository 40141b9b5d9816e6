package concept

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

// The twin lists every fact and link, and keeps those that the pattern allows.
func TestAStatementIsOneWholeFactOrLink(t *testing.T) {
	for seed := range uint64(100) {
		base, file := randomBase(t, rand.New(rand.NewPCG(seed, 1)))
		var all [][3]string
		for f := range base.Facts(lineage.None, lineage.None, lineage.None) {
			all = append(all, [3]string{base.Text(f.Subject), base.Text(f.Property), base.Text(f.Object)})
		}
		for l := range base.Links(lineage.None, lineage.None) {
			all = append(all, [3]string{base.Text(l.From), l.Kind.String(), base.Text(l.To)})
		}
		want := map[string][]string{}
		add := func(query string, holds bool, values ...string) {
			if holds {
				want[query] = append(want[query], strings.Join(values, "|"))
			} else if want[query] == nil {
				want[query] = []string{}
			}
		}
		for _, s := range all {
			add("Select * (?S, ?P, ?O)", true, s[:]...)
			add("Select * (a, ?P, ?O)", s[0] == "a", s[1], s[2])
			add("Select * (?S, ?P, b)", s[2] == "b", s[0], s[1])
			add("Select * (?S, ?P, ?S)", s[0] == s[2], s[0], s[1])
			for _, next := range all {
				add("Select * (?S, ?P, ?O) AND (?O, ?P, ?Z)", s[2] == next[0] && s[1] == next[1], s[0], s[1], s[2], next[2])
			}
		}
		for query, rows := range want {
			slices.Sort(rows)
			if got := slices.Sorted(slices.Values(texts(t, base, query))); !slices.Equal(got, slices.Compact(rows)) {
				t.Fatalf("seed %d: %s\n%s\ngot %v, want %v", seed, query, file, got, rows)
			}
		}
	}
}

func TestBracesKeepTheLinksThatHappenedThen(t *testing.T) {
	base := readBase(t, strings.ReplaceAll("subject,property,object,from,to "+
		"A,becomes,B,1950 B,becomes,C,1960 C,split,D,1970 X,becomes,Y "+
		"P,type,T,1569,1795 R,type,T,1721,1917 U,type,T,1922,1991 P,split,R R,becomes,U", " ", "\n"))
	for query, want := range map[string][]string{
		"becomes{1950}":                   {"A|B"},
		"becomes{1970}":                   nil,
		"forward{1955, 1970}":             {"B|C", "C|D"},
		"backward{1965,}":                 {"D|C"},
		"becomes^-1{1950}":                {"B|A"},
		"becomes{1950}^-1":                {"B|A"},
		"forward{1950, 1970}::C":          {"B|C"},
		"self::A/forward{, 1960}*":        {"A|A", "A|B", "A|C"},
		"forward{1950, 1960}*/self::C":    {"A|C", "B|C", "C|C"},
		"e-edge{1970}":                    {"C|split"},
		"forward{1795} | forward{1922}":   {"P|R", "R|U"}, // by their lifespans
		"Select ?Y {?X, split{1970}, ?Y}": {"D"},
	} {
		if diff := cmp.Diff(want, texts(t, base, query)); diff != "" {
			t.Errorf("%s: %s", query, diff)
		}
	}
	for query, want := range map[string]string{
		"next{1950}":               "braces say when a link happened",
		"forward*{1950}":           "right after an axis",
		"forward{1960, 1950}":      "ends (1950) before it starts",
		"forward{soon}":            "1:9: ",
		"Select * (A, ?P/next, B)": "no part of a path",
	} {
		if _, err := try(t.Context(), base, query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", query, err, want)
		}
	}

	q, _ := Parse("becomes{1950}")
	var warnings []error
	for range q.RunWith(t.Context(), base, RunOptions{Warn: func(w error) { warnings = append(warnings, w) }}) {
	}
	if len(warnings) != 1 || !strings.Contains(fmt.Sprint(warnings), "left out, such as (X, becomes, Y)") {
		t.Errorf("got %v, want a warning of the link with no time", warnings)
	}
}

func TestTheCommunesThatMergedOnOneDay(t *testing.T) {
	base := readBase(t, readFile(t, shareddata.Path(t, "communes.csv")))
	for query, want := range map[string]int{"becomes[2016-01-01]": 8749, "becomes{2016-01-01}": 1018} {
		if got := len(run(t, base, query)); got != want {
			t.Errorf("%s: got %d links, want %d", query, got, want)
		}
	}
}
