package web

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/evograph/c2d"
)

const documentsShown = 100

type documentsView struct {
	frame
	Store, Facts string
	Documents    []documentRow
	Pager        *pager
}

type documentRow struct {
	c2d.Summary
	Links links
}

func documentsPage(r *request) (response, error) {
	options := r.server.options
	list, err := options.Store.List(r.ctx)
	if err != nil && !errors.Is(err, c2d.ErrNoStore) {
		return nil, err
	}
	view := documentsView{frame: r.frame("", "Documents"), Store: options.Store.Name()}
	if options.Facts != nil {
		view.Facts = filepath.Base(options.FactsName)
	}
	view.Pager, err = r.pager(documentsShown)
	if err != nil {
		return nil, err
	}
	view.Pager.Total = len(list)
	for _, summary := range pageOf(r, view.Pager, slices.Values(list)) {
		view.Documents = append(view.Documents, documentRow{Summary: summary, Links: links{Name: summary.Name}})
	}
	return show("documents", view)
}
