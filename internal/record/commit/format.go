package commit

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// formatting makes sure that the latest step is a change of formatting at the commit's instant.
func (a *applier) formatting() {
	if a.Now() != a.instant || a.Op(a.LastStep()) != graph.Format {
		a.BeginFormat(a.instant)
	}
}

// reformat gives a subtree, whose data is the new document's by now, its spelling too.
func (a *applier) reformat(i xmltext.Index) {
	edge := a.current(a.edges[i])
	a.edges[i] = edge
	if a.match.Exact(i) {
		return
	}
	node, shape, lead := a.Node(edge), a.wanted(i), a.new.Shape(i).Lead
	if a.IsFile(node) { // its lead is its XML declaration, and no gap before an edge
		edge = node
	}
	if a.staysShared[i] {
		if a.head.Shape(edge).Lead != lead {
			a.formatting()
			a.SetLead(edge, lead)
		}
		return
	}
	if shape != a.head.ShapeID(node) || a.head.Value(node) != a.new.Value(i) || a.head.Shape(edge).Lead != lead {
		a.formatting()
		a.Restate(node, shape, a.new.Value(i))
		a.SetLead(edge, lead)
	}
	previous, inPlace := graph.None, a.head.First(node)
	for child := range a.new.Children(i) {
		if a.new.Kind(child) == xmltext.Attribute {
			if a.edges[child] == inPlace {
				inPlace = a.head.Next(inPlace)
			} else {
				a.formatting()
				a.EndDataEdge(a.edges[child])
				a.edges[child] = a.AddDataEdge(node, previous, a.node(child), a.new.Shape(child).Lead)
			}
			previous = a.edges[child]
		}
		a.reformat(child)
	}
}

// regularize gives the irregular elements that the commit touches the children that a reader sees.
func (a *applier) regularize() {
	old, grafter := a.old, a.Grafter(a.old.Tree)
	for _, i := range old.irregular {
		if partner := a.match.New(i); i != 0 && (partner == 0 || a.match.Exact(partner) || a.staysShared[partner]) {
			continue
		}
		a.formatting()
		node := a.Node(old.Edges[i])
		kept := map[graph.Row]bool{}
		for child := range old.Children(i) {
			// A shared text cannot take in its neighbours.
			if edge := old.Edges[child]; old.Kind(child) == xmltext.Text && a.HasLinks(a.Node(edge)) {
				old.Edges[child] = graph.None
			}
			kept[old.Edges[child]] = true
		}
		for edge := range a.head.Children(node) {
			if !kept[edge] {
				a.EndDataEdge(edge)
			}
		}
		previous, content, sole := graph.None, old.Content(i), old.SoleText(i)
		for child := range old.Children(i) {
			if child == content {
				previous = a.ContentStart(node)
			}
			switch edge := old.Edges[child]; {
			case edge == graph.None && child == sole:
				old.Edges[child] = grafter.Add(node, previous, child, 0)
			case edge == graph.None:
				old.Edges[child] = grafter.Add(node, previous, child, a.NewID())
			case old.Kind(child) == xmltext.Text || old.Kind(child) == xmltext.Attribute && !a.HasLinks(a.Node(edge)):
				a.Restate(edge, grafter.Shape(child), old.Value(child))
			default:
				a.SetLead(edge, old.Shape(child).Lead)
			}
			previous = old.Edges[child]
		}
		shape := *a.head.Shape(node)
		shape.Tail = old.Shape(i).Tail
		a.Reshape(node, shape)
	}
}

// unshare gives each place of a shared node that the file changes a copy of its own, so
// that the other places stay as they are. It reports whether any node was shared.
func (a *applier) unshare() bool {
	old, anyShared := a.old, false
	for _, places := range old.shared {
		anyShared = anyShared || places > 1
	}
	if !anyShared {
		return false
	}
	a.staysShared = map[xmltext.Index]bool{}
	grafter := a.Grafter(old.Tree)
	grafter.Rows = old.Edges
	// Later places are copied first, so that the first keeps the node's identity.
	var visit func(i xmltext.Index)
	visit = func(i xmltext.Index) {
		edge, partner := old.Edges[i], a.match.New(i)
		switch {
		case old.Kind(i) == xmltext.Document || old.shared[a.Node(edge)] < 2:
			for _, child := range slices.Backward(slices.Collect(old.Children(i))) {
				visit(child)
			}
		case partner != 0 && a.match.ExactButForLead(partner):
			a.staysShared[partner] = true
		default:
			for below := i; below < old.End(i); below++ {
				old.shared[a.Node(old.Edges[below])]--
			}
			if partner != 0 || a.match.HoldsSurvivor(i) {
				a.formatting()
				a.EndDataEdge(edge)
				grafter.Add(a.Parent(edge), edge, i, a.NewID())
			}
		}
	}
	visit(0)
	return true
}
