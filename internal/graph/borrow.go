package graph

import "slices"

// Borrow returns a graph that reads g's columns, and copies them before it first writes. So
// whatever is done to it, g stays as it is. g itself must not be written to afterwards.
func (g *Graph) Borrow() *Graph {
	borrower := *g
	borrower.borrowed = true
	borrower.writer = writerState{}
	// These logs may grow without a step. With no spare room, an append copies them.
	borrower.text = slices.Clip(g.text)
	borrower.shapes = slices.Clip(g.shapes)
	borrower.kinds = slices.Clip(g.kinds)
	borrower.records = slices.Clip(g.records)
	borrower.tags = slices.Clip(g.tags)
	borrower.keys = slices.Clip(g.keys)
	borrower.settings = slices.Clip(g.settings)
	return &borrower
}

// own must precede each write to a column.
func (g *Graph) own() {
	if g.borrowed {
		g.copyColumns()
	}
}

func (g *Graph) copyColumns() {
	g.borrowed = false
	g.index = &index{}
	// The columns of rows must have one capacity, which copying into fresh ones gives them.
	lender := *g
	g.shape, g.value, g.id, g.parent = nil, nil, nil, nil
	g.next, g.first, g.ended, g.restated = nil, nil, nil, nil
	g.Grow(lender.Len(), 0)
	g.shape = append(g.shape, lender.shape...)
	g.value = append(g.value, lender.value...)
	g.id = append(g.id, lender.id...)
	g.parent = append(g.parent, lender.parent...)
	g.next = append(g.next, lender.next...)
	g.first = append(g.first, lender.first...)
	g.ended = append(g.ended, lender.ended...)
	g.restated = append(g.restated, lender.restated...)

	g.links = slices.Clone(g.links)
	g.linked = slices.Clone(g.linked)
	g.grafts = slices.Clone(g.grafts)
	g.ends = slices.Clone(g.ends)
	g.restatements = slices.Clone(g.restatements)
	g.steps = slices.Clone(g.steps)
	g.names = slices.Clone(g.names)
	g.lineage = slices.Clone(g.lineage)
	g.origins = slices.Clone(g.origins)
	g.credits = slices.Clone(g.credits)
	g.passed = slices.Clone(g.passed)
	g.files = slices.Clone(g.files)
}
