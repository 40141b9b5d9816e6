package gitimport

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/internal/xmltext"
)

// Import brings the revisions of a file into a document.
type Import struct {
	Store        *store.Store
	Document     string
	Repository   Repository
	Rev, Path    string
	Keys         []string
	KeepEntities bool
	// Progress is told how many of the new revisions are done, and Skip why one is left out.
	Progress func(done, total int)
	Skip     func(commit string, cause error)

	// Recorded counts the records that Run has made, also if it fails.
	Recorded int

	held   *store.Document
	last   string // the commit that the document's last imported record came from
	blob   string // and its blob
	writer commit.Writer
}

// batchTime is how long one transaction takes revisions. Syncing each on its own would
// take longer than importing it, and other writers wait no more than this.
const batchTime = 2 * time.Second

var errDeleted = errors.New("the file was deleted")

// parsed is a revision that is ready to be committed, or the reason why it is not.
type parsed struct {
	Revision
	file        *commit.File
	skip, fatal error
}

// Run records the revisions that the document does not have yet.
func (im *Import) Run(ctx context.Context) error {
	revisions, err := im.Repository.Revisions(ctx, im.Rev, im.Path)
	if err == nil {
		revisions, err = im.unseen(ctx, revisions)
	}
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	queue := make(chan parsed, 1)
	go im.parseAll(ctx, revisions, queue)
	defer func() {
		cancel()
		for range queue { // wait for git to end
		}
	}()
	done := 0
	next := func() (parsed, bool) {
		for p := range queue {
			if done++; im.Progress != nil {
				im.Progress(done, len(revisions))
			}
			if p.skip == nil {
				return p, true
			} else if im.Skip != nil {
				im.Skip(p.Commit, p.skip)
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
	if im.held == nil && ctx.Err() == nil {
		return fmt.Errorf("no revision of %s is well-formed XML", im.Path)
	}
	const worthPacking = 8
	if ctx.Err() != nil || im.Recorded < worthPacking {
		return ctx.Err()
	}
	_, err = im.Store.Update(ctx, im.Document, store.Write{Held: im.held, Pack: store.Thorough}, func(g *graph.Graph) (*graph.Graph, error) { return g, nil })
	return err
}

// unseen returns the revisions after the last that the document has.
func (im *Import) unseen(ctx context.Context, revisions []Revision) ([]Revision, error) {
	if err := store.CheckName(im.Document); err != nil {
		return nil, err
	}
	held, err := im.Store.Load(ctx, im.Document, nil)
	if errors.Is(err, store.ErrNoStore) || errors.Is(err, store.ErrNoDocument) {
		return revisions, nil
	} else if err != nil {
		return nil, err
	}
	if im.held, im.last = held, lastSource(held.Graph); im.last == "" {
		return revisions, nil
	}
	if at := slices.IndexFunc(revisions, func(r Revision) bool { return r.Commit == im.last }); at >= 0 {
		im.blob = revisions[at].blob
		return revisions[at+1:], nil
	}
	newest := revisions[len(revisions)-1].Commit
	if _, err := im.Repository.output(ctx, "merge-base", "--is-ancestor", "--end-of-options", newest, im.last); err == nil && holdsAny(held.Graph, revisions) {
		return nil, nil
	}
	return nil, fmt.Errorf("%s was last imported from commit %.12s, which is not in the history of %s at %s; import into a new document", im.Document, im.last, im.Path, im.Rev)
}

func holdsAny(g *graph.Graph, revisions []Revision) bool {
	commits := map[string]bool{}
	for _, r := range revisions {
		commits[r.Commit] = true
	}
	return slices.ContainsFunc(g.Records(), func(r graph.Record) bool { return commits[r.Source] })
}

func lastSource(g *graph.Graph) string {
	if g != nil {
		for _, r := range slices.Backward(g.Records()) {
			if r.Source != "" {
				return r.Source
			}
		}
	}
	return ""
}

// parseAll reads and parses ahead, while the revision before is committed.
func (im *Import) parseAll(ctx context.Context, revisions []Revision, queue chan<- parsed) {
	defer close(queue)
	at := 0
	for data, err := range im.Repository.Contents(ctx, revisions) {
		p := parsed{Revision: revisions[min(at, len(revisions)-1)], fatal: err}
		if at++; err == nil && p.Deleted {
			p.skip = errDeleted
		} else if err == nil {
			p.file, p.skip = commit.Parse(p.Path, data, xmltext.Options{KeepEntities: im.KeepEntities})
		}
		select {
		case queue <- p:
		case <-ctx.Done():
			return
		}
	}
}

func (im *Import) batch(ctx context.Context, first parsed, next func() (parsed, bool)) (err error) {
	recorded := 0
	im.held, err = im.Store.Update(ctx, im.Document, store.Write{Create: true, Held: im.held}, func(g *graph.Graph) (*graph.Graph, error) {
		if lastSource(g) != im.last {
			return nil, fmt.Errorf("another import has written to %s meanwhile; run this one again", im.Document)
		}
		if g != im.writer.Graph {
			im.writer = commit.Writer{Graph: g}
		}
		deadline := time.Now().Add(batchTime)
		for p, more := first, true; more; p, more = next() {
			if p.fatal != nil {
				return nil, p.fatal
			}
			if p.blob == im.blob { // a rename, which must not undo what was recorded here since
				continue
			}
			im.blob = p.blob
			changed, err := im.writer.Commit(p.file, commit.DefaultName, im.Keys, graph.Record{Date: p.Date, Author: p.Author, Message: p.Message, Source: p.Commit})
			if err != nil {
				return nil, fmt.Errorf("commit %.12s: %w", p.Commit, err)
			}
			if changed {
				recorded, im.last = recorded+1, p.Commit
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
