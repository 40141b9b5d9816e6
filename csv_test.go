package c2d_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/evograph/c2d"
)

func TestCSVOfChangesHasTheirPathsAndValues(t *testing.T) {
	store := newStore(t)
	commit(t, store, `<a><b>1</b><c/></a>`, `<a><b>=2</b><c/></a>`, `<a><b>=2</b><c/><d>new</d></a>`, `<a><b>=2</b><d>new</d></a>`)
	doc := load(t, store)
	ids := regexp.MustCompile(`(?m)^\d+,`)
	for query, want := range map[string]string{
		"<//update | //create | //remove>": "id,kind,name,path,from,to,value,old\n" +
			"change,update,/a/b,1,1,'=2,1\nchange,create,/a/d,2,2,new,\nchange,remove,/a/c,3,3,,\n",
		"//d": "id,kind,name,path,from,to,value\nelement,d,/a/d,2,,new\n",
	} {
		var table strings.Builder
		must(0, doc.WriteCSV(&table, must(doc.Query(t.Context(), query, doc.Now(), c2d.QueryOptions{}))))
		if got := ids.ReplaceAllString(table.String(), ""); got != want {
			t.Errorf("%s: got\n%swant\n%s", query, got, want)
		}
	}
}
