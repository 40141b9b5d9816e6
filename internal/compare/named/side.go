package named

import (
	"slices"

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
	scanned  int                 // nodes read in search of names, before byName is built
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
	// Most commits ask for a name or two, and an index of all names costs as much as several scans.
	const scansPerIndex = 4
	if s.scanned < scansPerIndex*s.Len() {
		s.scanned += int(s.End(file) - file)
		return s.scanFor(file, name)
	}
	return s.lookUp(file, name)
}

func (s *side) scanFor(file Index, name string) (found []Index) {
	for i, end := file, s.End(file); i < end; i++ {
		if s.Name(i) == name && (s.Kind(i) == xmltext.Attribute || s.Kind(i) == xmltext.Element) {
			found = append(found, i)
		}
	}
	return found
}

func (s *side) lookUp(file Index, name string) []Index {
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
