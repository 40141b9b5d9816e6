package c2d

import (
	"context"

	"github.com/evograph/c2d/internal/store"
)

// source is where a Document came from.
type source interface {
	// refresh returns the Document as it is there now: d itself, if nothing has changed.
	refresh(ctx context.Context, d *Document) (*Document, error)
}

// stored is a document or a collection in a store or, with a path, one file of that collection.
type stored struct {
	store      *store.Store
	name, path string
	held       *store.Document // nil before it is loaded
}

func (s stored) refresh(ctx context.Context, d *Document) (*Document, error) {
	var loaded *store.Document
	var err error
	if s.path == "" {
		loaded, err = s.store.Load(ctx, s.name, s.held)
	} else {
		loaded, err = s.store.LoadFile(ctx, s.name, s.path, s.held)
	}
	if err != nil {
		return nil, err
	}
	if loaded == s.held {
		return d, nil
	}
	return s.document(d.name, loaded), nil
}

func (s stored) document(name string, loaded *store.Document) *Document {
	s.held = loaded
	return &Document{name: name, graph: loaded.Graph, source: s}
}

// fileOf is one file of a collection that is loaded whole.
type fileOf struct {
	collection *Document
	path       string
}

func (f fileOf) refresh(ctx context.Context, d *Document) (*Document, error) {
	latest, err := f.collection.Refresh(ctx)
	if err != nil {
		return nil, err
	}
	if latest == f.collection {
		return d, nil
	}
	return latest.File(f.path)
}
