package web

import (
	"net/http"
	"os"
	"testing"

	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
)

func TestResourcesAreShownByTheirLabels(t *testing.T) {
	store := teststore.Open(t, teststore.File(t))
	last := must(os.ReadFile("../../examples/tools-3.rdf"))
	facts := must(lineage.Read(t.Context(), "tools-3.rdf", last))
	s := site{t, New(Options{Store: store, Facts: facts, FactsName: "tools-3.rdf", RDF: &lineage.Options{}}), store}
	s.commit("tools", string(must(os.ReadFile("../../examples/tools-1.rdf"))), string(last))
	for _, source := range []string{"", "&doc=tools"} {
		s.want(http.StatusOK, "/entities?q=gimlet"+source, "1 entity", "gimlet tool:T5", "owl:Class")
		s.want(http.StatusOK, "/entity?name=tool:T3"+source, "<h1>borer</h1>", "becomes → drill tool:T6", "rdfs:subClassOf")
	}
	s.Server = New(Options{Store: teststore.Unchecked(t, teststore.File(t)), Facts: facts, FactsName: "tools-3.rdf"})
	s.crawl()
}
