package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"sync"
	"time"

	codes "modernc.org/sqlite/lib"
)

// SQLite has no queue for its one write lock. A writer that waits tries again up to 100 ms
// later, so it would never catch the moment between two batches of an import. Here a waiting
// writer tries often, and a busy one leaves a pause that is several tries long.
const (
	retryInterval = 2 * time.Millisecond
	// longTurn is how long a store's writes may hold the lock before they pause.
	longTurn = 500 * time.Millisecond
	// A pause lasts a fiftieth of the time that was held, which is all that it costs a lone writer.
	pauseDivisor = 50
	longestPause = 50 * time.Millisecond
)

// turns shares a file's write lock between one Store and the other writers.
type turns struct {
	mutex  sync.Mutex
	held   time.Duration // since the last pause
	resume time.Time     // when that pause ends
}

// note counts a finished write, and begins a pause if one is due.
func (t *turns) note(held time.Duration) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.held += held
	if t.held >= longTurn {
		t.resume = time.Now().Add(min(t.held/pauseDivisor, longestPause))
		t.held = 0
	}
}

func (t *turns) pauseLeft() time.Duration {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return time.Until(t.resume)
}

// take begins a writing transaction in its turn. The caller calls end once that is over.
func (t *turns) take(ctx context.Context, db *sql.DB) (tx *sql.Tx, end func(), err error) {
	time.Sleep(t.pauseLeft())
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, nil, err
	}
	tx, err = beginWhenFree(ctx, conn)
	if err != nil {
		conn.Close()
		return nil, nil, err
	}
	start := time.Now()
	return tx, func() {
		conn.Close()
		t.note(time.Since(start))
	}, nil
}

// beginWhenFree does the waiting in SQLite's place, which also lets a context end it.
func beginWhenFree(ctx context.Context, conn *sql.Conn) (*sql.Tx, error) {
	setTimeout := func(d time.Duration) error {
		_, err := conn.ExecContext(context.WithoutCancel(ctx), fmt.Sprint("PRAGMA busy_timeout = ", d.Milliseconds()))
		return err
	}
	if err := setTimeout(0); err != nil {
		return nil, err
	}
	deadline := time.Now().Add(patience)
	tx, err := conn.BeginTx(ctx, nil)
	for primaryCode(err) == codes.SQLITE_BUSY && time.Now().Before(deadline) && ctx.Err() == nil {
		time.Sleep(retryInterval)
		tx, err = conn.BeginTx(ctx, nil)
	}
	// The commit must wait for readers, and so must whatever uses the connection next.
	restoreErr := setTimeout(patience)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	if restoreErr != nil {
		tx.Rollback()
		return nil, restoreErr
	}
	return tx, nil
}
