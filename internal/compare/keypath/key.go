package keypath

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// conventions are the usual names of keys, the surest last.
var conventions = [...]string{"code", "name", "key", "uuid", "id"}

// Rank says how much the name of an attribute or a child looks like that of a key: 0 not at
// all, and the higher the surer. A whole name (id, name) beats an ending (artifactId, filename).
func Rank(name string) int {
	_, local := xmltext.SplitName(name)
	for i, word := range conventions {
		cut := len(local) - len(word)
		switch {
		case cut < 0 || !strings.EqualFold(local[cut:], word):
		case cut == 0:
			return len(conventions) + i + 1
		case word != "id" || local[cut] == 'I' || strings.IndexByte("-_.", local[cut-1]) >= 0: // not "valid"
			return i + 1
		}
	}
	return 0
}

// IsConvention reports whether a name is wholly one of the usual names of keys.
func IsConvention(name string) bool { return Rank(name) > len(conventions) }

// depth is where a field lies below the element that it may identify.
type depth int

const (
	inAttribute depth = iota
	inChild
	inGrandchild
	depths
)

// The longest values of keys, in bytes.
const (
	longestKey   = 200
	longestOther = 48 // where nothing but being unique speaks for the field
)

// field is an attribute, child or grandchild of an element.
type field struct {
	depth       depth
	above, node graph.Row // above is a grandchild's parent
	name, value string
	textOnly    bool
}

// fields visits an element's fields at one depth. Of grandchildren, only likely keys count.
func (n *Namer) fields(element graph.Row, d depth, visit func(field)) {
	v := n.view
	for _, child := range v.Children(element) {
		n.work++
		shape := v.Shape(child)
		switch {
		case d == inAttribute && shape.Kind != xmltext.Attribute:
			return
		case d == inAttribute:
			if _, declares := xmltext.DeclaredPrefix(shape.Name); !declares {
				visit(field{depth: d, above: graph.None, node: child, name: shape.Name, value: v.Meaning(child), textOnly: true})
			}
		case shape.Kind != xmltext.Element:
		case d == inChild:
			f := field{depth: d, node: child, name: shape.Name}
			f.value, f.textOnly = v.OnlyText(child)
			if f.textOnly && hasGaps(v, child) {
				f.value = v.StringValue(child)
			}
			visit(f)
		default:
			n.fields(child, inChild, func(f field) {
				f.depth, f.above = d, child
				if Rank(f.name) > 0 || n.declared(f) > 0 {
					visit(f)
				}
			})
		}
	}
}

func hasGaps(v graph.View, element graph.Row) bool {
	for edge := v.FirstContent(element); edge != graph.None; edge = v.Next(edge) {
		if v.Shape(edge).Lead != "" {
			return true
		}
	}
	return v.Shape(element).Tail != ""
}

// census counts the fields of a group at one depth. Fields go by their local names, and
// values by their hashes: both can only make a unique value seem repeated.
type census struct {
	holders map[uint64]int32   // by field and value: the one node that has it, from 1, or repeated
	sharers map[uint64][]int32 // the first few nodes that have a repeated one
	repeats map[[2]string]int
	opaque  map[[2]string]bool // somewhere the field holds more than text
	futile  bool               // the count was given up
}

const (
	repeated    = -1
	futileAfter = 4096
)

// mostSharers is how many variants of one record may share its key.
const mostSharers = 4

func (n *Namer) identify(f field) (name [2]string, hash uint64) {
	_, name[1] = xmltext.SplitName(f.name)
	if f.above != graph.None {
		_, name[0] = xmltext.SplitName(n.view.Name(f.above))
	}
	return name, maphash.Comparable(n.seed, [3]string{name[0], name[1], f.value})
}

func (n *Namer) census(g *group, d depth) *census {
	if g.censuses[d] != nil {
		return g.censuses[d]
	}
	c := &census{
		holders: map[uint64]int32{},
		sharers: map[uint64][]int32{},
		repeats: map[[2]string]int{},
		opaque:  map[[2]string]bool{},
	}
	for i, node := range g.nodes {
		// So many siblings with so few values have no key.
		c.futile = i == futileAfter && len(c.holders) < futileAfter/16
		if c.futile {
			break
		}
		n.fields(node, d, func(f field) {
			name, hash := n.identify(f)
			switch holder := c.holders[hash]; {
			case !f.textOnly:
				c.opaque[name] = true
			case holder == 0:
				c.holders[hash] = int32(i + 1)
			case holder != int32(i+1):
				if holder != repeated {
					c.sharers[hash] = []int32{holder}
				}
				if few := c.sharers[hash]; len(few) <= mostSharers && few[len(few)-1] != int32(i+1) {
					c.sharers[hash] = append(few, int32(i+1))
				}
				c.holders[hash] = repeated
				c.repeats[name]++
			}
		})
	}
	g.censuses[d] = c
	return c
}

