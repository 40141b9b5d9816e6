package merge

import "github.com/evograph/c2d/internal/xmltext"

// This file finds insertions, one of each side, that have no key and yet seem to claim one role.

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
		switch {
		case l.keysDiffer(x, y):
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
		if telling[kind] && !l.keysDiffer(i.node, y) {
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
