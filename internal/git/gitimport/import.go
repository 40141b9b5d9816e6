// Package gitimport records the history of a file in git as a document.
package gitimport

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/internal/xmltext"
)

// Import brings the revisions of a file into a document.
type Import struct {
	Store      *store.Store
	Document   string
	Repository *git.Repository
	Rev, Path  string
	Keys       []string
	Reading    xmltext.Options
	// Progress is told how many of the new revisions are done, Skip why one is left out, and
	// Warn what else the user should know. Each may be nil.
	Progress func(done, total int)
	Skip     func(commit string, cause error)
	Warn     func(warning string)

	// Recorded counts the records that Run has made, also if it fails.
	Recorded int

	tip, path string // Rev and Path, as git names them
	reader    *git.Reader
	held      *store.Document
	last      string // the commit that the document's last imported record came from
	blob      string // and its blob
	writer    commit.Writer
}

// batchTime is how long one transaction takes revisions. Syncing each on its own would
// take longer than importing it, and other writers wait no more than this.
const batchTime = 2 * time.Second

// worthPacking is the least number of new records after which the document is compressed afresh.
const worthPacking = 8

var errDeleted = errors.New("the file was deleted")

// parsed is a revision that is ready to be committed, or the reason why it is not.
type parsed struct {
	revision
	file        *commit.File
	skip, fatal error
}

// Run records the revisions that the document does not have yet.
func (im *Import) Run(ctx context.Context) (err error) {
	if err := im.begin(ctx); err != nil {
		return err
	}
	im.reader, err = im.Repository.NewReader(ctx)
	if err != nil {
		return err
	}
	defer im.reader.Close()
	revisions, err := im.plan(ctx)
	if err != nil {
		return err
	}
	im.warnOfMissingPast(ctx)
	commits := make([]*git.Commit, len(revisions))
	for i, r := range revisions {
		commits[i] = r.Commit
	}
	if err := im.Repository.Describe(ctx, im.tip, commits); err != nil {
		return err
	}
	if err := im.record(ctx, revisions); err != nil || im.Recorded < worthPacking {
		return err
	}
	unchanged := func(g *graph.Graph) (*graph.Graph, error) { return g, nil }
	_, err = im.Store.Update(ctx, im.Document, store.Write{Held: im.held, Pack: store.Thorough}, unchanged)
	return err
}

// begin resolves the user's names, and loads what the store has of the document.
func (im *Import) begin(ctx context.Context) (err error) {
	if err := store.CheckName(im.Document); err != nil {
		return err
	}
	if im.tip, err = im.Repository.Resolve(ctx, im.Rev); err != nil {
		return err
	}
	if im.path, err = im.Repository.Path(im.Path); err != nil {
		return err
	}
	held, err := im.Store.Load(ctx, im.Document, nil)
	if errors.Is(err, store.ErrNoStore) || errors.Is(err, store.ErrNoDocument) {
		return nil
	}
	if err == nil {
		im.held = held
		im.last = lastImported(held.Graph).Source
	}
	return err
}

func (im *Import) record(ctx context.Context, revisions []revision) error {
	ctx, cancel := context.WithCancel(ctx)
	queue := make(chan parsed, 1)
	go im.parseAll(ctx, revisions, queue)
	defer func() {
		cancel()
		for range queue { // wait until the reader is free
		}
	}()
	done := 0
	var lastSkip error
	next := func() (parsed, bool) {
		for p := range queue {
			done++
			if im.Progress != nil {
				im.Progress(done, len(revisions))
			}
			if p.skip == nil {
				return p, true
			}
			lastSkip = p.skip
			if im.Skip != nil {
				im.Skip(p.Hash, p.skip)
			}
		}
		return parsed{}, false
	}
	// A batch begins with a revision in hand, so that a history of none creates no store.
	for first, more := next(); more; first, more = next() {
		if err := im.batch(ctx, first, next); err != nil {
			return err
		}
	}
	if im.held != nil || ctx.Err() != nil {
		return ctx.Err()
	}
	if _, unreadable := errors.AsType[*git.UnreadableError](lastSkip); unreadable {
		return lastSkip
	}
	return fmt.Errorf("no revision of %s is well-formed XML", im.Path)
}

// parseAll reads and parses ahead, while the revision before is committed.
func (im *Import) parseAll(ctx context.Context, revisions []revision, queue chan<- parsed) {
	defer close(queue)
	for _, r := range revisions {
		select {
		case queue <- im.read(ctx, r):
		case <-ctx.Done():
			return
		}
	}
}

func (im *Import) read(ctx context.Context, r revision) parsed {
	p := parsed{revision: r}
	if !r.change.New.Exists() {
		p.skip = errDeleted
		return p
	}
	data, err := im.content(ctx, r.Hash, r.change.New)
	if _, unreadable := errors.AsType[*git.UnreadableError](err); unreadable {
		p.skip = err
	} else if err != nil {
		p.fatal = err
	} else {
		p.file, p.skip = commit.Parse(r.change.New.Path, data, im.Reading)
	}
	return p
}

func (im *Import) content(ctx context.Context, hash string, file git.Entry) ([]byte, error) {
	return im.reader.Content(ctx, hash, file)
}

func (im *Import) batch(ctx context.Context, first parsed, next func() (parsed, bool)) (err error) {
	recorded := 0
	im.held, err = im.Store.Update(ctx, im.Document, store.Write{Create: true, Held: im.held}, func(g *graph.Graph) (*graph.Graph, error) {
		if lastImported(g).Source != im.last {
			return nil, fmt.Errorf("another import has written to %s meanwhile; run this one again", im.Document)
		}
		if g != im.writer.Graph {
			im.writer = commit.Writer{Graph: g}
		}
		deadline := time.Now().Add(batchTime)
		for p, more := first, true; more; p, more = next() {
			changed, err := im.commit(p)
			if err != nil {
				return nil, err
			}
			if changed {
				recorded++
				im.last = p.Hash
			}
			if time.Now().After(deadline) {
				break
			}
		}
		return im.writer.Graph, nil
	})
	if err == nil {
		im.Recorded += recorded
	}
	return err
}

func (im *Import) commit(p parsed) (recorded bool, err error) {
	if p.fatal != nil {
		return false, p.fatal
	}
	if p.change.New.Blob == im.blob { // a rename, which must not undo what was recorded here since
		return false, nil
	}
	im.blob = p.change.New.Blob
	record := graph.Record{Date: p.Date, Author: p.Author, Message: p.Message, Source: p.Hash}
	recorded, err = im.writer.Commit(p.file, commit.DefaultName, im.Keys, record)
	if err != nil {
		return false, fmt.Errorf("commit %.12s: %w", p.Hash, err)
	}
	return recorded, nil
}
