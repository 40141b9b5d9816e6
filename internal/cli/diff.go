package cli

import (
	"context"
	"io"
	"os"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/cli/heap"
	"github.com/urfave/cli/v3"
)

func diffCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "show the net edits between two instants, or two files",
		ArgsUsage: "(DOC | --files A B)",
		Description: `By default it shows the last record. Formatting is no edit. A named change, such as a
renamed key with its references, is one line. After c2d setup-git, git diff shows the same.

   c2d diff stock --from v1.0
   c2d diff --files old.xml new.xml`,
		Flags: append(ignoreFlags(),
			&cli.StringFlag{Name: "from", Usage: whenUsage, DefaultText: "the record before --to"},
			&cli.StringFlag{Name: "to", Usage: whenUsage, Value: "now"},
			switchFlag("files", "compare two files, with no store"),
			keyFlag(), keepEntitiesFlag(), lenientFlag(),
			switchFlag("all", "show every edit on its own, with long texts and large subtrees whole"),
			switchFlag("script", "print a change script that apply takes"),
			switchFlag("exit-code", "exit 0 for no edits, 1 for some and 2 for trouble"),
			jsonFlag(),
		),
		Action: e.diff,
	}
}

func (e *env) diff(ctx context.Context, c *cli.Command) error {
	if c.Bool("json") && c.Bool("script") {
		return wrongCallf("give --json or --script, but not both")
	}
	if _, ignores := e.ignore(c); ignores && c.Bool("script") {
		return wrongCallf("a script must make every edit, so --script takes no -w, --ignore-order or --ignore")
	}
	e.whole = c.Bool("all")
	if c.Bool("files") && isGitsCall(c) {
		return e.diffForGit(ctx, c)
	}
	e.likeDiff = c.Bool("exit-code")
	compare := e.diffInstants
	if c.Bool("files") {
		compare = e.diffFiles
	}
	d, err := compare(ctx, c)
	if err == nil {
		d, err = e.ignoringEdits(ctx, c, d)
	}
	if err != nil {
		return err
	}
	if err := e.printDiff(c, d); err != nil {
		return err
	}
	if e.likeDiff && len(d.Counts()) > 0 {
		return errFaults
	}
	return nil
}

func (e *env) printDiff(c *cli.Command, d *c2d.Diff) error {
	if c.Bool("script") {
		if err := d.CheckScript(); err != nil {
			return err
		}
		_, err := io.WriteString(e.out, e.forScreen(d.Script()))
		return err
	}
	if c.Bool("json") {
		return encodeEach(e, d.Edits(), editJSON)
	}
	e.printEdits(d)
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
	Group   string `json:"group,omitempty"`
	GroupID int    `json:"group_id,omitempty"`
}

func editJSON(edit c2d.Edit) jsonEdit {
	line := jsonEdit{Op: edit.Op, Kind: edit.Kind, File: edit.File, Path: edit.Path, Old: edit.Old, New: edit.New, OldFile: edit.OldFile}
	if edit.Group != nil {
		line.Group, line.GroupID = edit.Group.Name, edit.Group.ID
	}
	return line
}

func (e *env) diffFiles(_ context.Context, c *cli.Command) (*c2d.Diff, error) {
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

func (e *env) compareFiles(c *cli.Command, oldPath, newPath string, options c2d.DiffOptions) (*c2d.Diff, error) {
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
	heap.Expect(len(contents[0]) + len(contents[1]))
	options.Added, options.Removed = isAbsent(oldPath), isAbsent(newPath)
	options.Keys = append(listed(c, "key"), options.Keys...)
	options.Lenient = options.Lenient || c.Bool("lenient")
	options.Warn = e.warn
	return c2d.DiffFiles(contents[0], contents[1], options)
}

func (e *env) diffInstants(ctx context.Context, c *cli.Command) (*c2d.Diff, error) {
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
	doc, err := e.loadDocument(ctx, c, args[0])
	if err != nil {
		return nil, err
	}
	to, err := e.when(doc, c.String("to"))
	if err != nil {
		return nil, err
	}
	from := doc.RecordAt(to).Before()
	if !c.IsSet("from") && !c.IsSet("to") {
		last := doc.LastRecord()
		from, to = last.Before(), last.Instant
	}
	if c.IsSet("from") {
		from, err = e.when(doc, c.String("from"))
		if err != nil {
			return nil, err
		}
	}
	return doc.Diff(from, to)
}
