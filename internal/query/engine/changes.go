package engine

import (
	"cmp"
	"strconv"
	"time"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// The tree of changes is the same at every tick: it holds the whole history.

var changeAttributes = [...]string{"id", "author", "date", "message"}

// changeRoot takes step 0, which is the first state and no change.
func changeRoot() node { return nodeOfChange(0) }

func nodeOfChange(s graph.Step) node { return makeNode(graph.Row(s), 0, changeNode) }

func (n node) step() graph.Step { return graph.Step(n.edge) }

// extent returns the first and last step within a change, itself included.
func (r *run) extent(n node) (first, last graph.Step) {
	if n.step() == 0 {
		return 0, r.g.LastStep() + 1
	}
	return r.g.Change(n.step()).First, n.step()
}

func (r *run) changeParent(n node) node {
	if r.changeParents == nil {
		parents := make([]graph.Step, r.g.LastStep()+1)
		var open []graph.Step
		for s := r.g.LastStep(); s > 0; s-- {
			for len(open) > 0 && r.g.Change(open[len(open)-1]).First > s {
				open = open[:len(open)-1]
			}
			if len(open) > 0 {
				parents[s] = open[len(open)-1]
			}
			if r.g.Op(s) == graph.Complex {
				open = append(open, s)
			}
		}
		r.changeParents = parents
	}
	return nodeOfChange(r.changeParents[n.step()])
}

func (r *run) compareChanges(a, b node) int {
	firstA, lastA := r.extent(a)
	firstB, lastB := r.extent(b)
	return cmp.Or(cmp.Compare(firstA, firstB), cmp.Compare(lastB, lastA), cmp.Compare(a.tag, b.tag))
}

func (r *run) changeContains(a, b node) bool {
	firstA, lastA := r.extent(a)
	firstB, lastB := r.extent(b)
	return a.part() == changeNode && a != b && firstA <= firstB && lastB <= lastA
}

func (r *run) changeName(n node) string {
	switch {
	case n.part() == changeAttribute:
		return changeAttributes[n.via()]
	case n == changeRoot():
		return ""
	}
	return r.g.Change(n.step()).Name
}

// changeAttributeValue also reports whether there is one: a change that no record holds yet has only an id.
func (r *run) changeAttributeValue(n node) (string, bool) {
	name := changeAttributes[n.via()]
	if name == "id" {
		return strconv.FormatInt(int64(r.g.Change(n.step()).ID), 10), true
	}
	if r.g.RecordOf(n.step()) == len(r.g.Records()) {
		return "", false
	}
	maker := r.g.Maker(n.step())
	switch name {
	case "author":
		return maker.Author, true
	case "date":
		return maker.Date.UTC().Format(time.RFC3339), true
	}
	return maker.Message, true
}

func (w *walker) visitChange(e entry) bool {
	kind := xmltext.Element
	if e.part() == changeAttribute {
		kind = xmltext.Attribute
	} else if e.node == changeRoot() {
		kind = xmltext.Document
	}
	if !w.test.kinds.has(kind) || !w.test.matches(w.changeName(e.node)) {
		return true
	}
	if kind == xmltext.Attribute {
		if _, present := w.changeAttributeValue(e.node); !present {
			return true
		}
	}
	return w.offer(e)
}

func (w *walker) changeChildren(e entry, deep bool) bool {
	first, last := w.extent(e.node)
	for _, s := range w.g.Outermost(first, last-1) {
		if !w.showsChange(s) {
			continue
		}
		child := entry{node: nodeOfChange(s), span: e.span}
		if !w.visit(child) || deep && w.g.Op(s) == graph.Complex && !w.changeChildren(child, true) {
			return false
		}
	}
	return true
}

func (w *walker) changeAttributes(e entry) bool {
	for i := range changeAttributes {
		if e.node != changeRoot() && !w.visit(entry{node: makeNode(e.edge, int32(i), changeAttribute), span: e.span}) {
			return false
		}
	}
	return true
}

// sidesOf visits the versions before or after a change, as snapshots show them: in the one
// before its first part, or in the one of its own instant.
func (r *run) sidesOf(s graph.Step, before, after bool, visit func(graph.Version)) {
	change := r.g.Change(s)
	pairs := [][2]graph.Row{{change.Node, change.Node}}
	if change.Op.IsLineage() {
		pairs = graph.LineagePairs(change.Op, r.g.LineageOf(s).Nodes)
	}
	for _, pair := range pairs {
		eve := r.g.Instant(change.First) - 1
		if before && eve >= 0 && r.g.Instant(r.g.Born(pair[0])) <= eve {
			visit(r.g.At(eve).Version(pair[0]))
		}
		if after {
			visit(r.g.At(change.Instant).Version(pair[1]))
		}
	}
}
