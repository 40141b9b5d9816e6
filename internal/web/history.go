package web

import (
	"fmt"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

type historyView struct {
	frame
	Path              string
	Present           bool
	Value             string // the latest, if it is too long for the list
	Snapshot, Touched string
	Attributes        []link
	Figure            figure
	Versions          []versionView
	Pager             *pager
}

type versionView struct {
	ID       c2d.ID
	Span     c2d.Span
	Snapshot string
	Stamp    stamp
	// Value is a first version's, and Events are what made any version.
	Value   string
	Events  []event
	Omitted int
	// Later is what befell the version without making another: moves, and its removal.
	Later []event
}

// event is a change, as a node's history tells it.
type event struct {
	Kind    c2d.ChangeKind
	Change  link
	Instant c2d.Instant
	Subject link
	Words   []wording.Piece
}

const (
	versionsShown    = 20
	eventsShown      = 4 // of those that made a version, and of its moves
	piecesInEvent    = 12
	attributesLinked = 200
)

func historyPage(r *request) (response, error) {
	d := r.doc
	node, err := r.node()
	if err != nil {
		return nil, err
	}
	id := fmt.Sprint(node.ID())
	view := historyView{
		frame: r.frame("", "History of "+label(node)),
		Path:  d.lastPath(node), Present: node.Present(), Touched: d.links.To("/timeline", "node", id),
	}
	if last, seen := node.LastSeen(); seen {
		view.describeLast(d, last)
	}
	view.Figure, err = r.figure(c2d.DrawOptions{Node: id})
	if err != nil {
		return nil, err
	}
	view.Pager, err = r.pager(versionsShown)
	if err != nil {
		return nil, err
	}
	versions := node.Versions()
	view.Pager.Total = versions.Len()
	newestFirst := func(yield func(int) bool) {
		for i := versions.Len() - 1; i >= 0; i-- {
			if !yield(i) {
				return
			}
		}
	}
	for _, i := range pageOf(r, view.Pager, newestFirst) {
		view.Versions = append(view.Versions, d.versionView(versions.At(i), i == 0))
	}
	return show("history", view)
}

// describeLast shows the node as it was last seen.
func (view *historyView) describeLast(d *document, node c2d.Node) {
	view.Snapshot = d.links.Snapshot(node.Instant(), node.ID())
	if value, _ := node.Text(); len(value) > shortText {
		view.Value = wording.Head(value, longestText)
	}
	for attribute := range node.Attributes() {
		if len(view.Attributes) == attributesLinked {
			break
		}
		view.Attributes = append(view.Attributes, link{Text: label(attribute), URL: d.links.Version(attribute.ID())})
	}
}

func (d *document) versionView(version c2d.Version, isFirst bool) versionView {
	node, since := version.Node(), version.Span.From
	v := versionView{ID: version.ID, Span: version.Span, Snapshot: d.links.Snapshot(since, node.ID()), Stamp: d.stamp(d.RecordAt(since))}
	if version.Merged {
		v.Stamp = d.stamp(version.Record)
	}
	if isFirst {
		value, _ := node.Text()
		v.Value = wording.Clip(value, longText)
	}
	events := version.Events()
	for _, e := range latest(events) {
		if isFirst { // the change was made to an ancestor, so its details are not this node's
			v.Events = append(v.Events, d.event(e.Cause, ""))
		} else {
			v.Events = append(v.Events, d.evolution(e))
		}
	}
	v.Omitted = len(events) - len(v.Events)
	for _, move := range latest(version.Moves) {
		v.Later = append(v.Later, d.event(move.Cause, "left it at "+wording.Head(wording.Located(move.File, move.Path, ""), longPath)))
	}
	if version.Removal != nil {
		v.Later = append(v.Later, d.event(*version.Removal, "took it out of the document"))
	}
	return v
}

func latest[T any](events []T) []T { return events[max(0, len(events)-eventsShown):] }

func (d *document) event(cause c2d.Cause, what string) event {
	e := event{Kind: cause.Kind, Instant: cause.Instant, Change: link{Text: "format"}, Subject: link{Text: what}}
	if cause.Change != 0 {
		e.Change = link{Text: wording.Head(cause.Name, shortText), URL: d.links.Change(cause.Change)}
	}
	return e
}

// evolution tells what a change did to the node that it evolved.
func (d *document) evolution(change c2d.Event) event {
	e := d.event(change.Cause, "")
	switch {
	case change.Kind == c2d.ChangeUpdate, change.Kind == c2d.ChangeRename:
		e.Words = changedWords(change.Old, change.New, piecesInEvent)
	case change.Subject != nil:
		e.Subject = link{Text: label(*change.Subject), URL: d.links.Version(change.Subject.ID())}
		if caption := change.Subject.Caption(); caption != "" {
			e.Subject.Text += " “" + wording.Clip(caption, shortText) + "”"
		}
	default:
		e.Subject.Text = plural(change.Parts, "part") + ", here or below"
	}
	return e
}

// lastPath names a node where it was last seen.
func (d *document) lastPath(node c2d.Node) string {
	if last, seen := node.LastSeen(); seen {
		return wording.Head(d.located(last.File(), last.Path()), longPath)
	}
	return fmt.Sprint("&", node.ID())
}
