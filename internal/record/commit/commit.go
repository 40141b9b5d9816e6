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
		if err := w.advance(f.Document(), name); err != nil {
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

func (w *Writer) advance(next *treediff.Document, name string) (err error) {
	g, old := w.Graph, w.head
	if old == nil || w.mark != g.Mark() {
		if old, err = Read(g.Head()); err != nil {
			return err
		}
	}
	match := treediff.Compare(old.Document, next, g.Keys())
	old.DropHashes() // the match is made, and they are large
	if w.Once {
		next.DropHashes()
	}
	a := &applier{
		Graph: g, head: g.Head(), match: match, old: old, new: next,
		grafter: g.Grafter(next.Tree), edges: make([]graph.Row, next.Len()), instant: g.Now() + 1,
	}
	a.grafter.Rows = a.edges
	a.grafter.Skip = func(i xmltext.Index) bool { return a.match.Old(i) != 0 }
	hadShared := a.unshare()
	tidy := !hadShared && len(old.irregular) == 0
	a.regularize()
	a.applyEdits(name)
	a.reformat(0)
	if g.Now() != a.instant {
		g.BeginFormat(a.instant) // every record takes an instant
	}
	// The file's tree can stand for the new state only if each of its nodes has a row to itself.
	w.head = nil
	if tidy && !w.Once {
		w.head = &Snapshot{Document: next, Edges: a.edges}
	}
	return nil
}

// applier turns one comparison into steps.
type applier struct {
	*graph.Graph
	head    graph.View
	match   *treediff.Match
	old     *Snapshot
	new     *treediff.Document
	grafter *graph.Grafter
	edges   []graph.Row // by new node
	instant graph.Instant
	// promoted holds the texts that have taken the place of elements' values.
	promoted map[graph.Row]graph.Row
	// staysShared holds the new nodes that are still one with their other places.
	staysShared map[xmltext.Index]bool
}

func (a *applier) current(edge graph.Row) graph.Row {
	if text, promoted := a.promoted[edge]; promoted {
		return text
	}
	return edge
}

func (a *applier) node(i xmltext.Index) graph.Row { return a.Node(a.current(a.edges[i])) }

func (a *applier) applyEdits(name string) {
	for i := range xmltext.Index(a.new.Len()) {
		a.edges[i] = a.old.Edges[a.match.Old(i)]
	}
	first := a.LastStep() + 1
	for e := range a.match.Edits() {
		switch e.Op {
		case treediff.Create:
			if !e.Inner {
				a.insert(graph.Create, e)
			}
		case treediff.Remove:
			a.remove(a.current(a.old.Edges[e.Old]))
		case treediff.Move:
			// A move is an add and a remove, so the node keeps its identity.
			start, from := a.LastStep()+1, a.edges[e.New]
			a.insert(graph.Add, e)
			a.remove(a.current(from))
			a.ApplyComplexChange("move", a.Lowest(start), start)
		case treediff.Rename:
			a.ApplyAtomicChange(graph.Rename, a.node(e.New), a.instant)
			a.restate(e.New)
		case treediff.Update:
			a.update(e.New)
		}
	}
	if a.LastStep() >= first {
		a.ApplyComplexChange(name, a.Lowest(first), first)
	}
}

func (a *applier) insert(op graph.Op, e treediff.Edit) {
	parent, after, value := a.node(e.Parent), graph.None, graph.None
	isContent := a.new.Kind(e.New) != xmltext.Attribute
	if isContent {
		value = a.head.ValueText(parent)
	}
	if e.After != 0 {
		after = a.current(a.edges[e.After])
	} else if isContent {
		after = a.ContentStart(parent)
	}
	a.ApplyAtomicChange(op, parent, a.instant)
	if op == graph.Create {
		a.grafter.Add(parent, after, e.New, a.NewID())
	} else {
		a.edges[e.New] = a.AddDataEdge(parent, after, a.node(e.New), a.new.Shape(e.New).Lead)
	}
	a.SetSubject(a.edges[e.New])
	if value != graph.None {
		if a.promoted == nil {
			a.promoted = map[graph.Row]graph.Row{}
		}
		a.promoted[value] = a.Promote(value)
	}
}

func (a *applier) remove(edge graph.Row) {
	parent := a.Parent(edge)
	if edge == a.head.ValueText(parent) {
		a.ApplyAtomicChange(graph.Update, parent, a.instant) // a value is no child, so its loss is an update
	} else {
		a.ApplyAtomicChange(graph.Remove, parent, a.instant)
		a.SetSubject(edge)
	}
	a.EndDataEdge(edge)
}

func (a *applier) update(i xmltext.Index) {
	node := a.node(i)
	a.ApplyAtomicChange(graph.Update, a.Owner(node), a.instant)
	if a.new.Kind(i) != xmltext.Element {
		a.restate(i)
	} else if text := a.new.SoleText(i); text != 0 {
		a.edges[text] = a.SetValue(node, a.grafter.Shape(text), a.new.Value(text))
	} else {
		a.SetValue(node, 0, "")
	}
}

// wanted returns the shape that a new node's row must have.
func (a *applier) wanted(i xmltext.Index) uint32 {
	edge := a.current(a.edges[i])
	if node := a.Node(edge); node != edge { // the node's own lead belongs to its first edge
		shape := *a.new.Shape(i)
		shape.Lead = a.head.Shape(node).Lead
		return a.Intern(shape)
	}
	return a.grafter.Shape(i)
}

func (a *applier) restate(i xmltext.Index) { a.Restate(a.node(i), a.wanted(i), a.new.Value(i)) }
