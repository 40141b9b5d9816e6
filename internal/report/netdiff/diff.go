// Package netdiff describes the net edits between two documents, by path or as a script.
//
// Package treediff says which node is which, and lists the edits. Here they get their paths
// and values (diff.go), those to one running text are joined into a passage (passage.go), those
// of a named change into a group (group.go), or they become statements (script.go). ignore.go leaves some out.
// A side is one of the two documents: a file, or a state
// of a history.
package netdiff

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Diff is a comparison. One goroutine may use it at a time.
type Diff struct {
	match    *treediff.Match
	old, new *side
	edits    []treediff.Edit // nil until they are asked for
	grouping *grouping       // likewise
	ignores  bool            // edits lacks some of the match's
	// whole is set if the sides are excerpts, and gives the same comparison with nothing left out.
	whole func() (*Diff, error)
}

// side names the nodes of one document.
type side struct {
	*treediff.Document
	keys    []string
	changed func(treediff.Index) bool // whether an attribute or an element has another value on the other side
	view    graph.View                // of a graph of this document alone, whose rows are its indexes
	namer   *keypath.Namer

	parents []treediff.Index
	// A state of a history is named in its own graph, which spares building the one above.
	history    *graph.Graph
	placed     graph.View // the state
	edges      []graph.Row
	stateNamer *keypath.Namer
}

// New returns the Diff for a match.
func New(m *treediff.Match, keys []string) *Diff {
	old, new := m.Documents()
	d := &Diff{match: m, old: &side{Document: old, keys: keys}, new: &side{Document: new, keys: keys}}
	d.old.changed = func(i treediff.Index) bool { return m.New(i) != 0 && d.old.value(i) != d.new.value(m.New(i)) }
	d.new.changed = func(i treediff.Index) bool { return m.Old(i) != 0 && d.new.value(i) != d.old.value(m.Old(i)) }
	return d
}

// Between compares two states of a graph, by the identity that its nodes have kept.
func Between(g *graph.Graph, from, to graph.Instant) (*Diff, error) {
	if d := betweenExcerpts(g, from, to, commit.StandardExcerpting); d != nil {
		return d, nil
	}
	return betweenWholes(g, from, to)
}

func betweenWholes(g *graph.Graph, from, to graph.Instant) (*Diff, error) {
	readOld := func() (*commit.Snapshot, error) { return commit.Read(g.At(from)) }
	readNew := func() (*commit.Snapshot, error) { return commit.Read(g.At(to)) }
	if g.IsCollection() {
		oldFiles, newFiles := graph.ChangedFiles(g.At(from), g.At(to))
		readOld = func() (*commit.Snapshot, error) { return commit.ReadFiles(g.At(from), oldFiles) }
		readNew = func() (*commit.Snapshot, error) { return commit.ReadFiles(g.At(to), newFiles) }
	}
	var old *commit.Snapshot
	var oldErr error
	var reading sync.WaitGroup
	reading.Go(func() { old, oldErr = readOld() })
	new, newErr := readNew()
	reading.Wait()
	if err := cmp.Or(oldErr, newErr); err != nil {
		return nil, err
	}
	return betweenSnapshots(g, from, to, old, new), nil
}

func betweenSnapshots(g *graph.Graph, from, to graph.Instant, old, new *commit.Snapshot) *Diff {
	d := New(treediff.Complete(old.Document, new.Document, g.Keys(), identity(g, old, new)), g.Keys())
	d.old.placeIn(g.At(from), old.Edges)
	d.new.placeIn(g.At(to), new.Edges)
	d.old.stateNamer.Avoid(keypath.Differing(g.At(from), g.At(to)))
	d.new.stateNamer.Avoid(keypath.Differing(g.At(from), g.At(to)))
	return d
}

// placeIn makes a side a state of a history, in which its nodes have these edges.
func (s *side) placeIn(state graph.View, edges []graph.Row) {
	s.placed = state
	s.history, s.edges, s.stateNamer = state.Graph, edges, keypath.New(state, s.keys)
}

// File is an XML file, with its name for errors.
type File struct {
	Name string
	Data []byte
	// Absent stands for the side of a file that was added or removed.
	Absent bool
}

// Files compares two files.
func Files(old, new File, keys []string, options xmltext.Options) (*Diff, error) {
	read := func(file File) (*treediff.Document, error) {
		if file.Absent {
			return treediff.Prepare(xmltext.Nothing()), nil
		}
		parsed, err := commit.Parse(file.Name, file.Data, options)
		if err != nil {
			return nil, err
		}
		return parsed.Document(), nil
	}
	var oldDocument *treediff.Document
	var oldErr error
	var reading sync.WaitGroup
	reading.Go(func() { oldDocument, oldErr = read(old) })
	newDocument, newErr := read(new)
	reading.Wait()
	if err := cmp.Or(oldErr, newErr); err != nil {
		return nil, err
	}
	if old.Absent || new.Absent {
		noneIsOld := func(treediff.Index) treediff.Index { return 0 }
		return New(treediff.Complete(oldDocument, newDocument, keys, noneIsOld), keys), nil
	}
	return compareFiles(oldDocument, newDocument, keys), nil
}

