package c2d_test

import (
	"testing"

	"github.com/evograph/c2d/reduce"
	"github.com/evograph/c2d/snapchange"
)

func TestAnEditToADocumentsGraphLeavesTheDocumentAlone(t *testing.T) {
	const stored = `<a><b>2</b><c/></a>`
	store := newStore(t)
	commit(t, store, `<a><b>1</b><c/></a>`, stored)
	doc := load(t, store)

	// Two edited graphs must not write into the spare room of the same columns either.
	scripts := map[string]string{
		`update(//b, "3") create(/a, "d", "4")`: `<a><b>3</b><c/><d>4</d></a>`,
		`move(//b, //c) rename(//c, "e")`:       `<a><e><b>2</b></e></a>`,
	}
	edited := map[string]reduce.Snapshot{}
	for script, want := range scripts {
		g := doc.Graph()
		must(must(snapchange.Parse("script", []byte(script))).Apply(t.Context(), g, snapchange.Stamp{}))
		edited[want] = reduce.At(g, g.Now())
	}
	for want, snapshot := range edited {
		if got := string(must(snapshot.Bytes())); got != want {
			t.Errorf("an edited graph gives %s, want %s", got, want)
		}
	}

	refreshed := must(doc.Refresh(t.Context()))
	if refreshed.Now() != 1 || refreshed.Graph().Now() != 1 || latest(refreshed) != stored {
		t.Errorf("the document is at instant %d with %s, want 1 and %s", refreshed.Now(), latest(refreshed), stored)
	}
}
