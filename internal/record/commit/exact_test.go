package commit_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func must[T any](value T, err error) T { return teststore.Must(value, err) }

func readFile(path string) []byte { return must(os.ReadFile(path)) }

func TestOddSpellingsComeBackAloneAndInTurn(t *testing.T) {
	var files []string
	for _, path := range must(filepath.Glob("../../../testdata/exact/*.xml")) {
		files = append(files, string(readFile(path)))
	}
	store := teststore.New(t)
	for i, xml := range files {
		name := string(rune('A' + i))
		must(store.Commit(t.Context(), name, []byte(xml), c2d.CommitOptions{}))
		if got := teststore.Latest(must(store.Document(t.Context(), name))); got != xml {
			t.Errorf("got %q, want %q", got, xml)
		}
	}
	// Each file follows each other one.
	var turns []string
	for i, a := range files {
		for _, b := range files[i+1:] {
			turns = append(turns, a, b)
		}
	}
	turns = slices.Compact(turns)
	teststore.Commit(t, store, turns...)
	doc := teststore.Load(t, store)
	for at, want := range turns {
		if got := teststore.Snapshot(doc, c2d.Instant(at)); got != want {
			t.Errorf("instant %d: got %q, want %q", at, got, want)
		}
	}
	if len(files) != 8 {
		t.Errorf("tried %d files, want 8", len(files))
	}
}

func TestConformanceFilesComeBackInTurn(t *testing.T) {
	store := teststore.New(t)
	archive := shareddata.Archive(t, "xmlconf.tar.gz")
	var names, taken []string
	for name := range archive {
		if strings.HasSuffix(name, ".xml") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range names {
		outcome, err := store.Commit(t.Context(), "d", archive[name], c2d.CommitOptions{File: name})
		if refuse := strings.Contains(name, "not-wf/"); refuse != errors.As(err, new(*c2d.SourceError)) || !refuse && err != nil {
			t.Errorf("%s: %v", name, err)
		} else if outcome.Recorded {
			taken = append(taken, name)
		}
	}
	doc := teststore.Load(t, store)
	for at, name := range taken {
		if got := teststore.Snapshot(doc, c2d.Instant(at)); got != string(archive[name]) {
			t.Errorf("%s came back as %q", name, got)
		}
	}
}

func TestFormattingTakesAnInstantAndNothingElse(t *testing.T) {
	doc := teststore.Commit(t, teststore.New(t), `<a x="1" y="2"><b>&lt;</b><c/></a>`,
		"<?xml version='1.0'?>\r\n<!DOCTYPE a>\r\n<a y='2' x='&#49;'>\r\n <b><![CDATA[<]]></b>\r\n <c></c>\r\n</a>")
	record := slices.Collect(must(doc.Log(t.Context(), c2d.LogOptions{})))[0]
	edits := slices.Collect(must(doc.Diff(0, 1)).Edits())
	versions := must(doc.Query(t.Context(), "(//* | //@*)[ts()]", 1, c2d.QueryOptions{Count: true})).Value
	if record.Instant != 1 || record.Changes != nil || edits != nil || versions != "5" {
		t.Errorf("got %+v, the edits %v and %s versions; want instant 1, no changes and 5 versions", record, edits, versions)
	}
}
