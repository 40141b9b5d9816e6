package edit

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// usesCRLF goes by the document's first line end outside its text.
func usesCRLF(v graph.View, document graph.Row) bool {
	var gaps []string
	root := v.RootElement(document)
	for _, parent := range []graph.Row{document, root} {
		gaps = append(gaps, v.Shape(v.First(parent)).Lead, v.Shape(v.FirstContent(parent)).Lead, v.Shape(parent).Tail)
	}
	line, _, found := strings.Cut(strings.Join(gaps, ""), "\n")
	return found && strings.HasSuffix(line, "\r")
}

// lastLine returns a gap from its last line feed on, and whether it has one.
func lastLine(gap string) (string, bool) {
	gap = xmltext.GapMeaning(gap)
	at := strings.LastIndexByte(gap, '\n')
	gap = gap[max(at, 0):]
	if !xmltext.IsBlank(gap) { // the DOCTYPE
		return "", false
	}
	return gap, at >= 0
}

// contentBefore returns the nearest edge of content that holds before an edge, or None.
func (e *Editor) contentBefore(edge graph.Row) graph.Row {
	return e.contentFrom(e.PreviousEver(edge))
}

func (e *Editor) contentFrom(edge graph.Row) graph.Row {
	edge = e.live.upTo(edge)
	if e.Kind(e.Node(edge)) == xmltext.Attribute {
		return graph.None
	}
	return edge
}

// next returns the edge that holds after an edge, or None.
func (e *Editor) next(edge graph.Row) graph.Row { return e.live.from(e.NextEver(edge)) }

// firstContent returns a node's first edge that holds and is not to an attribute, or None.
func (e *Editor) firstContent(node graph.Row) graph.Row {
	edge := e.live.from(e.FirstEver(node))
	for e.Kind(e.Node(edge)) == xmltext.Attribute {
		edge = e.next(edge)
	}
	return edge
}

// indent returns the gap that puts a new child in line with its siblings. It makes room
// where there is none: in an empty element, and at the start of the document.
func (e *Editor) indent(s slot) string {
	switch s.kind {
	case xmltext.Text:
		return ""
	case xmltext.Attribute:
		if s.after != graph.None {
			if line, broken := lastLine(e.head.Shape(s.after).Lead); broken {
				return e.style.LineEnds(line)
			}
		}
		return " "
	}
	sibling := e.contentFrom(s.after)
	if e.isDocumentNode(s.parent) {
		first, newline := e.head.First(s.parent), e.style.LineEnds("\n")
		hasDeclaration := strings.TrimPrefix(e.head.Shape(s.parent).Lead, "\uFEFF") != ""
		if sibling != graph.None || hasDeclaration {
			return newline
		}
		if first != graph.None && e.head.Shape(first).Lead == "" {
			e.SetLead(first, newline)
		}
		return ""
	}
	if sibling == graph.None {
		sibling = e.firstContent(s.parent)
	}
	if sibling == graph.None {
		return e.openUp(s.parent)
	}
	line, _ := lastLine(e.head.Shape(sibling).Lead)
	return e.style.LineEnds(line)
}

// openUp readies an empty element for its first child, and returns the child's gap.
func (e *Editor) openUp(element graph.Row) string {
	shape := *e.head.Shape(element)
	if shape.Has(xmltext.SelfClosing) && shape.Mid == " " {
		shape.Mid = ""
		e.Reshape(element, shape)
	}
	edge := e.head.Edge(element)
	own, broken := lastLine(shape.Tail)
	if !broken && !e.isDocumentNode(e.Parent(edge)) {
		own, broken = lastLine(e.head.Shape(edge).Lead)
	}
	if !broken || e.preserves(element) {
		return ""
	}
	// Go one level deeper, by the step from the parent's line to the element's.
	unit := "  "
	if parent := e.Parent(edge); !e.isDocumentNode(parent) {
		outer, _ := lastLine(e.head.Shape(parent).Tail)
		if deeper, ok := strings.CutPrefix(own, outer); ok && outer != "" && deeper != "" {
			unit = deeper
		}
	}
	if shape.Tail == "" {
		e.setTail(element, e.style.LineEnds(own))
	}
	return e.style.LineEnds(own + unit)
}

