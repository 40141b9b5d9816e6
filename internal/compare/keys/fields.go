package keys

import (
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// Place is where a field stands.
type Place uint8

// The places.
const (
	InAttribute Place = iota
	InChild
	InHeading // in a child of the element's first child, as in <command><proto><name>
	InOwnText
)

// Field is a value that may identify an element.
type Field struct {
	Name  string // of its last step, so that @name and <name> are one field; "" for the own text
	Value string // without the space around it, and never empty
	ID    uint64 // the hash of Name, or 0 for the own text
	Node  Node   // the attribute or element that holds the value
	Above Node   // the heading, if it stands in one
	Place Place
	Tier  Tier
	rank  int
}

// Marked reports whether the field is named like a key.
func (f Field) Marked() bool { return f.Tier < Unmarked }

// IsElement reports whether the field is an element below the one that it may identify.
func (f Field) IsElement() bool { return f.Place == InChild || f.Place == InHeading }

// Hash covers the field's name and value.
func (f Field) Hash() uint64 { return xxh3.HashStringSeed(f.Value, f.ID) }

// Finder reads the fields of a tree's elements. One goroutine may use it at a time.
type Finder struct {
	tree     Tree
	rules    *rules.Table
	given    []string
	blanks   [2]map[string]Field // by name, for attributes and for elements: a field without its value
	children []Node              // reused from call to call
}

// NewFinder returns a Finder. Given are the names of the attributes or children that the user says
// identify elements, the best first; with "@" a name is an attribute's alone.
func NewFinder(tree Tree, given []string, r *rules.Table) *Finder {
	return &Finder{tree: tree, rules: r, given: given, blanks: [2]map[string]Field{{}, {}}}
}

// TierOf returns the tier of an attribute's or an element's name.
func (f *Finder) TierOf(node Node) Tier { return f.blank(f.tree.Shape(node)).Tier }

func (f *Finder) blank(shape *xmltext.Shape) Field {
	place := InChild
	if shape.Kind == xmltext.Attribute {
		place = InAttribute
	}
	field, known := f.blanks[place][shape.Name]
	if known {
		return field
	}
	field = Field{Name: shape.Name, ID: xxh3.HashString(shape.Name), Place: place}
	field.Tier, field.rank = judgeName(f.rules, shape.Name)
	_, local := xmltext.SplitName(shape.Name)
	for i, key := range slices.Backward(f.given) {
		name, attributeOnly := strings.CutPrefix(key, "@")
		if (name == shape.Name || name == local) && (!attributeOnly || place == InAttribute) {
			field.Tier, field.rank = Given, -i
		}
	}
	f.blanks[place][shape.Name] = field
	return field
}

func (f *Finder) appendField(fields []Field, node Node, shape *xmltext.Shape, value string) []Field {
	field := f.blank(shape)
	field.Node, field.Value = node, strings.TrimSpace(value)
	if field.Value == "" {
		return fields
	}
	return append(fields, field)
}

// Fields returns an element's fields in their order, in the space of a slice that is done with.
func (f *Finder) Fields(element Node, spare []Field) []Field {
	return dropLists(f.FieldsAndItems(element, spare))
}

// FieldsAndItems is Fields with the children that share a name. Those are no key to a family, but
// one of them may still single out its parent.
func (f *Finder) FieldsAndItems(element Node, spare []Field) []Field {
	fields := spare[:0]
	f.children = f.tree.AppendChildren(f.children[:0], element, f.rules.FieldReach)
	attributes, elements, heading := 0, 0, -1
	for at, child := range f.children {
		switch shape := f.tree.Shape(child); shape.Kind {
		case xmltext.Attribute:
			attributes++
			if _, declares := xmltext.DeclaredPrefix(shape.Name); !declares {
				fields = f.appendField(fields, child, shape, f.tree.Meaning(child))
			}
		case xmltext.Element:
			elements++
			if text, only := f.tree.Text(child); only {
				fields = f.appendField(fields, child, shape, text)
			} else if elements == 1 {
				heading = at
			}
		}
	}
	if heading >= 0 {
		fields = f.appendHeading(fields, f.children[heading], f.children[heading+1:])
	}
	if elements > 0 {
		return fields
	}
	// The text of an element with no attributes is all of it, and so no key to it.
	if text, _ := f.tree.Text(element); attributes > 0 && !xmltext.IsBlank(text) {
		fields = append(fields, Field{Value: text, Node: element, Place: InOwnText, Tier: Unmarked})
	}
	return fields
}

// appendHeading adds the key that an element's first child carries, unless that child is one of a
// list. Only a key that the user gave is added to one that the element has itself.
func (f *Finder) appendHeading(fields []Field, heading Node, later []Node) []Field {
	worst := Likely
	if slices.ContainsFunc(fields, Field.Marked) {
		worst = Given
	}
	name := f.tree.Shape(heading).Name
	isNamesake := func(n Node) bool { return f.tree.Shape(n).Name == name }
	if worst == Given && len(f.given) == 0 || slices.ContainsFunc(later, isNamesake) {
		return fields
	}
	own := len(fields)
	for _, inner := range f.tree.AppendChildren(nil, heading, f.rules.FieldReach) {
		shape := f.tree.Shape(inner)
		if shape.Kind != xmltext.Element || f.blank(shape).Tier > worst {
			continue
		}
		if text, only := f.tree.Text(inner); only {
			fields = f.appendField(fields, inner, shape, text)
		}
	}
	for i := own; i < len(fields); i++ {
		fields[i].Place, fields[i].Above = InHeading, heading
	}
	return fields
}

// dropLists removes the children that share a name: they are a list, and no key.
func dropLists(fields []Field) []Field {
	var listed []uint64
	for i, field := range fields {
		if _, repeated := find(fields[:i], field.ID); repeated {
			listed = append(listed, field.ID)
		}
	}
	return slices.DeleteFunc(fields, func(f Field) bool { return f.IsElement() && slices.Contains(listed, f.ID) })
}

func find(fields []Field, id uint64) (Field, bool) {
	for i := range fields {
		if fields[i].ID == id {
			return fields[i], true
		}
	}
	return Field{}, false
}

// IsCode reports whether a field's value looks made to identify.
func (f *Finder) IsCode(field Field) bool {
	return field.Place != InOwnText && isCode(f.rules, field.Name, field.Value)
}

// IsProse reports whether an element is mostly running text.
func (f *Finder) IsProse(element Node) bool { return f.ownText(element) >= f.rules.ProseLength }

// IsMarkedUp reports whether a field is a word in its element's running text, and so no key.
func (f *Finder) IsMarkedUp(element Node, field Field) bool {
	switch {
	case !field.IsElement() || field.Tier <= Declared:
		return false
	case field.Marked():
		return f.IsProse(element)
	}
	return f.ownText(element) > 0
}

// ownText returns how long an element's own texts are, without the space around them.
func (f *Finder) ownText(element Node) (length int) {
	f.children = f.tree.AppendChildren(f.children[:0], element, math.MaxInt)
	for _, child := range f.children {
		if f.tree.Shape(child).Kind == xmltext.Text {
			length += len(strings.TrimSpace(f.tree.Meaning(child)))
		}
	}
	return length
}
