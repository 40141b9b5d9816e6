package gitimport

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/folder"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/internal/xmltext"
)

// Import brings the revisions of a file into a document, or those of a folder into a collection.
type Import struct {
	Store      *store.Store
	Document   string
	Repository *git.Repository
	Rev, Path  string
	// Include holds the patterns that choose a folder's files. See folder.Selection.
	Include []string
	Keys    []string
	Reading xmltext.Options
	// Progress is told how many of the new revisions are done, Skip why one, or a file of one,
	// is left out, and Warn what else the user should know. Each may be nil.
	Progress func(done, total int)
	Skip     func(commit string, cause error)
	Warn     func(warning string)

	// Recorded counts the records that Run has made, also if it fails.
	Recorded int

	tip, path string           // Rev and Path, as git names them
	selection folder.Selection // nil for a file
	mirrored  bool
	settings  map[string]string // to store with the records
	lapses    []lapse
	reader    *git.Reader
	reading   *sync.Mutex // guards reader
	before    git.Line    // the commits that the plan listed, but the store has
	sides     *git.Sides
	write     store.Write // its Held is the document as it was last read or written
	last      string      // the commit that the document's last imported record came from
	blob      string      // for a file, its content there
	passed    map[string]bool
	writer    commit.Writer
}

// batchTime is how long one transaction takes revisions. Syncing each on its own would
// take longer than importing it, and other writers wait little more than this.
const batchTime = 2 * time.Second

// worthPacking is the least number of new records after which the document is compressed afresh.
const worthPacking = 8

// errOvertaken is the error of an import that another has got ahead of.
var errOvertaken = errors.New("another import has written to it meanwhile; run this one again")

// revision is a commit on the line, with what it changed of the file or the folder.
type revision struct {
	*git.Commit
	changes []git.Change
	// folder is what the collection's folder is called in the commit.
	folder string
}

// Run records the revisions that the document does not have yet.
func (im *Import) Run(ctx context.Context) error {
	if err := im.begin(ctx, nil); err != nil {
		return err
	}
	return im.run(ctx, func(ctx context.Context) ([]revision, error) {
		if im.selection != nil {
			return im.planFolder(ctx)
		}
		im.warnOfMissingPast(ctx)
		return im.planFile(ctx)
	})
}

// begin resolves the user's names, and loads the records that the store has, unless they are held already.
func (im *Import) begin(ctx context.Context, held *store.Document) (err error) {
	if err := store.CheckName(im.Document); err != nil {
		return err
	}
	// A run of git takes about as long as loading an index does.
	var loadErr error
	var loading sync.WaitGroup
	loading.Go(func() { held, loadErr = im.Store.LoadRecords(ctx, im.Document, held) })
	im.tip, err = im.Repository.Resolve(ctx, im.Rev)
	loading.Wait()
	if err != nil {
		return err
	}
	im.path, err = im.Repository.Path(im.Path)
	if err != nil {
		return err
	}
	im.settings = map[string]string{}
	im.write = store.Write{Create: true, Partial: true}
	if errors.Is(loadErr, store.ErrNoStore) || errors.Is(loadErr, store.ErrNoDocument) {
		held, loadErr = nil, nil
	}
	im.hold(held)
	return loadErr
}

func (im *Import) hold(d *store.Document) {
	im.write.Held = d
	im.last = lastImported(im.graph()).Source
}

// graph returns the history as it was last read or written, or nil if there is none.
func (im *Import) graph() *graph.Graph {
	if im.write.Held == nil {
		return nil
	}
	return im.write.Held.Graph
}

func (im *Import) warn(format string, args ...any) {
	if im.Warn != nil {
		im.Warn(fmt.Sprintf(format, args...))
	}
}

func (im *Import) run(ctx context.Context, plan func(context.Context) ([]revision, error)) (err error) {
	if err := im.chooseKind(ctx); err != nil {
		return err
	}
	im.reader, err = im.Repository.NewReader(ctx)
	if err != nil {
		return err
	}
	defer im.reader.Close()
	im.reading = &sync.Mutex{}
	revisions, err := plan(ctx)
	if err != nil {
		return err
	}
	if err := im.describe(ctx, revisions); err != nil {
		return err
	}
	isNew := im.graph() == nil
	if err := im.record(ctx, revisions); err != nil {
		return err
	}
	// Packing a collection that was there already would cost far more than the import did.
	if im.Recorded < worthPacking || im.selection != nil && !isNew || im.mirrored {
		return nil
	}
	unchanged := func(g *graph.Graph) (*graph.Graph, error) { return g, nil }
	_, err = im.Store.Update(ctx, im.Document, store.Write{Held: im.write.Held, Pack: store.Thorough}, unchanged)
	return err
}

// after returns the revisions that follow the last which the store has. The earlier ones are kept
// in mind, so that no merge takes them for a side branch.
func (im *Import) after(revisions []revision, last int) []revision {
	for _, r := range revisions[:last+1] {
		im.before = append(im.before, r.Commit)
	}
	return revisions[last+1:]
}

