package c2d

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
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

// Document is a whole history, as it was when it was loaded: that of a document, of a collection
// of files, or of one file in a collection.
type Document struct {
	name   string
	graph  *graph.Graph
	source source
	noise  *report.Noise // what Ignoring was given, or nil

	// idleReader is what the last call of Change has learnt of keys. A call takes it for its own use.
	idleReader atomic.Pointer[report.Reader]
}

// Document loads a document or a collection. "NAME/PATH" is one file of the collection NAME, unless
// a document has just that name; it costs about that file's history, and not the collection's.
func (s *Store) Document(ctx context.Context, name string) (*Document, error) {
	document, path, err := s.stored.Locate(ctx, name)
	if err != nil {
		return nil, err
	}
	return stored{store: s.stored, name: document, path: path}.refresh(ctx, &Document{name: name})
}

// Refresh returns the document as it is stored now. If nothing has been written to it since,
// that is d itself, and costs one small read.
func (d *Document) Refresh(ctx context.Context) (*Document, error) { return d.source.refresh(ctx, d) }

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

// When resolves a time: an instant, "start", "now", "now~N" (N records back), a tag, a date or
// RFC 3339 time, which stands for the state at its end, or an imported git commit's hash. In a
// [WorkTree] any git revision is a time too. The error is [ErrNoInstant].
func (d *Document) When(text string) (Instant, error) { return when(d.graph, text) }

// DateWarning says so if a time is a date whose state includes records that are dated after it. That happens when
// a record is given an earlier date than those before it. For any other time it returns nil.
func (d *Document) DateWarning(text string) error { return d.graph.DateWarning(text) }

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

// Snapshot returns the document at an instant. If it is a file that its collection lacked then, the
// error is [ErrNoFile]. A whole collection's snapshot has nodes but no bytes: see [Document.WriteFolder].
func (d *Document) Snapshot(at Instant) (reduce.Snapshot, error) {
	err := checkInstant(d.graph, at)
	if err == nil && !d.IsCollection() {
		_, err = d.graph.At(at).Document()
	}
	return reduce.At(d.Graph(), at), err
}

// Graph returns the evo-graph, for the packages below this one. The call costs next to nothing.
// An edit to the graph changes only that graph, and neither the Document nor its store.
func (d *Document) Graph() *evograph.Graph { return (*evograph.Graph)(d.graph.Borrow()) }

// Base returns the history as an evolution base, for the packages coalesce and concept.
// See [lineage.FromHistory].
func (d *Document) Base(ctx context.Context) (*lineage.Base, error) {
	return lineage.FromHistory(ctx, d.Graph())
}

// RDFBase is [Document.Base] for a history of RDF/XML, whose facts are its triples. See [lineage.FromRDFHistory].
func (d *Document) RDFBase(ctx context.Context, options lineage.Options) (*lineage.Base, error) {
	return lineage.FromRDFHistory(ctx, d.Graph(), options)
}
