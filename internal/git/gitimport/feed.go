package gitimport

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// This file keeps git, the parser and the commits at work side by side. Revisions differ much in
// what they cost each of them, so the first two may get well ahead.

// The bounds on the revisions that wait to be recorded. One that is larger waits alone.
const (
	bytesAhead     = 32 << 20
	revisionsAhead = 256
)

// feed hands out revisions that other goroutines have prepared, and tells the user how far it has come.
type feed struct {
	im          *Import
	queue       chan *prepared
	room        *semaphore.Weighted // of bytesAhead
	done, total int
	lastSkip    error
}

func (im *Import) startFeed(ctx context.Context, revisions []revision) *feed {
	// The queues have room for all that the semaphore admits, so only fetch ever waits to send.
	f := &feed{im: im, queue: make(chan *prepared, revisionsAhead), room: semaphore.NewWeighted(bytesAhead)}
	for _, r := range revisions {
		if len(r.changes) > 0 {
			f.total++
		}
	}
	unparsed := make(chan *prepared, revisionsAhead)
	go f.fetch(ctx, revisions, unparsed)
	go f.prepare(ctx, unparsed)
	return f
}

func (f *feed) fetch(ctx context.Context, revisions []revision, unparsed chan<- *prepared) {
	defer close(unparsed)
	for _, r := range revisions {
		p := &prepared{revision: r, contents: f.im.contentsOf(ctx, r)}
		size := 0
		for _, c := range p.contents {
			size += len(c.data)
		}
		p.room = int64(min(max(size, bytesAhead/revisionsAhead), bytesAhead))
		if f.room.Acquire(ctx, p.room) != nil {
			return
		}
		unparsed <- p
	}
}

func (f *feed) prepare(ctx context.Context, unparsed <-chan *prepared) {
	defer close(f.queue)
	for p := range unparsed {
		if ctx.Err() == nil {
			f.im.prepare(ctx, p)
			f.queue <- p
		}
	}
}

// stop waits until the goroutines have let go of git.
func (f *feed) stop(cancel context.CancelFunc) {
	cancel()
	for range f.queue {
	}
}

// next returns the next revision, or nil after the last.
func (f *feed) next() *prepared {
	p := <-f.queue
	if p == nil {
		return nil
	}
	f.room.Release(p.room)
	if len(p.changes) == 0 {
		return p
	}
	f.done++
	if f.im.Progress != nil {
		f.im.Progress(f.done, f.total)
	}
	for _, s := range p.skips {
		f.lastSkip = s.cause
		if f.im.Skip != nil {
			f.im.Skip(p.Hash, s.cause)
		}
	}
	return p
}
