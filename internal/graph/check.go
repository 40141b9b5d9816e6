package graph

import (
	"context"
	"fmt"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Fault is an invariant that does not hold.
type Fault struct {
	Step     Step // at which it shows
	Row      Row  // at fault
	InChange bool // the step is at fault, and no row
	Err      error
}

func (f *Fault) Error() string { return f.Err.Error() }
func (f *Fault) Unwrap() error { return f.Err }

// Check verifies the graph's invariants and that every snapshot is well-formed and within the
// limits. It names the first [Fault]. The graph must be one that Decode could give: its rows
// and steps refer only to rows that exist.
//
// It reads each row once, and then for each instant what that instant touched.
func (g *Graph) Check(ctx context.Context) error {
	if err := g.CheckCapacity(); err != nil {
		return err
	}
	c := &checker{Graph: g}
	for _, check := range []func() error{c.checkIDs, c.checkRows, c.checkStates, c.checkChanges, c.checkRecords, c.checkFiles} {
		if err := check(); err != nil {
			return err
		}
	}
	if err := newReplay(c).run(ctx); err != nil {
		return err
	}
	// The snapshots have none, but a state within an instant may.
	if err := g.checkCycles(); err != nil {
		return &Fault{Err: err}
	}
	return nil
}

type checker struct {
	*Graph
	traits []trait // by shape
	// seamed holds the texts that could complete a "]]>" which the text before them begins.
	seamed []Row
	// anyControls is set if some value refers to a control character, which only XML 1.1 allows.
	anyControls bool
}

// describe names a row in a message.
func (g *Graph) describe(row Row) string {
	node := g.Node(row)
	switch name := g.shapes[g.firstState(node).shape].Name; {
	case node == Root:
		return "the document"
	case g.IsFile(node):
		return fmt.Sprintf("the file %.200q", g.EdgePath(row))
	case g.id[node] == 0 && g.id[g.parent[node]] != 0:
		return "the value of " + g.describe(g.parent[node])
	case name == "":
		return fmt.Sprintf("&%d (%s)", g.id[node], g.Kind(node))
	default:
		return fmt.Sprintf("&%d (%.40s)", g.id[node], name)
	}
}

func (g *Graph) rowFault(s Step, row Row, format string, args ...any) error {
	return &Fault{Step: s, Row: row, Err: fmt.Errorf("%s at instant %d: %w", g.describe(row), g.Instant(s), fmt.Errorf(format, args...))}
}

func (g *Graph) changeFault(s Step, format string, args ...any) error {
	what := fmt.Sprintf("the change of formatting at instant %d", g.Instant(s))
	if c := g.Change(s); c.Op != Format {
		what = fmt.Sprintf("change %d (%.40s)", c.ID, c.Name)
	}
	return &Fault{Step: s, InChange: true, Err: fmt.Errorf("%s %w", what, fmt.Errorf(format, args...))}
}

// checkIDs relies on the table of ids, in which the later of two holders wins.
func (c *checker) checkIDs() error {
	table := c.idTable()
	for row := Row(1); int(row) < c.Len(); row++ {
		switch id, kind := ID(c.id[row]), c.Kind(row); {
		case id == 0 && kind != xmltext.Text && kind != xmltext.Link:
			return c.rowFault(c.Born(row), row, "a node of kind %s has no id", kind)
		case id != 0 && table.get(id) != int32(row):
			return c.rowFault(c.Born(row), row, "its id is used twice")
		}
	}
	for s := Step(1); s <= c.LastStep(); s++ {
		step := &c.steps[s]
		if step.op != Format && table.get(ID(step.id)) != ^int32(s) ||
			step.op.Evolves() && (step.version == step.id || table.get(ID(step.version)) != ^int32(s)) {
			return c.changeFault(s, "has an id that is missing or used twice")
		}
	}
	return nil
}

func (c *checker) checkRows() error {
	for row := Row(1); int(row) < c.Len(); row++ {
		node, parent := c.Node(row), c.parent[row]
		kind, fault := c.Kind(node), ""
		switch next := c.next[row]; {
		case c.ended[row] != 0 && c.ended[row] < c.Born(row):
			fault = "its edge ends before it begins"
		case kind != xmltext.Attribute && next != None && c.Kind(c.Node(next)) == xmltext.Attribute:
			fault = "it stands before an attribute"
		case (kind == xmltext.Document) != (c.collection && parent == Root):
			fault = "a collection holds files, and nothing else does"
		case kind == xmltext.Document:
			continue
		case c.Kind(parent) == xmltext.Document && kind != xmltext.Element && kind != xmltext.Comment && kind != xmltext.ProcInst:
			fault = "it cannot stand outside the root element"
		case node != row && c.id[node] == 0:
			fault = "a value has a second parent"
		default:
			continue
		}
		return c.rowFault(c.Born(row), row, "%s", fault)
	}
	return nil
}

func (c *checker) checkChanges() error {
	for i, edge := range c.ends {
		if i > 0 && c.ended[edge] < c.ended[c.ends[i-1]] {
			return c.rowFault(c.ended[edge], edge, "its end is out of order")
		}
		if err := c.checkEdgeEffect(c.ended[edge], edge); err != nil {
			return err
		}
	}
	for _, top := range c.grafts {
		if top.step > 0 && c.Born(c.parent[top.row]) < top.step {
			if err := c.checkEdgeEffect(top.step, top.row); err != nil {
				return err
			}
		}
	}
	for i := range c.restatements {
		r := &c.restatements[i]
		born := c.Born(r.row)
		if r.step < born || i > 0 && r.step < c.restatements[i-1].step {
			return c.rowFault(r.step, r.row, "its states are out of order")
		}
		if r.step == born { // the step that adds a row may still give it any state
			continue
		}
		if err := c.checkRestatement(r); err != nil {
			return err
		}
	}
	return c.checkNesting()
}

// checkNesting checks each change, and wants complex changes to nest like brackets.
func (c *checker) checkNesting() error {
	// A nest is a change that is no part of another so far.
	type nest struct {
		first Step
		depth int
	}
	var outermost []nest
	for s := Step(1); s <= c.LastStep(); s++ {
		own := nest{first: s - Step(c.steps[s].parts), depth: 1}
		reached := s
		for n := len(outermost) - 1; n >= 0 && outermost[n].first >= own.first; n-- {
			reached = outermost[n].first
			own.depth = max(own.depth, outermost[n].depth+1)
			outermost = outermost[:n]
		}
		outermost = append(outermost, own)
		if reached != own.first {
			return c.changeFault(s, "holds only some of the parts of another")
		}
		if own.depth > limit.Depth {
			return c.changeFault(s, "is too deep: %w", limit.Exceeded("nesting of changes", limit.Depth, "levels"))
		}
		if err := c.checkChange(s); err != nil {
			return err
		}
	}
	return nil
}

// checkEdgeEffect wants an edge to begin or end only by a basic change of its parent, or as formatting.
func (c *checker) checkEdgeEffect(s Step, edge Row) error {
	step := &c.steps[s]
	if step.op == Rename && step.node == c.Node(edge) && c.IsFile(step.node) {
		return nil // a file's new path is a new place
	}
	if step.op != Format && (!step.op.IsBasic() || step.op == Rename || step.node != c.parent[edge]) {
		return c.changeFault(s, "cannot give %s the child %s, or take it away", c.describe(c.parent[edge]), c.describe(edge))
	}
	return nil
}

// checkRestatement lets any step alter formatting, and only the change that is meant for it alter data.
func (c *checker) checkRestatement(r *restatement) error {
	step, was, is := &c.steps[r.step], &c.shapes[r.before.shape], &c.shapes[r.after.shape]
	if step.op == Format {
		return nil
	}
	if was.Name != is.Name && is.Kind != xmltext.Document && (step.op != Rename || step.node != r.row) {
		return c.rowFault(r.step, r.row, "its name changes, though change %d is no rename of it", step.id)
	}
	// A rename in a commit brings the new value along; evoXML by hand has no versions of attributes.
	entitled := step.node == c.Owner(r.row) && (step.op == Update || step.op == Rename && step.node == r.row) ||
		is.Kind == xmltext.Attribute && step.op.IsBasic() && step.node == c.parent[r.row]
	if !entitled && was.Meaning(c.valueOf(r.before)) != is.Meaning(c.valueOf(r.after)) {
		return c.rowFault(r.step, r.row, "its value changes, though change %d is no update of it", step.id)
	}
	return nil
}

func (c *checker) checkChange(s Step) error {
	step := &c.steps[s]
	if step.op == Format {
		return nil
	}
	if _, err := xmltext.CheckChars(c.Change(s).Name); err != nil || xmltext.IsBlank(c.Change(s).Name) {
		return c.changeFault(s, "has a name that a change cannot have")
	}
	if c.Born(step.node) >= s || c.Owner(step.node) != step.node {
		return c.changeFault(s, "is on a node that is not there")
	}
	subject, fits := step.subject, true
	switch step.op {
	case Create, Clone, Add:
		addsChild := subject != None && c.parent[subject] == step.node && c.Born(subject) == s
		fits = addsChild && (step.op == Add) == (c.Kind(subject) == xmltext.Link)
	case Remove:
		fits = subject != None && c.parent[subject] == step.node && c.ended[subject] == s
	case Update, Rename:
		fits = step.node != Root
	}
	if fits && subject != None {
		for other := range c.EdgesEver(c.Node(subject)) {
			alike := step.op == Remove && c.ended[other] == s || step.op != Remove && c.Born(other) == s
			fits = fits && (other == subject || c.parent[other] != step.node || !alike)
		}
	}
	if step.op == Clone {
		fits = fits && c.Born(step.source) < s && c.Kind(step.source) == c.Kind(subject)
	}
	if !fits {
		return c.changeFault(s, "does not agree with what happens to %s", c.describe(step.node))
	}
	if step.op.IsLineage() {
		nodes := slices.Sorted(slices.Values(c.LineageOf(s).Nodes))
		for i, node := range nodes {
			if c.Kind(node) != xmltext.Element || c.Born(node) >= s || i > 0 && node == nodes[i-1] {
				return c.changeFault(s, "must name different elements that are there, and names %s", c.describe(node))
			}
		}
	}
	return nil
}

// checkRecords wants each record to hold whole instants and whole changes.
func (c *checker) checkRecords() error {
	for _, r := range c.records {
		if r.Last < c.LastStep() && c.Instant(r.Last) == c.Instant(r.Last+1) {
			return c.changeFault(r.Last+1, "shares its instant with an earlier record")
		}
	}
	for s := Step(1); s <= c.LastStep(); s++ {
		if parts := Step(c.steps[s].parts); parts > 0 && c.RecordOf(s-parts) != c.RecordOf(s) {
			return c.changeFault(s, "has parts in an earlier record")
		}
	}
	return nil
}

// checkFiles wants each file to have a sound path, which changes only with its edge, and no
// snapshot to have a path or a file twice.
func (c *checker) checkFiles() error {
	overlap := func(a, b Row) bool { return a != b && !c.EdgeSpan(a).Intersect(c.EdgeSpan(b)).Empty() }
	for _, file := range c.files {
		born, node := c.Born(file.edge), c.Node(file.edge)
		if err := CheckPath(file.path); err != nil {
			return c.rowFault(born, file.edge, "%w", err)
		}
		if slices.ContainsFunc(c.filesAt(file.path), func(other fileEdge) bool { return overlap(file.edge, other.edge) }) {
			return c.rowFault(born, file.edge, "another file has its path")
		}
		if slices.ContainsFunc(c.Links(node), func(other Row) bool { return overlap(file.edge, other) }) {
			return c.rowFault(born, file.edge, "it is in the collection twice")
		}
		for _, s := range c.States(node) {
			if v := c.After(s.Since); v.Live(file.edge) && v.Path(node) != file.path {
				return c.rowFault(s.Since, file.edge, "its path changes, though it is not renamed")
			}
		}
	}
	return nil
}
