package graph

import (
	"slices"
	"sort"
	"strings"
	"time"
)

// Op is what a step does. The values are stored.
type Op uint8

// The first state and each change of formatting are Format steps, which are not changes.
// Lineage steps are changes that evolve no node.
const (
	Format Op = iota
	Create
	Add
	Remove
	Update
	Clone
	Rename
	Complex
	Becomes
	Split
	Join
	Merge
	Detach
	opCount
)

var opNames = [opCount]string{
	"format", "create", "add", "remove", "update", "clone", "rename", "complex",
	"becomes", "split", "join", "merge", "detach",
}

func (op Op) String() string { return opNames[op] }

// OpNamed returns the basic or lineage change of that name.
func OpNamed(name string) (Op, bool) {
	op := slices.Index(opNames[:], name)
	return Op(max(op, 0)), op > 0 && Op(op) != Complex
}

// IsBasic reports whether op is one of the basic snap changes.
func (op Op) IsBasic() bool { return op >= Create && op <= Rename }

// Evolves reports whether op makes a new version of its node.
func (op Op) Evolves() bool { return op >= Create && op <= Complex }

// IsLineage reports whether op declares lineage.
func (op Op) IsLineage() bool { return op >= Becomes }

// Change is one step. A complex change comes after its parts.
type Change struct {
	Op      Op
	Name    string // the op's name, unless the change has its own
	Instant Instant
	ID      ID
	Version ID   // the version of Node that it makes
	Node    Row  // the node that it evolves; for lineage, the first that it names
	Subject Row  // the edge that a create, clone or add made, or a remove ended
	Source  Row  // the node that a clone copied
	First   Step // where its parts begin; for any but a complex change, its own step
}

type step struct {
	instant               Instant
	id, version, name     uint32
	node, subject, source Row
	parts                 int32 // how many steps before it are its parts
	op                    Op
}

// LastStep returns the latest step.
func (g *Graph) LastStep() Step { return Step(len(g.steps) - 1) }

// Now returns the latest instant.
func (g *Graph) Now() Instant { return g.steps[len(g.steps)-1].instant }

// Instant returns a step's instant.
func (g *Graph) Instant(s Step) Instant { return g.steps[s].instant }

// Op returns what a step does.
func (g *Graph) Op(s Step) Op { return g.steps[s].op }

// Change returns a step.
func (g *Graph) Change(s Step) Change {
	c := &g.steps[s]
	name := c.op.String()
	if c.name != 0 {
		name = g.names[c.name]
	}
	return Change{
		Op: c.op, Name: name, Instant: c.instant, ID: ID(c.id), Version: ID(c.version),
		Node: c.node, Subject: c.subject, Source: c.source, First: s - Step(c.parts),
	}
}

// StepAt returns the last step at or before an instant, and 0 before the first.
func (g *Graph) StepAt(t Instant) Step {
	later := sort.Search(len(g.steps), func(i int) bool { return g.steps[i].instant > t })
	return Step(max(0, later-1))
}

// Instants returns the instants that have a step. A snapshot holds until the next of them.
func (g *Graph) Instants() []Instant {
	var instants []Instant
	for i := range g.steps {
		if i == 0 || g.steps[i].instant != g.steps[i-1].instant {
			instants = append(instants, g.steps[i].instant)
		}
	}
	return instants
}

// Outermost returns, in order, the changes from first to last that are no part of another
// in that range. A complex change c's parts are Outermost(First, c-1).
func (g *Graph) Outermost(first, last Step) []Step {
	var changes []Step
	for s := last; s >= first; s -= Step(g.steps[s].parts) + 1 {
		if g.steps[s].op != Format {
			changes = append(changes, s)
		}
	}
	slices.Reverse(changes)
	return changes
}

// MaxWeight is the largest weight of a lineage link.
const MaxWeight = 1e9

// Retract is the name of a lineage change that takes back the latest one of the same op and nodes.
const Retract = "retract"

// Lineage is what a lineage change says.
type Lineage struct {
	Step   Step
	Nodes  []Row // in the order of the statement's arguments
	Weight float64
}

// Lineages returns the lineage changes, in order.
func (g *Graph) Lineages() []Lineage { return g.lineage }

// LineageOf returns what the lineage change at a step says.
func (g *Graph) LineageOf(s Step) Lineage {
	return g.lineage[sort.Search(len(g.lineage), func(i int) bool { return g.lineage[i].Step >= s })]
}

// LineagePairs returns the earlier and later node of each link that a lineage change declares.
func LineagePairs(op Op, nodes []Row) [][2]Row {
	var pairs [][2]Row
	for i := 1; i < len(nodes); i++ {
		if op == Join {
			pairs = append(pairs, [2]Row{nodes[i-1], nodes[len(nodes)-1]})
		} else {
			pairs = append(pairs, [2]Row{nodes[0], nodes[i]})
		}
	}
	return pairs
}

// Record is one commit or one script: the steps after the previous record's, up to Last.
type Record struct {
	Last    Step
	Date    time.Time // in UTC, to the second
	Author  string
	Message string
	Source  string // the git commit that it was imported from
}

// NewRecord returns a record with a user's words made valid UTF-8. A zero date is now.
func NewRecord(author, message string, date time.Time) Record {
	if date.IsZero() {
		date = time.Now()
	}
	return Record{Date: date, Author: strings.ToValidUTF8(author, "\uFFFD"), Message: strings.ToValidUTF8(message, "\uFFFD")}
}

// Records returns the records, oldest first.
func (g *Graph) Records() []Record { return g.records }

// RecordOf returns the place in Records of the record that holds a step.
func (g *Graph) RecordOf(s Step) int {
	return sort.Search(len(g.records), func(i int) bool { return g.records[i].Last >= s })
}

// FirstStepOf returns the first step of the record at a place in Records.
func (g *Graph) FirstStepOf(record int) Step {
	if record == 0 {
		return 0
	}
	return g.records[record-1].Last + 1
}

// Tag is a name for an instant.
type Tag struct {
	Name    string
	Instant Instant
}

// Tags returns the tags in the order in which they were last set.
func (g *Graph) Tags() []Tag {
	var tags []Tag
	seen := map[string]bool{}
	for _, tag := range slices.Backward(g.tags) {
		if !seen[tag.Name] {
			seen[tag.Name] = true
			tags = append(tags, tag)
		}
	}
	slices.Reverse(tags)
	return tags
}

// Keys returns the names of the attributes and children that the user says identify elements.
func (g *Graph) Keys() []string { return g.keys }

// Setting is a choice of the user's that later writes go by, such as which files a collection holds.
type Setting struct{ Name, Value string }

// Settings returns each value that a setting has been given, oldest first.
func (g *Graph) Settings() []Setting { return g.settings }

// Setting returns a setting's latest value, or "".
func (g *Graph) Setting(name string) string {
	for _, s := range slices.Backward(g.settings) {
		if s.Name == name {
			return s.Value
		}
	}
	return ""
}
