package named

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// side is one of the two trees. Its tables are built on first use, so a commit that gives no
// rule a lead does not read the tree again.
type side struct {
	*treediff.Document
	finder   *keys.Finder
	parents  []Index
	files    []Index
	byName   map[string]*[]Index // attributes and elements, in document order
	families map[familyKey]*family
	spaced   *bool // whether any element has xml:space
}

func (s *side) parent(i Index) Index {
	if s.parents == nil {
		s.parents = s.Parents()
	}
	return s.parents[i]
}

// tier says how much a field's name alone makes it a key. Lower is more.
func (s *side) tier(field Index) keys.Tier { return s.finder.TierOf(keys.Node(field)) }

// everywhere stands for all of a forest's files. It is also the only file of a document.
const everywhere Index = 0

// file returns the document node above a node.
func (s *side) file(i Index) Index {
	if !s.IsForest() {
		return everywhere
	}
	if s.files == nil {
		s.files = slices.Collect(s.Children(0))
	}
	after, _ := slices.BinarySearch(s.files, i+1)
	return s.files[after-1]
}

// value returns what an update changes: a leaf's value, or all the text of an element.
func (s *side) value(i Index) string {
	if s.Kind(i) == xmltext.Element {
		text, _ := s.AtomicValue(i)
		return text
	}
	return s.Meaning(i)
}

func (s *side) isField(i Index) bool {
	return s.Kind(i) == xmltext.Attribute || s.Kind(i) == xmltext.Element && s.SoleText(i) != 0
}

// attribute returns an element's attribute of a name, or 0.
func (s *side) attribute(element Index, name string) Index {
	for a, end := element+1, s.Content(element); a < end; a++ {
		if s.Name(a) == name {
			return a
		}
	}
	return 0
}

// inherited returns the value of the nearest attribute of a name, on a node or above it.
func (s *side) inherited(i Index, name string) string {
	for ; i != 0; i = s.parent(i) {
		if s.Kind(i) != xmltext.Element {
			continue
		}
		if a := s.attribute(i, name); a != 0 {
			return s.Meaning(a)
		}
	}
	return ""
}

// preservesSpace reports whether the file says that white space in a node matters.
func (s *side) preservesSpace(i Index) bool {
	const name = "xml:space"
	if s.spaced == nil {
		s.spaced = new(slices.ContainsFunc(s.Shapes, func(shape xmltext.Shape) bool { return shape.Name == name }))
	}
	return *s.spaced && s.Kind(i) != xmltext.Attribute && s.inherited(i, name) == "preserve"
}

// label says what kind of field a node is.
type label struct {
	kind         xmltext.Kind
	name, holder string
}

func (s *side) label(i Index) label {
	l := label{kind: s.Kind(i), name: s.Name(i)}
	if l.name != "xml:id" { // which is one family throughout a file
		l.holder = s.Name(s.parent(i))
	}
	return l
}

// named returns a file's attributes and elements of a name.
func (s *side) named(file Index, name string) []Index {
	if s.byName == nil {
		s.indexNames()
	}
	list := s.byName[name]
	if list == nil {
		return nil
	}
	first, _ := slices.BinarySearch(*list, file)
	end, _ := slices.BinarySearch(*list, s.End(file))
	return (*list)[first:end]
}

func (s *side) indexNames() {
	s.byName = map[string]*[]Index{}
	byShape := make([]*[]Index, len(s.Shapes))
	for id, shape := range s.Shapes {
		if shape.Kind != xmltext.Attribute && shape.Kind != xmltext.Element {
			continue
		}
		if s.byName[shape.Name] == nil {
			s.byName[shape.Name] = new([]Index)
		}
		byShape[id] = s.byName[shape.Name]
	}
	for i := range Index(s.Len()) {
		if list := byShape[s.ShapeID(i)]; list != nil {
			*list = append(*list, i)
		}
	}
}

// family is the fields of one label in one file.
type family struct {
	fields []Index
	values []string // of each, trimmed
	uses   map[string]use

	siblings map[siblingValue]int // built on first use, as are the next two
	tokens   map[string]int
	counts   *bool
}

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
	fam := &family{uses: map[string]use{}}
	for _, i := range s.named(file, l.name) {
		if !s.isField(i) || s.label(i) != l {
			continue
		}
		if value := strings.TrimSpace(s.value(i)); value != "" {
			fam.fields, fam.values = append(fam.fields, i), append(fam.values, value)
			fam.uses[value] = use{count: fam.uses[value].count + 1, field: i}
		}
	}
	if s.families == nil {
		s.families = map[familyKey]*family{}
	}
	s.families[key] = fam
	return fam
}

func (s *side) familyOf(field Index) *family { return s.family(s.file(field), s.label(field)) }

// tellsApart reports whether the family has several values, and none twice.
func (fam *family) tellsApart() bool { return len(fam.fields) > 1 && len(fam.uses) == len(fam.fields) }

// mentions returns how many of the family's fields have a token.
func (fam *family) mentions(token string) int {
	if fam.tokens == nil {
		fam.tokens = map[string]int{}
		for _, value := range fam.values {
			for _, t := range distinct(slices.Concat(whole(value), items(value))) {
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
		for at, i := range fam.fields {
			parent := s.parent(s.parent(i))
			fam.siblings[siblingValue{parent: parent}]++
			fam.siblings[siblingValue{parent: parent, value: fam.values[at]}]++
		}
	}
	parent, value := s.parent(s.parent(field)), strings.TrimSpace(s.value(field))
	return fam.siblings[siblingValue{parent: parent}], fam.siblings[siblingValue{parent: parent, value: value}]
}
