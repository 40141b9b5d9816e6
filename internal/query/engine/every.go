package engine

import (
	"context"
	"hash/maphash"

	"github.com/evograph/c2d/internal/graph"
)

// Period is a run of instants with equal results. The last ends at graph.Forever.
type Period struct {
	graph.Span
	*Result // as it is at From
}

// Every evaluates the query in each snapshot, and returns the runs of equal results. Scalars
// are equal if their strings are, and node-sets if they list the same nodes, in the same
// files, with the same string values. Temporal forms test the version that each snapshot has.
func (q *Query) Every(ctx context.Context, g *graph.Graph, variables Variables) ([]Period, error) {
	return q.overHistory(ctx, g, variables, func(r *run) []Period {
		if root := r.plan.root; root.typ != NodeSet {
			return r.scalarPeriods(root)
		}
		if r.plan.root.tree == pinnedData {
			entries := r.selectPinned()
			result := &Result{entries: entries, count: len(entries), reader: &reader{run: r}}
			return []Period{{Span: r.instantsOf(r.always()), Result: result}}
		}
		return r.nodePeriods(r.selectOver(r.always(), node{}, r.plan.root))
	})
}

// EveryCount is Every for the number of nodes that the query selects.
func (q *Query) EveryCount(ctx context.Context, g *graph.Graph, variables Variables) ([]Period, error) {
	p, err := q.planFor(variables, planOptions{overFiles: g.IsCollection()})
	if err != nil {
		return nil, err
	}
	if p.root.typ != NodeSet {
		return nil, p.syntax.Errorf(p.syntax.Root.Start(), "got a %s, want a node-set to count", p.root.typ)
	}
	return q.overHistory(ctx, g, variables, func(r *run) []Period { return r.scalarPeriods(countOf(p.root)) })
}

func (q *Query) overHistory(ctx context.Context, g *graph.Graph, variables Variables, find func(*run) []Period) ([]Period, error) {
	p, err := q.planFor(variables, planOptions{overFiles: g.IsCollection()})
	if err != nil {
		return nil, err
	}
	r := p.start(ctx, g, g.Instants(), g.Now(), variables, nil)
	periods := find(r)
	if err := r.finish(); err != nil {
		return nil, err
	}
	return periods, nil
}

func (r *run) scalarPeriods(e *expr) (periods []Period) {
	rd := &reader{run: r}
	size, latest := 0, ""
	r.over(r.always(), func(s span) {
		for _, p := range e.scalar(r, topFocus(s)) {
			if r.failed() {
				return
			}
			value, instants := convertScalar(p.scalar, e.typ, String).text, r.instantsOf(p.span)
			if len(periods) > 0 && value == latest {
				periods[len(periods)-1].To = instants.To
				continue
			}
			size, latest = size+len(value), value
			r.checkLength(size)
			periods = append(periods, Period{Span: instants, Result: &Result{typ: e.typ, value: p.scalar, reader: rd}})
		}
	})
	return periods
}

// sighting is a node with one string value over a span. The hash stands for both.
type sighting struct {
	span
	hash uint64
}

func (r *run) nodePeriods(entries []entry) (periods []Period) {
	// By tick: the sum of the hashes that come less those that go, and whether any do.
	balance, touched := make([]uint64, len(r.steps)+1), make([]bool, len(r.steps)+1)
	sightings := r.sightings(entries)
	for _, s := range sightings {
		balance[s.from], touched[s.from] = balance[s.from]+s.hash, true
		balance[s.to], touched[s.to] = balance[s.to]-s.hash, true
	}
	rd, counts, rest := &reader{run: r}, r.count(r.always(), entries), r.always()
	for t := tick(1); !rest.empty() && !r.failed(); t++ {
		if t == rest.to || balance[t] != 0 || touched[t] && r.reordered(sightings, t) {
			s := rest.cut(t)
			count := int(counts.meeting(only(s.from))[0].number)
			result := &Result{entries: entries, count: count, slice: only(s.from), reader: rd}
			periods = append(periods, Period{Span: r.instantsOf(s), Result: result})
		}
	}
	r.stack = nil
	return periods
}

// sightings returns those of some entries, in their order.
func (r *run) sightings(entries []entry) []sighting {
	type identity struct {
		row   graph.Row
		kind  uint32
		value string
		file  string
	}
	seed, sightings := maphash.MakeSeed(), make([]sighting, 0, len(entries))
	var e entry
	sight := func(s span, id identity) {
		r.over(s, func(s span) {
			for _, p := range r.stringValue(entry{node: e.node, span: s}, wholeValue) {
				if r.failed() {
					return
				}
				id.value = p.text
				sightings = append(sightings, sighting{span: p.span, hash: maphash.Comparable(seed, id)})
			}
		})
	}
	for _, e = range entries {
		if e.inChanges() {
			sight(e.span, identity{row: e.edge, kind: e.tag})
			continue
		}
		kind := e.part()
		if e.isText() {
			kind = textRun
		}
		file := r.g.EdgePath(r.fileEdge(e.node))
		r.sources(e, func(s span, source graph.Row) {
			sight(s, identity{row: r.rowOf(e.node, source), kind: uint32(kind), file: file})
		})
	}
	return sightings
}

// reordered reports whether the sightings of a tick differ, as a list, from those of the tick before.
func (r *run) reordered(sightings []sighting, t tick) bool {
	const sightingBytes = 16
	r.spend(sightingBytes * len(sightings))
	next := 0
	for _, before := range sightings {
		if !before.covers(t - 1) {
			continue
		}
		for next < len(sightings) && !sightings[next].covers(t) {
			next++
		}
		if next == len(sightings) || sightings[next].hash != before.hash {
			return true
		}
		next++
	}
	return false
}
