package evoxml

import (
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// reign is the steps that one element of the file speaks for: from start, up to but not including end.
type reign struct{ start, end graph.Step }

const never = graph.Step(math.MaxInt32)

// listing is how an edge stands in the list of a version's children.
type listing struct {
	within       graph.Step // at which the version begins
	begins, ends graph.Step // each is 0 if it goes without saying
	ahead        int        // of how many edges that ended before the version began
}

func (w *writer) list(l listing) {
	if l.begins != 0 {
		w.moment("ts", "by", l.begins, l.within, 0)
	}
	if l.ends != 0 {
		w.moment("te", "until", l.ends, l.within, -1)
	}
	if l.ahead != 0 {
		w.number("ahead", int64(l.ahead))
	}
}

// state is a row's shape and its value as held.
type state struct {
	shape xmltext.Shape
	value string
}

func (s state) meaning() string { return s.shape.Meaning(s.value) }

func (w *writer) stateAt(row graph.Row, s graph.Step) state {
	v := w.g.Head()
	if w.g.Restated(row) {
		v = w.g.After(s)
	}
	return state{shape: *v.Shape(row), value: v.Value(row)}
}

// evolutions returns the changes whose versions of a node have elements of their own.
func (w *writer) evolutions(node graph.Row) []graph.Step {
	if !w.evolves[node] {
		return nil
	}
	return w.g.Evolutions(node)
}

// reignOf returns the reign and the id of a node's nth version.
func (w *writer) reignOf(node graph.Row, n int) (reign, graph.ID) {
	evolutions := w.evolutions(node)
	r, id := reign{start: w.born[node], end: never}, w.g.ID(node)
	if n > 0 {
		r.start, id = evolutions[n-1], w.g.Change(evolutions[n-1]).Version
	}
	if n < len(evolutions) {
		r.end = evolutions[n]
	}
	return r, id
}

// lists reports whether an edge of a node belongs in the element for a reign.
func (w *writer) lists(r reign, edge graph.Row) bool {
	born, ended := w.born[edge], w.g.Ended(edge)
	return born < r.end && (ended == 0 || ended > r.start || born >= r.start)
}

// startNode begins an element for a node, and reports whether its name is the node's own.
func (w *writer) startNode(node graph.Row, shape *xmltext.Shape) (named bool) {
	named = shape.Kind == xmltext.Element && !strings.HasPrefix(shape.Name, "evo:")
	switch {
	case named:
		w.start(shape.Name)
	case w.g.IsFile(node):
		w.start("evo:file")
	default:
		w.start("evo:" + kindTags[shape.Kind])
	}
	return named
}

// version writes a node's nth version, which in the compact form is the whole node.
func (w *writer) version(node graph.Row, n int, l listing) {
	if w.err != nil {
		return
	}
	g, kind := w.g, w.g.Kind(node)
	r, id := w.reignOf(node, n)
	var c content
	for edge := g.FirstEver(node); edge != graph.None; edge = g.NextEver(edge) {
		if w.lists(r, edge) {
			c.note(g.Kind(g.Node(edge)))
		}
	}
	is, was := w.stateAt(node, r.start), state{}
	named := w.startNode(node, &is.shape)
	w.id("id", id)
	if n == 0 {
		change := g.Change(r.start)
		created := change.Op == graph.Create && change.Subject == node
		was.shape = w.layout.firstShape(kind, w.settings[g.Parent(node)], w.settings[node], c, created)
		w.list(l)
	} else {
		_, previous := w.reignOf(node, n-1)
		w.number("ts", int64(g.Instant(r.start)))
		w.id("previous", previous)
		was = w.stateAt(node, r.start-1)
		was.shape.Tail = w.layout.tail(kind, w.settings[node], c)
	}
	switch {
	case node == graph.Root && g.IsCollection():
		was = is // it has no bytes of its own
	case kind == xmltext.Document:
		w.documentData(node, was, is)
	case !named:
		w.unless("name", is.shape.Name, "")
		if kind.HasValue() && kind != xmltext.Text {
			w.attribute("value", is.meaning())
		}
	}
	w.formatting(was.shape, is)
	if c.text || kind == xmltext.Text {
		w.keepInline()
	}
	if kind == xmltext.Text {
		w.text(is.meaning())
	}
	w.laterStates(node, r)
	w.children(node, r, c)
	w.end()
}

func (w *writer) documentData(node graph.Row, was, is state) {
	if node != graph.Root {
		var oldPath, path string
		oldPath, was.value = xmltext.SplitFileValue(was.value)
		path, is.value = xmltext.SplitFileValue(is.value)
		w.unless("path", path, oldPath)
	}
	w.unless("encoding", is.shape.Name, was.shape.Name)
	w.unless("patch", is.value, was.value)
}

// formatting writes how a state's formatting differs from what the reader would take it for.
func (w *writer) formatting(base xmltext.Shape, is state) {
	w.unless("lead", is.shape.Lead, base.Lead)
	w.unless("mid", is.shape.Mid, base.Mid)
	w.unless("tail", is.shape.Tail, base.Tail)
	w.unless("end", is.shape.End, base.End)
	if flags := is.shape.Flags &^ spellingFlags; flags != base.Flags&^spellingFlags {
		w.attribute("flags", formatFlags(is.shape.Kind, flags))
	}
	if is.shape.Has(xmltext.Paired) {
		w.attribute("unexpanded", xmltext.Written(is.value))
	} else if !w.speltPlainly(is) {
		w.attribute("written", is.value)
	}
}

func (w *writer) speltPlainly(s state) bool {
	if s.shape.Kind == xmltext.Document || !s.shape.Kind.HasValue() {
		return true
	}
	plain, err := w.layout.spell(s.shape, s.meaning())
	return err == nil && plain == s.value
}

// statesWithin returns the last state of each step that restates a row after a reign's start.
func (w *writer) statesWithin(row graph.Row, r reign) (states []graph.State) {
	if !w.g.Restated(row) {
		return nil
	}
	all := w.g.States(row)
	for i, s := range all {
		if s.Since > r.start && s.Since < r.end && (i+1 == len(all) || all[i+1].Since != s.Since) {
			states = append(states, s)
		}
	}
	return states
}

func (w *writer) laterStates(row graph.Row, r reign) {
	was := w.stateAt(row, r.start)
	for _, s := range w.statesWithin(row, r) {
		is := state{shape: w.g.Shapes()[s.Shape], value: s.Value}
		if is == was {
			continue
		}
		w.start("evo:state")
		w.moment("ts", "by", s.Since, r.start, 0)
		if is.shape.Kind == xmltext.Document {
			w.documentData(row, was, is)
		} else {
			w.unless("name", is.shape.Name, was.shape.Name)
			w.unless("value", is.meaning(), was.meaning())
		}
		w.formatting(was.shape, is)
		w.end()
		was = is
	}
}

func (w *writer) children(node graph.Row, r reign, c content) {
	g := w.g
	values := 0
	for edge := g.FirstEver(node); c.text && edge != graph.None; edge = g.NextEver(edge) {
		if g.Kind(g.Node(edge)) == xmltext.Text && w.lists(r, edge) {
			values++
		}
	}
	for edge := g.FirstEver(node); edge != graph.None; edge = g.NextEver(edge) {
		if !w.lists(r, edge) {
			continue
		}
		l, child := w.listingOf(edge, r), g.Node(edge)
		held := reign{start: max(r.start, w.born[edge]), end: r.end}
		if ended := g.Ended(edge); ended != 0 && ended <= r.end {
			held.end = never // no later version lists the edge, so all that is left is said here
		}
		switch {
		case g.ID(child) == 0:
			w.value(edge, held, l, values == 1 && !c.markup)
		case edge == child && w.born[edge] >= r.start:
			w.version(child, 0, l)
		default:
			w.reference(edge, held.start, l)
		}
		w.laterVersions(edge, held)
	}
}

func (w *writer) listingOf(edge graph.Row, r reign) listing {
	g, l := w.g, listing{within: r.start}
	born, ended := w.born[edge], g.Ended(edge)
	// Where the previous version had the same child, only a time tells a new edge from the old.
	mistakable := w.twice[edge] || g.ID(g.Node(edge)) == 0 && w.hadValue(edge, r.start)
	if born > r.start || born == r.start && mistakable && born > w.born[g.Parent(edge)] {
		l.begins = born
	}
	if ended != 0 && (ended < r.end || ended == r.end && w.twice[edge]) {
		l.ends = ended
	}
	if born >= r.start && w.evolves[g.Parent(edge)] {
		isAttribute := func(e graph.Row) bool { return g.Kind(g.Node(e)) == xmltext.Attribute }
		for e := g.NextEver(edge); e != graph.None && !w.lists(r, e) && isAttribute(e) == isAttribute(edge); e = g.NextEver(e) {
			if w.born[e] < r.start {
				l.ahead++
			}
		}
	}
	return l
}

// hadValue reports whether the step that made a value ended another of the same element.
func (w *writer) hadValue(value graph.Row, s graph.Step) bool {
	parent := w.g.Parent(value)
	return w.born[value] == s && w.born[parent] < s && w.g.After(s-1).ValueText(parent) != graph.None
}

// value writes an element's value: as bare text, if it is alone and there is no more to say.
func (w *writer) value(row graph.Row, r reign, l listing, alone bool) {
	is, base := w.stateAt(row, r.start), xmltext.Plain(xmltext.Text, "")
	if w.born[row] < r.start {
		base = w.stateAt(row, r.start-1).shape
	}
	plain := is.shape
	plain.Flags, base.Flags = plain.Flags&^xmltext.Escaped, base.Flags&^spellingFlags
	if alone && l == (listing{within: l.within}) && plain == base && w.speltPlainly(is) &&
		!xmltext.IsBlank(is.meaning()) && !hasControls(is.meaning()) && len(w.statesWithin(row, r)) == 0 {
		w.text(is.meaning())
		return
	}
	w.start("evo:text")
	w.list(l)
	w.formatting(base, is)
	w.text(is.meaning())
	w.laterStates(row, r)
	w.end()
}

// startReference begins an element that refers to a node's nth version.
func (w *writer) startReference(node graph.Row, n int) {
	r, id := w.reignOf(node, n)
	shape := w.stateAt(node, r.start).shape
	if named := w.startNode(node, &shape); !named && shape.Kind == xmltext.Element {
		w.attribute("name", shape.Name)
	}
	w.number("ref", int64(id))
}

// reference writes an edge to a node whose element stands elsewhere, as it is at a step.
func (w *writer) reference(edge graph.Row, s graph.Step, l listing) {
	node := w.g.Node(edge)
	n, _ := slices.BinarySearch(w.evolutions(node), s+1)
	w.startReference(node, n)
	w.list(l)
	if w.born[edge] == s {
		// Paths go by a node's oldest edge, so the order of those of one step counts.
		links := w.g.Links(node)
		own, _ := slices.BinarySearch(links, edge)
		if first, _ := slices.BinarySearch(links, w.g.RowsAfter(s-1)); own > first {
			w.number("order", int64(own-first))
		}
		w.unless("lead", w.stateAt(edge, s).shape.Lead, w.layout.lead(w.g.Kind(node), w.settings[w.g.Parent(edge)]))
		w.laterStates(edge, reign{start: s, end: never})
	}
	w.end()
}

// laterVersions writes the versions that an edge's node gains during a reign. Each stands
// beside one of the node's edges, and the others that hold refer to it.
func (w *writer) laterVersions(edge graph.Row, r reign) {
	node := w.g.Node(edge)
	evolutions := w.evolutions(node)
	// A file's rename makes an edge and a version in one step, so the reign's first step counts.
	for n, _ := slices.BinarySearch(evolutions, r.start); n < len(evolutions) && evolutions[n] < r.end; n++ {
		if v := w.g.After(evolutions[n]); edge != node && !v.Live(edge) {
			break
		} else if home(v, node) == edge {
			w.version(node, n+1, listing{})
		} else if v.Live(edge) {
			_, previous := w.reignOf(node, n)
			w.startReference(node, n+1)
			w.number("previous", int64(previous))
			w.end()
		}
	}
}

// home returns a node's oldest edge that holds or, if none does, its own.
func home(v graph.View, node graph.Row) graph.Row {
	for edge := range v.EdgesEver(node) {
		if v.Live(edge) {
			return edge
		}
	}
	return node
}
