// Package evoxml writes an evo-graph as XML, and reads it back.
//
// There are two forms. Each holds the whole history: ids, changes, lineage, records, tags,
// keys, and the formatting that gives every snapshot back byte for byte. docs/evoxml.md
// specifies them.
//
// # Writing
//
// write.go writes the changes, and writedata.go the nodes with their versions,
// through the tags of markup.go. They leave out the formatting that layout.go can predict.
// records.go writes and reads the records and what stands beside them.
//
// # Reading
//
// A file lists its data node by node and its changes after that, but a graph grows change by
// change. So reading has three stages, and a fault in any of them is a panic that [Read] catches.
//
//  1. Parse (parse.go, parsedata.go). Each element of the data becomes an entry, and each
//     change a step. The bytes come through input.go, scan.go and tag.go.
//  2. Resolve (resolve.go, link.go). Ids are followed, and the lists of children in a node's
//     versions become edges, each with the steps that begin and end it.
//  3. Build (build.go, buildchange.go). The steps are played into a graph, which is then checked.
//
// # Why it has a tokenizer of its own
//
// The project's XML reader holds a whole file and a tree of it, so that it can give the bytes
// back. In the paper's form each version lists all its children again, so a file is many times
// larger than its graph, and may be larger than that reader takes. scan.go and tag.go keep one
// tag at a time; BenchmarkTokenizers compares the two. The rules for encodings, characters,
// references, names and namespace declarations are shared.
package evoxml
