package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/urfave/cli/v3"
)

// changesShown is how many changes of a record the plain log lists without --all.
const changesShown = 12

func logCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "list records, newest first, each with its tree of changes",
		ArgsUsage: "DOC [XPATH]",
		Description: `With an XPath or an &ID, it lists only what touched those nodes or their descendants.

   c2d log stock "//part[@id='a1']" -n 5`,
		Flags: append(ignoreFlags(),
			&cli.IntFlag{Name: "n", Usage: "list only the newest `N` records", DefaultText: "all"},
			switchFlag("all", "list every change of a large record, the parts of named changes, and whole values"),
			jsonFlag(),
		),
		Action: e.log,
	}
}

func (e *env) log(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "[XPATH]")
	if err != nil {
		return err
	}
	if c.Int("n") < 0 {
		return wrongCallf("got -n %d, want 0 or more", c.Int("n"))
	}
	doc, err := e.loadDocument(ctx, c, args[0])
	if err == nil {
		doc, err = e.ignoring(ctx, c, doc)
	}
	if err != nil {
		return err
	}
	asJSON, options := c.Bool("json"), c2d.LogOptions{Nodes: args[1], MaxChanges: changesShown, Fold: true}
	e.whole = c.Bool("all")
	if e.whole || asJSON {
		options.MaxChanges, options.Fold = 0, false
	}
	records, err := doc.Log(ctx, options)
	if err != nil {
		return err
	}
	listed, encoder := 0, e.jsonLines()
	for record := range records {
		if c.IsSet("n") && c.Int("n") == 0 {
			break
		}
		listed++
		if !asJSON {
			e.printRecord(record, listed == 1)
		} else if err := encoder.Encode(recordJSON(record)); err != nil {
			return err
		}
		if listed == c.Int("n") { // before the next record is described
			break
		}
	}
	return nil
}

func (e *env) printRecord(r c2d.Record, first bool) {
	if !first {
		fmt.Fprintln(e.out)
	}
	head := []string{e.paint(yellow, fmt.Sprint("instant ", r.Instant)), wording.Minute(r.Date), oneLine(r.Author)}
	if r.GitCommit != "" {
		head = append(head, fmt.Sprintf("git %.8s", oneLine(r.GitCommit)))
	}
	if r.Tags != nil {
		head = append(head, e.paint(cyan, "tag: "+strings.Join(r.Tags, ", ")))
	}
	fmt.Fprintln(e.out, strings.Join(slices.DeleteFunc(head, func(s string) bool { return s == "" }), "  "))
	for line := range strings.Lines(r.Message) {
		fmt.Fprintln(e.out, strings.TrimRight("    "+diag.Printable(strings.TrimRight(line, "\r\n")), " "))
	}
	cut := e.printChanges(r.Changes, "  ")
	if cut || r.Omitted > 0 {
		fmt.Fprintln(e.out, e.paint(faint, "  … "+summary(r)+" in all; --all lists them"))
	} else if r.Changes == nil {
		fmt.Fprintln(e.out, e.paint(faint, "  "+summary(r)))
	}
}

// summary counts a record's changes, the most frequent first.
func summary(r c2d.Record) string {
	if len(r.Counts) == 0 {
		return wording.NoChanges(r.Instant == 0)
	}
	var counts []string
	for _, count := range wording.ByFrequency(r.Counts) {
		counts = append(counts, fmt.Sprint(count.N, " ", oneLine(count.Name)))
	}
	return strings.Join(counts, ", ")
}

// printChanges prints a tree of changes, and reports whether any were left out.
func (e *env) printChanges(changes []c2d.Change, indent string) (cut bool) {
	return e.printParts(changes, indent, "")
}

// printParts names the maker of each change that a git merge brought in, unless that is the commit named last.
func (e *env) printParts(changes []c2d.Change, indent, named string) (cut bool) {
	for _, change := range changes {
		if maker := change.Maker; maker == nil && named != "" {
			fmt.Fprintln(e.out, indent+e.paint(faint, "by the merge itself:"))
			named = ""
		} else if maker != nil && maker.GitCommit != named {
			subject, _ := wording.SplitMessage(maker.Message)
			by := fmt.Sprintf("by %s  %s  git %.8s  %s:", maker.Author, wording.Minute(maker.Date), maker.GitCommit, subject)
			fmt.Fprintln(e.out, indent+e.paint(faint, oneLine(by)))
			named = maker.GitCommit
		}
		e.printChange(change, indent)
		isFolded := change.Summary != "" && change.Parts == nil
		if change.Kind == c2d.ChangeComplex && !isFolded { // a move has parts too, but is one line
			partsCut := e.printParts(change.Parts, indent+"  ", named)
			cut = cut || partsCut || change.Omitted > 0
		}
	}
	return cut
}

