package graph

import (
	"io"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file writes a Latest. A walker puts its rows into document order as batches of tokens, and an
// xmltext.Writer spells those. For a large document each of the two has a core.

const (
	tokensPerBatch = 1 << 13
	batchesAhead   = 8
)

// Write writes the document, byte for byte as [View.WriteXML] does.
func (l *Latest) Write(out io.Writer) error {
	patch := l.values.get(l.value[l.document])
	if l.document != Root {
		_, patch = xmltext.SplitFileValue(patch)
	}
	xml := xmltext.NewWriter(out, l.shapes)
	xml.Encode(&l.shapes[l.shape[l.document]], patch)
	spell := func(batch []xmltext.Token) error {
		xml.WriteTokens(batch, l.values.text)
		return xml.Err()
	}
	walk := l.walkHere
	if len(l.shape) >= manyRows {
		walk = l.walkAhead
	}
	if err := walk(spell); err != nil {
		return err
	}
	return xml.Flush()
}

// walkHere gives the document's tokens to spell, a few at a time.
func (l *Latest) walkHere(spell func([]xmltext.Token) error) error {
	const fewTokens = 256
	return l.walk(make([]xmltext.Token, 0, fewTokens), func(batch []xmltext.Token) ([]xmltext.Token, error) {
		return batch[:0], spell(batch)
	})
}

// walkAhead is walkHere with the walk on another goroutine.
func (l *Latest) walkAhead(spell func([]xmltext.Token) error) (err error) {
	// Each channel has room for all the batches, so only a walker that is far ahead waits.
	full, empty := make(chan []xmltext.Token, batchesAhead), make(chan []xmltext.Token, batchesAhead)
	for range batchesAhead {
		empty <- make([]xmltext.Token, 0, tokensPerBatch)
	}
	var walkErr error
	go func() {
		defer close(full)
		walkErr = l.walk(<-empty, func(batch []xmltext.Token) ([]xmltext.Token, error) {
			full <- batch
			next, wanted := <-empty
			if !wanted {
				return nil, errAbandoned
			}
			return next, nil
		})
	}()
	for batch := range full {
		if err != nil {
			continue // until the walker has seen it
		}
		err = spell(batch)
		if err == nil {
			empty <- batch[:0]
		} else {
			close(empty)
		}
	}
	if err != nil {
		return err
	}
	return walkErr
}

// walk fills a batch with the document's tokens, and exchanges it for an empty one when it is full or the last.
func (l *Latest) walk(batch []xmltext.Token, exchange func([]xmltext.Token) ([]xmltext.Token, error)) error {
	w := &walker{Latest: l, batch: batch, exchange: exchange}
	for i := range l.shapes {
		w.roles = append(w.roles, roleOf(&l.shapes[i]))
	}
	w.addSubtree(l.document, l.shape[l.document])
	w.pass()
	return w.err
}

// role is what the walker does with a row.
type role uint8

const (
	leafRole   role = iota // it has one token
	parentRole             // it has one before its children, and one after
	linkRole
)

func roleOf(shape *xmltext.Shape) role {
	switch {
	case shape.Kind == xmltext.Link:
		return linkRole
	case shape.Kind.HasChildren() && !shape.Has(xmltext.Hidden):
		return parentRole
	}
	return leafRole
}

type walker struct {
	*Latest
	roles    []role // by shape
	open     []Row  // the nodes whose ends are still to come, the document first
	batch    []xmltext.Token
	exchange func([]xmltext.Token) ([]xmltext.Token, error)
	err      error // once it is set, the walk winds up and its tokens are dropped
}

func (w *walker) pass() {
	if w.err == nil {
		w.batch, w.err = w.exchange(w.batch)
	}
	w.batch = w.batch[:0]
}

func (w *walker) add(token xmltext.Token) {
	if len(w.batch) == cap(w.batch) {
		w.pass()
	}
	w.batch = append(w.batch, token)
}

// begin adds a node's first token, after the lead of a shape. If the node can have children, it
// opens it, adds those that later steps put first, and reports true.
func (w *walker) begin(node Row, lead uint32) (opened bool) {
	shape, starts, value := w.shape[node], w.values.starts, w.value[node]
	w.add(xmltext.Token{Lead: lead, Shape: shape, Start: starts[value], End: starts[value+1] - 1})
	if w.roles[shape] != parentRole {
		return false
	}
	if len(w.open) > limit.Depth && w.err == nil {
		w.err = limit.TooDeep()
	}
	w.open = append(w.open, node)
	if w.joint[node] != 0 {
		w.addGrafts(w.jointOf(node).first)
	}
	return true
}

// end closes the innermost open node, and returns it.
func (w *walker) end() Row {
	last := len(w.open) - 1
	node := w.open[last]
	w.open = w.open[:last]
	w.add(xmltext.Token{Lead: xmltext.Closing, Shape: w.shape[node]})
	return node
}

// addGrafts adds the grafts that follow each other from an edge on.
func (w *walker) addGrafts(edge Row) {
	for ; edge != None && w.err == nil; edge = w.jointOf(edge).next {
		if !w.jointOf(edge).ended {
			w.addSubtree(w.node(edge), w.shape[edge])
		}
	}
}

// addSubtree adds a node after the lead of a shape. Its descendants are the rows that follow it in its
// own graft, and the grafts that their joints name.
func (w *walker) addSubtree(top Row, lead uint32) {
	if !w.begin(top, lead) {
		return
	}
	inTop := len(w.open)
	ancestors := inTop - 1 // of the row before
	for row := top + 1; w.err == nil; row++ {
		row, ancestors = w.addPlainRows(row, ancestors, inTop)
		if int(row) == len(w.climb) || w.climb[row] == 0 {
			break
		}
		ancestors += 2 - int(w.climb[row])
		if ancestors < inTop {
			break
		}
		w.endDownTo(ancestors)
		if len(w.open) == ancestors { // or else one of them is left out
			w.addRow(row)
		}
	}
	w.endDownTo(inTop)
	w.end()
}

// addPlainRows is addSubtree's loop for the common rows: those that no later step has touched, and that
// have room. It calls nothing, so that its state stays in registers. It returns the first row that
// it leaves, and how many ancestors the one before has.
func (w *walker) addPlainRows(row Row, ancestors, inTop int) (Row, int) {
	open, opened := w.open[:cap(w.open)], len(w.open)
	batch, size := w.batch[:cap(w.batch)], len(w.batch)
rows:
	for ; int(row) < len(w.climb); row++ {
		climb, shape := int(w.climb[row]), w.shape[row]
		own, role := ancestors+2-climb, w.roles[shape]
		if climb == 0 || own < inTop || own > opened || role == linkRole || w.joint[row] != 0 {
			break
		}
		if size+opened-own >= len(batch) || own >= min(len(open), limit.Depth) {
			break
		}
		for opened > own {
			closed := open[opened-1]
			if w.joint[closed] != 0 {
				break rows
			}
			batch[size].Lead, batch[size].Shape = xmltext.Closing, w.shape[closed]
			opened--
			size++
		}
		token, value := &batch[size], w.value[row]
		token.Lead, token.Shape = shape, shape
		token.Start, token.End = w.values.starts[value], w.values.starts[value+1]-1
		size++
		if role == parentRole {
			open[opened] = row
			opened++
		}
		ancestors = own
	}
	w.open, w.batch = open[:opened], batch[:size]
	return row, ancestors
}

// endDownTo closes nodes until so many are open. Each is followed by what was added after it.
func (w *walker) endDownTo(open int) {
	for len(w.open) > open {
		if closed := w.end(); w.joint[closed] != 0 {
			w.addGrafts(w.jointOf(closed).next)
		}
	}
}

// addRow begins any row within a graft. If that is all of it, what was added after it follows.
func (w *walker) addRow(row Row) {
	shape, j := w.shape[row], w.jointOf(row)
	switch {
	case j.ended:
	case w.roles[shape] == linkRole:
		w.addSubtree(w.node(row), shape)
	case w.begin(row, shape):
		return
	}
	w.addGrafts(j.next)
}
