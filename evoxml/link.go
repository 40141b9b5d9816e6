package evoxml

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// slot is a child in a version's list. Its node is nil until a value or an unnamed child has
// been matched, and its edge until any child has.
type slot struct {
	entry *entry
	node  *node
	edge  *edge
}

func (s slot) kind() xmltext.Kind {
	if s.node != nil {
		return s.node.first().kind
	}
	return s.entry.kind
}

// link turns the lists of a node's versions into edges with timespans.
func (h *history) link(n *node) {
	h.restate(&n.own, n.first().more().states...)
	slots := h.list(n.first(), nil)
	h.place(n, n.first(), slots)
	for _, v := range h.later[n] {
		if v.step <= n.first().step {
			h.failf(v.at, "change %s makes this version before the node itself is made", h.steps[v.step].id)
		}
		// The paper's operation for a complex change makes a version with nothing in it.
		if !h.versioned && len(v.children) == 0 && h.steps[v.step].op == graph.Complex {
			continue
		}
		h.restate(&n.own, v)
		h.restate(&n.own, v.more().states...)
		previous := slots
		slots = h.list(v, previous)
		h.match(v, previous, slots)
		h.place(n, v, slots)
	}
}

func (h *history) restate(e *edge, entries ...*entry) {
	for _, state := range entries {
		s := h.steps[state.step]
		s.restated = append(s.restated, restatement{edge: e, entry: state})
	}
}

// list returns the children of a version. They last until the next call but one.
func (h *history) list(v *entry, previous []slot) []slot {
	slots := slices.Grow(h.spare[:0], len(v.children))
	for _, e := range v.children {
		if e.role == firstVersion && !h.versioned {
			h.target(e).listedBy = v
		}
	}
	for _, e := range v.children {
		switch e.role {
		case repeated:
			if e.from+e.count > len(previous) {
				h.failf(v.at, "evo:previous must name the latest version of the node")
			}
			for _, s := range previous[e.from:][:e.count] {
				slots = append(slots, slot{entry: e, node: s.node})
			}
		case value, unnamed:
			slots = append(slots, slot{entry: e})
		default:
			child := h.target(e)
			// Several versions of one child stand side by side, and take one place.
			if h.versioned && !e.hasPrevious || !h.versioned && (child.listedBy != v || e.role == firstVersion) {
				slots = append(slots, slot{entry: e, node: child})
			}
			child.listedBy = v
		}
	}
	v.children = nil
	h.slots, h.spare = slots, h.slots
	return slots
}

// target returns the node of a version or a reference.
func (h *history) target(e *entry) *node {
	v, known := h.versions.find(e.id)
	if e.role != reference {
		return v.node
	}
	if !known || v.node == h.nodes[0] {
		h.failf(e.at, "evo:ref names %d, and no version of a child has that id", e.id)
	}
	named := v.entry
	if named == nil {
		named = v.node.first()
	}
	if named.kind != e.kind || e.hasName && named.name != e.name {
		h.failf(e.at, "evo:ref names %d, which is the %s %q on line %d", e.id, named.kind, named.name, named.at.line)
	}
	if d := e.more(); !h.versioned && (d.ends.given || d.begins.instant > max(h.steps[e.step].instant, h.steps[named.step].instant)) {
		h.failf(e.at, "a reference has a timespan of its own only in a file with evo:version")
	}
	return v.node
}

// isNew reports whether a child says itself that its edge is not one of the previous version's.
func (h *history) isNew(e *entry) bool {
	return e.role == firstVersion || h.versioned && e.more().begins.given
}

// match gives the children that a version keeps their edges, and ends the other edges. What
// is kept stays in order: a child that is listed out of it gets a new edge.
func (h *history) match(v *entry, previous, slots []slot) {
	for i, s := range slices.Backward(previous) {
		s.edge.index = int32(i)
		if s.edge.ended == 0 {
			s.edge.twin, s.node.pending = s.node.pending, s.edge
		}
	}
	last := int32(-1)
	for i, s := range slots {
		if s.node == nil || h.isNew(s.entry) {
			continue
		}
		e := s.node.pending
		for e != nil && e.index <= last {
			e = e.twin
		}
		s.node.pending = e
		if e != nil {
			slots[i].edge, last = e, e.index
		}
	}
	h.matchUnnamed(previous, slots)
	kept := 0
	for _, s := range previous {
		for kept < len(slots) && slots[kept].edge == nil {
			kept++
		}
		s.node.pending = nil
		if kept < len(slots) && slots[kept].edge == s.edge {
			kept++
		} else if s.edge.ended == 0 {
			if !h.versioned && s.node.listedBy == v {
				h.relinked[s.edge] = true
			}
			h.end(s.edge, v.step, v.at)
		}
	}
}

