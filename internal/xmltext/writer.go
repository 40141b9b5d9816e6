package xmltext

import (
	"io"
	"slices"
)

// flushSize is how much a Writer gathers before it writes.
const flushSize = 64 << 10

// markup is a shape's text, put together once.
type markup struct {
	open  string // the lead, then what precedes the value or the attributes
	lead  int    // the length of the lead in open
	mid   string // what ends an element's start tag
	close string // what follows the value or the content
	empty string // what follows the attributes of an element with no content
	kind  Kind
	flags Flags

	// isBrief is set if open, close and empty fit these, the value is written as it is held, and mid is ">".
	isBrief                           bool
	briefOpen, briefClose, briefEmpty brief
}

func (m *markup) prepare(s *Shape) {
	lead := Written(s.Lead)
	*m = markup{open: lead, lead: len(lead), kind: s.Kind, flags: s.Flags}
	if s.Has(Hidden) {
		return
	}
	switch s.Kind {
	case Document:
		m.close = s.Tail
	case Element:
		m.open += "<" + s.Name
		m.mid = s.Mid + ">"
		m.close = Written(s.Tail) + "</" + s.Name + s.End + ">"
		m.empty = m.mid + m.close
		if s.Has(SelfClosing) && s.Tail == "" {
			m.empty = s.Mid + "/>"
		}
	case Attribute:
		m.open += s.Name + s.Mid
		m.close = s.Mid[len(s.Mid)-1:]
	case Comment:
		m.open, m.close = lead+"<!--", "-->"
	case ProcInst:
		m.open, m.close = lead+"<?"+s.Name+s.Mid, "?>"
	case EntityRef:
		m.open += "&" + s.Name + ";"
	}
	isPlain := !s.Has(Paired) && len(m.mid) <= len(">")
	m.isBrief = isPlain && m.briefOpen.set(m.open) && m.briefClose.set(m.close) && m.briefEmpty.set(m.empty)
}

// Writer writes nodes, given in document order, as the bytes that they were read from.
// Shapes are named by their place in the table that NewWriter was given.
type Writer struct {
	out      io.Writer
	shapes   []Shape
	markup   []*markup // by shape; nil until it is used
	buf      []byte
	startTag *markup // the element whose start tag is still open
	encoding Encoding
	patch    string
	err      error
}

// NewWriter returns a Writer of UTF-8.
func NewWriter(out io.Writer, shapes []Shape) *Writer {
	return &Writer{out: out, shapes: shapes, markup: make([]*markup, len(shapes))}
}

// Reset makes the Writer as new, for a table of shapes that begins with its present one.
func (w *Writer) Reset(out io.Writer, shapes []Shape) {
	prepared := append(w.markup, make([]*markup, len(shapes)-len(w.markup))...)
	*w = Writer{out: out, shapes: shapes, markup: prepared, buf: w.buf[:0]}
}

// Encode makes the Writer use the encoding of a document's shape, and its patch.
func (w *Writer) Encode(document *Shape, patch string) {
	w.encoding, w.err = LookupEncoding(document.Name)
	w.patch = patch
}

// Reserve makes room at once for an output that is known to be long.
func (w *Writer) Reserve() { w.buf = slices.Grow(w.buf, flushSize+flushSize/8) }

func (w *Writer) markupOf(shape uint32) *markup {
	if w.markup[shape] == nil {
		w.markup[shape] = &markup{}
		w.markup[shape].prepare(&w.shapes[shape])
	}
	return w.markup[shape]
}

// NoLead is the edge of a node that is written with no gap before it.
const NoLead = ^uint32(0)

// Open writes the lead of the shape edge, then the node: all of a leaf, or the beginning of
// an element or a document. It reports whether children and a Close must follow.
func (w *Writer) Open(edge, shape uint32, value string) (descend bool) {
	m := w.markupOf(shape)
	if w.startTag != nil && m.kind != Attribute {
		w.buf = append(w.buf, w.startTag.mid...)
		w.startTag = nil
	}
	if edge == shape {
		w.buf = append(w.buf, m.open...)
	} else {
		if edge != NoLead {
			lead := w.markupOf(edge)
			w.buf = append(w.buf, lead.open[:lead.lead]...)
		}
		w.buf = append(w.buf, m.open[m.lead:]...)
	}
	switch {
	case m.flags&Hidden != 0:
		return false
	case m.kind == Element:
		w.startTag = m
		return true
	case m.kind == Document:
		return true
	case m.flags&Paired != 0:
		value = Written(value)
	}
	w.buf = append(append(w.buf, value...), m.close...)
	w.spill()
	return false
}

// Raw writes markup as it is, where an attribute could stand.
func (w *Writer) Raw(text string) { w.buf = append(w.buf, text...) }

// Close writes the end of an element or a document.
func (w *Writer) Close(shape uint32) {
	m := w.markup[shape]
	if m == nil { // another Writer has opened it
		m = w.markupOf(shape)
	}
	if w.startTag != nil {
		w.buf = append(w.buf, m.empty...)
		w.startTag = nil
	} else if room := w.quick(m); room != nil {
		w.buf = w.buf[:len(w.buf)+room.put(0, &m.briefClose)]
	} else {
		w.buf = append(w.buf, m.close...)
	}
	w.spill()
}

// spill passes UTF-8 on as it comes. Other encodings are converted whole, for their patch.
func (w *Writer) spill() {
	if len(w.buf) >= flushSize {
		w.spillFull()
	}
}

// spillFull is apart so that spill is short enough to be inlined.
//
//go:noinline
func (w *Writer) spillFull() {
	if w.encoding.codec == nil {
		w.write(w.buf)
	}
}

func (w *Writer) write(data []byte) {
	if w.err == nil {
		_, w.err = w.out.Write(data)
	}
	w.buf = w.buf[:0]
}

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }

// Flush ends the writing. Only in UTF-8 may more follow.
func (w *Writer) Flush() error {
	data := w.buf
	if w.encoding.codec != nil && w.err == nil {
		data, w.err = w.encoding.encode(data)
		data = applyPatch(data, w.patch)
	}
	w.write(data)
	return w.err
}

// Write writes the tree as the bytes that it was read from.
func (t *Tree) Write(out io.Writer) error {
	w := NewWriter(out, t.Shapes)
	w.Encode(t.Shape(0), t.patch)
	t.write(w, 0)
	return w.Flush()
}

func (t *Tree) write(w *Writer, i Index) {
	if shape := t.ShapeID(i); w.Open(shape, shape, t.Value(i)) {
		for child := range t.Children(i) {
			t.write(w, child)
		}
		w.Close(shape)
	}
}