func (e *env) printChange(c c2d.Change, indent string) {
	old, new := c.Old, c.New
	byLines := c.Kind == c2d.ChangeUpdate && wording.AreLaidOut(old, new)
	if byLines {
		c.Old, c.New = "", ""
	}
	fmt.Fprintf(e.out, "%s%s %s\n", indent, e.paint(faint, fmt.Sprint(c.ID)), e.describeChange(c, e.whole))
	if byLines {
		e.printLines(old, new, indent+"    ")
	}
}

var changeColours = map[string]colour{
	"create": green, "add": green, "clone": green,
	"remove": red,
	"update": yellow, "rename": yellow,
}

func (e *env) describeChange(c c2d.Change, whole bool) string {
	name := e.paint(cmp.Or(changeColours[string(c.Kind)], cyan), oneLine(c.Name)) + " "
	switch {
	case c.Summary != "":
		return name + e.located(c.File, c.Path) + "  " + oneLine(c.Summary)
	case c.Linked != nil && c.Weight != 1:
		return name + fmt.Sprint(e.linked(c), " weight ", c.Weight)
	case c.Linked != nil:
		return name + e.linked(c)
	case c.Kind == c2d.ChangeMove:
		return name + e.located(c.File, c.Subject) + e.movedFrom(c.OldFile, c.Old, c.File, c.New)
	case c.Subject != "" && c.New != "":
		return name + e.located(c.File, c.Subject) + "  " + quoted(c.New, whole)
	case c.Subject != "":
		return name + e.located(c.File, c.Subject)
	case c.Old != c.New:
		return name + e.located(c.File, c.Path) + "  " + e.valueChange(c.Old, c.New, whole)
	}
	return name + e.located(c.File, c.Path)
}

func (e *env) linked(c c2d.Change) string {
	places := make([]string, len(c.Linked))
	for i, path := range c.Linked {
		file := ""
		if c.LinkedFiles != nil {
			file = c.LinkedFiles[i]
		}
		places[i] = e.located(file, path)
	}
	return strings.Join(places, ", ")
}

type jsonRecord struct {
	Instant c2d.Instant `json:"instant"`
	jsonStamp
	GitCommit string       `json:"git,omitempty"`
	Tags      []string     `json:"tags,omitempty"`
	Changes   []jsonChange `json:"changes"`
}

func recordJSON(r c2d.Record) jsonRecord {
	return jsonRecord{Instant: r.Instant, jsonStamp: stampJSON(r), GitCommit: r.GitCommit, Tags: r.Tags, Changes: changesJSON(r.Changes)}
}

type jsonChange struct {
	ID          c2d.ID       `json:"id"`
	Kind        string       `json:"kind"`
	Name        string       `json:"name"`
	Instant     c2d.Instant  `json:"instant"`
	Before      c2d.ID       `json:"before"`
	After       c2d.ID       `json:"after"`
	File        string       `json:"file,omitempty"`
	Path        string       `json:"path"`
	Subject     string       `json:"subject,omitempty"`
	Old         string       `json:"old,omitempty"`
	New         string       `json:"new,omitempty"`
	Linked      []string     `json:"linked,omitempty"`
	Weight      *float64     `json:"weight,omitempty"`
	Summary     string       `json:"summary,omitempty"`
	OldFile     string       `json:"old_file,omitempty"`
	LinkedFiles []string     `json:"linked_files,omitempty"`
	*jsonStamp               // of a change that has a maker of its own
	GitCommit   string       `json:"git,omitempty"`
	Changes     []jsonChange `json:"changes"`
}

func changeJSON(c c2d.Change) jsonChange {
	line := jsonChange{
		ID: c.ID, Kind: "change", Name: c.Name, Instant: c.Instant, Before: c.Before, After: c.After, Path: c.Path,
		Subject: c.Subject, Old: c.Old, New: c.New, Linked: c.Linked, Changes: changesJSON(c.Parts),
		File: c.File, OldFile: c.OldFile, LinkedFiles: c.LinkedFiles, Summary: c.Summary,
	}
	if c.Maker != nil {
		line.jsonStamp, line.GitCommit = new(stampJSON(*c.Maker)), c.Maker.GitCommit
	}
	if c.Linked != nil {
		line.Weight = &c.Weight
	}
	return line
}

func changesJSON(changes []c2d.Change) []jsonChange {
	lines := make([]jsonChange, len(changes))
	for i, c := range changes {
		lines[i] = changeJSON(c)
	}
	return lines
}
