package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/query/engine"
)

func TestKeyIndexEqualsAWalk(t *testing.T) {
	nonEmpty := 0
	for seed := range *seeds {
		d := newDice(seed)
		h := &historian{dice: d, Graph: randomHistory(d, 40, 2)}
		h.instant = h.Now()
		var keys engine.KeyIndex
		for range 40 {
			h.instant++
			h.change(0)
			h.bindPrefixes()
			form := pick(d, "//*[@*=%q]", "//a[%q=@k]/..", "/*/*[@n=%q][1]", "//*/*[@*=%q][last()]", "//*[.//*[@id=%q]]", "/*//*[@*=%q]/@*")
			key := pick(d, "", "1", "2", "x", "y", "x y", "en")
			source := fmt.Sprintf(form, key)
			q := compile(t, pick(d, source, strings.Replace(form, "%q", "$key", 1)))
			indexed, err := q.RunLatest(t.Context(), h.Graph, engine.Variables{"key": engine.Text(key)}, &keys)
			if err != nil {
				t.Fatal(err)
			}
			got, want := describe(indexed), describe(query(t, h.Graph, source))
			if got != want {
				t.Fatalf("seed %d: %s\ngot  %s\nwant %s", seed, source, got, want)
			}
			nonEmpty += min(indexed.Len(), 1)
		}
	}
	if nonEmpty < *seeds {
		t.Errorf("only %d queries selected anything", nonEmpty)
	}
}
