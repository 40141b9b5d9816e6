package lineage_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/snapchange"
	"github.com/google/go-cmp/cmp"
)

func baseOf(t *testing.T, xml string, scripts ...string) *lineage.Base {
	t.Helper()
	g, err := evograph.Parse("doc", []byte(xml))
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range scripts {
		var script *snapchange.Script
		if script, err = snapchange.Parse("script", []byte(text)); err == nil {
			_, err = script.Apply(t.Context(), g, snapchange.Stamp{})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	base, err := lineage.FromHistory(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return base
}

func linksOf(base *lineage.Base) (links []string) {
	for l := range base.Links(lineage.None, lineage.None) {
		links = append(links, fmt.Sprint(base.Text(l.From), " ", l.Kind, " ", base.Text(l.To), " ", l.Weight))
	}
	slices.Sort(links)
	return links
}

func TestPhasesAreNamedByTheirChanges(t *testing.T) {
	base := baseOf(t, `<r><lab id="a"><name>Old</name></lab><box/></r>`,
		`update(//name, "New")`, // change 7, and version 6 of the name
		`move(//lab, //box)`,    // the add is change 9
		`clone(//box, //lab, &100)`,
		`remove(//box, &2) create(/r, &200, <lab id="b"/>) becomes(&2, &200) weight 2.5`)
	want := []string{"2 becomes 7 1", "4 becomes 6 1", "6 detach 17 1", "7 becomes 9 1", "9 becomes 200 2.5", "9 detach 100 1"}
	if diff := cmp.Diff(want, linksOf(base)); diff != "" {
		t.Error(diff)
	}
	var facts []string
	for f := range base.Facts(base.Entity("9"), lineage.None, lineage.None) {
		facts = append(facts, fmt.Sprint(base.Text(f.Property), "=", base.Text(f.Object), f.Span))
	}
	slices.Sort(facts)
	if diff := cmp.Diff([]string{"id=a{2 4}", "name=New{2 4}", "part-of=5{2 4}", "type=lab{2 4}"}, facts); diff != "" {
		t.Error(diff)
	}
	for finding := range concept.Check(t.Context(), base) {
		t.Error(finding.Message)
	}
}

// valuesAt is the slow twin: each element's literal facts, read from one snapshot.
func valuesAt(v graph.View) (elements []string) {
	for element := graph.Row(1); int(element) < v.Len(); element++ {
		if v.Kind(element) != xmltext.Element || !v.Holds(element) {
			continue
		}
		facts, own := []string{"type=" + v.Name(element)}, ""
		for _, child := range v.Children(element) {
			_, declares := xmltext.DeclaredPrefix(v.Name(child))
			switch text, only := v.OnlyText(child); {
			case v.Kind(child) == xmltext.Text:
				own += v.Meaning(child)
			case v.Kind(child) == xmltext.Attribute && !declares:
				facts = append(facts, v.Name(child)+"="+v.Meaning(child))
			case v.Kind(child) == xmltext.Element && only && text != "":
				facts = append(facts, v.Name(child)+"="+text)
			}
		}
		if !xmltext.IsBlank(own) {
			facts = append(facts, "text="+own)
		}
		slices.Sort(facts)
		elements = append(elements, fmt.Sprint(slices.Compact(facts)))
	}
	slices.Sort(elements)
	return elements
}

func TestPhasesHoldWhatEachSnapshotDoes(t *testing.T) {
	for seed := range uint64(40) {
		g := randomhistory.Build(t, seed, 15, nil)
		base, err := lineage.FromHistory(t.Context(), (*evograph.Graph)(g))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, at := range g.Instants() {
			// An element that is moved between two snapshots of a script is compared at the second.
			if s := g.StepAt(at); g.Op(s) == graph.Add && s < g.LastStep() && g.Op(s+1) == graph.Remove {
				continue
			}
			var got []string
			for term := range lineage.Term(base.Len()) {
				if !base.IsEntity(term) || !base.Lifespan(term).Contains(lineage.Span{From: lineage.Time(at), To: lineage.Time(at)}) {
					continue
				}
				var facts []string
				for f := range base.Facts(term, lineage.None, lineage.None) {
					if base.Text(f.Property) != "part-of" {
						facts = append(facts, base.Text(f.Property)+"="+base.Text(f.Object))
					}
				}
				slices.Sort(facts)
				got = append(got, fmt.Sprint(facts))
			}
			slices.Sort(got)
			if diff := cmp.Diff(valuesAt(g.At(at)), got); diff != "" {
				t.Fatalf("seed %d, instant %d: %s", seed, at, diff)
			}
		}
		for finding := range concept.Check(t.Context(), base) {
			if len(g.Lineages()) == 0 && finding.Rule != concept.DetachParts {
				t.Errorf("seed %d: %s", seed, finding.Message)
			}
		}
	}
}
