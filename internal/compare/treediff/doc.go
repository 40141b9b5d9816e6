// Package treediff finds which nodes of two trees are the same node, and from that the
// edits that a person would say lie between them.
//
// It works down from the roots. Among the children of a matched pair it trusts, in order:
// equal subtrees, keys, and similar content. What is left is compared across parents, for
// moves, wrapping and unwrapping, and only then paired by order. Formatting plays no part,
// and the same input always gives the same result.
//
// document.go hashes each subtree, and match.go walks down the two trees. For the children of a
// pair it calls on equal.go, then on groups.go and keys.go, then on similar.go. moves.go takes
// the strays: the nodes that are left with no partner. edits.go turns the pairs into edits.
// sequence.go aligns two lists, and words.go two texts.
package treediff
