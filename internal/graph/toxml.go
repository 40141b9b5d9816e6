package graph

import (
	"io"
	"runtime"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// WriteXML writes the snapshot's one [View.Document], byte for byte as it was committed. If
// attributes is not nil, what it returns for an element is written into the element's start tag.
func (v View) WriteXML(out io.Writer, attributes func(element Row) string) error {
	document, err := v.Document()
	if err != nil {
		return err
	}
	return v.WriteDocument(out, document, attributes)
}

// WriteDocument is WriteXML for any document node: Root, or one of a collection's files.
func (v View) WriteDocument(out io.Writer, document Row, attributes func(element Row) string) error {
	// Other encodings are converted whole, and a collection's length says nothing of one file's.
	isUTF8 := v.Name(document) == ""
	if isUTF8 && attributes == nil && !v.collection && v.Len() >= manyRows && runtime.GOMAXPROCS(0) > 1 {
		return v.writeInPieces(out, rowsPerPiece)
	}
	w := v.takeWriter(out)
	defer v.index.writers.Put(w)
	w.Encode(v.Shape(document), v.Patch(document))
	return v.writeWhole(w, v.ShapeID(document), document, attributes)
}

// takeWriter reuses Writers, since a new one costs as much as the table of shapes, however little it writes.
func (g *Graph) takeWriter(out io.Writer) *xmltext.Writer {
	if w, ok := g.index.writers.Get().(*xmltext.Writer); ok {
		w.Reset(out, g.shapes)
		return w
	}
	return xmltext.NewWriter(out, g.shapes)
}

// WriteNode writes one subtree in UTF-8, with no gap before it.
func (v View) WriteNode(out io.Writer, node Row) error {
	w := v.takeWriter(out)
	defer v.index.writers.Put(w)
	return v.writeWhole(w, xmltext.NoLead, node, nil)
}

func (v View) writeWhole(w *xmltext.Writer, lead uint32, node Row, attributes func(Row) string) error {
	s := v.state(node)
	if w.Open(lead, s.shape, v.valueOf(s)) {
		if attributes != nil && v.Kind(node) == xmltext.Element {
			w.Raw(attributes(node))
		}
		if err := v.writeContent(w, node, piece{}, attributes); err != nil {
			return err
		}
		w.Close(s.shape)
	}
	return w.Flush()
}

// piece is a part of a node's content, from the end of one element to the end of another. Each is
// given as its trail below the node. An empty trail stands for the content's own beginning or end.
type piece struct{ after, through []Row }

// writeContent writes a piece of what a node holds.
func (v View) writeContent(w *xmltext.Writer, top Row, p piece, attributes func(Row) string) error {
	var shallow [32]Row
	trail := append(shallow[:0], p.after...) // of the open elements
	edge := v.first[top]
	if last := len(trail) - 1; last >= 0 {
		edge, trail = v.next[trail[last]], trail[:last]
	}
	lastEdge := None
	if len(p.through) > 0 {
		lastEdge = p.through[len(p.through)-1]
	}
	// Reading the columns through the view would load them again after each call.
	shapes, values, firsts, next, kinds, text := v.shape, v.value, v.first, v.next, v.kinds, v.text
	isLatest := v.step >= v.LastStep()
	for {
		for edge != None {
			if !v.Live(edge) {
				edge = next[edge]
				continue
			}
			s := state{shapes[edge], values[edge]}
			if !isLatest {
				s = v.state(edge)
			}
			node, descend := edge, false
			switch kinds[s.shape] {
			case xmltext.Element:
				descend = w.Start(s.shape)
			case xmltext.Link, xmltext.Document:
				node = v.Node(edge)
				descend = w.Open(s.shape, v.ShapeID(node), v.Value(node))
			default:
				w.Leaf(s.shape, text[s.value:])
			}
			if !descend {
				edge = next[edge]
				continue
			}
			if len(trail) >= limit.Depth {
				return limit.TooDeep()
			}
			if attributes != nil && v.Kind(node) == xmltext.Element {
				w.Raw(attributes(node))
			}
			trail, edge = append(trail, edge), firsts[node]
		}
		last := len(trail) - 1
		if last < 0 {
			return w.Err()
		}
		closed := trail[last]
		if shape := shapes[closed]; isLatest && kinds[shape] == xmltext.Element {
			w.Close(shape)
		} else {
			w.Close(v.ShapeID(v.Node(closed)))
		}
		if w.Err() != nil || closed == lastEdge && slices.Equal(trail, p.through) {
			return w.Err()
		}
		edge, trail = next[closed], trail[:last]
	}
}
