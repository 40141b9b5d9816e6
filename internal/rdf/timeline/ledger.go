package timeline

import (
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/rdf"
)

// id stands for a term of the ledger or, if it is negative, for a blank node as a file has it.
type id int32

func (i id) isUnnamed() bool { return i < 0 }

type triple struct{ subject, predicate, object id }

// ledger counts how often each triple is stated, and keeps the spans over which that was at all.
type ledger struct {
	terms []rdf.Term
	ids   map[rdf.Term]id

	entryOf map[triple]int32
	entries []entry
	changed []int32 // the entries whose count has left or reached 0 in this instant
	spans   []held
}

type entry struct {
	triple
	count int32
	open  int32 // its place in spans, or notHeld
}

const notHeld = -1

type held struct {
	triple
	span graph.Span
}

func newLedger() ledger { return ledger{ids: map[rdf.Term]id{}, entryOf: map[triple]int32{}} }

// intern keeps the term's strings. Those of a graph last as long as it does.
func (l *ledger) intern(term rdf.Term) id {
	i, known := l.ids[term]
	if !known {
		i = id(len(l.terms))
		l.ids[term], l.terms = i, append(l.terms, term)
	}
	return i
}

func (l *ledger) count(t triple, change int32) {
	at, known := l.entryOf[t]
	if !known {
		at = int32(len(l.entries))
		l.entryOf[t], l.entries = at, append(l.entries, entry{triple: t, open: notHeld})
	}
	e := &l.entries[at]
	if e.count == 0 || e.count+change == 0 {
		l.changed = append(l.changed, at)
	}
	e.count += change
}

// close ends an instant. A triple that went and came back within it has held all along.
func (l *ledger) close(now graph.Instant) {
	for _, at := range l.changed {
		switch e := &l.entries[at]; {
		case e.count > 0 && e.open == notHeld:
			e.open = int32(len(l.spans))
			l.spans = append(l.spans, held{triple: e.triple, span: graph.Span{From: now, To: graph.Forever}})
		case e.count == 0 && e.open != notHeld:
			l.spans[e.open].span.To, e.open = now-1, notHeld
		}
	}
	l.changed = l.changed[:0]
}

func (l *ledger) report(to func(*rdf.Triple, graph.Span) error) error {
	var found rdf.Triple
	for _, h := range l.spans {
		found = rdf.Triple{Subject: l.terms[h.subject], Predicate: l.terms[h.predicate].Value, Object: l.terms[h.object]}
		if err := to(&found, h.span); err != nil {
			return err
		}
	}
	return nil
}
