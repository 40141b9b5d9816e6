package web

import (
	"context"
	"slices"
	"sync"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/lineage"
)

// mostOpen is how many documents are kept in memory.
const mostOpen = 8

// document is an opened document, with what has been worked out from it.
type document struct {
	*c2d.Document
	links links

	base  lazy[*lineage.Base]
	sizes lazy[[]picture.Point]
}

func newDocument(d *c2d.Document) *document {
	return &document{Document: d, links: links{Name: d.Name()}}
}

// shelf keeps the documents that were last asked for.
type shelf struct {
	load  func(ctx context.Context, name string) (*c2d.Document, error)
	mutex sync.Mutex
	open  []*document // the latest last
}

// get returns a document as it is stored now.
func (s *shelf) get(ctx context.Context, name string) (*document, error) {
	named := func(d *document) bool { return d.Name() == name }
	var held *document
	s.mutex.Lock()
	if i := slices.IndexFunc(s.open, named); i >= 0 {
		held = s.open[i]
	}
	s.mutex.Unlock()

	var latest *c2d.Document
	var err error
	if held == nil {
		latest, err = s.load(ctx, name)
	} else {
		latest, err = held.Refresh(ctx)
	}
	if err != nil {
		return nil, err
	}
	if held == nil || latest != held.Document {
		held = newDocument(latest)
	}

	// A slower request may put an older state back. The next one refreshes that.
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.open = append(slices.DeleteFunc(s.open, named), held)
	s.open = slices.Delete(s.open, 0, max(0, len(s.open)-mostOpen))
	return held, nil
}

// lazy is a value that is worked out once. A failure is not kept, since it may be that of one request alone.
type lazy[T any] struct {
	mutex sync.Mutex
	known bool
	value T
}

func (l *lazy[T]) get(ctx context.Context, work func(context.Context) (T, error)) (T, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	var err error
	if !l.known {
		l.value, err = work(ctx)
		l.known = err == nil
	}
	return l.value, err
}
