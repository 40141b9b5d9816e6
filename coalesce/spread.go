package coalesce

import "slices"

// neighbour is a node at some distance.
type neighbour struct {
	node     int32
	distance cost
}

// spreader is Dijkstra's search from several nodes at once, up to a radius. Its memory serves one search after another.
type spreader struct {
	component      *component
	lightest       cost // of all edges
	radius, beyond cost
	distances      []cost // by node; unlimited between searches
	reached        []int32
	queue          nearestFirst
}

func (s *spreader) start(c *component, radius cost) {
	s.component, s.radius, s.beyond, s.reached = c, radius, unlimited, s.reached[:0]
	for len(s.distances) < len(c.members) {
		s.distances = append(s.distances, unlimited)
	}
}

func (s *spreader) reach(node int32, distance cost) {
	switch {
	case distance >= s.distances[node]:
	case distance > s.radius:
		s.beyond = min(s.beyond, distance)
	default:
		if s.distances[node] == unlimited {
			s.reached = append(s.reached, node)
		}
		s.distances[node] = distance
		if distance+s.lightest > s.radius { // no edge leads on from here within the radius
			s.beyond = min(s.beyond, distance+s.lightest)
		} else {
			s.queue.put(neighbour{node: node, distance: distance})
		}
	}
}

// reachMeetings reaches the nodes that are in both balls, at the sum of their distances.
func (s *spreader) reachMeetings(a, b []neighbour) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].node < b[0].node:
			a = a[1:]
		case a[0].node > b[0].node:
			b = b[1:]
		default:
			s.reach(a[0].node, a[0].distance+b[0].distance)
			a, b = a[1:], b[1:]
		}
	}
}

// finish returns the nodes within the radius, in order, and a lower bound on the distance of all others.
func (s *spreader) finish() (within []neighbour, beyond cost) {
	for len(s.queue) > 0 {
		if n := s.queue.take(); n.distance == s.distances[n.node] {
			for _, e := range s.component.incident[n.node] {
				s.reach(e.across(n.node), n.distance+e.weight)
			}
		}
	}
	const sortCost = 16 // for one node, beside a scan's
	if nodes := len(s.component.members); len(s.reached) < nodes/sortCost {
		slices.Sort(s.reached)
	} else { // a scan is cheaper than a sort
		s.reached = s.reached[:0]
		for node, distance := range s.distances[:nodes] {
			if distance != unlimited {
				s.reached = append(s.reached, int32(node))
			}
		}
	}
	within = make([]neighbour, len(s.reached))
	for i, node := range s.reached {
		within[i], s.distances[node] = neighbour{node: node, distance: s.distances[node]}, unlimited
	}
	return within, s.beyond
}

// nearestFirst is a binary heap. That of container/heap would allocate for each item.
type nearestFirst []neighbour

func (h *nearestFirst) put(n neighbour) {
	items := append(*h, n)
	for i := len(items) - 1; i > 0 && items[i].distance < items[(i-1)/2].distance; i = (i - 1) / 2 {
		items[i], items[(i-1)/2] = items[(i-1)/2], items[i]
	}
	*h = items
}

func (h *nearestFirst) take() neighbour {
	nearest, last := (*h)[0], len(*h)-1
	(*h)[0] = (*h)[last]
	items := (*h)[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && items[child+1].distance < items[child].distance {
			child++
		}
		if items[i].distance <= items[child].distance {
			break
		}
		items[i], items[child] = items[child], items[i]
	}
	*h = items
	return nearest
}
