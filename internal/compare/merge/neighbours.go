package merge

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file keeps what one side inserted beside the siblings that it belongs with, wherever the other has put those.

// isKept reports whether all three versions have a node in this list.
func (l *lists) isKept(n node) bool {
	return n.in(base) && n.inBothSides() && l.parentIn(base, n) == l.parent && !l.isMoved(ours, n) && !l.isMoved(theirs, n)
}

// isOwn reports whether one side alone has brought a node to this list.
func (l *lists) isOwn(side role, n node) bool {
	_, shared := l.position(side.other(), n)
	return !shared && !l.wasHere(n) && !l.disputed[n]
}

// ties holds the nodes that are to stand just before or just after another.
type ties struct{ before, after map[node][]node }

func newTies() ties { return ties{before: map[node][]node{}, after: map[node][]node{}} }

// apply moves the tied entries. Those whose neighbour has no settled place stay where they are.
func (t ties) apply(entries []entry) []entry {
	if len(t.before)+len(t.after) == 0 {
		return entries
	}
	settled := map[node]entry{}
	for _, e := range entries {
		if e.only == base {
			settled[e.node] = e
		}
	}
	moves := map[node]bool{}
	for neighbour := range settled {
		for _, n := range slices.Concat(t.before[neighbour], t.after[neighbour]) {
			_, moves[n] = settled[n]
		}
	}
	tied := make([]entry, 0, len(entries))
	add := func(nodes []node) {
		for _, n := range nodes {
			if moves[n] {
				tied = append(tied, settled[n])
			}
		}
	}
	for _, e := range entries {
		switch {
		case e.only != base:
			tied = append(tied, e)
		case !moves[e.node]:
			add(t.before[e.node])
			tied = append(tied, e)
			add(t.after[e.node])
		}
	}
	return tied
}

// run is what a side alone has put between two kept children. At an end of the list, one of those is nowhere.
type run struct {
	previous, next node
	nodes          []node
}

// runs leaves out the places at which both sides put one node, since that settles where the rest stand.
func (l *lists) runs(side role) (runs []run) {
	current, isShared := run{previous: nowhere}, false
	end := func(next node) {
		if len(current.nodes) > 0 && !isShared {
			current.next = next
			runs = append(runs, current)
		}
		current, isShared = run{previous: next}, false
	}
	for _, n := range l.nodes[side] {
		switch {
		case l.isKept(n):
			end(n)
		case l.isOwn(side, n):
			current.nodes = append(current.nodes, n)
		case !l.wasHere(n):
			isShared = true
		}
	}
	end(nowhere)
	return runs
}

// followBlocks returns the ties that make a side's insertions move with a block that the other has moved. They
// follow the child before them if the one after them does so too, or if that child is still under the same label.
func (l *lists) followBlocks(side role, entries []entry) ties {
	keptBefore := make(map[node]node, len(entries))
	last := nowhere
	for _, e := range entries {
		keptBefore[e.node] = last
		if l.isKept(e.node) {
			last = e.node
		}
	}
	label := l.label(side.other())
	own, others := l.labelsOver(side, label), l.labelsOver(side.other(), label)
	t := newTies()
	for _, r := range l.runs(side) {
		if r.previous == nowhere || keptBefore[r.nodes[0]] == r.previous {
			continue
		}
		over, isLabelled := own[r.previous]
		if r.next != nowhere && keptBefore[r.next] == r.previous || isLabelled && others[r.previous] == over {
			t.after[r.previous] = r.nodes
		}
	}
	return t
}

// label returns the name of the elements that divide a version's list into groups, as keys do a property
// list and headings a flat text, or "". It is the first name that recurs, if another follows it each time.
func (l *lists) label(r role) string {
	var names []string
	counts := map[string]int{}
	for _, n := range l.nodes[r] {
		if l.kind(n) == xmltext.Element {
			name := l.versions[r].Name(n[r])
			names = append(names, name)
			counts[name]++
		}
	}
	first := slices.IndexFunc(names, func(name string) bool { return counts[name] > 1 })
	if first < 0 {
		return ""
	}
	label := names[first]
	for at, name := range names {
		if name == label && (at+1 == len(names) || names[at+1] == label) {
			return ""
		}
	}
	return label
}

// labelsOver returns, for each child from the first label on, the label of its group.
func (l *lists) labelsOver(r role, label string) map[node]node {
	over := map[node]node{}
	current := nowhere
	for _, n := range l.nodes[r] {
		if l.kind(n) == xmltext.Element && l.versions[r].Name(n[r]) == label {
			current = n
		}
		if current != nowhere {
			over[n] = current
		}
	}
	return over
}

// tieComments returns the ties of new comments to the kept children that they speak of: the one whose line
// they end, or else the one that they stand before with no blank line between.
func (l *lists) tieComments() ties {
	t := newTies()
	for _, side := range sides {
		list := l.nodes[side]
		subject := nowhere // of a comment that stands before the node last looked at
		var comments []node
		for at, n := range slices.Backward(list) {
			isNew := !n.in(base) && l.kind(n) == xmltext.Comment && l.isOwn(side, n)
			if isNew && l.endsLine(side, at) && at > 0 && l.isKept(list[at-1]) {
				t.after[list[at-1]] = append(t.after[list[at-1]], n)
			}
			// A comment in the place of a child is mostly that child, commented out.
			if isNew && subject != nowhere && l.slots[side][at].isBefore() && l.leadsIn(side, at) {
				comments = append(comments, n)
				continue
			}
			t.tieBefore(subject, comments)
			subject, comments = nowhere, nil
			if l.isKept(n) {
				subject = n
			}
		}
		t.tieBefore(subject, comments)
	}
	return t
}

// tieBefore takes the nodes nearest first.
func (t ties) tieBefore(neighbour node, nodes []node) {
	for _, n := range slices.Backward(nodes) {
		t.before[neighbour] = append(t.before[neighbour], n)
	}
}

// gapAfter returns the white space after a version's child.
func (l *lists) gapAfter(r role, at int) string {
	if at+1 < len(l.nodes[r]) {
		return l.versions[r].lead(l.nodes[r][at+1][r])
	}
	return l.versions[r].tail(l.parent[r])
}

// endsLine reports whether a version's child stands last on a line that it does not begin.
func (l *lists) endsLine(r role, at int) bool {
	return !strings.ContainsAny(l.versions[r].lead(l.nodes[r][at][r]), "\r\n") && strings.ContainsAny(l.gapAfter(r, at), "\r\n")
}

// leadsIn reports whether a version's child is a comment on the next.
func (l *lists) leadsIn(r role, at int) bool {
	return l.kind(l.nodes[r][at]) == xmltext.Comment && !l.endsLine(r, at) && strings.Count(l.gapAfter(r, at), "\n") <= 1
}
