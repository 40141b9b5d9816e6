package merge

import "github.com/evograph/c2d/internal/xmltext"

// findStranded disputes what one side inserted among siblings that the other took to another parent. Left
// behind, it would be in the wrong place, and to send it after them would be a guess.
func (m *merger) findStranded(moved []node) {
	for _, mover := range sides {
		seen := map[node]bool{}
		for _, n := range moved {
			if !m.isMoved(mover, n) {
				continue
			}
			parent := m.parentIn(base, n)
			if !seen[parent] && parent.inBothSides() && !m.isUntouched(mover.other(), parent) {
				m.disputeStranded(m.newLists(parent, content), mover)
			}
			seen[parent] = true
		}
	}
}

func (m *merger) disputeStranded(l *lists, mover role) {
	inserter := mover.other()
	if m.versions[inserter].holdsText(l.parent[inserter]) {
		return // the merge of prose sees that the edits touch
	}
	remaining := map[string]bool{} // the names that the mover still has here
	for _, n := range l.nodes[mover] {
		remaining[m.name(n)] = true
	}
	check := func(r run) {
		for _, n := range r.nodes {
			home := m.sharedHome(mover, r)
			if home == nowhere && m.kind(n) == xmltext.Element && !remaining[m.name(n)] {
				home = m.namesakesWrapper(mover, r, m.name(n))
			}
			if home != nowhere {
				m.report(n, "added among siblings that the other side moved away", inserter, did("added it"), didAt("moved them into", home))
				m.dispute(n)
			}
		}
	}
	current := run{previous: nowhere, next: nowhere}
	for _, n := range l.nodes[inserter] {
		switch {
		case l.wasHere(n):
			current.next = n
			check(current)
			current = run{previous: n, next: nowhere}
		case !n.in(mover) && l.isOwn(inserter, n):
			current.nodes = append(current.nodes, n)
		}
	}
	check(current)
}

// home returns the other parent to which a side has taken a node, or nowhere.
func (m *merger) home(mover role, n node) node {
	if !m.isMoved(mover, n) {
		return nowhere
	}
	return m.parentIn(mover, n)
}

// sharedHome returns the parent to which a side has taken both neighbours of a run, or nowhere.
func (m *merger) sharedHome(mover role, r run) node {
	if home := m.home(mover, r.previous); home == m.home(mover, r.next) {
		return home
	}
	return nowhere
}

// namesakesWrapper returns the new element in which a side has wrapped a run's neighbour of some name, or nowhere.
func (m *merger) namesakesWrapper(mover role, r run, name string) node {
	for _, neighbour := range []node{r.previous, r.next} {
		if home := m.home(mover, neighbour); home != nowhere && !home.in(base) && m.name(neighbour) == name {
			return home
		}
	}
	return nowhere
}
