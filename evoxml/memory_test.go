package evoxml_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/snapchange"
)

func numbered(form string, count int) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, form, i)
	}
	return out.String()
}

// All that is allocated is counted, which is more than the peak, and does not depend on the collector.
func TestReadingAllocatesWithinItsStatedBound(t *testing.T) {
	check := func(name, file string, mostPerByte uint64) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := evoxml.Read(t.Context(), name, strings.NewReader(file), snapchange.Stamp{}); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		perByte := (after.TotalAlloc - before.TotalAlloc) / uint64(len(file))
		t.Logf("%s: %d times its size", name, perByte)
		if perByte > mostPerByte {
			t.Errorf("%s took %d times its size, want at most %d", name, perByte, mostPerByte)
		}
	}
	store := teststore.New(t)
	teststore.Commit(t, store, "<l>"+numbered(`<a id="%d"><b>1</b></a>`, 4000)+"</l>")
	doc := teststore.Commit(t, store, "<l>"+numbered(`<a id="%d"><b>2</b></a>`, 4000)+"</l>")
	for _, form := range []evoxml.Form{evoxml.Paper, evoxml.Compact} {
		var file strings.Builder
		if err := evoxml.Write(t.Context(), &file, doc.Graph(), form); err != nil {
			t.Fatal(err)
		}
		check(form.String(), file.String(), 15)
	}
	check("the densest file", byHand("<r>"+strings.Repeat("<a/>x", 20_000)+"</r>", ""), 200)
}

func TestDeclarationsThatEveryRootRepeatsAreBounded(t *testing.T) {
	file := byHand(strings.Repeat("<r/>", 1000), "")
	file = strings.Replace(file, "<evo:DataRoot", "<evo:DataRoot"+numbered(` xmlns:p%d="u"`, 200), 1)
	_, err := evoxml.Read(t.Context(), "f", strings.NewReader(file), snapchange.Stamp{})
	if !errors.Is(err, limit.ErrExceeded) {
		t.Errorf("got %v, want a limit", err)
	}
}