// compareFiles builds the graphs that paths need on another core, while it compares. Large files
// would pay for that with the memory of a graph that may never be asked for.
func compareFiles(old, new *treediff.Document, keys []string) *Diff {
	const large = 16 << 20
	if old.Hash(0) == new.Hash(0) || max(old.TextSize(), new.TextSize()) >= large {
		return New(treediff.Compare(old, new, keys), keys)
	}
	var oldView, newView graph.View
	var building sync.WaitGroup
	building.Go(func() { oldView, newView = graph.FromTree(old.Tree).Head(), graph.FromTree(new.Tree).Head() })
	d := New(treediff.Compare(old, new, keys), keys)
	building.Wait()
	d.old.view, d.new.view = oldView, newView
	return d
}

// identity returns, for each new node in turn, its old self. The places of a shared node
// are paired by their edges first.
func identity(g *graph.Graph, old, new *commit.Snapshot) func(treediff.Index) treediff.Index {
	// first holds the first old place of each edge, and next chains the others.
	first, next := make([]treediff.Index, g.Len()), make([]treediff.Index, old.Len())
	for i := treediff.Index(old.Len() - 1); i > 0; i-- {
		first[old.Edges[i]], next[i] = i, first[old.Edges[i]]
	}
	take := func(edge graph.Row) treediff.Index {
		i := first[edge]
		first[edge] = next[i]
		return i
	}
	same := make([]treediff.Index, new.Len())
	for i, edge := range new.Edges {
		if edge != graph.None {
			same[i] = take(edge)
		}
	}
	return func(i treediff.Index) treediff.Index {
		for edge := range g.EdgesEver(g.Node(new.Edges[i])) {
			if same[i] == 0 {
				same[i] = take(edge)
			}
		}
		return same[i]
	}
}

func (s *side) trail(i treediff.Index) []graph.Row {
	if s.view.Graph == nil {
		s.view = graph.FromTree(s.Tree).Head()
	}
	if s.namer == nil {
		s.namer = keypath.New(s.view, s.keys)
		s.namer.Avoid(func(node graph.Row) bool { return s.changed(treediff.Index(node)) })
	}
	return s.view.Trail(graph.Row(i))
}

func (s *side) parent(i treediff.Index) treediff.Index {
	if s.parents == nil {
		s.parents = s.Parents()
	}
	return s.parents[i]
}

// file returns the path of the file that holds a node, or "" in a document.
func (s *side) file(i treediff.Index) string {
	if !s.IsForest() {
		return ""
	}
	for s.Kind(i) != xmltext.Document {
		i = s.parent(i)
	}
	return s.Path(i)
}

// edge returns a node's edge in the history, or None.
func (s *side) edge(i treediff.Index) graph.Row {
	if s.edges == nil {
		return graph.None
	}
	return s.edges[i]
}

// id returns the id of the first version of a node, or of the element whose value it is. It is 0 in a file.
func (s *side) id(i treediff.Index) graph.ID {
	edge := s.edge(i)
	if edge == graph.None {
		return 0
	}
	return s.history.ID(s.history.Owner(s.history.Node(edge)))
}

func (s *side) path(i treediff.Index) string {
	if s.edge(i) == graph.None {
		trail := s.trail(i)
		return s.namer.Path(trail)
	}
	var trail []graph.Row
	for ; i != 0; i = s.parent(i) {
		trail = append(trail, s.edges[i])
	}
	slices.Reverse(trail)
	return s.stateNamer.Path(trail)
}

// Edit is one line of a diff.
type Edit struct {
	Op       treediff.Op
	Kind     xmltext.Kind
	Path     string   // in the new document; for a removal, in the old
	Old, New string   // values, names, paths, or the XML that went or came
	Passage  *Passage // shared by the edits that are part of it, or nil
	Node     graph.ID // of its first version; 0 between files
	// In a collection, Path is within File, and a move's Old within OldFile.
	File, OldFile string
	Group         *Group // shared by the edits that are part of it, or nil
}

// outerEdits returns the edits that are lines: all but the creations within a created subtree.
func (d *Diff) outerEdits() []treediff.Edit {
	if d.edits == nil && !d.ignores {
		d.edits = named.Edits(d.match)
	}
	return d.edits
}

// Counts returns the number of edits by the name of their op, without describing them.
func (d *Diff) Counts() map[string]int {
	counts := map[string]int{}
	for _, e := range d.outerEdits() {
		counts[e.Op.String()]++
	}
	return counts
}

