package evoxml

import (
	"context"
	"fmt"
	"io"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/snapchange"
)

// Form is a way of writing an evo-graph.
type Form int

const (
	// Paper is the form of the evo-graph paper's Table I: an element for each version, which
	// refers to the children that it shares. A change costs its node's fan-out.
	Paper Form = iota
	// Compact has an element for each node, and timespans on its children. What a change
	// costs does not depend on fan-out.
	Compact
)

// String returns "paper" or "compact".
func (f Form) String() string {
	switch f {
	case Paper:
		return "paper"
	case Compact:
		return "compact"
	}
	return fmt.Sprintf("Form(%d)", int(f))
}

// Write writes a history in UTF-8. The same history always gives the same bytes. It writes
// version 2 only for what version 1 cannot hold, and refuses one file of a collection.
func Write(ctx context.Context, out io.Writer, g *evograph.Graph, form Form) error {
	if form != Paper && form != Compact {
		return fmt.Errorf("evoXML has no form %d", int(form))
	}
	if path := (*graph.Graph)(g).Focus(); path != "" {
		return fmt.Errorf("%s is one file of a collection, and evoXML holds a whole one", path)
	}
	w := newWriter(ctx, out, (*graph.Graph)(g), form)
	w.file()
	return w.err
}

// Read reads a history in either form, in any encoding, plain or compressed with gzip or zstd.
// Its memory follows the size of the graph, and not that of the file. It refuses a history
// that is inconsistent or has an ill-formed snapshot; errors give their place under name.
//
// A file that has no records, such as one written by hand, gets one for its first state and
// one for each outermost change, with the stamp.
func Read(ctx context.Context, name string, in io.Reader, stamp snapchange.Stamp) (_ *evograph.Graph, err error) {
	defer diag.Catch(&err)
	source := openInput(ctx, name, in)
	defer source.close()
	f := parse(newScanner(name, source), source)
	return (*evograph.Graph)(build(ctx, resolve(f), stamp)), nil
}
