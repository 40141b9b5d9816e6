package lineage

import (
	"context"
	"maps"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

// factsAt returns the facts that hold at a time.
func factsAt(b *Base, t Time) map[[3]string]bool {
	facts := map[[3]string]bool{}
	for f := range b.Facts(None, None, None) {
		if f.Span.Contains(Span{From: t, To: t}) {
			facts[[3]string{b.Text(f.Subject), b.Text(f.Property), b.Text(f.Object)}] = true
		}
	}
	return facts
}

// closure applies each rule to each pair of facts, until nothing is new. The one literal is "value".
func closure(stated map[[3]string]bool) map[[3]string]bool {
	facts := maps.Clone(stated)
	for size := -1; size < len(facts); {
		size = len(facts)
		for f := range maps.Clone(facts) {
			for rule := range maps.Clone(facts) {
				climbs := rule[1] == "subc" && (f[1] == "subc" || f[1] == "type") || rule[1] == "subp" && f[1] == "subp"
				if climbs && f[2] == rule[0] {
					facts[[3]string{f[0], f[1], rule[2]}] = true
				}
				switch {
				case f[1] != rule[0]:
				case rule[1] == "subp":
					facts[[3]string{f[0], rule[2], f[2]}] = true
				case rule[1] == "dom":
					facts[[3]string{f[0], "type", rule[2]}] = true
				case rule[1] == "rng" && f[2] != "value":
					facts[[3]string{f[2], "type", rule[2]}] = true
				}
			}
		}
	}
	return facts
}

func TestInferenceEqualsAFixedPointAtEachTime(t *testing.T) {
	properties := []string{"subc", "subp", "type", "dom", "rng", "p", "q"}
	names := rapid.SampledFrom(append([]string{"a", "b", "p"}, properties...))
	const last = 6
	inferred := 0
	rapid.Check(t, func(t *rapid.T) {
		var b Builder
		for range rapid.IntRange(4, 24).Draw(t, "facts") {
			from := Time(rapid.IntRange(0, last).Draw(t, "from"))
			to := from + Time(rapid.IntRange(0, last).Draw(t, "length"))
			span := rapid.SampledFrom([]Span{{From: from, To: to}, {From: Start, To: to}, {From: from, To: Now}}).Draw(t, "span")
			property, object := rapid.SampledFrom(properties).Draw(t, "property"), b.Entity(names.Draw(t, "object"))
			if property == "q" && from%2 == 0 {
				object = b.Literal("value")
			}
			b.Fact(b.Entity(names.Draw(t, "subject")), property, object, span)
		}
		base, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		before := account(base, base.Text)
		entailed, err := base.Infer(context.Background())
		if err != nil {
			t.Fatal(err)
		}
		for at := Time(-1); at <= 2*last+1; at++ {
			want := closure(factsAt(base, at))
			inferred += len(want) - len(factsAt(base, at))
			if got := factsAt(entailed, at); !maps.Equal(want, got) {
				t.Fatalf("at %d: %s", at, cmp.Diff(want, got))
			}
		}
		if diff := cmp.Diff(before, account(base, base.Text)); diff != "" {
			t.Fatalf("the stated base has changed: %s", diff)
		}
	})
	if inferred < 1000 {
		t.Errorf("only %d facts were inferred", inferred)
	}
}
