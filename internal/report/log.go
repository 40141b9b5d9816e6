package report

import (
	"iter"
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// Entry is a record as the log lists it.
type Entry struct {
	Record
	Tags    []string
	Changes []Change
	// Omitted counts the outermost changes that found no room in Changes.
	Omitted int
	// Counts holds the number of basic changes, moves and lineage statements, by name.
	Counts map[string]int
}

// LogOptions adjust [Log]. The zero value gives everything.
type LogOptions struct {
	// Nodes, unless it is nil, keeps only what touched these nodes or their descendants.
	Nodes []graph.Row
	// Skip leaves out the newest records.
	Skip int
	// MaxChanges, if it is above 0, bounds the changes that each record lists, parts included.
	MaxChanges int
	// Fold leaves out the parts of named changes.
	Fold bool
	// Noise, unless it is nil, is left out, as are the records that have nothing else.
	Noise *Noise
}

// Log yields the records, newest first, each with its tree of changes.
func Log(g *graph.Graph, options LogOptions) iter.Seq[Entry] {
	wanted := listing{room: unlimited, fold: options.Fold}
	if options.MaxChanges > 0 {
		wanted.room = options.MaxChanges
	}
	if options.Nodes != nil {
		wanted.touched = touching(g, options.Nodes)
	} else {
		wanted.touched = touchingFocus(g)
	}
	wanted.touched = options.Noise.strike(g, wanted.touched)
	return func(yield func(Entry) bool) {
		reader, tags, skip := NewReader(g), Tags(g), options.Skip
		for i, stored := range slices.Backward(g.Records()) {
			first, last := g.FirstStepOf(i), stored.Last
			if wanted.touched != nil && !slices.Contains(wanted.touched[first:last+1], true) {
				continue
			}
			if skip > 0 {
				skip--
				continue
			}
			list := wanted // each record has the whole room
			entry := Entry{Record: RecordOf(g, last), Counts: countByName(g, first, last, &list)}
			entry.Tags = tags[entry.Instant]
			entry.Changes, entry.Omitted = reader.changes(first, last, &list)
			if !yield(entry) {
				return
			}
		}
	}
}

func countByName(g *graph.Graph, first, last graph.Step, list *listing) map[string]int {
	counts := map[string]int{}
	for s := first; s <= last; s++ {
		if list.wants(s) && isCounted(g, s) {
			counts[g.Change(s).Name]++
		}
	}
	return counts
}

// ChangeCounts yields, oldest first, the instants that have changes, each with their number.
// It counts as [Entry.Counts] does.
func ChangeCounts(g *graph.Graph) iter.Seq2[graph.Instant, int] {
	return func(yield func(graph.Instant, int) bool) {
		count, wanted := 0, listing{touched: touchingFocus(g)}
		for s := graph.Step(1); s <= g.LastStep(); s++ {
			if isCounted(g, s) && wanted.wants(s) {
				count++
			}
			endsInstant := s == g.LastStep() || g.Instant(s+1) != g.Instant(s)
			if !endsInstant || count == 0 {
				continue
			}
			if !yield(g.Instant(s), count) {
				return
			}
			count = 0
		}
	}
}

// LastInstant returns the latest instant or, with a file in focus, the latest that touched it.
func LastInstant(g *graph.Graph) graph.Instant {
	for s, touched := range slices.Backward(touchingFocus(g)) {
		if touched {
			return g.Instant(graph.Step(s))
		}
	}
	return g.Now()
}
