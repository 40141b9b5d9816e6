package commit

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// DefaultName names the complex change of a commit that the user did not name.
const DefaultName = "commit"

// File is a parsed file, ready to be committed.
type File struct {
	Data []byte
	// Authorship is set for a file that a git merge brings.
	Authorship *Authorship

	name    string
	options xmltext.Options
	tree    *xmltext.Tree // nil until it is parsed
	doc     *treediff.Document
}

// Parse reads a file, which may be compressed with gzip or zstd. Data must not change until
// the File, and the Writer that took it, are done with.
func Parse(name string, data []byte, options xmltext.Options) (*File, error) {
	f, err := Unparsed(name, data, options)
	if err != nil {
		return nil, err
	}
	if err := f.parse(); err != nil {
		return nil, err
	}
	return f, nil
}

// Unparsed is Parse for a file that goes only to [Writer.Commit], which parses what it needs of it.
func Unparsed(name string, data []byte, options xmltext.Options) (*File, error) {
	data, err := compressed.Expand(name, data)
	if err != nil {
		return nil, err
	}
	return &File{Data: data, name: name, options: options}, nil
}

func (f *File) parse() (err error) {
	if f.tree != nil {
		return nil
	}
	f.tree, err = xmltext.Parse(f.name, f.Data, f.options)
	// Leniency lifts no limit, and to reach one takes long.
	mayBeTaken := !f.options.Lenient && !errors.Is(err, limit.ErrExceeded)
	if refusal, placed := errors.AsType[*diag.Error](err); placed && mayBeTaken {
		if _, stillRefused := xmltext.Parse(f.name, f.Data, xmltext.Options{Lenient: true}); stillRefused == nil {
			refusal.Err = fmt.Errorf("%w; --lenient takes the file as it is", refusal.Err)
		}
	}
	return err
}

// Document returns the file with its hashes, which it computes the first time.
func (f *File) Document() *treediff.Document {
	if f.doc == nil {
		f.doc = treediff.Prepare(f.tree)
	}
	return f.doc
}

func (f *File) parsedDocument() (*treediff.Document, error) {
	if err := f.parse(); err != nil {
		return nil, err
	}
	return f.Document(), nil
}

// Writer commits files to one graph, and keeps the last so that the next need not read it again.
type Writer struct {
	// Graph is nil until the first commit of a new document.
	Graph *graph.Graph
	// Once says that the File will not be used again, so that its memory can go sooner.
	Once bool
	// Excerpting, if it is set, lets a file that is not parsed yet be compared by excerpts.
	Excerpting *Excerpting

	head *Snapshot
	mark graph.Mark // of the graph that head stands for
}

// Commit records a file as the next instant, under a complex change of the given name. It
// reports false, and records nothing, if the latest snapshot has the same bytes. After an
// error the graph must not be used.
func (w *Writer) Commit(f *File, name string, keys []string, record graph.Record) (recorded bool, err error) {
	first := w.Graph == nil
	if first {
		if err := f.parse(); err != nil {
			return false, err
		}
		tree := f.tree
		if w.Once {
			f.tree = nil // so that it can go while the graph is still being built
		}
		w.Graph = graph.FromTree(tree)
	}
	g := w.Graph
	for _, key := range keys {
		g.AddKey(key)
	}
	if first {
		err = verify(g, f)
	} else {
		var same bool
		same, err = Equal(g.Head(), f.Data)
		if same || err != nil {
			return false, err
		}
		err = w.advance(f, name)
	}
	if err != nil {
		return false, err
	}
	g.AppendRecord(record)
	w.mark = g.Mark()
	return true, g.CheckCapacity()
}

func (w *Writer) advance(f *File, name string) error {
	g, old := w.Graph, w.head
	tryExcerpt := f.tree == nil && w.Excerpting != nil && g.Len() >= w.Excerpting.LeastRows
	if tryExcerpt && advanceByExcerpt(g, f, name, w.Excerpting.Margins) {
		w.head = nil
		return nil
	}
	var readErr error
	var reading sync.WaitGroup
	if old == nil || w.mark != g.Mark() {
		reading.Go(func() { old, readErr = Read(g.Head()) })
	}
	next, parseErr := f.parsedDocument()
	reading.Wait()
	if err := cmp.Or(parseErr, readErr); err != nil {
		return err
	}
	credits := &credits{}
	credits.add(0, f.Authorship)
	w.head = apply(g, old, next, name, credits, w.Once)
	return verify(g, f)
}

func verify(g *graph.Graph, f *File) error {
	if same, err := Equal(g.Head(), f.Data); !same {
		return errors.Join(errors.New("internal error: the file would not come back byte for byte"), err)
	}
	return nil
}
