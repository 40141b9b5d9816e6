// Package gitimport records the history of a file in git as a document, and that of a folder as a collection.
//
// An import has three stages.
//
//   - The plan lists the revisions to record: the commits on one line, each with the files that
//     it changed. planfile.go follows a file through renames, and planfolder.go a folder. Both go
//     on from the last commit that the store has.
//   - prepare.go reads and parses each revision, which feed.go has it do ahead, on other cores.
//     For a merge, authors.go finds which commit of a side branch made each node.
//   - import.go records the revisions, many to a transaction.
//
// An ordinary import only ever adds records. A mirror, in mirror.go, is for the index of a work
// tree: it also takes records back, so as to be what a fresh import would give. stale.go
// remembers which of its files are behind.
package gitimport
