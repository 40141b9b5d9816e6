// Package commit records an edited file as the next state of a graph: the edits that
// treediff finds become snap changes, and whatever else differs is formatting.
//
// [Writer.Commit], in commit.go, takes these steps:
//
//  1. It reads the latest state as a tree whose nodes are tied to the graph's rows (snapshot.go).
//  2. It has treediff match that tree with the file's.
//  3. It makes the graph agree with the tree where a script has left them apart (format.go).
//     A shared node stands under several parents, and is copied where the file changes one of
//     them. An irregular element has children that no reader would see apart, such as two
//     texts side by side, and gets those that a reader sees.
//  4. It applies the edits, as the parts of one complex change (apply.go). Those that package
//     named groups become complex changes within it (named.go).
//  5. It gives every node the file's spelling (format.go).
//  6. It writes the new state out, and compares that with the file byte for byte.
//
// Of a large document it first tries those steps on excerpts, which leave out the runs of siblings
// that are unchanged (abridge.go, excerpt.go).
package commit
