package lineage

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strconv"
	"sync"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// FromHistory makes a base from a document's history. Its times are instants.
//
// An element's facts are "type" (its name), its attributes, its children that hold only text,
// its own "text", and "part-of" its parent. An entity is a phase of an element:
// a span over which those stay the same. Each phase becomes the next, a clone detaches
// from its source, and scripts declare the other links.
//
// The first phase is named by the element's id, and each later one by the id of the change
// that began it. Where one change begins several, as the update of a text-only child does
// for the child and its parent, the child's is named by the id of its new version, and any
// others "CHANGE.ELEMENT". An entity's label is its path when the phase began, which the
// base reads from the graph.
//
// A collection is one base, whose labels are "FILE: PATH". One file of it has the elements that are
// in that file, while they are.
func FromHistory(ctx context.Context, g *evograph.Graph) (*Base, error) {
	h := &history{Graph: (*graph.Graph)(g), elements: map[graph.Row]*element{}}
	var order []*element
	for row := graph.Row(1); int(row) < h.Len(); row++ {
		if h.Kind(row) != xmltext.Element {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if e := h.element(row); len(e.phases) > 0 {
			h.elements[row], order = e, append(order, e)
		}
	}
	h.namePhases(order)
	labels := &paths{graph: h.Graph}
	for _, e := range order {
		e.terms = h.builder.Phases(e.phases...)
		for _, t := range e.terms {
			labels.rows = append(append(labels.rows, make([]graph.Row, int(t)-len(labels.rows))...), e.row)
		}
	}
	for _, e := range order {
		h.stateFacts(e)
	}
	h.linkClones()
	h.linkDeclared()
	base, err := h.builder.Build()
	if err == nil {
		base.paths, base.history, base.inferred = labels, h.Graph, h.inferred
	}
	return base, err
}

type history struct {
	*graph.Graph
	builder  Builder
	elements map[graph.Row]*element
	inferred map[[2]Term]bool
}

type element struct {
	row    graph.Row
	facts  []timedFact
	phases []Phase
	causes []graph.Step // of each phase
	terms  []Term
}

func spanOf(s graph.Span) Span { return Span{Time(s.From), Time(s.To)} } // Forever is Now

// element finds an element's facts, and cuts its life into phases where they change.
func (h *history) element(row graph.Row) *element {
	presence := h.PresenceInFocus(row, graph.Span{To: graph.Forever})
	if len(presence) == 0 {
		return &element{row: row}
	}
	e := &element{row: row, facts: h.factsOf(row)}
	type boundary struct {
		at    graph.Instant
		cause graph.Step
	}
	var boundaries []boundary
	for _, f := range e.facts {
		if f.span.From > 0 {
			boundaries = append(boundaries, boundary{at: f.span.From, cause: f.began})
		}
		if f.span.To != graph.Forever {
			boundaries = append(boundaries, boundary{at: f.span.To + 1, cause: f.ended})
		}
	}
	slices.SortFunc(boundaries, func(a, b boundary) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.cause, b.cause)) })
	boundaries = append(boundaries, boundary{at: graph.Forever})
	for i, present := range presence {
		start := boundary{at: present.From}
		if i > 0 { // a revert, or a move from another file, has brought it back
			for _, edge := range h.At(present.From).Trail(row) {
				start.cause = max(start.cause, h.Born(edge))
			}
		}
		for _, b := range boundaries {
			if b.at <= start.at || start.at > present.To {
				continue
			}
			span := graph.Span{From: start.at, To: present.To}
			if b.at != graph.Forever {
				span.To = min(span.To, b.at-1)
			}
			e.phases, e.causes = append(e.phases, Phase{Span: spanOf(span)}), append(e.causes, start.cause)
			start = b
		}
	}
	var held []timedFact
	for _, f := range e.facts {
		for _, present := range presence {
			part := f
			part.span = f.span.Intersect(present)
			if !part.span.Empty() {
				held = append(held, part)
			}
		}
	}
	e.facts = held
	return e
}

func (h *history) namePhases(order []*element) {
	decimal := func(id graph.ID) string { return strconv.FormatInt(int64(id), 10) }
	taken := map[graph.ID]bool{0: true}
	name := func(e *element, i int) {
		c := h.Change(e.causes[i])
		switch {
		case !taken[c.ID]:
			e.phases[i].Name, taken[c.ID] = decimal(c.ID), true
		case c.Node == e.row && !taken[c.Version]:
			e.phases[i].Name, taken[c.Version] = decimal(c.Version), true
		default:
			e.phases[i].Name = decimal(cmp.Or(c.ID, graph.ID(c.Instant))) + "." + decimal(h.ID(e.row))
		}
	}
	// A value of another element is named last, so that the element which holds it gets the change's id.
	for _, values := range []bool{false, true} {
		for _, e := range order {
			e.phases[0].Name = decimal(h.ID(e.row))
			for i := 1; i < len(e.phases); i++ {
				if _, isValue := childValue(h.At(graph.Instant(e.phases[i].Span.From)), e.row); isValue == values {
					name(e, i)
				}
			}
		}
	}
}

