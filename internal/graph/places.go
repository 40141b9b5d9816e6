package graph

import (
	"errors"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Places is how often a node is written out in a snapshot, and how deep at most.
type Places struct {
	Count int64
	Depth int32
}

// beingFound is the Count of a node on the way up, so that meeting it again shows a cycle.
const beingFound = -1

// placeMemo keeps the walk from going the same way twice.
type placeMemo interface {
	recall(Row) (Places, bool)
	remember(Row, Places)
}

// sharedPlaces remembers only shared nodes, since only at those do ways meet.
type sharedPlaces struct {
	graph *Graph
	known map[Row]Places
}

func (m sharedPlaces) recall(node Row) (Places, bool) {
	at, known := m.known[node]
	return at, known
}

func (m sharedPlaces) remember(node Row, at Places) {
	if m.graph.HasLinks(node) {
		m.known[node] = at
	}
}

// Places counts a node's places. It refuses a cycle above the node, and nesting past the limit.
func (v View) Places(node Row) (Places, error) {
	at, _, err := v.places(node, 0, sharedPlaces{graph: v.Graph, known: map[Row]Places{}})
	return at, err
}

// places walks up from a node. It has already come so many levels.
func (v View) places(node Row, levels int, memo placeMemo) (at Places, culprit Row, err error) {
	if node == Root {
		return Places{Count: 1}, None, nil
	}
	at, known := memo.recall(node)
	switch {
	case known && at.Count == beingFound:
		return at, node, errors.New("it is its own ancestor, in a cycle")
	case known:
		return at, None, nil
	case levels > limit.Depth:
		return Places{}, node, limit.TooDeep()
	}
	memo.remember(node, Places{Count: beingFound})
	// So many are past every limit, and products with sizes do not overflow.
	const plenty = 2 * limit.SharedExpansion
	at = Places{}
	for edge := range v.EdgesEver(node) {
		if !v.Live(edge) {
			continue
		}
		above, culprit, err := v.places(v.parent[edge], levels+1, memo)
		if err != nil {
			return above, culprit, err
		}
		at.Count = min(at.Count+above.Count, plenty)
		at.Depth = max(at.Depth, above.Depth+1)
	}
	if v.IsFile(node) { // it is no level of nesting
		at.Depth = 0
	}
	memo.remember(node, at)
	if at.Depth > limit.Depth && v.Kind(node) == xmltext.Element {
		return at, node, limit.TooDeep()
	}
	return at, None, nil
}
