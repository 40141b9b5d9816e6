package graph

import (
	"slices"
	"sort"
)

// Rollback undoes all that was written since a Mark.
func (g *Graph) Rollback(to Mark) {
	g.own()
	for _, r := range slices.Backward(g.restatements[to.restatements:]) {
		g.shape[r.row], g.value[r.row], g.restated[r.row] = r.before.shape, r.before.value, r.previous
	}
	for _, edge := range g.ends[to.ends:] {
		g.ended[edge] = 0
	}
	for _, top := range slices.Backward(g.grafts[to.grafts:]) {
		if g.collection && g.parent[top.row] == Root {
			continue // listFiles sees to these
		}
		if top.after == None {
			g.first[g.parent[top.row]] = g.next[top.row]
		} else {
			g.next[top.after] = g.next[top.row]
		}
	}
	// appendRow counts on spare room being zero.
	clear(g.next[to.rows:])
	clear(g.first[to.rows:])
	g.shape, g.value, g.id, g.parent = g.shape[:to.rows], g.value[:to.rows], g.id[:to.rows], g.parent[:to.rows]
	g.next, g.first, g.ended, g.restated = g.next[:to.rows], g.first[:to.rows], g.ended[:to.rows], g.restated[:to.rows]
	g.shapes, g.kinds, g.names = g.shapes[:to.shapes], g.kinds[:to.shapes], g.names[:to.names]
	g.grafts, g.ends, g.restatements = g.grafts[:to.grafts], g.ends[:to.ends], g.restatements[:to.restatements]
	g.steps, g.lineage, g.records = g.steps[:to.steps], g.lineage[:to.lineage], g.records[:to.records]
	g.tags, g.keys = g.tags[:to.tags], g.keys[:to.keys]
	g.settings, g.passed = g.settings[:to.settings], g.passed[:to.passed]
	g.origins, g.credits = g.origins[:to.origins], g.credits[:to.credits]
	g.numbers = g.numbers[:min(len(g.numbers), to.steps)]
	g.lastID = to.lastID
	g.writer = writerState{}
	g.index = &index{}
	links := g.links
	g.links, g.linked = nil, nil
	for _, link := range links {
		if int(link) < to.rows {
			g.noteLink(link)
		}
	}
	if g.collection {
		g.listFiles()
	}
}

// MarkAfter returns the Mark to roll back to, so that the record at a place in Records is the
// last. Shapes, names, keys and settings stay. A collection must be loaded whole.
func (g *Graph) MarkAfter(record int) Mark {
	last := g.records[record].Last
	now := g.Instant(last)
	m := g.Mark()
	m.records = record + 1
	m.steps = int(last) + 1
	m.rows = int(g.RowsAfter(last))
	m.grafts = sort.Search(m.grafts, func(i int) bool { return g.grafts[i].step > last })
	m.ends = sort.Search(m.ends, func(i int) bool { return g.ended[g.ends[i]] > last })
	m.restatements = sort.Search(m.restatements, func(i int) bool { return g.restatements[i].step > last })
	m.lineage = sort.Search(m.lineage, func(i int) bool { return g.lineage[i].Step > last })
	m.credits = sort.Search(m.credits, func(i int) bool { return g.credits[i].step > last })
	m.origins = sort.Search(m.origins, func(i int) bool { return g.origins[i].Instant > now })
	m.passed = sort.Search(m.passed, func(i int) bool { return g.passed[i].Instant >= now })
	if later := slices.IndexFunc(g.tags, func(tag Tag) bool { return tag.Instant > now }); later >= 0 {
		m.tags = later
	}
	m.lastID = ID(slices.Max(g.id[:m.rows]))
	for _, s := range g.steps[:m.steps] {
		m.lastID = max(m.lastID, ID(s.id), ID(s.version))
	}
	return m
}
