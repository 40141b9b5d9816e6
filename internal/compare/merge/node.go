package merge

import (
	"iter"

	"github.com/evograph/c2d/internal/xmltext"
)

// node is a node's index in each version, by role.
type node [3]Index

var (
	document = node{0, 0, 0}
	nowhere  = node{absent, absent, absent}
)

func (n node) in(r role) bool { return n[r] != absent }

func (n node) inBothSides() bool { return n.in(ours) && n.in(theirs) }

// survives reports whether neither side has removed the node.
func (n node) survives() bool { return !n.in(base) || n.inBothSides() }

// holder returns a version that has the node, a side if there is one.
func (n node) holder() role {
	switch {
	case n.in(ours):
		return ours
	case n.in(theirs):
		return theirs
	}
	return base
}

// nodeAt returns the node that has an index in a version.
func (m *merger) nodeAt(r role, i Index) node {
	if i == 0 {
		return document
	}
	old := i
	if r != base {
		old = m.matches[r].Old(i)
	}
	n := nowhere
	if old == 0 {
		n[r] = i
		if twin, found := m.twins[r][i]; found {
			n[r.other()] = twin
		}
		return n
	}
	n[base] = old
	for _, side := range sides {
		if partner := m.matches[side].New(old); partner != 0 {
			n[side] = partner
		}
	}
	return n
}

// pair makes twins of two new nodes.
func (m *merger) pair(inOurs, inTheirs Index) node {
	m.twins[ours][inOurs] = inTheirs
	m.twins[theirs][inTheirs] = inOurs
	return node{absent, inOurs, inTheirs}
}

// parentIn returns a node's parent in a version that has the node.
func (m *merger) parentIn(r role, n node) node { return m.nodeAt(r, m.versions[r].parents[n[r]]) }

// isMoved reports whether a side has a node of the base under another parent.
func (m *merger) isMoved(side role, n node) bool {
	return n.in(base) && n.in(side) && m.parentIn(side, n) != m.parentIn(base, n)
}

// parent returns the parent that a surviving node has in the result.
func (m *merger) parent(n node) node {
	if m.isMoved(theirs, n) {
		return m.parentIn(theirs, n)
	}
	return m.parentIn(n.holder(), n)
}

// children returns one of a node's lists in a version.
func (m *merger) children(r role, n node, p part) []node {
	list := m.versions[r].list(n[r], p)
	nodes := make([]node, len(list))
	for at, i := range list {
		nodes[at] = m.nodeAt(r, i)
	}
	return nodes
}

func (m *merger) kind(n node) xmltext.Kind { return m.versions[n.holder()].Kind(n[n.holder()]) }

func (m *merger) name(n node) string { return m.versions[n.holder()].Name(n[n.holder()]) }

// isUntouched reports whether a side has a node of the base, with all below it, just as it was written.
func (m *merger) isUntouched(side role, n node) bool {
	return n.in(base) && n.in(side) && m.matches[side].Exact(n[side])
}

// touched yields the nodes of a version, in order, but for those below one that a side left as it was.
func (m *merger) touched(r, by role) iter.Seq[node] {
	return func(yield func(node) bool) {
		v := m.versions[r]
		for i := Index(1); int(i) < v.Len(); {
			n := m.nodeAt(r, i)
			if !yield(n) {
				return
			}
			if m.isUntouched(by, n) {
				i = v.End(i)
			} else {
				i++
			}
		}
	}
}

// choose merges one property of a node, which it reads from each version that has the node.
// It reports false if the sides gave it two values.
func choose(n node, read func(role) string) (value string, agreed bool) {
	if !n.inBothSides() {
		return read(n.holder()), true
	}
	our, their := read(ours), read(theirs)
	switch {
	case our == their:
		return our, true
	case n.in(base) && our == read(base):
		return their, true
	case n.in(base) && their == read(base):
		return our, true
	}
	// The choice must not depend on which side is called ours.
	return max(our, their), false
}

// chooseFormat is choose for formatting, over which there is no conflict.
func chooseFormat(n node, read func(role) string) string {
	value, _ := choose(n, read)
	return value
}
