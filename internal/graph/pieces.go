package graph

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file writes a large document on several cores. Workers take its pieces in turn, and the
// caller passes their bytes on in order.

const (
	// manyRows is where a second core begins to pay for the work of sharing.
	manyRows = 1 << 16
	// A piece of so many rows comes to about 50 kB.
	rowsPerPiece = 1 << 12
	mostWriters  = 4
	// blocksAhead is how many blocks a worker may have ready before their turn.
	blocksAhead = 4
)

// pieces cuts the document after the elements in which evenly spaced rows lie.
func (v View) pieces(spacing int) []piece {
	const deepest = 32 // each cut keeps its trail
	cuts, ways := v.newRowSet(), v.newRowSet()
	for row := spacing; row < v.Len(); row += spacing {
		element := Row(row)
		if v.Kind(element) != xmltext.Element {
			element = v.parent[element]
		}
		cuts.add(element)
		v.addWaysTo(ways, element)
	}
	pieces := []piece{{}}
	var visit func(node Row, trail []Row)
	visit = func(node Row, trail []Row) {
		for edge := v.first[node]; edge != None && len(trail) < deepest; edge = v.next[edge] {
			if !ways.has(edge) || !v.Live(edge) || v.Shape(v.Node(edge)).Has(xmltext.Hidden) {
				continue
			}
			below := append(slices.Clip(trail), edge)
			visit(v.Node(edge), below)
			if cuts.has(v.Node(edge)) {
				pieces[len(pieces)-1].through = below
				pieces = append(pieces, piece{after: below})
			}
		}
	}
	visit(Root, nil)
	return pieces
}

// writeInPieces writes a document that is in UTF-8. Only the calling goroutine uses out.
func (v View) writeInPieces(out io.Writer, spacing int) error {
	pieces := v.pieces(spacing)
	relays := make([]*relay, min(runtime.GOMAXPROCS(0), mostWriters))
	abandoned := make(chan struct{})
	var workers sync.WaitGroup
	defer workers.Wait()
	defer close(abandoned)
	for first := range relays {
		r := &relay{full: make(chan block, blocksAhead), empty: make(chan []byte, blocksAhead+2), abandoned: abandoned}
		relays[first] = r
		workers.Go(func() {
			w := v.takeWriter(r)
			defer v.index.writers.Put(w)
			w.Reserve()
			var err error
			for i := first; i < len(pieces) && err == nil; i += len(relays) {
				err = v.writePiece(w, pieces[i])
				r.send(block{endsPiece: true, err: err})
			}
		})
	}
	for i := range pieces {
		if err := relays[i%len(relays)].passPiece(out); err != nil {
			return err
		}
	}
	return nil
}

func (v View) writePiece(w *xmltext.Writer, p piece) error {
	document := v.ShapeID(Root)
	if p.after == nil {
		w.Open(document, document, "")
	}
	if err := v.writeContent(w, Root, p, nil); err != nil {
		return err
	}
	if p.through == nil {
		w.Close(document)
	}
	return w.Flush()
}

// relay carries one worker's bytes to the caller, and their buffers back.
type relay struct {
	full      chan block
	empty     chan []byte // it has room for those in full, and one at each end
	abandoned <-chan struct{}
}

// block is some bytes, or the end of a piece.
type block struct {
	data      []byte
	endsPiece bool
	err       error
}

var errAbandoned = errors.New("the rest is not wanted")

func (r *relay) send(b block) (sent bool) {
	select {
	case r.full <- b:
		return true
	case <-r.abandoned:
		return false
	}
}

func (r *relay) Write(data []byte) (int, error) {
	var buffer []byte
	select {
	case buffer = <-r.empty:
	default:
	}
	if !r.send(block{data: append(buffer[:0], data...)}) {
		return 0, errAbandoned
	}
	return len(data), nil
}

func (r *relay) passPiece(out io.Writer) error {
	for {
		b := <-r.full
		if b.endsPiece {
			return b.err
		}
		if _, err := out.Write(b.data); err != nil {
			return err
		}
		r.empty <- b.data
	}
}
