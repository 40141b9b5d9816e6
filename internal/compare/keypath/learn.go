package keypath

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// learn reads a parent's content.
func (n *Namer) learn(parent graph.Row) *family {
	v := n.view
	size := 0
	for edge := v.FirstContent(parent); edge != graph.None; edge = v.Next(edge) {
		size++
	}
	n.work += size
	f := &family{parent: parent, places: graph.NewColumn[place](1, 1+size), groups: map[label]*group{}, variants: map[string][]variant{}}
	l := learner{Namer: n, family: f, size: size}
	for edge := v.FirstContent(parent); edge != graph.None; edge = v.Next(edge) {
		if v.Kind(v.Node(edge)) == xmltext.Text {
			l.addText(edge)
		} else {
			l.addOther(edge)
		}
	}
	f.places[0].text = l.endRun(xmltext.GapMeaning(v.Shape(parent).Tail) != "")
	if l.unsorted {
		slices.SortFunc(f.places, func(a, b place) int { return int(a.edge - b.edge) })
	}
	return f
}

// learner takes a parent's content into a family, child by child.
type learner struct {
	*Namer
	family   *family
	size     int  // of the content
	unsorted bool // the family's places are not in order of edge

	run    []graph.Row // the texts since the last other node
	filled bool        // whether they and their gaps hold anything
	like   likeness    // of the last other node
}

// likeness is what holds for all the children that are spelt alike, as those of a long list are.
type likeness struct {
	edgeShape, nodeShape uint32
	group                *group
	hasGap               bool
	declaration          string // the attribute that would declare an element's prefix
	plainSeen            bool   // the family has the variant of an element without that
}

func (l *learner) addText(edge graph.Row) {
	v := l.view
	l.run = append(l.run, edge)
	l.filled = l.filled || xmltext.GapMeaning(v.Shape(edge).Lead) != "" || v.Meaning(v.Node(edge)) != ""
}

func (l *learner) addOther(edge graph.Row) {
	v, node, like := l.view, l.view.Node(edge), &l.like
	if like.group == nil || like.edgeShape != v.ShapeID(edge) || like.nodeShape != v.ShapeID(node) {
		*like = l.likenessOf(edge)
	}
	g := like.group
	g.nodes = append(g.nodes, node)
	g.size++
	text := l.endRun(like.hasGap)
	l.addPlace(place{edge: edge, position: int32(g.size), text: text})
	if v.Kind(node) != xmltext.Element {
		return
	}
	isPlain := v.Attribute(node, like.declaration) == graph.None
	if !isPlain || !like.plainSeen {
		l.family.addVariant(l.variantOf(node))
	}
	like.plainSeen = like.plainSeen || isPlain
}

func (l *learner) likenessOf(edge graph.Row) likeness {
	v, f := l.view, l.family
	shape := v.Shape(v.Node(edge))
	key := label{kind: shape.Kind, name: shape.Name}
	g := f.groups[key]
	if g == nil {
		g = &group{name: shape.Name}
		if len(f.groups) == 0 { // in a long list, the first name is usually the only one
			g.nodes = graph.NewColumn[graph.Row](0, l.size)
		}
		f.groups[key] = g
	}
	prefix, _ := xmltext.SplitName(shape.Name)
	return likeness{
		edgeShape: v.ShapeID(edge), nodeShape: v.ShapeID(v.Node(edge)), group: g,
		hasGap: xmltext.GapMeaning(v.Shape(edge).Lead) != "", declaration: xmltext.Declaration(prefix),
	}
}

// endRun places the texts since the last other node, and returns the position of the text node that they and a gap make.
func (l *learner) endRun(hasGap bool) (position int32) {
	if l.family.parent != graph.Root && (l.filled || hasGap) {
		l.family.texts++
		position = int32(l.family.texts)
	}
	for _, edge := range l.run {
		l.addPlace(place{edge: edge, text: position})
	}
	l.run, l.filled = l.run[:0], false
	return position
}

func (l *learner) addPlace(p place) {
	f := l.family
	l.unsorted = l.unsorted || p.edge < f.places[len(f.places)-1].edge
	f.places = append(f.places, p)
}
