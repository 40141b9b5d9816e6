package treediff

import (
	"iter"
)

// Op is the kind of an Edit.
type Op uint8

// The kinds of edit.
const (
	Create Op = iota
	Remove
	Update
	Move
	Rename
)

func (op Op) String() string { return [...]string{"create", "remove", "update", "move", "rename"}[op] }

// Edit is one step from the old document to the new. An Update of an element changes the
// text that is all its content.
type Edit struct {
	Op       Op
	Old, New Index // the node on each side, or 0

	// Where a created or moved node goes, in the new tree: its parent, the sibling that it
	// follows, which is in place already, and the next sibling that stays. Attributes and
	// content are separate lists, and 0 is the end of either.
	Parent, After, Before Index

	// Hollow marks a created subtree into which older nodes move. Edits follow for each of
	// its children, and those that are creations are marked Inner.
	Hollow, Inner bool
}

// Documents returns the two sides.
func (m *Match) Documents() (old, new *Document) { return m.old.Document, m.new.Document }

// Edits yields edits that, applied in order, turn the old document's data into the new one's.
func (m *Match) Edits() iter.Seq[Edit] {
	return func(yield func(Edit) bool) {
		w := &editWalk{Match: m, yield: yield}
		if m.new.IsForest() {
			w.files()
		} else {
			w.children(0, 0)
		}
		for _, old := range w.emptied {
			w.emit(Edit{Op: Remove, Old: old})
		}
	}
}

type editWalk struct {
	*Match
	yield   func(Edit) bool
	stopped bool
	emptied []Index // subtrees to remove once their survivors have moved out
}

func (w *editWalk) emit(e Edit) { w.stopped = w.stopped || !w.yield(e) }

// pair emits the edits within two partners.
func (w *editWalk) pair(old, new Index) {
	if w.exact[new] || w.stopped {
		return
	}
	if w.old.Name(old) != w.new.Name(new) {
		w.emit(Edit{Op: Rename, Old: old, New: new})
	}
	if !w.new.isElement(new) {
		if w.old.Meaning(old) != w.new.Meaning(new) {
			w.emit(Edit{Op: Update, Old: old, New: new})
		}
		return
	}
	w.attributes(old, new)
	oldText, oldAtomic := w.old.AtomicValue(old)
	newText, newAtomic := w.new.AtomicValue(new)
	if !oldAtomic || !newAtomic {
		w.children(old, new)
	} else if oldText != newText {
		w.emit(Edit{Op: Update, Old: old, New: new})
	}
}

func (w *editWalk) attributes(old, new Index) {
	for a, end := old+1, w.old.Content(old); a < end; a++ {
		if !w.old.matched(a) {
			w.emit(Edit{Op: Remove, Old: a})
		}
	}
	var after Index
	for b, end := new+1, w.new.Content(new); b < end; after, b = b, b+1 {
		if a := w.Old(b); a != 0 {
			w.pair(a, b)
		} else {
			w.emit(Edit{Op: Create, New: b, Parent: new, After: after})
		}
	}
}

func (w *editWalk) children(old, new Index) {
	as, bs := w.old.content(old), w.new.content(new)
	var from place
	var after Index
	for _, to := range append(w.stayers(as, bs), place{x: int32(len(as)), y: int32(len(bs))}) {
		for _, a := range as[from.x:to.x] {
			if !w.old.matched(a) {
				w.leave(a)
			}
		}
		var stayer Index
		if int(to.y) < len(bs) {
			stayer = bs[to.y]
		}
		for _, b := range bs[from.y:to.y] {
			w.arrive(Edit{New: b, Parent: new, After: after, Before: stayer})
			after = b
		}
		if stayer != 0 {
			w.pair(as[to.x], stayer)
		}
		from, after = place{x: to.x + 1, y: to.y + 1}, stayer
	}
}

// leave emits the removal of a node, now or once its survivors have moved out.
func (w *editWalk) leave(old Index) {
	if w.old.holdsMatched(old) {
		w.emptied = append(w.emptied, old)
	} else {
		w.emit(Edit{Op: Remove, Old: old})
	}
}

// arrive emits the creation of a node or its move, and the edits within it.
func (w *editWalk) arrive(e Edit) {
	e.Old = w.Old(e.New)
	if e.Old != 0 {
		e.Op, e.Inner = Move, false
		w.emit(e)
		w.pair(e.Old, e.New)
		return
	}
	e.Op, e.Hollow = Create, w.new.Kind(e.New).HasChildren() && w.new.holdsMatched(e.New)
	w.emit(e)
	if !e.Hollow {
		return
	}
	var after Index
	for _, child := range w.new.content(e.New) {
		w.arrive(Edit{New: child, Parent: e.New, After: after, Inner: true})
		after = child
	}
}
