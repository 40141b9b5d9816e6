// Package xmltext reads and writes XML with namespaces, and loses nothing: a [Tree] that
// [Parse] returns is written back byte for byte. External entities are never opened.
//
// A document is a sequence of nodes. Each has a value, held as it was written, and a
// [Shape]: its kind, its name and all the formatting around the value. Few shapes serve a
// whole document, so a node costs a few integers.
//
// # Terms
//
//   - The meaning of a value is its data: "a&amp;b" means "a&b". To spell is to go the other way.
//   - A gap is text that is formatting and not data, such as the indentation between elements.
//     White space is a gap unless its element also holds other text, or xml:space preserves it.
//   - Late text is white space that was taken for a gap before such other text turned up.
//   - A pair holds a spelling and its meaning in one string, where the meaning depends on the DOCTYPE.
//   - A hidden node comes from an entity or a default in the DOCTYPE, so it is not written itself.
//   - A patch restores the bytes that decoding and encoding again would change.
//
// # Files
//
// shape.go and tree.go are the data. Reading begins in parse.go, under options.go:
// decode.go turns the bytes into UTF-8, by one of the encodings of encoding.go. Then
// dtd.go, tag.go and content.go follow the grammar, on the scanner of scan.go
// and the characters of chars.go. The parser fails by a panic that Parse and ParseFragment
// catch. writer.go writes nodes, and escape.go spells new values. stream.go has the parts that
// the reader of evoXML shares, and verbatim.go those for the merge.
// place.go finds an element's line, for the readers that stand on a tree.
package xmltext
