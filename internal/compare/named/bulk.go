package named

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

func (f *finder) findReorders() {
	var byParent buckets[Index, int]
	for at, e := range f.free {
		if f.isAmongSiblings(e) {
			byParent.add(e.Parent, at)
		}
	}
	for _, edits := range byParent.all {
		moves := 0
		for _, at := range edits {
			if f.new.Kind(f.edits[at].New) != xmltext.Text { // a text only makes way for the others
				moves++
			}
		}
		if moves >= leastReorder {
			f.claim(Group{Kind: Reorder, Edits: edits})
		}
	}
}

// likeness is what the edits of one bulk change have in common.
type likeness struct {
	op       treediff.Op
	kind     xmltext.Kind
	name     string
	old, new string
	within   bool // old and new are words within the values
	content  uint64
	from, to Index // the parents of a move
}

// bulks holds what the ways of being alike need to know of all the edits.
type bulks struct {
	*finder
	updatesOf map[string]int // by the field's name
	reworded  map[Index]bool // new elements whose own text is edited
	children  map[sideNode]map[string]int
}

type sideNode struct {
	side *side
	node Index
}

func (f *finder) findBulks() {
	if len(f.edits) < leastBulk {
		return
	}
	b := bulks{finder: f, updatesOf: map[string]int{}, reworded: map[Index]bool{}, children: map[sideNode]map[string]int{}}
	for _, e := range f.free {
		s, node := f.subject(e)
		if e.Op == treediff.Update {
			b.updatesOf[s.Name(node)]++
		}
		if s.Kind(node) == xmltext.Text {
			b.reworded[b.newParent(e)] = true
		}
	}
	b.findWraps()
	// The closest likeness comes first.
	for _, like := range []func(treediff.Edit) (likeness, bool){b.sameEdit, b.sameWord, b.sameNewValue, b.sameField} {
		var alike buckets[likeness, int]
		for _, edits := range f.freeByOp() {
			for _, at := range edits {
				if l, has := like(f.edits[at]); has {
					alike.add(l, at)
				}
			}
		}
		for l, edits := range alike.all {
			if len(edits) >= leastBulk && !b.mayBeChance(l, len(edits)) {
				f.claim(Group{Kind: Bulk, Edits: edits})
			}
		}
	}
}

// freeByOp returns the edits that no group has, in one list for each op that has enough for a bulk.
func (f *finder) freeByOp() [][]int {
	lists := make([][]int, treediff.Rename+1)
	for at, e := range f.free {
		lists[e.Op] = append(lists[e.Op], at)
	}
	return slices.DeleteFunc(lists, func(edits []int) bool { return len(edits) < leastBulk })
}

// newParent returns the new element in which an edit is made.
func (b *bulks) newParent(e treediff.Edit) Index {
	if e.Op == treediff.Remove {
		return b.match.New(b.old.parent(e.Old))
	}
	return b.new.parent(e.New)
}

func (b *bulks) mayBeChance(l likeness, count int) bool {
	isCheap := l.op == treediff.Update && !l.within && (l.old == "" || isNumber(l.old) && isNumber(l.new))
	return isCheap && !reaches(count, b.updatesOf[l.name], bulkShare)
}

// sameEdit likens edits that differ only in their place and, for an attribute that comes or goes, its value.
func (b *bulks) sameEdit(e treediff.Edit) (likeness, bool) {
	s, node := b.subject(e)
	l := likeness{op: e.Op, kind: s.Kind(node), name: s.Name(node)}
	switch {
	case l.kind == xmltext.Document:
		return l, false
	case e.Op == treediff.Update:
		l.old, l.new = b.old.value(e.Old), b.new.value(e.New)
	case e.Op == treediff.Rename:
		l.old = b.old.Name(e.Old)
	case e.Op == treediff.Move && b.isAmongSiblings(e):
		l.new = b.new.Name(e.Parent)
		return l, l.kind == xmltext.Element && !b.reworded[e.Parent]
	case e.Op == treediff.Move:
		return likeness{op: e.Op, from: b.old.parent(e.Old), to: e.Parent}, true
	case l.kind != xmltext.Attribute:
		if !b.isWholeChild(e) {
			return l, false
		}
		l.content = s.digest(node)
	}
	return l, true
}

// isWholeChild reports whether an edit creates or removes all of a subtree, and is no part of a rewording.
func (b *bulks) isWholeChild(e treediff.Edit) bool {
	isWhole := e.Op == treediff.Create && !e.Hollow || e.Op == treediff.Remove && !b.match.HoldsSurvivor(e.Old)
	return isWhole && !b.reworded[b.newParent(e)]
}

// digest returns a hash of a subtree's data.
func (s *side) digest(top Index) (sum uint64) {
	for i := top; i < s.End(top); i++ {
		size := uint64(s.End(i) - i)
		sum = xxh3.HashStringSeed(s.Name(i), sum+size)
		if !s.Kind(i).HasChildren() {
			sum = xxh3.HashStringSeed(s.Meaning(i), sum)
		}
	}
	return sum
}