// matchUnnamed matches values, plain attributes and mixed content, each between the
// children around it that are matched already.
func (h *history) matchUnnamed(previous, slots []slot) {
	const reach = 64
	from, bound := 0, 0
	for i, s := range slots {
		if s.edge != nil {
			from = int(s.edge.index) + 1
		}
		if s.node != nil || h.isNew(s.entry) {
			continue
		}
		for bound = max(bound, i); bound < len(slots) && slots[bound].edge == nil; {
			bound++
		}
		to := len(previous)
		if bound < len(slots) {
			to = int(slots[bound].edge.index)
		}
		for j := from; j < to && (j < from+reach || s.entry.role == value); j++ {
			was, is := previous[j].node.first(), s.entry
			if previous[j].edge.ended == 0 && was.role == is.role && was.kind == is.kind && was.name == is.name &&
				(is.role == value || is.kind == xmltext.Attribute || was.value == is.value) {
				slots[i].node, slots[i].edge, from = previous[j].node, previous[j].edge, j+1
				break
			}
		}
	}
}

func (h *history) end(e *edge, s graph.Step, at place) {
	if s < e.born || s == 0 {
		h.failf(at, "an edge that begins at instant %d ends before that", h.steps[e.born].instant)
	}
	e.ended = s
	h.steps[s].ended = append(h.steps[s].ended, e)
}

// place makes the new edges of a version, and notes what it says of the others.
func (h *history) place(parent *node, v *entry, slots []slot) {
	var following [2]*edge // among the attributes, and the content
	for i := range slots {
		if s := &slots[i]; s.node == nil {
			s.node = h.newNode(s.entry)
			if s.entry.role == unnamed {
				s.entry.id = h.newID(s.entry.at)
			}
		}
	}
	for i := len(slots) - 1; i >= 0; i-- {
		s, class := &slots[i], 1
		if s.kind() == xmltext.Attribute {
			class = 0
		}
		d := s.entry.more()
		switch {
		case s.edge == nil:
			s.edge = h.newEdge(parent, v, *s)
			h.insert(s.edge, following[class], &parent.last[class], d.ahead)
		case s.entry.role == value || s.entry.role == unnamed:
			h.restate(s.edge, s.entry)
			h.restate(s.edge, d.states...)
		case s.entry.role == reference && len(d.formatting)+len(d.states) > 0:
			h.failf(s.entry.at, "a reference that repeats the previous version's has no formatting of its own")
		}
		following[class] = s.edge
		if d.ends.given && h.versioned {
			h.end(s.edge, h.stepAt(d.ends, v.step, s.entry.at), s.entry.at)
		}
	}
}

func (h *history) newEdge(parent *node, v *entry, s slot) *edge {
	e, child := &s.node.own, s.node
	born := s.entry.step
	if child.first() != s.entry {
		e = &edge{node: child, entry: s.entry}
		if s.entry.role == laterVersion {
			e.entry, born = &entry{at: s.entry.at, role: reference}, v.step
		}
		if born < child.first().step {
			h.failf(s.entry.at, "this refers at instant %d to a node that is made later, on line %d",
				h.steps[born].instant, child.first().at.line)
		}
	}
	if e != &child.own || s.entry.role != firstVersion { // link sees to a first version's
		h.restate(e, e.entry.more().states...)
	}
	e.parent, e.born = parent, born
	h.steps[born].begun = append(h.steps[born].begun, e)
	parent.inline = parent.inline || makesInline(child.first().kind, child.first().name, child.id() == 0)
	return e
}

// insert puts an edge before another, or last, and then ahead of so many more.
func (h *history) insert(e, before *edge, last **edge, ahead int32) {
	after := *last
	if before != nil {
		after = before.previous
	}
	for ; ahead > 0; ahead-- {
		if after == nil || after.ended == 0 {
			h.failf(e.entry.at, "evo:ahead counts more ended edges than stand before this one")
		}
		before, after = after, after.previous
	}
	e.previous, e.next = after, before
	if after != nil {
		after.next = e
	}
	if before != nil {
		before.previous = e
	} else {
		*last = e
	}
}
