package web

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"net/url"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
)

// request is what a page is asked.
type request struct {
	ctx       context.Context // client, with the time limit
	client    context.Context // it ends when the client has gone
	stopClock context.CancelFunc
	server    *Server
	url       *url.URL
	values    url.Values
	doc       *document // nil until it has been opened
}

func (r *request) startClock() {
	r.ctx, r.stopClock = context.WithTimeout(r.client, r.server.options.Timeout)
}

func (r *request) get(key string) string { return strings.TrimSpace(r.values.Get(key)) }

// ofDocument opens the document that a page needs.
func ofDocument(page func(*request) (response, error)) func(*request) (response, error) {
	return func(r *request) (response, error) {
		if err := r.open(); err != nil {
			return nil, err
		}
		return page(r)
	}
}

func (r *request) open() (err error) {
	if !r.values.Has("doc") {
		return badRequest("the address names no document; add doc=NAME")
	}
	name := r.values.Get("doc")
	if r.server.options.WorkTree == nil {
		r.doc, err = r.server.shelf.get(r.ctx, name)
		return err
	}
	if !isBelow(name) {
		return notFound("%s is outside the folder that is shown", name)
	}
	// A first look at a large folder indexes it. That is done once, and is no query to be cut short.
	r.stopClock()
	r.doc, err = r.server.shelf.get(r.client, name)
	r.startClock()
	return err
}

// when resolves a time, which is now if it is left out.
func (r *request) when(key string) (c2d.Instant, error) { return r.doc.When(cmp.Or(r.get(key), "now")) }

func (r *request) dateWarnings() (warnings []error) {
	for _, key := range []string{"at", "from", "to"} {
		if warning := r.doc.DateWarning(r.get(key)); warning != nil {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// number returns a count or an id, which is 0 if it is left out.
func (r *request) number(key string) (int, error) {
	const bits = min(40, strconv.IntSize-2) // so that adding a page's size cannot overflow
	n, err := strconv.ParseUint(strings.TrimPrefix(cmp.Or(r.get(key), "0"), "&"), 10, bits)
	if err != nil {
		return 0, badRequest("got %s=%q, want a whole number from 0", key, r.get(key))
	}
	return int(n), nil
}

// node returns the node that an id or an XPath names, at the latest instant. If none is named, that is the document node.
func (r *request) node() (c2d.Node, error) {
	node, err := r.doc.Find(r.ctx, cmp.Or(r.get("node"), "0"))
	if err != nil {
		return node, blameRequest(err)
	}
	return node, nil
}

// with returns the request's own address with one value changed, or left out if it is "".
func (r *request) with(key, value string) string {
	values := maps.Clone(r.values)
	values.Del("skip")
	values.Set(key, value)
	if value == "" {
		values.Del(key)
	}
	return r.url.Path + "?" + values.Encode()
}

// pager is one page of a list.
type pager struct {
	skip, size int
	// First and Last count from 1. Total is 0 if it is not known.
	First, Last, Total int
	Previous, Next     string
}

func (r *request) pager(size int) (*pager, error) {
	skip, err := r.number("skip")
	return &pager{skip: skip, size: size}, err
}

// finish says how many items the page has, and whether more follow.
func (p *pager) finish(r *request, shown int, more bool) {
	p.First, p.Last = p.skip+1, p.skip+shown
	if p.skip > 0 {
		p.Previous = r.with("skip", "")
	}
	if p.skip > p.size && shown > 0 {
		p.Previous = r.with("skip", strconv.Itoa(p.skip-p.size))
	}
	if more {
		p.Next = r.with("skip", strconv.Itoa(p.Last))
	}
}

// pageOf returns the items of a sequence that are on the page. It reads one further at most.
func pageOf[T any](r *request, p *pager, items iter.Seq[T]) (page []T) {
	seen := 0
	for item := range items {
		seen++
		if seen > p.skip+p.size {
			break
		}
		if seen > p.skip {
			page = append(page, item)
		}
	}
	p.finish(r, len(page), seen > p.skip+p.size)
	return page
}

// pageOfResults is pageOf for a sequence that may end with an error.
func pageOfResults[T any](r *request, p *pager, results iter.Seq2[T, error]) (page []T, failure error) {
	page = pageOf(r, p, func(yield func(T) bool) {
		for result, err := range results {
			failure = err
			if err != nil || !yield(result) {
				return
			}
		}
	})
	return page, failure
}
