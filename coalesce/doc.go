// Package coalesce answers datalog queries across splits, mergers and renamings.
//
// One entity holds a name and its predecessor holds a patent, so a plain query for both finds
// nothing. Here entities that evolution links connect may be taken as one, at the cost of those
// links, and answers are ranked by that cost:
//
//	$x(isHolder:$y) :- $x(name:'AT&T Labs Inc.', isHolder:$y)
//
// [Parse] reads a query, and [Query.Run] answers it on a [lineage.Base]. The facts' times and
// the links' directions play no part.
//
// # How a query runs
//
// parse.go reads a query, and resolve.go gives each variable and constant a slot, which holds a
// literal, or entities that must be taken as one. plan.go orders the join, and search.go runs
// it, filling slots from the facts that facts.go offers. A match is a way to fill all slots.
//
// A world is a set of links whose ends are taken as one. world.go finds the cheapest that
// connects each slot's entities, a Steiner forest, in the components of graph.go. rank.go sorts
// the matches, and drops those that add nothing to a cheaper one.
//
// For the top few answers the search has a budget, which grows in rounds. A ball is the
// entities that can be connected with some others within the budget. bound.go uses balls to give
// up on a partial match early, and spread.go computes them.
package coalesce
