package store_test

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func must[T any](value T, err error) T { return teststore.Must(value, err) }

func readFile(path string) []byte { return must(os.ReadFile(path)) }

// execute runs SQL on a store, behind the product's back.
func execute(t *testing.T, location, statement string) {
	t.Helper()
	driver := "sqlite"
	if strings.HasPrefix(location, "postgres") {
		driver = "pgx"
	}
	db := must(sql.Open(driver, location))
	defer db.Close()
	must(db.Exec(statement))
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestOnlyAFirstWriteCreatesAStore(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		store, ctx := teststore.Open(t, location), t.Context()
		_, err := store.Commit(ctx, "d", []byte("<a>"), c2d.CommitOptions{})
		if !errors.As(err, new(*c2d.SourceError)) {
			t.Errorf("an ill-formed file gave %v", err)
		}
		_, applyErr := store.Apply(ctx, "d", nil, c2d.ApplyOptions{})
		_, loadErr := store.Document(ctx, "d")
		_, listErr := store.List(ctx)
		for _, err := range []error{applyErr, store.GC(ctx), loadErr, listErr} {
			wantError(t, err, c2d.ErrNoStore)
		}
		if _, err := os.Stat(location); err == nil {
			t.Error("the file was created")
		}
		teststore.Commit(t, store, "<a/>")
		_, err = store.Document(ctx, "e")
		wantError(t, err, c2d.ErrNoDocument)
	})
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"byte": "x", "text": strings.Repeat("<a>not a store</a>\n", 500)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	execute(t, filepath.Join(dir, "database"), "CREATE TABLE mine (x)")
	teststore.Commit(t, teststore.Unchecked(t, filepath.Join(dir, "later")), "<a/>")
	execute(t, filepath.Join(dir, "later"), "UPDATE c2d_format SET version = 3")
	for name, want := range map[string]error{
		"byte":     c2d.ErrNotStore,
		"text":     c2d.ErrNotStore,
		"database": c2d.ErrNotStore,
		"later":    c2d.ErrVersion,
	} {
		path := filepath.Join(dir, name)
		store, before := teststore.Unchecked(t, path), readFile(path)
		_, commitErr := store.Commit(t.Context(), "d", []byte("<b/>"), c2d.CommitOptions{})
		_, loadErr := store.Document(t.Context(), "d")
		for _, err := range []error{commitErr, loadErr, store.GC(t.Context())} {
			wantError(t, err, want)
		}
		if !bytes.Equal(readFile(path), before) {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestAnyFileNameHoldsAStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b%41#c&é.c2d")
	teststore.Commit(t, teststore.Open(t, path), "<a/>")
	must(os.Stat(path))
}

func TestCheckNamesWhatIsDamaged(t *testing.T) {
	for statement, want := range map[string]string{
		"UPDATE c2d_chunks SET data = 'x' WHERE document = 'd' AND number = 1": "chunk 1 fails its checksum",
		"DELETE FROM c2d_chunks WHERE document = 'd' AND number = 3":           "it has 3 chunks, and its manifest lists 4",
		"DELETE FROM c2d_documents WHERE name = 'd'":                           "its manifest is missing",
		"UPDATE c2d_documents SET manifest = 'x' WHERE name = 'd'":             "its manifest fails its checksum",
	} {
		teststore.OnBoth(t, func(t *testing.T, location string) {
			store := teststore.Unchecked(t, location)
			teststore.Commit(t, store, "<a>1</a>", "<a>2</a>")
			must(store.Commit(t.Context(), "sound", []byte("<a/>"), c2d.CommitOptions{}))
			execute(t, location, statement)
			checked, faults, err := store.Check(t.Context())
			if err != nil || len(checked) != 2 || len(faults) != 1 || faults[0].Document != "d" ||
				!strings.Contains(faults[0].Err.Error(), want) {
				t.Errorf("got %v, %v, %v; want a fault with %q", checked, faults, err, want)
			}
			_, err = store.Commit(t.Context(), "d", []byte("<b/>"), c2d.CommitOptions{})
			wantError(t, err, c2d.ErrDamaged)
		})
	}
}

func TestDamageNeverGivesAWrongAnswer(t *testing.T) {
	path := teststore.File(t)
	store := teststore.Unchecked(t, path)
	for i := range 40 {
		teststore.Commit(t, store, fmt.Sprintf("<a><b>%d</b>%s</a>", i, strings.Repeat("<c/>", i)))
	}
	answer := func(store *c2d.Store) (snapshots, list string) {
		if doc, err := store.Document(t.Context(), "d"); err == nil {
			snapshots = teststore.Snapshot(doc, 0) + teststore.Latest(doc)
		}
		if documents, err := store.List(t.Context()); err == nil {
			list = fmt.Sprint(documents)
		}
		return snapshots, list
	}
	wantSnapshots, wantList := answer(store)
	sound, stride, refused := readFile(path), 5, 0
	if os.Getenv("C2D_LONG") != "" {
		stride = 1
	}
	try := func(what string, content []byte) {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		store := must(c2d.Open(path))
		defer store.Close()
		snapshots, list := answer(store)
		if snapshots != "" && snapshots != wantSnapshots || list != "" && list != wantList {
			t.Errorf("%s gives %q and %s", what, snapshots, list)
		}
		if _, faults, err := store.Check(t.Context()); snapshots == "" && faults == nil && err == nil {
			t.Errorf("%s loses the document and passes the check", what)
		} else if snapshots == "" {
			refused++
		}
	}
	for at := 0; at < len(sound); at += stride {
		flipped := bytes.Clone(sound)
		flipped[at] ^= []byte{0xFF, 0x01, 0x20}[at%3]
		try(fmt.Sprint("a flip at ", at), flipped)
		if at%16 == 0 {
			try(fmt.Sprint("a cut at ", at), sound[:at])
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

func TestEightWritersAllLandWhileAReaderSeesWholeRecords(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		const writers, each = 8, 6
		var group sync.WaitGroup
		for w := range writers {
			store := teststore.Unchecked(t, location)
			group.Go(func() { // these race to create the store
				must(store.Commit(t.Context(), fmt.Sprint("own ", w), []byte("<a/>"), c2d.CommitOptions{}))
			})
		}
		group.Wait()
		reader := teststore.Open(t, location)
		doc := teststore.Commit(t, reader, "<r/>")
		for w := range writers {
			store := teststore.Unchecked(t, location)
			group.Go(func() {
				for range each {
					teststore.Apply(t, store, fmt.Sprintf(`create(/r, "a", "%d") create(/r, "b", "%[1]d")`, w))
				}
			})
		}
		defer group.Wait()
		for doc.Records() <= writers*each {
			doc = must(doc.Refresh(t.Context()))
			if xml, n := teststore.Latest(doc), doc.Records()-1; strings.Count(xml, "<a>") != n || strings.Count(xml, "<b>") != n {
				t.Fatalf("%d records give %s", n+1, xml)
			}
		}
		if list := must(reader.List(t.Context())); len(list) != writers+1 {
			t.Errorf("got %d documents, want %d", len(list), writers+1)
		}
	})
}

func TestOfWritersWithOneBaseOneLands(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		store := teststore.Open(t, location)
		teststore.Commit(t, store, "<a/>")
		errs := make(chan error)
		for w := range 8 {
			go func() {
				_, err := store.Commit(t.Context(), "d", fmt.Appendf(nil, "<a>%d</a>", w), c2d.CommitOptions{Base: "0"})
				errs <- err
			}()
		}
		stale := 0
		for range 8 {
			if errors.Is(<-errs, c2d.ErrStale) {
				stale++
			}
		}
		if records := teststore.Load(t, store).Records(); stale != 7 || records != 2 {
			t.Errorf("got %d stale writers and %d records, want 7 and 2", stale, records)
		}
	})
}

