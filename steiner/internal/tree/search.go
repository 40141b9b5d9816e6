package tree

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"
)

// label is a cheapest known tree that connects a set of terminals and one node. It is a
// terminal alone, or left plus an edge, or left and right merged at the node.
type label struct {
	cost        cost
	node        int32
	left, right int32 // labels, or none
}

// seed is a merged label that waits for its set to be grown.
type seed struct {
	label
	next int32 // the set's previous seed, or none
}

// entry is a label as merging sees it.
type entry struct {
	// excess is the cost less the set's potentials at the node. It is never negative, never
	// falls along an edge, and adds up in a merge.
	excess     cost
	label, set int32
}

// shelf holds the labels of one node whose sets have one size, by ascending excess.
type shelf struct {
	entries []entry
	// holders tells, for each run of 64 entries and each terminal, which of them hold the
	// terminal. A short shelf has none.
	holders []uint64
}

// level holds the labels whose sets have one size.
type level struct {
	sets    setTable
	shelves []shelf // by node
	work    int64   // spent on building it
	first   []int32 // set i has the labels from first[i] up to first[i+1]
}

// search is the dynamic programme over sets of terminals, from small sets to large. It keeps
// only labels that could be part of an optimal tree that beats the incumbent.
//
// It meets in the middle. A label's load mixes its share of the terminals with its share of
// the gap between the bounds, so that the loads of the parts of a better tree add up to at
// most 1. Every such tree falls, at some node or edge, into at most three parts of load at
// most 1/2, and no heavier label is built.
type search struct {
	*solver
	grower
	separator
	bounds    *bounds
	turnEnd   int64  // the work at which the bounds get their turn
	gap       cost   // between the dual's bound and the ceiling, when the search began
	potential []cost // the dual's, with a column for the root
	base      []cost // by node: the sum of its potentials
	levels    []level
	labels    []label
	largest   []int // by node: the size of its largest set
	peak      int64 // the most work of a level, but for the last few
	held      int64 // bytes in finished levels

	// The level being built.
	most     cost // its greatest excess
	seeds    []seed
	lastSeed []int32 // by set

	union   []uint64 // scratch: a set
	members []int32  // scratch: a set's terminals
}

func (b *bounds) newSearch() *search {
	x := &search{
		solver: b.solver, bounds: b, gap: b.gap(), turnEnd: b.work + b.effort,
		grower:    grower{states: slices.Repeat([]state{untouched}, b.nodes())},
		separator: separator{flooded: make([]bool, b.nodes())},
		largest:   make([]int, b.nodes()),
		levels:    make([]level, 1),
		union:     make([]uint64, wordsFor(len(b.terminals))),
	}
	x.setPotentials(b.dual)
	return x
}

// run makes the incumbent optimal, unless the solve must stop, or the bounds improve so much
// that it is better to start again, or memory runs out, which it reports.
func (x *search) run() (outOfMemory bool) {
	going := true
	for size := 1; going && size < len(x.terminals) && x.mostExcess(size, 1./2) >= 0; size++ {
		going = x.build(size)
	}
	if going && x.finishPairs() && x.finishTriples() {
		x.raise(infinite)
		return false
	}
	return x.bytes() > x.memory
}

func (x *search) bytes() int64 {
	const labelBytes, entryBytes, seedBytes = 24, 16, 32
	return x.held + wordBytes*int64(len(x.potential)) + (labelBytes+entryBytes)*int64(cap(x.labels)) +
		seedBytes*int64(cap(x.seeds)) + cellBytes*int64(cap(x.lastSeed)) + x.levels[len(x.levels)-1].sets.bytes()
}

// proceed counts work, gives the bounds their turn when it is due, and reports whether the
// search may go on.
func (x *search) proceed(work int) bool {
	x.levels[len(x.levels)-1].work += int64(work)
	if x.work >= x.turnEnd && x.isSwelling() {
		if x.bounds.improve(x.gap) {
			return false
		}
		x.turnEnd = x.work + x.effort
	}
	return x.spend(work) && x.open() && x.bytes() <= x.memory
}

// isSwelling reports whether the level being built costs clearly more than all but the last
// few did. While it does not, the end is in sight and better bounds would come too late.
func (x *search) isSwelling() bool { return x.levels[len(x.levels)-1].work > x.peak+x.peak/2 }

// setPotentials gives the root a potential too, such that a tree that connects node v and
// any set of terminals, with or without the root, costs at least v's potentials for that set.
func (x *search) setPotentials(d *dual) {
	k := len(x.terminals)
	x.potential = slices.Clone(d.potential)
	x.base = x.distances(d.reduced, outward, d.root)
	for v := range x.base {
		x.base[v] += d.bound
		potential, rest := row(x.potential, int32(v), k), x.base[v]
		for _, p := range potential {
			rest -= p
		}
		potential[x.rank[d.root]] = rest
	}
}

// gapShare is the part that excess has in a label's load.
const gapShare = 0.7

