package merge

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// slot is a place among the children of the base. Child number i has the slot 3i+2. What is
// inserted just before it has 3i, and what takes its place has 3i+1.
type slot int

const slotsPerChild = 3

func slotBefore(child int) slot  { return slot(slotsPerChild * child) }
func slotInstead(child int) slot { return slotBefore(child) + 1 }
func slotOf(child int) slot      { return slotBefore(child) + 2 }

// stays reports whether the slot is that of a child which has kept its place.
func (s slot) stays() bool { return s%slotsPerChild == slotOf(0) }

// isBefore reports whether the slot is that of an insertion which takes no child's place.
func (s slot) isBefore() bool { return s%slotsPerChild == slotBefore(0) }

// lists holds one list of a parent in the three versions.
type lists struct {
	*merger
	parent node
	nodes  [3][]node
	slots  [3][]slot // of each side's nodes, in rising order

	// These are worked out when they are first needed.
	keyed  [3]*keys.Siblings
	counts [3]map[siblingKey]int
	hashes [3]map[uint32]int
	orders map[sortedFamily]func(a, b string) int
}

func (m *merger) newLists(parent node, p part) *lists {
	l := &lists{merger: m, parent: parent}
	for _, r := range roles {
		l.nodes[r] = m.children(r, parent, p)
	}
	for _, side := range sides {
		l.slots[side] = l.place(side)
	}
	return l
}

// position returns a node's number in a version's list.
func (l *lists) position(r role, n node) (at int, found bool) {
	if !n.in(r) {
		return 0, false
	}
	return slices.BinarySearchFunc(l.nodes[r], n[r], func(sibling node, i Index) int { return int(sibling[r] - i) })
}

// place gives each of a side's nodes a slot. As many as possible keep their own.
func (l *lists) place(side role) []slot {
	list := l.nodes[side]
	var pairs []treediff.Pair
	for at, n := range list {
		if old, found := l.position(base, n); found {
			pairs = append(pairs, treediff.Pair{Old: old, New: at})
		}
	}
	slots := make([]slot, len(list))
	var from treediff.Pair
	for _, to := range append(treediff.LongestRising(pairs), treediff.Pair{Old: len(l.nodes[base]), New: len(list)}) {
		between := slotBefore(from.Old)
		if to.Old > from.Old {
			between = slotInstead(from.Old)
		}
		for at := from.New; at < to.New; at++ {
			slots[at] = between
		}
		if to.New < len(list) {
			slots[to.New] = slotOf(to.Old)
		}
		from = treediff.Pair{Old: to.Old + 1, New: to.New + 1}
	}
	return slots
}

// vacancy returns the slot of what a side put in the place of a child that it took away.
func (l *lists) vacancy(side role, child int) slot {
	at, _ := slices.BinarySearch(l.slots[side], slotOf(child))
	for at > 0 && !l.slots[side][at-1].stays() {
		at--
	}
	if at == 0 {
		return slotInstead(0)
	}
	lastKept := int(l.slots[side][at-1] / slotsPerChild)
	return slotInstead(lastKept + 1)
}

// siblings returns the keys of a version's list. All three go by the keys of the base, as far as it has any.
func (l *lists) siblings(r role) *keys.Siblings {
	if l.keyed[r] == nil {
		tree := l.versions[r].Tree
		if r == base || !l.parent.in(base) {
			l.keyed[r] = keys.Among(tree, l.parent[r], l.keys)
		} else {
			l.keyed[r] = l.siblings(base).In(tree, l.parent[r])
		}
	}
	return l.keyed[r]
}

// entry is a place in the merged list.
type entry struct {
	node node
	slot slot
	// only is the side that alone puts a disputed node here, or base.
	only role
}

// reorders reports whether a side has changed the order of the children of the base.
func (l *lists) reorders(side role) bool {
	for at, n := range l.nodes[side] {
		if _, old := l.position(base, n); old && !l.slots[side][at].stays() {
			return true
		}
	}
	return false
}

// arrange returns the merged list.
func (l *lists) arrange() []entry {
	entries := l.interleave(l.entries(ours), l.entries(theirs))
	for _, side := range sides {
		if !l.reorders(side) {
			continue
		}
		entries = l.followBlocks(side.other(), entries).apply(entries)
		if !l.reorders(side.other()) {
			entries = l.follow(entries, side)
		}
	}
	return l.tieComments().apply(entries)
}

// entries returns the nodes whose place in the result a side decides, in its order. Those whose place
// both agree on are in both lists.
func (l *lists) entries(side role) (entries []entry) {
	other := side.other()
	for at, n := range l.nodes[side] {
		e := entry{node: n, slot: l.slots[side][at]}
		otherAt, shared := l.position(other, n)
		switch {
		case l.disputed[n] && !shared:
			e.only = side
		case !l.disputed[n] && (!n.survives() || l.merger.parent(n) != l.parent):
			continue
		case !shared || l.slots[other][otherAt] == e.slot:
		case e.slot.stays():
			continue // the other side moved it
		case l.slots[other][otherAt].stays():
		case !l.wasHere(n) && e.slot > l.slots[other][otherAt]:
			continue // both brought it here, and the earlier place is taken
		case l.wasHere(n):
			e.only = side
		}
		entries = append(entries, e)
	}
	return entries
}

