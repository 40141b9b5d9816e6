package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/zeebo/xxh3"
)

// postgresBackend keeps nothing in a session: no prepared statement, setting or lock outlives
// its transaction. A pooler may thus give each transaction another session, and share it with others.
type postgresBackend struct {
	settings map[string]string // of the location, for each transaction
}

// transactionSettings are the server's settings that a location may give and a pooler would
// refuse, or drop, at the start of a session.
var transactionSettings = []string{
	"search_path", "role", "synchronous_commit",
	"statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout", "tcp_user_timeout",
}

func openPostgres(location string) (*Store, error) {
	config, err := parsePostgres(location)
	if err != nil {
		return nil, err
	}
	if config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe // as fast, with no named statements
	}
	config.RuntimeParams["client_encoding"] = "UTF8"
	backend := postgresBackend{settings: map[string]string{}}
	for _, name := range transactionSettings {
		if value, given := config.RuntimeParams[name]; given {
			backend.settings[name] = value
			delete(config.RuntimeParams, name)
		}
	}
	server := net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port)))
	name := fmt.Sprintf("postgres://%s@%s/%s", config.User, server, config.Database)
	return &Store{db: stdlib.OpenDB(*config), backend: backend, name: name}, nil
}

func (postgresBackend) present() (bool, error) { return true, nil }

func (b postgresBackend) begin(ctx context.Context, db *sql.DB, mode access) (*sql.Tx, func(), error) {
	// A reader wants one snapshot of all chunks. A writer must see what landed while it waited for its lock.
	options := &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead}
	if mode == writes {
		options = &sql.TxOptions{Isolation: sql.LevelReadCommitted}
	}
	tx, err := db.BeginTx(ctx, options)
	if err != nil {
		return nil, nil, err
	}
	if err := b.configure(ctx, tx); err != nil {
		tx.Rollback()
		return nil, nil, err
	}
	return tx, func() {}, nil
}

func (b postgresBackend) configure(ctx context.Context, tx *sql.Tx) error {
	for name, value := range b.settings {
		if _, err := tx.ExecContext(ctx, "SELECT set_config($1, $2, true)", name, value); err != nil {
			return err
		}
	}
	// An acknowledged record must survive a crash, whatever the server's default. Keys travel
	// unconverted: see postgresnames.go.
	_, err := tx.ExecContext(ctx, `
		SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
		SELECT set_config('client_encoding', current_setting('server_encoding'), true)`)
	return err
}

func (postgresBackend) initialized(ctx context.Context, tx *sql.Tx) (initialized bool, err error) {
	// Reading the catalogue as a table sees what a creator committed while this one waited.
	const query = "SELECT EXISTS (SELECT FROM pg_tables WHERE tablename = 'c2d_format' AND schemaname = ANY (current_schemas(false)))"
	err = tx.QueryRowContext(ctx, query).Scan(&initialized)
	return initialized, err
}

func (postgresBackend) claim(context.Context, *sql.Tx) (string, error) { return "BYTEA", nil }

// lock takes an advisory lock, which unlike a row's also covers a document that does not exist yet.
func (postgresBackend) lock(ctx context.Context, tx *sql.Tx, document string) error {
	_, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", int64(xxh3.HashString("c2d\x00"+document)))
	return err
}

// verify leaves the server's own files to the server.
func (postgresBackend) verify(context.Context, *sql.Tx, bool) error { return nil }

// keepsReady is false, since the way to a server takes longer than a ready snapshot saves.
func (postgresBackend) keepsReady() bool { return false }

func (b postgresBackend) shrink(ctx context.Context, db *sql.DB) error {
	tables, err := b.tablesToVacuum(ctx, db)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "VACUUM "+tables)
	return err
}

// tablesToVacuum names the tables with their schema, since VACUUM runs outside a transaction and
// its search_path. It refuses a role that VACUUM would pass over with no more than a warning.
func (b postgresBackend) tablesToVacuum(ctx context.Context, db *sql.DB) (tables string, err error) {
	tx, end, err := b.begin(ctx, db, reads)
	if err != nil {
		return "", err
	}
	defer end()
	defer tx.Rollback()
	const query = `
		SELECT convert_to(string_agg(format('%s.%I', relnamespace::regnamespace, relname), ', '), 'UTF8'),
			bool_and(pg_has_role(session_user, relowner, 'USAGE') OR pg_has_role(session_user, datdba, 'USAGE') OR
				CASE WHEN current_setting('server_version_num')::int >= 170000
				THEN has_table_privilege(session_user, pg_class.oid, 'MAINTAIN') ELSE false END)
		FROM pg_class, pg_database
		WHERE pg_class.oid IN ('c2d_chunks'::regclass, 'c2d_documents'::regclass) AND datname = current_database()`
	var allowed bool
	if err := tx.QueryRowContext(ctx, query).Scan(&tables, &allowed); err != nil {
		return "", err
	}
	if !allowed {
		return "", fmt.Errorf("the documents are packed, but their old space is not freed: this role may not vacuum %s; "+
			"run gc as their owner, or leave it to autovacuum", tables)
	}
	return tables, nil
}

// The server's codes for errors that have a meaning here.
const (
	codeNoSchema       = "3F000"
	codeUntranslatable = "22P05"
	codeNotInEncoding  = "22021"
)

func (postgresBackend) explain(err error, committing bool) error {
	refusal, answered := errors.AsType[*pgconn.PgError](err)
	// Severity itself is in the server's language.
	refused := answered && refusal.SeverityUnlocalized == "ERROR"
	switch {
	case committing && !refused:
		return fmt.Errorf("%w, since the connection was lost as it was committed; see c2d log: %w", ErrInDoubt, err)
	case answered && refusal.Code == codeNoSchema:
		return fmt.Errorf("search_path names no schema that exists and that this role may use: %w", err)
	case answered && refusal.Code == codeNotInEncoding:
		return fmt.Errorf("the database's encoding cannot hold this name: %w", err)
	}
	return err
}
