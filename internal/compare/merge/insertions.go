package merge

import (
	"slices"

	"github.com/evograph/c2d/internal/xmltext"
)

// insertion is a new child that has no twin yet.
type insertion struct {
	node   node
	slot   slot
	digest digest
	// company is the new element that this one seems to belong with, as a value does with its label.
	company digest
}

func (l *lists) insertions(side role) (inserted []insertion) {
	v := l.versions[side]
	for at, child := range l.nodes[side] {
		hasNoTwin := !child.in(base) && !child.inBothSides()
		if !hasNoTwin || l.disputed[child] || l.kind(child) == xmltext.Text {
			continue
		}
		i := insertion{node: child, slot: l.slots[side][at], digest: v.digest(child[side])}
		if companion, found := l.companion(side, at); found {
			i.company = v.digest(companion[side])
		}
		inserted = append(inserted, i)
	}
	return inserted
}

// companion returns a new element of another name that stands just before a new element or, if this
// one has no words, as a separator has none, just after it.
func (l *lists) companion(side role, at int) (companion node, found bool) {
	list := l.nodes[side]
	element := list[at]
	isCompanion := func(at int) bool {
		if at < 0 || at >= len(list) {
			return false
		}
		return !list[at].in(base) && l.kind(list[at]) == xmltext.Element && l.name(list[at]) != l.name(element)
	}
	switch {
	case l.kind(element) != xmltext.Element:
	case isCompanion(at - 1):
		return list[at-1], true
	case isCompanion(at+1) && len(l.versions[side].words(element[side])) == 0:
		return list[at+1], true
	}
	return nowhere, false
}

// compareInsertions looks at the new children that no key has settled.
func (m *merger) compareInsertions(l *lists) {
	inserted := [3][]insertion{ours: l.insertions(ours), theirs: l.insertions(theirs)}
	if len(inserted[ours])+len(inserted[theirs]) == 0 {
		return
	}
	m.pairEqual(&inserted, func(i insertion) insertion { return insertion{slot: i.slot, digest: i.digest, company: i.company} })
	if !m.isRunningText(l.parent) {
		m.pairEqual(&inserted, l.wherever)
		m.disputeSingles(l, &inserted)
		m.disputeEqual(l, &inserted)
		m.disputeNamesakes(l, &inserted)
	}
	m.disputeReplacements(l, &inserted)
}

// pairEqual makes twins, in their order, of insertions that look the same, and takes them off the lists.
func (m *merger) pairEqual(inserted *[3][]insertion, looks func(insertion) insertion) {
	waiting := map[insertion][]node{}
	for _, i := range inserted[theirs] {
		waiting[looks(i)] = append(waiting[looks(i)], i.node)
	}
	for _, i := range inserted[ours] {
		if twins := waiting[looks(i)]; len(twins) > 0 {
			m.pair(i.node[ours], twins[0][theirs])
			waiting[looks(i)] = twins[1:]
		}
	}
	m.dropSettled(inserted)
}

func (m *merger) dropSettled(inserted *[3][]insertion) {
	for _, side := range sides {
		inserted[side] = slices.DeleteFunc(inserted[side], func(i insertion) bool {
			n := m.nodeAt(side, i.node[side])
			return n.inBothSides() || m.disputed[n]
		})
	}
}

// wherever makes telling insertions look the same wherever they stand.
func (l *lists) wherever(i insertion) insertion {
	if !l.isTelling(i) {
		return i
	}
	return insertion{digest: i.digest, company: i.company}
}

// isTelling reports whether an insertion says so much that two people would not both write it by
// chance. A line break or a stock phrase may well be wanted twice.
func (l *lists) isTelling(i insertion) bool {
	side := i.node.holder()
	const telling = 4 // words
	return len(l.versions[side].words(i.node[side])) >= telling && !l.hasEqualSibling(side, i)
}

// disputeEqual disputes a telling element that both sides added, each in other company. It may be wanted once or twice.
func (m *merger) disputeEqual(l *lists, inserted *[3][]insertion) {
	their := map[digest]insertion{}
	for _, i := range inserted[theirs] {
		their[i.digest] = i
	}
	for _, x := range inserted[ours] {
		y, found := their[x.digest]
		if found && l.isTelling(x) && l.isTelling(y) && !l.keysDiffer(x.node, y.node) {
			m.report(x.node, "both sides added it, among different siblings", ours, didAt("added", x.node), didAt("added", y.node))
			m.dispute(x.node)
			m.dispute(y.node)
		}
	}
	m.dropSettled(inserted)
}

// keysDiffer reports whether a node of ours and one of theirs both have keys, and different ones.
func (l *lists) keysDiffer(our, their node) bool {
	ourKey, ourKeyed := l.keyOf(ours, our)
	theirKey, theirKeyed := l.keyOf(theirs, their)
	return ourKeyed && theirKeyed && ourKey != theirKey
}

func (l *lists) hasEqualSibling(side role, i insertion) bool {
	if l.hashes[side] == nil {
		l.hashes[side] = map[uint32]int{}
		for _, child := range l.nodes[side] {
			l.hashes[side][l.versions[side].Hash(child[side])]++
		}
	}
	return l.hashes[side][l.versions[side].Hash(i.node[side])] > 1
}

// disputeReplacements looks at elements that both sides removed. The comparison sees a much changed
// element as removed and added, so one that was put in such an element's place may be its next state.
func (m *merger) disputeReplacements(l *lists, inserted *[3][]insertion) {
	for at, old := range l.nodes[base] {
		if old.in(ours) || old.in(theirs) || m.kind(old) != xmltext.Element {
			continue
		}
		our := l.replacement(ours, at, inserted[ours])
		their := l.replacement(theirs, at, inserted[theirs])
		switch {
		case our != nowhere && their != nowhere:
			m.disputeBoth(our, their, "both sides replaced one element", "")
		case our != nowhere && m.isAlike(old, our):
			m.disputeReplacement(old, our)
		case their != nowhere && m.isAlike(old, their):
			m.disputeReplacement(old, their)
		default:
			continue
		}
		m.dropSettled(inserted)
	}
}

func (m *merger) disputeReplacement(old, new node) {
	m.report(old, RemovedAndChanged, new.holder(), didAt("replaced it by", new), did("removed it"))
	m.dispute(new)
}

// replacement returns the first new element that a side put in the place of a base child of the same name.
func (l *lists) replacement(side role, at int, inserted []insertion) node {
	place := l.vacancy(side, at)
	first, _ := slices.BinarySearchFunc(inserted, place, func(i insertion, s slot) int { return int(i.slot - s) })
	for _, i := range inserted[first:] {
		if i.slot != place {
			break
		}
		if l.name(i.node) == l.name(l.nodes[base][at]) {
			return i.node
		}
	}
	return nowhere
}

// isAlike reports whether a new element has at least half the words of an old one.
func (m *merger) isAlike(old, new node) bool {
	has := map[string]bool{}
	for _, word := range m.versions[new.holder()].words(new[new.holder()]) {
		has[word] = true
	}
	words := m.versions[base].words(old[base])
	kept := 0
	for _, word := range words {
		if has[word] {
			kept++
		}
	}
	return kept > 0 && 2*kept >= len(words)
}
