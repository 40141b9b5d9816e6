package graph

import (
	"iter"
	"sync"
)

// index holds the look-ups that a snapshot does not need. Each is built on first use, and
// from then on kept up by the writer.
type index struct {
	linksOnce, evolutionsOnce, idsOnce sync.Once

	links      map[Row][]Row
	evolutions map[Row][]Step
	ids        *idTable
	writers    sync.Pool // of *xmltext.Writer
}

// idTable maps an id to a row, or to the complement of a step. Ids far beyond the graph's
// size, which evoXML and scripts may bring, go to a map.
type idTable struct {
	dense  []int32
	sparse map[uint32]int32
}

func (t *idTable) set(id uint32, entry int32) {
	const slack = 1 << 16
	switch {
	case id == 0:
	case int(id) < len(t.dense):
		t.dense[id] = entry
	case int(id) < len(t.dense)+slack:
		t.dense = append(append(t.dense, make([]int32, int(id)-len(t.dense))...), entry)
	default:
		t.sparse[id] = entry
	}
}

func (t *idTable) get(id ID) int32 {
	if id <= 0 || id > MaxID {
		return 0
	}
	if id < ID(len(t.dense)) && t.dense[id] != 0 {
		return t.dense[id]
	}
	return t.sparse[uint32(id)]
}

func (t *idTable) setStep(s Step, c *step) {
	t.set(c.id, ^int32(s))
	t.set(c.version, ^int32(s))
}

func (g *Graph) idTable() *idTable {
	g.index.idsOnce.Do(func() {
		// A row takes one id and a step two: its own, and its new version's.
		mostIDs := min(int(g.lastID), g.Len()+2*len(g.steps))
		table := &idTable{dense: make([]int32, mostIDs+1), sparse: map[uint32]int32{}}
		for row, id := range g.id {
			table.set(id, int32(row))
		}
		for s := range g.steps {
			table.setStep(Step(s), &g.steps[s])
		}
		g.index.ids = table
	})
	return g.index.ids
}

// IDUsed reports whether a version or a change has the id.
func (g *Graph) IDUsed(id ID) bool { return id == 0 || g.idTable().get(id) != 0 }

// VersionByID returns the version that has the id.
func (g *Graph) VersionByID(id ID) (Version, bool) {
	entry := g.idTable().get(id)
	if entry >= 0 {
		return Version{Node: Row(entry)}, entry > 0 || id == 0
	}
	c := &g.steps[^entry]
	return Version{c.node, Step(^entry)}, ID(c.version) == id
}

// ChangeByID returns the step of the change that has the id.
func (g *Graph) ChangeByID(id ID) (Step, bool) {
	entry := g.idTable().get(id)
	return Step(^entry), entry < 0 && ID(g.steps[^entry].id) == id
}

// Links returns the edges that have led to a node besides its own row, oldest first.
func (g *Graph) Links(node Row) []Row {
	if !g.HasLinks(node) {
		return nil
	}
	g.index.linksOnce.Do(func() {
		links := make(map[Row][]Row, len(g.links))
		for _, link := range g.links {
			links[g.Node(link)] = append(links[g.Node(link)], link)
		}
		g.index.links = links
	})
	return g.index.links[node]
}

// HasLinks reports whether a node has ever been moved or shared.
func (g *Graph) HasLinks(node Row) bool {
	word := int(node / 64)
	return word < len(g.linked) && g.linked[word]&(1<<(node%64)) != 0
}

func (g *Graph) noteLink(link Row) {
	node := g.Node(link)
	if missing := int(node/64) + 1 - len(g.linked); missing > 0 {
		g.linked = append(g.linked, make([]uint64, missing)...)
	}
	g.linked[node/64] |= 1 << (node % 64)
	g.links = append(g.links, link)
	if g.index.links != nil {
		g.index.links[node] = append(g.index.links[node], link)
	}
}

// EdgesEver yields every edge that has led to a node, oldest first.
func (g *Graph) EdgesEver(node Row) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		if node == Root || !yield(node) {
			return
		}
		for _, link := range g.Links(node) {
			if !yield(link) {
				return
			}
		}
	}
}

// Evolutions returns the changes that made a new version of a node, oldest first.
func (g *Graph) Evolutions(node Row) []Step {
	g.index.evolutionsOnce.Do(func() {
		evolutions := map[Row][]Step{}
		for s := range g.steps {
			if c := &g.steps[s]; c.op.Evolves() {
				evolutions[c.node] = append(evolutions[c.node], Step(s))
			}
		}
		g.index.evolutions = evolutions
	})
	return g.index.evolutions[node]
}
