package engine

import (
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// An ID names one element of a document. The files of a collection often use the same IDs, so
// there id() looks in its context's own file first, and failing that in all of them.

// fileID is an ID within the file that an edge leads to or, for None, anywhere.
type fileID struct {
	file graph.Row
	id   string
}

func (c *compiler) id(arg *expr) *expr {
	if arg.typ != NodeSet {
		arg = c.convert(arg, String)
	}
	e := derived(NodeSet, arg)
	c.callsID = true
	fromOwnFile := c.overFiles && c.inPredicate && c.tree == dataTree
	if fromOwnFile {
		e.reach = 0
	}
	e.nodes = func(r *run, f focus, _ need) nodeSet {
		found := r.borrow()
		file := graph.None
		if fromOwnFile {
			file = r.fileEdge(f.node)
		}
		r.eachValue(arg, f, func(p piece) {
			for id := range strings.FieldsFuncSeq(p.text, isSpace) {
				found = r.appendHolders(found, r.idIndex(id), fileID{file: file, id: id}, p.span)
			}
		})
		return nodeSet{entries: r.distinct(found)}
	}
	return e
}

func (r *run) appendHolders(found []entry, index map[fileID][]entry, key fileID, s span) []entry {
	var room smallSet
	open := room.of(s) // the ticks at which the file has no holder
	for _, holder := range index[key] {
		r.poll()
		holder.span = holder.clip(s)
		if !holder.empty() {
			found = r.add(found, holder)
			open = open.without(holder.span)
		}
	}
	for i := 0; i < len(open) && key.file != graph.None; i++ {
		found = r.appendHolders(found, index, fileID{id: key.id}, open[i])
	}
	return found
}

// idIndex returns the elements that have each id over the window, or at least those that have the one wanted.
func (r *run) idIndex(wanted string) map[fileID][]entry {
	if r.memory.ids != nil {
		return r.memory.ids
	}
	if elements, ok := r.mayHaveID(wanted); ok {
		return r.byID(elements)
	}
	w := walker{run: r, test: &test{kinds: kindsOf(xmltext.Element)}, out: r.borrow()}
	w.content(entry{span: r.memory.window}, true)
	r.memory.ids = r.byID(w.out)
	r.release(w.out)
	return r.memory.ids
}

// byID lists elements, which are in document order, by their ids. Of several in a file, the first has an id.
func (r *run) byID(elements []entry) map[fileID][]entry {
	index := map[fileID][]entry{}
	var keys []fileID
	for _, e := range elements {
		r.eachID(e, func(id string, s span) {
			key := fileID{file: r.fileEdge(e.node), id: id}
			if index[key] == nil {
				keys = append(keys, key)
			}
			index[key] = append(index[key], entry{node: e.node, span: s})
		})
	}
	for _, key := range keys {
		if len(index[key]) > 1 {
			index[key] = r.keepWindow(r.memory.window, index[key], window{first: 1, last: 1})
		}
		if key.file != graph.None {
			anywhere := fileID{id: key.id}
			index[anywhere] = append(index[anywhere], index[key]...)
		}
	}
	return index
}

// eachID visits the IDs that an element has over its span.
func (r *run) eachID(element entry, visit func(id string, s span)) {
	r.eachAttribute(r.g.Node(element.edge), element.span, func(_, attribute graph.Row, live span) bool {
		for !live.empty() {
			shape, part := r.cutShape(attribute, &live)
			if shape.Has(xmltext.IsID) || shape.Name == "xml:id" {
				id, _ := r.cutMeaning(attribute, &span{from: part.from, to: part.to})
				visit(strings.TrimFunc(id, isSpace), part)
			}
		}
		return true
	})
}
