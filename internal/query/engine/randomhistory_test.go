package engine_test

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

type dice struct{ *rand.Rand }

func newDice(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 1))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// historian writes a random history, with every state that scripts can leave.
type historian struct {
	dice
	*graph.Graph
	instant graph.Instant
}

func randomHistory(d dice, size, records int) *graph.Graph {
	h := &historian{dice: d, Graph: graph.New(xmltext.Shape{Tail: "\n"}, "")}
	h.addNode(graph.Root, xmltext.Element)
	return h.write(size, records)
}

// randomCollection has files that come, go and are renamed, and elements that move between them.
func randomCollection(d dice, size, records int) *graph.Graph {
	h := &historian{dice: d, Graph: graph.NewCollection()}
	for range 2 + d.IntN(2) {
		h.addFile()
	}
	return h.write(size, records)
}

func (h *historian) freePath() string {
	for {
		path := pick(h.dice, "1", "2", "3", "a", "a/b", "x", "y")
		if h.Head().File(path) == graph.None {
			return path
		}
	}
}

func (h *historian) addFile() graph.Row {
	file := h.AddDataNode(graph.Root, graph.None, h.Intern(xmltext.Shape{Tail: "\n"}), h.freePath(), h.NewID())
	h.addNode(file, xmltext.Element)
	for h.oneIn(3) {
		h.addNode(file, xmltext.Comment)
	}
	return file
}

func (h *historian) changeFiles() {
	files := slices.Collect(h.Head().Documents())
	file := pick(h.dice, files...)
	// An instant of its own keeps the file in some snapshot.
	h.bindPrefixes()
	h.instant++
	switch {
	case len(files) > 1 && h.oneIn(3):
		h.remove(h.Head().Edge(file))
	case len(files) < 5 && h.oneIn(2):
		h.ApplyAtomicChange(graph.Create, graph.Root, h.instant)
		h.SetSubject(h.addFile())
	default:
		h.ApplyAtomicChange(graph.Rename, file, h.instant)
		h.RenameFile(h.Head().Edge(file), h.freePath())
	}
}

func (h *historian) write(size, records int) *graph.Graph {
	d := h.dice
	for range size {
		h.addNode(h.element(), h.kind())
	}
	h.bindPrefixes()
	for i := range records {
		h.AppendRecord(graph.Record{Date: time.Unix(int64(i)*86400, 0), Author: pick(d, "x", "y"), Message: h.text()})
		h.instant += pick[graph.Instant](d, 1, 1, 1, 3)
		h.change(0)
		h.bindPrefixes()
	}
	return h.Graph
}

func (h *historian) kind() xmltext.Kind {
	const e, a, t = xmltext.Element, xmltext.Attribute, xmltext.Text
	return pick(h.dice, e, e, e, e, e, e, a, a, a, a, t, t, t, t, xmltext.Comment, xmltext.ProcInst, xmltext.EntityRef)
}

func (h *historian) text() string {
	return pick(h.dice, "", "1", "2", "3", "0.1", "-1.7", "x", "y", "x y", " ", "en", "en-GB", `'"`)
}

func (h *historian) gap() string {
	return pick(h.dice, "", "", "", " ", "\r\n ", xmltext.Pair("<![CDATA[]]>", ""))
}

// name returns a name that the parent, if it is for an attribute, does not have yet, or "".
func (h *historian) name(kind xmltext.Kind, parent graph.Row) string {
	switch kind {
	case xmltext.Element:
		return pick(h.dice, "a", "a", "a", "b", "b", "id", "p:a", "q:a", "p:b")
	case xmltext.Attribute:
		name := pick(h.dice, "k", "k", "n", "n", "id", "p:k", "q:k", "xml:id", "xml:lang", "xmlns", "xmlns:p", "xmlns:q")
		if h.Head().Attribute(parent, name) != graph.None {
			return ""
		}
		return name
	case xmltext.ProcInst, xmltext.EntityRef:
		return pick(h.dice, "a", "b")
	}
	return ""
}

func (h *historian) value(shape *xmltext.Shape) string {
	switch prefix, declares := xmltext.DeclaredPrefix(shape.Name); {
	case declares && prefix == "":
		return pick(h.dice, "u", "v", "")
	case declares:
		return pick(h.dice, "u", "v", "w")
	case shape.Kind.HasValue():
		return h.text()
	}
	return ""
}

// edges returns the edges below a node in the latest state.
func (h *historian) edges(node graph.Row) (edges []graph.Row) {
	for edge, child := range h.Head().Children(node) {
		edges = append(append(edges, edge), h.edges(child)...)
	}
	return edges
}

func (h *historian) element() graph.Row {
	for edges := h.edges(graph.Root); ; {
		if node := h.Node(pick(h.dice, edges...)); h.Kind(node) == xmltext.Element {
			return node
		}
	}
}

// place returns an edge that a new child of some kind may follow.
func (h *historian) place(parent graph.Row, kind xmltext.Kind) graph.Row {
	places := []graph.Row{graph.None}
	for edge := h.FirstEver(parent); edge != graph.None; edge = h.NextEver(edge) {
		if isAttribute := h.Kind(h.Node(edge)) == xmltext.Attribute; isAttribute && kind != xmltext.Attribute {
			places = append(places[:0], edge)
		} else if isAttribute || kind != xmltext.Attribute {
			places = append(places, edge)
		}
	}
	return pick(h.dice, places...)
}

