package web

import (
	"cmp"
	"html/template"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/lineage"
	"golang.org/x/text/unicode/norm"
)

type entitiesView struct {
	frame
	Search   string
	Warnings []error // from reading the base
	Entities []entityRow
	Pager    *pager
}

type entityRow struct {
	Term           term
	Type, Lifespan string
	Links          int
}

func (r *request) openBase() (base, error) {
	if err := r.openDocumentOrFacts(); err != nil {
		return base{}, err
	}
	return r.base()
}

func entitiesPage(r *request) (response, error) {
	b, err := r.openBase()
	if err != nil {
		return nil, err
	}
	view := entitiesView{frame: r.frame("Entities", "Entities"), Search: r.get("q"), Warnings: b.Warnings()}
	view.Pager, err = r.pager(resultsShown)
	if err != nil {
		return nil, err
	}
	var found []lineage.Term
	wanted := fold(view.Search)
	for t := range lineage.Term(b.Len()) {
		if b.IsEntity(t) && (wanted == "" || b.isCalled(t, wanted)) {
			found = append(found, t)
		}
	}
	view.Pager.Total = len(found)
	for _, entity := range pageOf(r, view.Pager, slices.Values(found)) {
		row := entityRow{Term: b.term(entity), Lifespan: picture.LifespanText(b.Base, b.Lifespan(entity)), Links: len(b.linksOf(entity))}
		if property := b.Property("type"); property != lineage.None {
			for fact := range b.Facts(entity, property, lineage.None) {
				row.Type = wording.Head(b.term(fact.Object).Text, shortText)
			}
		}
		view.Entities = append(view.Entities, row)
	}
	return show("entities", view)
}

// isCalled reports whether any of an entity's names holds a folded text.
func (b base) isCalled(entity lineage.Term, wanted string) bool {
	holds := func(name string) bool { return strings.Contains(fold(name), wanted) }
	return holds(b.Text(entity)) || holds(b.label(entity)) || strings.Contains(wanted, ":") && holds(b.ShortText(entity))
}

// fold drops what a search should not mind: case, accents, and hyphens for spaces.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '-':
			return ' '
		case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r):
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
}

func (b base) linksOf(entity lineage.Term) []lineage.Link {
	return slices.AppendSeq(slices.Collect(b.Links(lineage.None, entity)), b.Links(entity, lineage.None))
}

type entityView struct {
	frame
	Term      term
	Lifespan  string
	Lineage   *picture.Lineage
	Drawing   template.HTML
	Evolution []linkView
	MoreLinks int
	Facts     []factView
	Pager     *pager
}

type factView struct {
	Subject, Object term
	Property, When  string
}

func entityPage(r *request) (response, error) {
	b, err := r.openBase()
	if err != nil {
		return nil, err
	}
	entity := b.Entity(r.values.Get("name"))
	if entity == lineage.None {
		return nil, notFound("no entity has the name %q", r.values.Get("name"))
	}
	view := entityView{
		Term:     b.term(entity),
		Lifespan: picture.LifespanText(b.Base, b.Lifespan(entity)),
		Lineage:  picture.OfEntity(b.Base, entity),
	}
	view.frame = r.frame("Entities", view.Term.Text)
	links := b.linksOf(entity)
	if len(links) > 0 || view.Lineage.Timed {
		view.Drawing = drawing(view.Lineage.Inline(func(t lineage.Term) (label, href string) {
			return cmp.Or(b.label(t), b.ShortText(t)), b.links.Entity(b.Text(t))
		}))
	}
	view.MoreLinks = max(0, len(links)-resultsShown)
	for _, link := range links[:len(links)-view.MoreLinks] {
		view.Evolution = append(view.Evolution, b.linkView(link))
	}
	view.Pager, err = r.pager(resultsShown)
	if err != nil {
		return nil, err
	}
	facts := slices.Collect(b.Facts(entity, lineage.None, lineage.None))
	facts = slices.AppendSeq(facts, b.Facts(lineage.None, lineage.None, entity))
	view.Pager.Total = len(facts)
	other := func(t lineage.Term) term {
		if t == entity {
			return term{Text: view.Term.Text} // with no link to this very page
		}
		return b.term(t)
	}
	for _, fact := range pageOf(r, view.Pager, slices.Values(facts)) {
		view.Facts = append(view.Facts, factView{
			Subject: other(fact.Subject), Object: other(fact.Object),
			Property: wording.Head(cmp.Or(b.Label(fact.Property), b.ShortText(fact.Property)), shortText), When: picture.LifespanText(b.Base, fact.Span),
		})
	}
	return show("entity", view)
}
