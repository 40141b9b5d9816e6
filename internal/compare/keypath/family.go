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
