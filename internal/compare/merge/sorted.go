package merge

import (
	"maps"
	"slices"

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

// follow places what one side inserted in a list that the other, the sorter, has reordered. An element
// goes to its place by key if the sorter has sorted its family. Otherwise it stays in its slot.
func (l *lists) follow(entries []entry, sorter role) []entry {
	inserter := sorter.other()
	members := map[string]node{} // an element of each of the sorter's families
	for _, n := range l.nodes[sorter] {
		if l.kind(n) == xmltext.Element {
			members[l.versions[sorter].Name(n[sorter])] = n
		}
	}
	type waiting struct {
		entry
		key string
	}
	var kept []entry
	pending := map[string][]waiting{} // by family
	for _, e := range entries {
		member, known := members[l.name(e.node)]
		if known && !e.node.in(sorter) && l.kind(e.node) == xmltext.Element && l.sorting(sorter, member) != nil {
			if key, keyed := l.siblings(inserter).Key(e.node[inserter]); keyed {
				pending[l.name(e.node)] = append(pending[l.name(e.node)], waiting{entry: e, key: key.Text})
				continue
			}
		}
		kept = append(kept, e)
	}
	for _, name := range slices.Sorted(maps.Keys(pending)) {
		order, queue := l.sorting(sorter, members[name]), pending[name]
		slices.SortStableFunc(queue, func(a, b waiting) int { return order(a.key, b.key) })
		var merged []entry
		afterLast := len(kept)
		for _, e := range kept {
			if _, here := l.position(sorter, e.node); !here || l.kind(e.node) != xmltext.Element || l.name(e.node) != name {
				merged = append(merged, e)
				continue
			}
			key, _ := l.siblings(sorter).Key(e.node[sorter])
			for ; len(queue) > 0 && order(queue[0].key, key.Text) < 0; queue = queue[1:] {
				merged = append(merged, queue[0].entry)
			}
			merged = append(merged, e)
			afterLast = len(merged)
		}
		last := make([]entry, len(queue))
		for i, w := range queue {
			last[i] = w.entry
		}
		kept = slices.Insert(merged, afterLast, last...)
	}
	return kept
}
