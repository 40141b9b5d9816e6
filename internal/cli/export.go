package cli

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/lineage"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/urfave/cli/v3"
)

// exportFormat is a value of --format.
type exportFormat struct {
	name, about string
	// A format has one of these.
	write     func(context.Context, *cli.Command, io.Writer, *c2d.Document) error
	writeBase func(context.Context, io.Writer, *lineage.Base) error
}

// exportFormats has the default first.
var exportFormats = []exportFormat{
	{name: "evoxml", about: "the paper's evoXML, with an element for each version", write: exportAs(evoxml.Paper)},
	{name: "compact", about: "evoXML with timespans on children; far smaller for a long history", write: exportAs(evoxml.Compact)},
	{name: "facts", about: "the evolution base as CSV, for --facts", writeBase: lineage.Write},
	{name: "turtle", about: "the same base as RDF, with its times and weights", writeBase: lineage.WriteTurtle},
	{name: "dot", about: "a picture of the evo-graph, for Graphviz", write: exportPicture},
	{name: "svg", about: "the same picture, ready to look at", write: exportPicture},
}

func exportAs(form evoxml.Form) func(context.Context, *cli.Command, io.Writer, *c2d.Document) error {
	return func(ctx context.Context, _ *cli.Command, out io.Writer, doc *c2d.Document) error {
		return doc.Export(ctx, out, form)
	}
}

func exportFormatNames() string {
	var names []string
	for _, f := range exportFormats {
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

func exportCommand(e *env) *cli.Command {
	formats := ""
	for _, f := range exportFormats {
		formats += "   " + f.name + "\t" + f.about + "\n"
	}
	return &cli.Command{
		Usage:     "write a document's whole history",
		ArgsUsage: "(DOC | --facts FILE)",
		Description: "The formats are:\n\n" + formats + `
c2d import takes either form of evoXML back. A FILE that ends in .gz or .zst is compressed.
--facts, --rdf and --link are for the formats facts and turtle.

   c2d export stock --format compact -o stock.evo.xml.zst`,
		Flags: baseFlags(
			&cli.StringFlag{Name: "format", Value: exportFormats[0].name, Usage: "the `FORMAT`: " + exportFormatNames()},
			changeFlag(), nodeFlag(), outputFlag(),
		),
		Action: e.export,
	}
}

func (e *env) export(ctx context.Context, c *cli.Command) error {
	args, err := exportArguments(c)
	if err != nil {
		return err
	}
	format := slices.IndexFunc(exportFormats, func(f exportFormat) bool { return f.name == c.String("format") })
	if format < 0 {
		return wrongCallf("got --format %q, want one of %s", c.String("format"), exportFormatNames())
	}
	if _, err := drawOptions(c); err != nil {
		return err
	}
	write, err := e.loadExport(ctx, c, exportFormats[format], args[0])
	if err != nil {
		return err
	}
	return e.writeOutput(c, func(out io.Writer) error { return compressFor(c.String("output"), out, write) })
}

func exportArguments(c *cli.Command) ([]string, error) {
	if c.IsSet("facts") {
		return baseArguments(c)
	}
	if err := checkBaseFlags(c); err != nil {
		return nil, err
	}
	return arguments(c, "DOC")
}

// loadExport reads what a format writes, and returns how to write it.
func (e *env) loadExport(ctx context.Context, c *cli.Command, format exportFormat, name string) (func(io.Writer) error, error) {
	if format.writeBase != nil {
		base, err := e.loadBase(ctx, c, name)
		return func(out io.Writer) error { return format.writeBase(ctx, out, base) }, err
	}
	if c.IsSet("facts") || c.Bool("rdf") {
		return nil, wrongCallf("--facts and --rdf are for an evolution base: add --format facts or --format turtle")
	}
	doc, err := e.loadDocument(ctx, c, name)
	return func(out io.Writer) error { return format.write(ctx, c, out, doc) }, err
}

// compressFor runs write through the compression that a file's name asks for.
func compressFor(path string, out io.Writer, write func(io.Writer) error) (err error) {
	var compressor io.WriteCloser
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		compressor = gzip.NewWriter(out)
	case ".zst":
		compressor, err = zstd.NewWriter(out)
		if err != nil {
			return err
		}
	default:
		return write(out)
	}
	return errors.Join(write(compressor), compressor.Close())
}
