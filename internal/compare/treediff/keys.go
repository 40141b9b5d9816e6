package treediff

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// tier is how much a field's name alone says that it is a key. Lower is more.
type tier uint8

const (
	declared     tier = iota // xml:id, or named by the user
	identifier               // "id" and its like
	conventional             // "name", "code" and "key"
	likely                   // names that end as keys do, which may as well refer to another record
	unmarked                 // only its values can tell
)

func tierOf(name string, userKeys []string) tier {
	_, local := xmltext.SplitName(name)
	named := func(key string) bool { key = strings.TrimPrefix(key, "@"); return key == name || key == local }
	switch {
	case name == "xml:id" || slices.ContainsFunc(userKeys, named):
		return declared
	case strings.EqualFold(local, "id") || strings.EqualFold(local, "uuid"):
		return identifier
	case keypath.IsConvention(name):
		return conventional
	case keypath.Rank(name) > 0:
		return likely
	}
	return unmarked
}

// field is a value that may identify an element: an attribute, a child that holds only
// text, such a child's child if it is named like a key, or the element's own text.
type field struct {
	name  uint64 // of its last step, so that @name and <name> are one field; 0 for the own text
	value string
	tier  tier
	child bool
	code  bool // it looks like a code, or is named as a record's number is
}

// fieldReach is how many children of an element are looked at for keys.
const fieldReach = 32

func (s *side) appendFields(fields []field, element Index) []field {
	add := func(i Index, value string) {
		value = strings.TrimSpace(value)
		if value != "" {
			fields = append(fields, field{
				name:  xxh3.HashString(s.Name(i)),
				value: value,
				tier:  s.tiers[s.ShapeID(i)],
				child: s.isElement(i),
				code:  isCode(s.Name(i), value),
			})
		}
	}
	own, seen := len(fields), 0
	var heading Index // the first child element, if it has structure
	first := true
	for child := range s.Children(element) {
		seen++
		if seen > fieldReach {
			break
		}
		switch s.Kind(child) {
		case xmltext.Attribute:
			if _, declares := xmltext.DeclaredPrefix(s.Name(child)); !declares {
				add(child, s.Meaning(child))
			}
		case xmltext.Element:
			if text, atomic := s.AtomicValue(child); atomic {
				add(child, text)
			} else if first {
				heading = child
			}
			first = false
		}
	}
	// A heading may carry the key, unless it is itself one of a list.
	if heading != 0 && !slices.ContainsFunc(fields[own:], field.marked) && !s.hasNamesake(element, heading) {
		for inner := range s.Children(heading) {
			if text, atomic := s.AtomicValue(inner); atomic && s.tiers[s.ShapeID(inner)] < unmarked {
				add(inner, text)
			}
		}
	}
	return dropRepeated(fields, own)
}

// isCode reports whether a field looks made to identify: AB-20, 9780141036144, an e-mail
// address, or a number named as one. Words, amounts, dates and versions do not.
func isCode(name, value string) bool {
	const longNumber, longestCode = 7, 64
	if len(value) > longestCode || strings.ContainsAny(value, " \t\n/,") {
		return false
	}
	if strings.Contains(value[1:], "@") {
		return true
	}
	digits := 0
	for _, c := range []byte(value) {
		if c >= '0' && c <= '9' {
			digits++
		}
	}
	switch isDate := len(value) >= 10 && value[4] == '-' && value[7] == '-'; {
	case digits == 0 || isDate || strings.ContainsAny(value, ".#"):
		return false
	case digits >= longNumber || value[0] > '9':
		return true
	}
	return slices.Contains([]string{"no", "nr", "num", "number"}, strings.ToLower(name))
}

func (f field) marked() bool { return f.tier < unmarked }

func (s *side) hasNamesake(parent, child Index) bool {
	for next, end := s.End(child), s.End(parent); next < end; next = s.End(next) {
		if s.nameHash(next) == s.nameHash(child) {
			return true
		}
	}
	return false
}

// dropRepeated removes, from fields[from:], children that share a name: they are a list.
func dropRepeated(fields []field, from int) []field {
	own := slices.Clone(fields[from:])
	fields = fields[:from]
	for i, f := range own {
		sameName := func(other field) bool { return other.name == f.name }
		if !f.child || !slices.ContainsFunc(own[:i], sameName) && !slices.ContainsFunc(own[i+1:], sameName) {
			fields = append(fields, f)
		}
	}
	return fields
}

// key is the value that identifies an element.
type key struct {
	field, value uint64
	// need is how similar an element with another value must be to be the same record all the same.
	need  float64
	child bool
	// guessed marks a key that neither its name nor its siblings vouch for.
	guessed bool
}

// never is more than any similarity.
const never = 2

// ownKey returns the key that an element has by the names of its fields alone.
func (s *side) ownKey(element Index) (k key, t tier) {
	t = unmarked
	for _, f := range s.appendFields(nil, element) {
		if f.tier < t {
			k, t = key{need: never, child: true}, f.tier
		}
		if f.tier == t && f.marked() {
			k.field += f.name
			k.value += f.hash()
			k.child = k.child && f.child
		}
	}
	if k.child && t > declared && s.isProse(element) {
		return key{}, unmarked
	}
	return k, t
}

// likelyKey is ownKey or, failing that, the element's first code or first of several fields.
func (s *side) likelyKey(element Index) key {
	if k, t := s.ownKey(element); t < unmarked {
		return k
	}
	fields := s.appendCandidates(nil, element)
	if len(fields) < 2 || s.isProse(element) {
		return key{}
	}
	f := fields[max(0, slices.IndexFunc(fields, func(f field) bool { return f.code }))]
	return key{field: f.name, value: f.hash(), child: f.child, guessed: true}
}

// isBare reports whether an element holds nothing but its key.
func (s *side) isBare(element Index, keyIsChild bool) bool {
	size := s.End(element) - element
	return size <= 2 || keyIsChild && size <= 3
}

// isProse reports whether an element is mostly running text, in which a <name> is no key.
func (s *side) isProse(element Index) bool {
	const sentence = 40
	return s.ownText(element) >= sentence
}

// ownText returns how long an element's own texts are, without the space around them.
func (s *side) ownText(element Index) (length int) {
	for child := range s.Children(element) {
		if s.Kind(child) == xmltext.Text {
			length += len(strings.TrimSpace(s.Value(child)))
		}
	}
	return length
}

// need returns how similar two elements must be for their keys not to forbid their pairing.
// Keys that only have a key's name are final up to the tier trusted.
func (m *Match) need(old, new Index, trusted tier) float64 {
	if !m.old.isElement(old) {
		return 0
	}
	a, b := m.old.keys[old], m.new.keys[new]
	if a.field != b.field || a.value == 0 || b.value == 0 {
		var t tier
		a, t = m.old.ownKey(old)
		b, _ = m.new.ownKey(new)
		if t > trusted && m.old.isBare(old, a.child) {
			return 0
		} else if t > trusted {
			a.need = confident
		}
	}
	if a.field != b.field || a.value == b.value {
		return 0
	}
	return min(a.need, b.need)
}

func (m *Match) allowed(old, new Index, trusted tier) bool {
	need := m.need(old, new, trusted)
	return need == 0 || need < never && m.similarity(old, new) >= need
}
