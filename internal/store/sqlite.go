package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// applicationID marks a SQLite file as a store. It spells "C2D" and a NUL.
const applicationID = 0x43324400

// patience is how long a reader or a writer waits for a lock.
const patience = 10 * time.Minute

type sqliteBackend struct {
	path  string // "" in memory
	turns *turns
}

func openSQLite(path string) (*Store, error) {
	absolute, err := physicalPath(path)
	if err != nil {
		return nil, err
	}
	// The rollback journal, SQLite's default, keeps a store at rest one file. EXTRA also syncs
	// the journal's removal, without which a power cut could undo an acknowledged record.
	// The page size counts only while the file is empty.
	address := url.URL{
		Scheme: "file",
		Path:   "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"),
		RawQuery: fmt.Sprintf("_txlock=immediate&_pragma=busy_timeout(%d)&_pragma=synchronous(EXTRA)&_pragma=page_size(1024)",
			patience.Milliseconds()),
	}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	return &Store{db: db, backend: sqliteBackend{path: absolute, turns: &turns{}}, name: path}, nil
}

// OpenMemory returns a new store that lasts until it is closed.
func OpenMemory() (*Store, error) {
	db, err := sql.Open("sqlite", "file::memory:?_txlock=immediate")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // each connection would have a database of its own
	return &Store{db: db, backend: sqliteBackend{turns: &turns{}}, name: "memory"}, nil
}

func (b sqliteBackend) present() (bool, error) {
	if b.path == "" {
		return true, nil
	}
	const smallestPage = 512
	info, err := os.Stat(b.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, err
	case !info.Mode().IsRegular(), info.Size() > 0 && info.Size() < smallestPage:
		return false, ErrNotStore
	}
	return true, nil
}

func (b sqliteBackend) initialized(ctx context.Context, tx *sql.Tx) (bool, error) {
	var id int64
	if err := tx.QueryRowContext(ctx, "PRAGMA application_id").Scan(&id); err != nil || id == applicationID {
		return err == nil, err
	}
	if b.path == "" {
		return false, nil
	}
	// The lock is held by now, so no other writer is half way through creating the store.
	info, err := os.Stat(b.path)
	if err == nil && info.Size() > 0 {
		err = ErrNotStore
	}
	return false, err
}

func (sqliteBackend) claim(ctx context.Context, tx *sql.Tx) (string, error) {
	_, err := tx.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d", applicationID))
	return "BLOB", err
}

// lock has nothing to do: a writing transaction holds the whole file from its start.
func (sqliteBackend) lock(context.Context, *sql.Tx, string) error { return nil }

func (b sqliteBackend) begin(ctx context.Context, db *sql.DB, mode access) (*sql.Tx, func(), error) {
	if mode == writes {
		return b.turns.take(ctx, db)
	}
	tx, err := db.BeginTx(ctx, &sql.TxOptions{ReadOnly: true})
	return tx, func() {}, err
}

func (sqliteBackend) key(_ context.Context, _ *sql.Tx, name string) (string, error) { return name, nil }
func (sqliteBackend) name(_ context.Context, _ *sql.Tx, key string) (string, error) { return key, nil }

// primaryCode returns SQLite's code for an error without its detail, or 0 if the error is not SQLite's.
func primaryCode(err error) int {
	if cause, ok := errors.AsType[*sqlite.Error](err); ok {
		return cause.Code() & 0xFF
	}
	return 0
}

func (sqliteBackend) verify(ctx context.Context, tx *sql.Tx, all bool) error {
	query := "PRAGMA integrity_check(c2d_documents)"
	if all {
		query = "PRAGMA integrity_check(5)"
	}
	faults, err := column(ctx, tx, query)
	if err == nil && (len(faults) != 1 || faults[0] != "ok") {
		err = fmt.Errorf("%w: %s", ErrDamaged, strings.ReplaceAll(strings.Join(faults, "; "), "\n", " "))
	}
	return err
}

func (sqliteBackend) keepsReady() bool { return true }

func (sqliteBackend) shrink(ctx context.Context, db *sql.DB) error {
	_, err := db.ExecContext(ctx, "VACUUM")
	return err
}

func (b sqliteBackend) explain(err error, _ bool) error {
	switch primaryCode(err) {
	case codes.SQLITE_BUSY:
		return fmt.Errorf("another program has held the store for %.0f minutes: %w", patience.Minutes(), err)
	case codes.SQLITE_NOTADB:
		return ErrNotStore
	case codes.SQLITE_CORRUPT, codes.SQLITE_ERROR: // the statements are fixed, so the schema is at fault
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	case codes.SQLITE_FULL:
		return fmt.Errorf("the disk is full: %w", err)
	case codes.SQLITE_READONLY:
		return fmt.Errorf("the store, or its folder, is read-only: %w", fs.ErrPermission)
	case codes.SQLITE_CANTOPEN:
		return b.whyUnopened()
	}
	return err
}

// whyUnopened finds the cause that SQLite leaves out. It does not try the file itself, since
// closing that would drop this process's locks on it.
func (b sqliteBackend) whyUnopened() error {
	folder, _ := filepath.Split(b.path)
	if _, err := os.Stat(folder); err != nil {
		return err
	}
	if isFile(b.path) {
		return fmt.Errorf("the store cannot be opened, or its journal cannot be made in the folder %s: %w", folder, fs.ErrPermission)
	}
	return fmt.Errorf("the store cannot be created, since the folder %s is not writable: %w", folder, fs.ErrPermission)
}
