package web

import (
	"fmt"
	"slices"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/history"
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
	Kind    string
	Change  link
	Instant c2d.Instant
	Subject link
	Words   []treediff.Piece
}

const eventsShown = 4

// historyPage reads the phases itself, since Document.History works out every version's string value.
func historyPage(r *request) (response, error) {
	d, g := r.doc, r.doc.graph
	node, err := r.node()
	if err != nil {
		return nil, err
	}
	id, phases := g.ID(node), history.Phases(g, node)
	view := historyView{
		frame: r.frame("", "History of "+head(picture.NodeName(g.Head(), node), shortText)), Path: d.lastPath(node), Present: g.At(d.Now()).Holds(node),
		Touched: d.links.To("/timeline", "node", fmt.Sprint(id)), Figure: d.figure(picture.OfNode(g, node), "node", id),
	}
	if last, seen := g.LastSeen(node, d.Now()); seen {
		view.Snapshot = d.links.Snapshot(min(phases[len(phases)-1].Span.To, d.Now()), id)
		if value, _ := leafValue(last, node); len(value) > shortText {
			view.Value = head(value, 100*longText)
		}
		for edge := last.First(node); edge != last.FirstContent(node) && len(view.Attributes) < 200; edge = last.Next(edge) {
			view.Attributes = append(view.Attributes, link{Text: head(picture.NodeName(last, g.Node(edge)), shortText), URL: d.linkToNode(edge)})
		}
	}
	if view.Pager, err = r.pager(20); err != nil {
		return nil, err
	}
	view.Pager.Total = len(phases)
	newestFirst := func(yield func(int) bool) {
		for i := len(phases) - 1; i >= 0 && yield(i); i-- {
		}
	}
	for _, i := range pageOf(r, view.Pager, newestFirst) {
		view.Versions = append(view.Versions, d.versionView(phases, i))
	}
	return show("history", view)
}

func (d *document) versionView(phases []history.Phase, i int) versionView {
	g, phase := d.graph, phases[i]
	node := phase.Version.Node
	v := versionView{ID: g.VersionID(phase.Version), Span: phase.Span, Snapshot: d.links.Snapshot(phase.Span.From, g.ID(node)), Stamp: d.stamp(d.RecordAt(phase.Span.From))}
	if i == 0 {
		value, _ := leafValue(g.At(phase.Span.From), node)
		if v.Value = picture.Clip(value, longText); g.Op(g.Born(node)) != graph.Format {
			v.Events = []event{d.event(g.Born(node))}
		}
	} else {
		evolutions := g.Evolutions(node)
		first, _ := slices.BinarySearch(evolutions, phases[i-1].Version.Step+1)
		last, _ := slices.BinarySearch(evolutions, phase.Version.Step)
		steps := evolutions[first : last+1]
		for _, step := range steps[max(0, len(steps)-eventsShown):] {
			v.Events = append(v.Events, d.evolution(step))
		}
		v.Omitted = len(steps) - len(v.Events)
	}
	for _, move := range phase.Moves[max(0, len(phase.Moves)-eventsShown):] {
		e := d.event(move.Step)
		e.Instant, e.Subject.Text = move.Instant, "left it at "+d.pathIn(g.At(move.Instant), node)
		v.Later = append(v.Later, e)
	}
	if step, removed := history.Removal(g, node, phase.Span.To); removed {
		e := d.event(step)
		e.Subject.Text = "took it out of the document"
		v.Later = append(v.Later, e)
	}
	return v
}

func (d *document) event(step graph.Step) event {
	c := d.graph.Change(step)
	e := event{Kind: c.Op.String(), Instant: c.Instant, Change: link{Text: head(c.Name, shortText)}}
	if c.Op != graph.Format {
		e.Change.URL = d.links.Change(c.ID)
	}
	if history.IsMove(d.graph, step) {
		e.Kind = "move"
	}
	return e
}

// evolution tells what a change did to the node that it evolved.
func (d *document) evolution(step graph.Step) event {
	g, e := d.graph, d.event(step)
	c, was, is := g.Change(step), g.After(step-1), g.After(step)
	switch {
	case c.Op == graph.Update:
		old, _ := leafValue(was, c.Node)
		new, _ := leafValue(is, c.Node)
		e.Words = changedWords(old, new, 12)
	case c.Op == graph.Rename:
		e.Words = changedWords(was.Name(c.Node), is.Name(c.Node), 12)
	case c.Op.IsBasic():
		child := g.Node(c.Subject)
		e.Subject = link{Text: head(picture.NodeName(is, child), shortText), URL: d.linkToNode(child)}
		if value := picture.Identity(is, child); value != "" {
			e.Subject.Text += " “" + picture.Clip(value, shortText) + "”"
		}
	default:
		e.Subject.Text = plural(len(g.Outermost(c.First, step-1)), "part") + ", here or below"
	}
	return e
}

func (d *document) pathIn(v graph.View, node graph.Row) string {
	return head(keypath.New(v, v.Keys()).Path(v.Trail(node)), 2*longText)
}

// lastPath names a node where it was last seen.
func (d *document) lastPath(node graph.Row) string {
	if v, seen := d.graph.LastSeen(node, d.Now()); seen {
		return d.pathIn(v, node)
	}
	return fmt.Sprint("&", d.graph.ID(node))
}
