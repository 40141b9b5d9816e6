package keypath

import (
	"hash/maphash"
	"math/bits"
	"sync/atomic"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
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

// slotOf returns the slot that has a hash or is free for it, and what that holds for a value that occurs once.
func (g *glance) slotOf(hash uint64) (slot *uint32, mark uint32) {
	mark = uint32(hash>>32)&^slotRepeated | slotTaken
	for at := hash; ; at++ {
		slot = &g.slots[at&uint64(len(g.slots)-1)]
		if *slot == 0 || *slot&^slotRepeated == mark {
			return slot, mark
		}
	}
}

// hash is never 0, which stands for an element without the attribute.
func (g *glance) hash(value string) uint64 { return max(maphash.String(g.seed, value), 1) }

func (n *Namer) newGlance(elements []graph.Row, local string) *glance {
	g := &glance{step: n.view.Step(), local: local, seed: n.seed}
	n.work += len(elements)
	hashes, sure := g.hashAll(n.view, elements)
	if !sure {
		return g
	}
	// The table has at least half as many slots again as there are elements. It is filled in a loop
	// of its own, since the processor can then wait for several slots at once.
	size := 1 << bits.Len(uint(len(elements)*3/2))
	g.slots = graph.NewColumn[uint32](size, size)
	for _, hash := range hashes {
		if hash == 0 {
			continue
		}
		slot, mark := g.slotOf(hash)
		if *slot != 0 {
			mark |= slotRepeated
		}
		*slot = mark
	}
	return g
}

// hashAll hashes each element's value, on every core. It is not sure if one has the attribute under
// two prefixes, which the table has no room for.
func (g *glance) hashAll(v graph.View, elements []graph.Row) (hashes []uint64, sure bool) {
	wanted := make([]bool, len(v.Shapes()))
	for id, shape := range v.Shapes() {
		_, name := xmltext.SplitName(shape.Name)
		wanted[id] = name == g.local
	}
	hashes = graph.NewColumn[uint64](len(elements), len(elements))
	var twice atomic.Bool
	const batch = 1 << 14
	parallel.Each(len(elements)/batch+1, parallel.AllCores, func(job int) {
		for i := job * batch; i < min((job+1)*batch, len(elements)); i++ {
			for edge := v.First(elements[i]); edge != graph.None && v.Kind(v.Node(edge)) == xmltext.Attribute; edge = v.Next(edge) {
				if !wanted[v.ShapeID(v.Node(edge))] {
					continue
				}
				if hashes[i] != 0 {
					twice.Store(true)
				}
				hashes[i] = g.hash(v.Meaning(v.Node(edge)))
			}
		}
	})
	return hashes, !twice.Load()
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
	slot, mark := g.slotOf(g.hash(f.value))
	return *slot == mark
}
