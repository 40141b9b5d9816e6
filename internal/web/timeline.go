package web

import (
	"context"
	"fmt"
	"html/template"
	"strconv"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/wording"
)

const (
	recordsShown   = 10
	changesShown   = 7 // of each record
	longestSubject = 160
	longestBody    = 2000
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
	Counts  []wording.Count
	Changes []changeView
	Omitted int
}

// stamp says who made a record, when and why.
type stamp struct {
	c2d.Record
	Subject        string // the message's first line
	Snapshot, Diff string
}

func (d *document) stamp(record c2d.Record) stamp {
	subject, _ := wording.SplitMessage(record.Message)
	record.Author = wording.Clip(record.Author, shortText)
	s := stamp{Record: record, Subject: wording.Clip(subject, longestSubject), Snapshot: d.links.Snapshot(record.Instant, 0)}
	if record.Instant > 0 {
		s.Diff = d.links.Diff(c2d.Span{From: record.First, To: record.Instant})
	}
	return s
}

func timelinePage(r *request) (response, error) {
	d := r.doc
	view := timelineView{frame: r.frame("Timeline", "Timeline"), First: d.RecordAt(0), Latest: d.RecordAt(d.Now())}
	var err error
	view.Pager, err = r.pager(recordsShown)
	if err != nil {
		return nil, err
	}
	options := c2d.LogOptions{Skip: view.Pager.skip, MaxChanges: changesShown, Fold: true}
	if r.get("node") != "" {
		node, err := r.node()
		if err != nil {
			return nil, err
		}
		options.Nodes = fmt.Sprint("&", node.ID())
		view.Node = &link{Text: d.lastPath(node), URL: d.links.Version(node.ID())}
	} else {
		if d.Path() == "" { // a file has only some of its collection's records
			view.Total, view.Pager.Total = d.Records(), d.Records()
		}
		if err := view.addPlots(r); err != nil {
			return nil, err
		}
	}
	records, err := d.Log(r.ctx, options)
	if err != nil {
		return nil, err
	}
	more := false
	for record := range records {
		if len(view.Records) == recordsShown {
			more = true
			break
		}
		_, body := wording.SplitMessage(record.Message)
		view.Records = append(view.Records, recordView{
			stamp: d.stamp(record), Body: wording.Head(body, longestBody), Counts: wording.ByFrequency(record.Counts),
			Changes: d.changeViews(record.Changes, ""), Omitted: record.Omitted,
		})
	}
	view.Pager.finish(r, len(view.Records), more)
	return show("timeline", view)
}

func (d *document) plot(title string) picture.Plot {
	return picture.Plot{Title: title, Last: d.Now(), Date: func(t c2d.Instant) string { return wording.Day(d.RecordAt(t).Date) }}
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

// addPlots draws size and changes over time, if anything has changed.
func (view *timelineView) addPlots(r *request) error {
	d := r.doc
	if d.Now() == 0 {
		return nil
	}
	sizes, err := d.sizes.get(r.ctx, d.countElements)
	if err != nil {
		return err
	}
	var changes []picture.Point
	for instant, count := range d.ChangeCounts() {
		changes = append(changes, picture.Point{Instant: instant, Value: float64(count)})
	}
	view.Size = drawing(d.plot("Elements over time").Steps(sizes))
	view.Changes = drawing(d.plot("Changes over time").Bars(changes, d.links.Diff))
	return nil
}
