package c2d

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/lineage"
	"github.com/evograph/c2d/reduce"
)

// The model's basic types.
type (
	ID      = evograph.ID
	Instant = evograph.Instant
	Span    = evograph.Span
)

// Forever ends the Span of what still holds.
const Forever = evograph.Forever

// Document is a document's whole history, as it was when it was loaded.
type Document struct {
	name   string
	graph  *graph.Graph
	store  *Store
	stored *store.Document
}

func (s *Store) document(name string, stored *store.Document) *Document {
	return &Document{name: name, graph: stored.Graph, store: s, stored: stored}
}

// Document loads a document.
func (s *Store) Document(ctx context.Context, name string) (*Document, error) {
	return (&Document{name: name, store: s}).Refresh(ctx)
}

// Refresh returns the document as it is stored now. If nothing has been written to it since,
// that is d itself, and costs one small read.
func (d *Document) Refresh(ctx context.Context) (*Document, error) {
	stored, err := d.store.stored.Load(ctx, d.name, d.stored)
	if err != nil {
		return nil, err
	}
	if stored == d.stored {
		return d, nil
	}
	return d.store.document(d.name, stored), nil
}

// Name returns the document's name in its store.
func (d *Document) Name() string { return d.name }

// Now returns the latest instant.
func (d *Document) Now() Instant { return d.graph.Now() }

// Instants returns, in order, the instants at which something happened. A script may skip
// some, and a snapshot then holds until the next of these.
func (d *Document) Instants() []Instant { return d.graph.Instants() }

// ParseDate reads a month, a day or an RFC 3339 time as the date of a record. With no zone it is in UTC.
func ParseDate(text string) (date time.Time, ok bool) {
	date, _, ok = graph.ParseDate(text)
	return date, ok
}

// When resolves a time: an instant, "start", "now", "now~N" (N records back), a tag, or a
// date or RFC 3339 time, which stands for the state at its end. The error is [ErrNoInstant].
func (d *Document) When(text string) (Instant, error) { return when(d.graph, text) }

func when(g *graph.Graph, text string) (Instant, error) {
	t, err := g.When(text)
	if err != nil {
		return 0, err
	}
	return t, checkInstant(g, t)
}

func checkInstant(g *graph.Graph, t Instant) error {
	if t >= 0 && t <= g.Now() {
		return nil
	}
	// A number of four digits was probably meant as a year.
	year := Instant(2019)
	if t >= 1000 && t <= 9999 {
		year = t
	}
	return fmt.Errorf("%w: got %d, and the last instant is %d; write a date as %d-12-31", ErrNoInstant, t, g.Now(), year)
}

// Tag is a name for an instant.
type Tag struct {
	Name    string
	Instant Instant
}

// Tags returns the document's tags.
func (d *Document) Tags() []Tag {
	var tags []Tag
	for _, tag := range d.graph.Tags() {
		tags = append(tags, Tag(tag))
	}
	return tags
}

// Keys returns the keys that commits have named.
func (d *Document) Keys() []string { return slices.Clone(d.graph.Keys()) }

// Snapshot returns the document at an instant.
func (d *Document) Snapshot(at Instant) (reduce.Snapshot, error) {
	return reduce.At(d.Graph(), at), checkInstant(d.graph, at)
}

// Graph returns the evo-graph, for the packages below this one. The call costs next to nothing.
// An edit to the graph changes only that graph, and neither the Document nor its store.
func (d *Document) Graph() *evograph.Graph { return (*evograph.Graph)(d.graph.Borrow()) }

// Base returns the history as an evolution base, for the packages coalesce and concept.
// See [lineage.FromHistory].
func (d *Document) Base(ctx context.Context) (*lineage.Base, error) {
	return lineage.FromHistory(ctx, d.Graph())
}
