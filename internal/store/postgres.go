package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/zeebo/xxh3"
)

type postgresBackend struct{}

func openPostgres(location string) (*Store, error) {
	// A password with an unescaped "/", "?" or "@" would be read as a host or a database, and be printed as one.
	_, rest, _ := strings.Cut(location, "://")
	at := strings.LastIndexByte(rest, '@')
	config, err := pgx.ParseConfig(location)
	if err != nil || at >= 0 && strings.Contains(rest[:at], ":") && strings.ContainsAny(rest[:at], "/?#@") {
		return nil, errors.New("the postgres:// URL is not valid; want postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any /, ?, #, @ or % within a part percent-encoded")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 30 * time.Second
	}
	// An acknowledged record must survive a crash, whatever the server's default.
	durable := stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';"+
			"SET default_transaction_isolation = 'read committed'")
		return err
	})
	name := fmt.Sprintf("postgres://%s@%s/%s", config.User,
		net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))), config.Database)
	return &Store{db: stdlib.OpenDB(*config, durable), backend: postgresBackend{}, name: name}, nil
}

func (postgresBackend) present() (bool, error) { return true, nil }

func (postgresBackend) initialized(ctx context.Context, tx *sql.Tx) (initialized bool, err error) {
	// Reading the catalogue as a table sees what a creator committed while this one waited.
	err = tx.QueryRowContext(ctx, "SELECT EXISTS (SELECT FROM pg_tables WHERE tablename = 'c2d_format' AND schemaname = ANY (current_schemas(false)))").Scan(&initialized)
	return initialized, err
}

func (postgresBackend) claim(context.Context, *sql.Tx) (string, error) { return "BYTEA", nil }

// lock takes an advisory lock, which unlike a row's also covers a document that does not exist yet.
func (postgresBackend) lock(ctx context.Context, tx *sql.Tx, document string) error {
	_, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", int64(xxh3.HashString("c2d\x00"+document)))
	return err
}

func (postgresBackend) readOptions() *sql.TxOptions {
	return &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead}
}

// verify leaves the server's own files to the server.
func (postgresBackend) verify(context.Context, *sql.Tx, bool) error { return nil }

func (postgresBackend) shrink(ctx context.Context, db *sql.DB) error {
	_, err := db.ExecContext(ctx, "VACUUM c2d_chunks, c2d_documents")
	return err
}

func (postgresBackend) explain(err error, committing bool) error {
	refusal, answered := errors.AsType[*pgconn.PgError](err)
	if committing && !(answered && refusal.Severity == "ERROR") {
		return fmt.Errorf("%w, since the connection was lost as it was committed; see c2d log: %w", ErrInDoubt, err)
	}
	return err
}
