package graph

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Tree returns the tree that reading the snapshot's bytes would give, and each node's edge,
// without writing the bytes. Its values stay in the graph. It reports false where a reader
// might see other nodes than the graph has, as after a script has left texts side by side.
func (v View) Tree() (tree *xmltext.Tree, edges []Row, regular bool) {
	if strings.Contains(v.Doctype(), "<!ATTLIST") { // it may bear on what a script has made
		return nil, nil, false
	}
	rows := int(min(v.rows, Row(v.Len())))
	b := &treeBuilder{View: v, tree: xmltext.NewTree(xmltext.View(v.text), v.Value(Root), rows), edges: make([]Row, 0, rows)}
	b.tree.Shapes = slices.Clip(v.shapes)
	regular = b.add(Root, false)
	return b.tree, b.edges, regular
}

type treeBuilder struct {
	View
	tree  *xmltext.Tree
	edges []Row
	ids   map[xmltext.Shape]uint32
}

// withLead returns the tree's shape for a node that a link leads to.
func (b *treeBuilder) withLead(shape uint32, link Row) uint32 {
	linked := b.shapes[shape]
	linked.Lead = b.Shape(link).Lead
	if linked.Lead == b.shapes[shape].Lead {
		return shape
	}
	if b.ids == nil {
		b.ids = make(map[xmltext.Shape]uint32, len(b.shapes))
		for id, known := range b.shapes {
			b.ids[known] = uint32(id)
		}
	}
	id, known := b.ids[linked]
	if !known {
		id = uint32(len(b.tree.Shapes))
		b.tree.Shapes, b.ids[linked] = append(b.tree.Shapes, linked), id
	}
	return id
}

func (b *treeBuilder) append(edge Row) xmltext.Index {
	node := b.Node(edge)
	s := b.state(node)
	length := len(b.valueOf(s))
	if node != edge {
		s.shape = b.withLead(s.shape, edge)
	}
	b.edges = append(b.edges, edge)
	return b.tree.Append(s.shape, s.value, length)
}

// add appends an element or the document, and reports whether its subtree is regular.
func (b *treeBuilder) add(edge Row, preserve bool) bool {
	t, node := b.tree, b.Node(edge)
	i := b.append(edge)
	hasGap, hasText, hasWords, afterText := xmltext.GapMeaning(t.Shape(i).Tail) != "", false, false, false
	for child := b.First(node); child != None; child = b.Next(child) {
		at, kind := xmltext.Index(t.Len()), b.Kind(b.Node(child))
		if kind != xmltext.Element {
			b.append(child)
		} else if !b.add(child, preserve) {
			return false
		}
		switch shape := t.Shape(at); kind {
		case xmltext.Attribute:
			if shape.Name == "xml:space" {
				preserve = xmltext.Preserves(t.Meaning(at), preserve)
			}
		case xmltext.Text:
			if afterText || t.Value(at) == "" || shape.Lead != "" {
				return false
			}
			hasText, hasWords = true, hasWords || !xmltext.IsBlank(t.Meaning(at))
		default:
			hasGap = hasGap || shape.Lead != "" && xmltext.GapMeaning(shape.Lead) != ""
			if afterText && shape.Lead != "" {
				return false
			}
		}
		afterText = kind == xmltext.Text
	}
	t.Close(i)
	if node == Root {
		return true
	}
	gapJoinsText := afterText && t.Shape(i).Tail != ""
	gapsReadAsText := hasGap && (hasText || preserve)
	textsReadAsGaps := hasText && !hasWords && !preserve
	return !gapJoinsText && !gapsReadAsText && !textsReadAsGaps
}
