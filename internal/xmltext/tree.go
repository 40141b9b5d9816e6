package xmltext

import (
	"iter"
	"slices"
	"strings"
)

// Index is a node's place in a Tree. The document node is 0.
type Index int32

// Tree is a parsed document: its nodes in document order, an element's attributes
// before its content. No text node is empty, next to another, or mere formatting.
type Tree struct {
	Shapes []Shape

	nodes []node
	src   string // the document in UTF-8
	extra []byte // values that do not stand in src; their offsets go on from its end
	patch string
	files map[Index]string // in a forest, the values of the files' document nodes
	ids   map[Shape]uint32 // the places of the shapes that Intern has added
}

type node struct {
	form   form
	offset uint32
	length uint32 // of the value; for an element or the document, the nodes in its subtree
}

// form is a shape's place in Shapes, above its kind. A walk asks every node for its kind, and
// would otherwise wait for the shape to be loaded before it knew where the next node is.
type form uint32

const kindBits = 3

func formOf(shape uint32, kind Kind) form { return form(shape<<kindBits | uint32(kind)) }

func (f form) shape() uint32 { return uint32(f >> kindBits) }

func (f form) kind() Kind { return Kind(f & (1<<kindBits - 1)) }

// NewTree returns a tree with no nodes yet, for a caller that has them without parsing.
// Their values stand in values. It must keep to what a Tree promises.
func NewTree(values, patch string, capacity int) *Tree {
	return &Tree{src: values, patch: patch, nodes: make([]node, 0, capacity)}
}

// Nothing returns a tree of a document node alone, which no file gives.
func Nothing() *Tree {
	return &Tree{Shapes: []Shape{{Kind: Document}}, nodes: []node{{length: 1}}}
}

// Intern returns a shape's place in the Shapes of a tree that is not parsed, and adds it if it is new.
func (t *Tree) Intern(shape Shape) uint32 {
	id, known := t.ids[shape]
	if known {
		return id
	}
	if t.ids == nil {
		t.ids = map[Shape]uint32{}
	}
	id = uint32(len(t.Shapes))
	t.Shapes, t.ids[shape] = append(t.Shapes, shape), id
	return id
}

// Append adds the next node in document order. Its shape must be in Shapes.
func (t *Tree) Append(shape, offset uint32, length int) Index {
	t.nodes = append(t.nodes, node{form: formOf(shape, t.Shapes[shape].Kind), offset: offset, length: uint32(length)})
	return Index(len(t.nodes) - 1)
}

// Close ends the subtree of an element or of the document.
func (t *Tree) Close(i Index) { t.nodes[i].length = uint32(len(t.nodes)) - uint32(i) }

// Len returns the number of nodes.
func (t *Tree) Len() int { return len(t.nodes) }

// TextSize returns about how many bytes the values come to at most.
func (t *Tree) TextSize() int { return len(t.src) + len(t.extra) }

// ValueSize returns how many bytes the values of the nodes without children come to.
func (t *Tree) ValueSize() (size int) {
	for _, n := range t.nodes {
		if !n.form.kind().HasChildren() {
			size += int(n.length)
		}
	}
	return size
}

// ShapeID returns the place of a node's shape in Shapes.
func (t *Tree) ShapeID(i Index) uint32 { return t.nodes[i].form.shape() }

// Shape returns a node's shape.
func (t *Tree) Shape(i Index) *Shape { return &t.Shapes[t.ShapeID(i)] }

// Kind returns a node's kind.
func (t *Tree) Kind(i Index) Kind { return t.nodes[i].form.kind() }

// Name returns a node's qualified name.
func (t *Tree) Name(i Index) string { return t.Shape(i).Name }

// End returns the index that follows a node's subtree.
func (t *Tree) End(i Index) Index {
	if n := &t.nodes[i]; n.form.kind().HasChildren() {
		return i + Index(n.length)
	}
	return i + 1
}

// Value returns a node's value as it is held: see [Shape.Meaning].
func (t *Tree) Value(i Index) string {
	n := t.nodes[i]
	switch n.form.kind() {
	case Document:
		if i != 0 {
			return t.files[i]
		}
		return t.patch
	case Element:
		return ""
	}
	if int(n.offset) < len(t.src) {
		return t.src[n.offset : n.offset+n.length]
	}
	return View(t.extra[int(n.offset)-len(t.src):][:n.length])
}

// Meaning returns the data of a node's value.
func (t *Tree) Meaning(i Index) string { return t.Shape(i).Meaning(t.Value(i)) }

