// Package merge joins two edited copies of an XML file, node by node.
//
// The three versions are the base and the two sides, ours and theirs. Package treediff says which
// nodes of a side are which of the base, so a node is known by its index in each version. The
// result is put together from the versions' own text, and what nobody changed keeps its bytes.
//
// # Terms
//
//   - A node is new if the base lacks it. Twins are new nodes, one of each side, that are taken for one.
//   - A node arrives under a parent if it is new there, moves there, or gets another key.
//   - A disputed node cannot be merged. It is written as each side has it, where that side has it.
//   - A kept child is one that all three versions have under one parent.
//   - A label begins a group of siblings, as a key does in a property list and a heading in a flat text.
//   - A gap is the white space before a node, or before an end tag.
//   - Prose is the content of an element that holds text. It is merged word by word.
//
// # Files
//
// merge.go has the steps. version.go reads a file, and envelope.go settles the encoding and the
// line ends. node.go joins the two matches, and digest.go tells whether nodes hold the same data.
//
// The first pass looks for disputes: arrivals.go, insertions.go and rivals.go among what both sides
// brought to one parent, references.go among keys that went, disputes.go and stranded.go among removals
// and moves, and prefixes.go among namespaces.
//
// The second pass writes. write.go takes a node, list.go its attributes or children, in the order
// of order.go, neighbours.go and sorted.go, and prose.go its words, as tokens.go cuts them and hunks.go
// compares them. markup.go helps where words were marked up. gaps.go chooses the white space. output.go
// gathers the text, and sets conflicts between markers. conflict.go describes them.
package merge
