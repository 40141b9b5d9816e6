package gitimport_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

// list spells items so far apart that git merges edits to different ones. An empty one is left out.
func list(items ...string) string {
	const gap = "\n\n\n\n<gap/>\n\n\n\n"
	return "<list>" + gap + strings.Join(items, gap) + gap + "</list>\n"
}

// makersOfLast returns who made each basic change of the last record, by what it is.
func makersOfLast(doc *c2d.Document) map[string]string {
	g := (*graph.Graph)(doc.Graph())
	makers := map[string]string{}
	for s := g.FirstStepOf(len(g.Records()) - 1); s <= g.LastStep(); s++ {
		if c := g.Change(s); c.Op.IsBasic() {
			node := c.Node
			if c.Subject != graph.None {
				node = g.Node(c.Subject)
			}
			makers[c.Name+" "+g.Head().Name(node)+g.Head().Path(fileOrRoot(g, node))] = g.Maker(s).Author
		}
	}
	return makers
}

func fileOrRoot(g *graph.Graph, node graph.Row) graph.Row {
	if g.IsFile(node) {
		return node
	}
	return graph.Root
}

func TestEachChangeOfAMergeHasItsOwnAuthor(t *testing.T) {
	r := testgit.New(t)
	items := []string{"<a>1</a>", "<b>1</b>", "<c>1</c>", "<d>1</d>", "<e>1</e>", "", "<g>1</g>"}
	edit := func(author string, base []string, place int, item string) []string {
		edited := append([]string(nil), base...)
		edited[place] = item
		r.Write("a.xml", list(edited...))
		r.Commit(author, "Edit")
		return edited
	}
	r.Write("doomed.xml", "<doomed/>")
	r.Write("old.xml", "<kept>just so</kept>")
	edit("first", items, 0, items[0])

	r.Git("checkout", "-q", "-b", "side")
	side := edit("updater", items, 0, "<a>2</a>")
	r.Git("branch", "nested")
	side = edit("creator", side, 5, `<f id="f"><mass unit="kg">1</mass><size>1</size></f>`)
	side = edit("breaker", side, 5, `<f id="f">`)
	side = edit("corrector", side, 5, `<f id="f"><mass unit="kg">2</mass><size>1</size><age>1</age></f>`)
	r.Write("new.xml", "<new/>")
	edit("remover", side, 2, "")
	r.Git("checkout", "-q", "nested")
	r.Git("rm", "-q", "doomed.xml")
	r.Git("mv", "old.xml", "renamed.xml")
	edit("deep", append([]string{"<a>2</a>"}, items[1:]...), 1, "<b>2</b>")
	r.Git("checkout", "-q", "side")
	r.Merge("side merger", "nested")

	r.Git("checkout", "-q", "main")
	edit("mainline", items, 3, "<d>2</d>")
	r.Git("merge", "-q", "--no-ff", "--no-commit", "side")
	r.Write("a.xml", list("<a>2</a>", "<b>2</b>", "", "<d>2</d>", "<e>own</e>", side[5], items[6]))
	r.Commit("merger", "Merge, and edit too")

	want := map[string]string{
		"update a": "updater", "update b": "deep", "remove c": "remover", "update e": "merger",
		"create f": "creator", "update mass": "corrector", "create age": "corrector",
	}
	store := newStore(t)
	must(importFile(store, r))
	if diff := cmp.Diff(want, makersOfLast(teststore.Load(t, store))); diff != "" {
		t.Errorf("in the document: %s", diff)
	}
	maps.Copy(want, map[string]string{"create new.xml": "remover", "remove doomed.xml": "deep", "rename renamed.xml": "deep"})
	if diff := cmp.Diff(want, makersOfLast(importFolder(t, newStore(t), r, ".", c2d.ImportGitOptions{}))); diff != "" {
		t.Errorf("in the collection: %s", diff)
	}
}

func TestAMergeThatDiscardsTheLinesWorkAnswersForIt(t *testing.T) {
	r, store := testgit.New(t), newStore(t)
	commit(r, "first", "1", "a")
	r.Git("checkout", "-q", "-b", "side")
	side := commit(r, "side", "2", "a")
	r.Git("checkout", "-q", "main")
	commit(r, "mainline", "1", "b")
	r.Git("merge", "-q", "--no-ff", "--no-commit", "side")
	commit(r, "merger", "2", "a")
	must(importFile(store, r))
	doc := teststore.Load(t, store)
	if diff := cmp.Diff(map[string]string{"update v": "side", "update w": "merger"}, makersOfLast(doc)); diff != "" {
		t.Error(diff)
	}
	if at := must(doc.When(side)); at != doc.Now() {
		t.Errorf("the side's commit is instant %d, want that of its merge, %d", at, doc.Now())
	}
}