func TestPostgresWritersQueueByDocument(t *testing.T) {
	store := teststore.Open(t, teststore.Postgres(t))
	teststore.Commit(t, store, "<a/>")
	must(store.Edit(t.Context(), "d", c2d.EditOptions{}, func(*etree.Document) error {
		if _, err := store.Commit(t.Context(), "other", []byte("<b/>"), c2d.CommitOptions{}); err != nil {
			t.Errorf("a writer to another document: %v", err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		if _, err := store.Commit(ctx, "d", []byte("<b/>"), c2d.CommitOptions{}); err == nil {
			t.Error("a writer to the same document did not wait")
		}
		return nil
	}))
}

func TestNoMessageShowsAPassword(t *testing.T) {
	// A socket in an empty folder: the connection fails without leaving the machine.
	nowhere := "host=" + t.TempDir()
	for _, location := range []string{
		"postgres://ann:sesame@/db?" + nowhere, "postgres://ann@/db?password=sesame&" + nowhere,
		"postgres://ann:sesame@/db?sslmode=wrong&" + nowhere, "postgres://ann:12/sesame@/db?" + nowhere,
		"postgres://ann:sesame%zz@/db?" + nowhere, "postgress://ann:sesame@/db", nowhere + " password=sesame",
	} {
		store, err := c2d.Open(location)
		if err == nil {
			_, err = store.List(t.Context())
			store.Close()
		}
		if err == nil || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%s gave %v", location, err)
		}
	}
}
