package named

import (
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Schedule orders all of a match's [Edits] so that each group's are side by side, and can still be
// applied in turn. An edit that is in no group comes as a Group with no Kind.
//
// Siblings may arrive out of turn, so an edit's After may not be in place yet. The node then goes
// after the nearest one before that which is.
func Schedule(m *treediff.Match, edits []treediff.Edit, groups []Group) []Group {
	s := scheduler{
		finder: newFinder(m, edits), pending: groups, groupOf: make([]int, len(edits)), started: make([]bool, len(groups)),
		needs: map[int][]int{}, creations: map[Index]int{},
	}
	for at := range edits {
		s.groupOf[at] = loose
	}
	for number, group := range groups {
		for _, at := range group.Edits {
			s.groupOf[at] = number
		}
	}
	if len(groups) > 0 {
		s.findNeeds()
	}
	for at := range edits {
		s.place(at)
	}
	for number := range groups { // a link may have no edits of its own
		if !s.started[number] {
			s.placeGroup(number)
		}
	}
	return s.groups
}

const loose = -1

// scheduler marks as taken the edits that have their place, and lists them in its finder's groups.
type scheduler struct {
	*finder
	pending   []Group
	groupOf   []int         // by edit
	started   []bool        // by group
	needs     map[int][]int // by edit, those that must come before it
	creations map[Index]int // by new node
}

// findNeeds notes three kinds of dependency. A node moves only to a parent that has arrived, with
// all above it, so that no cycle can form. A subtree is removed once its survivors have left. And
// a node is renamed before it is updated, since either step gives it both name and value.
func (s *scheduler) findNeeds() {
	removals := map[Index]int{}
	for at, e := range s.edits {
		if e.Op == treediff.Remove {
			removals[e.Old] = at
		} else if e.Op == treediff.Create {
			s.creations[e.New] = at
		}
	}
	var above []int // the arrivals whose subtrees hold the present one; edits come in document order
	for at, e := range s.edits {
		if at > 0 && e.Op == treediff.Update && s.edits[at-1].New == e.New && s.new.Kind(e.New) != xmltext.Element {
			s.needs[at] = []int{at - 1}
		}
		changesParent := e.Op == treediff.Move && !s.isAmongSiblings(e)
		if !changesParent && !e.Hollow {
			continue
		}
		for len(above) > 0 && s.new.End(s.edits[above[len(above)-1]].New) <= e.New {
			above = above[:len(above)-1]
		}
		if len(above) > 0 {
			s.needs[at] = []int{above[len(above)-1]}
		}
		above = append(above, at)
		if changesParent {
			if removal, found := nearest(s.old, s.old.parent(e.Old), removals); found {
				s.needs[removal] = append(s.needs[removal], at)
			}
		}
	}
}

// nearest returns the edit of a node or, failing that, of the lowest ancestor that has one.
func nearest(s *side, node Index, edits map[Index]int) (at int, found bool) {
	for ; node != 0; node = s.parent(node) {
		if at, found := edits[node]; found {
			return at, true
		}
	}
	return 0, false
}

// place gives an edit its place, after all that it needs.
func (s *scheduler) place(at int) {
	if number := s.groupOf[at]; number != loose && !s.started[number] {
		s.placeGroup(number)
	}
	if s.taken[at] {
		return
	}
	// If it has a group, that is waiting for an edit which needs this one. So it must go ahead alone.
	s.groupOf[at] = loose
	for _, need := range s.needs[at] {
		s.place(need)
	}
	s.claim(Group{Edits: []int{at}})
}

func (s *scheduler) placeGroup(number int) {
	s.started[number] = true
	group := s.pending[number]
	var needs []int
	for _, at := range group.Edits {
		needs = append(needs, s.needs[at]...)
	}
	for _, target := range group.To {
		if creation, found := nearest(s.new, target, s.creations); found && s.isNewElement(target) {
			needs = append(needs, creation)
		}
	}
	for _, need := range needs {
		if s.groupOf[need] != number {
			s.place(need)
		}
	}
	s.claim(group)
}
