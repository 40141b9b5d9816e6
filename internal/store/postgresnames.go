package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgconn"
)

// In a database that is not in UTF-8, a key is one of two spellings of a document's name:
//
//   - The name in the database's encoding, which other clients show rightly.
//   - The name's bytes in UTF-8, taken as they are. This serves for a name that the encoding
//     cannot hold, and some stores have it for every name.
//
// The same bytes can be the first spelling of one name and the second of another. A manifest's
// checksum covers its document's name, and so tells which is meant.

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// encodingFor returns the database's encoding, or "" if text is the same in that as in UTF-8.
func encodingFor(ctx context.Context, tx *sql.Tx, text string) (encoding string, err error) {
	if isASCII(text) {
		return "", nil
	}
	err = tx.QueryRowContext(ctx, "SELECT current_setting('server_encoding')").Scan(&encoding)
	if encoding == "UTF8" || encoding == "SQL_ASCII" {
		return "", err
	}
	return encoding, err
}

func (b postgresBackend) key(ctx context.Context, tx *sql.Tx, name string) (string, error) {
	encoding, err := encodingFor(ctx, tx, name)
	if err != nil || encoding == "" {
		return name, err
	}
	converted, err := convert(ctx, tx, name, "UTF8", encoding)
	if err != nil {
		return "", err
	}
	var free string
	for _, key := range []string{cmp.Or(converted, name), name} {
		stored, err := manifestAt(ctx, tx, key)
		if err != nil {
			return "", err
		}
		if stored == nil {
			free = cmp.Or(free, key)
			continue
		}
		holder, err := b.name(ctx, tx, key)
		if err != nil || holder == name {
			return key, err
		}
	}
	if free == "" {
		return "", fmt.Errorf("in the database's encoding, %s, the name %q is spelt as another document's is", encoding, name)
	}
	return free, nil
}

func (postgresBackend) name(ctx context.Context, tx *sql.Tx, key string) (string, error) {
	encoding, err := encodingFor(ctx, tx, key)
	if err != nil || encoding == "" {
		return key, err
	}
	converted, err := convert(ctx, tx, key, encoding, "UTF8")
	if err != nil || converted == "" {
		return key, err
	}
	stored, err := manifestAt(ctx, tx, key)
	if !utf8.ValidString(key) || isManifestOf(converted, stored) {
		return converted, err
	}
	return key, err
}

// manifestAt returns the manifest under a key, or nil. It compares bytes, since the key may
// not be valid text in the database.
func manifestAt(ctx context.Context, tx *sql.Tx, key string) (stored []byte, err error) {
	const query = "SELECT manifest FROM c2d_documents WHERE convert_to(name, current_setting('server_encoding')) = $1"
	err = tx.QueryRowContext(ctx, query, []byte(key)).Scan(&stored)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return stored, err
}

// convert has the server put text into another encoding. It returns "" if that cannot hold it.
func convert(ctx context.Context, tx *sql.Tx, text, from, to string) (string, error) {
	// A failure would otherwise end the transaction.
	if _, err := tx.ExecContext(ctx, "SAVEPOINT converting"); err != nil {
		return "", err
	}
	var converted []byte
	err := tx.QueryRowContext(ctx, "SELECT convert($1, $2, $3)", []byte(text), from, to).Scan(&converted)
	refusal, answered := errors.AsType[*pgconn.PgError](err)
	if err != nil && !(answered && refusal.Code == codeUntranslatable) {
		return "", err
	}
	_, err = tx.ExecContext(ctx, "ROLLBACK TO converting; RELEASE converting")
	return string(converted), err
}
