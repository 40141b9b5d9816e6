package treediff

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file compares two forests: the files that one commit to a collection touches. Each pair of
// files is compared on its own, just as two documents are. Only what is then left may have moved
// from one file to another.

// matchForests does for two forests what matchDocuments does for two documents.
func (m *Match) matchForests() {
	pairs := m.pairFiles()
	parallel.Each(len(pairs), parallel.AllCores, func(i int) { m.matchFile(pairs[i]) })
	m.matchAcrossFiles()
	m.matchPendingByOrder()
}

// file returns one file of a forest as a side of its own, which shares the forest's tables.
func (s *side) file(file Index) *side {
	end := s.End(file)
	document := &Document{Tree: s.Tree.File(file), hash: s.hash[file:end], names: s.names}
	return newSide(document, s.partner[file:end], s.given, s.rules)
}

// matchFile writes only the two files' own parts of the match, so several may run at once.
func (m *Match) matchFile(files pair) {
	within := &Match{
		old: m.old.file(files.old), new: m.new.file(files.new),
		exact: m.exact[files.new:m.new.End(files.new)], shapes: m.shapes, rules: m.rules,
	}
	within.matchDocuments()
	shift := func(partners []Index, by Index) {
		for i, partner := range partners {
			if partner != 0 || i == 0 {
				partners[i] = partner + by
			}
		}
	}
	shift(within.old.partner, files.new)
	shift(within.new.partner, files.old)
}

// pairFiles pairs files by path, and then those that were renamed.
func (m *Match) pairFiles() (pairs []pair) {
	gone := map[string]Index{}
	for file := range m.old.Children(0) {
		gone[m.old.Path(file)] = file
	}
	var removed, added []Index
	for file := range m.new.Children(0) {
		if old, stays := gone[m.new.Path(file)]; stays {
			pairs = append(pairs, pair{old, file})
			delete(gone, m.new.Path(file))
		} else {
			added = append(added, file)
		}
	}
	for file := range m.old.Children(0) {
		if gone[m.old.Path(file)] == file {
			removed = append(removed, file)
		}
	}
	return append(pairs, m.renamedFiles(removed, added)...)
}

// weighted is a value, by its hash, and its length.
type weighted struct {
	hash   uint32
	length int
}

// valuesOf returns a file's distinct values in order of hash, and their total length.
func (s *side) valuesOf(file Index) (values []weighted, total int) {
	for i := file + 1; i < s.End(file); i++ {
		if !s.isElement(i) {
			values = append(values, weighted{s.hash[i], len(s.Value(i))})
		}
	}
	slices.SortFunc(values, func(a, b weighted) int { return cmp.Compare(a.hash, b.hash) })
	values = slices.CompactFunc(values, func(a, b weighted) bool { return a.hash == b.hash })
	for _, v := range values {
		total += v.length
	}
	return values, total
}

func sharedLength(a, b []weighted) (shared int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].hash < b[0].hash:
			a = a[1:]
		case a[0].hash > b[0].hash:
			b = b[1:]
		default:
			shared += min(a[0].length, b[0].length)
			a, b = a[1:], b[1:]
		}
	}
	return shared
}

// renamedFiles pairs removed files with added ones that hold the same data, and then with those most like them.
func (m *Match) renamedFiles(removed, added []Index) (pairs []pair) {
	byHash := map[uint32][]Index{}
	for _, file := range removed {
		byHash[m.old.hash[file]] = append(byHash[m.old.hash[file]], file)
	}
	oldTaken, newTaken := map[Index]bool{}, map[Index]bool{}
	take := func(p pair) {
		if !oldTaken[p.old] && !newTaken[p.new] {
			oldTaken[p.old], newTaken[p.new] = true, true
			pairs = append(pairs, p)
		}
	}
	for _, file := range added {
		if equals := byHash[m.new.hash[file]]; len(equals) > 0 && m.sameData(equals[0], file) {
			take(pair{old: equals[0], new: file})
			byHash[m.new.hash[file]] = equals[1:]
		}
	}
	removed = slices.DeleteFunc(removed, func(file Index) bool { return oldTaken[file] })
	added = slices.DeleteFunc(added, func(file Index) bool { return newTaken[file] })
	for _, p := range m.similarFiles(removed, added) {
		take(p)
	}
	return pairs
}

