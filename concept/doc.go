// Package concept asks how concepts evolved, and checks that an evolution base is consistent in time.
//
// [Parse] reads a query in nSPARQL with evolution axes, and [Query.Run] answers it on a
// [lineage.Base]. A query is either one path expression, whose rows are a start, an end and
// the interval over which the path holds:
//
//	self::Reunified Germany/backward*[1800, 2000]
//
// or a Select over triple patterns, with AND, OPT, UNION and FILTER:
//
//	Select ?Y, ?Z (Reunified Germany, backward*, ?Y) OPT (?Y, next::head, ?Z)
//
// [Check] finds the facts and links that contradict each other.
//
// # How a query runs
//
// path.go and pattern.go parse. A path becomes an automaton (automaton.go), which walk.go
// follows through the base from whichever end is named, a step at a time (step.go). Evolution
// steps cut a path into legs, and the facts of one leg must share an instant. predicate.go
// answers nested paths, select.go joins triple patterns, statement.go matches (S, ?P, O), and
// rows.go sorts the result.
//
// check.go has the rules for facts, events.go those for links, and cycles.go finds knots:
// sets of links, or of part-of facts, that lie on cycles with each other.
package concept
