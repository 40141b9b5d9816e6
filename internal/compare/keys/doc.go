// Package keys finds what tells an element from its siblings. The comparison, the printed paths
// and the merge all ask it, so they agree.
//
// A field is a value that might identify an element: an attribute, a child that holds only text,
// or the element's own text. A family is the siblings of one name. A column is what one field
// looks like across a family, in one version or in two. A key is one column, or several together.
// A field's tier is how much its name alone says that it is a key.
//
// names.go judges names and values, and fields.go reads an element's fields from a Tree (tree.go).
// survey.go gathers columns and chooses among them, and compound.go combines them. labels.go finds
// keys that stand before an element and not in it. siblings.go puts these together for a caller
// that has one tree and wants an answer.
//
// # Adding a key rule
//
//  1. Add an example that comes out wrong, and one that must stay as it is, to keyExamples in treediff's
//     identity_examples_test.go. An example of a printed path goes in pathExamples, in its rules_test.go.
//  2. In rules/rules.go, give the rule or its threshold a field in Table, with its reason, and a value in
//     the variable standard. One more name for a key needs only an entry in KeyNames there.
//  3. Apply it: in names.go if it is about a name or a value, in fields.go if it is about where a key
//     may stand, in survey.go if it is about which column wins. It must not name a vocabulary.
//  4. Run treediff's TestEveryRuleMatters. It turns each rule off in turn, and fails unless an example then
//     comes out wrong. If the field's zero does not turn your rule off, put a value that does in spoilt.
//  5. Describe it, with the example, in docs/identity.md.
package keys
