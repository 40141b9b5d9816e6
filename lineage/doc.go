// Package lineage holds the evolution base that packages coalesce and concept query:
// entities with lifespans, facts with intervals, and weighted evolution links.
//
// [Read] makes a base from a facts file, and [Write] writes one. [ReadAll] also takes RDF, and
// [WriteTurtle] writes it. [FromHistory] and [FromRDFHistory] read a document's history, and a [Builder]
// makes a base from anything else. A [Base] never changes, so any number of queries may read it at once.
//
// Text is kept in Unicode's composed form (NFC), so that "é" is one value however it was
// typed. Otherwise it stays as it is: "01" is not "1".
//
// # Files
//
// base.go is the base, index.go, dictionary.go and names.go its look-ups, time.go and period.go its
// times, and builder.go the one way to make one. A phase is one of the entities that a subject is in
// turn; a fact about a subject is stored once, however many phases it covers.
//
// sources.go tells each file's format. A facts file passes through decode.go (bytes to text), table.go and header.go
// (text to rows) and read.go (rows to facts). What a cell means may depend on the whole file: see moment.go for
// times, number.go for numbers, and objects.go for entities and literals. guard.go has the
// apostrophe that write.go puts before a cell which would be misread.
//
// history.go cuts a document's elements into phases, by the facts that historyfacts.go finds.
//
// RDF is gathered by triples.go, whose words are in vocabulary.go. Its times come from triplestimes.go
// or, for a history, tripleshistory.go. infer.go adds what RDFS entails.
package lineage
