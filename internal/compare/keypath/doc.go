// Package keypath names the nodes of a snapshot by paths that evo-path takes and that select
// just that node, by key where it has one: /stock/part[@id='a1']/@bin.
//
// keypath.go builds a path step by step. For each step, family.go holds the siblings of the
// node's name, which learn.go reads. key.go writes the key that package keys finds for them, once
// glance.go or census.go has shown that it selects no other.
//
// names.go sees to namespaces, and carry.go takes what is known of large
// families from one snapshot to the next.
package keypath
