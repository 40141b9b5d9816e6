package report

import (
	"iter"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Blame says what last touched a node. The root package's Blame explains its fields.
type Blame struct {
	ID         graph.ID
	File, Path string
	Depth      int
	Value      string
	Original   bool
	Cause
}

// Blames yields some nodes of a snapshot, each followed by its attributes and descendants.
// A top that has been yielded below an earlier one is not yielded again.
func Blames(v graph.View, tops []graph.Row, noise *Noise) iter.Seq[Blame] {
	return func(yield func(Blame) bool) {
		b := blamer{view: v, noise: noise, yield: yield, done: make([]bool, v.Len())}
		for _, top := range tops {
			if b.done[top] || !v.Holds(top) {
				continue
			}
			visit := b.visit
			if v.Kind(top) == xmltext.Document {
				visit = b.visitChildren // the document node has no line of its own
			}
			if !visit(v.Trail(top), 0) {
				return
			}
		}
	}
}

type blamer struct {
	view  graph.View
	noise *Noise
	paths paths
	yield func(Blame) bool
	done  []bool // by node
}

// visit yields the node at the end of a trail, and all below it. It reports whether to go on.
func (b *blamer) visit(trail []graph.Row, depth int) bool {
	v, edge := b.view, trail[len(trail)-1]
	if b.noise.hides(v, v.Node(edge)) {
		return true
	}
	node, touch := v.Node(edge), lastTouch(v, edge, b.noise)
	value, _ := leafText(v, node)
	at := b.paths.of(v, trail)
	blame := Blame{
		ID: v.VersionID(v.Version(node)), File: at.file, Path: at.path, Depth: depth, Value: value,
		Original: touch == v.Born(node), Cause: causeOf(v.Graph, touch),
	}
	return b.yield(blame) && b.visitChildren(trail, depth+1)
}

func (b *blamer) visitChildren(trail []graph.Row, depth int) bool {
	v, node := b.view, graph.Root
	if len(trail) > 0 {
		node = v.Node(trail[len(trail)-1])
	}
	b.done[node] = true
	afterText := false
	for edge, child := range v.Children(node) {
		if v.IsFile(child) {
			if v.InFocus(edge) && !b.visitChildren([]graph.Row{edge}, depth) {
				return false
			}
			continue
		}
		// An element's value is the element's, and XPath sees texts side by side as one.
		isText := v.Kind(child) == xmltext.Text
		if isText && (afterText || v.ID(child) == 0 || v.Value(child) == "") {
			continue
		}
		afterText = isText
		if !b.visit(append(trail, edge), depth) {
			return false
		}
	}
	return true
}
