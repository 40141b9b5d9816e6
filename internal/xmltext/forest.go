package xmltext

import "strings"

// A forest is a Tree of several files. Its node 0 has the value ForestValue, and holds a
// document node for each file, in order of path. Each of those has a FileValue.

// ForestValue is the value of a forest's top node. No document's patch looks like it.
const ForestValue = "/"

// FileValue returns the value of a file's document node: its path and, if its encoding needs one, its patch.
func FileValue(path, patch string) string {
	if patch == "" {
		return path
	}
	return Pair(path, patch)
}

// SplitFileValue is the inverse of FileValue.
func SplitFileValue(value string) (path, patch string) {
	path, patch, _ = strings.Cut(value, pairMark)
	return path, patch
}

// IsForest reports whether the tree holds files, and not one document's nodes.
func (t *Tree) IsForest() bool { return t.patch == ForestValue }

// Path returns the path of a file in a forest.
func (t *Tree) Path(file Index) string {
	path, _ := SplitFileValue(t.files[file])
	return path
}

// SetFileValue gives a file's document node its value.
func (t *Tree) SetFileValue(file Index, value string) {
	if t.files == nil {
		t.files = map[Index]string{}
	}
	t.files[file] = value
}

// ForestBuilder joins documents into a forest. It copies them, so each can be dropped once it is added.
type ForestBuilder struct {
	tree   Tree
	values []byte
}

// NewForestBuilder returns a builder with room for files of about so many bytes.
func NewForestBuilder(size int) *ForestBuilder {
	b := &ForestBuilder{values: make([]byte, 0, size)}
	b.tree.patch = ForestValue
	b.tree.Append(b.tree.Intern(Shape{Kind: Document}), 0, 0)
	return b
}

// Add appends a document as the next file. Paths must come in order.
func (b *ForestBuilder) Add(path string, document *Tree) {
	shapes := make([]uint32, len(document.Shapes))
	for id, shape := range document.Shapes {
		shapes[id] = b.tree.Intern(shape)
	}
	b.Grow(document.Len(), document.ValueSize())
	b.tree.SetFileValue(Index(b.tree.Len()), FileValue(path, document.patch))
	for i, n := range document.nodes {
		if !n.form.kind().HasChildren() {
			n.offset = uint32(len(b.values))
			b.values = append(b.values, document.Value(Index(i))...)
		}
		n.form = formOf(shapes[n.form.shape()], n.form.kind())
		b.tree.nodes = append(b.tree.nodes, n)
	}
}

// Grow makes room for so many more nodes, and bytes of values.
func (b *ForestBuilder) Grow(nodes, size int) {
	b.tree.nodes = doubled(b.tree.nodes, nodes)
	b.values = doubled(b.values, size)
}

// doubled makes room for more. Append would grow a long list by a quarter, and so copy it five times as much.
func doubled[T byte | node](list []T, more int) []T {
	if cap(list)-len(list) >= more {
		return list
	}
	return append(make([]T, 0, 2*len(list)+more), list...)
}

// Size returns how many bytes the values come to so far.
func (b *ForestBuilder) Size() int { return len(b.values) }

// Forest ends the building.
func (b *ForestBuilder) Forest() *Tree {
	b.tree.src = View(b.values)
	b.tree.Close(0)
	return &b.tree
}

// File returns one file of a forest as a document, without copying it. Its node i is the forest's file+i.
func (t *Tree) File(file Index) *Tree {
	_, patch := SplitFileValue(t.files[file])
	return &Tree{Shapes: t.Shapes, nodes: t.nodes[file:t.End(file)], src: t.src, extra: t.extra, patch: patch}
}
