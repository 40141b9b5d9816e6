package web

import (
	"context"
	"fmt"
	"html/template"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/history"
)

const (
	recordsShown = 10
	changesShown = 7 // of each record
)

type timelineView struct {
	frame
	First, Latest c2d.Record
	Total         int
	Size, Changes template.HTML
	// Node is set if only the records that touched one are listed.
	Node    *link
	Records []recordView
	Pager   *pager
}

type recordView struct {
	stamp
	Body    string // the message after its first line
	Counts  []count
	Changes []changeView
	Omitted int
}

// stamp says who made a record, when and why.
type stamp struct {
	c2d.Record
	Subject        string // the message's first line
	Tags           []string
	Snapshot, Diff string
}

func (d *document) stamp(record c2d.Record) stamp {
	subject, _, _ := strings.Cut(strings.TrimSpace(record.Message), "\n")
	record.Author = picture.Clip(record.Author, shortText)
	s := stamp{Record: record, Subject: picture.Clip(subject, 2*shortText), Snapshot: d.links.Snapshot(record.Instant, 0)}
	span := c2d.Span{From: record.First, To: record.Instant}
	if record.Instant > 0 {
		s.Diff = d.links.Diff(span)
	}
	for _, tag := range d.Tags() {
		if span.Covers(tag.Instant) {
			s.Tags = append(s.Tags, tag.Name)
		}
	}
	return s
}

func timelinePage(r *request) (response, error) {
	d := r.doc
	view := timelineView{frame: r.frame("Timeline", "Timeline"), First: d.RecordAt(0), Latest: d.RecordAt(d.Now()), Total: d.Records()}
	var err error
	if view.Pager, err = r.pager(recordsShown); err != nil {
		return nil, err
	}
	options := c2d.LogOptions{Skip: view.Pager.skip, MaxChanges: changesShown}
	if r.get("node") != "" {
		node, err := r.node()
		if err != nil {
			return nil, err
		}
		options.Nodes = fmt.Sprint("&", d.graph.ID(node))
		view.Node = &link{Text: d.lastPath(node), URL: d.links.Version(d.graph.ID(node))}
	} else if view.Pager.Total = d.Records(); d.Now() > 0 {
		sizes, err := d.sizes.get(r.ctx, d.countElements)
		if err != nil {
			return nil, err
		}
		view.Size, view.Changes = drawing(d.plot("Elements over time").Steps(sizes)), drawing(d.plot("Changes over time").Bars(d.countChanges(), d.links.Diff))
	}
	records, err := d.Log(r.ctx, options)
	if err != nil {
		return nil, err
	}
	more := false
	for record := range records {
		if more = len(view.Records) == recordsShown; more {
			break
		}
		_, body, _ := strings.Cut(strings.TrimSpace(record.Message), "\n")
		view.Records = append(view.Records, recordView{
			d.stamp(record), head(strings.TrimSpace(body), 5*longText), byFrequency(record.Counts), d.changeViews(record.Changes, ""), record.Omitted,
		})
	}
	view.Pager.finish(r, len(view.Records), more)
	return show("timeline", view)
}

func (d *document) plot(title string) picture.Plot {
	return picture.Plot{Title: title, Last: d.Now(), Date: func(t c2d.Instant) string { return day(d.RecordAt(t).Date) }}
}

func (d *document) countElements(ctx context.Context) ([]picture.Point, error) {
	runs, err := d.Every(ctx, "count(//*)", c2d.QueryOptions{})
	return numbersOf(runs), err
}

// numbersOf returns the values of runs, or nil unless all are numbers.
func numbersOf(runs []c2d.Run) (points []picture.Point) {
	for _, run := range runs {
		value, err := strconv.ParseFloat(run.Value, 64)
		if err != nil {
			return nil
		}
		points = append(points, picture.Point{Instant: run.From, Value: value})
	}
	return points
}

// countChanges counts at each instant as Record.Counts does, without naming any path.
func (d *document) countChanges() (points []picture.Point) {
	g := d.graph
	for s := graph.Step(1); s <= g.LastStep(); s++ {
		if _, partOfMove := history.MoveOf(g, s); partOfMove || g.Op(s) == graph.Format || g.Op(s) == graph.Complex && !history.IsMove(g, s) {
			continue
		}
		if len(points) == 0 || points[len(points)-1].Instant != g.Instant(s) {
			points = append(points, picture.Point{Instant: g.Instant(s)})
		}
		points[len(points)-1].Value++
	}
	return points
}
