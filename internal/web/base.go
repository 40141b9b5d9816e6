package web

import (
	"context"
	"strconv"

	"github.com/evograph/c2d/coalesce"
	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/lineage"
)

// base is an evolution base, as pages show it.
type base struct {
	*lineage.Base
	links links
}

// openDocumentOrFacts opens the request's document. With none named, a page is about the facts file.
func (r *request) openDocumentOrFacts() error {
	if r.values.Has("doc") {
		return r.open()
	}
	if r.server.options.Facts == nil {
		return notFound("the address names no document, and there is no facts file; to show one, run c2d serve with --facts FILE")
	}
	return nil
}

func (r *request) base() (base, error) {
	if r.doc == nil {
		return base{Base: r.server.options.Facts}, nil
	}
	build := r.doc.Base
	if options, doc := r.server.options.RDF, r.doc; options != nil {
		build = func(ctx context.Context) (*lineage.Base, error) { return doc.RDFBase(ctx, *options) }
	}
	built, err := r.doc.base.get(r.ctx, build)
	return base{Base: built, links: r.doc.links}, err
}

// label returns what people know an entity by: a path, a label of RDF, or its latest name. It may be "".
func (b base) label(entity lineage.Term) string {
	label, name := b.Label(entity), b.Property("name")
	if label != "" || name == lineage.None {
		return label
	}
	latest := lineage.Start
	for fact := range b.Facts(entity, name, lineage.None) {
		if label == "" || fact.Span.To > latest {
			label, latest = b.Text(fact.Object), fact.Span.To
		}
	}
	return label
}

// term is a literal, or an entity with its page and, if it is known by a label, its name.
type term struct{ Text, Name, URL string }

func (b base) term(t lineage.Term) term {
	if t == lineage.None {
		return term{}
	}
	shown := term{Text: wording.Head(b.ShortText(t), longText)}
	if b.IsEntity(t) {
		shown.URL = b.links.Entity(b.Text(t))
		if label := b.label(t); label != "" && label != shown.Text {
			shown.Text, shown.Name = wording.Head(label, longText), shown.Text
		}
	}
	return shown
}

// mostInAnswer bounds the entities and the links that one answer lists.
const mostInAnswer = 20

type answerView struct {
	Cost       string
	Entity     entityList
	Attributes []answerAttribute
	Links      []linkView
	MoreLinks  int
}

type answerAttribute struct {
	Name, Value string
	Entity      entityList
}

// entityList is entities that were taken as one.
type entityList struct {
	Terms []term
	More  int
}

type linkView struct {
	From, To           term
	Kind, When, Weight string
}

func formatWeight(weight float64) string { return strconv.FormatFloat(weight, 'f', -1, 64) }

func (b base) linkView(link lineage.Link) linkView {
	v := linkView{From: b.term(link.From), To: b.term(link.To), Kind: link.Kind.String(), Weight: formatWeight(link.Weight)}
	if link.Event != lineage.Always() {
		v.When = picture.LifespanText(b.Base, link.Event)
	}
	return v
}

func (b base) entityList(names []string) (list entityList) {
	for _, name := range names[:min(len(names), mostInAnswer)] {
		if entity := b.Entity(name); entity != lineage.None {
			list.Terms = append(list.Terms, b.term(entity))
		} else {
			list.Terms = append(list.Terms, term{Text: wording.Head(name, longText)})
		}
	}
	list.More = len(names) - len(list.Terms)
	return list
}

func (view *queryView) askBase(r *request) error {
	b, err := r.base()
	if err != nil {
		return err
	}
	view.Warnings = b.Warnings()
	if view.Language == coalesceLanguage {
		return view.askCoalesce(r, b)
	}
	return view.askConcept(r, b)
}

func (view *queryView) warn(warning error) { view.Warnings = append(view.Warnings, warning) }

func (view *queryView) askCoalesce(r *request, b base) error {
	query, err := coalesce.Parse(view.Text)
	if err != nil {
		return err
	}
	view.Warnings = append(view.Warnings, query.Warnings(b.Base)...)
	view.Pager.size = costlyResultsShown
	top := view.Pager.skip + view.Pager.size + 1 // one more tells whether there is a next page
	answers, err := pageOfResults(r, view.Pager, query.RunWith(r.ctx, b.Base, coalesce.RunOptions{Top: top, Warn: view.warn}))
	for _, answer := range answers {
		v := answerView{Cost: formatWeight(answer.Cost), Entity: b.entityList(answer.Entity)}
		v.MoreLinks = max(0, len(answer.Links)-mostInAnswer)
		for _, a := range answer.Attributes {
			v.Attributes = append(v.Attributes, answerAttribute{
				Name: b.Shorten(a.Name), Value: wording.Head(a.Value, longText), Entity: b.entityList(a.Entity),
			})
		}
		for _, link := range answer.Links[:len(answer.Links)-v.MoreLinks] {
			v.Links = append(v.Links, b.linkView(link))
		}
		view.Answers = append(view.Answers, v)
	}
	return err
}

func (view *queryView) askConcept(r *request, b base) error {
	query, err := concept.Parse(view.Text)
	if err != nil {
		return err
	}
	view.Warnings = append(view.Warnings, query.Warnings(b.Base)...)
	view.Columns = query.Columns()
	if query.IsPath() {
		view.Columns = append(view.Columns, "holds")
	}
	rows, err := pageOfResults(r, view.Pager, query.RunWith(r.ctx, b.Base, concept.RunOptions{Warn: view.warn}))
	for _, row := range rows {
		var cells []term
		for _, value := range row.Values {
			cells = append(cells, b.term(value))
		}
		if query.IsPath() {
			cells = append(cells, term{Text: picture.LifespanText(b.Base, row.Span)})
		}
		view.Rows = append(view.Rows, cells)
	}
	return err
}
