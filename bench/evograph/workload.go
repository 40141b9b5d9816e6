package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
)

// tree is the shape of the first state.
type tree struct {
	name           string
	levels, fanOut int
}

var (
	deep  = tree{name: "deep", levels: 5, fanOut: 10}
	broad = tree{name: "broad", levels: 2, fanOut: 330}
)

// mix is a set of changes, and the elements that they fall on.
type mix struct {
	name string
	// ops has each kind of change as often as its share.
	ops []graph.Op
	// focused keeps the changes to the children of a fixed set of elements.
	focused bool
}

const changesPerFocus = 5 // in a version, on average

var (
	t1 = []graph.Op{graph.Create, graph.Add, graph.Remove, graph.Update}
	t2 = []graph.Op{
		graph.Create, graph.Remove, graph.Update, graph.Update, graph.Update, graph.Update, graph.Update,
		graph.Update, graph.Update, graph.Update,
	}
	t3 = []graph.Op{graph.Create, graph.Add, graph.Remove, graph.Update, graph.Clone}

	mixes = []mix{{"t1n1", t1, false}, {"t3n1", t3, false}, {"t2n1", t2, false}, {"t2n2", t2, true}}
)

// workload makes random changes to a graph.
type workload struct {
	*rand.Rand
	mix
	g     *graph.Graph
	focus []graph.Row // parents of leaves
}

func newWorkload(t tree, m mix, changesPerVersion int, seed uint64) (*workload, error) {
	w := &workload{Rand: rand.New(rand.NewPCG(seed, 4)), mix: m}
	var xml bytes.Buffer
	w.generate(&xml, t, 0)
	parsed, err := xmltext.Parse(t.name, xml.Bytes(), xmltext.Options{})
	if err != nil {
		return nil, err
	}
	w.g = graph.FromTree(parsed)
	w.g.AppendRecord(graph.Record{})
	for row := range graph.Row(w.g.Len()) {
		if m.focused && w.g.Head().Name(row) == levelName(t.levels-1) {
			w.focus = append(w.focus, row)
		}
	}
	w.Shuffle(len(w.focus), func(i, j int) { w.focus[i], w.focus[j] = w.focus[j], w.focus[i] })
	w.focus = w.focus[:min(len(w.focus), changesPerVersion/changesPerFocus)]
	return w, nil
}

func levelName(level int) string { return fmt.Sprint("level", level) }

func (w *workload) value() string { return fmt.Sprint("v", w.IntN(1e6)) }

func (w *workload) generate(xml *bytes.Buffer, t tree, level int) {
	indent := strings.Repeat("  ", level)
	if level == t.levels {
		fmt.Fprintf(xml, "%s<%s>%s</%[2]s>\n", indent, levelName(level), w.value())
		return
	}
	fmt.Fprintf(xml, "%s<%s>\n", indent, levelName(level))
	for range t.fanOut {
		w.generate(xml, t, level+1)
	}
	fmt.Fprintf(xml, "%s</%s>\n", indent, levelName(level))
}

// pick returns a random edge to an element of the latest state, other than the root.
func (w *workload) pick(leaf bool) graph.Row {
	head := w.g.Head()
	for {
		edge := graph.Row(2 + w.IntN(w.g.Len()-2))
		if w.focused {
			var edges []graph.Row
			for edge := range head.Children(w.focus[w.IntN(len(w.focus))]) {
				edges = append(edges, edge)
			}
			if len(edges) == 0 {
				continue
			}
			edge = edges[w.IntN(len(edges))]
		}
		node := w.g.Node(edge)
		if w.g.Kind(node) == xmltext.Element && head.Live(edge) && head.Holds(w.g.Parent(edge)) &&
			(!leaf || head.ValueText(node) != graph.None) {
			return edge
		}
	}
}

// change updates, removes or clones a random element, or gives it a new or a shared sibling.
func (w *workload) change(e *edit.Editor) (err error) {
	op := w.ops[w.IntN(len(w.ops))]
	edge := w.pick(op == graph.Update)
	parent, node := w.g.Parent(edge), w.g.Node(edge)
	switch op {
	case graph.Create:
		_, err = e.Create(parent, "new", w.value(), 0, edit.Place{})
	case graph.Add:
		shared := w.g.Node(w.pick(true))
		for w.isChild(shared, parent) {
			shared = w.g.Node(w.pick(true))
		}
		err = e.Add(parent, shared, edit.Place{})
	case graph.Remove:
		err = e.Remove(parent, node)
	case graph.Update:
		err = e.Update(node, w.value())
	case graph.Clone:
		_, err = e.Clone(parent, node, 0, edit.Place{})
	}
	return err
}

func (w *workload) isChild(node, parent graph.Row) bool {
	for edge := range w.g.Head().Edges(node) {
		if w.g.Parent(edge) == parent {
			return true
		}
	}
	return false
}

// version makes so many changes, each at an instant of its own, as one record.
func (w *workload) version(changes int) error {
	_, err := edit.Run(w.g, graph.Record{}, func(e *edit.Editor) error {
		for range changes {
			if err := w.change(e); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}