// Edits yields the edits in the order of the new document.
func (d *Diff) Edits() iter.Seq[Edit] { return d.Select(Selection{}) }

// Selection picks some edits. The root package's SelectOptions explains its fields.
type Selection struct {
	Op    string
	Skip  int
	Fold  bool
	Group int
}

// selected yields the places of the edits that a selection picks, before it skips any.
func (d *Diff) selected(s Selection) iter.Seq[int] {
	return func(yield func(int) bool) {
		ids, seen := d.groups().ids, map[int]bool{}
		for at, e := range d.outerEdits() {
			id := ids[at]
			if s.Op != "" && e.Op.String() != s.Op || s.Group != 0 && id != s.Group || s.Fold && id != 0 && seen[id] {
				continue
			}
			seen[id] = true
			if !yield(at) {
				return
			}
		}
	}
}

// Len returns the number of edits that Select would yield if it skipped none.
func (d *Diff) Len(s Selection) (n int) {
	for range d.selected(s) {
		n++
	}
	return n
}

// Select is Edits for some of them. What is left out costs next to nothing.
func (d *Diff) Select(s Selection) iter.Seq[Edit] {
	return func(yield func(Edit) bool) {
		passages, seen := d.passages(), 0
		for at := range d.selected(s) {
			seen++
			if seen <= s.Skip {
				continue
			}
			edit := d.describe(d.edits[at])
			edit.Group = d.group(d.groups().ids[at])
			if edit.Group == nil {
				edit.Passage = passages[d.wording(d.edits[at])]
			}
			if !yield(edit) {
				return
			}
		}
	}
}

func (d *Diff) describe(e treediff.Edit) Edit {
	if e.Op == treediff.Remove {
		return Edit{
			Op: e.Op, Kind: d.old.Kind(e.Old), Path: d.old.path(e.Old), Node: d.old.id(e.Old), File: d.old.file(e.Old),
			Old: d.old.show(e.Old, d.match.New),
		}
	}
	edit := Edit{Op: e.Op, Kind: d.new.Kind(e.New), Path: d.new.path(e.New), Node: d.new.id(e.New), File: d.new.file(e.New)}
	switch e.Op {
	case treediff.Create:
		edit.New = d.new.show(e.New, d.match.Old)
	case treediff.Update:
		edit.Old, edit.New = d.old.value(e.Old), d.new.value(e.New)
	case treediff.Rename:
		edit.Old, edit.New = d.old.Name(e.Old), d.new.Name(e.New)
		if edit.Kind == xmltext.Document {
			edit.Old, edit.New = d.old.file(e.Old), edit.File
		}
	case treediff.Move:
		edit.Old, edit.New = d.old.path(e.Old), edit.Path
		edit.OldFile = d.old.file(e.Old)
	}
	return edit
}

func (s *side) value(i treediff.Index) string {
	if text, atomic := s.AtomicValue(i); atomic {
		return text
	}
	return s.Meaning(i)
}

// show returns the value of an attribute or a text, and else a subtree's XML without the
// nodes that have moved, which have lines of their own.
func (s *side) show(i treediff.Index, partner func(treediff.Index) treediff.Index) string {
	if kind := s.Kind(i); kind == xmltext.Attribute || kind == xmltext.Text {
		return s.Meaning(i)
	}
	var b strings.Builder
	s.writeXML(&b, i, func(child treediff.Index) bool { return partner(child) != 0 })
	return b.String()
}

// writeXML writes a subtree so that it needs no DOCTYPE, without the content that skip picks.
func (s *side) writeXML(b *strings.Builder, i treediff.Index, skip func(treediff.Index) bool) {
	shape := s.Shape(i)
	if shape.Kind == xmltext.Document {
		separator := ""
		for child := range s.Children(i) {
			if !skip(child) {
				b.WriteString(separator)
				s.writeXML(b, child, skip)
				separator = "\n"
			}
		}
		return
	}
	if shape.Kind != xmltext.Element {
		markup, _ := xmltext.Leaf(shape.Kind, shape.Name, s.Meaning(i)) // what was read can be written
		b.WriteString(markup)
		return
	}
	b.WriteString("<" + shape.Name)
	open := true
	for child := range s.Children(i) {
		if s.Kind(child) != xmltext.Attribute {
			if skip(child) {
				continue
			}
			if open {
				b.WriteByte('>')
			}
			open = false
			b.WriteString(xmltext.GapMeaning(s.Shape(child).Lead))
		}
		s.writeXML(b, child, skip)
	}
	if open {
		b.WriteString("/>")
	} else {
		b.WriteString(xmltext.GapMeaning(shape.Tail) + "</" + shape.Name + ">")
	}
}
