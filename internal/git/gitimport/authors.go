package gitimport

import (
	"context"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file finds who made each node of a file that a merge brings. It does for nodes what git
// blame does for lines: a version hands each node on to a parent version that has it just so,
// and takes the credit for those that it cannot hand on.

// makers finds the authorship of the files of one commit on the line.
type makers struct {
	im    *Import
	merge *git.Commit

	mutex   sync.Mutex // guards origins, as the files are traced on several cores
	origins map[*git.Commit]*graph.Origin
}

// origin returns nil for the merge itself, and for no commit.
func (m *makers) origin(c *git.Commit) *graph.Origin {
	if c == nil || c == m.merge {
		return nil
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.origins[c] == nil {
		m.origins[c] = &graph.Origin{Date: c.Date, Author: c.Author, Message: c.Message, Source: c.Hash}
	}
	return m.origins[c]
}

// of returns the authorship of a changed file, or nil if all of it is the commit's own.
func (m *makers) of(ctx context.Context, change git.Change, file *commit.File) (*commit.Authorship, error) {
	top := m.im.sides.Trace(m.merge, change.New)
	if top == nil {
		return nil, nil
	}
	versions := newestFirst(top)
	sideMade := func(v *git.Version) bool { return v.Maker != nil && v.Maker != m.merge }
	if !slices.ContainsFunc(versions, sideMade) {
		return nil, nil
	}
	authorship := &commit.Authorship{}
	// If the side began from what the line has, and the merge took its result, every edit is the side's.
	isLines := func(v *git.Version) bool { return v.Maker == nil && v.Blob == change.Old.Blob }
	if top.Maker != m.merge && (!change.Old.Exists() || slices.ContainsFunc(versions, isLines)) {
		authorship.Sole = m.origin(top.Maker)
		if !slices.ContainsFunc(versions[1:], sideMade) {
			return authorship, nil
		}
	}
	t := &nodeTracer{makers: m, authorship: authorship, size: file.Document().Len(), stops: map[*git.Version]*stop{}}
	return authorship, t.run(ctx, versions, file)
}

// newestFirst lists the versions from top back, each before its parents.
func newestFirst(top *git.Version) (versions []*git.Version) {
	seen := map[*git.Version]bool{}
	var visit func(v *git.Version)
	visit = func(v *git.Version) {
		if seen[v] {
			return
		}
		seen[v] = true
		for _, parent := range v.Parents {
			visit(parent)
		}
		versions = append(versions, v)
	}
	visit(top)
	slices.Reverse(versions)
	return versions
}

// question is what is still to be found out about a node.
type question uint8

const (
	whoMade question = 1 << iota
	whoPlaced
)

// stop is a version that the trace has reached. Its lists go by the nodes of the merged file.
type stop struct {
	document *treediff.Document // nil if the version is ill-formed
	places   []xmltext.Index    // of each node in this version, or 0
	open     []question
}

type nodeTracer struct {
	*makers
	authorship *commit.Authorship
	size       int
	stops      map[*git.Version]*stop
}

func (t *nodeTracer) newStop(file *commit.File) *stop {
	if file == nil {
		return &stop{}
	}
	return &stop{document: file.Document(), places: make([]xmltext.Index, t.size), open: make([]question, t.size)}
}

func (t *nodeTracer) run(ctx context.Context, versions []*git.Version, file *commit.File) error {
	t.authorship.Made = make([]*graph.Origin, t.size)
	t.authorship.Placed = make([]*graph.Origin, t.size)
	t.authorship.Removed = map[commit.Removal]*graph.Origin{}
	top := t.newStop(file)
	for i := range top.places {
		top.places[i] = xmltext.Index(i)
		top.open[i] = whoMade | whoPlaced
	}
	t.stops[versions[0]] = top
	for _, v := range versions {
		here := t.stops[v]
		if here == nil || here.document == nil {
			continue
		}
		if v.Maker == nil { // the side left these nodes alone
			t.settle(here, t.authorship.Sole, nil)
		} else {
			if err := t.handOn(ctx, v, v.Parents); err != nil {
				return err
			}
			t.settle(here, t.origin(v.Maker), t.origin(v.Maker))
		}
		delete(t.stops, v)
	}
	return nil
}

func (t *nodeTracer) settle(here *stop, maker, placer *graph.Origin) {
	for node, open := range here.open {
		if open&whoMade != 0 {
			t.authorship.Made[node] = maker
		}
		if open&whoPlaced != 0 {
			t.authorship.Placed[node] = placer
		}
	}
}

// handOn passes a version's open questions to its parents, as far as they have the nodes.
func (t *nodeTracer) handOn(ctx context.Context, v *git.Version, parents []*git.Version) error {
	for _, parent := range parents {
		if t.stops[parent] == nil {
			file, err := t.im.parse(ctx, v.Maker.Hash, parent.Entry)
			if err != nil {
				return err
			}
			t.stops[parent] = t.newStop(file)
		}
		if t.stops[parent].document != nil {
			t.handTo(v, parent)
			continue
		}
		// Whoever mends an ill-formed version is compared with what came before it.
		if err := t.handOn(ctx, v, parent.Parents[:min(len(parent.Parents), 1)]); err != nil {
			return err
		}
	}
	return nil
}

func (t *nodeTracer) handTo(v, parent *git.Version) {
	here, there := t.stops[v], t.stops[parent]
	match := treediff.Compare(there.document, here.document, t.im.Keys)
	displaced := map[xmltext.Index]bool{0: v.Path != parent.Path}
	var removed []xmltext.Index
	for e := range match.Edits() {
		switch e.Op {
		case treediff.Move, treediff.Rename:
			displaced[e.New] = true
		case treediff.Remove:
			removed = append(removed, e.Old)
		case treediff.Update:
			if text := there.document.SoleText(e.Old); text != 0 && here.document.SoleText(e.New) == 0 {
				removed = append(removed, text)
			}
		}
	}
	for node, place := range here.places {
		old := match.Old(place)
		if node != 0 && (place == 0 || old == 0) {
			continue
		}
		var passed question
		if node == 0 || here.document.Meaning(place) == there.document.Meaning(old) {
			passed |= whoMade
		}
		if !displaced[place] {
			passed |= whoPlaced
		}
		there.places[node] = old
		there.open[node] |= here.open[node] & passed
		here.open[node] &^= passed
	}
	// What a merge lacks of one parent was removed on the way to the other, and is found there.
	if len(v.Maker.Parents) == 1 && len(removed) > 0 {
		t.noteRemovals(v, there, removed)
	}
}

func (t *nodeTracer) noteRemovals(v *git.Version, before *stop, removed []xmltext.Index) {
	merged := make([]xmltext.Index, before.document.Len()) // the inverse of places
	for node, place := range before.places {
		if place != 0 {
			merged[place] = xmltext.Index(node)
		}
	}
	parents := before.document.Parents()
	for _, node := range removed {
		if parent := parents[node]; parent == 0 || merged[parent] != 0 {
			removal := commit.RemovalOf(before.document.Tree, node, merged[parent])
			for _, key := range []commit.Removal{removal, removal.AnyContent()} {
				if t.authorship.Removed[key] == nil { // the newest counts
					t.authorship.Removed[key] = t.origin(v.Maker)
				}
			}
		}
	}
}
