package graph

import (
	"slices"

	"github.com/evograph/c2d/internal/xmltext"
)

// ValueText returns the text that is an element's value and has no id, or None.
func (v View) ValueText(element Row) Row {
	if edge := v.FirstContent(element); edge != None && v.id[edge] == 0 && v.Kind(edge) == xmltext.Text {
		return edge
	}
	return None
}

// ContentStart returns the edge after which a node's content begins: the last attribute
// that it has ever had, or None.
func (g *Graph) ContentStart(node Row) Row {
	last := None
	for edge := g.first[node]; edge != None && g.Kind(g.Node(edge)) == xmltext.Attribute; edge = g.next[edge] {
		last = edge
	}
	return last
}

// SetValue makes a text, as it is held, all the content of an element that holds at most
// text. It returns the text's row, or None for the empty text.
func (g *Graph) SetValue(element Row, shape uint32, value string) Row {
	head := g.Head()
	if text := head.ValueText(element); text != None && value != "" {
		g.Restate(text, shape, value)
		return text
	}
	after := g.ContentStart(element)
	for edge := head.FirstContent(element); edge != None; edge = head.Next(edge) {
		g.EndDataEdge(edge)
		after = edge
	}
	if value == "" {
		return None
	}
	return g.AddDataNode(element, after, shape, value, 0)
}

// Promote replaces an element's value with a text node that has an id, as when the element
// gains a child. It returns the new node.
func (g *Graph) Promote(text Row) Row {
	g.EndDataEdge(text)
	return g.addRow(g.parent[text], text, state{g.shape[text], g.value[text]}, g.NewID())
}

// Lowest returns the lowest node of the latest state that holds all the nodes that the
// steps from first on have evolved.
func (g *Graph) Lowest(first Step) Row {
	head := g.Head()
	var common, trail []Row
	found, last := false, Row(-1)
	for _, s := range g.Outermost(first, g.LastStep()) {
		node := g.steps[s].node
		if node == last {
			continue
		}
		last = node
		// What has since been removed lies below a node that the removal evolved.
		var holds bool
		trail, holds = head.appendTrail(trail[:0], node)
		if !holds {
			continue
		}
		if !found {
			common, found = slices.Clone(trail), true
		}
		shared := 0
		for shared < min(len(common), len(trail)) && common[shared] == trail[shared] {
			shared++
		}
		common = common[:shared]
		if shared == 0 {
			break
		}
	}
	if len(common) == 0 {
		return Root
	}
	return g.Node(common[len(common)-1])
}
