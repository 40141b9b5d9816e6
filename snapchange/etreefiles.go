package snapchange

import (
	"errors"
	"fmt"
	"slices"

	"github.com/beevik/etree"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/xmltext"
)

// FileTarget is the target of the processing instruction that precedes each file's top-level
// nodes in the etree document of a collection. Its text is the file's path.
const FileTarget = "c2d-file"

var errFileMarks = errors.New("each <?" + FileTarget + "?> must stay as it is, and nothing can precede the first; " +
	"a commit adds, removes and renames files")

// editFiles is editDocument for a collection, or for the one file of it that is in focus.
func editFiles(head graph.View, change func(*etree.Document) error) (*Script, error) {
	whole := head.Focus() == ""
	if _, err := head.Document(); err != nil && !whole {
		return nil, err
	}
	var edges []graph.Row
	for file := range head.Documents() {
		edges = append(edges, head.Edge(file))
	}
	old, err := commit.ReadFiles(head, edges)
	if err != nil {
		return nil, err
	}
	d := newDraft()
	files := slices.Collect(old.Children(0))
	for _, file := range files {
		if whole {
			d.doc.CreateProcInst(FileTarget, old.Path(file))
		}
		d.fill(&d.doc.Element, old.Tree, file)
	}
	if err := change(d.doc); err != nil {
		return nil, err
	}
	contents := [][]etree.Token{d.doc.Child}
	if whole {
		contents, err = splitFiles(d.doc.Child, old.Tree, files)
		if err != nil {
			return nil, fmt.Errorf("the edited document: %w", err)
		}
	}
	forest := xmltext.NewForestBuilder(0)
	for i, file := range files {
		d.written = append(d.written, file)
		tree, err := d.read(contents[i])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", old.Path(file), withoutPlace(err))
		}
		forest.Add(old.Path(file), tree)
	}
	return scriptOnNodes(old, d.compare(old.Document, forest.Forest(), head.Keys()))
}

// splitFiles returns the tokens that follow each file's mark.
func splitFiles(tokens []etree.Token, forest *xmltext.Tree, files []xmltext.Index) (contents [][]etree.Token, err error) {
	for _, token := range tokens {
		mark, ok := token.(*etree.ProcInst)
		isMark := ok && mark.Target == FileTarget
		begun := len(contents)
		switch {
		case isMark && begun < len(files) && mark.Inst == forest.Path(files[begun]):
			contents = append(contents, nil)
		case isMark || begun == 0:
			return nil, errFileMarks
		default:
			contents[begun-1] = append(contents[begun-1], token)
		}
	}
	if len(contents) < len(files) {
		return nil, errFileMarks
	}
	return contents, nil
}

// scriptOnNodes returns a script whose variables are bound to the nodes that it changes, since
// a path within a file would select nodes of other files too.
func scriptOnNodes(old *commit.Snapshot, diff *netdiff.Diff) (*Script, error) {
	given := map[string]graph.Row{}
	script, err := Parse("", []byte(diff.ScriptWith(func(i treediff.Index) string {
		name := fmt.Sprint("old", i)
		given[name] = old.Edges[i]
		return "$" + name
	})))
	if err != nil {
		return nil, err
	}
	script.given = given
	return script, nil
}
