package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
)

// key is the value that identifies an element.
type key struct {
	field, value uint64
	// need is how similar an element with another value must be to be the same one all the same.
	need  float64
	child bool
	// guessed marks a key that neither its name nor its siblings vouch for.
	guessed bool
}

// never is more than any similarity.
const never = 2

// fieldsOf returns an element's fields, which hold until the next call.
func (s *side) fieldsOf(element Index) []keys.Field {
	s.fields = s.finder.Fields(keys.Node(element), s.fields)
	return s.fields
}

// ownKey returns the key that an element has by the names of its fields alone.
func (s *side) ownKey(element Index) (k key, t keys.Tier) {
	t = keys.Unmarked
	for _, f := range s.fieldsOf(element) {
		if f.Tier < t {
			k, t = key{need: never, child: true}, f.Tier
		}
		if f.Tier == t && f.Marked() {
			k.field += f.ID
			k.value += f.Hash()
			k.child = k.child && f.IsElement()
		}
	}
	if k.child && t > keys.Declared && s.finder.IsProse(keys.Node(element)) {
		return key{}, keys.Unmarked
	}
	return k, t
}

// likelyKey is ownKey or, failing that, the element's first code or first of several fields.
func (s *side) likelyKey(element Index) key {
	if k, t := s.ownKey(element); t < keys.Unmarked {
		return k
	}
	fields := s.fields // as ownKey read them
	if len(fields) < 2 || s.finder.IsProse(keys.Node(element)) {
		return key{}
	}
	f := fields[max(0, slices.IndexFunc(fields, s.finder.IsCode))]
	return key{field: f.ID, value: f.Hash(), child: f.IsElement(), guessed: true}
}

// isBare reports whether an element holds nothing but its key.
func (s *side) isBare(element Index, keyIsChild bool) bool {
	const withAttribute, withChild = 2, 3
	size := s.End(element) - element
	return size <= withAttribute || keyIsChild && size <= withChild
}

// need returns how similar two elements must be for their keys not to forbid their pairing.
// Keys that only have a key's name forbid it outright up to the tier trusted.
func (m *Match) need(old, new Index, trusted keys.Tier) float64 {
	if !m.old.isElement(old) {
		return 0
	}
	if m.keptApart(old, new) {
		return never
	}
	a, b := m.old.keys[old], m.new.keys[new]
	if a.field != b.field || a.value == 0 || b.value == 0 {
		var t keys.Tier
		a, t = m.old.ownKey(old)
		b, _ = m.new.ownKey(new)
		if t > trusted && m.old.isBare(old, a.child) {
			return 0
		} else if t > trusted {
			a.need = m.rules.Confident
		}
	}
	if a.field != b.field || a.value == b.value {
		return 0
	}
	return min(a.need, b.need)
}

func (m *Match) allowed(old, new Index, trusted keys.Tier) bool {
	need := m.need(old, new, trusted)
	return need == 0 || need < never && m.similarity(old, new) >= need
}

// keptApart reports whether two elements are known to be different, however alike they are.
func (m *Match) keptApart(old, new Index) bool {
	if len(m.old.belongs) == 0 {
		return false
	}
	a, b := m.old.belongs[old], m.new.belongs[new]
	return a != b && a != 0 && b != 0
}
