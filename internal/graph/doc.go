// Package graph holds an evo-graph, one whole history, in flat columns.
//
// # Steps
//
// A history is a sequence of steps: step 0 is the first state, and each later one is a
// change or a change of formatting. Several steps may share an instant; the snapshot at an
// instant is the state after the last step at or before it. A step does three things to
// rows: it adds them, ends them, and restates them (gives them another shape or value).
// Nothing is ever overwritten, so the graph is a set of logs that only grow, and any tail
// of them can be stored on its own.
//
// # Rows
//
// A row is an edge from a parent. Most rows are also the node that the edge leads to; a
// row of kind Link leads to an older row's node, which has been moved or shared. A
// parent's edges, past and present, are in one list whose order suits every snapshot,
// attributes first. Removing a subtree ends only its top edge.
//
// A graft is a subtree that one step added in one piece. Its rows are consecutive and in
// document order, so only its top row needs to say where it goes. A trail is the edges
// from the top of a snapshot down to a node.
//
// Every node has an id, except a text that is all of its element's content when it is
// added: that is the element's value, and changes to it evolve the element. Scripts can
// leave states that a reader of XML never gives, such as two texts side by side, a text
// next to a gap, or an empty text.
//
// # Collections
//
// A collection is a graph too. Its Root holds a document node for each file, in order of path,
// and each of those holds what a document's Root would. [View.Documents] serves both kinds.
//
// A collection is stored in shares, each a graph of its own: a spine with the records, and others
// with the histories of some files. Each step of a share knows its number in the whole, so the
// spine and any of the others can be joined into a graph with just their files. Files whose
// histories are tied, as by an element that moved between them, are a cluster, and stay in one share.
//
// # The way through the files
//
//   - graph.go and change.go hold the columns of rows and of steps.
//   - view.go reads one state, version.go follows a node through states, and index.go has
//     the look-ups that both build on first use. when.go turns a user's time into an instant.
//   - write.go appends steps and rows, and rollback.go takes them back. They check nothing:
//     internal/record does. borrow.go lends a graph that must not change.
//   - files.go has a collection's files, and split.go and union.go its shares. origin.go says
//     who made the changes that a git merge brought in.
//   - tree.go and totree.go convert from and to a tree. toxml.go writes XML, and pieces.go shares
//     that among the cores. excerpt.go leaves what is unchanged out of a tree.
//   - encode.go, and decode.go with decoderows.go and column.go, are the segments of docs/format.md.
//   - latest.go decodes only the newest state of such segments, and latestxml.go writes that.
//   - check*.go verify every invariant, for "c2d check" and for imported evoXML.
//
// A Graph may be read from several goroutines as long as none writes to it.
package graph
