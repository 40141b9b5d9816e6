// Package snapchange records snap changes in an evo-graph: from a change script, or from
// edits to an etree document.
//
// The basic changes are create, add, remove, update, clone and rename. Each becomes the
// evo-graph operations of the paper's Table II, except that a new version shares its
// children with the old one and does not copy them. docs/scripts.md describes the language.
//
// # From a script to a record
//
// [Parse] makes a list of statements (parse.go, with encoding.go, tokens.go and argument.go),
// and finds every fault that needs no document. [Script.Apply] runs them in order (run.go). It evaluates each
// argument on the state that the statements before it have left, and hands each built-in
// change (builtin.go) to the editor, which checks it and appends it to the graph. If one fails,
// all are rolled back.
//
// [Edit] (etree.go) compares the edited document with the old one, writes the difference as a
// script, and runs that.
//
// A new built-in change needs a row in the table of builtin.go, and a case in runner.builtIn.
package snapchange