func (l *lists) wasHere(n node) bool {
	_, found := l.position(base, n)
	return found
}

// interleave joins the two sides' entries by their slots.
func (l *lists) interleave(our, their []entry) []entry {
	merged := make([]entry, 0, max(len(our), len(their)))
	for len(our) > 0 && len(their) > 0 {
		place := min(our[0].slot, their[0].slot)
		x, y := runAt(our, place), runAt(their, place)
		merged = l.appendSlot(merged, x, y)
		our, their = our[len(x):], their[len(y):]
	}
	return append(append(merged, our...), their...)
}

func runAt(entries []entry, place slot) []entry {
	n := 0
	for n < len(entries) && entries[n].slot == place {
		n++
	}
	return entries[:n]
}

// appendSlot appends what the two sides put in one slot. What both have comes once, and divides the rest.
func (l *lists) appendSlot(merged, our, their []entry) []entry {
	switch {
	case len(our) == 0:
		return append(merged, their...)
	case len(their) == 0 || slices.Equal(our, their):
		return append(merged, our...)
	}
	theirPlace := map[entry]int{}
	for at, e := range their {
		theirPlace[e] = at
	}
	var ourOwn, theirOwn []entry
	inOurs := map[entry]bool{}
	for _, e := range our {
		inOurs[e] = true
	}
	taken := 0
	takeTheirs := func(until int) {
		for ; taken < until; taken++ {
			if !inOurs[their[taken]] {
				theirOwn = append(theirOwn, their[taken])
			}
		}
		merged = l.appendRuns(merged, ourOwn, theirOwn)
		ourOwn, theirOwn = nil, nil
	}
	for _, e := range our {
		if at, shared := theirPlace[e]; shared {
			takeTheirs(at)
			merged = append(merged, e)
		} else {
			ourOwn = append(ourOwn, e)
		}
	}
	takeTheirs(len(their))
	return merged
}

// appendRuns appends different insertions at one place: ours and then theirs, or by key if the siblings are sorted.
func (l *lists) appendRuns(merged, our, their []entry) []entry {
	for len(our) > 0 && len(their) > 0 {
		x, y := l.firstItem(our), l.firstItem(their)
		if l.comesBefore(l.firstElement(y), l.firstElement(x)) {
			merged, their = append(merged, y...), their[len(y):]
		} else {
			merged, our = append(merged, x...), our[len(x):]
		}
	}
	return append(append(merged, our...), their...)
}

// firstItem returns the entries that stay together at the start of a run: comments, the element that they
// stand before, and the elements of other names that follow it, such as a label's value.
func (l *lists) firstItem(entries []entry) []entry {
	first := l.firstElement(entries)
	end := 1 + slices.IndexFunc(entries, func(e entry) bool { return e.node == first })
	for end < len(entries) && l.kind(entries[end].node) == xmltext.Element && l.name(entries[end].node) != l.name(first) {
		end++
	}
	return entries[:end]
}

// firstElement returns the first element among some entries or, failing that, the last node.
func (l *lists) firstElement(entries []entry) node {
	for _, e := range entries {
		if l.kind(e.node) == xmltext.Element {
			return e.node
		}
	}
	return entries[len(entries)-1].node
}

// keepsBothOrders reports whether the merged list has every pair of neighbours of a side in that side's
// order, unless only the other side has turned the pair round.
func (l *lists) keepsBothOrders(entries []entry) bool {
	place := make(map[node]int, len(entries))
	for at, e := range entries {
		place[e.node] = at
	}
	precedes := func(r role, a, b node) bool { return a[r] < b[r] }
	for _, side := range sides {
		previous := nowhere
		for _, n := range l.nodes[side] {
			_, inOther := l.position(side.other(), n)
			if _, kept := place[n]; !kept || !inOther || !l.wasHere(n) {
				continue
			}
			turnedByOther := previous != nowhere && precedes(base, previous, n) && !precedes(side.other(), previous, n)
			if previous != nowhere && !turnedByOther && place[previous] > place[n] {
				return false
			}
			previous = n
		}
	}
	return true
}

// arrangeAs returns the merged list in one side's order. What only the other has follows the node that it follows there.
func (l *lists) arrangeAs(side role, entries []entry) (arranged []entry) {
	wanted := map[node]bool{}
	for _, e := range entries {
		wanted[e.node] = true
	}
	after := map[node][]entry{}
	previous := nowhere
	for _, n := range l.nodes[side.other()] {
		if _, shared := l.position(side, n); shared {
			previous = n
		} else if wanted[n] && !l.disputed[n] {
			after[previous] = append(after[previous], entry{node: n})
		}
	}
	arranged = after[nowhere]
	for _, n := range l.nodes[side] {
		if wanted[n] {
			arranged = append(arranged, entry{node: n})
		}
		arranged = append(arranged, after[n]...)
	}
	return arranged
}
