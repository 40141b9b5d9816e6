package named

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file follows the children of removed elements.

// fatesByChildren returns the removed elements whose children live on in new elements of their kind.
func (f *finder) fatesByChildren() (fates []fate) {
	var moves buckets[Index, int] // by the removed element that they leave
	homes := map[int]Index{}      // by move
	for at, e := range f.edits {
		if e.Op != treediff.Move || f.old.Kind(e.Old) != xmltext.Element {
			continue
		}
		source := f.old.parent(e.Old)
		if f.isRemovedElement(source) {
			source, homes[at] = f.pastWrappers(source, e.Parent)
			moves.add(source, at)
		}
	}
	for source, edits := range moves.all {
		found := fate{source: source, edits: edits}
		for _, at := range edits {
			found.targets = append(found.targets, homes[at])
		}
		found.targets = distinct(found.targets)
		isStranger := func(target Index) bool { return !f.isNewElement(target) || !f.areOfAKind(source, target) }
		if !slices.ContainsFunc(found.targets, isStranger) && f.mostChildrenSurvive(edits) {
			fates = append(fates, found)
		}
	}
	return fates
}

func (f *finder) isRemovedElement(old Index) bool {
	return f.old.Kind(old) == xmltext.Element && f.match.New(old) == 0
}

func (f *finder) isNewElement(new Index) bool {
	return f.new.Kind(new) == xmltext.Element && f.match.Old(new) == 0
}

// pastWrappers climbs from a child's two parents past mere lists, such as <members>, to the elements that own them.
func (f *finder) pastWrappers(old, new Index) (source, target Index) {
	for f.isNewElement(new) && f.old.Name(old) == f.new.Name(new) && !f.hasKey(f.old, old) {
		oldOwner, newOwner := f.old.parent(old), f.new.parent(new)
		if !f.isRemovedElement(oldOwner) || !f.isNewElement(newOwner) || f.old.Name(oldOwner) != f.new.Name(newOwner) {
			break
		}
		old, new = oldOwner, newOwner
	}
	return old, new
}

// hasKey reports whether one of an element's first fields is named as a key.
func (f *finder) hasKey(s *side, element Index) bool {
	for child := range s.Children(element) {
		if s.isField(child) && s.tier(child) <= keys.Conventional {
			return true
		}
		if s.Kind(child) != xmltext.Attribute {
			break
		}
	}
	return false
}

// areOfAKind reports whether a new element can continue an old one. Children that go from a
// paragraph to the lines of a verse have only been marked up anew.
func (f *finder) areOfAKind(old, new Index) bool {
	if f.old.Name(old) == f.new.Name(new) {
		return true
	}
	return f.arePartners(f.old.parent(old), f.new.parent(new)) && f.hasKey(f.old, old) && f.hasKey(f.new, new)
}

// mostChildrenSurvive reports whether moves take away most of their siblings of the same names.
func (f *finder) mostChildrenSurvive(moves []int) bool {
	var parents []Index
	names := map[string]bool{}
	for _, at := range moves {
		parents = append(parents, f.old.parent(f.edits[at].Old))
		names[f.old.Name(f.edits[at].Old)] = true
	}
	children := 0
	for _, parent := range distinct(parents) {
		for child := range f.old.Children(parent) {
			// A field such as a title describes the parent, and goes with it.
			if f.old.Kind(child) == xmltext.Element && (names[f.old.Name(child)] || !f.old.isField(child)) {
				children++
			}
		}
	}
	return reaches(len(moves), children, survivingShare)
}
