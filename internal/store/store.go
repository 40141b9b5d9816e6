package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"sync/atomic"
)

// A store has the oldest version of the format that can hold what is in it. It begins with the
// first, and the first write that needs more upgrades it.
const (
	firstVersion = 1
	// FormatVersion is the latest, which this program reads and writes like the earlier ones.
	FormatVersion = 2
)

// Errors that callers can tell apart.
var (
	ErrNoStore    = errors.New("no such store")
	ErrNotStore   = errors.New("not a C2D store")
	ErrVersion    = errors.New("unknown store format")
	ErrDamaged    = errors.New("the store is damaged")
	ErrNoDocument = errors.New("no such document")
	ErrInDoubt    = errors.New("the write may or may not have landed")
)

// access is what a transaction does.
type access int

const (
	reads access = iota
	writes
)

// backend is what differs between the databases.
type backend interface {
	// present reports whether there may be a store, without creating one.
	present() (bool, error)
	// initialized reports whether the tables exist. It refuses another program's database.
	initialized(context.Context, *sql.Tx) (bool, error)
	// claim readies an empty database for the tables, and returns its type for bytes.
	claim(context.Context, *sql.Tx) (blobType string, err error)
	// lock makes other writers to a document, or with "" other creators of the store, wait.
	lock(ctx context.Context, tx *sql.Tx, document string) error
	// begin starts a transaction. The caller calls end once that is over.
	begin(context.Context, *sql.DB, access) (tx *sql.Tx, end func(), err error)
	// key returns what the tables call a document, or would call it. name is the reverse.
	key(ctx context.Context, tx *sql.Tx, name string) (string, error)
	name(ctx context.Context, tx *sql.Tx, key string) (string, error)
	// verify checks the database's own structure: that of the list of documents, or all.
	verify(ctx context.Context, tx *sql.Tx, all bool) error
	// keepsReady reports whether the database may have ready snapshots.
	keepsReady() bool
	// shrink gives free space back.
	shrink(context.Context, *sql.DB) error
	// explain turns a driver's error into one for users.
	explain(err error, committing bool) error
}

// Store is an open store. It is safe for concurrent use.
type Store struct {
	db      *sql.DB
	backend backend
	name    string // safe to print
	known   atomic.Bool
}

// Name returns the store's location, without any password.
func (s *Store) Name() string { return s.name }

// Close releases the store's connections.
func (s *Store) Close() error { return s.db.Close() }

// fail puts the store's name to an error of the database.
func (s *Store) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.name, s.backend.explain(err, false))
}

// transact runs work in one transaction on a store of a known format.
func (s *Store) transact(ctx context.Context, mode access, work func(*sql.Tx) error) error {
	present, err := s.backend.present()
	if err != nil {
		return s.fail(err)
	}
	if !present {
		return s.fail(ErrNoStore)
	}
	tx, end, err := s.backend.begin(ctx, s.db, mode)
	if err != nil {
		return s.fail(err)
	}
	defer end()
	defer tx.Rollback()
	if err := s.checkFormat(ctx, tx); err != nil {
		return s.fail(err)
	}
	if err := work(tx); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("%s: %w", s.name, s.backend.explain(err, mode == writes))
	}
	return nil
}

func (s *Store) checkFormat(ctx context.Context, tx *sql.Tx) error {
	initialized, err := s.backend.initialized(ctx, tx)
	if err != nil {
		return err
	}
	if !initialized {
		return ErrNoStore
	}
	var version string
	if err := tx.QueryRowContext(ctx, "SELECT version FROM c2d_format").Scan(&version); errors.Is(err, sql.ErrNoRows) {
		return fmt.Errorf("%w: it has no format version", ErrDamaged)
	} else if err != nil {
		return err
	}
	if number, _ := strconv.Atoi(version); number < firstVersion || number > FormatVersion {
		return fmt.Errorf("%w: it has format version %q, and this c2d reads versions up to %d", ErrVersion, version, FormatVersion)
	}
	s.known.Store(true)
	return nil
}

// create makes the tables if they are not there.
func (s *Store) create(ctx context.Context) error {
	if s.known.Load() {
		return nil
	}
	if _, err := s.backend.present(); err != nil {
		return err
	}
	tx, end, err := s.backend.begin(ctx, s.db, writes)
	if err != nil {
		return err
	}
	defer end()
	defer tx.Rollback()
	if err := s.backend.lock(ctx, tx, ""); err != nil {
		return err
	}
	if initialized, err := s.backend.initialized(ctx, tx); err != nil || initialized {
		return err
	}
	blob, err := s.backend.claim(ctx, tx)
	if err != nil {
		return err
	}
	for _, statement := range []string{
		"CREATE TABLE c2d_format (version INTEGER NOT NULL)",
		"CREATE TABLE c2d_documents (name TEXT NOT NULL PRIMARY KEY, manifest " + blob + " NOT NULL)",
		"CREATE TABLE c2d_chunks (document TEXT NOT NULL, number BIGINT NOT NULL, data " + blob + " NOT NULL, " +
			"PRIMARY KEY (document, number))",
		fmt.Sprintf("INSERT INTO c2d_format VALUES (%d)", firstVersion),
	} {
		if _, err := tx.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return tx.Commit()
}

// upgrade raises the store's version, within the write that needs it. Version 2 only adds to
// version 1, so nothing that is stored changes.
func upgrade(ctx context.Context, tx *sql.Tx, version int) error {
	if version == firstVersion {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE c2d_format SET version = $1 WHERE version < $1", version)
	return err
}
