package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"io"

	"github.com/evograph/c2d/internal/graph"
	"github.com/klauspost/compress/zstd"
	"github.com/zeebo/xxh3"
	codes "modernc.org/sqlite/lib"
)

// A ready snapshot is a document's newest state as plain compressed bytes. It is the read that is
// asked for most, and decompressing takes a third of the time of writing it from the history.
// It is only a cache: packing makes it, the next write drops it, and a read does without it.
// Only SQLite has them, since the way to a server takes longer than they save.

const (
	// For a smaller document there is nothing to save, and a larger one is better written as it is decoded.
	smallestReady = 64 << 10
	largestReady  = 32 << 20
)

// readyBudget is the most that a ready snapshot may add to the store. It keeps a short history,
// which is little more than its newest state, from being stored twice.
func (m *manifest) readyBudget() int64 { return m.storedSize() * 2 / 3 }

// readySnapshot is one that has been decompressed.
type readySnapshot []byte

func (r readySnapshot) Write(out io.Writer) error {
	_, err := out.Write(r)
	return err
}

func (s *Store) isSQLite() bool {
	_, is := s.backend.(sqliteBackend)
	return is
}

// hasReadyTable reports whether any ready snapshot has ever been made in the store.
func (s *Store) hasReadyTable(ctx context.Context, tx *sql.Tx) (has bool, err error) {
	if !s.isSQLite() {
		return false, nil
	}
	err = tx.QueryRowContext(ctx, "SELECT count(*) FROM sqlite_schema WHERE name = 'c2d_ready'").Scan(&has)
	return has, err
}

func (s *Store) dropReady(ctx context.Context, tx *sql.Tx, name string) error {
	has, err := s.hasReadyTable(ctx, tx)
	if has {
		_, err = tx.ExecContext(ctx, "DELETE FROM c2d_ready WHERE document = $1", name)
	}
	return err
}

// keepReady stores a ready snapshot of a document that has just been packed, if that pays.
func (s *Store) keepReady(ctx context.Context, tx *sql.Tx, name string, d *Document, c compressor) error {
	if !s.isSQLite() {
		return nil
	}
	xml := boundedBuffer{room: largestReady}
	if d.Graph.Head().WriteXML(&xml, nil) != nil || len(xml.data) < smallestReady {
		return nil // it is too large or too small, or a read will meet the same fault and report it
	}
	frame := c.encoder.EncodeAll(xml.data, nil)
	if int64(len(frame)) > d.manifest.readyBudget() {
		return nil
	}
	const create = "CREATE TABLE IF NOT EXISTS c2d_ready (document TEXT NOT NULL, manifest BLOB NOT NULL, data BLOB NOT NULL)"
	if _, err := tx.ExecContext(ctx, create); err != nil {
		return err
	}
	data := binary.LittleEndian.AppendUint64(frame, d.manifest.readyChecksum(frame))
	_, err := tx.ExecContext(ctx, "INSERT INTO c2d_ready VALUES ($1, $2, $3)", name, d.manifest.stored, data)
	return err
}

// boundedBuffer refuses more bytes than it has room for.
type boundedBuffer struct {
	data []byte
	room int
}

func (b *boundedBuffer) Write(data []byte) (int, error) {
	if len(b.data)+len(data) > b.room {
		return 0, io.ErrShortBuffer
	}
	b.data = append(b.data, data...)
	return len(data), nil
}

// readReady returns the stored form of the ready snapshot that belongs to a manifest, if there is one.
// A release that knows nothing of them leaves them behind when it writes, so the manifests must match.
func (s *Store) readReady(ctx context.Context, tx *sql.Tx, name string, m *manifest) (data []byte, found bool, err error) {
	if !s.isSQLite() {
		return nil, false, nil
	}
	err = tx.QueryRowContext(ctx, "SELECT data FROM c2d_ready WHERE document = $1 AND manifest = $2", name, m.stored).Scan(&data)
	if errors.Is(err, sql.ErrNoRows) || primaryCode(err) == codes.SQLITE_ERROR { // as when there is no such table
		return nil, false, nil
	}
	return data, err == nil, err
}

// readySize returns the bytes that a document's ready snapshot takes.
func (s *Store) readySize(ctx context.Context, tx *sql.Tx, name string) (size int64, err error) {
	if has, err := s.hasReadyTable(ctx, tx); !has {
		return 0, err
	}
	err = tx.QueryRowContext(ctx, "SELECT coalesce(sum(length(data)), 0) FROM c2d_ready WHERE document = $1", name).Scan(&size)
	return size, err
}

// readyChecksum covers the manifest too, so that one state cannot pass for another.
func (m *manifest) readyChecksum(frame []byte) uint64 {
	return xxh3.HashSeed(frame, xxh3.Hash(m.stored))
}

var errReady = errors.New("its ready snapshot is not its newest state; that is only a cache, and gc makes it anew")

// readyFrame returns the compressed bytes in a stored ready snapshot, or nil if they fail their checksum.
func (m *manifest) readyFrame(data []byte) []byte {
	cut := len(data) - checksumSize
	if cut <= 0 || binary.LittleEndian.Uint64(data[cut:]) != m.readyChecksum(data[:cut]) {
		return nil
	}
	return data[:cut]
}

func decompressReady(frame []byte) (readySnapshot, error) {
	var header zstd.Header
	if header.Decode(frame) != nil || header.FrameContentSize > largestReady {
		return nil, errReady
	}
	decoder, err := decompressor()
	if err != nil {
		return nil, err
	}
	return decoder.DecodeAll(frame, graph.NewColumn[byte](0, int(header.FrameContentSize)))
}

// CheckReady verifies the ready snapshot of a document that was loaded, if it has one.
func (s *Store) CheckReady(ctx context.Context, name string, d *Document) error {
	var data []byte
	var found bool
	err := s.transact(ctx, reads, func(tx *sql.Tx) (err error) {
		data, found, err = s.readReady(ctx, tx, name, d.manifest)
		return s.fail(err)
	})
	if err != nil || !found {
		return err
	}
	ready, err := decompressReady(d.manifest.readyFrame(data))
	xml := boundedBuffer{room: largestReady}
	if err != nil || d.Graph.Head().WriteXML(&xml, nil) != nil || !bytes.Equal(ready, xml.data) {
		return s.damaged(name, errReady)
	}
	return nil
}
