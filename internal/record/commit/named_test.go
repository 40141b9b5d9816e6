package commit_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/lineage"
)

// catalogue returns shelves of parts, and orders that refer to the parts.
func catalogue() *randomxml.Node {
	var xml strings.Builder
	for shelf := range 4 {
		fmt.Fprintf(&xml, `<shelf name="%c">`, 'A'+shelf)
		for part := shelf * 5; part < shelf*5+5; part++ {
			fmt.Fprintf(&xml, `<part id="p%d" unit="gr"><label>kind %d of %[1]d</label><size>%[2]d</size></part>`, part, part*37)
		}
		xml.WriteString("</shelf>")
	}
	for order := range 40 {
		fmt.Fprintf(&xml, `<order of="#p%d">for buyer %d</order>`, order%20, order)
	}
	return must(randomxml.Read([]byte("<stock>" + xml.String() + "</stock>")))
}

// sweep makes one of the edits that have a name.
func sweep(s *randomxml.Source, document *randomxml.Node) {
	places := document.Elements()
	named := func(name string) []randomxml.Place {
		return slices.DeleteFunc(slices.Clone(places), func(p randomxml.Place) bool { return p.Node.Name != name })
	}
	set := func(name, old, new string) {
		for _, p := range places {
			if a := p.Node.Attribute(name); a != nil && a.Value == old {
				a.Value = new
			}
		}
	}
	newShelf := func(children []*randomxml.Node) *randomxml.Node {
		name := &randomxml.Node{Kind: xmltext.Attribute, Name: "name", Value: fmt.Sprint("new", s.IntN(1000))}
		return &randomxml.Node{Kind: xmltext.Element, Name: "shelf", Attributes: []*randomxml.Node{name}, Children: slices.Clone(children)}
	}
	replace := func(p randomxml.Place, with ...*randomxml.Node) {
		at := slices.Index(p.Parent.Children, p.Node)
		p.Parent.Children = slices.Replace(p.Parent.Children, at, at+1, with...)
	}
	shelves, parts := named("shelf"), named("part")
	shelf, other, part := randomxml.Pick(s, shelves...), randomxml.Pick(s, shelves...), randomxml.Pick(s, parts...)
	id, children := part.Node.Attribute("id").Value, shelf.Node.Children
	switch s.IntN(8) {
	case 0:
		set("unit", "gr", "g")
	case 1:
		s.Shuffle(len(children), func(i, j int) { children[i], children[j] = children[j], children[i] })
	case 2:
		replace(shelf, newShelf(children[:len(children)/2]), newShelf(children[len(children)/2:]))
	case 3:
		if shelf != other {
			replace(shelf, newShelf(slices.Concat(children, other.Node.Children)))
			replace(other)
		}
	case 4:
		replace(part)
		set("of", "#"+id, "#"+parts[0].Node.Attribute("id").Value)
	case 5:
		set("id", id, "the_"+id)
		set("of", "#"+id, "#the_"+id)
	case 6:
		for _, p := range named("label") {
			replace(p, &randomxml.Node{Kind: xmltext.Element, Name: "names", Children: []*randomxml.Node{p.Node}})
		}
	case 7:
		for _, p := range parts {
			p.Node.Children = slices.Insert(p.Node.Children, s.IntN(2), &randomxml.Node{Kind: xmltext.Element, Name: "checked"})
		}
	}
}

