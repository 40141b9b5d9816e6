package merge

import "github.com/evograph/c2d/internal/xmltext"

// dispute marks a node to be written as each side has it. Each side's half must be whole, so the
// dispute spreads to a parent that only one side has, and to the nodes that a side moved in or out.
func (m *merger) dispute(n node) {
	if m.disputed[n] {
		return
	}
	m.disputed[n] = true
	for _, side := range sides {
		if !n.in(side) {
			continue
		}
		parent := m.parentIn(side, n)
		// A text is no unit to the merge of prose.
		if !parent.inBothSides() || m.kind(n) == xmltext.Text {
			m.dispute(parent)
		}
		m.disputeCrossings(side, n)
	}
}

// disputeCrossings disputes the nodes that one side has within a node, and the other elsewhere.
func (m *merger) disputeCrossings(side role, n node) {
	v, other := m.versions[side], side.other()
	for i, end := n[side]+1, v.End(n[side]); i < end; i++ {
		inner := m.nodeAt(side, i)
		if inner.in(other) && !m.holds(other, n, inner) {
			m.dispute(inner)
			i = v.End(i) - 1
		}
	}
}

// holds reports whether one node lies within another in a version.
func (m *merger) holds(r role, outer, inner node) bool {
	return outer.in(r) && inner[r] > outer[r] && inner[r] < m.versions[r].End(outer[r])
}

// findRemovalsAndMoves disputes what one side removed and the other edited, and moves that exclude each other.
func (m *merger) findRemovalsAndMoves() {
	var moved []node
	for _, side := range sides {
		for n := range m.touched(side.other(), side.other()) {
			if n.in(base) && !n.in(side) {
				m.checkRemoval(side, n)
			} else if m.isMoved(side.other(), n) {
				moved = append(moved, n)
			}
		}
	}
	for _, n := range moved {
		bothMoved := m.isMoved(ours, n) && m.isMoved(theirs, n)
		if bothMoved && !m.disputed[n] && m.parentIn(ours, n) != m.parentIn(theirs, n) {
			m.disputeMove(n, twoPlaces)
		}
		for _, side := range sides {
			m.checkWrapping(side, n)
		}
	}
	for _, n := range moved {
		if !m.disputed[n] && m.holdsItself(n) {
			m.disputeMove(n, "each side moved one node into the other")
		}
	}
	m.findStranded(moved)
}

// checkWrapping disputes an element that one side wrapped in a new one, whose name the other side gave
// to the element itself. Both mean the same level, which would come twice.
func (m *merger) checkWrapping(wrapper role, n node) {
	renamer := wrapper.other()
	if m.disputed[n] || !m.isMoved(wrapper, n) || m.kind(n) != xmltext.Element {
		return
	}
	name, parent := m.versions[renamer].Name(n[renamer]), m.parentIn(wrapper, n)
	if name != m.versions[base].Name(n[base]) && !parent.in(base) && name == m.name(parent) {
		m.report(n, "two ways to one new element", wrapper, didWith("wrapped it in", name), didWith("renamed it to", name))
		m.dispute(n)
	}
}

func (m *merger) disputeMove(n node, reason string) {
	var deeds [3]deed
	for _, side := range sides {
		deeds[side] = did("moved another node into it")
		if m.isMoved(side, n) {
			deeds[side] = didAt("moved it into", m.parentIn(side, n))
		}
	}
	m.report(n, reason, ours, deeds[ours], deeds[theirs])
	m.dispute(n)
}

// holdsItself reports whether the moves of both sides together lead from a node round in a circle.
func (m *merger) holdsItself(n node) bool {
	seen := map[node]bool{}
	for above := m.parent(n); above != document && !seen[above] && !m.disputed[above]; above = m.parent(above) {
		if above == n {
			return true
		}
		seen[above] = true
	}
	return false
}

// checkRemoval disputes a node that a side removed, if the other side changed it.
func (m *merger) checkRemoval(remover role, n node) {
	editor := remover.other()
	parent := m.parentIn(editor, n)
	// Words are left to the merge of prose, and a node that went with its parent was seen with that.
	if m.disputed[n] || m.kind(n) == xmltext.Text || !m.isMoved(editor, n) && !parent.in(remover) {
		return
	}
	var edit deed
	switch {
	case m.isMoved(editor, n):
		edit = didAt("moved it into", parent)
	case m.hasSameData(n, base, editor) && !m.holdsForeignNode(editor, n):
		return
	case !m.kind(n).HasChildren():
		edit = didWith("changed it to", m.versions[editor].data(n[editor]))
	case m.isEdited(editor, n):
		edit = did("edited it")
	default:
		return
	}
	m.report(n, RemovedAndChanged, remover, did("removed it"), edit)
	m.dispute(n)
}

// holdsForeignNode reports whether a side has moved a node from elsewhere into a subtree.
func (m *merger) holdsForeignNode(side role, n node) bool {
	for i, end := n[side]+1, m.versions[side].End(n[side]); i < end; i++ {
		if inner := m.nodeAt(side, i); inner.in(base) && !m.holds(base, n, inner) {
			return true
		}
	}
	return false
}

// isEdited reports whether a side changed the data of a subtree that the other removed. Nodes that
// the other took out first live on, and edits within them go with them.
func (m *merger) isEdited(editor role, n node) bool {
	if m.hasSameData(n, base, editor) {
		return m.holdsForeignNode(editor, n)
	}
	old, new := m.versions[base], m.versions[editor]
	if !m.kind(n).HasChildren() || old.Name(n[base]) != new.Name(n[editor]) {
		return true
	}
	for _, p := range []part{attributes, content} {
		before, after := m.children(base, n, p), m.children(editor, n, p)
		if len(before) != len(after) {
			return true
		}
		for at, child := range after {
			livesOn := child.in(editor.other()) && m.kind(child) != xmltext.Text
			if child != before[at] || !livesOn && m.isEdited(editor, child) {
				return true
			}
		}
	}
	return false
}

// findComebacks disputes a value that one side wholly removed, where the other has it in a new node
// instead of the old. The comparison has then missed a move, and the removal would be undone.
func (m *merger) findComebacks() {
	gone := map[string]node{}
	for n := range m.touched(base, ours) {
		if m.hasOwnValue(n, base, ours) && !n.in(ours) && !n.in(theirs) {
			gone[m.versions[base].data(n[base])] = n
		}
	}
	delete(gone, "")
	if len(gone) == 0 {
		return
	}
	for _, side := range sides {
		var kept map[string]bool // by the other side
		for n := range m.touched(side, side) {
			if !m.hasOwnValue(n, side, base) {
				continue
			}
			value := m.versions[side].data(n[side])
			old, isGone := gone[value]
			if !isGone {
				continue
			}
			if kept == nil {
				kept = m.versions[side.other()].values()
			}
			if !kept[value] && !m.isInDispute(side, n) {
				m.report(old, RemovedAndChanged, side, didAt("has it at", n), did("removed it"))
				m.dispute(n)
			}
		}
	}
}

// values returns the data of all a version's attributes and texts.
func (v *version) values() map[string]bool {
	values := map[string]bool{}
	for leaf := range Index(v.Len()) {
		if kind := v.Kind(leaf); kind == xmltext.Attribute || kind == xmltext.Text {
			values[v.data(leaf)] = true
		}
	}
	return values
}
