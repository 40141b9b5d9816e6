package web

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
)

// changeView is a line of a tree of changes.
type changeView struct {
	ID        c2d.ID
	Name, URL string
	Kind      string // the op, "move" or "complex"; it picks the colour
	Node      link
	// At most one of these says what became of the node.
	Value, MovedFrom string
	Words            []treediff.Piece

	Parts   []changeView
	Omitted int
}

// changeViews describes changes, with their paths cut to what lies below that of the change which they are part of.
func (d *document) changeViews(changes []c2d.Change, within string) (views []changeView) {
	below := func(path string) string {
		if rest, ok := strings.CutPrefix(path, within+"/"); ok && within != "" {
			path = rest
		}
		return head(path, longText)
	}
	for _, c := range changes {
		step, _ := d.graph.ChangeByID(c.ID)
		stored := d.graph.Change(step)
		v := changeView{ID: c.ID, Name: head(c.Name, shortText), URL: d.links.Change(c.ID), Kind: stored.Op.String(), Node: link{Text: below(c.Path), URL: d.links.Version(c.After)}}
		switch {
		case c.Linked != nil:
			v.Node.Text, v.Node.URL = head(strings.Join(c.Linked, ", "), longText), d.links.Version(c.Before)
		case c.Subject != "" && c.Parts != nil:
			v.Kind, v.Node = "move", link{Text: below(c.Subject), URL: d.linkToSubject(step - 1)}
			if v.MovedFrom = "from " + below(c.Old); c.Old == c.New {
				v.MovedFrom = "among its siblings"
			}
		case c.Subject != "":
			v.Node, v.Value = link{Text: below(c.Subject), URL: d.linkToSubject(step)}, picture.Clip(c.New, shortText)
		case c.Old != c.New:
			v.Words = changedWords(c.Old, c.New, 4)
		default:
			v.Parts, v.Omitted = d.changeViews(c.Parts, c.Path), c.Omitted
		}
		views = append(views, v)
	}
	return views
}

func (d *document) linkToSubject(step graph.Step) string {
	return d.linkToNode(d.graph.Change(step).Subject)
}

// linkToNode returns the address of the history of the node that an edge leads to.
func (d *document) linkToNode(edge graph.Row) string {
	return d.links.Version(d.graph.ID(d.graph.Owner(d.graph.Node(edge))))
}

type changePageView struct {
	frame
	Change        changeView
	Instant       c2d.Instant
	Before, After c2d.ID
	Stamp         stamp
	Message       string
	Whole         *link // the change that it is part of
	Figure        figure
	Pager         *pager
}

// Tree returns the change, with a page of its parts, as the list that templates take.
func (v changePageView) Tree() []changeView { return []changeView{v.Change} }

func changePage(r *request) (response, error) {
	d := r.doc
	id, err := r.number("id")
	if err != nil {
		return nil, err
	}
	change, err := d.Change(c2d.ID(id), 0)
	if err != nil {
		return nil, err
	}
	step, _ := d.graph.ChangeByID(change.ID)
	view := changePageView{
		frame: r.frame("Timeline", fmt.Sprintf("%s &%d", head(change.Name, shortText), id)), Change: d.changeViews([]c2d.Change{change}, "")[0],
		Instant: change.Instant, Before: change.Before, After: change.After, Stamp: d.stamp(d.RecordAt(change.Instant)), Whole: d.wholeOf(step),
		Figure: d.figure(picture.OfChange(d.graph, step), "change", change.ID),
	}
	view.Change.Parts, view.Change.Omitted = nil, 0
	if message := strings.TrimSpace(view.Stamp.Message); message != view.Stamp.Subject {
		view.Message = head(message, 50*longText)
	}
	if view.Pager, err = r.pager(40); err != nil {
		return nil, err
	}
	parts, err := d.Query(r.ctx, fmt.Sprintf("<//*[@id=%d]/*>", id), d.Now(), c2d.QueryOptions{})
	if err != nil {
		return nil, err
	}
	view.Pager.Total = parts.Len()
	for _, item := range pageOf(r, view.Pager, parts.Items()) {
		part, _ := item.Change(changesShown)
		view.Change.Parts = append(view.Change.Parts, d.changeViews([]c2d.Change{part}, change.Path)...)
	}
	return show("change", view)
}

// wholeOf returns the complex change that a step is a part of, or nil.
func (d *document) wholeOf(step graph.Step) *link {
	g := d.graph
	for s, last := step+1, g.Records()[g.RecordOf(step)].Last; s <= last; s++ {
		if c := g.Change(s); c.First <= step {
			return &link{Text: fmt.Sprintf("%s &%d", head(c.Name, shortText), c.ID), URL: d.links.Change(c.ID)}
		}
	}
	return nil
}
