// Package teststore gives tests fresh stores, in SQLite and in PostgreSQL.
package teststore

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/jackc/pgx/v5"
)

// File returns the location of a SQLite store that does not exist yet.
func File(t testing.TB) string { return filepath.Join(t.TempDir(), "test.c2d") }

// Postgres returns the location of an empty schema on the server that $C2D_TEST_POSTGRES
// names. Without one it skips the test.
func Postgres(t testing.TB) string {
	t.Helper()
	server := os.Getenv("C2D_TEST_POSTGRES")
	if server == "" {
		t.Skip("no PostgreSQL server: set C2D_TEST_POSTGRES to the URL of a database for tests")
	}
	location, err := url.Parse(server)
	if err != nil {
		t.Fatal("C2D_TEST_POSTGRES is not a URL")
	}
	conn, err := pgx.Connect(t.Context(), server)
	if err != nil {
		t.Fatal(err)
	}
	schema := fmt.Sprintf("c2d_test_%x", rand.Uint64())
	if _, err := conn.Exec(t.Context(), "CREATE SCHEMA "+schema); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		defer conn.Close(context.Background())
		if _, err := conn.Exec(context.Background(), "DROP SCHEMA "+schema+" CASCADE"); err != nil {
			t.Error(err)
		}
	})
	query := location.Query()
	query.Set("search_path", schema)
	location.RawQuery = query.Encode()
	return location.String()
}

// OnBoth runs a test with a fresh location in each kind of database.
func OnBoth(t *testing.T, test func(t *testing.T, location string)) {
	t.Run("sqlite", func(t *testing.T) { test(t, File(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// Open opens a store, and checks its integrity when the test ends.
func Open(t testing.TB, location string) *c2d.Store {
	t.Helper()
	store := Unchecked(t, location)
	t.Cleanup(func() {
		if t.Skipped() {
			return // it may have stopped before it created the store
		}
		if _, faults, err := store.Check(context.Background()); err != nil || faults != nil {
			t.Errorf("the store fails its check: %v %v", err, faults)
			return
		}
		checkLatest(t, store)
	})
	return store
}

// checkLatest holds the quick way to each document's newest state against the long one.
func checkLatest(t testing.TB, store *c2d.Store) {
	ctx := context.Background()
	for _, summary := range Must(store.List(ctx)) {
		if summary.Collection {
			continue
		}
		var got strings.Builder
		err := Must(store.Latest(ctx, summary.Name)).Write(&got)
		if err != nil || got.String() != Latest(Must(store.Document(ctx, summary.Name))) {
			t.Errorf("%s: Store.Latest gives other bytes than the newest snapshot, or the error %v", summary.Name, err)
		}
	}
}

// Unchecked is Open for a store that the test will damage, or never create.
func Unchecked(t testing.TB, location string) *c2d.Store {
	t.Helper()
	store, err := c2d.Open(location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return store
}
