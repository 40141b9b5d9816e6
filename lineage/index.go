package lineage

import "slices"

// index lists, for each term, the items that have it as their key, in their own order.
type index struct {
	starts []int32 // by term, and one more
	items  []int32
}

func newIndex(terms, items int, key func(item int) Term) index {
	// A counting sort. The counts stand two places on: summing moves each start one place
	// back, and placing the items moves it the other.
	x := index{starts: make([]int32, terms+2), items: make([]int32, items)}
	for i := range items {
		x.starts[key(i)+2]++
	}
	for t := 1; t < len(x.starts); t++ {
		x.starts[t] += x.starts[t-1]
	}
	for i := range items {
		next := &x.starts[key(i)+1]
		x.items[*next] = int32(i)
		*next++
	}
	return x
}

func (x *index) of(t Term) []int32 { return x.items[x.starts[t]:x.starts[t+1]] }

// rangeIndex finds the items whose range of phases holds a given one, without listing an
// item once for each phase. The items of one subject, in order of their first phase, form
// an implicit interval tree: the middle of each run is the root of that run.
type rangeIndex struct {
	index
	last  []Term // by position in items: the item's last phase
	reach []Term // by position in items: the greatest last in the run that it is the root of
}

func newRangeIndex(terms []termInfo, items int, rangeOf func(item int) termRange) rangeIndex {
	x := rangeIndex{index: newIndex(len(terms), items, func(i int) Term { return rangeOf(i).first })}
	if !slices.ContainsFunc(terms, func(info termInfo) bool { return info.phases.first < info.phases.last }) {
		return x // only phases need the tree
	}
	x.last, x.reach = make([]Term, items), make([]Term, items)
	for at, item := range x.items {
		x.last[at] = rangeOf(int(item)).last
	}
	for t, info := range terms {
		if info.phases.first == Term(t) && info.phases.last > Term(t) {
			x.measure(x.run(info))
		}
	}
	return x
}

// run returns where the items of all phases of a subject start and end.
func (x *rangeIndex) run(info termInfo) (low, high int32) {
	return x.starts[info.phases.first], x.starts[info.phases.last+1]
}

func (x *rangeIndex) size(info termInfo) int32 {
	low, high := x.run(info)
	return high - low
}

func (x *rangeIndex) measure(low, high int32) Term {
	if low == high {
		return None
	}
	root := low + (high-low)/2
	x.reach[root] = max(x.last[root], x.measure(low, root), x.measure(root+1, high))
	return x.reach[root]
}

// holding visits the items whose range holds t, until visit returns false.
func (x *rangeIndex) holding(t Term, info termInfo, visit func(item int32) bool) {
	if info.phases.first < info.phases.last {
		low, high := x.run(info)
		x.stab(t, low, high, visit)
		return
	}
	for _, item := range x.of(t) {
		if !visit(item) {
			return
		}
	}
}

func (x *rangeIndex) stab(t Term, low, high int32, visit func(item int32) bool) bool {
	root := low + (high-low)/2
	if low == high || x.reach[root] < t {
		return true
	}
	if !x.stab(t, low, root, visit) {
		return false
	}
	if startsLater := root >= x.starts[t+1]; startsLater {
		return true
	}
	return (x.last[root] < t || visit(x.items[root])) && x.stab(t, root+1, high, visit)
}
