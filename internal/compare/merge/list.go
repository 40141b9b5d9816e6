package merge

import (
	"cmp"
	"slices"
)

// listWriter writes an element's attributes, or its content if that holds no text.
type listWriter struct {
	*lists
	part part
	rows rows
}

func (m *merger) writeList(parent node, p part) {
	w := listWriter{lists: m.newLists(parent, p), part: p}
	for _, r := range roles {
		if parent.in(r) {
			w.rows[r] = w.row(r)
		}
	}
	entries := w.arrange()
	if !w.reorders(ours) || !w.reorders(theirs) {
		w.write(entries)
		return
	}
	isSplit := func(e entry) bool { return e.only != base && !m.disputed[e.node] }
	switch split := slices.ContainsFunc(entries, isSplit); {
	case p == attributes && split: // their order is formatting
		w.write(w.arrangeAs(w.eitherSide(), entries))
	case p == attributes || split || w.keepsBothOrders(entries):
		w.write(entries)
	default:
		m.report(parent, "two orders of its children", ours, did("reordered them"), did("reordered them otherwise"))
		m.writeBothWays(func(side role) { w.write(w.arrangeAs(side, entries)) })
	}
}

// eitherSide picks a side by what it wrote, and not by which it is.
func (w *listWriter) eitherSide() role {
	if w.versions[ours].text(w.parent[ours]) > w.versions[theirs].text(w.parent[theirs]) {
		return ours
	}
	return theirs
}

func (w *listWriter) row(r role) row {
	v := w.versions[r]
	gaps := make([]string, 0, len(w.nodes[r])+1)
	for _, n := range w.nodes[r] {
		gaps = append(gaps, v.lead(n[r]))
	}
	last := v.tail(w.parent[r])
	if w.part == attributes {
		last = v.Shape(w.parent[r]).Mid
	}
	return row{present: true, gaps: append(gaps, last)}
}

func (w *listWriter) spot(n node) spot {
	s := spot{missing, missing, missing}
	for _, r := range roles {
		if at, found := w.position(r, n); found {
			s[r] = at
		}
	}
	return s
}

func (w *listWriter) write(entries []entry) {
	outer := w.indent
	neighbour := w.firstKept(entries)
	previous := start
	for _, e := range entries {
		here := w.spot(e.node)
		if !slices.Contains(here[:], missing) {
			neighbour = e.node
		} else if side := onlySide(here); side != base && neighbour != nowhere && w.part == content {
			w.indent = w.reindentLike(side, neighbour)
		}
		if gap, found := w.restyledGap(previous, here, neighbour); found && e.only == base {
			w.out.write(gap)
			w.writeNode(e.node)
		} else {
			w.writeEntry(e, previous, here)
		}
		w.indent = outer
		if e.only == base {
			previous = here
		}
	}
	w.writeGap(&w.rows, previous, w.rows.end())
}

// restyledGap returns the gap beside what one side inserted, if the other has spread the list over lines or
// put it on one. It goes by the gaps before a neighbour that all three versions have.
func (w *listWriter) restyledGap(x, y spot, neighbour node) (gap string, found bool) {
	side := cmp.Or(onlySide(y), onlySide(x))
	if side == base || neighbour == nowhere || w.part == attributes {
		return "", false
	}
	leadIn := func(r role) string { return w.versions[r].lead(neighbour[r]) }
	own, _ := w.rows.between(x, y)
	old, others := leadIn(base), leadIn(side.other())
	return others, own == old && leadIn(side) == old && (old == "") != (others == "")
}

// firstKept returns the first of the entries that all three versions have in this list.
func (w *listWriter) firstKept(entries []entry) node {
	for _, e := range entries {
		if here := w.spot(e.node); !slices.Contains(here[:], missing) {
			return e.node
		}
	}
	return nowhere
}

func (w *listWriter) writeEntry(e entry, previous, here spot) {
	if e.only == base {
		w.writeGap(&w.rows, previous, here)
		w.writeNode(e.node)
		return
	}
	if !w.disputed[e.node] {
		w.report(e.node, twoPlaces, ours, w.tellPlace(ours, e.node), w.tellPlace(theirs, e.node))
	}
	w.writeBothWays(func(side role) {
		if side == e.only {
			w.out.write(w.rows[side].gaps[here[side]])
			w.writeNode(e.node)
		}
	})
}

func (w *listWriter) tellPlace(side role, n node) deed {
	at, _ := w.position(side, n)
	if at == 0 {
		return did("put it first")
	}
	return didAt("put it after", w.nodes[side][at-1])
}

func (m *merger) writeGap(rs *rows, x, y spot) {
	gap, from := rs.between(x, y)
	m.out.write(m.indent.apply(gap, from))
}
