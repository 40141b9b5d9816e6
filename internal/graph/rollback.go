package graph

import "slices"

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
}
