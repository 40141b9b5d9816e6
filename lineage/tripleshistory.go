package lineage

import (
	"cmp"
	"context"
	"slices"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/rdf"
	"github.com/evograph/c2d/internal/rdf/timeline"
)

// FromRDFHistory makes a base from the history of an RDF/XML document, or of a collection of
// them. A triple is a fact, or a link, over the instants at which some file states it. Those are
// the only times: a date in the file is a value like any other.
//
// A blank node is the same for as long as all that is said of it, and of the blank nodes tied to it,
// stays the same. A part of a version that is not RDF/XML is left out, and named in [Base.Warnings].
func FromRDFHistory(ctx context.Context, g *evograph.Graph, options Options) (*Base, error) {
	l := newLoader(ctx, options)
	l.base.clock, l.base.history = instants, (*graph.Graph)(g)
	file := l.rdfFile("")
	var prefixes []prefix
	err := timeline.Read(ctx, l.base.history, timeline.Options{
		Prefix: func(name, namespace string) { prefixes = append(prefixes, prefix{name: name, namespace: namespace}) },
		Warn:   l.Warn,
		Triple: func(t *rdf.Triple, span graph.Span) error {
			l.triples.spans = append(l.triples.spans, spanOf(span))
			return file.Triple(t)
		},
	})
	if err != nil {
		return nil, err
	}
	for _, p := range slices.Backward(prefixes) { // today's prefixes come first
		file.Prefix(p.name, p.namespace)
	}
	return l.finish()
}

// addHistory states each triple once for each longest span. Spans can overlap, since literals lose
// their language here, and a property and its inverse make one link.
func (ts *triples) addHistory() {
	statements := make([]timedTriple, len(ts.list))
	for i, t := range ts.list {
		s := timedTriple{triple: t, span: ts.spans[i], startsBy: ts.spans[i].From, weight: 1}
		if link, is := ts.asLink(s); is {
			s.triple = triple{subject: link.From, predicate: ts.predicate(own + link.Kind.String()).place, object: link.To}
		}
		statements[i] = s
	}
	slices.SortFunc(statements, func(a, b timedTriple) int {
		return cmp.Or(compareTriples(a.triple, b.triple), cmp.Compare(a.span.From, b.span.From))
	})
	for i := 0; i < len(statements); {
		s := statements[i]
		for ; i < len(statements) && statements[i].triple == s.triple && s.span.touches(statements[i].span); i++ {
			s.span = s.span.hull(statements[i].span)
		}
		ts.state(s)
	}
}
