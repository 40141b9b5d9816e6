// Package tree is the tuned solver for one Steiner tree with integer weights.
//
// It keeps an incumbent, the best tree so far, and looks only for better ones. Reductions
// shrink the graph, heuristics lower the incumbent, duals raise the lower bound, and a
// search over sets of terminals closes what gap is left. All of them are metered in work,
// not time, so a problem always gives the same tree.
//
// tree.go takes a [Problem], and strategy.go gives the parts their turns, by the work that
// meter.go counts:
//
//   - Reductions: reduce.go and special.go have the tests, and rewrite.go applies them to the
//     graph of graph.go.
//   - Upper bound: heuristic.go makes sketches, which are trees with no proof.
//   - Lower bound: dual.go ascends to a feasible dual, and flow.go improves on it.
//   - Search: search.go makes labels, each the cheapest known tree for a set of terminals
//     (sets.go) and one node. grow.go extends them along edges, separate.go prunes them, and
//     finish.go joins them into whole trees.
package tree
