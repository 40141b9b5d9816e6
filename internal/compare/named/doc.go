// Package named recognises what a person did in the edits that treediff lists: one edit made in
// many places, a key renamed with its references, two entries merged. It only groups edits, so
// a wrong guess can mislabel a change but never lose one.
//
// # Terms
//
//   - A field is an attribute, or an element that holds only text. Its holder is its parent.
//   - A label is a field's name with its holder's: @id of part. A family is the fields of one
//     label in one file.
//   - A token is a part of a value that may name a key: all of it, an item of a list, or a word.
//   - A swap is a token that gave way to another in the same place.
//   - A reference is a field with a token that is the value of a key.
//   - A link is a merge, a split or a join: a group that also says which elements became which.
//
// # Files
//
// rules.go has every threshold. [Find], in named.go, lets each kind of change claim edits in
// turn: spelling.go (reprefix, reflow), links.go (on the evidence of references, in redirect.go,
// and of children, in rehome.go), rekey.go, renumber.go, and bulk.go (bulk, reorder). They read the trees through
// side.go and family.go, and values through tokens.go. [Schedule], in schedule.go, puts each group's edits side
// by side, as a commit must.
package named
