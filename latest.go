package c2d

import (
	"context"
	"io"

	"github.com/evograph/c2d/internal/store"
)

// Latest is the newest state of a document, with none of its history.
type Latest struct{ state store.Latest }

// Latest loads the newest state of a document or, given "NAME/PATH", of one file of a collection.
// It is quicker than [Store.Document] and [Document.Snapshot], and takes less memory. For a whole
// collection the error is [ErrCollection], and for a file that has been removed or renamed [ErrNoFile].
func (s *Store) Latest(ctx context.Context, name string) (*Latest, error) {
	document, path, err := s.stored.Locate(ctx, name)
	if err != nil {
		return nil, err
	}
	state, err := s.stored.LoadLatest(ctx, document, path)
	if err != nil {
		return nil, err
	}
	return &Latest{state: state}, nil
}

// Write writes the document, byte for byte as it was committed.
func (l *Latest) Write(w io.Writer) error { return l.state.Write(w) }
