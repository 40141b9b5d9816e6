package c2d

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/snapchange"
)

// ImportOptions adjust [Store.Import]. The zero value is fine.
type ImportOptions struct {
	// Author, Message and Date stamp the records that are made for a file that has none.
	Author, Message string
	Date            time.Time // now, if it is zero
	// File names the input in errors.
	File string
	// Lenient accepts a file in UTF-8 or UTF-16 that declares another encoding. It is then read whole.
	Lenient bool
}

// Import makes a new document, or collection, of a history in evoXML, of either form, plain or compressed. If
// the store has a document of that name, the error is [ErrExists]. See [evoxml.Read].
func (s *Store) Import(ctx context.Context, document string, in io.Reader, options ImportOptions) (*Document, error) {
	if err := store.CheckName(document); err != nil {
		return nil, err
	}
	stamp := snapchange.Stamp{Author: options.Author, Message: options.Message, Date: options.Date}
	name := cmp.Or(options.File, document)
	if options.Lenient {
		relabelled, err := relabel(name, in)
		if err != nil {
			return nil, err
		}
		in = relabelled
	}
	history, err := evoxml.Read(ctx, name, in, stamp)
	if err != nil {
		return nil, err
	}
	outcome, err := s.write(ctx, document, store.Write{Create: true, Partial: true}, func(g *graph.Graph, _ string) (*graph.Graph, bool, error) {
		if g != nil {
			return nil, false, fmt.Errorf("the document %q %w in %s; import under another name", document, ErrExists, s.Name())
		}
		return (*graph.Graph)(history), true, nil
	})
	return outcome.Document, err
}

// Export writes the whole history as evoXML, from which [Store.Import] gives it back. A
// collection is exported whole, and one of its files is refused.
func (d *Document) Export(ctx context.Context, out io.Writer, form evoxml.Form) error {
	if d.Path() != "" {
		collection := strings.TrimSuffix(d.name, "/"+d.Path())
		return fmt.Errorf("%s is one file, whose history is tied to that of the others; export the collection %s", d.name, collection)
	}
	return evoxml.Write(ctx, out, d.Graph(), form)
}
