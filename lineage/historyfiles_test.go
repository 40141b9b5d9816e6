package lineage_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
	"github.com/google/go-cmp/cmp"
)

func TestACollectionIsOneBase(t *testing.T) {
	store := teststore.New(t)
	teststore.CommitFolder(t, store, teststore.Files{"a.xml": `<a><lab id="1"/></a>`, "b.xml": `<b/>`})
	whole := teststore.Apply(t, store, `move(//lab, /b)`)
	for _, c := range []struct {
		doc  *c2d.Document
		want []string
	}{
		{whole, []string{"a.xml: /a", "a.xml: /a/lab", "b.xml: /b", "b.xml: /b/lab"}},
		{teststore.Must(whole.File("a.xml")), []string{"/a", "/a/lab"}},
		{teststore.Must(whole.File("b.xml")), []string{"/b", "/b/lab"}},
	} {
		base := teststore.Must(lineage.FromHistory(t.Context(), c.doc.Graph()))
		var got []string
		for term := range lineage.Term(base.Len()) {
			if label := base.Label(term); label != "" {
				got = append(got, strings.TrimSuffix(label, "[@id='1']"))
			}
		}
		slices.Sort(got)
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s: %s", c.doc.Name(), diff)
		}
	}
}
