package named

import (
	"slices"
	"strings"
)

// family is the fields of one label in one file.
type family struct {
	side  *side
	label label
	own   []member // those that the tree has; an excerpt leaves others out

	// These are built on first use.
	byValue  map[string]use
	size     int // along with byValue
	siblings map[siblingValue]int
	tokens   map[string]int
	counts   *bool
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
		if !s.isField(i) || s.label(i) != l {
			continue
		}
		if value := strings.TrimSpace(s.value(i)); value != "" {
			fam.own = append(fam.own, member{value: value, field: i, above: s.parent(s.parent(i))})
		}
	}
	if s.families == nil {
		s.families = map[familyKey]*family{}
	}
	s.families[key] = fam
	return fam
}

func (s *side) familyOf(field Index) *family { return s.family(s.file(field), s.label(field)) }

// members yields the fields in document order.
func (fam *family) members(yield func(member) bool) {
	s, own := fam.side, fam.own
	if s.Omitted != nil {
		for f := range s.Omitted.Fields(fam.label.name) {
			m := member{value: strings.TrimSpace(f.Value), above: leftOut}
			if m.value == "" || f.Kind != fam.label.kind || fam.label.holder != "" && f.Holder != fam.label.holder {
				continue
			}
			resume := s.Omitted.Resumes[f.Run]
			for ; len(own) > 0 && own[0].field < resume; own = own[1:] {
				if !yield(own[0]) {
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
	slices.Values(own)(yield)
}

// use returns how the family uses a value.
func (fam *family) use(value string) use {
	fam.countUses()
	return fam.byValue[value]
}

func (fam *family) countUses() {
	if fam.byValue != nil {
		return
	}
	fam.byValue = map[string]use{}
	for m := range fam.members {
		fam.byValue[m.value] = use{count: fam.byValue[m.value].count + 1, field: m.field}
		fam.size++
	}
}

// tellsApart reports whether the family has several values, and none twice.
func (fam *family) tellsApart() bool {
	fam.countUses()
	return fam.size > 1 && len(fam.byValue) == fam.size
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
		for _, m := range fam.own {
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