// mostExcess returns the excess at which a label of the given size has the given load. It
// errs upwards, and is negative if the size alone is too much.
func (x *search) mostExcess(size int, load float64) cost {
	const slack = 1e-9
	left := load + slack - (1-gapShare)*float64(size)/float64(len(x.terminals))
	if left < 0 {
		return -1
	}
	return cost(min(left/gapShare, 1+slack)*float64(x.gap)) + 1
}

// room returns the greatest excess that a new label at v may have.
func (x *search) room(v int32) cost { return min(x.most, x.ceiling()-x.base[v]) }

// build makes the level of the given size from the smaller ones.
func (x *search) build(size int) bool {
	const shelfBytes = 48
	x.held += x.levels[size-1].sets.bytes() + shelfBytes*int64(x.nodes())
	x.levels = append(x.levels, level{sets: newSetTable(len(x.terminals)), shelves: make([]shelf, x.nodes())})
	level := &x.levels[size]
	x.judged, x.dropped = 0, 0
	x.peak = max(x.peak, x.levels[max(size-4, 0)].work)
	x.most = x.mostExcess(size, 1./2)
	x.seeds, x.lastSeed = x.seeds[:0], x.lastSeed[:0]
	if size == 1 {
		for t, v := range x.terminals {
			clear(x.union)
			x.union[t/64] = 1 << (t % 64)
			x.plant(label{cost: 0, node: v, left: none, right: none})
		}
	}
	for v := range int32(x.nodes()) {
		for small := max(size-x.largest[v], 1); small <= size/2; small++ {
			if !x.merge(v, small, size-small, x.room(v), func(a, b entry) {
				x.plant(label{cost: x.labels[a.label].cost + x.labels[b.label].cost, node: v, left: a.label, right: b.label})
			}) {
				return false
			}
		}
	}
	level.first = append(make([]int32, 0, len(x.lastSeed)+1), int32(len(x.labels)))
	x.held += 4 * int64(cap(level.first))
	for set := range int32(len(x.lastSeed)) {
		if !x.proceed(x.grow(set)) {
			return false
		}
		level.first = append(level.first, int32(len(x.labels)))
	}
	for v := range x.nodes() {
		if !x.proceed(x.arrange(level, v)) {
			return false
		}
	}
	return true
}

// plant records a seed for the set in x.union, unless it has one as cheap at that node.
func (x *search) plant(l label) {
	set := x.levels[len(x.levels)-1].sets.intern(x.union)
	if int(set) == len(x.lastSeed) {
		x.lastSeed = append(x.lastSeed, none)
	}
	last := x.lastSeed[set]
	if last == none || x.seeds[last].node != l.node {
		x.lastSeed[set] = int32(len(x.seeds))
		x.seeds = append(x.seeds, seed{label: l, next: last})
	} else if l.cost < x.seeds[last].cost {
		x.seeds[last].label = l
	}
}

// arrange readies a full shelf for merging, and returns the work done.
func (x *search) arrange(l *level, v int) int {
	const shortShelf = 16
	k, entries := len(x.terminals), l.shelves[v].entries
	if len(entries) > 0 {
		x.largest[v] = len(x.levels) - 1
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.excess, b.excess) })
	if len(entries) > shortShelf {
		holders := make([]uint64, wordsFor(len(entries))*k)
		for i, e := range entries {
			x.members = appendMembers(x.members[:0], l.sets.at(e.set))
			for _, t := range x.members {
				holders[i/64*k+int(t)] |= 1 << (i % 64)
			}
		}
		l.shelves[v].holders = holders
		x.held += 8 * int64(len(holders))
	}
	return indexWork * len(entries)
}

// merge visits the pairs of labels at v whose sets have the given sizes and are disjoint,
// and whose excesses add up to at most room. It leaves each pair's union in x.union.
func (x *search) merge(v int32, sizeA, sizeB int, room cost, visit func(a, b entry)) bool {
	k, levelA, levelB := len(x.terminals), &x.levels[sizeA], &x.levels[sizeB]
	partners, holders := levelB.shelves[v].entries, levelB.shelves[v].holders
	for i, a := range levelA.shelves[v].entries {
		if most := room - a.excess; len(partners) > 0 && partners[len(partners)-1].excess > most {
			partners = partners[:sort.Search(len(partners), func(i int) bool { return partners[i].excess > most })]
		}
		count := len(partners)
		if count == 0 {
			break
		}
		if sizeA == sizeB {
			count = min(count, i)
		}
		setA, work := levelA.sets.at(a.set), 10
		x.members = appendMembers(x.members[:0], setA)
		for run := 0; 64*run < count; run++ {
			free := ^uint64(0) >> max(64*(run+1)-count, 0)
			if holders != nil {
				holders := holders[run*k:][:k]
				for _, t := range x.members {
					free &^= holders[t]
				}
			}
			for work += sizeA / 2; free != 0; free &= free - 1 {
				b := partners[64*run+bits.TrailingZeros64(free)]
				if setB := levelB.sets.at(b.set); holders != nil || disjoint(setA, setB) {
					for w := range x.union {
						x.union[w] = setA[w] | setB[w]
					}
					visit(a, b)
					work += 25
				}
			}
		}
		if !x.proceed(work) {
			return false
		}
	}
	return true
}
