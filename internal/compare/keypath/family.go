package keypath

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// family is what is known of one parent's content.
type family struct {
	parent   graph.Row
	places   []place // in order of edge; None stands for the end tag
	groups   map[label]*group
	variants map[string][]variant // of its elements, by local name
	texts    int
	work     int
	labels   map[graph.Row]graph.Row // of each value, if it is a property list; nil until it is asked for
	stale    bool                    // places, texts and its groups' nodes are those of another snapshot
	counted  int                     // how many positions have been counted in this snapshot, while it was stale
}

// place holds positions as XPath counts them, from 1.
type place struct {
	edge     graph.Row
	position int32 // in the node's group
	text     int32 // of the text node that the edge is part of or ends; 0 if that is empty
}

type label struct {
	kind xmltext.Kind
	name string
}

// group is the siblings of one kind and name.
type group struct {
	glance   *glance
	name     string
	size     int
	nodes    []graph.Row
	censuses [keys.InOwnText]*census // by place
	tuples   *tuples
	sharers  [keys.InOwnText]*sharers // by place
	survey
}

// survey is what a group's first elements show. It holds until one of them changes.
type survey struct {
	sample   []graph.Row
	surveyed bool
	chosen   []keys.Key
	samples  [keys.InOwnText]*census // by place
}

// sharers lists the elements that have a value that few have.
type sharers struct {
	byValue  map[uint64][]graph.Row
	outdated map[uint64]bool // values that an element has gained or lost since
}

const (
	costlyWork = 128  // edges read, from which on a family is kept
	mostCheap  = 1024 // other families that are kept
)

func (n *Namer) family(parent graph.Row) *family {
	if f := n.cheap[parent]; f != nil {
		return f
	}
	if f := n.costly[parent]; f != nil {
		return f
	}
	if len(n.cheap) == mostCheap {
		clear(n.cheap)
	}
	before := n.work
	f := n.learn(parent)
	n.cheap[parent] = f
	n.charge(f, before)
	return f
}

// charge counts the work done since before as the family's.
func (n *Namer) charge(f *family, before int) {
	if f.work < costlyWork {
		f.work += n.work - before
		if f.work >= costlyWork {
			n.costly[f.parent] = f
		}
	}
}

func (n *Namer) learn(parent graph.Row) *family {
	v := n.view
	size := 0
	for edge := v.FirstContent(parent); edge != graph.None; edge = v.Next(edge) {
		size++
	}
	f := &family{parent: parent, places: make([]place, 1, 1+size), groups: map[label]*group{}, variants: map[string][]variant{}}
	var run []graph.Row // the texts since the last other node
	filled := false     // whether they and their gaps hold anything
	endRun := func(gap string) (position int32) {
		if parent != graph.Root && (filled || xmltext.GapMeaning(gap) != "") {
			f.texts++
			position = int32(f.texts)
		}
		for _, edge := range run {
			f.places = append(f.places, place{edge: edge, text: position})
		}
		run, filled = run[:0], false
		return position
	}
	var g *group
	var last label
	for edge := v.FirstContent(parent); edge != graph.None; edge = v.Next(edge) {
		n.work++
		node, lead := v.Node(edge), v.Shape(edge).Lead
		shape := v.Shape(node)
		if shape.Kind == xmltext.Text {
			run, filled = append(run, edge), filled || xmltext.GapMeaning(lead) != "" || v.Meaning(node) != ""
			continue
		}
		if l := (label{kind: shape.Kind, name: shape.Name}); g == nil || l != last {
			g, last = f.groups[l], l
			if g == nil {
				g = &group{name: l.name}
				if len(f.groups) == 0 { // in a long list, the first name is usually the only one
					g.nodes = make([]graph.Row, 0, size)
				}
				f.groups[l] = g
			}
		}
		g.nodes = append(g.nodes, node)
		g.size++
		text := endRun(lead)
		f.places = append(f.places, place{edge: edge, position: int32(len(g.nodes)), text: text})
		if shape.Kind == xmltext.Element {
			f.addVariant(n.variantOf(node))
		}
	}
	text := endRun(v.Shape(parent).Tail)
	f.places[0].text = text
	slices.SortFunc(f.places, func(a, b place) int { return int(a.edge - b.edge) })
	return f
}

func (f *family) placeOf(edge graph.Row) place {
	at, found := slices.BinarySearchFunc(f.places, edge, func(p place, edge graph.Row) int { return int(p.edge - edge) })
	if !found {
		return place{}
	}
	return f.places[at]
}

func (f *family) addVariant(v variant) {
	_, local := xmltext.SplitName(v.name)
	if known := f.variants[local]; len(known) < mostVariants && !slices.Contains(known, v) {
		f.variants[local] = append(known, v)
	}
}

func (f *family) textStep(position int32) string {
	if position == 0 {
		return "text()[.='']"
	}
	return "text()" + positionOf(int(position), f.texts)
}
