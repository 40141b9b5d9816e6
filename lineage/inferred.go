package lineage

import (
	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/graph"
)

// Inferred reports whether a commit inferred a link from its edits, where no script or facts file declared it.
func (b *Base) Inferred(l Link) bool { return b.inferred[[2]Term{l.From, l.To}] }

// noteInferred remembers the ends of a link, if its statement is the last part of a recast.
func (h *history) noteInferred(statement graph.Step, ends [2]graph.Row) {
	if statement == h.LastStep() {
		return
	}
	next := h.Change(statement + 1)
	if next.Op != graph.Complex || next.Name != named.Recast {
		return
	}
	from, hasFrom := h.phaseAt(ends[0], next.Instant)
	to, hasTo := h.phaseAt(ends[1], next.Instant)
	if !hasFrom || !hasTo {
		return
	}
	if h.inferred == nil {
		h.inferred = map[[2]Term]bool{}
	}
	h.inferred[[2]Term{from, to}] = true
}
