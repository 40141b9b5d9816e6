package keys

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
)

// Siblings knows the keys of the child elements of one parent.
type Siblings struct {
	given  []string
	chosen map[string][]Key // by the elements' name
	finder *Finder
	labels map[Node]string // of each label, and of the values after it
	// families holds the elements by name, in their order. All the labels and values of a list are one family, "".
	families map[string][]Node
}

// Among finds the keys of a parent's children. Given is as for NewFinder.
func Among(t *xmltext.Tree, parent xmltext.Index, given []string) *Siblings {
	s := gather(t, parent, given)
	for name, family := range s.families {
		survey := NewSurvey(rules.Standard())
		survey.Add(s.finder, family, Both)
		s.chosen[name] = survey.Choose(len(family) == 1).Keys
	}
	return s
}

// In returns the children of the same parent in another version, going by the same keys, so that
// values from the two can be compared. Names that s has not met get keys of their own.
func (s *Siblings) In(t *xmltext.Tree, parent xmltext.Index) *Siblings {
	other := Among(t, parent, s.given)
	for name, chosen := range s.chosen {
		if len(chosen) > 0 {
			other.chosen[name] = chosen
		}
	}
	return other
}

func gather(t *xmltext.Tree, parent xmltext.Index, given []string) *Siblings {
	s := &Siblings{
		given: given, chosen: map[string][]Key{}, finder: NewFinder(Parsed(t), given, rules.Standard()),
		labels: map[Node]string{}, families: map[string][]Node{},
	}
	for _, entry := range s.finder.Entries(Node(parent)) {
		s.labels[entry.Label] = entry.Text
		for _, value := range entry.Values {
			s.labels[value] = entry.Text
		}
	}
	for child := range t.Children(parent) {
		if t.Kind(child) == xmltext.Element {
			name := s.familyOf(Node(child))
			s.families[name] = append(s.families[name], Node(child))
		}
	}
	return s
}

func (s *Siblings) familyOf(element Node) string {
	if _, labelled := s.labels[element]; labelled {
		return ""
	}
	return s.finder.tree.Shape(element).Name
}

// Value is an element's key.
type Value struct {
	// Name and Text are the names and the values of its parts, each joined by NUL. A label's Name is "".
	Name, Text string
	// Strength is below Wordy if the key may be unique by accident.
	Strength Strength
}

// Key returns the key of one of the siblings, if it has one. A label and its value have the same.
func (s *Siblings) Key(element xmltext.Index) (Value, bool) {
	if label, labelled := s.labels[Node(element)]; labelled {
		return Value{Text: label, Strength: Strong}, true
	}
	fields := s.finder.Fields(Node(element), nil)
	for _, key := range s.chosen[s.familyOf(Node(element))] {
		parts := key.Of(fields)
		if len(parts) == 0 || s.finder.IsMarkedUp(Node(element), parts[0]) {
			continue
		}
		var names, values []string
		for _, part := range parts {
			names, values = append(names, part.Name), append(values, part.Value)
		}
		return Value{Name: strings.Join(names, "\x00"), Text: strings.Join(values, "\x00"), Strength: key.Strength}, true
	}
	return Value{}, false
}

// Order returns the comparison of keys' texts by which an element and its namesakes are sorted, or
// nil if they are not. It tries numbers by their size, then bytes, then letters whatever their case.
// A family of one is not sorted.
func (s *Siblings) Order(element xmltext.Index) func(a, b string) int {
	var texts []string
	for _, sibling := range s.families[s.familyOf(Node(element))] {
		key, keyed := s.Key(xmltext.Index(sibling))
		if !keyed {
			return nil
		}
		texts = append(texts, key.Text)
	}
	texts = slices.Compact(texts)
	for _, order := range []func(a, b string) int{byNumbers, strings.Compare, byLetters} {
		if len(texts) > 1 && slices.IsSortedFunc(texts, order) {
			return order
		}
	}
	return nil
}

func byLetters(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }

// byNumbers is byte order, but that p9 comes before p10.
func byNumbers(a, b string) int {
	for a != "" && b != "" {
		x, restA, okA := cutNumber(a)
		y, restB, okB := cutNumber(b)
		if !okA || !okB {
			x, restA, y, restB = uint64(a[0]), a[1:], uint64(b[0]), b[1:]
		}
		if x != y {
			return cmp.Compare(x, y)
		}
		a, b = restA, restB
	}
	return cmp.Compare(len(a), len(b))
}

func cutNumber(s string) (number uint64, rest string, ok bool) {
	rest = strings.TrimLeft(s, "0123456789")
	number, err := strconv.ParseUint(s[:len(s)-len(rest)], 10, 64)
	return number, rest, err == nil
}
