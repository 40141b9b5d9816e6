package commit

import (
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// apply takes a graph from old, its latest state, to next, in one instant. It returns the new
// state as a Snapshot if it can, unless next is used only once.
func apply(g *graph.Graph, old *Snapshot, next *treediff.Document, name string, credits *credits, once bool) *Snapshot {
	return applyMatch(g, old, treediff.Compare(old.Document, next, g.Keys()), name, credits, once)
}

func applyMatch(g *graph.Graph, old *Snapshot, match *treediff.Match, name string, credits *credits, once bool) *Snapshot {
	_, next := match.Documents()
	old.DropHashes() // the match is made, and they are large
	if once {
		next.DropHashes()
	}
	a := &applier{
		Graph: g, head: g.Head(), match: match, old: old, new: next, credits: credits,
		grafter: g.Grafter(next.Tree), edges: make([]graph.Row, next.Len()), instant: g.Now() + 1,
	}
	a.grafter.Rows = a.edges
	a.grafter.Skip = func(i xmltext.Index) bool { return a.match.Old(i) != 0 || a.madeByAnother(i) }
	hadShared := a.unshare()
	a.regularize()
	a.applyEdits(name)
	a.reformat(0)
	if g.Now() != a.instant {
		g.BeginFormat(a.instant) // every record takes an instant
	}
	// The file's tree can stand for the new state only if each of its nodes has a row to itself.
	if hadShared || len(old.irregular) > 0 || once {
		return nil
	}
	return &Snapshot{Document: next, Edges: a.edges}
}

// applier turns one comparison into steps.
type applier struct {
	*graph.Graph
	head    graph.View
	match   *treediff.Match
	old     *Snapshot
	new     *treediff.Document
	grafter *graph.Grafter
	edges   []graph.Row // by new node
	instant graph.Instant
	// promoted holds the texts that have taken the place of elements' values.
	promoted map[graph.Row]graph.Row
	// staysShared holds the new nodes that are still one with their other places.
	staysShared map[xmltext.Index]bool

	credits    *credits
	origin     *graph.Origin   // of the edit that is being applied
	oldParents []xmltext.Index // nil until they are needed
}

// begin starts a basic change.
func (a *applier) begin(op graph.Op, node graph.Row) {
	a.ApplyAtomicChange(op, node, a.instant)
	a.credit(a.origin)
}

func (a *applier) current(edge graph.Row) graph.Row {
	if text, promoted := a.promoted[edge]; promoted {
		return text
	}
	return edge
}

func (a *applier) node(i xmltext.Index) graph.Row { return a.Node(a.current(a.edges[i])) }

func (a *applier) applyEdits(name string) {
	for i := range xmltext.Index(a.new.Len()) {
		a.edges[i] = a.old.Edges[a.match.Old(i)]
	}
	first := a.LastStep() + 1
	a.applyNamed()
	if a.LastStep() >= first {
		a.ApplyComplexChange(name, a.Lowest(first), first)
	}
}

func (a *applier) applyEdit(e treediff.Edit) {
	a.origin = a.originOf(e)
	switch e.Op {
	case treediff.Create:
		a.insert(graph.Create, e)
		a.createTheRest(e.New)
	case treediff.Remove:
		a.remove(a.current(a.old.Edges[e.Old]))
	case treediff.Move:
		// A move is an add and a remove, so the node keeps its identity.
		start, from := a.LastStep()+1, a.edges[e.New]
		a.insert(graph.Add, e)
		a.remove(a.current(from))
		a.ApplyComplexChange("move", a.Lowest(start), start)
	case treediff.Rename:
		a.rename(e.New)
	case treediff.Update:
		a.update(e.New)
	}
}

func (a *applier) insert(op graph.Op, e treediff.Edit) {
	parent, after, value := a.node(e.Parent), graph.None, graph.None
	kind := a.new.Kind(e.New)
	isContent := kind != xmltext.Attribute && kind != xmltext.Document
	if isContent {
		value = a.head.ValueText(parent)
	}
	if e.After != 0 {
		after = a.current(a.edges[e.After])
	} else if isContent {
		after = a.ContentStart(parent)
	}
	a.begin(op, parent)
	if op == graph.Create {
		a.grafter.Add(parent, after, e.New, a.NewID())
	} else {
		a.edges[e.New] = a.AddDataEdge(parent, after, a.node(e.New), a.new.Shape(e.New).Lead)
	}
	a.SetSubject(a.edges[e.New])
	if value != graph.None {
		if a.promoted == nil {
			a.promoted = map[graph.Row]graph.Row{}
		}
		a.promoted[value] = a.Promote(value)
	}
}

func (a *applier) remove(edge graph.Row) {
	parent := a.Parent(edge)
	// Only a text can be the value, and looking for that reads all the children that have been removed.
	if a.Kind(edge) == xmltext.Text && edge == a.head.ValueText(parent) {
		a.begin(graph.Update, parent) // a value is no child, so its loss is an update
	} else {
		a.begin(graph.Remove, parent)
		a.SetSubject(edge)
	}
	a.EndDataEdge(edge)
}

func (a *applier) rename(i xmltext.Index) {
	a.begin(graph.Rename, a.node(i))
	if a.new.Kind(i) == xmltext.Document {
		a.edges[i] = a.RenameFile(a.edges[i], a.new.Path(i))
	} else {
		a.restate(i)
	}
}

func (a *applier) update(i xmltext.Index) {
	node := a.node(i)
	a.begin(graph.Update, a.Owner(node))
	if a.new.Kind(i) != xmltext.Element {
		a.restate(i)
	} else if text := a.new.SoleText(i); text != 0 {
		a.edges[text] = a.SetValue(node, a.grafter.Shape(text), a.new.Value(text))
	} else {
		a.SetValue(node, 0, "")
	}
}

// wanted returns the shape that a new node's row must have.
func (a *applier) wanted(i xmltext.Index) uint32 {
	edge := a.current(a.edges[i])
	if node := a.Node(edge); node != edge && !a.IsFile(node) { // the node's own lead belongs to its first edge
		shape := *a.new.Shape(i)
		shape.Lead = a.head.Shape(node).Lead
		return a.Intern(shape)
	}
	return a.grafter.Shape(i)
}

func (a *applier) restate(i xmltext.Index) { a.Restate(a.node(i), a.wanted(i), a.new.Value(i)) }
