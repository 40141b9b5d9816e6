package engine_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestQueriesOfACollection(t *testing.T) {
	doc := teststore.CommitFolder(t, teststore.New(t),
		teststore.Files{
			"a.xml": `<!--top--><r xmlns:p="urn:a"><p:x/><e xml:id="i">A</e><ref to="i"/></r>`,
			"b.xml": `<r xmlns:p="urn:b" xmlns:q="urn:a"><p:x/><q:x/><e xml:id="i">B</e><ref to="i"/><n>1</n></r>`,
			"c.xml": `<s><ref to="i"/><n>1</n></s>`,
		},
		teststore.Files{
			"a.xml": `<!--top--><r xmlns:p="urn:a"><p:x/><e xml:id="i">A</e><ref to="i"/></r>`,
			"b.xml": `<r xmlns:p="urn:b" xmlns:q="urn:a"><p:x/><q:x/><e xml:id="i">B</e><ref to="i"/><n>2</n></r>`,
			"c.xml": `<s><ref to="i"/><n>3</n></s>`,
		})
	for _, c := range []struct{ focus, source, want string }{
		{"", "count(/node())", "4"},
		{"", "count(/s/preceding-sibling::r)", "2"},
		{"", "count(//n/ancestor::node())", "3"},
		{"", "string(/)", "AB23"},
		{"", "count(//p:x)", "2"},
		{"", "count(//q:x)", "1"},
		{"", "count(id('i'))", "2"},
		{"", "file(//ref[id(@to) = 'B'])", "b.xml"},
		{"", "count(//ref[id(@to) = 'A'])", "2"},
		{"", "file(<//update>[2])", "c.xml"},
		{"", "file()", ""},
		{"", "sum(//n[ts()])", "7"},
		{"c.xml", "file()", "c.xml"},
		{"c.xml", "sum(//n[ts()])", "4"},
		{"c.xml", "count(<//update>)", "1"},
		{"a.xml", "count(<//*>)", "0"},
	} {
		g := (*graph.Graph)(doc.Graph()).Borrow()
		g.SetFocus(c.focus)
		if got := query(t, g, c.source).String(); got != c.want {
			t.Errorf("%s in %q = %q, want %q", c.source, c.focus, got, c.want)
		}
	}
}

func TestAChangeHasItsOwnMaker(t *testing.T) {
	g := parseXML(t, "<a/>")
	g.AppendRecord(graph.Record{})
	g.ApplyAtomicChange(graph.Rename, 1, 1)
	g.Credit(g.AddOrigin(graph.Origin{Instant: 1, Date: time.Unix(86400, 0), Author: "maker", Message: "why"}))
	g.AppendRecord(graph.Record{Author: "merger", Message: "Merge"})
	got := query(t, g, "concat(</*/@author>, ' ', </*/@date>, ' ', </*/@message>)").String()
	if want := "maker 1970-01-02T00:00:00Z why"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// xmllintFiles returns the line that xmllint gives for an expression in each of some files.
func xmllintFiles(t *testing.T, folder string, paths []string, source string) []string {
	t.Helper()
	command := exec.Command("xmllint", append([]string{"--nonet", "--nocdata", "--xpath", source}, paths...)...)
	command.Dir = folder
	out, err := command.Output()
	lines := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
	if err != nil || len(lines) != len(paths) {
		t.Fatalf("xmllint gave %d answers to %s in %d files: %v", len(lines), source, len(paths), err)
	}
	return lines
}

func TestRealCollectionsEqualXmllint(t *testing.T) {
	needXmllint(t)
	for _, c := range []struct{ name, folder, sample, key string }{
		{"exoplanets", "systems", "H*.xml", "normalize-space((//*[local-name() = 'discoveryyear'])[1])"},
		{"russian-drama", "tei", "g*.xml", "normalize-space((//*[local-name() = 'author'])[1])"},
	} {
		t.Run(c.name, func(t *testing.T) {
			repository := testgit.FromBundle(t, "collections/"+c.name+".bundle")
			var options c2d.ImportGitOptions
			if os.Getenv("C2D_LONG") == "" {
				options.Include = []string{c.sample}
				const early = 5
				commits := strings.Fields(repository.Git("log", "--first-parent", "--reverse", "--format=%H", "--", c.folder))
				repository.Git("checkout", "-q", commits[early])
			}
			store := teststore.New(t)
			teststore.Must(store.ImportGit(t.Context(), "d", repository.Dir, c.folder, options))
			doc := teststore.Must(store.Document(t.Context(), "d"))
			compareWithFiles(t, doc, filepath.Join(repository.Dir, c.folder), c.key)
		})
	}
}

// compareWithFiles compares totals, each file's key, and how many files share the last file's.
func compareWithFiles(t *testing.T, doc *c2d.Document, folder, key string) {
	g, paths := (*graph.Graph)(doc.Graph()), doc.Files(doc.Now())
	for _, source := range []string{"count(//*)", "count(//@*)", "count(//text())", "count(/node())", "string-length(/)"} {
		total := 0.0
		for _, line := range xmllintFiles(t, folder, paths, source) {
			total += teststore.Must(strconv.ParseFloat(line, 64))
		}
		if got := query(t, g, source).Number(); got != total {
			t.Errorf("%s = %v, want %v", source, got, total)
		}
	}
	keys := xmllintFiles(t, folder, paths, "concat('=', "+key+")")
	sharers := 0
	for i, path := range paths {
		file := (*graph.Graph)(teststore.Must(doc.File(path)).Graph())
		if got := "=" + query(t, file, key).String(); got != keys[i] {
			t.Errorf("%s in %s %s, want %s", key, path, got, keys[i])
		}
		if keys[i] == keys[len(keys)-1] {
			sharers++
		}
	}
	join := fmt.Sprintf("count(/*[%s = %s])", strings.Replace(key, "//", ".//", 1), strings.Replace(key, "//", "/*[last()]//", 1))
	if got := query(t, g, join).Number(); got != float64(sharers) {
		t.Errorf("%s = %v, want %d", join, got, sharers)
	}
}

func TestPathsSelectJustTheirNodeInTheirFile(t *testing.T) {
	for seed := range *seeds {
		g := randomCollection(newDice(seed), 60, 10)
		for it := range query(t, g, "//node() | //@*").Items() {
			file := g.Borrow()
			file.SetFocus(it.File())
			found := slices.Collect(query(t, file, it.Path()).Items())
			if len(found) != 1 || !slices.Equal(found[0].Trail(), it.Trail()) {
				t.Fatalf("seed %d: %s selects %d nodes in %s, want just %v", seed, it.Path(), len(found), it.File(), it.Trail())
			}
		}
	}
}
