package treediff

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// This file describes what an element holds besides its key, and how much of that two elements share.

// trait is a value, or a word of one, somewhere in an element.
type trait struct {
	hash   uint64
	weight float32
	kind   traitKind
}

type traitKind uint8

const (
	inAttribute traitKind = iota
	inText
	inAmount
	wholeName    // a value of the element's own that is called a name, a code or a key
	wholeContent // all that the element holds besides its key
)

// traitsOf returns the traits of an element without the parts of its key, nearest first up to a
// budget, in order of hash.
func (s *side) traitsOf(element Index, parts []keys.Field) []trait {
	s.traits = s.gatherTraits(s.traits, element, parts)
	return slices.Clone(distinct(s.traits))
}

// gatherTraits is traitsOf with repeats and in no order, in the space of a slice that is done with.
func (s *side) gatherTraits(spare []trait, element Index, parts []keys.Field) []trait {
	traits := spare[:0]
	var whole uint64
	inKey := func(i Index) bool {
		return slices.ContainsFunc(parts, func(f keys.Field) bool { return Index(f.Node) == i })
	}
	s.queue = append(s.queue[:0], element)
	for next := 0; next < len(s.queue) && len(traits) < s.rules.FeatureBudget; next++ {
		parent := s.queue[next]
		for child := range s.Children(parent) {
			kind := s.Kind(child)
			if inKey(child) || kind == xmltext.Text && inKey(parent) {
				continue
			}
			if parent == element {
				whole += mix(0, s.wideHash(child))
			}
			switch kind {
			case xmltext.Element:
				s.queue = append(s.queue, child)
			case xmltext.Attribute:
				traits = s.appendTraits(traits, child, s.Meaning(child), parent == element)
			case xmltext.Text:
				isField := parent != element && len(traits) < s.rules.FieldReach && s.isChildOf(parent, element)
				traits = s.appendTraits(traits, parent, s.Meaning(child), isField)
			}
		}
	}
	if whole != 0 {
		traits = append(traits, trait{hash: whole, kind: wholeContent})
	}
	return traits
}

// distinct sorts traits, and keeps the weightiest of each.
func distinct(traits []trait) []trait {
	slices.SortFunc(traits, func(a, b trait) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return cmp.Compare(b.weight, a.weight)
	})
	return slices.CompactFunc(traits, func(a, b trait) bool { return a.hash == b.hash })
}

func (s *side) isChildOf(i, parent Index) bool {
	child := parent + 1
	for child < i {
		child = s.End(child)
	}
	return child == i
}

// appendTraits adds a value that an attribute or an element holds. Its words share its weight, so
// that an edited sentence still counts for most of it.
func (s *side) appendTraits(traits []trait, holder Index, value string, isField bool) []trait {
	words := s.wordsOf(value)
	if len(words) == 0 {
		return traits
	}
	weight, kind := s.rules.ValueWeight, inAttribute
	if s.isElement(holder) {
		kind = inText
	}
	if keys.IsAmount(value) {
		weight, kind = s.rules.AmountWeight, inAmount
	} else if len(words) >= s.rules.SentenceWords {
		weight = s.rules.SentenceWeight
	}
	name := s.nameHash(holder)
	whole := name
	for _, word := range words {
		hash := xxh3.HashStringSeed(word, name)
		whole = mix(whole, hash)
		traits = append(traits, trait{hash: hash, weight: float32(weight) / float32(len(words)), kind: kind})
	}
	if isField && s.isCalledName(holder) {
		return append(traits, trait{hash: whole, kind: wholeName})
	}
	if len(words) > 1 { // it may be unique though none of its words is
		traits = append(traits, trait{hash: whole, kind: kind})
	}
	return traits
}

// isCalledName reports whether a field is named like a key, but for one such as userId that refers to something else.
func (s *side) isCalledName(field Index) bool {
	tier := s.finder.TierOf(keys.Node(field))
	return tier < keys.Likely || tier == keys.Likely && !strings.HasSuffix(strings.ToLower(s.Name(field)), "id")
}

// spread is how many of a family's elements have each trait, in the old version and the new.
type spread struct {
	holders map[uint64][2]int32
	few     int32
}

func (sp spread) add(traits []trait, which int) {
	for _, t := range traits {
		count := sp.holders[t.hash]
		count[which]++
		sp.holders[t.hash] = count
	}
}

func (sp spread) isDistinctive(t trait) bool {
	count := sp.holders[t.hash]
	return max(count[0], count[1]) <= sp.few
}

func (sp spread) isUnique(t trait) bool { return sp.holders[t.hash] == [2]int32{1, 1} }

// overlap is what two elements have in common.
type overlap struct {
	edits           float64 // the weight of all that differs
	shared          float64 // the weight of the distinctive traits that both have
	smaller, larger float64 // the weight of each one's distinctive traits
	sameContent     bool    // they share all their content, and no sibling does
	text            bool    // they share some text that is no amount
	names           [2]int  // how many distinctive names each has
	sharedNames     int
	amounts         int  // how many distinctive amounts they share
	reworded        bool // a value that is no amount differs
}

func (sp spread) overlapOf(a, b []trait) (o overlap) {
	var all, distinctive [2]float64
	for which, traits := range [...][]trait{a, b} {
		for _, t := range traits {
			all[which] += float64(t.weight)
			if !sp.isDistinctive(t) {
				continue
			}
			distinctive[which] += float64(t.weight)
			if t.kind == wholeName {
				o.names[which]++
			}
		}
	}
	o.edits = max(all[0], all[1])
	o.smaller, o.larger = min(distinctive[0], distinctive[1]), max(distinctive[0], distinctive[1])
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].hash < b[0].hash:
			o.differIn(a[:1])
			a = a[1:]
		case a[0].hash > b[0].hash:
			o.differIn(b[:1])
			b = b[1:]
		default:
			o.share(sp, a[0], float64(min(a[0].weight, b[0].weight)))
			a, b = a[1:], b[1:]
		}
	}
	o.differIn(a)
	o.differIn(b)
	// A large subtree has only a short hash, which the values must bear out.
	o.sameContent = o.sameContent && o.edits < rounding
	return o
}

// rounding is more than the error in a sum of weights.
const rounding = 0.01

// differIn notes traits that only one of the elements has.
func (o *overlap) differIn(traits []trait) {
	o.reworded = o.reworded || slices.ContainsFunc(traits, func(t trait) bool { return t.kind == inText || t.kind == inAttribute })
}

func (o *overlap) share(sp spread, t trait, weight float64) {
	o.edits -= weight
	if !sp.isDistinctive(t) {
		return
	}
	o.shared += weight
	o.text = o.text || t.kind == inText
	o.sameContent = o.sameContent || t.kind == wholeContent && sp.isUnique(t)
	switch t.kind {
	case wholeName:
		o.sharedNames++
	case inAmount:
		o.amounts++
	}
}

// alike reports whether an overlap shows two elements to be one.
func (m *Match) alike(o overlap) bool {
	if o.sameContent {
		return true
	}
	sameNames := o.sharedNames > 0 && o.sharedNames == min(o.names[0], o.names[1])
	if sameNames {
		return o.shared >= m.rules.LeastOverlap*o.smaller
	}
	return o.shared > m.rules.Likeness*o.smaller && o.shared >= m.rules.LeastOverlap*o.larger
}
