package timeline

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/evograph/c2d/internal/rdf"
	"github.com/zeebo/xxh3"
)

// blanks names blank nodes by what is said of them, since their labels and places mean nothing.
//
// A cluster is the blank nodes that triples tie to each other, such as a restriction with its
// list. It keeps its names for as long as all its triples stay the same, and any change to it gives
// it others. Equal clusters that stand at once are copies, told apart by a number.
type blanks struct {
	ledger   *ledger
	labelled map[label]id
	nodes    []blankNode // the node with the id -1 comes first
	counts   map[triple]int32
	touched  []id // in this instant

	copies map[colour]*copies
	names  map[name]id
}

type label struct {
	file *file
	term rdf.Term
}

type blankNode struct {
	triples []triple // those that it is in, and perhaps some that are gone
	cluster *cluster
	place   int // in its cluster's nodes
}

type cluster struct {
	nodes   []id
	triples []triple // once it is named, with the names
	colour  colour
	copy    int
}

// colour is a hash of what surrounds a node, or of a whole cluster.
type colour uint64

// copies are the numbers that the clusters of one colour have.
type copies struct {
	made int
	free []int
}

// name is all that tells a blank node from every other.
type name struct {
	cluster, node colour
	copy, twin    int // twin counts the earlier nodes of its colour in its cluster
}

func newBlanks(l *ledger) blanks {
	return blanks{ledger: l, labelled: map[label]id{}, counts: map[triple]int32{}, copies: map[colour]*copies{}, names: map[name]id{}}
}

func (b *blanks) node(i id) *blankNode { return &b.nodes[-i-1] }

func (b *blanks) intern(f *file, term rdf.Term) id {
	key := label{file: f, term: term}
	i, known := b.labelled[key]
	if !known {
		b.nodes = append(b.nodes, blankNode{})
		i = -id(len(b.nodes))
		b.labelled[key] = i
	}
	return i
}

func (b *blanks) count(t triple, change int32) {
	b.counts[t] += change
	count := b.counts[t]
	if count == 0 {
		delete(b.counts, t)
	}
	for _, end := range [...]id{t.subject, t.object} {
		if !end.isUnnamed() {
			continue
		}
		b.touched = append(b.touched, end)
		if isNew := count == change; isNew {
			b.node(end).triples = append(b.node(end).triples, t)
		}
	}
}

// rename tells the ledger of the clusters that this instant has touched. The old ones go first, so
// that one which is the same as before gets its number back.
func (b *blanks) rename() {
	for _, i := range b.touched {
		if c := b.node(i).cluster; c != nil {
			b.dissolve(c)
		}
	}
	// Each piece of a dissolved cluster has an end of a triple that went, and so has been touched.
	for _, i := range b.touched {
		if b.node(i).cluster == nil {
			b.name(b.gather(i))
		}
	}
	b.touched = b.touched[:0]
}

func (b *blanks) dissolve(c *cluster) {
	for _, i := range c.nodes {
		b.node(i).cluster = nil
	}
	for _, t := range c.triples {
		b.ledger.count(t, -1)
	}
	b.copies[c.colour].free = append(b.copies[c.colour].free, c.copy)
}

// gather finds the cluster of a node, and drops the triples that are gone.
func (b *blanks) gather(first id) *cluster {
	c, seen := &cluster{}, map[triple]bool{}
	add := func(i id) {
		if i.isUnnamed() && b.node(i).cluster != c {
			b.node(i).cluster, b.node(i).place = c, len(c.nodes)
			c.nodes = append(c.nodes, i)
		}
	}
	add(first)
	for next := 0; next < len(c.nodes); next++ {
		node := b.node(c.nodes[next])
		var own []triple
		isOwn := map[triple]bool{}
		for _, t := range node.triples {
			if b.counts[t] == 0 || isOwn[t] {
				continue
			}
			isOwn[t], own = true, append(own, t)
			if !seen[t] {
				seen[t], c.triples = true, append(c.triples, t)
				add(t.subject)
				add(t.object)
			}
		}
		node.triples = own
	}
	return c
}

func (b *blanks) name(c *cluster) {
	if len(c.triples) == 0 {
		b.node(c.nodes[0]).cluster = nil
		return
	}
	colours := b.colours(c)
	for _, one := range colours {
		c.colour += mix(one)
	}
	c.copy = b.takeCopy(c.colour)
	named, twins := make([]id, len(c.nodes)), map[colour]int{}
	for place, one := range colours {
		key := name{cluster: c.colour, node: one, copy: c.copy, twin: twins[one]}
		twins[one]++
		if _, known := b.names[key]; !known {
			b.names[key] = b.ledger.intern(rdf.Term{Kind: rdf.Blank, Value: "b" + strconv.Itoa(len(b.names)+1)})
		}
		named[place] = b.names[key]
	}
	for i := range c.triples {
		t := &c.triples[i]
		for _, end := range [...]*id{&t.subject, &t.object} {
			if end.isUnnamed() {
				*end = named[b.node(*end).place]
			}
		}
		b.ledger.count(*t, +1)
	}
}

// takeCopy returns the number that was freed last, or a new one.
func (b *blanks) takeCopy(of colour) int {
	if b.copies[of] == nil {
		b.copies[of] = &copies{}
	}
	c := b.copies[of]
	if len(c.free) == 0 {
		c.made++
		return c.made
	}
	last := len(c.free) - 1
	number := c.free[last]
	c.free = slices.Delete(c.free, last, last+1)
	return number
}

// colours gives each node of a cluster a hash of its triples, then of those with its neighbours'
// hashes, and so on until that tells no more nodes apart. Nodes that stay alike go by their order.
func (b *blanks) colours(c *cluster) []colour {
	const mostRounds = 32 // a long list of equal items would take a round for each
	const asSubject, asObject = 1, 2
	colours, distinct := make([]colour, len(c.nodes)), 0
	of := func(i id) colour {
		if i.isUnnamed() {
			return colours[b.node(i).place]
		}
		return mix(colour(i))
	}
	for range mostRounds {
		next := make([]colour, len(colours))
		for _, t := range c.triples {
			whole := mix(of(t.subject), of(t.predicate), of(t.object))
			if t.subject.isUnnamed() {
				next[b.node(t.subject).place] += mix(whole, asSubject)
			}
			if t.object.isUnnamed() {
				next[b.node(t.object).place] += mix(whole, asObject)
			}
		}
		colours = next
		before := distinct
		distinct = len(slices.Compact(slices.Sorted(slices.Values(colours))))
		if distinct == before {
			break
		}
	}
	return colours
}

// mix hashes up to three colours. Sums of mixed colours stand for sets, whatever their order.
func mix(colours ...colour) colour {
	const size = 8
	var buffer [3 * size]byte
	for i, one := range colours {
		binary.LittleEndian.PutUint64(buffer[i*size:], uint64(one))
	}
	return colour(xxh3.Hash(buffer[:len(colours)*size]))
}
