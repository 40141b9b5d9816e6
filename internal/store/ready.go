package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/klauspost/compress/zstd"
	"github.com/zeebo/xxh3"
	codes "modernc.org/sqlite/lib"
)

// A ready snapshot is a document's newest state as plain compressed bytes. It is the read that is
// asked for most, and decompressing takes a third of the time of writing it from the history.
// It is only a cache: packing makes it, the next write drops it, and a read does without it.
// Only SQLite has them.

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

// onReadyTable runs a statement on the table of ready snapshots. A store that has never had one lacks
// that table, which is no fault; to ask first would slow every read.
func (s *Store) onReadyTable(statement func() error) error {
	if !s.backend.keepsReady() {
		return nil
	}
	err := statement()
	if primaryCode(err) == codes.SQLITE_ERROR && strings.Contains(err.Error(), "no such table") {
		return nil
	}
	return err
}

func (s *Store) dropReady(ctx context.Context, tx *sql.Tx, name string) error {
	return s.onReadyTable(func() error {
		_, err := tx.ExecContext(ctx, "DELETE FROM c2d_ready WHERE document = $1", name)
		return err
	})
}

// keepReady stores a ready snapshot of a document that has just been packed, if that pays.
func (s *Store) keepReady(ctx context.Context, tx *sql.Tx, name string, d *Document, c compressor) error {
	if !s.backend.keepsReady() {
		return nil
	}
	xml, err := d.newestXML()
	if err != nil || len(xml) < smallestReady {
		return nil // it is too large or too small, or a read will meet the same fault and report it
	}
	frame := c.encoder.EncodeAll(xml, nil)
	if int64(len(frame)) > d.manifest.readyBudget() {
		return nil
	}
	const create = "CREATE TABLE IF NOT EXISTS c2d_ready (document TEXT NOT NULL, manifest BLOB NOT NULL, data BLOB NOT NULL)"
	if _, err := tx.ExecContext(ctx, create); err != nil {
		return err
	}
	data := binary.LittleEndian.AppendUint64(frame, d.manifest.readyChecksum(frame))
	_, err = tx.ExecContext(ctx, "INSERT INTO c2d_ready VALUES ($1, $2, $3)", name, d.manifest.stored, data)
	return err
}

// newestXML returns what a ready snapshot of the document holds. It fails for one that is too large.
func (d *Document) newestXML() ([]byte, error) {
	xml := boundedBuffer{room: largestReady}
	err := d.Graph.Head().WriteXML(&xml, nil)
	return xml.data, err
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
	err = s.onReadyTable(func() error {
		err := tx.QueryRowContext(ctx, "SELECT data FROM c2d_ready WHERE document = $1 AND manifest = $2", name, m.stored).Scan(&data)
		found = err == nil
		return err
	})
	if errors.Is(err, sql.ErrNoRows) {
		return nil, false, nil
	}
	return data, found, err
}

// readySize returns the bytes that a document's ready snapshot takes.
func (s *Store) readySize(ctx context.Context, tx *sql.Tx, name string) (size int64, err error) {
	err = s.onReadyTable(func() error {
		return tx.QueryRowContext(ctx, "SELECT coalesce(sum(length(data)), 0) FROM c2d_ready WHERE document = $1", name).Scan(&size)
	})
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
	xml, writeErr := d.newestXML()
	if err != nil || writeErr != nil || !bytes.Equal(ready, xml) {
		return s.damaged(name, errReady)
	}
	return nil
}
