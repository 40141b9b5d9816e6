// Package edit applies snap changes to a graph, one at a time, and refuses those that would
// leave a snapshot ill-formed or past a limit. Scripts, edits to an etree document and
// reverts all go through it; a commit of a whole file does not (see package commit).
//
// [Run] makes one record: it hands an [Editor] to the caller, who calls Create, Remove,
// Update and the rest. A change is checked once it is made, so after an error the graph must
// be rolled back, which Run does.
//
// # Terms
//
//   - A gap is white space that is formatting and not data. A node's lead is the gap before it.
//   - A [Place] is where the caller wants a child. A slot is that place, found in the parent's list.
//   - A scope is a complex change that is still open. Its parts must lie within its node.
//   - A block is a run of changes that share one instant ([Editor.AtOnce]). Only the state at its
//     end must be well-formed, so its checks wait until then.
//   - An element that holds only text has that text as its value, with no id. When the element
//     gains a child, the value is promoted to a text node.
//   - A seam is where two texts meet. Each can be legal, and the two together spell "]]>".
//   - To unfold an element is to write out the entities that brought markup into it, so that
//     the markup can change.
//
// # Files
//
// editor.go has records, instants and complex changes, changes.go the basic changes to children, and
// restate.go those to names and values. Each of those calls on wellformed.go for names and
// namespaces, growth.go for the limits,
// layout.go for indentation, spelling.go for escapes and entities, and skip.go for the
// neighbours of an edge. revert.go undoes a change,
// and conflict.go names the later work that stands in its way. files.go keeps the
// files of a collection apart, and revertfiles.go undoes their coming, going and renaming.
package edit
