package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/report/wording"
)

// mostInFull is how many edits and named changes a plain diff shows with their XML. More would
// bury what happened, so a larger diff is an outline.
const mostInFull = 40

// printEdits prints a diff for people. Only the edits of a named change or of a passage share a line.
func (e *env) printEdits(d *c2d.Diff) {
	selection := c2d.SelectOptions{Fold: !e.whole}
	outline := !e.whole && d.Len(selection) > mostInFull
	shown, leftOut := map[*c2d.Passage]bool{}, false
	for edit := range d.Select(selection) {
		switch p := edit.Passage; {
		case edit.Group != nil && !e.whole:
			e.printGroup(edit.Group)
		case p == nil || e.whole:
			e.printEdit(edit, outline)
			leftOut = leftOut || outline && hasLongXML(edit)
		case !shown[p]:
			shown[p] = true
			fmt.Fprintf(e.out, "%s %s\n", e.paint(yellow, "reword"), e.located(edit.File, p.Path))
			fmt.Fprintf(e.out, "    %s\n", e.changedWords(p.Old, p.New, false))
		}
	}
	if leftOut {
		fmt.Fprintln(e.out, e.paint(faint, "… so large a diff leaves out the XML that came and went; --all shows it"))
	}
}

func hasLongXML(edit c2d.Edit) bool {
	cameOrWent := edit.Op == "create" || edit.Op == "remove"
	return cameOrWent && edit.Kind != "attribute" && edit.Kind != "text" && len(edit.Old+edit.New) > shortValue
}

func (e *env) printGroup(group *c2d.Group) {
	name := e.paint(cyan, fmt.Sprintf("%-6s", group.Name))
	fmt.Fprintf(e.out, "%s %s  %s\n", name, e.located(group.File, group.Path), oneLine(group.Summary))
}

func (e *env) printEdit(edit c2d.Edit, outline bool) {
	tint := cmp.Or(changeColours[edit.Op], cyan)
	fmt.Fprintf(e.out, "%s %s", e.paint(tint, fmt.Sprintf("%-6s", edit.Op)), e.located(edit.File, edit.Path))
	switch content := edit.Old + edit.New; {
	case edit.Op == "move" && outline && edit.OldFile == edit.File && edit.Old != edit.Path:
		fmt.Fprintln(e.out, e.paint(faint, "  out of ")+oneLine(wording.FormerParent(edit.Old, edit.Path)))
	case edit.Op == "move":
		fmt.Fprintln(e.out, e.movedFrom(edit.OldFile, edit.Old, edit.File, edit.Path))
	case edit.Op == "update" && wording.AreLaidOut(edit.Old, edit.New):
		fmt.Fprintln(e.out)
		e.printLines(edit.Old, edit.New, "    ")
	case edit.Op == "update" && !isShort(edit.Old, edit.New):
		fmt.Fprintf(e.out, "\n    %s\n", e.valueChange(edit.Old, edit.New, e.whole))
	case edit.Op == "update" || edit.Op == "rename":
		fmt.Fprintf(e.out, "  %s\n", e.valueChange(edit.Old, edit.New, e.whole))
	case edit.Kind == "attribute" || edit.Kind == "text":
		if !e.whole {
			content = wording.Head(content, longestPiece)
		}
		fmt.Fprintf(e.out, "  %s\n", e.paint(tint, quoted(content, true)))
	case outline && len(content) <= shortValue:
		fmt.Fprintf(e.out, "  %s\n", e.paint(tint, oneLine(content)))
	case outline:
		fmt.Fprintln(e.out)
	default:
		fmt.Fprintln(e.out)
		e.printBlock(content, tint)
	}
}

// printBlock prints the XML that came or went, indented, and cut short if it is long.
func (e *env) printBlock(xml string, tint colour) {
	const linesShown, lineLength = 20, 240
	lines := strings.Split(xml, "\n")
	// The first line has lost its indent, so the others lose as much: that of the last.
	last := lines[len(lines)-1]
	indent := last[:len(last)-len(strings.TrimLeft(last, " \t"))]
	for i, line := range lines {
		if i == linesShown && !e.whole && len(lines) > linesShown+1 {
			fmt.Fprintln(e.out, e.paint(faint, fmt.Sprintf("    … %d more lines; --all shows them", len(lines)-i)))
			return
		}
		line = strings.TrimPrefix(line, indent)
		if !e.whole {
			line = wording.Head(line, lineLength)
		}
		fmt.Fprintln(e.out, strings.TrimRight("    "+e.paint(tint, diag.Printable(line)), " "))
	}
}

func (e *env) movedFrom(oldFile, oldPath, newFile, newPath string) string {
	words, path := wording.MovedFrom(e.located(oldFile, oldPath), e.located(newFile, newPath))
	return e.paint(faint, "  "+words) + path
}