// Children yields a node's attributes, then its content.
func (t *Tree) Children(i Index) iter.Seq[Index] {
	return func(yield func(Index) bool) {
		for child, end := i+1, t.End(i); child < end && yield(child); child = t.End(child) {
		}
	}
}

// Parents returns each node's parent.
func (t *Tree) Parents() []Index {
	parents := make([]Index, t.Len())
	for parent := range Index(t.Len()) {
		for child, end := parent+1, t.End(parent); child < end; child = t.End(child) {
			parents[child] = parent
		}
	}
	return parents
}

// Content returns the index that follows a node's attributes.
func (t *Tree) Content(i Index) Index {
	child, end := i+1, t.End(i)
	for child < end && t.Kind(child) == Attribute {
		child++
	}
	return child
}

// Root returns the root element.
func (t *Tree) Root() Index {
	i := Index(1)
	for t.Kind(i) != Element {
		i++
	}
	return i
}

// SoleText returns the text node of an element that holds only text, or 0.
func (t *Tree) SoleText(i Index) Index {
	if first := t.Content(i); first == t.End(i)-1 && t.Kind(first) == Text {
		return first
	}
	return 0
}

// shapeTable interns shapes. A small cache in front of the map finds most with one comparison.
type shapeTable struct {
	shapes []Shape
	ids    map[Shape]uint32
	recent []uint32 // id+1, by hash; its length is a power of two
}

func newShapeTable(nodes int) shapeTable {
	const fewestSlots, mostSlots, nodesPerSlot = 16, 8192, 4
	slots := fewestSlots
	for slots < mostSlots && slots*nodesPerSlot < nodes {
		slots *= 2
	}
	return shapeTable{ids: map[Shape]uint32{}, recent: make([]uint32, slots)}
}

func (t *shapeTable) intern(s *Shape, nameHash uint32) form {
	// The gaps' lengths stand in for their bytes, which would cost more to hash than a miss does.
	// The odd factors and the shifts only keep the parts from cancelling each other.
	gaps := uint32(len(s.Lead))*131 + uint32(len(s.Tail))*8191 + uint32(len(s.Mid))*524287
	hash := nameHash + gaps + uint32(s.Flags)<<20 + uint32(s.Kind)<<28
	const goldenRatio = 0x9E3779B1 // times 2^32: it mixes every bit into the upper half
	slot := &t.recent[(hash*goldenRatio>>16)&uint32(len(t.recent)-1)]
	if *slot != 0 && t.shapes[*slot-1].equals(s) {
		return formOf(*slot-1, s.Kind)
	}
	id, known := t.ids[*s]
	if !known {
		id = uint32(len(t.shapes))
		own := s.Clone()
		t.shapes = append(t.shapes, own)
		t.ids[own] = id
	}
	*slot = id + 1
	return formOf(id, s.Kind)
}

// equals is ==, but spares a call for each part that is empty, as most are.
func (s *Shape) equals(other *Shape) bool {
	same := func(a, b string) bool { return len(a) == len(b) && (len(a) == 0 || a == b) }
	return s.Kind == other.Kind && s.Flags == other.Flags && same(s.Name, other.Name) &&
		same(s.Lead, other.Lead) && same(s.Mid, other.Mid) && same(s.Tail, other.Tail) && same(s.End, other.End)
}

// Clone returns a copy that keeps no larger string alive.
func (s *Shape) Clone() Shape {
	return Shape{
		Kind:  s.Kind,
		Flags: s.Flags,
		Name:  strings.Clone(s.Name),
		Lead:  strings.Clone(s.Lead),
		Mid:   strings.Clone(s.Mid),
		Tail:  strings.Clone(s.Tail),
		End:   strings.Clone(s.End),
	}
}

// lateText is white space that was taken for a gap before its parent turned out to hold text.
type lateText struct {
	before Index
	node   node
}

// insertLateText puts the late text nodes in their places, in one pass. The subtree sizes
// already count them.
func (t *Tree) insertLateText(late []lateText) {
	slices.SortFunc(late, func(a, b lateText) int { return int(a.before - b.before) })
	end := len(t.nodes)
	t.nodes = slices.Grow(t.nodes, len(late))[:end+len(late)]
	for shift := len(late); shift > 0; shift-- {
		at := int(late[shift-1].before)
		copy(t.nodes[at+shift:], t.nodes[at:end])
		t.nodes[at+shift-1] = late[shift-1].node
		end = at
	}
}
