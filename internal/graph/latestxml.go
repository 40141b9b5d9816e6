package graph

import (
	"io"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Write writes the document, byte for byte as [View.WriteXML] does.
func (l *Latest) Write(out io.Writer) error {
	document := l.rows[l.document]
	patch := l.values.get(document.value)
	if l.document != Root {
		_, patch = xmltext.SplitFileValue(patch)
	}
	w := latestWriter{Latest: l, xml: xmltext.NewWriter(out, l.shapes)}
	for _, shape := range l.shapes {
		w.kinds = append(w.kinds, shape.Kind)
	}
	w.xml.Reserve()
	w.xml.Encode(&l.shapes[document.shape], patch)
	if err := w.writeSubtree(l.document, document.shape); err != nil {
		return err
	}
	return w.xml.Flush()
}

type latestWriter struct {
	*Latest
	kinds []xmltext.Kind // by shape
	xml   *xmltext.Writer
	open  []Row // the nodes whose ends are still to be written
}

// writeGrafts writes the grafts that follow each other from an edge on.
func (w *latestWriter) writeGrafts(edge Row) error {
	for ; edge != None; edge = w.joint(edge).next {
		if w.joint(edge).ended {
			continue
		}
		if err := w.writeSubtree(w.node(edge), w.rows[edge].shape); err != nil {
			return err
		}
	}
	return nil
}

// enter notes a node that has been opened, and writes what was added before its own first child.
func (w *latestWriter) enter(node Row) error {
	if len(w.open) > limit.Depth { // the document node is open too
		return limit.Exceeded("nesting of elements", limit.Depth, "levels")
	}
	w.open = append(w.open, node)
	return w.writeGrafts(w.joint(node).first)
}

// leave closes the innermost open node, and returns it.
func (w *latestWriter) leave() Row {
	last := len(w.open) - 1
	node := w.open[last]
	w.open = w.open[:last]
	w.xml.Close(w.rows[node].shape)
	return node
}

// writeSubtree writes a node after the lead of a shape. Its descendants are the rows that follow
// it in its graft, and the grafts that their joints name.
func (w *latestWriter) writeSubtree(top Row, lead uint32) error {
	if !w.xml.Open(lead, w.rows[top].shape, w.values.get(w.rows[top].value)) {
		return nil
	}
	outside := len(w.open)
	err := w.enter(top)
	depth := 0 // of the row, below top
	for row := top + 1; err == nil; row++ {
		var r latestRow // past the last row, this stands for another graft
		if int(row) < len(w.rows) {
			r = w.rows[row]
		}
		depth += 2 - int(r.climb)
		if r.climb == 0 || depth < 0 {
			depth = 0
		}
		for err == nil && len(w.open)-outside > max(depth, 1) {
			if next := w.joint(w.leave()).next; next != None {
				err = w.writeGrafts(next)
			}
		}
		if depth == 0 || err != nil {
			break
		}
		if depth > len(w.open)-outside { // its parent is left out
			continue
		}
		switch kind := w.kinds[r.shape]; {
		case r.joint != 0 || kind == xmltext.Link || kind == xmltext.Document:
			err = w.writeRareRow(row)
		case kind != xmltext.Element:
			start, end := w.values.starts[r.value], w.values.starts[r.value+1]-1
			w.xml.SizedLeaf(r.shape, w.values.text[start:], int(end-start))
		case w.xml.Start(r.shape):
			err = w.enter(row)
		}
	}
	if err != nil {
		return err
	}
	w.leave()
	return w.xml.Err()
}

// writeRareRow begins any row within a graft. If that is all of it, it also writes what was added after it.
func (w *latestWriter) writeRareRow(row Row) error {
	r, j := w.rows[row], w.joint(row)
	switch {
	case j.ended:
	case w.kinds[r.shape] == xmltext.Link:
		if err := w.writeSubtree(w.node(row), r.shape); err != nil {
			return err
		}
	case w.xml.Open(r.shape, r.shape, w.values.get(r.value)):
		return w.enter(row)
	}
	return w.writeGrafts(j.next)
}
