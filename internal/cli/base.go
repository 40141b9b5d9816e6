package cli

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/lineage"
	"github.com/urfave/cli/v2"
)

func factsFlag() cli.Flag {
	return &cli.StringFlag{Name: "facts", Usage: "read the evolution base from a facts `FILE` (CSV), and not from a document"}
}

func encodingFlag() cli.Flag {
	return &cli.StringFlag{Name: "encoding", Usage: "the `NAME` of the facts file's encoding, such as windows-1250 or macintosh"}
}

// checkEncodingFlag refuses an --encoding that would be ignored.
func checkEncodingFlag(c *cli.Context) error {
	if c.IsSet("encoding") && !c.IsSet("facts") {
		return wrongCallf("--encoding is for the file of --facts")
	}
	return nil
}

// baseArguments returns the arguments of a command that takes (DOC | --facts FILE) and then
// the named ones. The first is DOC, which is "" with --facts.
func baseArguments(c *cli.Context, names ...string) ([]string, error) {
	if err := checkEncodingFlag(c); err != nil {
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
func (e *env) loadBase(c *cli.Context, doc string) (*lineage.Base, error) {
	base, err := e.readBase(c, doc)
	if err != nil {
		return nil, err
	}
	e.warnAll(base.Warnings())
	return base, nil
}

func (e *env) readBase(c *cli.Context, doc string) (*lineage.Base, error) {
	if !c.IsSet("facts") {
		document, err := e.loadDocument(c, doc)
		if err != nil {
			return nil, err
		}
		return document.Base(c.Context)
	}
	path := c.String("facts")
	data, err := e.readFile(path)
	if err != nil {
		return nil, err
	}
	return lineage.ReadWith(c.Context, displayName(path), data, lineage.ReadOptions{Encoding: c.String("encoding")})
}

func (e *env) warnOf(warning error) { e.warnf("%v", warning) }

func (e *env) warnAll(warnings []error) {
	for _, warning := range warnings {
		e.warnOf(warning)
	}
}

// queryText returns a QUERY argument; "-" is standard input.
func (e *env) queryText(c *cli.Context, arg string) (string, error) {
	if arg != "-" {
		return arg, nil
	}
	if c.String("facts") == "-" {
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
		return oneLine(base.Text(t) + " (" + label + ")")
	}
	return oneLine(base.Text(t))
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
