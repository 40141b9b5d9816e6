package report

import (
	"iter"
	"runtime"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

// Blame says what last touched a node. The root package's Blame explains its fields.
type Blame struct {
	ID         graph.ID
	File, Path string
	Depth      int
	Value      string
	Original   bool
	Folded     int
	Cause
}

// Blames yields some nodes of a snapshot, each followed by its attributes and descendants.
// A top that has been yielded below an earlier one is not yielded again.
func Blames(v graph.View, tops []graph.Row, noise *Noise) iter.Seq[Blame] {
	return func(yield func(Blame) bool) {
		var paths paths
		b := blamer{view: v, noise: noise, found: func(line *Blame, trail []graph.Row) bool {
			line.locate(paths.of(v, trail))
			return yield(*line)
		}}
		b.visitAll(tops)
	}
}

// FoldedBlames is Blames, but counts a node that is as it was created with its parent as part of
// the parent's line. Paths are most of the cost: that spares many, and the rest are found on several cores.
func FoldedBlames(v graph.View, tops []graph.Row, noise *Noise) iter.Seq[Blame] {
	return func(yield func(Blame) bool) {
		var lines []*Blame // whose counts are whole only at the end
		var trails [][]graph.Row
		b := blamer{view: v, noise: noise, folds: true, found: func(line *Blame, trail []graph.Row) bool {
			lines, trails = append(lines, line), append(trails, slices.Clone(trail))
			return true
		}}
		b.visitAll(tops)
		// Each share learns of the top levels afresh, so it must be long to pay.
		const leastLines, mostShares = 500, 4
		shares := min(1+len(lines)/leastLines, mostShares, runtime.GOMAXPROCS(0))
		parallel.Each(shares, shares, func(share int) {
			var paths paths
			for i := share * len(lines) / shares; i < (share+1)*len(lines)/shares; i++ {
				lines[i].locate(paths.of(v, trails[i]))
			}
		})
		for _, line := range lines {
			if !yield(*line) {
				return
			}
		}
	}
}

func (b *Blame) locate(at location) { b.File, b.Path = at.file, at.path }

type blamer struct {
	view  graph.View
	noise *Noise
	folds bool
	// found takes a line that still lacks its path, and reports whether to go on.
	found func(line *Blame, trail []graph.Row) bool
	done  []bool // by node
}

func (b *blamer) visitAll(tops []graph.Row) {
	v := b.view
	b.done = make([]bool, v.Len())
	for _, top := range tops {
		if b.done[top] || !v.Holds(top) {
			continue
		}
		visit := b.visit
		if v.Kind(top) == xmltext.Document {
			visit = b.visitChildren // the document node has no line of its own
		}
		if !visit(v.Trail(top), 0, nil) {
			return
		}
	}
}

// visit finds the node at the end of a trail, and all below it. Above is the line that its parent
// is on, or nil. It reports whether to go on.
func (b *blamer) visit(trail []graph.Row, depth int, above *Blame) bool {
	v, edge := b.view, trail[len(trail)-1]
	if b.noise.hides(v, v.Node(edge)) {
		return true
	}
	node, touch := v.Node(edge), lastTouch(v, edge, b.noise)
	original, cause := touch == v.Born(node), causeOf(v.Graph, touch)
	if b.folds && above != nil && above.Original && original && madeTogether(above.Cause, cause) {
		above.Folded++
		return b.visitChildren(trail, depth+1, above)
	}
	value, _ := leafText(v, node)
	line := &Blame{ID: v.VersionID(v.Version(node)), Depth: depth, Value: value, Original: original, Cause: cause}
	return b.found(line, trail) && b.visitChildren(trail, depth+1, line)
}

// madeTogether reports whether two changes are of one instant and, within a git merge, of one commit.
func madeTogether(a, b Cause) bool {
	return a.Instant == b.Instant && a.Record.GitCommit == b.Record.GitCommit
}

func (b *blamer) visitChildren(trail []graph.Row, depth int, above *Blame) bool {
	v, node := b.view, graph.Root
	if len(trail) > 0 {
		node = v.Node(trail[len(trail)-1])
	}
	b.done[node] = true
	afterText := false
	for edge, child := range v.Children(node) {
		if v.IsFile(child) {
			if v.InFocus(edge) && !b.visitChildren([]graph.Row{edge}, depth, nil) {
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
		if !b.visit(append(trail, edge), depth, above) {
			return false
		}
	}
	return true
}
