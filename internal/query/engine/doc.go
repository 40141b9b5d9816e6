// Package engine compiles evo-path and runs it straight on the columns of a graph.
//
// # The idea
//
// Evo-path is defined snapshot by snapshot, but most of a snapshot is the same as the one
// before. So the engine evaluates an expression for many snapshots at once. A node-set is a
// list of nodes, each with the span over which it is in the set, and a scalar is a series of
// values over time. A step visits an edge once however long it lives, so the cost follows the
// size of the graph and not size times instants. A query on one snapshot is the case of a span
// of length one. The slow definition is the oracle in this package's tests.
//
// # Terms
//
//   - tick: the number, from 0, of a snapshot that a run looks at. A span is a range of ticks.
//   - entry: a node over a span. piece: a value over a span. series: pieces that fill a span.
//   - focus: XPath's context, which is an entry with its position and size.
//   - plan: a compiled query, as a tree of closures. run: one evaluation of a plan, with its caches.
//   - via: the links by which a node was reached. A subtree that was moved or shared is stored
//     once, and each further place of it is a link. XPath sees a separate node at each place.
//   - gap: white space between nodes. The graph keeps it as formatting, and XPath sees it as text.
//   - fragment: a part of a node's string value, with the span over which it is one.
//   - reach: how far above its context node an expression's value is decided. ../b has reach 1,
//     so siblings share its value. The node at which contexts share a result is its anchor, and
//     a slot says which part of the plan the result belongs to.
//   - window: a range of positions, such as [1] or [position() > 2]. The memory's window is the
//     span that is being evaluated.
//   - sideways: on a sibling, following or preceding axis. Such a step selects a range of one
//     list of candidates, which all its contexts share.
//   - pinned: a node that stays in one snapshot whatever the tick, as the versions do that
//     sum(//price[ts()]) adds up, and the nodes that at() selects.
//
// # The files
//
// Start with engine.go and every.go, the two ways in, and result.go, the way out, with
// fragment.go for a node's XML and warnings.go for what a query probably did not mean.
//
// compile.go turns syntax into a plan, with path.go, predicate.go, compare.go and functions.go
// for XPath, and temporal.go, times.go, evolution.go and at.go for evo-path's own forms.
//
// run.go holds the state of an evaluation. clock.go reads the graph by ticks; span.go,
// series.go and node.go are the data. step.go and walk.go follow an axis, order.go knows
// document order, value.go and scalar.go make values, binding.go resolves the query's
// prefixes and namespace.go the document's, id.go finds elements by ID, files.go makes one tree
// of a collection, and changes.go is the tree of changes. memo.go, nameindex.go, sideways.go,
// shortcut.go, nodetext.go and search.go only make things faster. So do six files for scripts,
// which run many queries on one graph: requirement.go reads what predicates ask of an element,
// key.go makes a step's key of that, fieldindex.go lists elements by it, keyindex.go keeps those
// lists up to date, lookup.go takes steps by them, and position.go by lists of children.
//
// # Errors
//
// The compiler and a run each keep their first error. After one, a run's walks find nothing
// more and its predicates pass nothing, so it soon ends, and its result is thrown away.
//
// # Adding a function
//
// Add a row to the table in functions.go, with its name, its arity and its types. If it maps
// scalars to a scalar, as starts-with does, the row's apply is all that it needs: the engine
// calls that wherever an argument changes. If it reads nodes or the context, leave apply out
// and add a case to compiler.call; "name" and "sum" are models. Then give the oracle its plain
// definition in oraclecall_test.go, add a template to randomquery_test.go so that the two are
// compared, and describe it in docs/evo-path.md. A form with a syntax of its own, such as
// ts(), starts in package xpath, and gets a case in compiler.translate.
package engine
