package picture

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
)

var edgeStyles = [...]struct{ class, legend, colour, svg, dot string }{
	dataEdge: {
		class: "data-edge", legend: "child", colour: faint,
		svg: `stroke-width="1.2"`, dot: "weight=2",
	},
	changeEdge: {
		class: "change-edge", legend: "part", colour: stepColour,
		svg: `stroke-width="1.2" stroke-dasharray="2 4"`, dot: "style=dotted",
	},
	evolutionEdge: {
		class: "evolution-edge", legend: "evolution", colour: stepColour,
		svg: `stroke-width="2"`, dot: "penwidth=2",
	},
}

// Links gives the marks of a picture their addresses.
type Links interface {
	Version(graph.ID) string
	Change(graph.ID) string
}

// Sizes, in pixels.
const (
	legendWidth  = 440
	legendDrop   = 26 // below the last row
	footerHeight = 44.0
	noteHeight   = 22
	titleScale   = 1.3 // a title is larger than other text, and bold
)

// SVG draws the picture with its title, legend and note, as a file of its own.
func (p *EvoGraph) SVG() string { return p.draw(nil) }

// Inline draws the picture for a page, which is left to show its title and its note.
func (p *EvoGraph) Inline(links Links) string { return p.draw(links) }

func (p *EvoGraph) draw(links Links) string {
	alone := links == nil
	least, top, footer := legendWidth+2*margin, 0.0, footerHeight
	if alone {
		least, top = max(least, textWidth(p.Note)+2*margin, titleScale*textWidth(p.Title)+2*margin), headingSize
		if p.Note != "" {
			footer += noteHeight
		}
	}
	width, bottom := p.layOut(least, top)
	var c canvas
	c.printf(svgStart+` class="evo-graph" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="sans-serif" font-size="12" aria-label="%s">`+"\n<defs>",
		width, bottom+footer, escape(p.Title))
	for _, style := range edgeStyles {
		c.arrowhead(style.class, style.class, style.colour)
	}
	c.WriteString("</defs>\n")
	if alone {
		c.printf(`<rect width="100%%" height="100%%" fill="%s"/>`, paper)
		c.printf(`<text x="%g" y="26" font-size="14" font-weight="bold" fill="%s">%s</text>`+"\n", margin, ink, escape(p.Title))
		if p.Note != "" {
			c.printf(`<text x="%g" y="%.0f" fill="%s">%s</text>`+"\n", margin, bottom+footer-lineHeight, ink, escape(p.Note))
		}
	}
	for _, e := range p.edges {
		path, _, _ := e.route(p.areNeighbours(e))
		c.edge(e.kind, path)
	}
	for _, e := range p.edges {
		if _, x, y := e.route(false); e.label != "" {
			c.printf(`<text class="faint halo" x="%.0f" y="%.0f" font-size="11" text-anchor="middle" %s>%s</text>`+"\n",
				x, y, halo(faint), e.label)
		}
	}
	for _, chain := range p.chains {
		for _, m := range chain.marks {
			c.link(m.href(links), m.tooltip, func() { c.mark(m) })
		}
	}
	c.legend((width-legendWidth)/2, bottom+legendDrop)
	c.WriteString("</svg>\n")
	return c.String()
}

func (m *mark) href(links Links) string {
	switch {
	case links == nil || m.id == 0:
		return ""
	case m.isChange:
		return links.Change(m.id)
	}
	return links.Version(m.id)
}

func (p *EvoGraph) areNeighbours(e edge) bool {
	return e.kind == evolutionEdge && e.to.order == e.from.order+1 &&
		slices.ContainsFunc(p.chains, func(c *chain) bool { return slices.Contains(c.marks, e.from) && slices.Contains(c.marks, e.to) })
}

func (c *canvas) edge(kind edgeKind, path string) {
	style := edgeStyles[kind]
	c.printf(`<path class="%s" d="%s" fill="none" stroke="%s" %s marker-end="url(#%[1]s)"/>`+"\n",
		style.class, path, style.colour, style.svg)
}

