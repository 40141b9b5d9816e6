package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/lineage"
	"github.com/urfave/cli/v3"
)

// baseFlags returns the flags that say where an evolution base comes from, and then some others.
func baseFlags(others ...cli.Flag) []cli.Flag {
	return append([]cli.Flag{
		&cli.StringSliceFlag{
			Name:  "facts",
			Usage: "read entities from a `FILE` of CSV, Turtle, N-Triples or RDF/XML; several make one base",
		},
		&cli.StringFlag{Name: "encoding", Usage: "the `NAME` of the facts file's encoding, such as windows-1250 or macintosh"},
		switchFlag("rdf", "read a document's history as the triples that its RDF/XML states"),
		listFlag("link", "take a property as an evolution link, as `PROPERTY=KIND`; ^PROPERTY points back in time"),
	}, others...)
}

// baseOptions reads those flags, and refuses one that would be ignored.
func baseOptions(c *cli.Command) (lineage.Options, error) {
	options := lineage.Options{Encoding: c.String("encoding"), Links: map[string]lineage.Kind{}}
	files := listed(c, "facts")
	switch stdin := slices.Index(files, "-"); {
	case c.IsSet("encoding") && !c.IsSet("facts"):
		return options, wrongCallf("--encoding is for the file of --facts")
	case c.IsSet("link") && !c.IsSet("facts") && !c.Bool("rdf"):
		return options, wrongCallf("--link is for --facts or --rdf")
	case stdin >= 0 && slices.Contains(files[stdin+1:], "-"):
		return options, wrongCallf("got --facts - twice, but standard input can be read only once")
	}
	for _, link := range listed(c, "link") {
		at := strings.LastIndex(link, "=") // an IRI may have one too
		if at <= 0 {
			return options, wrongCallf("got --link %q, want PROPERTY=KIND, such as skos:exactMatch=becomes", link)
		}
		kind, err := lineage.ParseKind(link[at+1:])
		if err != nil {
			return options, wrongCallf("--link %s: %w", link, err)
		}
		if earlier, given := options.Links[link[:at]]; given && earlier != kind {
			return options, wrongCallf("got --link %s twice, want one kind for each property", link[:at])
		}
		options.Links[link[:at]] = kind
	}
	return options, nil
}

// checkBaseFlags is for a command that reads a document or files, but not both.
func checkBaseFlags(c *cli.Command) error {
	if c.Bool("rdf") && c.IsSet("facts") {
		return wrongCallf("--rdf is for a document's history; --facts knows RDF by itself")
	}
	_, err := baseOptions(c)
	return err
}

func csvFlag() cli.Flag { return switchFlag("csv", "print a table for a spreadsheet") }

func checkCSVFlag(c *cli.Command) error {
	if c.Bool("csv") && c.Bool("json") {
		return wrongCallf("give --csv or --json, but not both")
	}
	return nil
}

// baseArguments returns the arguments of a command that takes (DOC | --facts FILE) and then
// the named ones. The first is DOC, which is "" with --facts.
func baseArguments(c *cli.Command, names ...string) ([]string, error) {
	if err := cmp.Or(checkBaseFlags(c), checkCSVFlag(c)); err != nil {
		return nil, err
	}
	switch {
	case !c.IsSet("facts") && c.NArg() <= len(names):
		return nil, wrongCallf("an argument is missing: want %s", strings.Join(append([]string{"DOC or --facts FILE"}, names...), ", and "))
	case !c.IsSet("facts"):
		return arguments(c, append([]string{"DOC"}, names...)...)
	case c.NArg() == len(names)+1:
		return nil, wrongCallf("unexpected argument %q: give DOC or --facts but not both, and put quotes around a query", c.Args().First())
	}
	args, err := arguments(c, names...)
	return append([]string{""}, args...), err
}

// loadBase returns the evolution base for (DOC | --facts FILE), and prints its warnings.
func (e *env) loadBase(ctx context.Context, c *cli.Command, doc string) (*lineage.Base, error) {
	base, err := e.readBase(ctx, c, doc)
	if err != nil {
		return nil, err
	}
	e.warnAll(base.Warnings())
	return base, nil
}

func (e *env) readBase(ctx context.Context, c *cli.Command, doc string) (*lineage.Base, error) {
	options, err := baseOptions(c)
	if err != nil {
		return nil, err
	}
	if c.IsSet("facts") {
		return e.readFacts(ctx, c, options)
	}
	document, err := e.loadDocument(ctx, c, doc)
	if err != nil {
		return nil, err
	}
	if c.Bool("rdf") {
		return document.RDFBase(ctx, options)
	}
	return document.Base(ctx)
}

func (e *env) readFacts(ctx context.Context, c *cli.Command, options lineage.Options) (*lineage.Base, error) {
	var sources []lineage.Source
	for _, path := range listed(c, "facts") {
		in, err := e.open(path)
		if err != nil {
			return nil, err
		}
		defer in.Close()
		sources = append(sources, lineage.Source{Name: displayName(path), Content: in})
	}
	return lineage.ReadAll(ctx, sources, options)
}

func (e *env) warnOf(warning error) { e.warnf("%v", warning) }

func (e *env) warnAll(warnings []error) {
	for _, warning := range warnings {
		e.warnOf(warning)
	}
}

// queryText returns a QUERY argument; "-" is standard input.
func (e *env) queryText(c *cli.Command, arg string) (string, error) {
	if arg != "-" {
		return arg, nil
	}
	if slices.Contains(listed(c, "facts"), "-") {
		return "", wrongCallf("the facts and the query cannot both come from standard input")
	}
	text, err := e.readFile(arg)
	if err != nil {
		return "", err
	}
	text, err = compressed.Expand(displayName(arg), text)
	return strings.TrimPrefix(string(text), "\ufeff"), err
}

// termForPeople returns a term's text, and its label if it has one.
func termForPeople(base *lineage.Base, t lineage.Term) string {
	if t == lineage.None {
		return ""
	}
	if label := base.Label(t); label != "" {
		return oneLine(base.ShortText(t) + " (" + label + ")")
	}
	return oneLine(base.ShortText(t))
}

// baseTime is a time in JSON: an integer, a date in a string, or null for an open end.
type baseTime struct {
	base *lineage.Base
	time lineage.Time
}

func (t baseTime) MarshalJSON() ([]byte, error) { return t.appendJSON(nil), nil }

func (t baseTime) appendJSON(to []byte) []byte {
	switch {
	case t.time == lineage.Start || t.time == lineage.Now:
		return append(to, "null"...)
	case t.base.Dated():
		return strconv.AppendQuote(to, t.base.FormatTime(t.time))
	}
	return append(to, t.base.FormatTime(t.time)...)
}

// appendJSONString appends text as a JSON string, leaving <, > and & as they are.
func appendJSONString(to []byte, text string) []byte {
	buffer := bytes.NewBuffer(to)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // neither a string nor a buffer can fail
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}
