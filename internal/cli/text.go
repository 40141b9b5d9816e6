package cli

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/report/wording"
	"golang.org/x/term"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func wantsColour(w io.Writer) bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && isTerminal(w)
}

// colour is an ANSI graphic rendition.
type colour string

const (
	faint  colour = "2"
	red    colour = "31"
	green  colour = "32"
	yellow colour = "33"
	cyan   colour = "36"
)

// paint colours text on a terminal.
func (e *env) paint(c colour, text string) string {
	if !e.colour || text == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[m"
}

// forScreen keeps a document's own text from driving a terminal, and leaves it whole for a pipe.
func (e *env) forScreen(text string) string {
	if e.terminal {
		return diag.Printable(strings.ReplaceAll(text, "\r\n", "\n"))
	}
	return text
}

// oneLine makes a user's text fit a line or a table's cell.
func oneLine(text string) string {
	// On a long text, three searches are much quicker than ContainsAny.
	if strings.Contains(text, "\t") || strings.Contains(text, "\r") || strings.Contains(text, "\n") {
		text = strings.NewReplacer("\t", `\t`, "\r", `\r`, "\n", `\n`).Replace(text)
	}
	return diag.Printable(text)
}

// shortValue is how many characters of a value a summary shows.
const shortValue = 60

// clip makes a text one line of at most so many characters.
func clip(text string, most int) string { return diag.Printable(wording.Clip(text, most)) }

// quoted shows a value in quotes, cut short unless all of it is wanted.
func quoted(value string, all bool) string {
	if all || len(value) <= shortValue {
		return `"` + oneLine(value) + `"`
	}
	return `"` + clip(value, shortValue) + `"`
}

func plural(n int, noun string) string { return fmt.Sprint(n, " ", wording.Noun(n, noun)) }

func spanText(s c2d.Span) string {
	switch s.To {
	case s.From:
		return strconv.FormatInt(int64(s.From), 10)
	case c2d.Forever:
		return fmt.Sprintf("%d..now", s.From)
	}
	return fmt.Sprintf("%d..%d", s.From, s.To)
}

// jsonSpan is a timespan in JSON, whose end is null while it still holds.
type jsonSpan struct {
	From c2d.Instant  `json:"from"`
	To   *c2d.Instant `json:"to"`
}

func spanJSON(s c2d.Span) jsonSpan {
	if s.To == c2d.Forever {
		return jsonSpan{From: s.From}
	}
	return jsonSpan{From: s.From, To: &s.To}
}

// jsonStamp is who made a record, when and why.
type jsonStamp struct {
	Date    string `json:"date"`
	Author  string `json:"author"`
	Message string `json:"message"`
}

func stampJSON(r c2d.Record) jsonStamp {
	return jsonStamp{Date: r.Date.Format(time.RFC3339), Author: r.Author, Message: r.Message}
}

// located writes where a node is, on one line.
func (e *env) located(file, path string) string { return oneLine(wording.Located(file, path, e.file)) }
