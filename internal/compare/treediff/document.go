package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// Index is a node of a tree. As a partner, 0 is none.
type Index = xmltext.Index

// Document is a tree with a hash of each subtree's data. One Document may serve many comparisons.
type Document struct {
	*xmltext.Tree
	// hash is short, to spare memory, and so collides among some ten thousand nodes. It only suggests a pair.
	hash  []uint32
	names []uint64 // the hash of each shape's kind and name
	// Omitted is set if the tree is an excerpt.
	Omitted *Omitted
}

// Prepare hashes a tree.
func Prepare(t *xmltext.Tree) *Document {
	d := &Document{Tree: t, hash: make([]uint32, t.Len()), names: make([]uint64, len(t.Shapes))}
	for id := range t.Shapes {
		d.names[id] = mix(xxh3.HashString(t.Shapes[id].Name), uint64(t.Shapes[id].Kind))
	}
	if !t.IsForest() {
		d.hashSubtree(0)
		return d
	}
	files := slices.Collect(t.Children(0))
	parallel.Each(len(files), parallel.AllCores, func(i int) { d.hashSubtree(files[i]) })
	d.hashParent(0)
	return d
}

// hashSubtree goes backwards, so that children come before their parent.
func (d *Document) hashSubtree(top Index) {
	for i := d.End(top) - 1; i >= top; i-- {
		if d.Kind(i).HasChildren() {
			d.hashParent(i)
		} else {
			d.hash[i] = uint32(mix(d.nameHash(i), xxh3.HashString(d.Meaning(i))) >> 32)
		}
	}
}

func (d *Document) hashParent(i Index) {
	hash := d.nameHash(i)
	var attributes uint64 // a sum, since their order is formatting
	for child, end := i+1, d.End(i); child < end; child = d.End(child) {
		if d.Kind(child) == xmltext.Attribute {
			attributes += mix(0, uint64(d.hash[child]))
		} else {
			hash = mix(hash, uint64(d.hash[child]))
		}
	}
	d.hash[i] = uint32(mix(hash, attributes) >> 32)
}

// Hash returns a hash of a subtree's data. Different data may share one.
func (d *Document) Hash(i Index) uint32 { return d.hash[i] }

// wideHash is a hash of a subtree's data that does not collide, if the subtree is small.
func (d *Document) wideHash(i Index) uint64 {
	const small = 8
	if d.End(i)-i > small {
		return mix(uint64(d.hash[i]), uint64(d.End(i)-i))
	}
	hash := uint64(d.hash[i])
	for end := d.End(i); i < end; i++ {
		if !d.Kind(i).HasChildren() {
			hash += mix(d.nameHash(i), xxh3.HashString(d.Meaning(i)))
		}
	}
	return hash
}

// DropHashes frees the memory that only a further comparison would need.
func (d *Document) DropHashes() { d.hash = nil }

func mix(a, b uint64) uint64 {
	x := (a ^ a>>29 + b) * 0x9E3779B97F4A7C15
	return (x ^ x>>32) * 0xD6E8FEB86659FD93
}

func (d *Document) nameHash(i Index) uint64 { return d.names[d.ShapeID(i)] }

func (d *Document) isElement(i Index) bool { return d.Kind(i) == xmltext.Element }

// content returns a node's children that are not attributes.
func (d *Document) content(i Index) []Index {
	first, end, count := d.Content(i), d.End(i), 0
	for child := first; child < end; child = d.End(child) {
		count++
	}
	children := make([]Index, 0, count)
	for child := first; child < end; child = d.End(child) {
		children = append(children, child)
	}
	return children
}

// AtomicValue returns the text of an element, and whether it holds nothing else but attributes.
func (d *Document) AtomicValue(i Index) (text string, atomic bool) {
	if sole := d.SoleText(i); sole != 0 {
		return d.Meaning(sole), true
	}
	return "", d.isElement(i) && d.Content(i) == d.End(i)
}

// side is one of the two documents of a comparison.
type side struct {
	*Document
	partner []Index
	rules   *rules.Table
	given   []string // the keys that the user named

	// These serve only while the match is made.
	finder   *keys.Finder
	keys     map[Index]key // of the elements whose siblings were searched for keys
	features map[Index][]uint64
	belongs  map[Index]uint64 // what an element is part of, such as its label; parts of different things are never paired

	// These are reused from call to call.
	fields []keys.Field
	words  []string
	traits []trait
	queue  []Index
}

func newSide(d *Document, partner []Index, given []string, r *rules.Table) *side {
	return &side{
		Document: d, partner: partner, rules: r, given: given,
		finder: keys.NewFinder(keys.Parsed(d.Tree), given, r),
		keys:   map[Index]key{}, features: map[Index][]uint64{}, belongs: map[Index]uint64{},
	}
}

// wordsOf returns a text's words, which hold until the next call.
func (s *side) wordsOf(text string) []string {
	s.words = appendWords(s.words[:0], text)
	return s.words
}

func (s *side) matched(i Index) bool { return s.partner[i] != 0 }

// unmatched returns those of the nodes that have no partner yet.
func (s *side) unmatched(nodes []Index) []Index {
	var left []Index
	for _, i := range nodes {
		if !s.matched(i) {
			left = append(left, i)
		}
	}
	return left
}

// holdsMatched reports whether any node below i has a partner.
func (s *side) holdsMatched(i Index) bool {
	for _, partner := range s.partner[i+1 : s.End(i)] {
		if partner != 0 {
			return true
		}
	}
	return false
}
