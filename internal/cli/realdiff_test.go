package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// largestCommits returns the two sides of the commits with the most changes in some real histories.
func largestCommits(t *testing.T, histories []string, n int) (pairs [][2]string) {
	type commit struct {
		doc     *c2d.Document
		at      c2d.Instant
		changes int
	}
	var commits []commit
	store := teststore.Unchecked(t, teststore.File(t))
	for _, name := range histories {
		teststore.Must(store.ImportGit(t.Context(), name, shareddata.Clone(t, name), "doc.xml", c2d.ImportGitOptions{KeepEntities: true}))
		doc := teststore.Must(store.Document(t.Context(), name))
		for at, changes := range doc.ChangeCounts() {
			commits = append(commits, commit{doc: doc, at: at, changes: changes})
		}
	}
	slices.SortStableFunc(commits, func(a, b commit) int { return cmp.Compare(b.changes, a.changes) })
	for _, c := range commits[:n] {
		pairs = append(pairs, [2]string{teststore.Snapshot(c.doc, c.at-1), teststore.Snapshot(c.doc, c.at)})
	}
	return pairs
}

func TestLargeRealDiffsAreShortAndHideOnlyWhatIsInAGroup(t *testing.T) {
	histories, n, mostShare := []string{"tomcat-http-doc", "android-strings"}, 4, 0.5
	if os.Getenv("C2D_LONG") != "" {
		histories, n, mostShare = shareddata.Histories, 20, 0.2
	}
	var plainSize, wholeSize int
	for _, pair := range largestCommits(t, histories, n) {
		args := []string{"diff", "--files", "--keep-entities"}
		for i, xml := range pair {
			path := filepath.Join(t.TempDir(), fmt.Sprint(i, ".xml"))
			if err := os.WriteFile(path, []byte(xml), 0o600); err != nil {
				t.Fatal(err)
			}
			args = append(args, path)
		}
		output := func(flags ...string) string {
			var out, errs bytes.Buffer
			if run(t.Context(), slices.Concat(args, flags), nil, &out, &errs) != exitDone {
				t.Fatal(errs.String())
			}
			return out.String()
		}
		plain := output()
		plainSize, wholeSize = plainSize+len(plain), wholeSize+len(output("--all"))
		diff := teststore.Must(c2d.DiffFiles([]byte(pair[0]), []byte(pair[1]), c2d.DiffOptions{KeepEntities: true}))
		for edit := range diff.Edits() {
			name, path := edit.Op, edit.Path
			if edit.Group != nil {
				name, path = edit.Group.Name, edit.Group.Path+"  "+cmp.Or(edit.Group.Summary, "(a summary)")
			} else if edit.Passage != nil {
				name, path = "reword", edit.Passage.Path
			}
			if line := fmt.Sprintf("%-6s %s", name, oneLine(path)); !strings.Contains(plain, line) {
				t.Errorf("the plain diff lacks %s", line)
			}
		}
	}
	if share := float64(plainSize) / float64(wholeSize); share > mostShare {
		t.Errorf("the plain diffs are %.2f of the whole ones, want at most %.2f", share, mostShare)
	}
}
