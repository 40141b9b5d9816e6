package web

import (
	"bytes"
	"html/template"
	"io"

	"github.com/evograph/c2d"
)

// figure is a picture of the evo-graph, with the addresses of its files.
type figure struct {
	Drawing        template.HTML
	Note, SVG, DOT string
}

// figure draws the whole document, or one change or node of it.
func (r *request) figure(options c2d.DrawOptions) (figure, error) {
	d := r.doc
	drawn, err := d.Figure(r.ctx, options, d.links)
	if err != nil {
		return figure{}, err
	}
	file := func(path string) string {
		return d.links.To(path, "change", unlessZero(options.Change), "node", options.Node)
	}
	return figure{Drawing: drawing(drawn.SVG), Note: drawn.Note, SVG: file("/graph.svg"), DOT: file("/graph.dot")}, nil
}

type graphView struct {
	frame
	Figure figure
}

func graphPage(r *request) (response, error) {
	whole, err := r.figure(c2d.DrawOptions{})
	if err != nil {
		return nil, err
	}
	return show("graph", graphView{frame: r.frame("Graph", "Evo-graph"), Figure: whole})
}

func graphFile(format, contentType string) func(*request) (response, error) {
	return func(r *request) (response, error) {
		change, err := r.number("change")
		if err != nil {
			return nil, err
		}
		var file bytes.Buffer
		options := c2d.DrawOptions{Format: format, Change: c2d.ID(change), Node: r.get("node")}
		if err := r.doc.Draw(r.ctx, &file, options); err != nil {
			return nil, blameRequest(err)
		}
		write := func(w io.Writer) error {
			_, err := file.WriteTo(w)
			return err
		}
		return attachment{name: r.doc.Name() + "-graph." + format, contentType: contentType, write: write}, nil
	}
}
