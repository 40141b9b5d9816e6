package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Sizes, in pixels.
const (
	radius        = 17.0
	lineHeight    = 14.0
	markGap       = 14.0
	chainGap      = 18.0
	levelGap      = 56.0 // between the labels of one level and the marks of the next
	margin        = 16.0
	headingSize   = 30.0
	tipHeight     = 3 // that a triangle stands above a circle; edges end there too
	padding       = 5 // between a text and what is next to it
	markPadding   = 12
	triangleReach = radius + 7
)

func (m *mark) name() string { return fmt.Sprint("&", m.id) }

// holdsName is false for a triangle whose id is too long to fit in it, and so is part of its label.
func (m *mark) holdsName() bool {
	const largestThatFits = 999
	return !m.isChange || m.id <= largestThatFits
}

// reach is half the width of a mark's shape. A circle grows with a long id.
func (m *mark) reach() float64 {
	if m.isChange {
		return triangleReach
	}
	return max(radius, textWidth(m.name())/2+padding)
}

func (m *mark) width() float64 {
	width := 2*m.reach() + markPadding
	for _, line := range m.lines {
		width = max(width, textWidth(line))
	}
	return width + markGap
}

// foot is where a mark's label ends.
func (m *mark) foot() float64 { return m.y + radius + padding + lineHeight*float64(len(m.lines)) }

func (c *chain) ownWidth() (width float64) {
	for _, m := range c.marks {
		width += m.width()
	}
	return width + chainGap
}

func measure(chains []*chain) (width float64) {
	for _, c := range chains {
		slices.SortStableFunc(c.children, func(a, b *chain) int { return cmp.Compare(a.from.order, b.from.order) })
		c.width = max(c.ownWidth(), measure(c.children))
		width += c.width
	}
	return width
}

// spread shares out a part of the width among chains, and centres each above its children.
func spread(chains []*chain, left, width float64) {
	spare := width
	for _, c := range chains {
		spare -= c.width
	}
	for _, c := range chains {
		share := c.width + spare/float64(len(chains))
		x := left + (share-c.ownWidth()+chainGap)/2
		for _, m := range c.marks {
			m.x, x = math.Round(x+m.width()/2), x+m.width()
		}
		spread(c.children, left+(share-c.width)/2, c.width)
		left += share
	}
}

// layOut places the marks as a tree of chains, a level to a row, in a picture of at least a
// given width. It returns the picture's width, and where its last row ends.
func (p *EvoGraph) layOut(least, top float64) (width, bottom float64) {
	level := slices.DeleteFunc(slices.Clone(p.chains), func(c *chain) bool { return c.parent != nil })
	width = max(least, measure(level)+2*margin)
	spread(level, margin, width-2*margin)
	top += margin + radius
	if p.hasArcs() {
		top += arcHeight - margin - radius
	}
	for y := top; len(level) > 0; y = bottom + levelGap + radius {
		var next []*chain
		for _, c := range level {
			for _, m := range c.marks {
				m.y = y
				bottom = max(bottom, m.foot())
			}
			next = append(next, c.children...)
		}
		level = next
	}
	return width, bottom
}

const arcHeight = 52.0

// hasArcs reports whether any edge must pass over the marks between its ends.
func (p *EvoGraph) hasArcs() bool {
	return slices.ContainsFunc(p.edges, func(e edge) bool { return e.kind == evolutionEdge && !p.areNeighbours(e) })
}

// route returns an edge's path, and a place for its label.
func (e edge) route(neighbours bool) (path string, x, y float64) {
	a, b := e.from, e.to
	switch {
	case neighbours:
		return fmt.Sprintf("M%.0f %.0fH%.0f", a.x+a.waist(), a.y, b.x-b.waist()-1), 0, 0
	case a.y == b.y: // over what stands between them
		return arc(a, b)
	}
	y1, y2 := a.foot(), b.top()
	if a.y > b.y {
		y1, y2 = a.top(), b.foot()
	}
	// The curve leaves and arrives upright. Its label stands near its start, where edges are apart.
	across, down := b.x-a.x, y2-y1
	middle := (y1 + y2) / 2
	path = fmt.Sprintf(curve, a.x, y1, a.x, middle, b.x, middle-down/6, b.x, y2)
	return path, a.x + across/4, y1 + down/3 + toBaseline
}

// curve takes a start, two control points and an end.
const curve = "M%.0f %.0fC%.0f %.0f %.0f %.0f %.0f %.0f"

// arc is route for two marks in one row. It rises with their distance.
func arc(a, b *mark) (path string, x, y float64) {
	const lowest, labelDrop = 12, 6
	top, lean := a.top(), (b.x-a.x)/8
	peak := top - min(arcHeight-lineHeight, lowest+math.Abs(lean))
	return fmt.Sprintf(curve, a.x, top, a.x+lean, peak, b.x-lean, peak, b.x, top), (a.x + b.x) / 2, peak + labelDrop
}

// top is where an edge meets a mark from above.
func (m *mark) top() float64 { return m.y - radius - tipHeight }

// waist is half a mark's width at its middle.
func (m *mark) waist() float64 {
	if m.isChange {
		const atHalfHeight = 0.62
		return m.reach() * atHalfHeight
	}
	return m.reach()
}