func (e *Editor) setTail(element graph.Row, tail string) {
	if shape := *e.head.Shape(element); shape.Tail != tail {
		shape.Tail = tail
		e.Reshape(element, shape)
	}
}

// editGaps rewrites the gaps directly within an element.
func (e *Editor) editGaps(element graph.Row, rewrite func(gap string) string) {
	for edge := e.head.FirstContent(element); edge != graph.None; edge = e.head.Next(edge) {
		e.SetLead(edge, rewrite(e.head.Shape(edge).Lead))
	}
	e.setTail(element, rewrite(e.head.Shape(element).Tail))
}

// eachElement visits the elements of a subtree, parents first.
func (e *Editor) eachElement(node graph.Row, visit func(element graph.Row)) {
	if e.Kind(node) == xmltext.Element {
		visit(node)
		for _, child := range e.head.Children(node) {
			e.eachElement(child, visit)
		}
	}
}

// reindent shifts the lines within a node that stood after one gap and now stands after another.
func (e *Editor) reindent(node graph.Row, from, to string) {
	old, wasBroken := lastLine(from)
	now, isBroken := lastLine(to)
	if !wasBroken || !isBroken || old == now {
		return
	}
	e.eachElement(node, func(element graph.Row) {
		e.editGaps(element, func(gap string) string {
			if at := strings.LastIndex(gap, old); at >= 0 && xmltext.IsBlank(gap) && !strings.Contains(gap[at+1:], "\n") {
				return gap[:at] + now + gap[at+len(old):]
			}
			return gap
		})
	})
}

// preserves reports whether xml:space="preserve" applies within a node.
func (e *Editor) preserves(node graph.Row) bool {
	preserve := false
	for _, edge := range e.head.Trail(node) {
		preserve = e.preservesWithin(e.Node(edge), preserve)
	}
	return preserve
}

func (e *Editor) preservesWithin(element graph.Row, inherited bool) bool {
	if edge := e.head.Attribute(element, "xml:space"); edge != graph.None {
		return xmltext.Preserves(e.head.Meaning(e.Node(edge)), inherited)
	}
	return inherited
}

// dropExposedGaps removes the gaps that a reader would now take for text.
func (e *Editor) dropExposedGaps(b *block) {
	drop := func(element graph.Row) {
		e.enter(element)
		e.unfold(element)
		e.editGaps(element, func(string) string { return "" })
	}
	slices.Sort(b.gotText)
	for _, element := range slices.Compact(b.gotText) {
		for _, child := range e.head.Children(element) {
			if e.Kind(child) == xmltext.Text {
				drop(element)
				break
			}
		}
	}
	if !slices.ContainsFunc(e.Shapes(), func(s xmltext.Shape) bool { return s.Name == "xml:space" }) {
		return
	}
	var visit func(element graph.Row, inherited bool)
	visit = func(element graph.Row, inherited bool) {
		preserve := e.preservesWithin(element, inherited)
		if preserve {
			drop(element)
		}
		for _, child := range e.head.Children(element) {
			if e.Kind(child) == xmltext.Element {
				visit(child, preserve)
			}
		}
	}
	for _, element := range b.respaced {
		if edge := e.head.Edge(element); edge != graph.None {
			visit(element, e.preserves(e.Parent(edge)))
		}
	}
}

// TextsAfter returns the texts that directly follow an edge to a text.
func (e *Editor) TextsAfter(edge graph.Row) (texts []graph.Row) {
	if e.Kind(e.Node(edge)) == xmltext.Text && e.head.Live(edge) {
		for edge = e.head.Next(edge); e.Kind(e.Node(edge)) == xmltext.Text; edge = e.head.Next(edge) {
			texts = append(texts, e.Node(edge))
		}
	}
	return texts
}