// similarFiles returns the pairs that are alike enough for a rename, the most alike first.
func (m *Match) similarFiles(removed, added []Index) []pair {
	if len(removed) == 0 || len(added) == 0 {
		return nil
	}
	oldValues, oldTotals := make([][]weighted, len(removed)), make([]int, len(removed))
	holders := map[uint32][]int{} // places in removed, by value
	for i, file := range removed {
		oldValues[i], oldTotals[i] = m.old.valuesOf(file)
		for _, v := range oldValues[i] {
			holders[v.hash] = append(holders[v.hash], i)
		}
	}
	var pairs []pair
	shares := map[pair]float64{}
	for _, file := range added {
		values, total := m.new.valuesOf(file)
		var candidates []int
		for _, v := range values {
			if len(holders[v.hash]) <= m.rules.RareInFiles {
				candidates = append(candidates, holders[v.hash]...)
			}
		}
		slices.Sort(candidates)
		for _, i := range slices.Compact(candidates) {
			share := float64(sharedLength(oldValues[i], values)) / float64(max(oldTotals[i], total, 1))
			if share >= m.rules.RenamedFileShare {
				pairs = append(pairs, pair{removed[i], file})
				shares[pair{removed[i], file}] = share
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(shares[q], shares[p]) })
	return pairs
}

// migrant is an element without a partner, which may have come from another file or gone to one.
type migrant struct {
	index, file Index
	top         bool // its parent has a partner
	key         key  // zero unless a field that is named like a key identifies it
}

func (s *side) migrants() (found []migrant) {
	var gather func(parent, file Index)
	gather = func(parent, file Index) {
		for child := range s.Children(parent) {
			if !s.isElement(child) {
				continue
			}
			if !s.matched(child) {
				next := migrant{index: child, file: file, top: s.matched(parent)}
				if k := s.likelyKey(child); !k.guessed {
					next.key = k
				}
				found = append(found, next)
			}
			if slices.Contains(s.partner[child:s.End(child)], 0) {
				gather(child, file)
			}
		}
	}
	for file := range s.Children(0) {
		gather(file, file)
	}
	return found
}

// matchAcrossFiles finds the elements that moved to another file. The files of a collection have
// much in common by design, so it asks for more than a move within a file needs: the element must
// be the only one of its key, or its content, in all the files that the commit touches.
func (m *Match) matchAcrossFiles() {
	if m.old.hasOneFile() && m.new.hasOneFile() && m.old.matched(1) {
		return
	}
	olds := m.old.migrants()
	if len(olds) == 0 {
		return
	}
	news := m.new.migrants()
	byKey := func(s *side, element Index) uint32 {
		if k := s.likelyKey(element); !k.guessed {
			return s.keySymbol(element, k)
		}
		return 0
	}
	byContent := func(s *side, element Index) uint32 { return s.hash[element] }
	m.joinMigrants(olds, news, byKey, func(a, b migrant) bool {
		isLeaf := m.new.End(b.index)-b.index < Index(m.rules.Substantial) // such as a name, which two files may well share
		return (a.top && b.top || !isLeaf) && a.key.value == b.key.value && m.similarity(a.index, b.index) >= m.rules.Convinced
	})
	m.joinMigrants(olds, news, byContent, func(a, b migrant) bool {
		_, length := m.new.valuesOf(b.index)
		return a.top && b.top && length >= m.rules.TellingLength && m.equal(a.index, b.index)
	})
}

func (s *side) hasOneFile() bool { return s.Len() > 1 && s.End(1) == s.End(0) }

// joinMigrants pairs the migrants of different files whose symbol, if not 0, no other element has.
func (m *Match) joinMigrants(olds, news []migrant, symbol func(*side, Index) uint32, moved func(a, b migrant) bool) {
	departed := map[uint32]migrant{}
	for _, a := range olds {
		departed[symbol(m.old, a.index)] = a
	}
	var candidates [][2]migrant
	uses, names := map[uint32]int{}, map[uint64]bool{}
	for _, b := range news {
		mark := symbol(m.new, b.index)
		if a, found := departed[mark]; found && mark != 0 && m.New(a.file) != b.file {
			candidates = append(candidates, [2]migrant{a, b})
			uses[mark] = 0
			names[m.new.nameHash(b.index)] = true
		}
	}
	if len(candidates) == 0 {
		return
	}
	for _, s := range []*side{m.old, m.new} {
		for i := range Index(s.Len()) {
			if s.Kind(i) != xmltext.Element || !names[s.nameHash(i)] {
				continue
			}
			mark := symbol(s, i)
			if _, wanted := uses[mark]; wanted {
				uses[mark]++
			}
		}
	}
	const onceOnEachSide = 2
	for _, c := range candidates {
		a, b := c[0], c[1]
		loose := !m.old.matched(a.index) && !m.new.matched(b.index)
		if loose && uses[symbol(m.new, b.index)] == onceOnEachSide && moved(a, b) {
			m.join(a.index, b.index)
		}
	}
}

// files emits the edits between two forests. A file's place follows from its path, so none moves.
func (w *editWalk) files() {
	for old := range w.old.Children(0) {
		if !w.old.matched(old) {
			w.leave(old)
		}
	}
	for new := range w.new.Children(0) {
		old := w.Old(new)
		if old == 0 {
			w.arrive(Edit{New: new})
			continue
		}
		if w.old.Path(old) != w.new.Path(new) {
			w.emit(Edit{Op: Rename, Old: old, New: new})
		}
		w.children(old, new)
	}
}
