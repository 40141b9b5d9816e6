package merge

import (
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Index is a node of one version.
type Index = xmltext.Index

// absent stands for a node that a version lacks.
const absent Index = -1

// role says which of the three versions is meant.
type role int

const (
	base role = iota
	ours
	theirs
)

var (
	roles = [...]role{base, ours, theirs}
	sides = [...]role{ours, theirs}
)

func (r role) other() role { return ours + theirs - r }

func (r role) String() string { return [...]string{"base", "ours", "theirs"}[r] }

// version is a parsed file that knows where each node stands in its text.
type version struct {
	*treediff.Document
	parents     []Index
	start, stop []uint32 // of each node's text, without the gap before it
}

func newVersion(tree *xmltext.Tree) *version {
	v := &version{
		Document: treediff.Prepare(tree),
		parents:  make([]Index, tree.Len()),
		start:    make([]uint32, tree.Len()),
		stop:     make([]uint32, tree.Len()),
	}
	lengths := make([]xmltext.Lengths, len(tree.Shapes))
	for id := range tree.Shapes {
		lengths[id] = tree.Shapes[id].Lengths()
	}
	v.measure(0, 0, lengths)
	return v
}

// measure places a subtree whose gap begins at an offset, and returns the offset after it.
func (v *version) measure(i Index, offset int, lengths []xmltext.Lengths) int {
	l := &lengths[v.ShapeID(i)]
	offset += l.Lead
	v.start[i] = uint32(offset)
	offset += l.Open
	switch shape := v.Shape(i); {
	case shape.Has(xmltext.Hidden):
	case shape.Kind.HasChildren():
		firstContent, end := v.Content(i), v.End(i)
		closing := l.Empty
		for child := i + 1; child < end; child = v.End(child) {
			if child == firstContent {
				offset += l.Mid
				closing = l.Close
			}
			v.parents[child] = i
			offset = v.measure(child, offset, lengths)
		}
		offset += closing
	default:
		offset += len(v.spelling(i)) + l.Close
	}
	v.stop[i] = uint32(offset)
	return offset
}

// text returns a node as it is written, without the gap before it.
func (v *version) text(i Index) string { return v.Text()[v.start[i]:v.stop[i]] }

// spelling returns a node's value as it is written.
func (v *version) spelling(i Index) string {
	if v.Shape(i).Has(xmltext.Paired) {
		return xmltext.Written(v.Value(i))
	}
	return v.Value(i)
}

func (v *version) lead(i Index) string { return xmltext.Written(v.Shape(i).Lead) }

func (v *version) tail(i Index) string { return xmltext.Written(v.Shape(i).Tail) }

// part is one of the two lists of an element.
type part bool

const (
	attributes part = false
	content    part = true
)

// list returns a node's attributes or its content. An absent node has neither.
func (v *version) list(i Index, p part) (list []Index) {
	if i == absent {
		return nil
	}
	from, to := i+1, v.Content(i)
	if p == content {
		from, to = to, v.End(i)
	}
	for child := from; child < to; child = v.End(child) {
		if !v.Shape(child).Has(xmltext.Hidden) {
			list = append(list, child)
		}
	}
	return list
}

// holdsText reports whether a node has a text among its children.
func (v *version) holdsText(i Index) bool {
	if i == absent {
		return false
	}
	for child := range v.Children(i) {
		if v.Kind(child) == xmltext.Text {
			return true
		}
	}
	return false
}

// preservesSpace reports whether xml:space="preserve" applies in an element.
func (v *version) preservesSpace(element Index) bool {
	for i := element; i > 0; i = v.parents[i] {
		for attribute, end := i+1, v.Content(i); attribute < end; attribute++ {
			if v.Name(attribute) == "xml:space" {
				return v.Meaning(attribute) == "preserve"
			}
		}
	}
	return false
}
