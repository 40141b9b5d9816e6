// Package timeline finds over which instants the history of an RDF/XML document, or of a
// collection of them, states each triple.
//
// A description is a child of rdf:RDF. Its triples depend only on itself and on the root's start
// tag, so each instant reads just the descriptions that it touched, and a count of the descriptions
// that state each triple shows when that comes and goes. timeline.go finds those descriptions,
// ledger.go keeps the counts, and blanks.go names the blank nodes.
package timeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/rdf"
	"github.com/evograph/c2d/internal/xmltext"
)

// Options say who is told what is found.
type Options struct {
	// Prefix is told of each prefix that is declared, oldest first.
	Prefix func(prefix, namespace string)
	// Triple is given a triple once for each longest span that it holds over. Its blank nodes have labels.
	Triple func(*rdf.Triple, graph.Span) error
	// Warn is told of what is left out, since it is not RDF/XML.
	Warn func(error)
}

// maxWarnings bounds those that are spelt out.
const maxWarnings = 5

type timeline struct {
	snapshot
	options Options
	ledger  ledger
	blanks  blanks
	files   map[graph.Row]*file // by document node
	sawRDF  bool
	faults  map[fault]bool // those that have been met

	// Of the instant being read:
	now     graph.Instant
	touched map[graph.Row][]graph.Row // by document node, the edges from its root that lead to a change
	climbed map[graph.Row]bool
}

type fault struct {
	element graph.Row
	cause   string
}

// file is what one document states.
type file struct {
	root         graph.Row
	startTag     string
	reader       *rdf.XMLReader // nil if it is not RDF/XML
	descriptions map[graph.Row][]triple
	found        []triple // in the description being read
}

// Read goes through a history.
func Read(ctx context.Context, g *graph.Graph, options Options) error {
	t := &timeline{options: options, files: map[graph.Row]*file{}, faults: map[fault]bool{}}
	t.ledger, t.blanks = newLedger(), newBlanks(&t.ledger)
	for first := graph.Step(0); first <= g.LastStep(); {
		t.now = g.Instant(first)
		t.View = g.At(t.now)
		t.findTouched(first)
		for _, document := range slices.Sorted(maps.Keys(t.touched)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			t.update(document)
		}
		t.blanks.rename()
		t.ledger.close(t.now)
		first = t.Step() + 1
	}
	if !t.sawRDF {
		return errors.New("no version is RDF/XML: want a root element that declares the namespace " + rdf.Namespace)
	}
	if more := len(t.faults) - maxWarnings; more > 0 {
		options.Warn(fmt.Errorf("so are %d more elements", more))
	}
	return t.ledger.report(options.Triple)
}

// findTouched notes what the steps of this instant, from first on, have changed.
func (t *timeline) findTouched(first graph.Step) {
	t.touched, t.climbed = map[graph.Row][]graph.Row{}, map[graph.Row]bool{}
	if first == 0 {
		for document := range t.Documents() {
			t.touch(document)
		}
		return
	}
	for s := first; s <= t.Step(); s++ {
		for row := range t.Touched(s) {
			if row == graph.Root {
				continue // the XML declaration says nothing
			}
			for edge := range t.EdgesEver(t.Node(row)) {
				t.climb(edge)
			}
		}
	}
}

func (t *timeline) touch(document graph.Row, edges ...graph.Row) {
	t.touched[document] = append(t.touched[document], edges...)
}

// climb goes up from a changed edge, by every parent that it has had, to the descriptions that hold it.
func (t *timeline) climb(edge graph.Row) {
	if t.climbed[edge] {
		return
	}
	t.climbed[edge] = true
	switch parent := t.Parent(edge); {
	case t.Kind(t.Node(edge)) == xmltext.Document:
		t.touch(t.Node(edge))
	case t.Kind(parent) == xmltext.Document:
		t.touch(parent)
	default:
		for above := range t.EdgesEver(parent) {
			if t.Kind(t.Parent(above)) == xmltext.Document {
				t.touch(t.Parent(above), edge)
			} else {
				t.climb(above)
			}
		}
	}
}

// update reads again what has been touched in one document.
func (t *timeline) update(document graph.Row) {
	root, startTag := t.startTag(document)
	edges := t.touched[document]
	f := t.files[document]
	if f == nil || f.root != root || f.startTag != startTag {
		t.forgetAll(f)
		f = t.open(document, root, startTag)
		t.files[document] = f
		edges = nil
		for edge := t.FirstContent(root); f.reader != nil && edge != graph.None; edge = t.Next(edge) {
			edges = append(edges, edge)
		}
	}
	if f.reader == nil {
		return
	}
	if !f.reader.IsWrapped() {
		t.forgetAll(f)
		t.read(f, root, root)
		return
	}
	for _, edge := range edges {
		t.forget(f, edge)
		if t.Live(edge) && t.Parent(edge) == root {
			t.read(f, edge, t.Node(edge))
		}
	}
}

