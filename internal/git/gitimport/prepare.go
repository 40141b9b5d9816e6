package gitimport

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
)

// prepared is a revision that is ready to be recorded.
type prepared struct {
	revision
	name  string        // of its complex change
	file  *commit.File  // for a document
	batch *commit.Batch // for a collection
	skips []skip
	fatal error
}

func (p *prepared) isEmpty() bool { return p.file == nil && p.batch == nil && p.fatal == nil }

// skip is a file that is left out of a revision.
type skip struct {
	path  string // see pathIn
	cause error
}

// pathIn returns a changed file's path in its collection, and "" for a document.
func (im *Import) pathIn(r revision, change git.Change) string {
	if im.selection == nil {
		return ""
	}
	return within(r.folder, pathOf(change))
}

var errDeleted = errors.New("the file was deleted")

// feed hands out revisions that another goroutine has prepared, and tells the user how far it has come.
type feed struct {
	im          *Import
	queue       chan *prepared
	done, total int
	lastSkip    error
}

func (im *Import) startFeed(ctx context.Context, revisions []revision) *feed {
	f := &feed{im: im, queue: make(chan *prepared, 1)}
	for _, r := range revisions {
		if len(r.changes) > 0 {
			f.total++
		}
	}
	go func() {
		defer close(f.queue)
		for _, r := range revisions {
			select {
			case f.queue <- im.prepare(ctx, r):
			case <-ctx.Done():
				return
			}
		}
	}()
	return f
}

// stop waits until the goroutine has let go of git.
func (f *feed) stop(cancel context.CancelFunc) {
	cancel()
	for range f.queue {
	}
}

// next returns the next revision, or nil after the last.
func (f *feed) next() *prepared {
	p := <-f.queue
	if p == nil || len(p.changes) == 0 {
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

func (im *Import) prepare(ctx context.Context, r revision) *prepared {
	p := &prepared{revision: r}
	if len(r.changes) == 0 {
		return p
	}
	makers := &makers{im: im, merge: r.Commit, origins: map[*git.Commit]*graph.Origin{}}
	switch {
	case im.selection != nil:
		im.prepareFolder(ctx, p, makers)
	case r.changes[0].New.Exists():
		p.file, _ = p.read(ctx, r.changes[0], makers)
	default:
		p.skips = append(p.skips, skip{cause: errDeleted})
	}
	p.name = changeName(r.Commit, slices.Collect(maps.Keys(makers.origins)))
	return p
}

// read parses a changed file. If it returns none, it has noted why, and reports whether the entry is no file at all.
func (p *prepared) read(ctx context.Context, change git.Change, makers *makers) (file *commit.File, noFile bool) {
	data, err := makers.im.reader.Content(ctx, p.Hash, change.New)
	_, noFile = errors.AsType[*git.UnreadableError](err)
	if err != nil && !noFile {
		p.fatal = err
		return nil, false
	}
	if err == nil {
		file, err = commit.Parse(change.New.Path, data, makers.im.Reading)
	}
	if err != nil {
		p.skips = append(p.skips, skip{makers.im.pathIn(p.revision, change), err})
		return nil, noFile
	}
	file.Authorship, p.fatal = makers.of(ctx, change, file)
	return file, false
}

func (im *Import) prepareFolder(ctx context.Context, p *prepared, makers *makers) {
	batch, isEmpty := commit.NewBatch(0), true
	for _, change := range p.changes {
		path := im.pathIn(p.revision, change)
		if err := graph.CheckPath(path); err != nil {
			if change.New.Exists() {
				p.skips = append(p.skips, skip{path, err})
			}
			continue
		}
		var file *commit.File
		isGone := !change.New.Exists()
		if !isGone {
			file, isGone = p.read(ctx, change, makers)
		}
		// An ill-formed file is neither written nor removed, so it stays as it last was.
		if file != nil && p.fatal == nil {
			p.fatal = batch.Write(path, file)
		} else if isGone {
			batch.Remove(path, makers.origin(im.sides.Remover(p.Commit, pathOf(change))))
		}
		if p.fatal != nil {
			return
		}
		isEmpty = isEmpty && file == nil && !isGone
	}
	if !isEmpty {
		batch.Prepare()
		p.batch = batch
	}
}

// parse returns a file of a commit, or nil if it is no well-formed XML.
func (im *Import) parse(ctx context.Context, hash string, entry git.Entry) (*commit.File, error) {
	data, err := im.reader.Content(ctx, hash, entry)
	if _, noFile := errors.AsType[*git.UnreadableError](err); noFile {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("on a side branch: %w", err)
	}
	file, _ := commit.Parse(entry.Path, data, im.Reading)
	return file, nil
}

var nameTrailer = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?im)^Change-Name:[ \t]*(.*\S)`)
})

// changeName returns the name of a commit's complex change. A merge with no name of its own has
// that of the side-branch commits that made its changes, if they agree.
func changeName(c *git.Commit, makers []*git.Commit) string {
	name := trailerName(c.Message)
	if name == "" && len(makers) > 0 {
		name = trailerName(makers[0].Message)
		if slices.ContainsFunc(makers, func(maker *git.Commit) bool { return trailerName(maker.Message) != name }) {
			name = ""
		}
	}
	if edit.CheckChangeName(name) != nil {
		return commit.DefaultName
	}
	return name
}

// trailerName reads the trailer Change-Name. As in git, trailers stand in the last of several paragraphs.
func trailerName(message string) string {
	message = strings.TrimSpace(strings.ReplaceAll(message, "\r\n", "\n"))
	at := strings.LastIndex(message, "\n\n")
	if at < 0 {
		return ""
	}
	if match := nameTrailer().FindStringSubmatch(message[at:]); match != nil {
		return match[1]
	}
	return ""
}

func sortedKeys[V bool | string](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
