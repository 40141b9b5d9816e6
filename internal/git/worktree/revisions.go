package worktree

import (
	"context"
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/git"
	"github.com/evograph/c2d/internal/graph"
)

// Revisions returns the function that makes a git revision, such as "v1.2" or "HEAD~3", a time of
// a state's history. See graph.SetRevisions.
func (s State) Revisions(repository *git.Repository, warn func(string)) graph.Revisions {
	g := s.Graph.Borrow()
	return func(text string) (graph.Instant, bool, error) {
		ctx := context.Background() // resolving a time is part of no long work
		hash, err := repository.Resolve(ctx, text)
		if err != nil {
			return 0, false, nil
		}
		if at, onLine := g.AtLineCommit(hash); onLine {
			return at, true, nil
		}
		before, err := repository.LastOnLine(ctx, s.Tip, hash)
		if err != nil {
			return 0, true, err
		}
		if before == hash {
			return -1, true, fmt.Errorf("%w: %s is before the first record, of commit %.12s", graph.ErrNoInstant, text, g.Records()[0].Source)
		}
		const offLine = "%s is not on the checked-out line of first parents, so it stands for %s"
		if merged := slices.IndexFunc(g.Origins(), func(o graph.Origin) bool { return o.Source == hash }); merged >= 0 {
			warn(fmt.Sprintf(offLine, text, "the merge that brought it in"))
			return g.Origins()[merged].Instant, true, nil
		}
		at, known := g.AtLineCommit(before)
		if !known {
			return -1, true, fmt.Errorf("%w: %s has no record in its past", graph.ErrNoInstant, text)
		}
		warn(fmt.Sprintf(offLine, text, fmt.Sprintf("the last commit before it that is, %.12s", before)))
		return at, true, nil
	}
}
