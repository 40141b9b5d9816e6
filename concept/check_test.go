package concept

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

func findings(t testing.TB, base *lineage.Base) (all []Finding) {
	t.Helper()
	for finding, err := range Check(t.Context(), base) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, finding)
	}
	return all
}

// Each case is a file, with its rows separated by spaces, that passes with one text for "?" and breaks one rule with another.
func TestEachRuleFiresAndPasses(t *testing.T) {
	const (
		succession = "A,type,T,1,4 B,type,T,5,9 "
		overlap    = "A,type,T,1,9 B,type,T,5,9 "
		absorption = "A,type,T,3,4 B,type,T,1,9 "
	)
	for _, c := range []struct {
		rule                Rule
		file, passes, fires string
		rows                []int
	}{
		{BuiltInLifespan, "Class,type,Thing,?", ",", "1,5", []int{2}},
		{FactLifespan, "A,type,T,1,4 A,p,v,2,?", "4", "5", []int{3}},
		{FactLifespan, overlap + "A,p,B,?,9", "5", "4", []int{4}},
		{ClassLifespan, "T,type,Class,?,9 A,type,T,5,9 A,type,U,1,4", "1", "5", []int{3}},
		{ClassLifespan, "A,type,Class,1,9 B,type,Class,?,9 A,subc,B,5,9", "1", "5", []int{4}},
		{ClassLifespan, "p,type,Prop,1,9 q,type,Prop,1,? p,subp,q,1,5", "9", "8", []int{4}},
		{PartOfCycle, "A,type,T B,type,T C,type,T A,part-of,A A,part-of,B,1,5 B,part-of,C C,part-of,A,?,9", "6", "5", []int{6, 7, 8}},
		{BecomesCycle, "A,becomes,B B,becomes,C C,becomes,?", "D", "A", []int{2, 3, 4}},
		{BecomesCycle, "A,becomes,?", "B", "A", []int{2}},
		{LinkCycle, "A,detach,B B,merge,?", "C", "A", []int{2, 3}},
		{BecomesOrder, "A,type,T,1,? B,type,T,5,9 A,becomes,B", "4", "5", []int{4}},
		{BecomesTime, "A,type,T,1,4 B,type,T,7,9 A,becomes,B,?", "4", "3", []int{4}},
		{BecomesTime, "A,type,T,1,4 B,type,T,7,9 A,becomes,B,?", "7", "8", []int{4}},
		{BecomesTime, "B,type,T,7,9 A,becomes,B,?", "2", "8", []int{3}},
		{JoinTime, "A,type,T,?,9 B,type,T,5,9 A,join,B,5", "5", "6", []int{4}},
		{SplitTime, "A,type,T,3,6 B,type,T,1,? A,split,B", "9", "5", []int{4}},
		{SplitTime, "A,type,T,1,4 B,type,T,?,9 A,split,B,4", "5", "6", []int{4}},
		{MergeTime, "B,type,T,1,4 A,merge,B,?", "4", "7", []int{3}},
		{DetachTime, "A,type,T,1,4 A,detach,B,?", "4", "7", []int{3}},
		{JoinTime, succession + "A,join,B,?", "5", "6", []int{4}},
		{JoinTime, "A,type,T,1,? B,type,T,5,9 A,join,B", "4", "3", []int{4}},
		{JoinTime, "A,type,T,1980,1990 B,type,T,1990-10-03 A,join,B,?", "1990", "1991", []int{4}},
		{JoinParts, succession + "A,join,B x,type,T x,part-of,B,5,9 x,part-of,?,1,4", "A", "C", []int{4}},
		{JoinParts, succession + "A,join,B x,part-of,A,1,4 y,part-of,B,5,9 x,becomes,?", "y", "z", []int{4}},
		{JoinParts, succession + "A,join,B x,part-of,B,?,9", "6", "5", []int{4}},
		{SplitTime, "A,type,T,1,? B,type,T,5,9 A,split,B A,split,C", "5", "2", []int{4, 5}},
		{SplitTime, succession + "A,split,B,?", "5", "6", []int{4}},
		{SplitParts, succession + "A,split,B x,type,T x,part-of,A,1,4 x,part-of,?,5,9", "B", "C", []int{4}},
		{MergeTime, "A,type,T,3,? B,type,T,1, A,merge,B", "4", "", []int{4}},
		{MergeTime, absorption + "A,merge,B,?", "4", "7", []int{4}},
		{MergeTime, "A,type,T,3,4 B,type,T,?,9 A,merge,B", "5", "6", []int{4}},
		{MergeParts, absorption + "A,merge,B x,type,T x,part-of,A,3,4 x,part-of,?,5,9", "B", "C", []int{4}},
		{DetachTime, overlap + "A,detach,B,?", "5", "6", []int{4}},
		{DetachTime, "A,type,T,1,? B,type,T,5,9 A,detach,B", "4", "3", []int{4}},
		{DetachParts, overlap + "A,detach,B x,type,T x,part-of,B,5,9 x,part-of,?,1,4", "A", "C", []int{4}},
	} {
		with := func(text string) []Finding {
			return findings(t, readBase(t, "subject,property,object,from,to\n"+strings.NewReplacer(" ", "\n", "?", text).Replace(c.file)))
		}
		if got := with(c.passes); got != nil {
			t.Errorf("%s with %q: got %v, want nothing", c.file, c.passes, got)
		}
		if got := with(c.fires); len(got) != 1 || got[0].Rule != c.rule || !slices.Equal(got[0].Rows, c.rows) {
			t.Errorf("%s with %q: got %v, want %s in rows %v", c.file, c.fires, got, c.rule, c.rows)
		}
	}
}