func (c *canvas) shape(isChange bool, x, y, reach, height float64) {
	if isChange {
		c.printf(`<path class="change" d="M%.0f %.0fL%.0f %.0fH%.0fz" fill="%s" stroke="%s" stroke-width="1.5" stroke-linejoin="round"/>`,
			x, y-height-tipHeight, x+reach, y+height, x-reach, stepFill, stepColour)
	} else {
		c.printf(`<ellipse class="version" cx="%.0f" cy="%.0f" rx="%.0f" ry="%.0f" fill="%s" stroke="%s" stroke-width="1.5"/>`,
			x, y, reach, height, dataFill, dataColour)
	}
}

func (c *canvas) mark(m *mark) {
	c.shape(m.isChange, m.x, m.y, m.reach(), radius)
	baseline := m.y + toBaseline
	if m.isChange {
		const toWidePart = 9 // of a triangle
		baseline += toWidePart
	}
	if m.holdsName() {
		c.printf(`<text x="%.0f" y="%.0f" font-size="11" text-anchor="middle" fill="%s">%s</text>`,
			m.x, baseline, ink, escape(m.name()))
	}
	for i, line := range m.lines {
		class, colour := "halo", ink
		if i > 0 {
			class, colour = "halo faint", faint
		}
		c.printf(`<text class="%s" x="%.0f" y="%.0f" text-anchor="middle" %s>%s</text>`,
			class, m.x, m.y+radius+lineHeight*float64(i+1), halo(colour), escape(line))
	}
}

func (c *canvas) legend(x, y float64) {
	const gap, shapeWidth, reach, edgeLength, edgeWidth = 20, 20, 7, 28, 34
	label := func(text string) {
		c.printf(`<text class="faint" x="%.0f" y="%.0f" fill="%s">%s</text>`+"\n", x, y+toBaseline, faint, text)
		x += textWidth(text) + gap
	}
	c.shape(false, x+reach, y, reach, reach)
	x += shapeWidth
	label("version")
	c.shape(true, x+reach, y+1, reach, reach-2) // flatter, since its tip stands out
	x += shapeWidth
	label("change")
	for kind, style := range edgeStyles {
		c.edge(edgeKind(kind), fmt.Sprintf("M%.0f %.0fh%d", x, y, edgeLength))
		x += edgeWidth
		label(style.legend)
	}
}

// DOT writes the picture for Graphviz.
func (p *EvoGraph) DOT() string {
	var b strings.Builder
	heading := []string{p.Title}
	if p.Note != "" {
		heading = append(heading, p.Note)
	}
	fmt.Fprintf(&b, "digraph evograph {\n  graph [label=%s, labelloc=t, newrank=true, fontname=Helvetica];\n", quoteDOT(heading...))
	b.WriteString("  node [fontname=Helvetica, fontsize=11, style=filled, margin=0.03];\n  edge [fontname=Helvetica, fontsize=10];\n")
	for i, chain := range p.chains { // a cluster keeps a node's versions side by side
		fmt.Fprintf(&b, "  subgraph cluster%d { rank=same; label=\"\"; peripheries=0;\n", i)
		for _, m := range chain.marks {
			shape, colour, fill := "ellipse", dataColour, dataFill
			if m.isChange {
				shape, colour, fill = "triangle", stepColour, stepFill
			}
			lines := m.lines
			if m.holdsName() {
				lines = append([]string{m.name()}, lines...)
			}
			fmt.Fprintf(&b, "    n%d [shape=%s, color=%q, fillcolor=%q, label=%s];\n", m.id, shape, colour, fill, quoteDOT(lines...))
		}
		b.WriteString("  }\n")
	}
	for _, e := range p.edges {
		style := edgeStyles[e.kind]
		fmt.Fprintf(&b, "  n%d -> n%d [color=%q, %s", e.from.id, e.to.id, style.colour, style.dot)
		if e.label != "" {
			fmt.Fprintf(&b, ", label=%s", quoteDOT(e.label))
		}
		b.WriteString("];\n")
	}
	return b.String() + "}\n"
}

// quoteDOT joins lines into one label. Graphviz reads escapes and entities in labels.
func quoteDOT(lines ...string) string {
	escaper := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = escaper.Replace(printable(line))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}
