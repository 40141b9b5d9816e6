package gitimport

import (
	"encoding/json"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// A file whose revision is skipped stays as it last was. An import says so as it goes. But a mirror
// is brought up to date by one command and read by the next, so it must remember which files are stale.

// lapsesSetting names the setting that holds a mirror's lapses, as JSON.
const lapsesSetting = "git-lapses"

// lapse is a commit at which a file went stale or, with no Cause, ceased to be.
type lapse struct{ Commit, Path, Cause string }

func lapsesOf(g *graph.Graph) (lapses []lapse) {
	if g != nil {
		_ = json.Unmarshal([]byte(g.Setting(lapsesSetting)), &lapses) // with no setting there are none
	}
	return lapses
}

// causes returns why each file that is stale after some lapses is so, by path.
func causes(lapses []lapse) map[string]string {
	stale := map[string]string{}
	for _, l := range lapses {
		stale[l.Path] = l.Cause
		if l.Cause == "" {
			delete(stale, l.Path)
		}
	}
	return stale
}

// Stale returns, for each file that a mirror does not have as its last commit does, the reason.
func Stale(g *graph.Graph) (reasons []string) {
	stale := causes(lapsesOf(g))
	for _, path := range sortedKeys(stale) {
		reasons = append(reasons, stale[path])
	}
	return reasons
}

// noteLapses keeps a mirror's lapses up with a revision.
func (im *Import) noteLapses(p *prepared) {
	if !im.mirrored || len(p.changes) == 0 || len(p.skips) == 0 && len(im.lapses) == 0 {
		return
	}
	stale := causes(im.lapses)
	for _, change := range p.changes {
		path := im.pathIn(p.revision, change)
		if at := slices.IndexFunc(p.skips, func(s skip) bool { return s.path == path }); at >= 0 {
			im.lapses = append(im.lapses, lapse{Commit: p.Hash, Path: path, Cause: p.skips[at].cause.Error()})
		} else if stale[path] != "" {
			im.lapses = append(im.lapses, lapse{Commit: p.Hash, Path: path})
		}
	}
}

// keepLapses drops the lapses of all but some commits.
func (im *Import) keepLapses(kept func(commit string) bool) {
	im.lapses = slices.DeleteFunc(im.lapses, func(l lapse) bool { return !kept(l.Commit) })
}

// saveSettings writes what later imports must know.
func (im *Import) saveSettings(g *graph.Graph) {
	for _, name := range sortedKeys(im.settings) {
		g.Set(name, im.settings[name])
	}
	if len(im.lapses) > 0 || g.Setting(lapsesSetting) != "" {
		encoded, _ := json.Marshal(im.lapses) // strings always can be
		g.Set(lapsesSetting, string(encoded))
	}
}
