package c2d

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/evograph/c2d/internal/picture"
)

// DrawOptions adjust [Document.Draw]. The zero value draws the whole document as SVG.
type DrawOptions struct {
	// Format is "svg", the default, or "dot", for Graphviz.
	Format string
	// Change, if it is not 0, keeps only that change, its parts and their versions.
	Change ID
	// Node, "&ID" or an XPath, keeps only one node's versions and their changes.
	Node string
}

// Draw writes a picture of the evo-graph: versions, changes and the edges between them. A
// graph too large to read is cut down, and the picture says so. The layout may change from
// one release to the next.
func (d *Document) Draw(ctx context.Context, w io.Writer, options DrawOptions) error {
	render := (*picture.EvoGraph).SVG
	if options.Format == "dot" {
		render = (*picture.EvoGraph).DOT
	} else if options.Format != "" && options.Format != "svg" {
		return fmt.Errorf("got the format %q, want svg or dot", options.Format)
	}
	p, err := d.picture(ctx, options)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, render(p))
	return err
}

// Links gives the addresses that the versions and changes in a [Figure] lead to.
type Links interface {
	Version(ID) string
	Change(ID) string
}

// Figure is a picture of the evo-graph for a web page.
type Figure struct {
	// SVG is one svg element, in which all of the document's text is escaped.
	SVG string
	// Note says what was left out, or is "".
	Note string
}

// Figure is [Document.Draw] for a web page, whose marks are links. It takes no Format.
func (d *Document) Figure(ctx context.Context, options DrawOptions, links Links) (Figure, error) {
	p, err := d.picture(ctx, options)
	if err != nil {
		return Figure{}, err
	}
	return Figure{SVG: p.Inline(links), Note: p.Note}, nil
}

func (d *Document) picture(ctx context.Context, options DrawOptions) (*picture.EvoGraph, error) {
	switch {
	case options.Change != 0 && options.Node != "":
		return nil, errors.New("a picture is of a change or of a node, not of both")
	case options.Change != 0:
		step, err := changeByID(d.graph, options.Change)
		if err != nil {
			return nil, err
		}
		return picture.OfChange(d.graph, step), nil
	case options.Node != "":
		node, err := d.oneNode(ctx, options.Node)
		if err != nil {
			return nil, err
		}
		return picture.OfNode(d.graph, node), nil
	}
	return picture.OfDocument(d.graph, d.name), nil
}
