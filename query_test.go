package c2d_test

import (
	"testing"

	"github.com/evograph/c2d"
)

func TestQueryVariables(t *testing.T) {
	store := newStore(t)
	commit(t, store, `<a><b>it's "x"</b></a>`, `<a><b>it's "x"</b><b>it's "x"</b><b>y</b></a>`)
	doc := load(t, store)
	options := c2d.QueryOptions{Variables: map[string]string{"text": `it's "x"`}, Count: true}
	if got := must(doc.Query(t.Context(), "//b[. = $text]", doc.Now(), options)).Value; got != "2" {
		t.Errorf("got %s, want 2", got)
	}
	runs := must(doc.Every(t.Context(), "//b[. = $text]", options))
	if len(runs) != 2 || runs[0].Value != "1" || runs[1].Value != "2" {
		t.Errorf("got the runs %v, want the counts 1 and 2", runs)
	}
}