// declared ranks xml:id and the user's keys, and is 0 for any other field.
func (n *Namer) declared(f field) int {
	if f.depth == inAttribute && f.name == "xml:id" {
		return len(n.keys) + 1
	}
	_, local := xmltext.SplitName(f.name)
	for i, key := range n.keys {
		name, attribute := strings.CutPrefix(key, "@")
		if (name == f.name || name == local) && (!attribute || f.depth == inAttribute) {
			return len(n.keys) - i
		}
	}
	return 0
}

// key returns the predicate that picks the element at the end of a trail from its group, or "".
func (n *Namer) key(trail []graph.Row, g *group) string {
	conventional := func(f field) int { return Rank(f.name) }
	short := func(f field) int { return min(1, max(0, longestOther+1-len(f.value))) }
	deepest, declaredDeepest := inGrandchild, inGrandchild
	if len(g.nodes) == 1 {
		deepest, declaredDeepest = inAttribute, inAttribute
	} else if len(n.keys) == 0 {
		declaredDeepest = inAttribute
	}
	key := n.bestKey(trail, g, declaredDeepest, n.declared)
	if key == "" {
		key = n.bestKey(trail, g, deepest, conventional)
	}
	if key != "" || len(g.nodes) == 1 {
		return key
	}
	key = n.sharedKey(trail, g)
	if key != "" {
		return key
	}
	if n.hasOwnText(n.view.Node(trail[len(trail)-1])) { // a marked-up word does not name its paragraph
		return n.bestKey(trail, g, inAttribute, short)
	}
	return n.bestKey(trail, g, inChild, short)
}

func (n *Namer) hasOwnText(element graph.Row) bool {
	for _, child := range n.view.Children(element) {
		if n.view.Kind(child) == xmltext.Text {
			return true
		}
	}
	return false
}

// sharedKey returns a key with a whole conventional name that a few siblings share, with
// the element's position among them.
func (n *Namer) sharedKey(trail []graph.Row, g *group) (key string) {
	element := n.view.Node(trail[len(trail)-1])
	has := func(node graph.Row, want field) (found bool) {
		n.fields(node, want.depth, func(f field) {
			found = found || f.name == want.name && f.value == want.value &&
				n.spell(f) == n.spell(want) && n.reachable(append(trail[:len(trail)-1:len(trail)-1], node), f)
		})
		return found
	}
	for d := range depths {
		n.fields(element, d, func(f field) {
			if key != "" || !IsConvention(f.name) || !f.textOnly || !fitsPath(f.value) {
				return
			}
			c := n.census(g, d)
			name, hash := n.identify(f)
			sharers, position := c.sharers[hash], 0
			if c.futile || c.opaque[name] || len(sharers) > mostSharers {
				return
			}
			for i, sharer := range sharers {
				node := g.nodes[sharer-1]
				if !has(node, f) || node == element && position > 0 {
					return
				} else if node == element {
					position = i + 1
				}
			}
			if position > 0 {
				key = "[" + n.spell(f) + "=" + Literal(f.value) + "]" + positionOf(position, len(sharers))
			}
		})
	}
	return key
}

// bestKey looks no deeper than it must. Of the unique fields at one depth it takes the
// highest in rank, then that which siblings repeat least, then the first.
func (n *Namer) bestKey(trail []graph.Row, g *group, deepest depth, rank func(field) int) string {
	for d := range deepest + 1 {
		var best field
		bestRank, bestRepeats := 0, 0
		n.fields(n.view.Node(trail[len(trail)-1]), d, func(f field) {
			r, repeats := rank(f), 0
			if r < max(bestRank, 1) || !fitsPath(f.value) {
				return
			}
			if len(g.nodes) > 1 {
				c := n.census(g, d)
				name, hash := n.identify(f)
				repeats = c.repeats[name]
				if c.futile || c.opaque[name] || c.holders[hash] == repeated {
					return
				}
			}
			if (r > bestRank || repeats < bestRepeats) && n.reachable(trail, f) {
				best, bestRank, bestRepeats = f, r, repeats
			}
		})
		if bestRank > 0 {
			return "[" + n.spell(best) + "=" + Literal(best.value) + "]"
		}
	}
	return ""
}

func fitsPath(value string) bool {
	return len(value) <= longestKey && !xmltext.IsBlank(value) && !strings.ContainsFunc(value, unicode.IsControl)
}

// reachable reports whether a field's plain name selects it.
func (n *Namer) reachable(trail []graph.Row, f field) bool {
	if f.depth == inAttribute {
		return !strings.Contains(f.name, ":") || n.selects(f.name, variant{name: f.name}, trail)
	}
	if f.above != graph.None {
		if !n.selects(n.view.Name(f.above), n.variantOf(f.above), trail) {
			return false
		}
		trail = append(slices.Clip(trail), f.above)
	}
	return n.selects(f.name, n.variantOf(f.node), trail)
}

func (n *Namer) spell(f field) string {
	switch f.depth {
	case inAttribute:
		return "@" + f.name
	case inChild:
		return f.name
	}
	return n.view.Name(f.above) + "/" + f.name
}
