package named

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/treediff"
)

// fate says where a removed element's references or children went.
type fate struct {
	source  Index
	targets []Index // new elements, in order
	edits   []int   // the updates and moves that say so
}

// findLinks makes merges, splits and joins of the fates that leave no doubt.
func (f *finder) findLinks() {
	fates := combine(slices.Concat(f.fatesByReferences(), f.fatesByChildren()))
	if len(fates) == 0 {
		return
	}
	var byTarget buckets[Index, fate]
	for _, one := range fates {
		for _, target := range one.targets {
			byTarget.add(target, one)
		}
	}
	ends := f.endsOfLinks()
	// Where several elements are dealt out among several others, nothing says which became which.
	isOwnNew := func(target Index) bool { return f.isNewElement(target) && len(byTarget.values[target]) == 1 }
	for _, one := range fates {
		switch {
		case len(one.targets) == 1 && !f.isNewElement(one.targets[0]):
			f.link(Merge, []fate{one}, ends)
		case len(one.targets) > 1 && !slices.ContainsFunc(one.targets, func(t Index) bool { return !isOwnNew(t) }):
			f.link(Split, []fate{one}, ends)
		}
	}
	for target, sources := range byTarget.all {
		anyDivided := slices.ContainsFunc(sources, func(one fate) bool { return len(one.targets) > 1 })
		if len(sources) > 1 && f.isNewElement(target) && !anyDivided {
			f.link(Join, sources, ends)
		}
	}
}

// combine makes one fate of all the evidence about each element.
func combine(evidence []fate) (fates []fate) {
	var bySource buckets[Index, fate]
	for _, one := range evidence {
		bySource.add(one.source, one)
	}
	for source, list := range bySource.all {
		combined := fate{source: source}
		for _, one := range list {
			combined.targets = append(combined.targets, one.targets...)
			combined.edits = append(combined.edits, one.edits...)
		}
		combined.targets = distinct(combined.targets)
		fates = append(fates, combined)
	}
	return fates
}

// linkEnds holds the edits that a link takes along with its ends.
type linkEnds struct {
	removals map[Index]int   // by old element
	arrivals map[Index][]int // by new element: its creation, and the moves into it
	moves    map[Index][]int // by old parent
}

func (f *finder) endsOfLinks() linkEnds {
	ends := linkEnds{removals: map[Index]int{}, arrivals: map[Index][]int{}, moves: map[Index][]int{}}
	for at, e := range f.edits {
		switch {
		case e.Op == treediff.Remove:
			ends.removals[e.Old] = at
		case e.Op == treediff.Create:
			ends.arrivals[e.New] = append(ends.arrivals[e.New], at)
		case e.Op == treediff.Move:
			from := f.old.parent(e.Old)
			ends.moves[from] = append(ends.moves[from], at)
			if f.isNewElement(e.Parent) {
				ends.arrivals[e.Parent] = append(ends.arrivals[e.Parent], at)
			}
		}
	}
	return ends
}

func (f *finder) link(kind Kind, fates []fate, ends linkEnds) {
	group := Group{Kind: kind, To: fates[0].targets}
	for _, one := range fates {
		group.From = append(group.From, one.source)
		group.Edits = append(group.Edits, one.edits...)
		group.Edits = append(group.Edits, ends.moves[one.source]...)
		if removal, isOwn := ends.removals[one.source]; isOwn {
			group.Edits = append(group.Edits, removal)
		}
	}
	if kind != Merge {
		for _, target := range group.To {
			group.Edits = append(group.Edits, ends.arrivals[target]...)
		}
	}
	group.From, group.Edits = distinct(group.From), distinct(group.Edits)
	f.claim(group)
}
