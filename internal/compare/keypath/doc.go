// Package keypath names the nodes of a snapshot by paths that evo-path takes and that select
// just that node, by key where it has one: /stock/part[@id='a1']/@bin.
//
// keypath.go builds a path step by step. For each step, family.go looks at the siblings of the
// node's name, and key.go picks the attribute or child that tells the node from them.
package keypath