// sameWord likens updates that replace the same words within different values.
func (b *bulks) sameWord(e treediff.Edit) (likeness, bool) {
	if e.Op != treediff.Update {
		return likeness{}, false
	}
	l := likeness{op: e.Op, kind: b.new.Kind(e.New), name: b.new.Name(e.New)}
	if l.kind == xmltext.Element || l.kind == xmltext.Text { // running text is respelt whatever holds it
		l.kind, l.name = xmltext.Text, ""
	}
	s, isOne := Replacement(b.old.value(e.Old), b.new.value(e.New))
	l.old, l.new, l.within = s.Old, s.New, true
	isShortNumber := func(word string) bool { return word == "" || isNumber(word) && len(word) < leastRespeltDigits }
	return l, isOne && !(isShortNumber(s.Old) && isShortNumber(s.New))
}

// Replacement returns the one replacement of words that, made once or more, turns a text into another.
func Replacement(old, new string) (found treediff.Piece, isOne bool) {
	var none treediff.Piece
	if max(len(old), len(new)) > longestCompared {
		return none, false
	}
	old, new, keepsSome := withoutSharedEnds(old, new)
	for _, piece := range treediff.Words(old, new) {
		keepsSome = keepsSome || piece.Same != ""
		piece.Same = ""
		switch {
		case piece == none:
		case found == none:
			found = piece
		case piece != found:
			return none, false
		}
	}
	return found, keepsSome && found != none
}

// withoutSharedEnds cuts off the whole words with which two texts both begin and end, and reports whether there are any.
func withoutSharedEnds(old, new string) (oldRest, newRest string, cut bool) {
	front, back := sharedEnds(old, new)
	front = strings.LastIndexByte(old[:front], ' ') + 1
	if _, afterSpace, found := strings.Cut(old[len(old)-back:], " "); found {
		back = len(afterSpace) + len(" ")
	} else {
		back = 0
	}
	return old[front : len(old)-back], new[front : len(new)-back], front+back > 0
}

// sameNewValue likens updates that give one field one value, whatever it was.
func (b *bulks) sameNewValue(e treediff.Edit) (likeness, bool) {
	if e.Op != treediff.Update || b.new.Kind(e.New) == xmltext.Text {
		return likeness{}, false
	}
	return likeness{op: e.Op, kind: b.new.Kind(e.New), name: b.new.Name(e.New), new: b.new.value(e.New)}, true
}

// sameField likens edits that give elements a field that they lacked, or take their only one
// away. Further entries in a list are each news of their own.
func (b *bulks) sameField(e treediff.Edit) (likeness, bool) {
	s, node := b.subject(e)
	if s.Kind(node) != xmltext.Element || !s.isField(node) || !b.isWholeChild(e) {
		return likeness{}, false
	}
	name, newParent := s.Name(node), b.newParent(e)
	namesakes := b.childrenNamed(b.old, b.match.Old(newParent), name) + b.childrenNamed(b.new, newParent, name)
	return likeness{op: e.Op, kind: xmltext.Element, name: name, new: b.new.Name(newParent)}, namesakes == 1
}

func (b *bulks) childrenNamed(s *side, parent Index, name string) int {
	key := sideNode{side: s, node: parent}
	if b.children[key] == nil {
		b.children[key] = map[string]int{}
		for child := range s.Children(parent) {
			b.children[key][s.Name(child)]++
		}
	}
	return b.children[key][name]
}

// findWraps finds the elements of one name that were put around others where they stood, or taken from around them.
func (b *bulks) findWraps() {
	into, outOf := map[Index][]int{}, map[Index][]int{} // moves, by wrapper
	for at, e := range b.free {
		if e.Op != treediff.Move {
			continue
		}
		from := b.old.parent(e.Old)
		if b.isNewElement(e.Parent) && b.arePartners(from, b.new.parent(e.Parent)) {
			into[e.Parent] = append(into[e.Parent], at)
		} else if b.isRemovedElement(from) && b.arePartners(b.old.parent(from), e.Parent) {
			outOf[from] = append(outOf[from], at)
		}
	}
	var alike buckets[likeness, []int]
	for at, e := range b.free {
		s, wrapper := b.subject(e)
		moves := into[wrapper]
		if e.Op == treediff.Remove {
			moves = outOf[wrapper]
		}
		if moves != nil && s.holdsOnly(wrapper, len(moves)) {
			alike.add(likeness{op: e.Op, name: s.Name(wrapper)}, append(moves, at))
		}
	}
	for _, wraps := range alike.all {
		if len(wraps) < leastBulk {
			continue
		}
		var edits []int
		for _, wrap := range wraps {
			edits = append(edits, wrap...)
		}
		b.claim(Group{Kind: Bulk, Edits: distinct(edits)})
	}
}

// holdsOnly reports whether an element has just so many children, attributes and white space aside.
func (s *side) holdsOnly(element Index, count int) bool {
	for child := s.Content(element); child < s.End(element); child = s.End(child) {
		if s.Kind(child) != xmltext.Text || !xmltext.IsBlank(s.Meaning(child)) {
			count--
		}
	}
	return count == 0
}