func TestCheckOfTheExamples(t *testing.T) {
	germany := example(t, "germany")
	want := []Finding{{
		Rule:     SplitTime,
		Message:  "Germany [1871, 1945] does not end when it splits at 1949 into West Germany [1949, 1990] and East Germany [1949, 1990]",
		Entities: []lineage.Term{germany.Entity("Germany"), germany.Entity("West Germany"), germany.Entity("East Germany")},
		Span:     lineage.Always(),
		Rows:     []int{26, 27},
	}}
	got := slices.Concat(findings(t, germany), findings(t, example(t, "labs")), findings(t, example(t, "biotechnology")))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPhasesAreConsistentAndQueryable(t *testing.T) {
	var b lineage.Builder
	ever := lineage.Span{From: 0, To: lineage.Now}
	parent := b.Phases(lineage.Phase{Name: "1", Span: lineage.Span{From: 0, To: 4}}, lineage.Phase{Name: "9", Span: lineage.Span{From: 5, To: lineage.Now}})
	child := b.Phases(lineage.Phase{Name: "2", Span: lineage.Span{From: 0, To: 2}}, lineage.Phase{Name: "7", Span: lineage.Span{From: 3, To: lineage.Now}})
	b.Fact(child[0], "part-of", parent[0], ever)
	b.Fact(parent[0], "size", b.Literal("2"), ever)
	base, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	if got := findings(t, base); got != nil {
		t.Error(got)
	}
	if diff := cmp.Diff([]string{"2|1|0|2", "2|1|3|4", "2|9|5|now"}, texts(t, base, "self::2/forward*/next::part-of")); diff != "" {
		t.Error(diff)
	}
}

func TestCheckStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var errs []error
	for _, err := range Check(ctx, example(t, "germany")) {
		errs = append(errs, err)
	}
	if len(errs) != 1 || !errors.Is(errs[0], context.Canceled) {
		t.Errorf("got %v", errs)
	}
}

func TestCommunes(t *testing.T) {
	base := readBase(t, readFile(t, shareddata.Path(t, "communes.csv")))
	if got := findings(t, base); got != nil {
		t.Errorf("got %d findings, such as %v", len(got), got[0])
	}
	want := []string{"Celles", "Chalinargues", "Chavagnac", "Neussargues en Pinatelle", "Neussargues-Moissac", "Sainte-Anastasie"}
	if diff := cmp.Diff(want, texts(t, base, "Select ?N (c15031_2025-01-01, backward*/next::name, ?N)")); diff != "" {
		t.Error(diff)
	}
}
