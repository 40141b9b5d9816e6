package edit_test

import (
	"errors"
	"maps"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

type files = teststore.Files

const (
	latin1  = "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n"
	doctype = "<!DOCTYPE a [<!ENTITY e 'text'>]>\n"
)

var twoFiles = files{
	"a.xml": doctype + "<a xmlns:p='urn:p'>\n  <x>&e; €</x>\n  <p:y/>\n</a>\n",
	"b.xml": latin1 + "<b>\r\n  <z/>\r\n</b>\r\n",
}

func latestFiles(t *testing.T, store *c2d.Store) files {
	doc := teststore.Load(t, store)
	return teststore.FilesAt(doc, doc.Now())
}

func wantFiles(t *testing.T, store *c2d.Store, want files) {
	t.Helper()
	if diff := cmp.Diff(want, latestFiles(t, store)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func idOf(t *testing.T, store *c2d.Store, expr string) c2d.ID {
	t.Helper()
	doc := teststore.Load(t, store)
	for item := range teststore.Must(doc.Query(t.Context(), expr, doc.Now(), c2d.QueryOptions{})).Items() {
		return item.ID()
	}
	t.Fatalf("%s selects nothing", expr)
	return 0
}

func TestScriptsWriteEachFileInItsOwnWay(t *testing.T) {
	for _, c := range []struct {
		name, script string
		changed      files
	}{
		{"d", `for $r in /* { create($r, "n", "€") }`, files{
			"a.xml": doctype + "<a xmlns:p='urn:p'>\n  <x>&e; €</x>\n  <p:y/>\n  <n>€</n>\n</a>\n",
			"b.xml": latin1 + "<b>\r\n  <z/>\r\n  <n>&#8364;</n>\r\n</b>\r\n",
		}},
		{"d", `move(//x, /b) move(//p:y, /b)`, files{
			"a.xml": doctype + "<a xmlns:p='urn:p'></a>\n",
			"b.xml": latin1 + "<b>\r\n  <z/>\r\n  <x>text &#8364;</x>\r\n  <p:y xmlns:p=\"urn:p\"/>\r\n</b>\r\n",
		}},
		{"d", `copy(//x, /b)`, files{"b.xml": latin1 + "<b>\r\n  <z/>\r\n  <x>text &#8364;</x>\r\n</b>\r\n"}},
		{"d/b.xml", `create(/, <!--c-->) rename(/*, "c")`, files{"b.xml": latin1 + "<c>\r\n  <z/>\r\n</c>\r\n<!--c-->\r\n"}},
	} {
		store := teststore.New(t)
		teststore.CommitFolder(t, store, twoFiles)
		before := idOf(t, store, "/a/x")
		if _, err := store.Apply(t.Context(), c.name, []byte(c.script), c2d.ApplyOptions{}); err != nil {
			t.Fatalf("%s: %v", c.script, err)
		}
		want := maps.Clone(twoFiles)
		maps.Copy(want, c.changed)
		wantFiles(t, store, want)
		if after := idOf(t, store, "//x"); after != before {
			t.Errorf("%s: x has the id %d, want %d", c.script, after, before)
		}
	}
}

func TestScriptsThatACollectionRefuses(t *testing.T) {
	store := teststore.New(t)
	teststore.CommitFolder(t, store, twoFiles)
	for _, c := range []struct{ name, script, want string }{
		{"d", `add(/b, //x)`, "files cannot share a node"},
		{"d", `at once { add(/b, //x) }`, "files cannot share a node"},
		{"d", `add(//p:y, //x) move(//p:y, /b)`, "files cannot share a node"},
		{"d", `create(/, <c/>)`, "holds only files"},
		{"d", `move(//x, /)`, "holds only files"},
		{"d", `remove(/, /a)`, "holds only files"},
		{"d", `move(/a, /b)`, "one root element"},
		{"d", `add(/b, &1)`, "cannot be a child"},
		{"d", `create(/b, <c>&e;</c>)`, "not declared"},
		{"d", `rename(//z, "я")`, "ISO-8859-1"},
		{"d/b.xml", `update(//x, "1")`, "selects 0 nodes"},
		{"d/b.xml", `rename(&2, "c")`, "is in a.xml, not in b.xml"},
	} {
		_, err := store.Apply(t.Context(), c.name, []byte(c.script), c2d.ApplyOptions{})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.script, err, c.want)
		}
	}
	wantFiles(t, store, twoFiles)
}

func TestEditOfACollection(t *testing.T) {
	store := teststore.New(t)
	teststore.CommitFolder(t, store, twoFiles)
	before := idOf(t, store, "//x")
	teststore.Must(store.Edit(t.Context(), "d", c2d.EditOptions{}, func(doc *etree.Document) error {
		doc.FindElement("//z").AddChild(doc.FindElement("//x"))
		return nil
	}))
	teststore.Must(store.Edit(t.Context(), "d/b.xml", c2d.EditOptions{}, func(doc *etree.Document) error {
		doc.Root().CreateAttr("k", "1")
		doc.CreateComment("end")
		return nil
	}))
	wantFiles(t, store, files{
		"a.xml": doctype + "<a xmlns:p='urn:p'>\n  <p:y/>\n</a>\n",
		"b.xml": latin1 + "<b k=\"1\">\r\n  <z>\r\n    <x>text &#8364;</x>\r\n  </z>\r\n</b>\r\n<!--end-->\r\n",
	})
	if after := idOf(t, store, "//x"); after != before {
		t.Errorf("x has the id %d, want %d", after, before)
	}
	_, err := store.Edit(t.Context(), "d", c2d.EditOptions{}, func(doc *etree.Document) error {
		doc.RemoveChildAt(0)
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "must stay as it is") {
		t.Errorf("removing a file's mark gave %v", err)
	}
}

func TestRevertAcrossFiles(t *testing.T) {
	const kept = "<kept><one>1</one><two>2</two></kept>"
	first := files{"edited.xml": "<a>1</a>", "removed.xml": "<gone/>", "old.xml": kept}
	second := files{"edited.xml": "<a>2</a>", "added.xml": "<new>n</new>", "renamed.xml": kept}
	revert := func(name string, later ...files) (*c2d.Store, error) {
		store := teststore.New(t)
		teststore.CommitFolder(t, store, append([]files{first, second}, later...)...)
		_, err := store.Revert(t.Context(), name, idOf(t, store, "</*[1]>"), c2d.RevertOptions{})
		return store, err
	}
	store, err := revert("d")
	if err != nil {
		t.Fatal(err)
	}
	wantFiles(t, store, first)
	teststore.Must(store.Revert(t.Context(), "d", idOf(t, store, "</revert>"), c2d.RevertOptions{}))
	wantFiles(t, store, second)

	for _, path := range []string{"old.xml", "removed.xml"} {
		third := maps.Clone(second)
		third[path] = "<other/>"
		if _, err := revert("d", third); !errors.Is(err, c2d.ErrConflict) || !strings.Contains(err.Error(), path) {
			t.Errorf("with %s taken, got %v", path, err)
		}
	}
	store, err = revert("d/edited.xml")
	if err == nil || !strings.Contains(err.Error(), "was also made to") {
		t.Errorf("in one file, got %v", err)
	}
	teststore.Must(store.Revert(t.Context(), "d/edited.xml", idOf(t, store, "<//update>"), c2d.RevertOptions{}))
	if got := latestFiles(t, store)["edited.xml"]; got != first["edited.xml"] {
		t.Errorf("reverting one part gave %s", got)
	}
}

func dataOfFiles(t *testing.T, v graph.View) map[string]string {
	data := map[string]string{}
	for path, xml := range randomhistory.Files(t, v) {
		data[path] = teststore.Must(randomxml.Read(xml)).Squeezed().Data()
	}
	return data
}

var needsOldProlog = regexp.MustCompile(`is not declared|encoding`)

func TestRandomCollectionsStaySoundAndRevert(t *testing.T) {
	seeds := uint64(40)
	if os.Getenv("C2D_LONG") != "" {
		seeds = 600
	}
	for seed := range seeds {
		g := randomhistory.BuildCollection(t, seed, 14, func(g *graph.Graph) {
			records := len(g.Records())
			changes := g.Outermost(g.FirstStepOf(records-1), g.LastStep())
			if len(changes) != 1 {
				return
			}
			mark := g.Mark()
			before := g.After(g.FirstStepOf(records-1) - 1)
			_, err := edit.Run(g, graph.Record{}, func(e *edit.Editor) error { return e.Revert(changes[0]) })
			// A DOCTYPE and an encoding are formatting, which a revert does not bring back.
			if errors.Is(err, edit.ErrConflict) && needsOldProlog.MatchString(err.Error()) {
				return
			}
			if err != nil {
				t.Fatalf("seed %d: reverting record %d: %v", seed, records, err)
			}
			if diff := cmp.Diff(dataOfFiles(t, before), dataOfFiles(t, g.Head())); diff != "" {
				t.Fatalf("seed %d: reverting record %d: %s", seed, records, diff)
			}
			if err := g.Check(t.Context()); err != nil {
				t.Fatalf("seed %d: after reverting record %d: %v", seed, records, err)
			}
			g.Rollback(mark)
		})
		if err := g.Check(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestALoopOverNothingPassesOnItsWarning(t *testing.T) {
	store := teststore.New(t)
	teststore.CommitFolder(t, store, twoFiles)
	const script = `for $r in /* { for $y in //y { rename($y, "n") } }`
	outcome := teststore.Must(store.Apply(t.Context(), "d", []byte(script), c2d.ApplyOptions{}))
	warnings := outcome.Warnings()
	if outcome.Recorded || len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "write p:y") {
		t.Errorf("got %v, want one warning and no record", warnings)
	}
}

func TestRevertWritesMarkupFromAnEntityOnce(t *testing.T) {
	const doctype = "<!DOCTYPE r [<!ENTITY e 'x<b/>'>]>"
	store := teststore.New(t)
	teststore.Commit(t, store, doctype+`<r><a id="1" k="v">the&e;<c>1</c></a></r>`, doctype+`<r><z id="1" k="v"><c>1</c></z></r>`)
	doc := teststore.Must(store.Revert(t.Context(), "d", idOf(t, store, "</commit[rename]>"), c2d.RevertOptions{})).Document
	if got, want := teststore.Latest(doc), doctype+`<r><a id="1" k="v">thex<b/><c>1</c></a></r>`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