// describe reads what the commits say of themselves, and the side branches of the merges among them.
func (im *Import) describe(ctx context.Context, revisions []revision) (err error) {
	line := im.before
	var commits []*git.Commit
	changing, paths := map[*git.Commit]bool{}, map[string]bool{}
	for _, r := range revisions {
		line = append(line, r.Commit)
		if len(r.changes) == 0 {
			continue
		}
		commits = append(commits, r.Commit)
		changing[r.Commit] = true
		for _, path := range im.scope(r) {
			paths[path] = true
		}
	}
	im.sides, err = im.Repository.Sides(ctx, line, changing, sortedKeys(paths)...)
	if err != nil {
		return err
	}
	return im.Repository.Describe(ctx, im.tip, append(commits, im.sides.Commits...))
}

// scope returns the paths that git must look at to see a revision's changes.
func (im *Import) scope(r revision) []string {
	if im.selection != nil {
		return []string{r.folder}
	}
	return slices.DeleteFunc([]string{r.changes[0].Old.Path, r.changes[0].New.Path}, func(path string) bool { return path == "" })
}

func (im *Import) record(ctx context.Context, revisions []revision) error {
	im.write.Paths = im.pathsOf(revisions)
	ctx, cancel := context.WithCancel(ctx)
	feed := im.startFeed(ctx, revisions)
	defer feed.stop(cancel)
	im.passed = map[string]bool{}
	if g := im.graph(); g != nil {
		for _, p := range g.PassedCommits() {
			im.passed[p.Hash()] = true
		}
	}
	pause := batchTime
	for p := feed.next(); p != nil; p = feed.next() {
		// A batch begins with something to write, so that an import of nothing creates no store.
		if p.isEmpty() && im.wasPassed(p) {
			continue
		}
		if p.isEmpty() && im.graph() == nil {
			im.noteLapses(p)
			continue
		}
		began := time.Now()
		if err := im.batch(ctx, p, feed, began.Add(pause)); err != nil {
			return err
		}
		// Saving a collection rewrites each file that changed, so it must not come round too often.
		const workPerSave = 4
		pause = max(batchTime, workPerSave*(time.Since(began)-pause))
	}
	if im.graph() != nil || ctx.Err() != nil {
		return ctx.Err()
	}
	if _, unreadable := errors.AsType[*git.UnreadableError](feed.lastSkip); unreadable && im.selection == nil {
		return feed.lastSkip
	}
	return fmt.Errorf("no revision of %s is well-formed XML", im.Path)
}

// batch records revisions, from first on, in one transaction.
func (im *Import) batch(ctx context.Context, first *prepared, feed *feed, deadline time.Time) error {
	recorded := 0
	written, err := im.Store.Update(ctx, im.Document, im.write, func(g *graph.Graph) (*graph.Graph, error) {
		// Others may commit to a document between batches. But only another mirror writes to a mirror.
		overtaken := lastImported(g).Source != im.last || im.mirrored && g != im.graph() && !sameProgress(g, im.graph())
		if overtaken || g != nil && g.IsCollection() != (im.selection != nil) {
			return nil, fmt.Errorf("%s: %w", im.Document, errOvertaken)
		}
		if g != im.writer.Graph {
			im.writer = commit.Writer{Graph: g}
		}
		for p := first; p != nil; p = feed.next() {
			changed, err := im.commit(p)
			if err != nil {
				return nil, fmt.Errorf("commit %.12s: %w", p.Hash, err)
			}
			if changed {
				recorded++
				im.last = p.Hash
			}
			if time.Now().After(deadline) {
				break
			}
		}
		if im.writer.Graph != nil {
			im.saveSettings(im.writer.Graph)
		}
		return im.writer.Graph, nil
	})
	if err == nil {
		im.write.Held = written
		im.Recorded += recorded
	}
	return err
}

// commit records one revision or, if it changes nothing, notes that it was passed.
func (im *Import) commit(p *prepared) (recorded bool, err error) {
	record := graph.Record{Date: p.Date, Author: p.Author, Message: p.Message, Source: p.Hash}
	switch {
	case p.fatal != nil:
		return false, p.fatal
	case p.batch != nil:
		recorded, err = im.writer.CommitFiles(p.batch, p.name, im.Keys, record)
	case p.file != nil && p.changes[0].New.Blob != im.blob: // a mere rename must not undo what was recorded here since
		im.blob = p.changes[0].New.Blob
		recorded, err = im.writer.Commit(p.file, p.name, im.Keys, record)
	}
	g := im.writer.Graph
	if im.wasPassed(p) {
		return recorded, err
	}
	im.noteLapses(p)
	if recorded || err != nil || g == nil {
		return recorded, err
	}
	return false, g.Pass(p.Hash, g.Now())
}

// wasPassed reports whether an earlier import has noted that a revision changes nothing.
func (im *Import) wasPassed(p *prepared) bool { return im.passed[p.Hash[:graph.PrefixDigits]] }

// lastImported returns the last record that came from git, or the zero Record.
func lastImported(g *graph.Graph) graph.Record {
	if g != nil {
		for _, r := range slices.Backward(g.Records()) {
			if r.Source != "" {
				return r
			}
		}
	}
	return graph.Record{}
}

// sameProgress reports whether two states of a mirror, with the same last record, have come equally far.
func sameProgress(a, b *graph.Graph) bool {
	return a != nil && b != nil && slices.Equal(a.PassedCommits(), b.PassedCommits()) && slices.Equal(a.Settings(), b.Settings())
}
