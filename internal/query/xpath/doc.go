// Package xpath parses evo-path, which is XPath 1.0 with temporal and evolution forms, into a
// syntax tree. Package engine checks the tree's functions and types, and evaluates it.
//
// syntax.go is the tree. Operators of one precedence and the steps of a path are flat lists, so
// it is only as deep as its brackets nest. parse.go has a function for each rule of the grammar,
// with the rule as its comment, and tokens.go reads names, numbers and times with the scanner
// that all the languages share.
//
// An ordinary function needs nothing here, since any name before a bracket is a [Call]. A form
// with a syntax of its own, as ts() has, needs a type in syntax.go and a case in parser.call.
package xpath
