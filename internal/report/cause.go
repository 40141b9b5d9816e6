package report

import (
	"time"

	"github.com/evograph/c2d/internal/graph"
)

// Record is one commit or one script.
type Record struct {
	First, Instant  graph.Instant // its first instant and its last
	Date            time.Time
	Author, Message string
	GitCommit       string
}

// RecordOf returns the record that holds a step.
func RecordOf(g *graph.Graph, s graph.Step) Record {
	i := g.RecordOf(s)
	stored := g.Records()[i]
	return Record{
		First: g.Instant(g.FirstStepOf(i)), Instant: g.Instant(stored.Last),
		Date: stored.Date, Author: stored.Author, Message: stored.Message, GitCommit: stored.Source,
	}
}

// Tags returns the names of the tags, by the last instant of the record that each belongs to.
// That is the record whose state the tag names. Where a script skips instants, the tag may lie
// past the record's own.
func Tags(g *graph.Graph) map[graph.Instant][]string {
	names := map[graph.Instant][]string{}
	for _, tag := range g.Tags() {
		record := RecordOf(g, g.StepAt(tag.Instant))
		names[record.Instant] = append(names[record.Instant], tag.Name)
	}
	return names
}

// Kind is what a change does, whatever it is named: the name of its [graph.Op], or KindMove.
type Kind string

// KindMove is the kind of the built-in move.
const KindMove Kind = "move"

func kindOf(g *graph.Graph, s graph.Step) Kind {
	if isMove(g, s) {
		return KindMove
	}
	return Kind(g.Op(s).String())
}

// Cause is a change and its record. For the first state, and for formatting, it has no
// Change, Name or Kind.
type Cause struct {
	Change  graph.ID
	Name    string
	Kind    Kind
	Instant graph.Instant
	// Record has, for a change that a git merge brought in, the date, author, message and commit
	// that the change has on its side branch. Merged is then set.
	Record Record
	Merged bool
}

func makerOf(g *graph.Graph, s graph.Step) Record {
	record, maker := RecordOf(g, s), g.Maker(s)
	record.Date, record.Author, record.Message, record.GitCommit = maker.Date, maker.Author, maker.Message, maker.Source
	return record
}

func causeOf(g *graph.Graph, s graph.Step) Cause {
	cause := Cause{Instant: g.Instant(s), Record: makerOf(g, s), Merged: g.OriginOf(s) != 0}
	if g.Op(s) != graph.Format {
		c := g.Change(s)
		cause.Change, cause.Name, cause.Kind = c.ID, c.Name, kindOf(g, s)
	}
	return cause
}

// PartOf returns the complex change of which a change is a direct part.
func PartOf(g *graph.Graph, part graph.Step) (Cause, bool) {
	// A complex change comes after its parts, within their record.
	last := g.Records()[g.RecordOf(part)].Last
	for s := part + 1; s <= last; s++ {
		if g.Change(s).First <= part {
			return causeOf(g, s), true
		}
	}
	return Cause{}, false
}

// moveParts returns the steps of a move's two parts, which come just before it.
func moveParts(move graph.Step) (add, remove graph.Step) { return move - 2, move - 1 }

// isMove reports whether a step is the built-in move: an add and a remove of one node.
func isMove(g *graph.Graph, s graph.Step) bool {
	add, remove := moveParts(s)
	if add < 1 || s > g.LastStep() {
		return false
	}
	if g.Op(s) != graph.Complex || g.Op(add) != graph.Add || g.Op(remove) != graph.Remove {
		return false
	}
	c := g.Change(s)
	sameNode := g.Node(g.Change(add).Subject) == g.Node(g.Change(remove).Subject)
	return c.Name == string(KindMove) && c.First <= add && sameNode
}

// moveOf returns the move of which a step is the add or the remove, and otherwise the step itself.
func moveOf(g *graph.Graph, s graph.Step) (move graph.Step, isPart bool) {
	move = s + 1
	if g.Op(s) == graph.Add {
		move++ // past the remove
	}
	if !isMove(g, move) {
		return s, false
	}
	return move, true
}

// isCounted reports whether a step adds to a count of changes. Basic changes, lineage
// statements and moves do. The parts of a move, and other complex changes, do not.
func isCounted(g *graph.Graph, s graph.Step) bool {
	switch g.Op(s) {
	case graph.Format:
		return false
	case graph.Complex:
		return isMove(g, s)
	}
	_, isPart := moveOf(g, s)
	return !isPart
}
