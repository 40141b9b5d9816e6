package merge

import (
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file looks at keys across the whole document: those that are unique in it, and the references to them.

// fieldReader finds the values that are named like keys.
type fieldReader struct {
	*version
	finder *keys.Finder
}

func (m *merger) fieldReader(r role) fieldReader {
	v := m.versions[r]
	return fieldReader{version: v, finder: keys.NewFinder(keys.Parsed(v.Tree), m.keys, rules.Standard())}
}

// field returns the attribute, or the element that holds nothing else, of which a leaf is the value.
func (v *version) field(leaf Index) (field Index, found bool) {
	switch parent := v.parents[leaf]; v.Kind(leaf) {
	case xmltext.Attribute:
		return leaf, true
	case xmltext.Text:
		return parent, v.SoleText(parent) == leaf
	}
	return absent, false
}

// tier returns how much its field's name says that a leaf is a key.
func (f fieldReader) tier(leaf Index) keys.Tier {
	field, found := f.field(leaf)
	if !found {
		return keys.Unmarked
	}
	return f.finder.TierOf(keys.Node(field))
}

// hasOwnValue reports whether a version has a leaf, with a value that the leaf lacks in another.
func (m *merger) hasOwnValue(n node, r, other role) bool {
	kind := m.kind(n)
	if kind != xmltext.Attribute && kind != xmltext.Text || !n.in(r) {
		return false
	}
	return !n.in(other) || m.versions[r].Meaning(n[r]) != m.versions[other].Meaning(n[other])
}

// identifier is a key's value, with the kind of key that it is.
type identifier struct{ element, field, value string }

func (f fieldReader) identifier(leaf Index) identifier {
	field, _ := f.field(leaf)
	id := identifier{field: f.Name(field), value: f.data(leaf)}
	// An id is unique among all elements, and a name among those of its kind.
	if tier := f.tier(leaf); tier != keys.Declared && (tier != keys.Identifier || field != leaf) {
		id.element = f.Name(f.parents[field])
	}
	return id
}

// findSharedIdentifiers disputes two elements, under different parents, to which the sides gave one
// key of a kind that is unique in the whole document.
func (m *merger) findSharedIdentifiers() {
	readers := [3]fieldReader{ours: m.fieldReader(ours), theirs: m.fieldReader(theirs)}
	given := map[identifier]node{}
	unique := map[identifier]bool{} // by kind, with no value
	for _, side := range sides {
		for leaf := range m.touched(side, side) {
			if !m.hasOwnValue(leaf, side, base) || readers[side].tier(leaf[side]) > keys.Conventional {
				continue
			}
			id := readers[side].identifier(leaf[side])
			field, _ := m.versions[side].field(leaf[side])
			element := m.nodeAt(side, m.versions[side].parents[field])
			if side == ours {
				given[id] = element
				continue
			}
			our, found := given[id]
			if !found || our == element || m.isInDispute(ours, our) || m.isInDispute(theirs, element) {
				continue
			}
			kind := identifier{element: id.element, field: id.field}
			if _, known := unique[kind]; !known {
				unique[kind] = readers[ours].isUnique(kind) && readers[theirs].isUnique(kind)
			}
			if unique[kind] {
				m.disputeBoth(our, element, oneKey, id.value)
			}
		}
	}
}

// isInDispute reports whether a node, or one above it in a side, is disputed.
func (m *merger) isInDispute(side role, n node) bool {
	for ; n != document; n = m.parentIn(side, n) {
		if m.disputed[n] {
			return true
		}
	}
	return false
}

// isUnique reports whether no value of a kind of key comes twice. A few names may differ by chance.
func (f fieldReader) isUnique(kind identifier) bool {
	seen := map[string]bool{}
	surest := keys.Unmarked
	for leaf := range Index(f.Len()) {
		field, found := f.field(leaf)
		if !found || f.Name(field) != kind.field {
			continue
		}
		if id := f.identifier(leaf); id.element == kind.element {
			if seen[id.value] {
				return false
			}
			seen[id.value] = true
			surest = min(surest, f.tier(leaf))
		}
	}
	const beyondChance = 8
	return surest <= keys.Identifier || len(seen) >= beyondChance
}

// findLostReferences disputes a key that one side renamed or removed, where the other added a reference to it.
func (m *merger) findLostReferences() {
	for _, side := range sides {
		lost := m.lostKeys(side)
		if len(lost) == 0 {
			continue
		}
		referrer := side.other()
		references := m.newMentions(referrer, lost)
		if len(references) == 0 {
			continue
		}
		gone := m.versions[side].unmentioned(references)
		judge := referenceJudge{fieldReader: m.fieldReader(referrer), holdsKeys: map[string]bool{}}
		for _, r := range references {
			if gone[r.key] && judge.couldRefer(r.leaf[referrer], r.key) {
				m.disputeReference(side, lost[r.key], r)
			}
		}
	}
}

// lostKeys returns, by value, the keys of the base that a side has changed or removed.
func (m *merger) lostKeys(side role) map[string]node {
	reader := m.fieldReader(base)
	lost := map[string]node{}
	for leaf := range m.touched(base, side) {
		if !m.hasOwnValue(leaf, base, side) || reader.tier(leaf[base]) == keys.Unmarked {
			continue
		}
		value := reader.data(leaf[base])
		// Of several leaves with one value, the surest key is taken for what the others refer to.
		if earlier, found := lost[value]; value != "" && (!found || reader.tier(leaf[base]) < reader.tier(earlier[base])) {
			lost[value] = leaf
		}
	}
	return lost
}

// mention is a leaf whose value names a key.
type mention struct {
	leaf node
	key  string
}

// newMentions returns the places where a side has come to name one of some keys.
func (m *merger) newMentions(side role, lost map[string]node) (mentions []mention) {
	for leaf := range m.touched(side, side) {
		if !m.hasOwnValue(leaf, side, base) {
			continue
		}
		var before []string
		if leaf.in(base) {
			before = m.versions[base].mentions(leaf[base])
		}
		for _, name := range m.versions[side].mentions(leaf[side]) {
			if _, isLost := lost[name]; isLost && !slices.Contains(before, name) {
				mentions = append(mentions, mention{leaf: leaf, key: name})
			}
		}
	}
	return mentions
}

// mentions returns what a leaf may name: its whole value, each item of an attribute's list, and
// what follows a prefix, as in "#k", "file.xml#k", "p:k" and "@string/k".
func (v *version) mentions(leaf Index) []string {
	if _, isField := v.field(leaf); !isField {
		return nil
	}
	value := v.data(leaf)
	names := []string{value}
	if v.Kind(leaf) == xmltext.Text && strings.Contains(value, " ") {
		return names
	}
	for item := range strings.FieldsFuncSeq(value, func(r rune) bool { return strings.ContainsRune(" ,;+()", r) }) {
		names = append(names, item, item[strings.LastIndexAny(item, "#:/")+1:])
	}
	return names
}

// unmentioned returns the keys of some references that the version names nowhere.
func (v *version) unmentioned(references []mention) map[string]bool {
	gone := map[string]bool{}
	shortest := math.MaxInt
	for _, r := range references {
		gone[r.key] = true
		shortest = min(shortest, len(r.key))
	}
	for leaf := Index(0); int(leaf) < v.Len() && len(gone) > 0; leaf++ {
		if len(v.Value(leaf)) < shortest {
			continue
		}
		for _, name := range v.mentions(leaf) {
			delete(gone, name)
		}
	}
	return gone
}

// referenceJudge tells a reference from an amount that equals a numeric key by chance.
type referenceJudge struct {
	fieldReader
	holdsKeys map[string]bool // by a field's name, once it is known
}

// couldRefer wants a number to have a prefix, or to stand in a field that is named like a key or whose values are all keys.
func (j referenceJudge) couldRefer(leaf Index, key string) bool {
	if !keys.IsAmount(key) || strings.Contains(j.data(leaf), "#"+key) || j.tier(leaf) < keys.Unmarked {
		return true
	}
	field, _ := j.field(leaf)
	name := j.Name(field)
	if _, known := j.holdsKeys[name]; !known {
		j.holdsKeys[name] = j.areAllKeys(name)
	}
	return j.holdsKeys[name]
}

func (j referenceJudge) areAllKeys(name string) bool {
	isKey := map[string]bool{}
	var values []string
	for leaf := range Index(j.Len()) {
		if field, found := j.field(leaf); found && j.Name(field) == name {
			values = append(values, strings.Fields(j.data(leaf))...)
		} else if j.tier(leaf) < keys.Unmarked {
			isKey[j.data(leaf)] = true
		}
	}
	return !slices.ContainsFunc(values, func(value string) bool { return !isKey[value] })
}

func (m *merger) disputeReference(side role, key node, r mention) {
	referrer := side.other()
	if m.isInDispute(referrer, r.leaf) {
		return
	}
	edit := didWith("removed the key", r.key)
	if key.in(side) {
		edit = didWith("changed the key to", m.versions[side].data(key[side]))
	}
	field, _ := m.versions[referrer].field(r.leaf[referrer])
	reference := didAt("added a reference to it at", m.nodeAt(referrer, field))
	m.report(key, "a new reference names a key that is gone", side, edit, reference)
	m.dispute(r.leaf)
	m.dispute(key)
}