func (h *historian) addNode(parent graph.Row, kind xmltext.Kind) {
	shape := xmltext.Plain(kind, h.name(kind, parent))
	switch {
	case kind == xmltext.Attribute && shape.Name == "":
		return
	case kind == xmltext.Element:
		shape.Lead, shape.Tail = h.gap(), h.gap()
	case kind != xmltext.Attribute:
		shape.Lead = h.gap()
	}
	var id graph.ID
	if kind != xmltext.Text || h.Head().FirstContent(parent) != graph.None {
		id = h.NewID()
	}
	h.AddDataNode(parent, h.place(parent, kind), h.Intern(shape), h.value(&shape), id)
}

// bindPrefixes declares on the root whatever prefix the latest state leaves unbound.
func (h *historian) bindPrefixes() {
	for document := range h.Head().Documents() {
		h.bindPrefixesOn(h.Head().RootElement(document))
	}
}

func (h *historian) bindPrefixesOn(root graph.Row) {
	var visit func(trail []graph.Row)
	visit = func(trail []graph.Row) {
		node := h.Node(trail[len(trail)-1])
		if prefix, _ := xmltext.SplitName(h.Head().Name(node)); len(prefix) == 1 && h.Head().Namespace(trail, prefix) == "" {
			if h.LastStep() > 0 {
				h.ApplyAtomicChange(graph.Create, root, h.instant)
			}
			shape := xmltext.Plain(xmltext.Attribute, "xmlns:"+prefix)
			h.AddDataNode(root, graph.None, h.Intern(shape), h.value(&shape), h.NewID())
		}
		for edge := range h.Head().Children(node) {
			visit(append(slices.Clip(trail), edge))
		}
	}
	visit([]graph.Row{root})
}

func (h *historian) change(depth int) {
	if depth > 1 || h.oneIn(3) {
		h.basicChange()
		return
	}
	first := h.LastStep() + 1
	for i := range 1 + h.IntN(3) {
		if i > 0 && h.oneIn(4) {
			h.bindPrefixes()
			h.instant++
		}
		h.change(depth + 1)
	}
	if first <= h.LastStep() {
		h.ApplyComplexChange(pick(h.dice, "commit", "fix", "a b"), pick(h.dice, graph.Root, h.element()), first)
	}
}

func (h *historian) basicChange() {
	if h.IsCollection() && h.oneIn(4) {
		h.changeFiles()
		return
	}
	head, edges := h.Head(), h.edges(graph.Root)
	edge, parent := pick(h.dice, edges...), h.element()
	node := h.Node(edge)
	shape, inner := *head.Shape(node), h.Kind(h.Parent(edge)) == xmltext.Element
	switch n := h.IntN(9); {
	case h.IsFile(node):
	case n == 4 && h.IsCollection() && inner && h.Head().Edge(node) == edge && h.isUnshared(node):
		if h.linkAnywhere(parent, node) {
			h.remove(edge)
		}
	case n == 0 && inner:
		h.remove(edge)
	case n == 1 && shape.Kind.HasValue():
		h.ApplyAtomicChange(graph.Update, h.Owner(node), h.instant)
		h.Restate(node, head.ShapeID(node), h.value(&shape))
	case n == 2 && (shape.Kind == xmltext.Element || shape.Kind == xmltext.Attribute):
		if shape.Name = h.name(shape.Kind, h.Parent(edge)); shape.Name != "" {
			h.ApplyAtomicChange(graph.Rename, node, h.instant)
			h.Restate(node, h.Intern(shape), h.value(&shape))
		}
	case n == 3 && shape.Kind != xmltext.Attribute:
		h.BeginFormat(h.instant)
		if shape.Kind == xmltext.Element {
			shape.Tail = h.gap()
			h.Reshape(node, shape)
		}
		h.SetLead(edge, h.gap())
	case n == 4 || n == 5:
		if h.link(parent, node) && inner && (n == 4 || len(edges) > 60) {
			h.remove(edge)
		}
	case n == 6: // a node that may have been removed comes back
		h.link(parent, h.Node(graph.Row(1+h.IntN(h.Len()-1))))
	default:
		h.ApplyAtomicChange(graph.Create, parent, h.instant)
		rows := h.Len()
		h.addNode(parent, h.kind())
		if h.Len() > rows {
			h.SetSubject(graph.Row(rows))
		}
	}
}

func (h *historian) remove(edge graph.Row) {
	h.ApplyAtomicChange(graph.Remove, h.Parent(edge), h.instant)
	h.EndDataEdge(edge)
	h.SetSubject(edge)
}

// isUnshared reports whether a node and all below it have one edge each, so that it may move to another file.
func (h *historian) isUnshared(node graph.Row) bool {
	return !slices.ContainsFunc(append(h.edges(node), node), func(edge graph.Row) bool {
		return len(slices.Collect(h.Head().Edges(h.Node(edge)))) > 1
	})
}

// link adds an edge, unless that would share a node between files.
func (h *historian) link(parent, node graph.Row) bool {
	head := h.Head()
	elsewhere := func(edge graph.Row) bool {
		return head.Holds(h.Node(edge)) && head.DocumentOf(h.Node(edge)) != head.DocumentOf(parent)
	}
	if h.IsCollection() && slices.ContainsFunc(append(h.edges(node), node), elsewhere) {
		return false
	}
	return h.linkAnywhere(parent, node)
}

func (h *historian) linkAnywhere(parent, node graph.Row) bool {
	if h.IsFile(node) || h.Kind(node) == xmltext.Attribute || h.ID(node) == 0 {
		return false
	}
	if h.Head().Within(parent, node) || len(h.edges(node)) > 20 {
		return false
	}
	h.ApplyAtomicChange(graph.Add, parent, h.instant)
	h.AddDataEdge(parent, h.place(parent, h.Kind(node)), node, h.gap())
	h.SetSubject(graph.Row(h.Len() - 1))
	return true
}
