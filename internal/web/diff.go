package web

import (
	"fmt"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/xmltext"
)

const (
	editsShown  = 50
	piecesShown = 40 // changed stretches of one text
)

type diffView struct {
	frame
	From, To           c2d.Instant
	FromStamp, ToStamp stamp
	Earlier, Later     string
	Filters            []link
	Edits              []editView
	Pager              *pager
}

type editView struct {
	Op   string
	Node link
	// One of these says what became of the node.
	MovedFrom string
	Words     []treediff.Piece
	XML       excerpt
	// Whole shows the node, where XML is cut.
	Whole string
}

// diffPage goes to netdiff itself, which can count and skip edits without naming their paths.
func diffPage(r *request) (response, error) {
	d := r.doc
	to, err := r.when("to")
	if err != nil {
		return nil, err
	}
	from := max(d.RecordAt(to).First-1, 0)
	if r.get("from") != "" {
		if from, err = r.when("from"); err != nil {
			return nil, err
		}
	}
	view := diffView{frame: r.frame("Diff", fmt.Sprintf("From %d to %d", from, to)), From: from, To: to, FromStamp: d.stamp(d.RecordAt(from)), ToStamp: d.stamp(d.RecordAt(to))}
	if view.Earlier = view.FromStamp.Diff; view.ToStamp.Instant < d.Now() {
		view.Later = d.stamp(d.RecordAt(d.graph.Instant(d.graph.StepAt(view.ToStamp.Instant) + 1))).Diff
	}
	if view.Pager, err = r.pager(editsShown); err != nil {
		return nil, err
	}
	diff, err := netdiff.Between(d.graph, from, to)
	if err != nil {
		return nil, err
	}
	wanted := func(op treediff.Op) bool { return r.get("op") == "" || r.get("op") == op.String() }
	counts, all := diff.Counts(), 0
	for op := treediff.Create; op <= treediff.Rename; op++ {
		if all += counts[op]; counts[op] > 0 {
			view.Filters = append(view.Filters, link{plural(counts[op], editNouns[op]), r.with("op", op.String()), r.get("op") == op.String()})
		}
		if wanted(op) {
			view.Pager.Total += counts[op]
		}
	}
	if all > 0 {
		view.Filters = append([]link{{plural(all, "edit"), r.with("op", ""), r.get("op") == ""}}, view.Filters...)
	}
	skip, shown, passages := view.Pager.skip, 0, map[*netdiff.Passage]bool{}
	for edit := range diff.Select(func(op treediff.Op) bool {
		if wanted(op) {
			skip--
		}
		return wanted(op) && skip < 0
	}) {
		if edit.Passage == nil || r.get("op") != "" {
			view.Edits = append(view.Edits, d.editView(edit, from, to))
		} else if !passages[edit.Passage] {
			passages[edit.Passage] = true
			view.Edits = append(view.Edits, d.passageView(edit))
		}
		if shown++; shown == editsShown {
			break
		}
	}
	view.Pager.finish(r, shown, view.Pager.skip+shown < view.Pager.Total)
	return show("diff", view)
}

var editNouns = [...]string{treediff.Create: "creation", treediff.Remove: "removal", treediff.Update: "update", treediff.Move: "move", treediff.Rename: "rename"}

func (d *document) editView(edit netdiff.Edit, from, to c2d.Instant) editView {
	v := editView{Op: edit.Op.String(), Node: link{Text: head(edit.Path, 2*longText)}}
	if edit.Edge != graph.None {
		v.Node.URL = d.linkToNode(edit.Edge)
	}
	switch {
	case edit.Op == treediff.Move && edit.Old == edit.New:
		v.MovedFrom = "among its siblings"
	case edit.Op == treediff.Move:
		v.MovedFrom = "from " + head(edit.Old, 2*longText)
	case edit.Op == treediff.Update, edit.Op == treediff.Rename, edit.Kind == xmltext.Attribute, edit.Kind == xmltext.Text:
		v.Words = changedWords(edit.Old, edit.New, piecesShown)
	case edit.Op == treediff.Remove:
		v.XML, v.Whole = excerptOf(edit.Old), d.links.Snapshot(from, d.graph.ID(d.graph.Node(edit.Edge)))
	default:
		v.XML, v.Whole = excerptOf(edit.New), d.links.Snapshot(to, d.graph.ID(d.graph.Node(edit.Edge)))
	}
	return v
}

func (d *document) passageView(edit netdiff.Edit) editView {
	v := editView{Op: "reword", Node: link{Text: head(edit.Passage.Path, 2*longText)}, Words: changedWords(edit.Passage.Old, edit.Passage.New, piecesShown)}
	if edit.Edge != graph.None {
		v.Node.URL = d.linkToNode(d.graph.Parent(edit.Edge))
	}
	return v
}
