package engine

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
)

// within compiles a path that starts afresh at the root of a tree.
func (c *compiler) within(t tree, x xpath.Expr, use string) *expr {
	outer := c.scope
	defer func() { c.scope = outer }()
	c.scope = scope{tree: t}
	return c.nodeSet(x, use)
}

// once returns the list that compute gives the first time that a run asks.
func (r *run) once(s slot, compute func() []entry) []entry {
	list, known := r.timeless[s]
	if !known {
		list = compute()
		if r.failed() {
			return nil
		}
		if r.timeless == nil {
			r.timeless = map[slot][]entry{}
		}
		r.timeless[s] = list
	}
	return list
}

func (c *compiler) changes(x *xpath.Changes) *expr {
	c.temporalForms++
	path, slot := c.within(treeOfChanges, x.Path, "between < and >"), c.newSlot()
	if path.tree != treeOfChanges {
		c.failf(x.Path.Start(), "got data, want a path of changes between < and >")
	}
	return &expr{typ: NodeSet, tree: treeOfChanges, reach: nothing, nodes: func(r *run, f focus, _ need) nodeSet {
		set := nodeSet{entries: r.borrow(), ordered: true}
		for _, e := range r.once(slot, func() []entry { return r.selectOver(r.present, changeRoot(), path) }) {
			r.poll()
			set.entries = r.add(set.entries, entry{node: e.node, span: f.span})
		}
		return set
	}}
}

// versionSet is the versions that the operand of an evolution form stands for.
type versionSet map[graph.Version]bool

func (r *run) versionSet(s slot, fill func(versionSet)) versionSet {
	set := r.sides[s]
	if set == nil {
		set = versionSet{}
		fill(set)
		if r.failed() {
			return nil
		}
		if r.sides == nil {
			r.sides = map[slot]versionSet{}
		}
		r.sides[s] = set
	}
	return set
}

func (c *compiler) evolution(x *xpath.Evolution) *expr {
	c.temporalForms++
	operand, slot := c.within(dataTree, x.Operand, "after an evolution form"), c.newSlot()
	switch {
	case operand.tree == pinnedData:
		c.failf(x.Operand.Start(), "got at() after an evolution form, want a path such as //item[ts() covers {start}]")
	case c.tree == dataTree && operand.tree == dataTree:
		c.failf(x.Operand.Start(), "got a data path, want changes between < and >, as in //*[evo-before() <//update>]")
	case c.tree == treeOfChanges && operand.tree == treeOfChanges:
		c.failf(x.Operand.Start(), "got changes, want a data path, as in <//*[evo-before() //item]>")
	case x.Subject && c.tree == dataTree:
		return isSubject(operand, slot, x.Not)
	case x.Subject:
		return hasSubject(operand, slot, x.Not)
	case c.tree == dataTree:
		return c.ofVersion(func(r *run, v graph.Version) bool {
			return x.Not != r.versionSet(slot, func(sides versionSet) {
				for _, e := range r.selectOver(r.present, node{}, operand) {
					r.poll()
					if e.part() == changeNode && e.node != changeRoot() {
						r.sidesOf(e.step(), x.Before, x.After, func(side graph.Version) { sides[side] = true })
					}
				}
			})[v]
		})
	}
	return ofChange(Boolean, boolean(x.Not), func(r *run, s graph.Step) scalar {
		selected := r.versionSet(slot, func(selected versionSet) {
			r.eachVersion(r.selectOver(r.always(), node{}, operand), func(_ entry, v graph.Version) { selected[v] = true })
		})
		found := false
		r.sidesOf(s, x.Before, x.After, func(side graph.Version) { found = found || selected[side] })
		return boolean(found != x.Not)
	})
}

// subjectOf returns the node that a change created, added, removed, moved or copied, or None.
func subjectOf(g *graph.Graph, s graph.Step) graph.Row {
	change := g.Change(s)
	if change.Op != graph.Complex {
		return g.Node(change.Subject)
	}
	// Besides the part that places the node, these two may have others that declare its namespaces.
	for _, part := range g.Outermost(change.First, s-1) {
		if change.Name == "move" && g.Op(part) == graph.Add || change.Name == "copy" && g.Op(part) == graph.Clone {
			return subjectOf(g, part)
		}
	}
	return graph.None
}

// rowsOf returns the rows that the operand of evo-subject() stands for: the subjects of its
// changes, or the nodes that it selects in any snapshot.
func (r *run) rowsOf(operand *expr, s slot) rowSet {
	if rows, known := r.subjects[s]; known {
		return rows
	}
	rows := newRowSet(r.g)
	add := func(row graph.Row) {
		if row != graph.None {
			rows.add(row)
		}
	}
	if operand.tree == treeOfChanges {
		for _, e := range r.selectOver(r.present, node{}, operand) {
			if e.part() == changeNode && e.node != changeRoot() {
				add(subjectOf(r.g, e.step()))
			}
		}
	} else {
		for _, e := range r.selectOver(r.always(), node{}, operand) {
			r.sources(e, func(_ span, source graph.Row) { add(r.g.Node(source)) })
		}
	}
	if r.subjects == nil {
		r.subjects = map[slot]rowSet{}
	}
	if !r.failed() {
		r.subjects[s] = rows
	}
	return rows
}

// isSubject is evo-subject() on data. It is about the node, and so holds for all its versions.
func isSubject(changes *expr, s slot, not bool) *expr {
	return &expr{typ: Boolean, scalar: func(r *run, f focus) series {
		if f.part() == absentNode || r.failed() {
			return r.constant(f.span, boolean(false))
		}
		subjects := r.rowsOf(changes, s)
		start := len(r.stack)
		r.sources(f.entry, func(part span, source graph.Row) { r.constant(part, boolean(subjects.has(r.g.Node(source)) != not)) })
		sortByTime(r.stack[start:])
		return r.stack[start:]
	}}
}

// hasSubject is evo-subject() on a change.
func hasSubject(data *expr, s slot, not bool) *expr {
	return ofChange(Boolean, boolean(not), func(r *run, step graph.Step) scalar {
		return boolean(r.rowsOf(data, s).has(subjectOf(r.g, step)) != not)
	})
}
