package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/urfave/cli/v2"
)

func diffCommand(e *env) *cli.Command {
	return &cli.Command{
		Name:      "diff",
		Usage:     "show the net edits between two instants, or two files",
		ArgsUsage: "(DOC | --files A B)",
		Description: `By default it shows the last record. Formatting is no edit. After c2d setup-git, git diff
shows the same.

   c2d diff stock --from v1.0
   c2d diff --files old.xml new.xml`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: whenUsage, DefaultText: "the record before --to"},
			&cli.StringFlag{Name: "to", Usage: whenUsage, Value: "now"},
			switchFlag("files", "compare two files, with no store"),
			keyFlag(), keepEntitiesFlag(), lenientFlag(),
			switchFlag("all", "show every edit on its own, with long texts and large subtrees whole"),
			switchFlag("script", "print a change script that apply takes"),
			jsonFlag(),
		},
		Action: e.diff,
	}
}

func (e *env) diff(c *cli.Context) error {
	if c.Bool("json") && c.Bool("script") {
		return wrongCallf("give --json or --script, but not both")
	}
	if c.Bool("files") && isGitsCall(c) {
		return e.diffForGit(c)
	}
	compare := e.diffInstants
	if c.Bool("files") {
		compare = e.diffFiles
	}
	d, err := compare(c)
	if err != nil {
		return err
	}
	return e.printDiff(c, d)
}

func (e *env) printDiff(c *cli.Context, d *c2d.Diff) error {
	if c.Bool("script") {
		if err := d.CheckScript(); err != nil {
			return err
		}
		_, err := io.WriteString(e.out, e.forScreen(d.Script()))
		return err
	}
	e.whole = c.Bool("all")
	if c.Bool("json") {
		return encodeEach(e, d.Edits(), editJSON)
	}
	shown := map[*c2d.Passage]bool{}
	for edit := range d.Edits() {
		switch p := edit.Passage; {
		case p == nil || e.whole:
			e.printEdit(edit)
		case !shown[p]:
			shown[p] = true
			fmt.Fprintf(e.out, "%s %s\n    %s\n", e.paint(yellow, "reword"), e.located(edit.File, p.Path), e.changedWords(p.Old, p.New, false))
		}
	}
	return nil
}

type jsonEdit struct {
	Op      string `json:"op"`
	Kind    string `json:"kind"`
	File    string `json:"file,omitempty"`
	Path    string `json:"path"`
	Old     string `json:"old"`
	New     string `json:"new"`
	OldFile string `json:"old_file,omitempty"`
}

func editJSON(edit c2d.Edit) jsonEdit {
	return jsonEdit{Op: edit.Op, Kind: edit.Kind, File: edit.File, Path: edit.Path, Old: edit.Old, New: edit.New, OldFile: edit.OldFile}
}

func (e *env) diffFiles(c *cli.Context) (*c2d.Diff, error) {
	args, err := arguments(c, "A", "B")
	if err != nil {
		return nil, err
	}
	if c.IsSet("from") || c.IsSet("to") {
		return nil, wrongCallf("--from and --to are for a document, not for --files")
	}
	options := c2d.DiffOptions{OldFile: displayName(args[0]), NewFile: displayName(args[1]), KeepEntities: c.Bool("keep-entities")}
	return e.compareFiles(c, args[0], args[1], options)
}

// noFile is git's name, on every system, for the side of a file that was added or removed.
const noFile = "/dev/null"

func (e *env) compareFiles(c *cli.Context, oldPath, newPath string, options c2d.DiffOptions) (*c2d.Diff, error) {
	var contents [2][]byte
	isAbsent := func(path string) bool { return path == noFile || strings.EqualFold(path, os.DevNull) }
	for i, path := range []string{oldPath, newPath} {
		if isAbsent(path) {
			continue
		}
		var err error
		if contents[i], err = e.readFile(path); err != nil {
			return nil, err
		}
	}
	options.Added, options.Removed = isAbsent(oldPath), isAbsent(newPath)
	options.Keys, options.Lenient, options.Warn = c.StringSlice("key"), c.Bool("lenient"), e.warn
	return c2d.DiffFiles(contents[0], contents[1], options)
}

func (e *env) diffInstants(c *cli.Context) (*c2d.Diff, error) {
	if c.NArg() == 2 {
		return nil, wrongCallf("got two arguments; to compare two files, add --files")
	}
	args, err := arguments(c, "DOC")
	if err != nil {
		return nil, err
	}
	if c.IsSet("key") || c.IsSet("keep-entities") || c.IsSet("lenient") {
		return nil, wrongCallf("--key, --keep-entities and --lenient are for --files; a document has those of its commits")
	}
	doc, err := e.loadDocument(c, args[0])
	if err != nil {
		return nil, err
	}
	to, err := doc.When(c.String("to"))
	if err != nil {
		return nil, err
	}
	from := doc.RecordAt(to).Before()
	if !c.IsSet("from") && !c.IsSet("to") {
		last := doc.LastRecord()
		from, to = last.Before(), last.Instant
	}
	if c.IsSet("from") {
		from, err = doc.When(c.String("from"))
		if err != nil {
			return nil, err
		}
	}
	return doc.Diff(from, to)
}

func (e *env) printEdit(edit c2d.Edit) {
	tint := cmp.Or(changeColours[edit.Op], cyan)
	fmt.Fprintf(e.out, "%s %s", e.paint(tint, fmt.Sprintf("%-6s", edit.Op)), e.located(edit.File, edit.Path))
	switch content := edit.Old + edit.New; {
	case edit.Op == "move":
		fmt.Fprintln(e.out, e.movedFrom(edit.OldFile, edit.Old, edit.File, edit.Path))
	case edit.Op == "update" && !isShort(edit.Old, edit.New):
		fmt.Fprintf(e.out, "\n    %s\n", e.valueChange(edit.Old, edit.New, e.whole))
	case edit.Op == "update" || edit.Op == "rename":
		fmt.Fprintf(e.out, "  %s\n", e.valueChange(edit.Old, edit.New, e.whole))
	case edit.Kind == "attribute" || edit.Kind == "text":
		if !e.whole {
			content = wording.Head(content, longestPiece)
		}
		fmt.Fprintf(e.out, "  %s\n", e.paint(tint, quoted(content, true)))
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