// Named changes are applied out of the comparison's order, so they are tried amid other edits that depend on them.
func TestNamedChangesAmidRandomEditsComeBackAndRevert(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(200) {
		s, document := randomxml.New(seed, false), catalogue()
		before := randomxml.Spell(document, 0)
		for range 1 + s.IntN(3) {
			sweep(s, document)
		}
		others := s.IntN(4) * s.IntN(6)
		for range others {
			s.Edit(document)
		}
		var w commit.Writer
		for _, xml := range [][]byte{before, randomxml.Spell(document, 0)} {
			// Commit itself compares the new state with the file, byte for byte.
			if _, err := w.Commit(must(commit.Parse("file", xml, xmltext.Options{})), commit.DefaultName, nil, graph.Record{}); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		g := w.Graph
		if err := g.Check(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for step := g.LastStep(); step > 0; step-- {
			change := g.Change(step)
			seen[change.Name]++
			if change.Op != graph.Complex || change.Name == "move" {
				continue
			}
			mark := g.Mark()
			_, err := edit.Run(g, graph.Record{}, func(e *edit.Editor) error { return e.Revert(step) })
			isAll := change.Name == commit.DefaultName
			if err != nil && (isAll || !errors.Is(err, edit.ErrConflict)) {
				t.Fatalf("seed %d: reverting %s: %v", seed, change.Name, err)
			}
			if isAll && dataOf(must(commit.Bytes(g.Head(), 0))) != dataOf(before) {
				t.Fatalf("seed %d: the revert leaves other data", seed)
			}
			g.Rollback(mark)
		}
	}
	for _, name := range []string{"bulk", "reorder", "merge", "split", "join"} {
		if seen[name] < 10 {
			t.Errorf("only %d of the changes were a %s", seen[name], name)
		}
	}
}

func dataOf(xml []byte) string { return must(randomxml.Read(xml)).Squeezed().Data() }

func namesIn(changes []c2d.Change) (names []string) {
	for _, c := range changes {
		if c.Kind == c2d.ChangeComplex || c.Linked != nil {
			names = append(append(names, c.Name), namesIn(c.Parts)...)
		}
	}
	return names
}

func lastChanges(t *testing.T, doc *c2d.Document) []c2d.Change {
	return slices.Collect(must(doc.Log(t.Context(), c2d.LogOptions{})))[0].Changes
}

func TestNamedCasesAreRecordedQueriedExportedAndReverted(t *testing.T) {
	const folder = "../../../testdata/named/"
	for _, line := range strings.Split(strings.TrimSuffix(string(readFile(folder+"want.tsv")), "\n"), "\n")[1:] {
		name, want, _ := strings.Cut(line, "\t")
		t.Run(name, func(t *testing.T) {
			store, old := teststore.New(t), readFile(folder+name+".a.xml")
			doc := teststore.Commit(t, store, string(old), string(readFile(folder+name+".b.xml")))
			var exported bytes.Buffer
			if err := doc.Export(t.Context(), &exported, evoxml.Form(0)); err != nil {
				t.Fatal(err)
			}
			for _, d := range []*c2d.Document{doc, must(store.Import(t.Context(), "copy", &exported, c2d.ImportOptions{}))} {
				var found []string
				for _, kind := range strings.Fields("bulk rekey renumber reorder reprefix reflow merge split join") {
					if n := must(d.Query(t.Context(), "<//"+kind+">", 1, c2d.QueryOptions{Count: true})).Value; n != "0" {
						found = append(found, kind+"="+n)
					}
				}
				if got := strings.Join(found, " "); got != want {
					t.Fatalf("got %q, want %q", got, want)
				}
			}
			replayed := teststore.New(t)
			teststore.Commit(t, replayed, string(old))
			script := must(doc.Diff(0, 1)).Script()
			if got := teststore.Latest(teststore.Apply(t, replayed, script)); dataOf([]byte(got)) != dataOf([]byte(teststore.Latest(doc))) {
				t.Errorf("the diff's script leaves\n%s", got)
			}
			for finding := range concept.Check(t.Context(), must(lineage.FromHistory(t.Context(), doc.Graph()))) {
				t.Error(finding.Message)
			}
			if parts := lastChanges(t, doc)[0].Parts; len(parts) == 1 {
				reverted := must(store.Revert(t.Context(), teststore.Document, parts[0].ID, c2d.RevertOptions{}))
				if got := teststore.Latest(reverted.Document); dataOf([]byte(got)) != dataOf(old) {
					t.Errorf("reverting %s leaves\n%s", parts[0].Name, got)
				}
			}
		})
	}
}

func TestNamedChangesSpanFiles(t *testing.T) {
	before, after := teststore.Files{}, teststore.Files{}
	for i := range 6 {
		path := fmt.Sprintf("%d.xml", i)
		before[path] = fmt.Sprintf(`<part unit="gr" maker="makers.xml#m%d">number %d</part>`, i%2, i)
		after[path] = fmt.Sprintf(`<part unit="g" maker="makers.xml#m0">number %d</part>`, i)
	}
	before["makers.xml"] = `<makers><maker xml:id="m0">Ash</maker><maker xml:id="m1">Birch</maker></makers>`
	after["makers.xml"] = `<makers><maker xml:id="m0">Ash</maker></makers>`
	store := teststore.New(t)
	teststore.CommitFolder(t, store, before, after)
	got := namesIn(lastChanges(t, teststore.Load(t, store)))
	if want := []string{"commit", "bulk", "recast", "merge"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
