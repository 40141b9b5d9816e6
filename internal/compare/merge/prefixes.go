package merge

import (
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file finds names that would come to lie in another namespace than their writer meant.

// bindings holds the namespace of each prefix at an element. The default namespace has the prefix "".
type bindings map[string]string

// declarations returns the bindings that an element itself makes, or nil.
func (v *version) declarations(element Index) (declared bindings) {
	for attribute, end := element+1, v.Content(element); attribute < end; attribute++ {
		if prefix, declares := xmltext.DeclaredPrefix(v.Name(attribute)); declares {
			if declared == nil {
				declared = bindings{}
			}
			declared[prefix] = v.Meaning(attribute)
		}
	}
	return declared
}

func (v *version) bindingsAt(element Index) bindings {
	if element == 0 {
		return bindings{}
	}
	all := v.bindingsAt(v.parents[element])
	maps.Copy(all, v.declarations(element))
	return all
}

func (b bindings) has(namespace string) bool {
	return namespace != "" && slices.Contains(slices.Collect(maps.Values(b)), namespace)
}

// findShiftedPrefixes disputes a name that one side brought in, where the other has passed its namespace to another
// prefix, or its prefix to another of the namespaces. A namespace that only got a new address takes new names along.
func (m *merger) findShiftedPrefixes() {
	old := m.versions[base]
	for _, shifter := range sides {
		v := m.versions[shifter]
		for n := range m.touched(shifter, shifter) {
			isKept := m.kind(n) == xmltext.Element && n.in(base) && n.inBothSides()
			if !isKept || maps.Equal(old.declarations(n[base]), v.declarations(n[shifter])) {
				continue
			}
			before, after := old.bindingsAt(n[base]), v.bindingsAt(n[shifter])
			for _, prefix := range append(slices.Sorted(maps.Keys(before)), "") {
				if before[prefix] != after[prefix] && (after.has(before[prefix]) || before.has(after[prefix])) {
					m.disputeNewNames(shifter.other(), n, prefix, before[prefix])
				}
			}
		}
	}
}

// disputeNewNames disputes the names, within an element, by which a side alone has come to use a prefix for a namespace.
func (m *merger) disputeNewNames(side role, element node, prefix, namespace string) {
	v := m.versions[side]
	if v.bindingsAt(element[side])[prefix] != namespace {
		return
	}
	for i, end := element[side]+1, v.End(element[side]); i < end; i++ {
		if v.Kind(i) == xmltext.Element {
			if _, rebinds := v.declarations(i)[prefix]; rebinds {
				i = v.End(i) - 1
				continue
			}
		}
		n := m.nodeAt(side, i)
		isKnown := func(r role) bool { return n.in(r) && m.versions[r].Name(n[r]) == v.Name(i) }
		if v.usesPrefix(i, prefix) && !isKnown(base) && !isKnown(side.other()) && !m.isInDispute(side, n) {
			m.report(n, "a new name would be in another namespace", side, didWith("wrote", v.Name(i)), did("changed the prefixes"))
			m.dispute(n)
		}
	}
}

// usesPrefix reports whether a node's name takes its namespace from a prefix. The default one is not for attributes.
func (v *version) usesPrefix(i Index, prefix string) bool {
	if prefix == "" {
		return v.Kind(i) == xmltext.Element && !strings.Contains(v.Name(i), ":")
	}
	return (v.Kind(i) == xmltext.Element || v.Kind(i) == xmltext.Attribute) && strings.HasPrefix(v.Name(i), prefix+":")
}
