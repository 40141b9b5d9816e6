package coalesce

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/lineage"
)

// maxBallNodes bounds the distances that a round keeps to save finding them again.
const maxBallNodes = 4 << 20

// centres is a few entities of one component, in order and padded with None.
type centres [6]lineage.Term

// centresOf returns as many of the entities as fit. Fewer entities cost no more, so a bound from them still holds.
func centresOf(entities []lineage.Term) (c centres, count int) {
	count = copy(c[:], entities)
	slices.Sort(c[:count])
	for i := count; i < len(c); i++ {
		c[i] = lineage.None
	}
	return c, count
}

// ball returns the nodes that can be connected with all the entities within the budget, each
// with the cost of that tree. These are the paper's T(v, p). The join extends one set of entities
// in many ways, so one ball prices them all, and Steiner forests are sought only for what is left.
func (s *search) ball(entities []lineage.Term) []neighbour {
	key, count := centresOf(entities)
	if within, known := s.balls[key]; known {
		return within
	}
	// A tree's branches meet at a node, or else the tree grew to it along an edge.
	// The bits of a number from 1 say which entities go to the second half; the last never does.
	halvings := 1<<(count-1) - 1
	branches := make([][2][]neighbour, halvings)
	for i := range branches {
		var halves [2]centres
		var sizes [2]int
		for at, t := range key[:count] {
			half := (i + 1) >> at & 1
			halves[half][sizes[half]] = t
			sizes[half]++
		}
		branches[i] = [2][]neighbour{s.ball(halves[0][:sizes[0]]), s.ball(halves[1][:sizes[1]])}
	}
	spread := &s.spreader
	spread.start(s.graph.component(key[0]), s.budget)
	if count == 1 {
		spread.reach(s.graph.nodes[key[0]], 0)
	}
	for _, pair := range branches {
		spread.reachMeetings(pair[0], pair[1])
	}
	within, beyond := spread.finish()
	s.cutOff = min(s.cutOff, beyond)
	const entryCost = 4 // a map entry weighs about as much as so many nodes
	s.ballNodes += cap(within) + entryCost
	if s.ballNodes > maxBallNodes {
		clear(s.balls)
		s.ballNodes = cap(within)
	}
	s.balls[key] = within
	return within
}

// treeCost returns a lower bound on connecting t with some entities, if that is within the budget.
func (s *search) treeCost(entities []lineage.Term, t lineage.Term) (cost, bool) {
	within := s.ball(entities)
	byNode := func(n neighbour, node int32) int { return cmp.Compare(n.node, node) }
	at, found := slices.BinarySearchFunc(within, s.graph.nodes[t], byNode)
	if !found {
		return 0, false
	}
	return within[at].distance, true
}

// raiseBound prices a slot with one more entity, and reports whether the match can still be within the budget.
func (s *search) raiseBound(slot int, t lineage.Term) bool {
	had := s.bound[slot]
	if !s.affordable(cost(len(had)) * s.graph.lightest) {
		return false
	}
	tree, ok := s.treeCost(had, t)
	s.atLeast[slot] = max(s.atLeast[slot], tree)
	if !ok || !s.affordable(s.lowerBound()) {
		return false
	}
	// Two slots in one component need a tree each, or else one tree for both.
	for other, theirs := range s.atLeast {
		if other == slot || theirs == 0 || s.graph.components[s.bound[other][0]] != s.graph.components[t] {
			continue
		}
		if s.affordable(theirs + s.atLeast[slot]) {
			continue
		}
		both := slices.Concat(s.bound[other], had)
		slices.Sort(both)
		if _, ok := s.treeCost(slices.Compact(both), t); !ok {
			return false
		}
	}
	return true
}

// lowerBound adds up the slots' bounds. Those in one component may share links, so only the greatest counts.
func (s *search) lowerBound() (total cost) {
	for slot, own := range s.atLeast {
		if own == 0 {
			continue
		}
		counted := cost(0)
		for other, theirs := range s.atLeast[:slot] {
			if theirs > counted && s.graph.components[s.bound[other][0]] == s.graph.components[s.bound[slot][0]] {
				counted = theirs
			}
		}
		total += max(own-counted, 0)
	}
	return total
}
