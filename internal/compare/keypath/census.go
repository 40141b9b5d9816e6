package keypath

import (
	"hash/maphash"
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file makes sure that a predicate selects one element. A key is chosen from a sample, and from
// the first fields of each element; XPath looks at every field of every sibling, and so does a census.

// field is an attribute, child or grandchild of an element, as XPath compares it.
type field struct {
	place       keys.Place
	above, node graph.Row // above is a grandchild's parent
	name, value string
	textOnly    bool
}

func (n *Namer) fieldOf(f keys.Field) field {
	return n.read(f.Place, graph.Row(f.Above), graph.Row(f.Node))
}

func (n *Namer) read(place keys.Place, above, node graph.Row) field {
	f := field{place: place, above: above, node: node, name: n.view.Name(node)}
	if place == keys.InAttribute {
		f.value, f.textOnly = n.view.Meaning(node), true
		return f
	}
	f.value, f.textOnly = n.view.OnlyText(node)
	if f.textOnly && hasGaps(n.view, node) {
		f.value = n.view.StringValue(node)
	}
	return f
}

func hasGaps(v graph.View, element graph.Row) bool {
	for edge := v.FirstContent(element); edge != graph.None; edge = v.Next(edge) {
		if v.Shape(edge).Lead != "" {
			return true
		}
	}
	return v.Shape(element).Tail != ""
}

// eachField visits an element's fields in one place. Of grandchildren, only those named like keys count.
func (n *Namer) eachField(element graph.Row, place keys.Place, visit func(field)) {
	for _, child := range n.view.Children(element) {
		n.work++
		switch kind := n.view.Kind(child); {
		case place == keys.InAttribute && kind != xmltext.Attribute:
			return
		case place == keys.InAttribute, place == keys.InChild && kind == xmltext.Element:
			visit(n.read(place, graph.None, child))
		case kind == xmltext.Element:
			for _, inner := range n.view.Children(child) {
				n.work++
				if n.view.Kind(inner) == xmltext.Element && n.finder.TierOf(keys.Node(inner)) < keys.Unmarked {
					visit(n.read(place, child, inner))
				}
			}
		}
	}
}

// fieldName is the local name of a field, after that of a grandchild's parent. Leaving out the
// prefixes, like hashing the values, can only make a unique value seem repeated.
type fieldName [2]string

func (n *Namer) nameOf(f field) (name fieldName) {
	_, name[1] = xmltext.SplitName(f.name)
	if f.place == keys.InHeading {
		_, name[0] = xmltext.SplitName(n.view.Name(f.above))
	}
	return name
}

func (n *Namer) hashOf(f field) uint64 {
	name := n.nameOf(f)
	return maphash.Comparable(n.seed, [3]string{name[0], name[1], f.value})
}

// census counts the fields that a group has in one place.
type census struct {
	place   keys.Place
	uses    map[uint64]use // by name and value
	visits  int32          // how many times an element has been counted in or out
	repeats map[fieldName]int
	opaque  map[fieldName]int // how often the field holds more than text
}

// use is how many elements have a value. One that has it twice counts once.
type use struct{ elements, lastVisit int32 }

func (n *Namer) newCensus(elements []graph.Row, place keys.Place) *census {
	c := &census{place: place, uses: map[uint64]use{}, repeats: map[fieldName]int{}, opaque: map[fieldName]int{}}
	for _, element := range elements {
		n.count(c, element, +1)
	}
	return c
}

// count puts an element into a census, or with -1 takes it out.
func (n *Namer) count(c *census, element graph.Row, by int) {
	c.visits++
	n.eachField(element, c.place, func(f field) {
		if !f.textOnly {
			c.opaque[n.nameOf(f)] += by
			return
		}
		hash := n.hashOf(f)
		before := c.uses[hash]
		if before.lastVisit == c.visits {
			return
		}
		after := use{elements: before.elements + int32(by), lastVisit: c.visits}
		c.uses[hash] = after
		if max(before.elements, after.elements) > 1 {
			c.repeats[n.nameOf(f)] += by
		}
	})
}

func (n *Namer) censusOf(e subject, place keys.Place) *census {
	if e.group.censuses[place] == nil {
		n.refresh(e.family)
		e.group.censuses[place] = n.newCensus(e.group.nodes, place)
	}
	return e.group.censuses[place]
}

// isShared reports whether more than so many siblings have a field's value, or may have.
func (n *Namer) isShared(e subject, f field, most int) bool {
	g := e.group
	// A long list with few values shows that in its sample, which spares counting it all.
	if g.censuses[f.place] == nil && g.size > n.rules.Surveyed {
		if g.samples[f.place] == nil {
			g.samples[f.place] = n.newCensus(n.sampleOf(e.family, g), f.place)
		}
		if int(g.samples[f.place].uses[n.hashOf(f)].elements) > most {
			return true
		}
		if n.isUniqueAtAGlance(e, f) {
			return false
		}
	}
	c := n.censusOf(e, f.place)
	return c.opaque[n.nameOf(f)] > 0 || int(c.uses[n.hashOf(f)].elements) > most
}

func (n *Namer) isUnique(e subject, f field) bool { return !n.isShared(e, f, 1) }

// sharersOf returns the few siblings that a field's predicate selects, or nil if they are many or in doubt.
func (n *Namer) sharersOf(e subject, want field) []graph.Row {
	if n.isShared(e, want, n.rules.MostSharers) {
		return nil
	}
	g, c := e.group, n.censusOf(e, want.place)
	if known := g.sharers[want.place]; known == nil || known.outdated[n.hashOf(want)] {
		n.refresh(e.family)
		byValue := map[uint64][]graph.Row{}
		for _, node := range g.nodes {
			n.eachField(node, want.place, func(f field) {
				hash := n.hashOf(f)
				if uses := int(c.uses[hash].elements); uses > 1 && uses <= n.rules.MostSharers {
					byValue[hash] = append(byValue[hash], node)
				}
			})
		}
		g.sharers[want.place] = &sharers{byValue: byValue, outdated: map[uint64]bool{}}
	}
	sharers := g.sharers[want.place].byValue[n.hashOf(want)]
	above := slices.Clip(e.trail[:len(e.trail)-1])
	for i, node := range sharers {
		selected := false
		n.eachField(node, want.place, func(f field) {
			selected = selected || f.value == want.value && n.spell(f) == n.spell(want) && n.reachable(append(above, node), f)
		})
		if !selected || slices.Contains(sharers[:i], node) {
			return nil
		}
	}
	return sharers
}

// tuples counts the values that a group's elements have for a key of several parts.
type tuples struct {
	parts    []keys.Field
	uses     map[uint64]int32
	doubtful int // elements that have a part twice, or more than text in one
}

// tupleOf hashes an element's values for some parts. It is not sure if a predicate might see others.
func (n *Namer) tupleOf(element graph.Row, parts []keys.Field) (hash uint64, sure bool) {
	sure = true
	for _, part := range parts {
		_, local := xmltext.SplitName(part.Name)
		found := 0
		n.eachField(element, part.Place, func(f field) {
			if n.nameOf(f)[1] == local {
				found++
				hash += n.hashOf(f)
				sure = sure && f.textOnly && found == 1 && f.name == part.Name
			}
		})
	}
	return hash, sure
}

func (n *Namer) countTuple(t *tuples, element graph.Row, by int) {
	if hash, sure := n.tupleOf(element, t.parts); sure {
		t.uses[hash] += int32(by)
	} else {
		t.doubtful += by
	}
}

func (n *Namer) isUniqueTuple(e subject, key keys.Key) bool {
	g := e.group
	samePart := func(a, b keys.Field) bool { return a.ID == b.ID && a.Place == b.Place }
	if g.tuples == nil || !slices.EqualFunc(g.tuples.parts, key.Parts, samePart) {
		n.refresh(e.family)
		g.tuples = &tuples{parts: key.Parts, uses: map[uint64]int32{}}
		for _, node := range g.nodes {
			n.countTuple(g.tuples, node, +1)
		}
	}
	hash, _ := n.tupleOf(e.node, key.Parts)
	return g.tuples.doubtful == 0 && g.tuples.uses[hash] == 1
}