// startTag returns a document's root, or None if it is gone, and all that its descriptions inherit.
func (t *timeline) startTag(document graph.Row) (root graph.Row, tag string) {
	if t.IsCollection() && (!t.Holds(document) || !t.InFocus(t.Edge(document))) {
		return graph.None, ""
	}
	root = t.RootElement(document)
	if root == graph.None {
		return graph.None, ""
	}
	parts := []string{t.Path(document), t.Name(root)}
	for _, a := range t.AppendAttributes(nil, rdf.Node(root)) {
		parts = append(parts, t.Shape(a.Node).Name, t.Meaning(a.Node))
	}
	return root, strings.Join(parts, "\x00") + "\x00"
}

func (t *timeline) open(document, root graph.Row, startTag string) *file {
	f := &file{root: root, startTag: startTag, descriptions: map[graph.Row][]triple{}}
	if root == graph.None {
		return f
	}
	// Nearly any XML could be read as RDF/XML, and would give nonsense.
	if !strings.Contains(startTag, "\x00"+rdf.Namespace+"\x00") {
		t.warn(root, errors.New("it does not declare RDF's namespace"))
		return f
	}
	t.sawRDF = true
	reader, err := rdf.NewXMLReader(&t.snapshot, rdf.Node(root), rdf.Options{
		Base:   rdf.FileIRI(t.Path(document)),
		Prefix: t.options.Prefix,
		Triple: func(found *rdf.Triple) error {
			f.found = append(f.found, t.intern(f, found))
			return nil
		},
	})
	if err != nil {
		t.warn(root, err)
		return f
	}
	f.reader = reader
	return f
}

func (t *timeline) intern(f *file, found *rdf.Triple) triple {
	one := func(term rdf.Term) id {
		if term.Kind == rdf.Blank || term.Kind == rdf.Anonymous {
			return t.blanks.intern(f, term)
		}
		return t.ledger.intern(term)
	}
	return triple{subject: one(found.Subject), predicate: one(rdf.Term{Value: found.Predicate}), object: one(found.Object)}
}

func (t *timeline) read(f *file, edge, node graph.Row) {
	f.found = f.found[:0]
	if err := f.reader.Read(rdf.Node(node)); err != nil {
		t.warn(node, err)
		return
	}
	f.descriptions[edge] = slices.Clone(f.found)
	for _, found := range f.found {
		t.count(found, +1)
	}
}

func (t *timeline) forget(f *file, edge graph.Row) {
	for _, stated := range f.descriptions[edge] {
		t.count(stated, -1)
	}
	delete(f.descriptions, edge)
}

func (t *timeline) forgetAll(f *file) {
	if f == nil {
		return
	}
	for _, edge := range slices.Sorted(maps.Keys(f.descriptions)) {
		t.forget(f, edge)
	}
}

func (t *timeline) count(stated triple, change int32) {
	if stated.subject.isUnnamed() || stated.object.isUnnamed() {
		t.blanks.count(stated, change)
	} else {
		t.ledger.count(stated, change)
	}
}

// warn tells, once, of an element that states nothing for as long as it is at fault.
func (t *timeline) warn(element graph.Row, cause error) {
	key := fault{element: element, cause: cause.Error()}
	if t.faults[key] {
		return
	}
	t.faults[key] = true
	if len(t.faults) > maxWarnings {
		return
	}
	trail := t.Trail(element)
	place := keypath.New(t.View, t.Keys()).Path(trail)
	if t.IsCollection() {
		place = t.PathOf(trail) + ": " + place
	}
	t.options.Warn(fmt.Errorf("at instant %d, %s is not RDF/XML, and is left out: %w", t.now, place, cause))
}

// snapshot is a state of the history as an [rdf.Tree].
type snapshot struct{ graph.View }

func (s *snapshot) Shape(n rdf.Node) *xmltext.Shape { return s.View.Shape(graph.Row(n)) }
func (s *snapshot) Meaning(n rdf.Node) string       { return s.View.Meaning(graph.Row(n)) }

func (s *snapshot) AppendAttributes(to []rdf.Child, element rdf.Node) []rdf.Child {
	for _, node := range s.Children(graph.Row(element)) {
		if s.Kind(node) != xmltext.Attribute {
			break
		}
		to = append(to, rdf.Child{Node: rdf.Node(node)})
	}
	return to
}

func (s *snapshot) AppendContent(to []rdf.Child, element rdf.Node) []rdf.Child {
	for edge := s.FirstContent(graph.Row(element)); edge != graph.None; edge = s.Next(edge) {
		to = append(to, rdf.Child{Node: rdf.Node(s.Node(edge)), Lead: s.View.Shape(edge).Lead})
	}
	return to
}
