package cli

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/urfave/cli/v3"
)

func blameCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "show the change and record that last touched each node",
		ArgsUsage: "DOC [XPATH]",
		Description: `Lists the selected nodes and their descendants. It looks past formatting, a re-sort, a change
of prefix and re-wrapped text. A subtree that is as it was created takes one line.

   c2d blame stock "//part[@id='a1']"`,
		Flags:  append(ignoreFlags(), atFlag(), switchFlag("all", "give every node its own line, as --json does"), jsonFlag()),
		Action: e.blame,
	}
}

type jsonBlame struct {
	ID      c2d.ID      `json:"id"`
	File    string      `json:"file,omitempty"`
	Path    string      `json:"path"`
	Change  c2d.ID      `json:"change"`
	Instant c2d.Instant `json:"instant"`
	jsonStamp
	GitCommit string `json:"git,omitempty"`
}

// sideCommit returns the commit of a change that a git merge brought in, or "".
func sideCommit(c c2d.Cause) string {
	if c.Merged {
		return c.Record.GitCommit
	}
	return ""
}

func blameJSON(b c2d.Blame) jsonBlame {
	return jsonBlame{
		ID: b.ID, File: b.File, Path: b.Path, Change: b.Change, Instant: b.Instant,
		jsonStamp: stampJSON(b.Record), GitCommit: sideCommit(b.Cause),
	}
}

func (e *env) blame(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "DOC", "[XPATH]")
	if err != nil {
		return err
	}
	doc, at, err := e.loadAt(ctx, c, args[0])
	if err == nil {
		doc, err = e.ignoring(ctx, c, doc)
	}
	if err != nil {
		return err
	}
	blame := doc.FoldedBlame
	if c.Bool("json") || c.Bool("all") {
		blame = doc.Blame
	}
	nodes, err := blame(ctx, args[1], at)
	if err != nil {
		return err
	}
	if !c.Bool("json") {
		return e.printBlame(nodes, c.Bool("all"))
	}
	return encodeEach(e, nodes, blameJSON)
}

// causeColumns are the columns that blame and history share.
const causeColumns = "CHANGE\tDATE\tAUTHOR\tMESSAGE"

func causeCells(c c2d.Cause) string {
	const nameWidth, subjectWidth = 20, 30
	change := "-"
	if c.Change != 0 {
		change = fmt.Sprint(c.Change, " ", clip(c.Name, nameWidth))
	}
	subject, _ := wording.SplitMessage(c.Record.Message)
	cells := []string{change, wording.Day(c.Record.Date), clip(c.Record.Author, nameWidth), clip(subject, subjectWidth)}
	return strings.Join(cells, "\t")
}

// madeTogether reports whether two nodes are blamed on one instant and, within a git merge, on one commit.
func madeTogether(a, b *c2d.Blame) bool {
	return a.Instant == b.Instant && a.Record.GitCommit == b.Record.GitCommit
}

// repeats counts the lines from i on that only prolong a run of lines from one instant.
// A node that was asked about is never among them.
func repeats(lines []*c2d.Blame, i int) int {
	const linesShown = 5 // of a run
	isOther := func(l *c2d.Blame) bool { return !madeTogether(l, lines[i]) }
	if i < linesShown || slices.ContainsFunc(lines[i-linesShown:i], isOther) {
		return 0
	}
	end := i
	for end < len(lines) && !isOther(lines[end]) && lines[end].Depth > 0 {
		end++
	}
	return end - i
}

func (e *env) printBlame(nodes iter.Seq[c2d.Blame], all bool) error {
	var lines []*c2d.Blame
	for b := range nodes {
		lines = append(lines, &b)
	}
	var table sparseTable
	table.add("INSTANT\t"+causeColumns, "NODE")
	cells := map[c2d.ID]string{} // by change, since many lines have the same
	for i := 0; i < len(lines); i++ {
		l, skipped := lines[i], 0
		if !all {
			skipped = repeats(lines, i)
		}
		if skipped > 1 {
			note := fmt.Sprintf("… %d more lines of this instant; --all lists them", skipped)
			table.add(fmt.Sprintf("%d\t\t\t\t", l.Instant), e.paint(faint, note))
			i += skipped - 1
			continue
		}
		if cells[l.Change] == "" || l.Change == 0 { // which is no change, and may stand for several records
			cells[l.Change] = fmt.Sprint(l.Instant, "\t", causeCells(l.Cause))
		}
		table.add(cells[l.Change], e.blamedNode(l))
	}
	return table.write(e.out)
}

func (e *env) blamedNode(b *c2d.Blame) string {
	text := e.located(b.File, b.Path)
	if b.Value != "" {
		text += "  " + quoted(b.Value, false)
	}
	if b.Folded > 0 {
		text += e.paint(faint, fmt.Sprintf("  (+%d below)", b.Folded))
	}
	return text
}
