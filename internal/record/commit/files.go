package commit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

// Batch is what one commit does to a collection: the files that it writes, and those that it
// removes. A rename is one of each.
type Batch struct {
	paths   []string // of both, in order
	written []writtenFile
	builder *xmltext.ForestBuilder
	forest  *treediff.Document
	// removers holds, by path, the side-branch commits that removed files.
	removers map[string]*graph.Origin
}

// writtenFile is what must be kept of a File once the forest has its nodes.
type writtenFile struct {
	path       string
	data       []byte
	authorship *Authorship
}

// NewBatch returns an empty Batch with room for files of about so many bytes.
func NewBatch(size int) *Batch {
	return &Batch{builder: xmltext.NewForestBuilder(size), removers: map[string]*graph.Origin{}}
}

// Expect makes room for files that are about to be written. Some of them may be nil.
func (b *Batch) Expect(files []*File) {
	nodes, size := 0, 0
	for _, f := range files {
		if f != nil {
			nodes += f.tree.Len()
			size += f.tree.ValueSize()
		}
	}
	b.builder.Grow(nodes, size)
}

// Write adds a file, or a new state of one. Paths must come in order, removals included.
func (b *Batch) Write(path string, f *File) error {
	if err := graph.CheckPath(path); err != nil {
		return err
	}
	if b.builder.Size()+f.tree.TextSize() >= limit.Decompressed {
		return limit.Exceeded("the files of one commit", limit.Decompressed, "bytes")
	}
	b.paths = append(b.paths, path)
	b.written = append(b.written, writtenFile{path, f.Data, f.Authorship})
	b.builder.Add(path, f.tree)
	return nil
}

// Remove takes a file away, if it is there. by is nil unless a side branch did that.
func (b *Batch) Remove(path string, by *graph.Origin) {
	b.paths = append(b.paths, path)
	b.removers[path] = by
}

// Prepare ends the Batch. CommitFiles does that if need be, but it may be done ahead, on another core.
func (b *Batch) Prepare() {
	if b.forest == nil {
		b.forest = treediff.Prepare(b.builder.Forest())
	}
}

// CommitFiles is Commit for a collection. Files that the Batch does not name stay as they are.
func (w *Writer) CommitFiles(b *Batch, name string, keys []string, record graph.Record) (recorded bool, err error) {
	if !slices.IsSortedFunc(b.paths, strings.Compare) {
		return false, errors.New("internal error: the files of a commit are out of order")
	}
	first := w.Graph == nil
	if first && len(b.written) == 0 {
		return false, nil
	}
	b.Prepare()
	if first {
		w.Graph = graph.FromTree(b.forest.Tree)
	}
	g := w.Graph
	for _, key := range keys {
		g.AddKey(key)
	}
	if !first {
		if b.changesNothing(g.Head()) {
			return false, nil
		}
		if err := b.apply(g, name); err != nil {
			return false, err
		}
	}
	if err := b.verify(g.Head()); err != nil {
		return false, fmt.Errorf("internal error: %w", err)
	}
	g.AppendRecord(record)
	return true, g.CheckCapacity()
}

// changesNothing is whether verify would pass, but stops at the first file that differs.
func (b *Batch) changesNothing(head graph.View) bool {
	for path := range b.removers {
		if head.File(path) != graph.None {
			return false
		}
	}
	return !slices.ContainsFunc(b.written, func(file writtenFile) bool {
		same, _ := EqualFile(head, file.path, file.data) // the commit reports an error
		return !same
	})
}

// verify wants a state to have the written files, byte for byte, and not the removed ones.
func (b *Batch) verify(v graph.View) error {
	for path := range b.removers {
		if v.File(path) != graph.None {
			return fmt.Errorf("%s would not be removed", path)
		}
	}
	return parallel.Try(len(b.written), parallel.AllCores, func(i int) error {
		file := b.written[i]
		if same, err := EqualFile(v, file.path, file.data); !same {
			return errors.Join(fmt.Errorf("%s would not come back byte for byte", file.path), err)
		}
		return nil
	})
}

// EqualFile reports whether a state has a file of that path and those bytes.
func EqualFile(v graph.View, path string, data []byte) (bool, error) {
	edge := v.File(path)
	if edge == graph.None {
		return false, nil
	}
	return equalDocument(v, v.Node(edge), data)
}

func (b *Batch) apply(g *graph.Graph, name string) error {
	var edges []graph.Row
	for _, path := range b.paths {
		if edge := g.Head().File(path); edge != graph.None {
			edges = append(edges, edge)
		}
	}
	old, err := ReadFiles(g.Head(), edges)
	if err != nil {
		return err
	}
	credits := &credits{removers: b.removers}
	written := b.written
	for file := range b.forest.Children(0) {
		credits.add(file, written[0].authorship)
		written = written[1:]
	}
	apply(g, old, b.forest, name, credits, true)
	return nil
}
