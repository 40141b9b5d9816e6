package commit

import (
	"errors"
	"fmt"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// DefaultName names the complex change of a commit that the user did not name.
const DefaultName = "commit"

// File is a parsed file, ready to be committed.
type File struct {
	Data []byte
	// Authorship is set for a file that a git merge brings.
	Authorship *Authorship

	tree *xmltext.Tree
	doc  *treediff.Document
}

// Parse reads a file, which may be compressed with gzip or zstd. Data must not change until
// the File, and the Writer that took it, are done with.
func Parse(name string, data []byte, options xmltext.Options) (*File, error) {
	data, err := compressed.Expand(name, data)
	if err != nil {
		return nil, err
	}
	tree, err := xmltext.Parse(name, data, options)
	if refusal, placed := errors.AsType[*diag.Error](err); placed && !options.Lenient {
		if _, stillRefused := xmltext.Parse(name, data, xmltext.Options{Lenient: true}); stillRefused == nil {
			refusal.Err = fmt.Errorf("%w; --lenient takes the file as it is", refusal.Err)
		}
	}
	if err != nil {
		return nil, err
	}
	return &File{Data: data, tree: tree}, nil
}

// Document returns the file with its hashes, which it computes the first time.
func (f *File) Document() *treediff.Document {
	if f.doc == nil {
		f.doc = treediff.Prepare(f.tree)
	}
	return f.doc
}

// Writer commits files to one graph, and keeps the last so that the next need not read it again.
type Writer struct {
	// Graph is nil until the first commit of a new document.
	Graph *graph.Graph
	// Once says that the File will not be used again, so that its memory can go sooner.
	Once bool

	head *Snapshot
	mark graph.Mark // of the graph that head stands for
}

// Commit records a file as the next instant, under a complex change of the given name. It
// reports false, and records nothing, if the latest snapshot has the same bytes. After an
// error the graph must not be used.
func (w *Writer) Commit(f *File, name string, keys []string, record graph.Record) (recorded bool, err error) {
	first := w.Graph == nil
	if first {
		w.Graph = graph.FromTree(f.tree)
	}
	g := w.Graph
	for _, key := range keys {
		g.AddKey(key)
	}
	if !first {
		if same, err := Equal(g.Head(), f.Data); same || err != nil {
			return false, err
		}
		if err := w.advance(f, name); err != nil {
			return false, err
		}
	}
	if same, err := Equal(g.Head(), f.Data); !same {
		return false, errors.Join(errors.New("internal error: the file would not come back byte for byte"), err)
	}
	g.AppendRecord(record)
	w.mark = g.Mark()
	return true, g.CheckCapacity()
}

func (w *Writer) advance(f *File, name string) (err error) {
	g, old := w.Graph, w.head
	if old == nil || w.mark != g.Mark() {
		if old, err = Read(g.Head()); err != nil {
			return err
		}
	}
	credits := &credits{}
	credits.add(0, f.Authorship)
	w.head = apply(g, old, f.Document(), name, credits, w.Once)
	return nil
}
