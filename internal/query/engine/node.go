package engine

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// node is an XPath node: an edge of the graph, the links by which it was reached, and which
// part of it is meant. The zero node is the document.
type node struct {
	edge graph.Row
	tag  uint32 // the via, then partBits of part
}

type part uint32

const (
	wholeNode       part = iota
	textRun              // the text node that begins with the gap before the edge
	tailGap              // the text node that is just the gap before the element's end tag
	namespaceNode        // of the element; its via holds the declaration
	changeNode           // the edge is a step, or 0 for the change root
	changeAttribute      // the via is its place in changeAttributes
	pinnedNode           // the edge is a place in run.pinned
	absentNode           // the context within at(), if that snapshot lacks the node
	partBits        = 3
)

func makeNode(edge graph.Row, via int32, p part) node {
	return node{edge: edge, tag: uint32(via)<<partBits | uint32(p)}
}

func (n node) part() part      { return part(n.tag & (1<<partBits - 1)) }
func (n node) via() int32      { return int32(n.tag >> partBits) }
func (n node) as(p part) node  { return makeNode(n.edge, n.via(), p) }
func (n node) isText() bool    { return n.part() == textRun || n.part() == tailGap }
func (n node) inChanges() bool { return n.part() == changeNode || n.part() == changeAttribute }

// root returns the root of the node's tree.
func (n node) root() node {
	if n.inChanges() {
		return changeRoot()
	}
	return node{}
}

// entry is a node over a span. A node that comes and goes has several.
type entry struct {
	node
	span
}

// via is a link to an element that has been moved or shared, within an outer via. Via 0
// stands for no link at all, and any other is its place in run.vias plus 1.
type via struct {
	link         graph.Row
	outer, depth int32
}

// mostVias bounds the places at which one query finds moved or shared elements.
const mostVias = 4 * limit.SharedExpansion

func (r *run) viaOf(id int32) via {
	if id == 0 {
		return via{}
	}
	return r.vias[id-1]
}

func (r *run) enter(outer int32, link graph.Row) int32 {
	v := via{link: link, outer: outer, depth: r.viaOf(outer).depth + 1}
	id := r.viaIDs[v]
	if id == 0 {
		if len(r.vias) >= mostVias {
			r.fail(limit.Exceeded("expansion of shared nodes over all time", mostVias, "elements"))
		}
		if r.viaIDs == nil {
			r.viaIDs = map[via]int32{}
		}
		r.vias = append(r.vias, v)
		id = int32(len(r.vias))
		r.viaIDs[v] = id
	}
	return id
}

// inside returns an element's row, and the via of its children.
func (r *run) inside(n node) (graph.Row, int32) {
	row := r.g.Node(n.edge)
	if row != n.edge {
		return row, r.enter(n.via(), n.edge)
	}
	return n.edge, n.via()
}

// kind returns the kind of a whole node.
func (r *run) kind(n node) xmltext.Kind { return r.g.Kind(r.g.Node(n.edge)) }

// hasContent reports whether a node is an element or the document.
func (r *run) hasContent(n node) bool { return n.part() == wholeNode && r.kind(n).HasChildren() }

// isChild reports whether a node is among its parent's children, as no attribute is.
func (r *run) isChild(n node) bool {
	switch n.part() {
	case wholeNode:
		return n.edge != graph.Root && r.kind(n) != xmltext.Attribute
	case changeNode:
		return n != changeRoot()
	}
	return n.isText()
}

// parent returns a node's parent in XPath, which is never a file.
func (r *run) parent(n node) (node, bool) {
	parent, ok := r.holder(n)
	if r.isFile(parent) {
		return node{}, true
	}
	return parent, ok
}

// holder is parent, but gives a file for what stands at its top.
func (r *run) holder(n node) (node, bool) {
	switch n.part() {
	case tailGap:
		return n.as(wholeNode), true
	case namespaceNode:
		return makeNode(n.edge, r.viaOf(n.via()).outer, wholeNode), true
	case changeAttribute:
		return makeNode(n.edge, 0, changeNode), true
	case changeNode:
		return r.changeParent(n), n != changeRoot()
	}
	row := r.g.Parent(n.edge)
	if n.via() != 0 {
		v := r.viaOf(n.via())
		if r.g.Node(v.link) == row {
			return makeNode(v.link, v.outer, wholeNode), true
		}
	}
	return makeNode(row, n.via(), wholeNode), n.edge != graph.Root
}

// life returns the ticks of the window at which an element, or a root, is in its place.
func (r *run) life(n node) span {
	s := r.memory.window
	for ; n.edge != graph.Root && !n.inChanges(); n, _ = r.holder(n) {
		s = r.during(n.edge, s)
	}
	return s
}

// appendChild appends the XPath node that one of a parent's edges is, or is part of.
func (r *run) appendChild(list []entry, parent entry, edge graph.Row) []entry {
	if r.g.Kind(r.g.Node(edge)) != xmltext.Text {
		_, via := r.inside(parent.node)
		return r.add(list, entry{node: makeNode(edge, via, wholeNode), span: parent.span})
	}
	w := walker{run: r, test: &test{kinds: kindsOf(xmltext.Text)}, out: r.borrow()}
	w.content(parent, false)
	for _, text := range w.out {
		r.scanText(text, func(s span, _ string, from graph.Row) {
			if from == edge {
				list = r.add(list, entry{node: text.node, span: s})
			}
		})
	}
	r.release(w.out)
	return list
}
