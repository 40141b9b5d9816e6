package gitimport

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/store"
	"github.com/zeebo/xxh3"
)

// premisesSetting names the setting that holds a hash of what, besides commits, a mirror depends on.
const premisesSetting = "git-premises"

// Mirror makes the document what a fresh import of the first-parent line would give. It keeps the
// records that are on that line, and drops the rest. Unlike Run, it takes a shallow clone, and
// leaves it to the caller to say so. It returns the whole document, and the commit that Rev names.
// The document is held itself, if that is not nil and still current.
//
// version must change whenever the program would record the same commits otherwise.
func (im *Import) Mirror(ctx context.Context, version string, held *store.Document) (d *store.Document, tip string, err error) {
	for { // each further round means that another mirror has made headway
		attempt := *im
		d, err = attempt.mirror(ctx, version, held)
		if !errors.Is(err, errOvertaken) {
			return d, attempt.tip, err
		}
	}
}

func (im *Import) mirror(ctx context.Context, version string, held *store.Document) (*store.Document, error) {
	im.mirrored = true
	if err := im.begin(ctx, held); err != nil {
		return nil, err
	}
	premises := im.premises(version)
	if !im.isCurrent(premises) {
		if im.write.Held == held && held != nil { // the caller reads that graph, so it must not be written to
			if err := im.begin(ctx, nil); err != nil {
				return nil, err
			}
		}
		if err := im.update(ctx, premises); err != nil {
			return nil, err
		}
	}
	whole, err := im.Store.Load(ctx, im.Document, im.write.Held)
	if errors.Is(err, store.ErrNoDocument) {
		return nil, errOvertaken
	}
	if err != nil {
		return nil, err
	}
	if whole != im.write.Held && (lastImported(whole.Graph).Source != im.last || !sameProgress(whole.Graph, im.graph())) {
		return nil, errOvertaken
	}
	return whole, nil
}

// isCurrent reports whether the last commit that the mirror has seen is the tip.
func (im *Import) isCurrent(premises string) bool {
	g := im.graph()
	if g == nil || g.Setting(premisesSetting) != premises {
		return false
	}
	if passed := g.PassedCommits(); len(passed) > 0 && passed[len(passed)-1].Instant == g.Now() {
		return strings.HasPrefix(im.tip, passed[len(passed)-1].Hash())
	}
	return im.tip == im.last
}

func (im *Import) update(ctx context.Context, premises string) error {
	im.settings[premisesSetting] = premises
	im.lapses = lapsesOf(im.graph())
	if g := im.graph(); g != nil {
		entry, err := im.Repository.Lookup(ctx, im.tip, im.path)
		if err != nil {
			return err
		}
		otherKind := entry.Exists() && entry.IsFolder() != g.IsCollection()
		if otherKind || g.Setting(premisesSetting) != premises {
			if err := im.keepRecords(ctx, 0); err != nil {
				return err
			}
		}
	}
	return im.run(ctx, im.planMirror)
}

func (im *Import) premises(version string) string {
	mailmap, _ := os.ReadFile(filepath.Join(im.Repository.Top, ".mailmap")) // most have none
	shallow, _ := os.ReadFile(filepath.Join(im.Repository.CommonDir, "shallow"))
	all := fmt.Sprintf("%q %q %q %q %q %v", version, mailmap, shallow, im.Include, im.Keys, im.Reading.Lenient)
	return fmt.Sprintf("%016x", xxh3.HashString(all))
}

func (im *Import) planMirror(ctx context.Context) ([]revision, error) {
	if revisions, appends, err := im.planAppend(ctx); err != nil || appends {
		return revisions, err
	}
	revisions, err := im.planAll(ctx)
	if err != nil || im.graph() == nil {
		return revisions, err
	}
	places := map[string]int{}
	for i, r := range revisions {
		places[r.Hash] = i
	}
	// A commit settles all that came before it, so the last record that still fits vouches for the rest.
	for kept, record := range slices.Backward(im.graph().Records()) {
		at, onLine := places[record.Source]
		if !onLine {
			continue
		}
		if !im.fits(ctx, record, revisions[at]) {
			break
		}
		im.keepLapses(func(commit string) bool {
			place, onLine := places[commit]
			return onLine && place <= at
		})
		return im.after(revisions, at), im.keepRecords(ctx, kept+1)
	}
	return revisions, im.keepRecords(ctx, 0)
}

// fits reports whether a record is what a revision of the same commit would give.
func (im *Import) fits(ctx context.Context, record graph.Record, r revision) bool {
	if im.selection != nil {
		return r.folder == im.graph().Setting(folderSetting)
	}
	if !r.changesFiles() || !im.holds(ctx, record, r.Hash, r.changes[0].New) {
		return false
	}
	im.blob = r.changes[0].New.Blob
	return true
}

// planAppend is the usual case, which costs only what the new commits do: they follow the last
// record by first parents, and give the file or the folder no other past.
func (im *Import) planAppend(ctx context.Context) (revisions []revision, appends bool, err error) {
	if im.last == "" {
		return nil, false, nil
	}
	line, reached, err := im.Repository.Line(ctx, im.tip, im.last)
	if err != nil || !reached || !line.ByFirstParents() || !im.passedAreOn(line) {
		return nil, false, err
	}
	var name string
	if im.selection != nil {
		revisions, name, err = im.followFolder(ctx, line)
	} else {
		revisions, name, err = im.followFile(ctx, line, git.FindRenames)
	}
	if err != nil || name != im.path {
		return nil, false, err
	}
	if im.selection != nil {
		return revisions, true, nil
	}
	then, err := im.Repository.Lookup(ctx, im.last, name)
	if err != nil || !im.holds(ctx, lastImported(im.graph()), im.last, then) {
		return nil, false, err
	}
	im.blob = then.Blob
	return revisions, true, nil
}

// passedAreOn reports whether a line begins with the commits that were passed since the last record.
func (im *Import) passedAreOn(line git.Line) bool {
	g := im.graph()
	passed := slices.DeleteFunc(slices.Clone(g.PassedCommits()), func(p graph.Passed) bool { return p.Instant < g.Now() })
	same := func(p graph.Passed, c *git.Commit) bool { return strings.HasPrefix(c.Hash, p.Hash()) }
	return len(passed) <= len(line) && slices.EqualFunc(passed, line[:len(passed)], same)
}

func (im *Import) planAll(ctx context.Context) ([]revision, error) {
	if im.selection == nil {
		return im.allRevisions(ctx)
	}
	line, _, err := im.Repository.Line(ctx, im.tip, "")
	if err != nil {
		return nil, err
	}
	revisions, _, err := im.followFolder(ctx, line)
	if err == nil && !slices.ContainsFunc(revisions, revision.changesFiles) {
		err = im.errNoFiles()
	}
	return revisions, err
}

// keepRecords drops all but the first records of the document. With 0 it drops the document.
func (im *Import) keepRecords(ctx context.Context, count int) error {
	written, err := im.Store.Update(ctx, im.Document, store.Write{Create: true, Replace: true}, func(g *graph.Graph) (*graph.Graph, error) {
		if lastImported(g).Source != im.last {
			return nil, errOvertaken
		}
		if count == 0 {
			return nil, nil
		}
		g.Rollback(g.MarkAfter(count - 1))
		im.saveSettings(g)
		return g, nil
	})
	if err != nil {
		return err
	}
	if count == 0 {
		written, im.blob, im.lapses = nil, "", nil
	}
	im.hold(written)
	return nil
}
