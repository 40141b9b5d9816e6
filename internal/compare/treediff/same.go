package treediff

import (
	"maps"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file makes sure that two subtrees with one hash hold the same data.

// mayBeEqual reports whether two nodes without partners have one hash, and nothing keeps them apart.
func (m *Match) mayBeEqual(old, new Index) bool {
	return m.old.hash[old] == m.new.hash[new] && !m.old.matched(old) && !m.new.matched(new) && !m.keptApart(old, new)
}

// equal reports whether two nodes without partners hold the same data.
func (m *Match) equal(old, new Index) bool { return m.mayBeEqual(old, new) && m.sameData(old, new) }

// joinIfEqual is equal and then join, with one pass over subtrees that are written alike, as most are.
func (m *Match) joinIfEqual(old, new Index) {
	switch {
	case !m.mayBeEqual(old, new):
	case m.identical(old, new):
		m.joinIdentical(old, new)
	case m.sameData(old, new):
		m.joinDifferent(old, new)
	}
}

// identical reports whether two subtrees, of which no node is matched yet, are written alike.
func (m *Match) identical(old, new Index) bool {
	a, b := m.old, m.new
	for end := b.End(new); new < end; old, new = old+1, new+1 {
		if m.shapes[b.ShapeID(new)] != int32(a.ShapeID(old)) || a.End(old)-old != b.End(new)-new ||
			a.Value(old) != b.Value(new) || a.matched(old) || b.matched(new) {
			return false
		}
	}
	return true
}

// sameData reports whether two subtrees, which are no attributes, differ at most in their formatting.
func (m *Match) sameData(old, new Index) bool {
	// A reformatted subtree is matched level by level, and must not be read again at each.
	v := m.verified
	if v.old != 0 && v.old <= old && old < m.old.End(v.old) && old-v.old == new-v.new {
		return true
	}
	a, b := m.old, m.new
	for x, y := old, new; y < b.End(new); {
		if a.nameHash(x) != b.nameHash(y) || a.End(x)-x != b.End(y)-y {
			return false
		}
		if !a.Kind(x).HasChildren() {
			if a.Meaning(x) != b.Meaning(y) {
				return false
			}
			x, y = x+1, y+1
			continue
		}
		if !m.sameAttributes(x, y) {
			return false
		}
		x, y = a.Content(x), b.Content(y)
	}
	m.verified = pair{old: old, new: new}
	return true
}

// sameAttributes reports whether two elements have the same attributes, in any order.
func (m *Match) sameAttributes(old, new Index) bool {
	a, b := m.old, m.new
	count := a.Content(old) - old - 1
	if count != b.Content(new)-new-1 {
		return false
	}
	for i := Index(1); i <= count; i++ {
		if a.nameHash(old+i) != b.nameHash(new+i) {
			return maps.Equal(a.attributes(old), b.attributes(new))
		}
		if a.Meaning(old+i) != b.Meaning(new+i) {
			return false
		}
	}
	return true
}

func (d *Document) attributes(element Index) map[string]string {
	values := map[string]string{}
	for child := element + 1; child < d.End(element) && d.Kind(child) == xmltext.Attribute; child++ {
		values[d.Name(child)] = d.Meaning(child)
	}
	return values
}
