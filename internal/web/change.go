package web

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

const (
	partsShown     = 40
	piecesInLine   = 4 // changed parts of a text, in a line of a tree of changes
	longestMessage = 20_000
)

// changeView is a line of a tree of changes.
type changeView struct {
	ID        c2d.ID
	Name, URL string
	Kind      c2d.ChangeKind // it picks the colour
	Node      link
	// At most one of these says what became of the node.
	Value, MovedFrom, Summary string
	Words                     []wording.Piece

	// Maker is set where a git merge brought the change in, unless the change that it is part of says the same.
	Maker *stamp

	Parts   []changeView
	Omitted int
}

// changeViews describes changes, with their paths cut to what lies below that of the change which they are part of.
func (d *document) changeViews(changes []c2d.Change, within string) (views []changeView) {
	below := func(path string) string {
		if rest, ok := strings.CutPrefix(path, within+"/"); ok && within != "" {
			path = rest
		}
		return wording.Head(path, longText)
	}
	for _, c := range changes {
		v := changeView{
			ID: c.ID, Name: wording.Head(c.Name, shortText), URL: d.links.Change(c.ID), Kind: c.Kind,
			Node: link{Text: below(d.located(c.File, c.Path)), URL: d.links.Version(c.After)},
		}
		subject := link{Text: below(d.located(c.File, c.Subject)), URL: d.links.Version(c.SubjectID)}
		if c.Maker != nil {
			v.Maker = new(d.stamp(*c.Maker))
		}
		switch c.Kind {
		case c2d.ChangeComplex:
			v.Parts, v.Omitted = d.changeViews(c.Parts, d.located(c.File, c.Path)), c.Omitted
			v.Summary = wording.Head(c.Summary, longText)
			for i := range v.Parts {
				if v.Maker != nil {
					v.Parts[i].Maker = nil
				}
			}
		case c2d.ChangeMove:
			words, from := wording.MovedFrom(d.located(c.OldFile, c.Old), d.located(c.File, c.New))
			v.Node, v.MovedFrom = subject, words+below(from)
		case c2d.ChangeCreate, c2d.ChangeClone, c2d.ChangeAdd, c2d.ChangeRemove:
			v.Node, v.Value = subject, wording.Clip(c.New, shortText)
		case c2d.ChangeUpdate, c2d.ChangeRename:
			if c.Old != c.New {
				v.Words = changedWords(c.Old, c.New, piecesInLine)
			}
		default: // a lineage statement
			v.Node = link{Text: wording.Head(strings.Join(c.Linked, ", "), longText), URL: d.links.Version(c.Before)}
		}
		views = append(views, v)
	}
	return views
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
	view := changePageView{
		frame:   r.frame("Timeline", changeTitle(change.Name, change.ID)),
		Change:  d.changeViews([]c2d.Change{change}, "")[0],
		Instant: change.Instant, Before: change.Before, After: change.After,
		Stamp: d.stamp(d.RecordAt(change.Instant)),
	}
	if change.Maker != nil {
		view.Stamp, view.Change.Maker = d.stamp(*change.Maker), nil
	}
	if whole, isPart := d.PartOf(change.ID); isPart {
		view.Whole = &link{Text: changeTitle(whole.Name, whole.Change), URL: d.links.Change(whole.Change)}
	}
	view.Figure, err = r.figure(c2d.DrawOptions{Change: change.ID})
	if err != nil {
		return nil, err
	}
	view.Change.Parts, view.Change.Omitted = nil, 0
	if message := strings.TrimSpace(view.Stamp.Message); message != view.Stamp.Subject {
		view.Message = wording.Head(message, longestMessage)
	}
	view.Pager, err = r.pager(partsShown)
	if err != nil {
		return nil, err
	}
	// A query lists the parts without describing those on other pages.
	parts, err := d.Query(r.ctx, fmt.Sprintf("<//*[@id=%d]/*>", id), d.Now(), c2d.QueryOptions{})
	if err != nil {
		return nil, err
	}
	view.Pager.Total = parts.Len()
	for _, item := range pageOf(r, view.Pager, parts.Items()) {
		part, _ := item.Change(changesShown)
		if part.Summary != "" { // a click unfolds it
			part.Parts, part.Omitted = nil, part.Omitted+len(part.Parts)
		}
		view.Change.Parts = append(view.Change.Parts, d.changeViews([]c2d.Change{part}, d.located(change.File, change.Path))...)
	}
	return show("change", view)
}

// changeTitle names a change in a heading or a sentence.
func changeTitle(name string, id c2d.ID) string {
	return fmt.Sprintf("%s &%d", wording.Head(name, shortText), id)
}
