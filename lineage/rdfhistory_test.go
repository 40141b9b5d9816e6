package lineage_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/coalesce"
	"github.com/evograph/c2d/internal/rdf"
	"github.com/evograph/c2d/internal/testkit/isomorphic"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/unicode/norm"
)

// triplesAt has a link as a triple with its kind.
func triplesAt(b *lineage.Base, at c2d.Instant) []string {
	now := lineage.Span{From: lineage.Time(at), To: lineage.Time(at)}
	var triples []isomorphic.Triple
	for f := range b.Facts(lineage.None, lineage.None, lineage.None) {
		object := b.Text(f.Object)
		if !b.IsEntity(f.Object) {
			object = `"` + object
		}
		if f.Span.Contains(now) {
			triples = append(triples, isomorphic.Triple{b.Text(f.Subject), b.Text(f.Property), object})
		}
	}
	for l := range b.Links(lineage.None, lineage.None) {
		if l.Span.Contains(now) {
			triples = append(triples, isomorphic.Triple{b.Text(l.From), l.Kind.String(), b.Text(l.To)})
		}
	}
	return isomorphic.Lines(triples)
}

// byRapper returns the triples that rapper reads from a file, spelt as by triplesAt.
func byRapper(t *testing.T, syntax string, file []byte) (triples []isomorphic.Triple) {
	if _, err := exec.LookPath("rapper"); err != nil {
		t.Skip(err)
	}
	rapper := exec.Command("rapper", "-q", "-i", syntax, "-o", "ntriples", "-", "file:///")
	rapper.Stdin = bytes.NewReader(file)
	out, err := rapper.Output()
	if err != nil {
		t.Fatal(err)
	}
	spell := func(term rdf.Term) string {
		return map[rdf.Kind]string{rdf.Blank: "_:", rdf.Literal: `"`}[term.Kind] + norm.NFC.String(term.Value)
	}
	err = rdf.ReadNTriples(bytes.NewReader(out), rdf.Options{Triple: func(found *rdf.Triple) error {
		predicate := found.Predicate
		if found.Object.Kind == rdf.IRI && (strings.HasSuffix(predicate, "/supersededBy") || strings.HasSuffix(predicate, "/IAO_0100001")) {
			predicate = "becomes"
		}
		triples = append(triples, isomorphic.Triple{spell(found.Subject), predicate, spell(found.Object)})
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return triples
}

func TestEachInstantOfARealOntologyHasRappersTriples(t *testing.T) {
	repository, store := testgit.FromBundle(t, "rdf/ontology.bundle"), teststore.New(t)
	versions := teststore.Must(store.ImportGit(t.Context(), "d", repository.Dir, "doc.xml", c2d.ImportGitOptions{}))
	doc := teststore.Load(t, store)
	base := teststore.Must(doc.RDFBase(t.Context(), lineage.Options{}))
	if versions != 31 || len(base.Warnings()) > 0 {
		t.Errorf("got %d versions, and the warnings %v", versions, base.Warnings())
	}
	for at := range c2d.Instant(versions) {
		want := isomorphic.Lines(byRapper(t, "rdfxml", []byte(teststore.Snapshot(doc, at))))
		if got := triplesAt(base, at); !slices.Equal(want, got) || len(got) < 1000 {
			t.Fatalf("at %d: %.2000s", at, cmp.Diff(want, got))
		}
	}
}

func TestSchemaOrgsSupersededTermsAreLinks(t *testing.T) {
	file := teststore.Must(os.ReadFile(shareddata.Path(t, "rdf/schema.ttl")))
	base := teststore.Must(lineage.Read(t.Context(), "schema.ttl", file))
	if links := len(slices.Collect(base.Links(lineage.None, lineage.None))); links < 80 {
		t.Errorf("got %d links", links)
	}
	// Only the old term has this label, and only its successor is the domain of that property.
	query := teststore.Must(coalesce.Parse(`$c :- $c(rdfs:label:"Code"), schema:codeRepository(domainIncludes:$c)`))
	var answers []string
	for answer, err := range query.Run(t.Context(), base, 0) {
		answers = append(answers, fmt.Sprint(answer.Cost, answer.Entity, err))
	}
	if want := []string{"1 [https://schema.org/Code https://schema.org/SoftwareSourceCode] <nil>"}; !slices.Equal(answers, want) {
		t.Errorf("got %q, want %q", answers, want)
	}
	if want, got := isomorphic.Lines(byRapper(t, "turtle", file)), triplesAt(base, 0); !slices.Equal(want, got) {
		t.Errorf("%.2000s", cmp.Diff(want, got))
	}
}

func ontology(namespace string, descriptions ...string) string {
	return `<r:RDF xmlns:r="` + rdf.Namespace + `" xmlns="` + namespace + `">` + "\n" + strings.Join(descriptions, "\n") + "</r:RDF>"
}

// randomDescription draws from so few names that descriptions often repeat each other, and share blank nodes.
func randomDescription(random *rand.Rand, depth int) string {
	name := func(attribute string) string {
		return []string{fmt.Sprintf(` r:%s="e:%d"`, attribute, random.IntN(4)), fmt.Sprintf(` r:nodeID="n%d"`, random.IntN(4)), ""}[random.IntN(3)]
	}
	text := "<C" + name("about") + ">"
	for range random.IntN(3) {
		switch form := random.IntN(5); {
		case form == 0 && depth < 2:
			text += "<p>" + randomDescription(random, depth+1) + "</p>"
		case form == 1 && depth < 2:
			text += `<p r:parseType="Collection">` + randomDescription(random, depth+1) + "<C/></p>"
		case form == 2:
			text += "<q>" + []string{"x", " ", "  ", "y"}[random.IntN(4)] + "</q>"
		default:
			text += "<p" + name("resource") + "/>"
		}
	}
	return text + "</C>"
}

func TestAHistorysTriplesAreThoseOfEachSnapshot(t *testing.T) {
	for seed := range uint64(12) {
		random, store := rand.New(rand.NewPCG(seed, 0)), teststore.New(t)
		descriptions, namespace := map[string][]string{}, "e:/"
		var doc *c2d.Document
		for range 15 {
			for range 1 + random.IntN(4) {
				paths := []string{"a.xml", "b.xml", "c.xml"}
				path, other := paths[random.IntN(3)], paths[random.IntN(3)]
				list := append(descriptions[path], randomDescription(random, 0))
				at, last := random.IntN(len(list)), len(list)-1
				list[at], list[last] = list[last], list[at]
				descriptions[path] = list
				switch random.IntN(12) {
				case 0, 1, 2, 3:
					descriptions[path] = list[:last]
				case 4, 5:
					descriptions[path] = list[:last:last]
					descriptions[other] = append(descriptions[other], list[last])
				case 6:
					delete(descriptions, path)
					descriptions[other] = list
				case 7:
					namespace = fmt.Sprintf("e:/%d/", random.IntN(2))
				}
			}
			files := teststore.Files{}
			for path, list := range descriptions {
				files[path] = ontology(namespace, list...)
			}
			doc = teststore.CommitFolder(t, store, files)
		}
		base := teststore.Must(doc.RDFBase(t.Context(), lineage.Options{}))
		for at := range teststore.Must(doc.When("now")) + 1 {
			var sources []lineage.Source
			for path, text := range teststore.FilesAt(doc, at) {
				sources = append(sources, lineage.Source{Name: path, Content: strings.NewReader(text)})
			}
			snapshot := teststore.Must(lineage.ReadAll(t.Context(), sources, lineage.Options{}))
			if diff := cmp.Diff(triplesAt(snapshot, at), triplesAt(base, at)); diff != "" {
				t.Fatalf("seed %d, at %d: %s", seed, at, diff)
			}
		}
	}
}

func TestBlankNodesOutlastTheirLabelsAndPlaces(t *testing.T) {
	labelled := func(a, b string) []string {
		return []string{
			`<C r:about="e:a"><p r:nodeID="` + a + `"/><p r:nodeID="` + b + `"/></C>`,
			`<R r:nodeID="` + a + `"><q>1</q></R>`, `<R r:nodeID="` + b + `"><q>2</q></R>`, "<Twin/>", "<Twin/>",
		}
	}
	reordered := labelled("n8", "n9")
	slices.Reverse(reordered)
	doc := teststore.Commit(t, teststore.New(t),
		ontology("e:", labelled("n1", "n2")...), ontology("e:", labelled("n2", "n1")...), ontology("e:", reordered...),
		ontology("e:", "<Twin/>", `<C r:about="e:a"><p><R q:q="2" xmlns:q="e:"/></p><p><R><q>1</q></R></p></C>`, "<Twin/>"))
	base := teststore.Must(doc.RDFBase(t.Context(), lineage.Options{}))
	facts := slices.Collect(base.Facts(lineage.None, lineage.None, lineage.None))
	if len(facts) != 9 || slices.ContainsFunc(facts, func(f lineage.Fact) bool { return f.Span != lineage.Span{To: lineage.Now} }) {
		t.Errorf("got %v, want 9 facts that hold throughout", facts)
	}
}

func TestScriptsAndFaultsInAHistoryOfRDF(t *testing.T) {
	store := teststore.New(t)
	good := `<C r:about="e:a"><p>1</p></C>`
	teststore.Commit(t, store, ontology("e:", good, `<C r:about="e:b" r:ID="b"/>`), ontology("e:", good, `<C r:about="e:b"/>`))
	doc := teststore.Apply(t, store, `move(/*/*[1]/*, /*/*[2])`)
	base := teststore.Must(doc.RDFBase(t.Context(), lineage.Options{}))
	if got := fmt.Sprint(base.Warnings()); !strings.Contains(got, "at instant 0, /r:RDF/") || !strings.Contains(got, "both r:about and r:ID") {
		t.Errorf("got the warnings %s", got)
	}
	for at, want := range []int{2, 3, 4, 3} { // the move adds, and then removes
		if got := triplesAt(base, c2d.Instant(at)); len(got) != want {
			t.Errorf("at %d: got %q, want %d triples", at, got, want)
		}
	}
	plain := teststore.Commit(t, teststore.New(t), `<stock xmlns="e:"/>`)
	if _, err := plain.RDFBase(t.Context(), lineage.Options{}); err == nil {
		t.Error("plain XML was read as RDF")
	}
}
