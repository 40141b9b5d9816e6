// Package report is the one account of a history. It reads an evo-graph and says what
// happened: the log, blame, a node's versions, and the nodes of a snapshot. The root package
// hands these on as its API, and the command line and the web pages render only that, so
// they cannot disagree.
//
// # Terms
//
//   - A step is a place in the graph's sequence of changes. Step 0 is the first state, and a
//     change of formatting is a step but no change.
//   - A cause is a change together with its record: who made it, when and why.
//   - A change touches a node if it creates, moves, renames or updates it, or changes its list
//     of children.
//   - A move is stored as a complex change of an add and a remove. It is reported as one change.
//   - A phase is a version that some snapshot shows. A node that changes twice in one instant
//     has a version between the two that is no phase.
//   - A location is a node's path and, in a collection, the file that the path is within.
//   - An event is a change without paths. Paths are the costly part of a report, since a path
//     goes by keys, which must be learnt from a node's siblings in that snapshot.
//
// # Files
//
// cause.go makes every record, kind and cause, and path.go every path. On them stand log.go
// and change.go (records with their trees of changes), blame.go, versions.go, event.go and
// node.go (a snapshot as a tree). touch.go works out which steps concern which nodes, noise.go
// which of them a reader wants left out, and named.go sums up a named change.
//
// Two packages below complete the account: netdiff gives the net edits between two states,
// and wording the words that both front ends use.
package report
