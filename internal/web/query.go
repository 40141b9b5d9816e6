package web

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

// The languages, as the parameter lang names them.
const (
	evoPathLanguage  = "evo-path"
	coalesceLanguage = "coalesce"
	conceptLanguage  = "concept"
)

const (
	resultsShown = 50
	// costlyResultsShown is for results that may each need a snapshot's keys to be learnt, or a search.
	costlyResultsShown = 20
)

type queryView struct {
	frame
	Languages      []link
	Language, Text string
	At             string
	Every          bool
	Examples       []example
	Problem        *problem
	Warnings       []error
	Pager          *pager

	// What an evo-path query gave.
	Scalar   *string
	OverTime bool
	Items    []itemView
	Plot     template.HTML
	Runs     []runView
	// What a query of an evolution base gave.
	Answers []answerView
	Columns []string
	Rows    [][]term
}

func queryPage(r *request) (response, error) {
	if err := r.openDocumentOrFacts(); err != nil {
		return nil, err
	}
	languages := []string{evoPathLanguage, coalesceLanguage, conceptLanguage}
	if r.doc == nil {
		languages = languages[1:]
	}
	view := &queryView{
		frame:    r.frame("Query", "Query"),
		Language: cmp.Or(r.get("lang"), languages[0]), At: r.get("at"), Every: r.get("every") != "",
	}
	if r.get("q") != "" {
		view.Text = strings.ReplaceAll(r.values.Get("q"), "\r\n", "\n")
	}
	if !slices.Contains(languages, view.Language) {
		return nil, badRequest("got lang=%q, want one of %s", view.Language, strings.Join(languages, ", "))
	}
	for _, language := range languages {
		address := view.Links.To("/query", "lang", language)
		view.Languages = append(view.Languages, link{Text: language, URL: address, Current: language == view.Language})
	}
	var err error
	view.Pager, err = r.pager(resultsShown)
	if err != nil {
		return nil, err
	}
	if r.doc != nil {
		view.Examples = r.doc.examples(view.Language)
	} else {
		view.Examples = base{Base: r.server.options.Facts}.examples(view.Language)
	}
	if view.Text != "" && view.Language == evoPathLanguage {
		err = view.askEvoPath(r)
	} else if view.Text != "" {
		err = view.askBase(r)
	}
	if err != nil {
		view.Problem = r.explain(blameRequest(err))
		return page[*queryView]{status: view.Problem.status, template: "query", view: view}, nil
	}
	return show("query", view)
}

// itemView is a node, a version or a change that a query selected.
type itemView struct {
	ID     c2d.ID
	Node   link
	Span   c2d.Span
	XML    excerpt
	Whole  string
	Change []changeView
}

type runView struct {
	Span          c2d.Span
	Stamp         stamp
	Diff, Query   string
	Value, Amount string
}

func (view *queryView) askEvoPath(r *request) error {
	d := r.doc
	if view.Every {
		return view.askEvery(r)
	}
	at, err := r.when("at")
	if err != nil {
		return err
	}
	result, err := d.Query(r.ctx, view.Text, at, c2d.QueryOptions{})
	if err != nil {
		return err
	}
	view.Warnings = result.Warnings()
	if result.Scalar {
		view.Scalar = new(wording.Head(result.Value, longestText))
		return nil
	}
	view.OverTime, view.Pager.Total = result.OverTime, result.Len()
	if result.OverTime {
		view.Pager.size = costlyResultsShown
	}
	for _, item := range pageOf(r, view.Pager, result.Items()) {
		view.Items = append(view.Items, d.itemView(item.AtNamedInstant()))
	}
	return nil
}

func (d *document) itemView(item c2d.Item) itemView {
	if change, ok := item.Change(0); ok {
		return itemView{ID: item.ID(), Span: item.Span(), Change: d.changeViews([]c2d.Change{change}, "")}
	}
	v := itemView{ID: item.ID(), Span: item.Span(), Node: link{Text: wording.Head(item.Path(), longPath)}}
	node, err := d.Node(item.ID(), item.Instant())
	isData := err == nil
	if isData {
		v.Node.URL, v.Whole = d.links.Version(item.ID()), d.links.Snapshot(item.Instant(), node.ID())
	} else { // an attribute of a change
		v.Node.URL = d.links.Change(item.ID())
		v.Whole = v.Node.URL
	}
	if kind := item.Kind(); isData && (kind == "element" || kind == "document" && !strings.HasPrefix(v.Node.Text, "<")) {
		v.XML = excerptOfNode(node)
	} else {
		v.XML = excerptOf(item.XML())
	}
	return v
}

func (view *queryView) askEvery(r *request) error {
	d := r.doc
	runs, err := d.Every(r.ctx, view.Text, c2d.QueryOptions{})
	if err != nil {
		return err
	}
	view.Warnings = runs[0].Warnings() // even a history of one state has a run
	view.Plot, view.Pager.Total = drawing(d.plot("The result over time").Steps(numbersOf(runs))), len(runs)
	view.Pager.size = costlyResultsShown
	for _, run := range pageOf(r, view.Pager, slices.Values(runs)) {
		v := runView{Span: run.Span, Stamp: d.stamp(d.RecordAt(run.From)), Value: wording.Clip(run.Value, longText)}
		v.Query = d.links.To("/query", "q", view.Text, "at", fmt.Sprint(run.From))
		if run.From > 0 {
			v.Diff = d.links.Diff(c2d.Span{From: run.From, To: run.From})
		}
		if !run.Scalar {
			v.Amount, v.Value = plural(run.Len(), "node"), d.firstValues(run)
		}
		view.Runs = append(view.Runs, v)
	}
	return nil
}

// firstValues gives a taste of the nodes of a run.
func (d *document) firstValues(run c2d.Run) string {
	const most = 3
	var values []string
	for item := range run.Items() {
		if len(values) == most {
			return strings.Join(values, ", ") + ", …"
		}
		node, err := d.Node(item.ID(), run.From)
		if err == nil && item.Kind() == "element" {
			values = append(values, "“"+preview(node)+"”")
		} else {
			values = append(values, "“"+wording.ClipStart(item.ValueStart, shortText)+"”")
		}
	}
	return strings.Join(values, ", ")
}
