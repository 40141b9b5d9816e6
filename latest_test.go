package c2d_test

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func wantLatest(t *testing.T, store *c2d.Store, name, want string) {
	t.Helper()
	latest, err := store.Latest(t.Context(), name)
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if err := latest.Write(&got); err != nil || got.String() != want {
		t.Errorf("%s: got %.80q and the error %v, want %.80q", name, &got, err, want)
	}
}

func TestLatestOfACollection(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		store := teststore.Open(t, location)
		const play = "<play><title>The Seagull</title><act>1</act><act>2</act></play>"
		name := teststore.CommitFolder(t, store,
			teststore.Files{"a.xml": "<a>1</a>", "gone.xml": "<gone/>", "old.xml": play},
			teststore.Files{"a.xml": "<a>2</a>", "new/name.xml": play},
		).Name()
		wantLatest(t, store, name+"/a.xml", "<a>2</a>")
		wantLatest(t, store, name+"/new/name.xml", play)
		for asked, want := range map[string]error{
			name: c2d.ErrCollection, name + "/gone.xml": c2d.ErrNoFile, name + "/old.xml": c2d.ErrNoFile,
			name + "/never.xml": c2d.ErrNoDocument, "other": c2d.ErrNoDocument,
		} {
			if _, err := store.Latest(t.Context(), asked); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", asked, err, want)
			}
		}
	})
}

// priceList returns a document that is large enough for a ready snapshot. Each edition has other prices.
func priceList(edition int) string {
	var xml strings.Builder
	xml.WriteString("<list>\n")
	for i := range 2000 {
		fmt.Fprintf(&xml, "  <part id='p%d'><price>%d</price></part>\n", i, (i*i+7)*(edition*7919+13)%99991)
	}
	return xml.String() + "</list>\n"
}

func TestReadySnapshot(t *testing.T) {
	location := teststore.File(t)
	store := teststore.Open(t, location)
	db := teststore.Must(sql.Open("sqlite", location))
	defer db.Close()
	wantReady := func(when string, want int) {
		t.Helper()
		got := 0
		_ = db.QueryRow("SELECT count(*) FROM c2d_ready").Scan(&got) // with no table there are none
		if got != want {
			t.Fatalf("%s: got %d ready snapshots, want %d", when, got, want)
		}
	}
	pack := func() {
		t.Helper()
		if err := store.GC(t.Context()); err != nil {
			t.Fatal(err)
		}
	}

	name := teststore.Commit(t, store, priceList(0)).Name()
	pack()
	wantReady("with one version, which it would store twice", 0)

	teststore.Commit(t, store, priceList(1), priceList(2), priceList(3))
	pack()
	wantReady("after gc", 1)
	wantLatest(t, store, name, priceList(3))

	teststore.Must(db.Exec("CREATE TABLE kept AS SELECT * FROM c2d_ready"))
	teststore.Commit(t, store, priceList(4))
	wantReady("after a commit", 0)
	teststore.Must(db.Exec("INSERT INTO c2d_ready SELECT * FROM kept")) // as a release that knows nothing of them leaves it
	wantLatest(t, store, name, priceList(4))

	for _, damage := range []string{"data = substr(data, 2)", "data = x''", "data = (SELECT data FROM kept)"} {
		pack()
		wantReady("after another gc", 1)
		teststore.Must(db.Exec("UPDATE c2d_ready SET " + damage))
		wantLatest(t, store, name, priceList(4))
		if _, faults, err := store.Check(t.Context()); err != nil || len(faults) != 1 {
			t.Errorf("%s: got the faults %v and the error %v, want one fault", damage, faults, err)
		}
	}
	pack()
}
