package edit

import (
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// later reports whether a step came after the change and before the revert.
func (r reverter) later(s graph.Step) bool { return s > r.change && s <= r.start.Step() }

// latest returns the last later change, of one of the ops, that evolved a node, or 0.
func (r reverter) latest(node graph.Row, ops ...graph.Op) graph.Step {
	for _, s := range slices.Backward(r.Evolutions(node)) {
		if r.later(s) && slices.Contains(ops, r.Op(s)) {
			return s
		}
	}
	return 0
}

// latestOf returns the last later change, of one of the ops, that gave a node an edge, or 0.
func (r reverter) latestOf(node graph.Row, ops ...graph.Op) (latest graph.Step) {
	for edge := range r.EdgesEver(node) {
		if born := r.Born(edge); r.later(born) && slices.Contains(ops, r.Op(born)) {
			latest = born
		}
	}
	return latest
}

func (r reverter) latestWithin(node graph.Row) graph.Step {
	latest := r.latest(node, graph.Create, graph.Add, graph.Remove, graph.Update, graph.Clone, graph.Rename)
	for _, child := range r.head.Children(node) {
		latest = max(latest, r.latestWithin(child))
	}
	return latest
}

// removalOf returns the last later step that took a node from a parent, or 0.
func (r reverter) removalOf(parent, node graph.Row) (latest graph.Step) {
	for edge := range r.EdgesEver(node) {
		if r.Parent(edge) == parent && r.later(r.Ended(edge)) {
			latest = max(latest, r.Ended(edge))
		}
	}
	return latest
}

// removal returns the later step that took a node, or what held it, out of the document, or 0.
func (r reverter) removal(node graph.Row) (latest graph.Step) {
	seen, ok := r.LastSeen(node, r.Instant(r.start.Step()))
	if !ok {
		return 0
	}
	for _, edge := range seen.Trail(node) {
		if r.later(r.Ended(edge)) {
			latest = max(latest, r.Ended(edge))
		}
	}
	return latest
}

// conflict names the later change that stands in the way, and the record that holds it.
func (r reverter) conflict(node graph.Row, what string, later graph.Step) error {
	if later == 0 {
		return fmt.Errorf("%w: %s %s since", ErrConflict, r.Describe(node), what)
	}
	record := r.RecordOf(later)
	by := "a change of formatting"
	if c := r.Change(later); c.Op != graph.Format {
		by = fmt.Sprintf("change %d (%s)", c.ID, c.Name)
	}
	for _, s := range r.Outermost(r.FirstStepOf(record), r.Records()[record].Last) {
		if outer := r.Change(s); outer.First <= later && later < s {
			by += fmt.Sprintf(", part of change %d (%s),", outer.ID, outer.Name)
		}
	}
	return fmt.Errorf("%w: %s %s by %s at instant %d", ErrConflict, r.Describe(node), what, by, r.Instant(later))
}
