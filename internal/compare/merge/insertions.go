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
}

func (l *lists) insertions(side role) (inserted []insertion) {
	for at, child := range l.nodes[side] {
		isSingle := !child.in(base) && !child.inBothSides()
		if isSingle && !l.disputed[child] && l.kind(child) != xmltext.Text {
			inserted = append(inserted, insertion{node: child, slot: l.slots[side][at], digest: l.versions[side].digest(child[side])})
		}
	}
	return inserted
}

// compareInsertions looks at the new children that no key has settled.
func (m *merger) compareInsertions(l *lists) {
	inserted := [3][]insertion{ours: l.insertions(ours), theirs: l.insertions(theirs)}
	if len(inserted[ours])+len(inserted[theirs]) == 0 {
		return
	}
	m.pairEqual(&inserted, func(i insertion) insertion { return insertion{slot: i.slot, digest: i.digest} })
	if !m.isRunningText(l.parent) {
		m.pairEqual(&inserted, l.wherever)
		m.disputeSingles(l, &inserted)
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

// wherever makes insertions look the same wherever they stand, if they say enough that two people would
// not both write them by chance. A line break or a stock phrase may well be wanted in both places.
func (l *lists) wherever(i insertion) insertion {
	side := i.node.holder()
	const telling = 4 // words
	if len(l.versions[side].words(i.node[side])) < telling || l.hasEqualSibling(side, i) {
		return i
	}
	return insertion{digest: i.digest}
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

// disputeSingles disputes a field that both sides added, with different content, to one element.
func (m *merger) disputeSingles(l *lists, inserted *[3][]insertion) {
	their := map[string]node{}
	for _, i := range inserted[theirs] {
		their[m.name(i.node)] = i.node
	}
	for _, i := range inserted[ours] {
		x := i.node
		y, found := their[m.name(x)]
		if !found || m.kind(x) != m.kind(y) || !m.isSingle(l, x) {
			continue
		}
		ourKey, ourKeyed := l.keyOf(ours, x)
		theirKey, theirKeyed := l.keyOf(theirs, y)
		switch {
		case ourKeyed && theirKeyed && ourKey != theirKey:
		case i.digest == m.versions[theirs].digest(y[theirs]):
			m.pair(x[ours], y[theirs])
		default:
			m.disputeBoth(x, y, "both sides added what stands only once, with different content", "")
		}
	}
	m.dropSettled(inserted)
}

// heading is an element's name, and the name and the value of its first attribute.
type heading struct{ element, attribute, value string }

func (v *version) heading(i Index) (h heading, found bool) {
	if v.Kind(i) != xmltext.Element || v.Content(i) == i+1 {
		return heading{}, false
	}
	return heading{element: v.Name(i), attribute: v.Name(i + 1), value: v.data(i + 1)}, true
}

// disputeNamesakes disputes two new elements with no sure key that have the same first attribute, where
// that nearly always tells the siblings apart. Versions and dates are such keys, though they do not look it.
func (m *merger) disputeNamesakes(l *lists, inserted *[3][]insertion) {
	their := map[heading]node{}
	for _, i := range inserted[theirs] {
		if h, found := m.versions[theirs].heading(i.node[theirs]); found {
			their[h] = i.node
		}
	}
	telling := map[heading]bool{} // by kind, with no value
	for _, i := range inserted[ours] {
		h, _ := m.versions[ours].heading(i.node[ours])
		y, found := their[h]
		if !found {
			continue
		}
		kind := heading{element: h.element, attribute: h.attribute}
		if _, known := telling[kind]; !known {
			telling[kind] = l.tellsApart(ours, kind) && l.tellsApart(theirs, kind)
		}
		ourKey, ourKeyed := l.keyOf(ours, i.node)
		theirKey, theirKeyed := l.keyOf(theirs, y)
		keysDiffer := ourKeyed && theirKeyed && ourKey != theirKey
		if telling[kind] && !keysDiffer {
			m.disputeBoth(i.node, y, oneKey, h.value)
			delete(their, h)
		}
	}
	m.dropSettled(inserted)
}

// tellsApart reports whether several siblings begin with an attribute, and nine in ten have a value of their own.
func (l *lists) tellsApart(side role, kind heading) bool {
	values := map[string]bool{}
	count := 0
	for _, sibling := range l.nodes[side] {
		if h, _ := l.versions[side].heading(sibling[side]); h.element == kind.element && h.attribute == kind.attribute {
			values[h.value] = true
			count++
		}
	}
	const several = 3
	return count >= several && 10*len(values) >= 9*count
}

// family is the children of one name under parents of one name.
type family struct{ parent, child string }

// isSingle reports whether a new child seems to be a field, of which its parent has one, and no item of a list.
// No version repeats it under any such parent, and either the base has it elsewhere or its siblings are fields too.
func (m *merger) isSingle(l *lists, child node) bool {
	if m.kind(child) != xmltext.Element {
		return m.name(child) == xmltext.DoctypeName
	}
	if m.repeated == nil {
		m.surveyFamilies()
	}
	parent := m.name(l.parent)
	repeated, known := m.repeated[family{parent: parent, child: m.name(child)}]
	if repeated || known {
		return !repeated
	}
	fields := 0
	for _, sibling := range l.nodes[base] {
		if m.kind(sibling) == xmltext.Element && !m.repeated[family{parent: parent, child: m.name(sibling)}] {
			fields++
		}
	}
	const ofRecord = 2
	return fields >= ofRecord
}

// surveyFamilies notes each family of the base, and whether any version has two of it under one parent.
func (m *merger) surveyFamilies() {
	m.repeated = map[family]bool{}
	for _, r := range roles {
		v := m.versions[r]
		lastParent := map[family]Index{}
		for i := Index(1); int(i) < v.Len(); i++ {
			if v.Kind(i) != xmltext.Element {
				continue
			}
			parent := v.parents[i]
			f := family{parent: v.Name(parent), child: v.Name(i)}
			last, seen := lastParent[f]
			switch {
			case seen && last == parent:
				m.repeated[f] = true
			case !seen && r == base:
				m.repeated[f] = false
			}
			lastParent[f] = parent
		}
	}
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