// paths labels phases when asked to, since naming every one would take longer than all the rest.
type paths struct {
	graph *graph.Graph
	rows  []graph.Row // by term

	mutex  sync.Mutex
	namers map[Time]*keypath.Namer
}

func (p *paths) of(t Term, start Time) string {
	if t < 0 || int(t) >= len(p.rows) || p.rows[t] == graph.None {
		return ""
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	view := p.graph.At(graph.Instant(start))
	if p.namers[start] == nil {
		const namersKept = 256
		if p.namers == nil || len(p.namers) == namersKept {
			p.namers = map[Time]*keypath.Namer{}
		}
		p.namers[start] = keypath.New(view, p.graph.Keys())
	}
	trail := view.Trail(p.rows[t])
	path := p.namers[start].Path(trail)
	if view.IsCollection() && view.Focus() == "" {
		return view.PathOf(trail) + ": " + path
	}
	return path
}

func (h *history) stateFacts(e *element) {
	for _, f := range e.facts {
		if f.parent == graph.None {
			h.builder.Fact(e.terms[0], f.property, h.builder.Literal(f.value), spanOf(f.span))
		} else if parent := h.elements[f.parent]; parent != nil {
			h.builder.Fact(e.terms[0], f.property, parent.terms[0], spanOf(f.span))
		}
	}
	e.facts = nil
}

// phaseAt returns an element's phase at an instant or, if it was gone by then, its last before.
func (h *history) phaseAt(row graph.Row, t graph.Instant) (Term, bool) {
	e := h.elements[row]
	if e == nil {
		return None, false
	}
	later := sort.Search(len(e.phases), func(i int) bool { return e.phases[i].Span.From > Time(t) })
	return e.terms[max(later-1, 0)], true
}

func (h *history) link(from graph.Row, kind Kind, to graph.Row, t graph.Instant, span Span, weight float64) {
	earlier, hasEarlier := h.phaseAt(from, t)
	later, hasLater := h.phaseAt(to, t)
	if hasEarlier && hasLater {
		h.builder.Link(earlier, kind, later, span, weight)
	}
}

func (h *history) linkClones() {
	for s := graph.Step(1); s <= h.LastStep(); s++ {
		if h.Op(s) == graph.Clone {
			h.linkClone(s, h.Change(s).Source, h.Change(s).Subject)
		}
	}
}

// linkClone links each element of a copy to the one that it copies. Those below the top
// are the liaisons that a detach needs.
func (h *history) linkClone(s graph.Step, source, clone graph.Row) {
	t, before, after := h.Instant(s), h.After(s-1), h.After(s)
	h.link(source, Detach, clone, t, Span{Time(t), Now}, 1)
	a, b := before.FirstContent(source), after.FirstContent(clone)
	for ; a != graph.None && b != graph.None; a, b = before.Next(a), after.Next(b) {
		if h.Kind(b) == xmltext.Element {
			h.linkClone(s, h.Node(a), b)
		}
	}
}

// linkDeclared adds the links that scripts declare. Each happens over its whole record,
// whose changes bring it about one instant after another.
func (h *history) linkDeclared() {
	var declared []graph.Lineage
	for _, l := range h.Lineages() {
		if h.Change(l.Step).Name != graph.Retract {
			declared = append(declared, l)
			continue
		}
		for i, earlier := range slices.Backward(declared) {
			if h.Op(earlier.Step) == h.Op(l.Step) && slices.Equal(earlier.Nodes, l.Nodes) {
				declared = slices.Delete(declared, i, i+1)
				break
			}
		}
	}
	kinds := map[graph.Op]Kind{
		graph.Becomes: Becomes, graph.Split: Split, graph.Join: Join, graph.Merge: Merge, graph.Detach: Detach,
	}
	for _, l := range declared {
		c, span := h.Change(l.Step), Always()
		// A record that only declares tells of something that happened before.
		if record := h.RecordOf(l.Step); h.changesData(record) {
			span = Span{Time(h.Instant(h.FirstStepOf(record))), Time(h.Instant(h.Records()[record].Last))}
		}
		for _, pair := range graph.LineagePairs(c.Op, l.Nodes) {
			h.link(pair[0], kinds[c.Op], pair[1], c.Instant, span, l.Weight)
			h.noteInferred(l.Step, pair)
		}
	}
}

func (h *history) changesData(record int) bool {
	for s := h.FirstStepOf(record); record < len(h.Records()) && s <= h.Records()[record].Last; s++ {
		if h.Op(s).IsBasic() {
			return true
		}
	}
	return false
}
