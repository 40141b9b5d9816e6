package graph

// rowSet holds a bit for each row of a graph.
type rowSet []uint64

func (g *Graph) newRowSet() rowSet { return make(rowSet, g.Len()/64+1) }

func (s rowSet) has(row Row) bool { return s[uint32(row)/64]&(1<<(uint32(row)%64)) != 0 }

func (s rowSet) add(row Row) { s[uint32(row)/64] |= 1 << (uint32(row) % 64) }

// addWaysTo adds every edge that has ever been on the way from the top to a node.
func (g *Graph) addWaysTo(set rowSet, node Row) {
	for ; node != Root && !set.has(node); node = g.parent[node] {
		set.add(node)
		for _, link := range g.Links(node) {
			set.add(link)
			g.addWaysTo(set, g.parent[link])
		}
	}
}
