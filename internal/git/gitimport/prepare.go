package gitimport

import (
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
)

// prepared is a revision that is ready to be recorded.
type prepared struct {
	revision
	contents []content // by change, until they are parsed
	room     int64     // what it takes of the feed's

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

// content is what a change leaves at its path.
type content struct {
	data []byte
	file *commit.File // once data is parsed

	isGone bool  // there is no file
	cause  error // why it is skipped
	fatal  error
}

// content reads a file of a commit. Several goroutines may call it at once.
func (im *Import) content(ctx context.Context, hash string, entry git.Entry) ([]byte, error) {
	im.reading.Lock()
	defer im.reading.Unlock()
	return im.reader.Content(ctx, hash, entry)
}

// contentsOf reads the files that a revision changes.
func (im *Import) contentsOf(ctx context.Context, r revision) []content {
	contents := make([]content, len(r.changes))
	for i, change := range r.changes {
		contents[i] = im.contentOf(ctx, r, change)
		if contents[i].fatal != nil {
			return contents[:i+1]
		}
	}
	return contents
}

func (im *Import) contentOf(ctx context.Context, r revision, change git.Change) content {
	var badPath error
	if im.selection != nil {
		badPath = graph.CheckPath(im.pathIn(r, change))
	}
	switch exists := change.New.Exists(); {
	case !exists && im.selection == nil:
		return content{cause: errDeleted}
	case !exists:
		return content{isGone: badPath == nil}
	case badPath != nil:
		return content{cause: badPath}
	}
	data, err := im.content(ctx, r.Hash, change.New)
	if _, noFile := errors.AsType[*git.UnreadableError](err); noFile {
		return content{isGone: true, cause: err}
	}
	return content{data: data, fatal: err}
}

// prepare parses a revision's contents.
func (im *Import) prepare(ctx context.Context, p *prepared) {
	if len(p.changes) == 0 {
		return
	}
	makers := &makers{im: im, merge: p.Commit, origins: map[*git.Commit]*graph.Origin{}}
	if im.selection != nil {
		im.prepareFolder(ctx, p, makers)
	} else {
		im.prepareFile(ctx, p, makers)
	}
	p.contents = nil
	p.name = changeName(p.Commit, slices.Collect(maps.Keys(makers.origins)))
}

// parse gives a content its file, with the authorship, or else the reason why it has none.
func (c *content) parse(ctx context.Context, change git.Change, makers *makers) {
	if !change.New.Exists() || c.cause != nil || c.fatal != nil {
		return
	}
	c.file, c.cause = commit.Parse(change.New.Path, c.data, makers.im.Reading)
	if c.cause == nil {
		c.file.Authorship, c.fatal = makers.of(ctx, change, c.file)
	}
}

func (im *Import) prepareFile(ctx context.Context, p *prepared, makers *makers) {
	c := &p.contents[0]
	c.parse(ctx, p.changes[0], makers)
	p.file, p.fatal = c.file, c.fatal
	if c.cause != nil {
		p.skips = append(p.skips, skip{cause: c.cause})
	}
	if c.file != nil {
		c.file.Document() // to hash it here spares the goroutine that commits, which has more to do
	}
}

// filesAtOnce bounds the parsed files that are held besides the batch.
const filesAtOnce = 256

func (im *Import) prepareFolder(ctx context.Context, p *prepared, makers *makers) {
	batch, isEmpty := commit.NewBatch(0), true
	renames := sync.OnceValues(func() (map[string]git.Entry, error) { return im.renamesIn(ctx, p.revision) })
	for first := 0; first < len(p.contents); first += filesAtOnce {
		changes, contents := p.changes[first:], p.contents[first:min(first+filesAtOnce, len(p.contents))]
		files := make([]*commit.File, len(contents))
		parallel.Each(len(contents), parallel.AllCores, func(i int) {
			c := &contents[i]
			c.parse(ctx, changes[i], makers)
			isIllFormed := c.cause != nil && c.data != nil
			if isIllFormed && !changes[i].Old.Exists() {
				c.file, c.fatal = im.beforeRename(ctx, p.Commit, changes[i].New.Path, renames)
			}
			files[i] = c.file
		})
		batch.Expect(files)
		for i, c := range contents {
			path := im.pathIn(p.revision, changes[i])
			if c.cause != nil {
				p.skips = append(p.skips, skip{path: path, cause: c.cause})
			}
			// An ill-formed file is neither written nor removed, so it stays as it last was.
			switch {
			case c.fatal != nil:
				p.fatal = c.fatal
			case c.file != nil:
				p.fatal = batch.Write(path, c.file)
			case c.isGone:
				batch.Remove(path, makers.origin(im.sides.Remover(p.Commit, pathOf(changes[i]))))
			}
			if p.fatal != nil {
				return
			}
			isEmpty = isEmpty && c.file == nil && !c.isGone
		}
		clear(contents) // the batch has copied the trees
	}
	if !isEmpty {
		batch.Prepare()
		p.batch = batch
	}
}

// renamesIn returns, by their new paths, the collection's files that a revision has renamed, as they were before.
func (im *Import) renamesIn(ctx context.Context, r revision) (map[string]git.Entry, error) {
	removed := map[string]bool{}
	for _, change := range r.changes {
		if !change.New.Exists() {
			removed[change.Old.Path] = true
		}
	}
	if len(removed) == 0 || len(r.Parents) == 0 {
		return nil, nil
	}
	changes, err := im.Repository.Changes(ctx, git.Line{r.Commit}.Pairs(), git.FindRenames, r.folder)
	if err != nil {
		return nil, err
	}
	renamed := map[string]git.Entry{}
	for _, change := range changes[0] {
		if removed[change.Old.Path] {
			renamed[change.New.Path] = change.Old
		}
	}
	return renamed, nil
}

// beforeRename returns the file that a commit renamed to a path and left ill-formed, or nil. Written
// there as it was before, it keeps its history until it is mended.
func (im *Import) beforeRename(ctx context.Context, c *git.Commit, path string, renames renameFinder) (*commit.File, error) {
	renamed, err := renames()
	if err != nil || !renamed[path].Exists() {
		return nil, err
	}
	return im.parse(ctx, c.Parents[0].Hash, renamed[path])
}

type renameFinder func() (map[string]git.Entry, error)

// parse returns a file of a commit, or nil if it is no well-formed XML.
func (im *Import) parse(ctx context.Context, hash string, entry git.Entry) (*commit.File, error) {
	data, err := im.content(ctx, hash, entry)
	if _, noFile := errors.AsType[*git.UnreadableError](err); noFile {
		return nil, nil
	}
	if err != nil {
		return nil, err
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

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
