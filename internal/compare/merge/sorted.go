package merge

import (
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file keeps sorted lists sorted.

// comesBefore reports whether a node of theirs sorts before one of ours, in a family that all versions keep sorted.
func (l *lists) comesBefore(their, our node) bool {
	if l.kind(their) != xmltext.Element || l.kind(our) != xmltext.Element || !l.parent.in(base) {
		return false
	}
	order := l.sorting(ours, our)
	if order == nil || l.sorting(theirs, their) == nil || !l.isSortedInBase(our) {
		return false
	}
	ourKey, _ := l.siblings(ours).Key(our[ours])
	theirKey, _ := l.siblings(theirs).Key(their[theirs])
	return ourKey.Name == theirKey.Name && order(theirKey.Text, ourKey.Text) < 0
}

func (l *lists) isSortedInBase(like node) bool {
	at := slices.IndexFunc(l.nodes[base], func(n node) bool { return l.versions[base].Name(n[base]) == l.name(like) })
	return at >= 0 && l.sorting(base, l.nodes[base][at]) != nil
}

// sorting returns the order of keys by which a version has an element's family sorted, or nil.
func (l *lists) sorting(r role, element node) func(a, b string) int {
	asked := sortedFamily{role: r, name: l.versions[r].Name(element[r])}
	order, known := l.orders[asked]
	if !known {
		order = l.siblings(r).Order(element[r])
		if l.orders == nil {
			l.orders = map[sortedFamily]func(a, b string) int{}
		}
		l.orders[asked] = order
	}
	return order
}

type sortedFamily struct {
	role role
	name string
}

// item is an inserted element, with the entries that go where it goes.
type item struct {
	entries []entry
	key     string
}

// follow places what one side inserted in a list that the other, the sorter, has reordered. An element
// goes to its place by key if the sorter has sorted its family. Otherwise it stays where it is.
func (l *lists) follow(entries []entry, sorter role) []entry {
	inserter, label := sorter.other(), l.label(sorter)
	members := map[string]node{} // an element of each of the sorter's families
	for _, n := range l.nodes[sorter] {
		if l.kind(n) == xmltext.Element {
			members[l.versions[sorter].Name(n[sorter])] = n
		}
	}
	sortKey := func(n node) (key keys.Value, sorts bool) {
		member, known := members[l.name(n)]
		followsLabel := label != "" && l.name(n) != label
		if !known || followsLabel || n.in(sorter) || l.kind(n) != xmltext.Element || l.sorting(sorter, member) == nil {
			return key, false
		}
		return l.siblings(inserter).Key(n[inserter])
	}
	var kept []entry
	pending := map[string][]item{} // by family
	taken := 0
	for at, e := range entries {
		if key, sorts := sortKey(e.node); sorts && at >= taken {
			from, to := l.extent(entries[taken:], at-taken, label, func(n node) bool { return l.isOwn(inserter, n) })
			kept = append(kept, entries[taken:][:from]...)
			pending[l.name(e.node)] = append(pending[l.name(e.node)], item{entries: entries[taken:][from:to], key: key.Text})
			taken += to
		}
	}
	kept = append(kept, entries[taken:]...)
	for _, name := range slices.Sorted(maps.Keys(pending)) {
		kept = l.sortIn(kept, pending[name], sorter, members[name], label)
	}
	return kept
}

// extent returns the stretch of entries that goes with an element: the comments on it and, if it is a label, its group.
// belongs tells the nodes that may be among them.
func (l *lists) extent(entries []entry, at int, label string, belongs func(node) bool) (from, to int) {
	isComment := func(n node, stands func(role, int) bool) bool {
		position, found := l.position(n.holder(), n)
		return found && l.kind(n) == xmltext.Comment && stands(n.holder(), position)
	}
	from, to = at, at+1
	for from > 0 && belongs(entries[from-1].node) && isComment(entries[from-1].node, l.leadsIn) {
		from--
	}
	for next := to; next < len(entries) && belongs(entries[next].node); next++ {
		n := entries[next].node
		switch isElement := l.kind(n) == xmltext.Element; {
		case isElement && (label == "" || l.name(n) == label):
			return from, to
		case isElement || next == to && isComment(n, l.endsLine):
			to = next + 1
		}
	}
	return from, to
}

// sortIn puts some items among the sorter's elements of the same family, of which member is one.
func (l *lists) sortIn(entries []entry, queue []item, sorter role, member node, label string) (merged []entry) {
	order, name := l.sorting(sorter, member), l.versions[sorter].Name(member[sorter])
	slices.SortStableFunc(queue, func(a, b item) int { return order(a.key, b.key) })
	taken := 0
	for at, e := range entries {
		_, here := l.position(sorter, e.node)
		if !here || at < taken || l.kind(e.node) != xmltext.Element || l.name(e.node) != name {
			continue
		}
		from, to := l.extent(entries[taken:], at-taken, label, func(node) bool { return true })
		merged = append(merged, entries[taken:][:from]...)
		key, _ := l.siblings(sorter).Key(e.node[sorter])
		for ; len(queue) > 0 && order(queue[0].key, key.Text) < 0; queue = queue[1:] {
			merged = append(merged, queue[0].entries...)
		}
		merged = append(merged, entries[taken:][from:to]...)
		taken += to
	}
	for _, last := range queue {
		merged = append(merged, last.entries...)
	}
	return append(merged, entries[taken:]...)
}
