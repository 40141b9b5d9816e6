package keypath

import (
	"hash/maphash"
	"math/bits"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// glance knows which values of one attribute occur once in a long group, in one snapshot. That is
// all that most paths need of a census, at a fraction of its time and memory. It cannot follow the
// group to another snapshot, so a group gets only one.
type glance struct {
	step  graph.Step
	local string
	seed  maphash.Seed
	// slots is a table of hashes with open addressing. Two values that collide only seem repeated.
	slots []uint32
}

// The lowest bits of a slot are no part of the hash.
const (
	slotTaken    = 1
	slotRepeated = 2
)

func (g *glance) slotOf(value string) (slot *uint32, mark uint32) {
	hash := maphash.String(g.seed, value)
	mark = uint32(hash>>32)&^slotRepeated | slotTaken
	for at := hash; ; at++ {
		slot = &g.slots[at&uint64(len(g.slots)-1)]
		if *slot == 0 || *slot&^slotRepeated == mark {
			return slot, mark
		}
	}
}

func (n *Namer) newGlance(elements []graph.Row, local string) *glance {
	v := n.view
	// The table has at least half as many slots again as there are elements.
	g := &glance{step: v.Step(), local: local, seed: n.seed, slots: make([]uint32, 1<<bits.Len(uint(len(elements)*3/2)))}
	wanted := make([]bool, len(v.Shapes()))
	for id, shape := range v.Shapes() {
		_, name := xmltext.SplitName(shape.Name)
		wanted[id] = name == local
	}
	for _, element := range elements {
		found := false
		for edge := v.First(element); edge != graph.None && v.Kind(v.Node(edge)) == xmltext.Attribute; edge = v.Next(edge) {
			n.work++
			if !wanted[v.ShapeID(v.Node(edge))] {
				continue
			}
			if found { // under another prefix, which the table has no room for
				g.slots = nil
				return g
			}
			found = true
			slot, mark := g.slotOf(v.Meaning(v.Node(edge)))
			if *slot != 0 {
				mark |= slotRepeated
			}
			*slot = mark
		}
	}
	return g
}

// isUniqueAtAGlance reports true only if no sibling has a field's value. False says nothing.
func (n *Namer) isUniqueAtAGlance(e subject, f field) bool {
	if f.place != keys.InAttribute {
		return false
	}
	_, local := xmltext.SplitName(f.name)
	if e.group.glance == nil {
		n.refresh(e.family)
		e.group.glance = n.newGlance(e.group.nodes, local)
	}
	g := e.group.glance
	if g.slots == nil || g.step != n.view.Step() || g.local != local {
		return false
	}
	slot, mark := g.slotOf(f.value)
	return *slot == mark
}
