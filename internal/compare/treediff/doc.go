// Package treediff finds which nodes of two trees are the same node, and from that the
// edits that a person would say lie between them.
//
// It works down from the roots. Among the children of a matched pair it trusts, in order: labels,
// equal subtrees, keys weighed against content, and similar content. What is left is compared across
// parents, for moves, wrapping and unwrapping, and only then paired by order. Formatting plays no
// part, and the same input always gives the same result. Every threshold is in package rules, and
// the doc of package keys tells how to add a rule.
//
// Two nodes that are the same are partners, and a node that has none yet is loose. A family is the
// siblings of one name. A stray is a loose node in a subtree that came or went.
//
// document.go hashes each subtree, same.go bears a hash out, and match.go walks down the two trees. For
// the children of a pair it calls on labels.go, equal.go, groups.go and similar.go in turn. groups.go pairs a family by
// its keys, unless evidence.go finds that its content (content.go) says otherwise; keys.go says when
// different keys forbid a pair. rekeyed.go pairs elements whose key was corrected, and moves.go takes
// the strays. files.go does all this for the files of a collection. edits.go turns the pairs into
// edits. sequence.go aligns two lists, and words.go two texts. spaces.go cuts a value into words.
package treediff
