package steiner

import (
	"math"
	"math/bits"
	"sync"

	"github.com/evograph/c2d/steiner/internal/heap"
)

const (
	maxSmallTerminals = 8
	maxSmallCells     = 1 << 24
)

// isSmall reports whether a dense table over all sets of the terminals is affordable. The
// lower bounds add and halve distances, so these must also be too short for that to round.
func (j job) isSmall(terminals []int32) bool {
	const cellBytes, longest = 64, 1 << 47 // a cell, and its likely share of the queue
	if len(terminals) > maxSmallTerminals {
		return false
	}
	if cells := int64(j.nodes()) << (len(terminals) - 1); cells > min(maxSmallCells, j.memory/cellBytes) {
		return false
	}
	dist := j.distances(terminals[0])
	for _, t := range terminals {
		if dist[t] > longest {
			return false
		}
	}
	return true
}

// cell is the cheapest known tree that connects a node and a set of terminals.
type cell struct {
	cost    float64
	via     int32 // the link that it ends in, or none
	part    uint8 // else the terminals of one of two trees merged here, or 0 at a terminal
	reached bool
	settled bool
}

// smallSearch is the best-first search of Hougardy, Silvanus and Vygen, for few terminals.
// The last terminal is the root, and is in no set.
type smallSearch struct {
	*network
	terminals []int32
	dist      [][]float64 // by terminal
	shift     int         // a cell's index is node<<shift | set
	below     float64
	sets      [1 << (maxSmallTerminals - 1)]setBounds
	cells     []cell
	reached   []int32
	queue     heap.Min[float64]
}

type setBounds struct {
	restSpan float64 // a minimum spanning tree of the other terminals' distances, or none
	attached float64 // some way to attach the set to another terminal costs this, so no part of an optimum costs more
}

var smallSearches = sync.Pool{New: func() any { return new(smallSearch) }}

func (j job) smallTree(terminals []int32, below float64) (links []int32, found bool, err error) {
	s := smallSearches.Get().(*smallSearch)
	defer s.release()
	s.start(j.network, terminals, below)
	all := int32(1)<<s.shift - 1
	goal := terminals[s.shift]<<s.shift | all
	for steps := 1; s.queue.Len() > 0; steps++ {
		if steps%1024 == 0 && j.ctx.Err() != nil {
			return nil, false, j.ctx.Err()
		}
		_, at := s.queue.Pop()
		if at == goal {
			return s.appendLinks(make([]int32, 0, 16), goal), true, nil
		}
		c, v, set := &s.cells[at], at>>s.shift, at&all
		if c.settled || c.cost > s.sets[set].attached {
			continue
		}
		c.settled = true
		for _, a := range s.from(v) {
			s.offer(a.to, set, cell{cost: c.cost + a.weight, via: a.link})
		}
		for other := all &^ set; other != 0; other = (other - 1) & all &^ set {
			if partner := &s.cells[v<<s.shift|other]; partner.settled {
				s.offer(v, set|other, cell{cost: c.cost + partner.cost, via: none, part: uint8(other)})
			}
		}
	}
	return nil, false, nil
}

func (s *smallSearch) start(n *network, terminals []int32, below float64) {
	s.network, s.terminals, s.shift, s.below = n, terminals, len(terminals)-1, below
	for _, t := range terminals {
		s.dist = append(s.dist, n.distances(t))
	}
	if cells := n.nodes() << s.shift; len(s.cells) < cells {
		s.cells = make([]cell, cells)
	}
	for set := range 1 << s.shift {
		s.sets[set] = setBounds{restSpan: none, attached: math.Inf(1)}
	}
	for i, t := range terminals[:s.shift] {
		s.offer(t, 1<<i, cell{via: none})
	}
}

func (s *smallSearch) release() {
	for _, at := range s.reached {
		s.cells[at] = cell{}
	}
	clear(s.dist)
	s.network, s.terminals, s.dist, s.reached = nil, nil, s.dist[:0], s.reached[:0]
	s.queue.Clear()
	smallSearches.Put(s)
}

// offer queues a tree if it is the best so far for its cell and could be part of an answer.
func (s *smallSearch) offer(v, set int32, c cell) {
	at, bounds := v<<s.shift|set, &s.sets[set]
	old := &s.cells[at]
	if old.reached && c.cost >= old.cost || c.cost > bounds.attached {
		return
	}
	rest := uint(2<<s.shift-1) &^ uint(set)
	if bounds.restSpan == none {
		bounds.restSpan = s.span(rest)
	}
	// The rest of the tree reaches the farthest terminal, and is at least half a tour of them all.
	nearest, second, farthest := math.Inf(1), math.Inf(1), 0.0
	for ; rest != 0; rest &= rest - 1 {
		d := s.dist[bits.TrailingZeros(rest)][v]
		if d < nearest {
			nearest, second = d, nearest
		} else if d < second {
			second = d
		}
		if d > farthest {
			farthest = d
		}
	}
	estimate := c.cost + max(farthest, (nearest+min(second, farthest)+bounds.restSpan)/2)
	if estimate >= s.below {
		return
	}
	// The margin keeps rounding from cutting the very path that sets this bound.
	bounds.attached = min(bounds.attached, (c.cost+nearest)*(1+0x1p-30))
	if !old.reached {
		s.reached = append(s.reached, at)
	}
	*old = c
	old.reached = true
	s.queue.Push(estimate, at)
}

// span returns the weight of a minimum spanning tree of some terminals' distances.
func (s *smallSearch) span(outside uint) (total float64) {
	var gap [maxSmallTerminals]float64
	for i := range gap {
		gap[i] = math.Inf(1)
	}
	for last := bits.TrailingZeros(outside); outside != 1<<last; total += gap[last] {
		outside &^= 1 << last
		dist := s.dist[last]
		last = bits.TrailingZeros(outside)
		for rest := outside; rest != 0; rest &= rest - 1 {
			t := bits.TrailingZeros(rest)
			gap[t] = min(gap[t], dist[s.terminals[t]])
			if gap[t] < gap[last] {
				last = t
			}
		}
	}
	return total
}

func (s *smallSearch) appendLinks(links []int32, at int32) []int32 {
	for {
		switch c, v := s.cells[at], at>>s.shift; {
		case c.via != none:
			links = append(links, c.via)
			at += (s.links[c.via].u + s.links[c.via].v - 2*v) << s.shift
		case c.part != 0:
			links = s.appendLinks(links, v<<s.shift|int32(c.part))
			at &^= int32(c.part)
		default:
			return links
		}
	}
}
