package named

import (
	"slices"
	"strings"
)

// family is the fields of one label in one file.
type family struct {
	side  *side
	label label
	own   []Index // those that the tree has; an excerpt leaves others out

	// These are built on first use.
	byValue  map[string]use
	siblings map[siblingValue]int
	tokens   map[string]int
	counts   *bool
	distinct *bool
}

// member is a field of a family.
type member struct {
	value string // trimmed
	field Index  // 0 if it is left out
	above Index  // its holder's parent, or leftOut
}

const leftOut Index = -1

// use is how many fields have a value, and the last of them.
type use struct {
	count int
	field Index
}

type familyKey struct {
	file Index
	label
}

// siblingValue is a value among the children of one parent. With no value, it stands for any.
type siblingValue struct {
	parent Index
	value  string
}

func (s *side) family(file Index, l label) *family {
	key := familyKey{file: file, label: l}
	if known := s.families[key]; known != nil {
		return known
	}
	fam := &family{side: s, label: l}
	for _, i := range s.named(file, l.name) {
		if s.isField(i) && s.label(i) == l && strings.TrimSpace(s.value(i)) != "" {
			fam.own = append(fam.own, i)
		}
	}
	if s.families == nil {
		s.families = map[familyKey]*family{}
	}
	s.families[key] = fam
	return fam
}

func (s *side) familyOf(field Index) *family { return s.family(s.file(field), s.label(field)) }

func (s *side) member(field Index) member {
	return member{value: strings.TrimSpace(s.value(field)), field: field, above: s.parent(s.parent(field))}
}

// members yields the fields in document order. It reads no further than its caller does.
func (fam *family) members(yield func(member) bool) {
	s, own := fam.side, fam.own
	if s.Omitted != nil {
		for f := range s.Omitted.Fields(fam.label.name) {
			m := member{value: strings.TrimSpace(f.Value), above: leftOut}
			if m.value == "" || f.Kind != fam.label.kind || fam.label.holder != "" && f.Holder != fam.label.holder {
				continue
			}
			resume := s.Omitted.Resumes[f.Run]
			for ; len(own) > 0 && own[0] < resume; own = own[1:] {
				if !yield(s.member(own[0])) {
					return
				}
			}
			switch f.Depth {
			case 0:
				m.above = s.parent(s.parent(resume))
			case 1:
				m.above = s.parent(resume)
			}
			if !yield(m) {
				return
			}
		}
	}
	for _, field := range own {
		if !yield(s.member(field)) {
			return
		}
	}
}

// use returns how the family uses a value.
func (fam *family) use(value string) use {
	if fam.byValue == nil {
		fam.byValue = map[string]use{}
		for m := range fam.members {
			fam.byValue[m.value] = use{count: fam.byValue[m.value].count + 1, field: m.field}
		}
	}
	return fam.byValue[value]
}

// tellsApart reports whether the family has several values, and none twice.
func (fam *family) tellsApart() bool {
	if fam.distinct == nil {
		fam.distinct = new(fam.hasNoRepeats() && len(fam.byValue) > 1)
	}
	return *fam.distinct
}

// hasNoRepeats stops at the first repeat, which comes soon in most long families. If there is none, it has found byValue.
func (fam *family) hasNoRepeats() bool {
	byValue := map[string]use{}
	for m := range fam.members {
		if byValue[m.value].count > 0 {
			return false
		}
		byValue[m.value] = use{count: 1, field: m.field}
	}
	fam.byValue = byValue
	return true
}

// mentions returns how many of the family's fields have a token.
func (fam *family) mentions(token string) int {
	if fam.tokens == nil {
		fam.tokens = map[string]int{}
		for m := range fam.members {
			for _, t := range distinct(slices.Concat(whole(m.value), items(m.value))) {
				fam.tokens[t]++
			}
		}
	}
	return fam.tokens[token]
}

// amongSiblings returns how many fields of its label a field's holder and the holder's siblings
// have, and how many of them have its value.
func (s *side) amongSiblings(field Index) (all, same int) {
	fam := s.familyOf(field)
	if fam.siblings == nil {
		fam.siblings = map[siblingValue]int{}
		for _, own := range fam.own {
			m := s.member(own)
			fam.siblings[siblingValue{parent: m.above, value: m.value}] = 0
		}
		for m := range fam.members {
			fam.siblings[siblingValue{parent: m.above}]++
			// Nothing asks for a value that only the omitted have.
			key := siblingValue{parent: m.above, value: m.value}
			if count, isOwn := fam.siblings[key]; isOwn {
				fam.siblings[key] = count + 1
			}
		}
	}
	parent, value := s.parent(s.parent(field)), strings.TrimSpace(s.value(field))
	return fam.siblings[siblingValue{parent: parent}], fam.siblings[siblingValue{parent: parent, value: value}]
}
