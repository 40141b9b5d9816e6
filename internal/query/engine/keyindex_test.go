package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/query/engine"
)

// keyedForms have KEY for a value.
var keyedForms = []string{
	"//*[@*=KEY]", "//a[KEY=@k]/..", "/*/*[@n=KEY][1]", "//*/*[@*=KEY][last()]", "//*[.//*[@id=KEY]]", "/*//*[@*=KEY]/@*",
	"//a[a=KEY]", "//*[.=KEY]", "/*/a[*/@k=KEY]", "//*[*/*=KEY]", "//a[@k=KEY and @n]", "//*[@*=KEY][*='']", "//p:a[@*=KEY]",
	"//*[@p:k=KEY]", "//a/*[1]/*[.=KEY]", "/*/*/*[@*=KEY]", "//a//b[.=KEY]", "(//*[.=KEY])[1]", "//a[@k=KEY or @n=KEY]",
	"/descendant-or-self::*/descendant-or-self::a[@*=KEY]", "//*[preceding-sibling::*[1]=KEY]", "/*/a[preceding-sibling::*[1]=KEY]/*",
	"//*[.=KEY]/following-sibling::*[1]", "//a[@*=KEY]/preceding-sibling::a[2]", "/*/*[following-sibling::b]",
	"//*[@k=KEY or @n='1' or .='x']", "//*[@k=KEY or @n]", "//*[(@k=KEY or *='') and (@n=1 or .=KEY)]", "/*/*/*[@*=KEY or a='x']",
	"//*[@k='x' or preceding-sibling::*[1]=KEY]", "//*[(@k|*)=KEY]", "//*[a[.=KEY]|@*[.=KEY]]", "//*[*[1][@*=KEY]/*]",
	"//*[*[position()=1 or .=KEY]]", "//*[*[preceding-sibling::*[1]=KEY]]", "//*[*[not(.=KEY)]]", "//*[*/parent::*[@*=KEY]]",
	"//*[text()=KEY]", "//a[*/text()=KEY]", "//*[*[text()[.=KEY]]]", "//*[@*/text()=KEY or a]", "//*[text()=' ']", "//a[.//text()=KEY]",
	"//a[normalize-space()=KEY]", "//*[normalize-space(a)=KEY]", "//*[string(@k)=KEY]", "//*[normalize-space(text())=KEY]",
	"//a[.//*=KEY]", "//a[descendant::a/@*=KEY]", "//a[.//@*=KEY]", "//a[*//.=KEY]", "//*[*=KEY]",
	"id(KEY)", "//a[id(KEY)]", "//b", "/*/a[2]", "/*/*[last()]", "/*/p:a[1]", "/*/*/a[last()-1]", "/*/*[position()<3][2]",
}

func TestPositionsEqualAWalkWhileSiblingsChange(t *testing.T) {
	var queries []*engine.Query
	for _, form := range []string{"//*/*[position() < 99]", "//*/a[position() < 99]", "//*/*[2]", "//*/b[last()]", "//*/p:*[1]"} {
		queries = append(queries, compile(t, form))
	}
	for seed := range *seeds {
		d := newDice(seed)
		h := &historian{dice: d, Graph: pick(d, randomHistory, randomCollection)(d, 15, 2)}
		h.instant = h.Now()
		keys := engine.EagerKeyIndex()
		for range 30 {
			for range pick(d, 1, 1, 4) {
				h.instant++
				h.change(0)
				h.bindPrefixes()
			}
			q := pick(d, queries...)
			walked, err := q.Run(t.Context(), h.Graph, h.Now(), nil)
			if err != nil { // the prefix is not declared
				continue
			}
			indexed, err := q.RunLatest(t.Context(), h.Graph, nil, keys)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := describe(indexed), describe(walked); got != want {
				t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
			}
		}
	}
}

func TestKeyIndexEqualsAWalk(t *testing.T) {
	selected := map[string]bool{}
	for seed := range *seeds {
		d := newDice(seed)
		h := &historian{dice: d, Graph: pick(d, randomHistory, randomCollection)(d, 40, 2)}
		h.instant = h.Now()
		keys := engine.EagerKeyIndex()
		if d.oneIn(4) {
			keys = &engine.KeyIndex{}
		}
		forms := make([]string, 12)
		for i := range forms {
			forms[i] = pick(d, keyedForms...)
		}
		for range 30 {
			h.instant++
			h.change(0)
			h.bindPrefixes()
			for _, form := range forms[d.IntN(len(forms)):] {
				value := pick(d, "", "1", "2", "x", "y", "x y", "en")
				key := pick(d, fmt.Sprintf("%q", value), "$key", "$key", "1", "-0", "(//@k)[1]", "//@n")
				q := compile(t, strings.ReplaceAll(form, "KEY", key))
				variables := engine.Variables{"key": engine.Text(value)}
				walked, wantErr := q.Run(t.Context(), h.Graph, h.Now(), variables)
				indexed, err := q.RunLatest(t.Context(), h.Graph, variables, keys)
				if (err == nil) != (wantErr == nil) {
					t.Fatalf("seed %d: %s: got the error %v, want %v", seed, form, err, wantErr)
				}
				if err != nil { // the prefix is not declared
					continue
				}
				if got, want := describe(indexed), describe(walked); got != want {
					t.Fatalf("seed %d: %s with %s, %q\ngot  %s\nwant %s", seed, form, key, value, got, want)
				}
				if indexed.Len() > 0 {
					selected[form] = true
				}
			}
		}
	}
	if len(selected) < len(keyedForms)*3/4 {
		t.Errorf("only %d of %d forms selected anything", len(selected), len(keyedForms))
	}
}
