package treediff_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func must[T any](value T, err error) T { return teststore.Must(value, err) }

func readFile(path string) []byte { return must(os.ReadFile(path)) }

func tally(d *c2d.Diff) string {
	counts := map[string]int{}
	for edit := range d.Edits() {
		counts[edit.Op]++
	}
	var parts []string
	for _, op := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(op, "=", counts[op]))
	}
	return strings.Join(parts, " ")
}

// checkEdits wants the same edits from the two files as from committing them, with paths that select their nodes.
func checkEdits(t *testing.T, old, new, want string, keys ...string) {
	t.Helper()
	store := teststore.New(t)
	must(store.Commit(t.Context(), "d", []byte(old), c2d.CommitOptions{Keys: keys}))
	doc := teststore.Commit(t, store, new)
	for how, d := range map[string]*c2d.Diff{
		"files":    must(c2d.DiffFiles([]byte(old), []byte(new), c2d.DiffOptions{Keys: keys})),
		"instants": must(doc.Diff(0, 1)),
	} {
		if got := tally(d); got != want {
			t.Errorf("%s: got %q, want %q:\n%s", how, got, want, d.Script())
		}
		for edit := range d.Edits() {
			at := c2d.Instant(1)
			if edit.Op == "remove" {
				at = 0
			}
			if n := must(doc.Query(t.Context(), edit.Path, at, c2d.QueryOptions{})).Len(); n != 1 {
				t.Errorf("%s selects %d nodes", edit.Path, n)
			}
		}
	}
}

func TestDiffCases(t *testing.T) {
	rows := strings.Split(strings.Trim(string(readFile("../../../testdata/diff/want.tsv")), "\n"), "\n")
	for _, row := range rows[1:] {
		name, want, _ := strings.Cut(row, "\t")
		t.Run(name, func(t *testing.T) {
			checkEdits(t, string(readFile("../../../testdata/diff/"+name+".a.xml")),
				string(readFile("../../../testdata/diff/"+name+".b.xml")), want)
		})
	}
}

func TestDiffReadsAsAPersonWould(t *testing.T) {
	for name, c := range allExamples() {
		t.Run(name, func(t *testing.T) { checkEdits(t, c.old, c.new, c.want) })
	}
}

func TestKeysOverruleLikeness(t *testing.T) {
	old, new := `<l><r n="1" v="a"/><r n="2" v="b"/></l>`, `<l><r n="1" v="b"/><r n="2" v="a"/></l>`
	checkEdits(t, old, new, "update=2", "n")
	checkEdits(t, old, new, "move=1 update=2", "v")
}

func TestPathsLeaveOutTheValueThatChanged(t *testing.T) {
	for want, c := range map[string]example{
		"/l/w[@name='p'][@form='short']": tables(`<w name="$1" form="$2">$3</w>`,
			"p,long,x; p,short,y; q,a,v", "p,long,x; p,short,z; q,a,v", ""),
		"/l/fare[@from='A'][@to='C']/@price": tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "A,B,1; A,C,9; B,A,3; B,C,4", ""),
		"/l/person[called='Bo']/@xml:id":     tables(person, "a,Ann; b,Bo", "a,Ann; c,Bo", ""),
		"/l/m[2]/@v":                         tables(`<m v="$1"/>`, "1; 2", "1; 3", ""),
	} {
		store := teststore.New(t)
		teststore.Commit(t, store, c.old)
		doc := teststore.Commit(t, store, c.new)
		for _, d := range []*c2d.Diff{must(c2d.DiffFiles([]byte(c.old), []byte(c.new), c2d.DiffOptions{})), must(doc.Diff(0, 1))} {
			if edits := slices.Collect(d.Edits()); len(edits) != 1 || edits[0].Path != want {
				t.Errorf("got %v, want one edit of %s", edits, want)
			}
		}
		g := (*graph.Graph)(doc.Graph())
		if got := report.NewReader(g).Change(g.LastStep(), -1).Parts[0].Path; got != want {
			t.Errorf("the log has %s, want %s", got, want)
		}
	}
}
