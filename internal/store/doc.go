// Package store keeps documents' graphs in SQLite or PostgreSQL. docs/format.md specifies what
// is stored.
//
// A graph only grows, so a write stores just what it has gained.
//
//   - A segment is what one write gained, as two streams: structure and text.
//   - The pack is the first segment. Later ones are folded into it once they are many or large.
//   - A chunk is a piece of a stream, compressed by itself. It is one row of c2d_chunks.
//   - A manifest lists a document's segments, with a checksum for each chunk. It is one row of
//     c2d_documents, and changes with every write, so it also tells whether a held graph is current.
//   - A bundle is one segment with the whole history of some of a collection's files. The
//     collection's head is two more: its spine, with the records, and the catalog of its bundles.
//   - A ready snapshot is a cache of a packed document's newest state.
//   - A key is what the tables call a document. It is the name, but see postgresnames.go.
//
// location.go opens a store, and store.go runs transactions. load.go reads a document, write.go
// changes one, and list.go names them all; manifest.go and compress.go turn graphs into rows and
// back. collection.go reads collections, and bundles.go writes them. latest.go reads just the
// newest state, from ready.go's cache if it can.
//
// What differs between the databases is behind the interface backend: sqlite.go, with
// turns.go for its writers, and postgres.go, with postgresconfig.go for its parameters.
package store
