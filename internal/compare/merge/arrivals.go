package merge

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// compareArrivals looks, at and below a node that both sides changed, at what both brought to one
// parent. It makes twins of what is the same, and disputes what cannot stand side by side.
func (m *merger) compareArrivals(parent node) {
	m.compareAttributes(parent)
	if m.bothTouchChildren(parent) {
		m.compareKeys(m.newLists(parent, content))
		// The keys have made twins, so the lists are read afresh.
		m.compareInsertions(m.newLists(parent, content))
	}
	m.compareArrivalsBelow(parent)
}

func (m *merger) compareArrivalsBelow(parent node) {
	for _, child := range m.children(ours, parent, content) {
		switch {
		case m.kind(child) != xmltext.Element || m.disputed[child] || m.isUntouched(ours, child):
		case child.in(theirs) && !m.isUntouched(theirs, child):
			m.compareArrivals(child)
		default:
			m.compareArrivalsBelow(child) // ours may have moved here what both changed
		}
	}
}

// bothTouchChildren reports whether each side has added or changed something among a node's children.
func (m *merger) bothTouchChildren(parent node) bool {
	for _, side := range sides {
		isTouched := func(child node) bool { return !m.isUntouched(side, child) || m.isMoved(side, child) }
		if !slices.ContainsFunc(m.children(side, parent, content), isTouched) && !m.hasLostChild(side, parent) {
			return false
		}
	}
	return true
}

func (m *merger) hasLostChild(side role, parent node) bool {
	return slices.ContainsFunc(m.children(base, parent, content), func(child node) bool { return !child.in(side) })
}

// compareAttributes makes twins of new attributes of one name, and disputes others that would share a name.
func (m *merger) compareAttributes(element node) {
	named := map[string]node{}
	for _, attribute := range m.children(ours, element, attributes) {
		named[m.versions[ours].Name(attribute[ours])] = attribute
	}
	for _, their := range m.children(theirs, element, attributes) {
		name := m.versions[theirs].Name(their[theirs])
		our, found := named[name]
		switch {
		case !found || our == their:
		case !our.in(base) && !their.in(base):
			m.pair(our[ours], their[theirs])
		case m.endsUpNamed(our, name) && m.endsUpNamed(their, name):
			m.disputeBoth(our, their, "two attributes got one name", name)
		}
	}
}

func (m *merger) endsUpNamed(n node, name string) bool {
	merged, agreed := choose(n, func(r role) string { return m.versions[r].Name(n[r]) })
	return merged == name || !agreed
}

// disputeBoth disputes two nodes, one brought by each side, that cannot both stay.
func (m *merger) disputeBoth(our, their node, reason, shared string) {
	tell := func(side role, n node) deed {
		switch {
		case !n.in(base):
			return didAt("added", n)
		case m.isMoved(side, n):
			return didAt("moved in", n)
		}
		return didAt("changed", n)
	}
	if shared != "" {
		reason = didWith(reason+",", shared).words
	}
	m.report(our, reason, ours, tell(ours, our), tell(theirs, their))
	if !our.in(base) && !their.in(base) && m.parentIn(ours, our) == m.parentIn(theirs, their) {
		// As twins they stand in one place, and between one pair of markers.
		m.dispute(m.pair(our[ours], their[theirs]))
		return
	}
	m.dispute(our)
	m.dispute(their)
}

// siblingKey tells an element from its siblings.
type siblingKey struct{ element, name, text string }

// keyOf returns a child's key in a version, if it has one that is no accident.
func (l *lists) keyOf(r role, child node) (key siblingKey, found bool) {
	v := l.versions[r]
	if v.Kind(child[r]) != xmltext.Element {
		return siblingKey{}, false
	}
	value, found := l.siblings(r).Key(child[r])
	key = siblingKey{element: v.Name(child[r]), name: value.Name, text: value.Text}
	if found && value.Name == "" && l.followsLabel(r, child, value) {
		key.element = "" // <true/> and <false/> are rivals after one label
	}
	return key, found && value.Strength >= keys.Wordy
}

func (l *lists) followsLabel(r role, child node, label keys.Value) bool {
	at, _ := l.position(r, child)
	for _, before := range slices.Backward(l.nodes[r][:at]) {
		if l.versions[r].Kind(before[r]) == xmltext.Element {
			key, _ := l.siblings(r).Key(before[r])
			return key == label
		}
	}
	return false
}

// arrivals returns, by key, the children that have their key under this parent only since a side's edits.
func (l *lists) arrivals(side role) (arrived map[siblingKey]node, order []siblingKey) {
	arrived = map[siblingKey]node{}
	for _, child := range l.nodes[side] {
		stayed := child.in(base) && !l.isMoved(side, child)
		if stayed && l.isUntouched(side, child) {
			continue
		}
		key, keyed := l.keyOf(side, child)
		if stayed {
			old, _ := l.keyOf(base, child)
			keyed = keyed && key != old
		}
		if keyed {
			arrived[key] = child
			order = append(order, key)
		}
	}
	return arrived, order
}

// compareKeys sees to it that no key comes twice that each side has once.
func (m *merger) compareKeys(l *lists) {
	if m.isRunningText(l.parent) {
		return
	}
	our, order := l.arrivals(ours)
	if len(our) == 0 {
		return
	}
	their, _ := l.arrivals(theirs)
	for _, key := range order {
		x := our[key]
		y, found := their[key]
		if !found || x == y || l.count(ours, key) > 1 || l.count(theirs, key) > 1 {
			continue
		}
		areNew := !x.in(base) && !y.in(base)
		if areNew && m.versions[ours].digest(x[ours]) == m.versions[theirs].digest(y[theirs]) {
			m.pair(x[ours], y[theirs])
		} else {
			m.disputeBoth(x, y, oneKey, strings.ReplaceAll(key.text, "\x00", ", "))
		}
	}
}

// isRunningText reports whether an element's children are mostly marked-up words, and no list.
func (m *merger) isRunningText(element node) bool {
	texts, others := 0, 0
	for _, side := range sides {
		v := m.versions[side]
		for child := range v.Children(element[side]) {
			switch kind := v.Kind(child); {
			case kind == xmltext.Text && !xmltext.IsBlank(v.Meaning(child)):
				texts++
			case kind != xmltext.Text && kind != xmltext.Attribute:
				others++
			}
		}
	}
	return 2*texts > others
}

func (l *lists) count(side role, key siblingKey) int {
	if l.counts[side] == nil {
		l.counts[side] = map[siblingKey]int{}
		for _, child := range l.nodes[side] {
			if k, keyed := l.keyOf(side, child); keyed {
				l.counts[side][k]++
			}
		}
	}
	return l.counts[side][key]
}
