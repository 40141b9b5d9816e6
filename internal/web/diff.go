package web

import (
	"fmt"
	"slices"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

const (
	editsShown  = 50
	piecesShown = 40 // changed parts of one text
)

type diffView struct {
	frame
	From, To           c2d.Instant
	FromStamp, ToStamp stamp
	Earlier, Later     string
	Filters            []link
	Edits              []editView
	// Group is set if the page unfolds one named change, and All then leads back to the whole diff.
	Group *c2d.Group
	All   string
	Pager *pager
}

type editView struct {
	Op   string
	Node link
	// One of these says what became of the node.
	MovedFrom string
	Words     []wording.Piece
	XML       excerpt
	Lines     []wording.Line
	Summary   *link // of a named change; it leads to its edits
	// Whole shows the node, where XML is cut.
	Whole string
}

func diffPage(r *request) (response, error) {
	d := r.doc
	from, to, err := r.ends()
	if err != nil {
		return nil, err
	}
	view := diffView{
		frame: r.frame("Diff", fmt.Sprintf("From %d to %d", from, to)),
		From:  from, FromStamp: d.stamp(d.RecordAt(from)),
		To: to, ToStamp: d.stamp(d.RecordAt(to)),
	}
	view.Earlier, view.Later = view.FromStamp.Diff, d.diffAfter(view.ToStamp.Instant)
	view.Pager, err = r.pager(editsShown)
	if err != nil {
		return nil, err
	}
	diff, err := d.Diff(from, to)
	if err != nil {
		return nil, err
	}
	view.Filters = r.filters(diff.Counts())
	selection := c2d.SelectOptions{Op: r.get("op"), Skip: view.Pager.skip}
	selection.Group, err = r.number("group")
	if err != nil {
		return nil, err
	}
	selection.Fold = selection.Op == "" && selection.Group == 0
	view.Pager.Total = diff.Len(selection)

	shown, passages := 0, map[*c2d.Passage]bool{}
	for edit := range diff.Select(selection) {
		if selection.Group != 0 {
			view.Group, view.All, view.Filters = edit.Group, r.with("group", ""), nil
		}
		if edit.Group != nil && selection.Fold {
			view.Edits = append(view.Edits, r.groupView(edit.Group))
		} else if edit.Passage == nil || !selection.Fold {
			view.Edits = append(view.Edits, d.editView(edit, from, to))
		} else if !passages[edit.Passage] {
			passages[edit.Passage] = true
			view.Edits = append(view.Edits, d.passageView(edit.File, edit.Passage))
		}
		shown++
		if shown == editsShown {
			break
		}
	}
	view.Pager.finish(r, shown, view.Pager.skip+shown < view.Pager.Total)
	return show("diff", view)
}

// ends returns the instants to compare, by default those around the last record.
func (r *request) ends() (from, to c2d.Instant, err error) {
	if r.get("from") == "" && r.get("to") == "" {
		last := r.doc.LastRecord()
		return last.Before(), last.Instant, nil
	}
	to, err = r.when("to")
	if err != nil {
		return 0, 0, err
	}
	if r.get("from") == "" {
		return r.doc.RecordAt(to).Before(), to, nil
	}
	from, err = r.when("from")
	return from, to, err
}

// diffAfter returns the address of the diff of the record that follows an instant, or "".
func (d *document) diffAfter(t c2d.Instant) string {
	instants := d.Instants()
	next, _ := slices.BinarySearch(instants, t+1)
	if next == len(instants) {
		return ""
	}
	return d.stamp(d.RecordAt(instants[next])).Diff
}

// editKinds are the values of the parameter op, in the order in which they are offered.
var editKinds = []struct{ op, noun string }{
	{op: "create", noun: "creation"},
	{op: "remove", noun: "removal"},
	{op: "update", noun: "update"},
	{op: "move", noun: "move"},
	{op: "rename", noun: "rename"},
}

// filters returns a link for all edits, and one for each kind.
func (r *request) filters(counts map[string]int) (filters []link) {
	offer := func(op, noun string, count int) {
		current := r.get("op") == op
		if count > 0 {
			filters = append(filters, link{Text: plural(count, noun), URL: r.with("op", op), Current: current})
		}
	}
	all := 0
	for _, count := range counts {
		all += count
	}
	offer("", "edit", all)
	for _, kind := range editKinds {
		offer(kind.op, kind.noun, counts[kind.op])
	}
	return filters
}

func (d *document) editView(edit c2d.Edit, from, to c2d.Instant) editView {
	v := editView{Op: edit.Op, Node: d.pathLink(d.located(edit.File, edit.Path), edit.Node)}
	switch {
	case edit.Op == "move":
		words, path := wording.MovedFrom(d.located(edit.OldFile, edit.Old), d.located(edit.File, edit.New))
		v.MovedFrom = words + wording.Head(path, longPath)
	case edit.Op == "update" && wording.AreLaidOut(edit.Old, edit.New):
		v.Lines = changedLines(edit.Old, edit.New)
	case edit.Op == "update", edit.Op == "rename", edit.Kind == "attribute", edit.Kind == "text":
		v.Words = changedWords(edit.Old, edit.New, piecesShown)
	case edit.Op == "remove":
		v.XML, v.Whole = excerptOf(edit.Old), d.links.Snapshot(from, edit.Node)
	default:
		v.XML, v.Whole = excerptOf(edit.New), d.links.Snapshot(to, edit.Node)
	}
	return v
}

func (r *request) groupView(group *c2d.Group) editView {
	return editView{
		Op: group.Name, Node: r.doc.pathLink(r.doc.located(group.File, group.Path), group.Node),
		Summary: &link{Text: wording.Head(group.Summary, longText), URL: r.with("group", fmt.Sprint(group.ID))},
	}
}

func (d *document) passageView(file string, p *c2d.Passage) editView {
	return editView{Op: "reword", Node: d.pathLink(d.located(file, p.Path), p.Node), Words: changedWords(p.Old, p.New, piecesShown)}
}

// pathLink shows a path, and leads to its node's history.
func (d *document) pathLink(path string, node c2d.ID) link {
	v := link{Text: wording.Head(path, longPath)}
	if node != 0 {
		v.URL = d.links.Version(node)
	}
	return v
}
