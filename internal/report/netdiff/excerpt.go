package netdiff

import (
	"sync"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
)

// betweenExcerpts is Between for a large document, without most of what no change has touched. It
// returns nil where that might give another answer.
func betweenExcerpts(g *graph.Graph, from, to graph.Instant, how commit.Excerpting) *Diff {
	if g.IsCollection() || g.Len() < how.LeastRows {
		return nil
	}
	omissions := graph.Unchanged(g.At(from), g.At(to), how.Margins)
	if len(omissions) == 0 {
		return nil
	}
	old, new := commit.ReadExcerpt(g.At(from), omissions), commit.ReadExcerpt(g.At(to), omissions)
	if old == nil || new == nil {
		return nil
	}
	d := betweenSnapshots(g, from, to, old.Snapshot, new.Snapshot)
	if !old.Vouch(d.match) {
		return nil
	}
	d.groups() // shows whether a named change needs a node that is left out
	if new.Omitted.Missed {
		return nil
	}
	d.whole = sync.OnceValues(func() (*Diff, error) { return betweenWholes(g, from, to) })
	return d
}
