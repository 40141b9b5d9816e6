package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
)

// Match pairs the nodes of an old and a new document.
type Match struct {
	old, new *side
	exact    []bool  // by new node: it and its partner are written alike, down to the last byte
	shapes   []int32 // the old shape that equals each new one, or -1
	pending  []pair  // matched parents with children that are not
	known    bool    // identity was given, and is not guessed
	rules    *rules.Table
	verified pair // the latest subtrees that were found to hold the same data, or none

	corrected []pair // elements that are one by their content, though their keys differ
	orphans   []orphans
}

type pair struct{ old, new Index }

func newMatch(old, new *Document, keys []string, r *rules.Table) *Match {
	m := &Match{
		rules:  r,
		old:    newSide(old, make([]Index, old.Len()), keys, r),
		new:    newSide(new, make([]Index, new.Len()), keys, r),
		exact:  make([]bool, new.Len()),
		shapes: make([]int32, len(new.Shapes)),
	}
	oldShapes := make(map[xmltext.Shape]int32, len(old.Shapes))
	for id, shape := range old.Shapes {
		oldShapes[shape] = int32(id) + 1
	}
	for id, shape := range new.Shapes {
		m.shapes[id] = oldShapes[shape] - 1
	}
	return m
}

// Compare matches two documents, or two forests. Keys name attributes or children that identify elements.
func Compare(old, new *Document, keys []string) *Match {
	return compareBy(rules.Standard(), old, new, keys)
}

func compareBy(r *rules.Table, old, new *Document, keys []string) *Match {
	m := newMatch(old, new, keys, r)
	if new.IsForest() {
		m.matchForests()
	} else {
		m.matchDocuments()
	}
	return m.done()
}

func (m *Match) matchDocuments() {
	m.matchChildren(0, 0)
	// Each pair that is made has children to match, so what is left gets a second round.
	for range 2 {
		m.matchCorrected()
		m.matchAcrossParents()
		m.matchPendingByOrder()
		m.matchOrphans()
	}
	m.matchCorrected()
	m.matchPendingByOrder()
}

func (m *Match) sides() [2]*side { return [2]*side{m.old, m.new} }

// Complete is Compare for documents of which it is known which nodes are the same: identity
// returns the old node that a new one is, or 0. The rest is paired only where it is equal,
// has the same key, or is text in the same place.
func Complete(old, new *Document, keys []string, identity func(new Index) Index) *Match {
	m := newMatch(old, new, keys, rules.Standard())
	m.known = true
	given := []pair{{}}
	for n := Index(1); int(n) < new.Len(); n++ {
		kind := new.Kind(n)
		if kind == xmltext.Attribute || kind == xmltext.Text {
			continue
		}
		if o := identity(n); o != 0 && !m.old.matched(o) && old.Kind(o) == kind {
			m.old.partner[o], m.new.partner[n] = n, o
			given = append(given, pair{old: o, new: n})
		}
	}
	for _, p := range given {
		if new.Kind(p.new).HasChildren() {
			m.matchChildren(p.old, p.new)
		}
	}
	m.matchPendingByOrder()
	return m.done()
}

func (m *Match) done() *Match {
	m.pending, m.corrected, m.orphans = nil, nil, nil
	for _, s := range m.sides() {
		*s = side{Document: s.Document, partner: s.partner}
	}
	return m
}

// Old returns the partner of a new node, or 0.
func (m *Match) Old(new Index) Index { return m.new.partner[new] }

// New returns the partner of an old node, or 0.
func (m *Match) New(old Index) Index { return m.old.partner[old] }

// HoldsSurvivor reports whether any node below an old one has a partner.
func (m *Match) HoldsSurvivor(old Index) bool { return m.old.holdsMatched(old) }

// Exact reports whether a new node's subtree is written just as its partner's.
func (m *Match) Exact(new Index) bool { return m.exact[new] }

// ExactButForLead is Exact, whatever the gap before the node.
func (m *Match) ExactButForLead(new Index) bool {
	old := m.Old(new)
	oldShape, newShape := *m.old.Shape(old), *m.new.Shape(new)
	oldShape.Lead = newShape.Lead
	if oldShape != newShape || m.old.Value(old) != m.new.Value(new) || m.old.End(old)-old != m.new.End(new)-new {
		return false
	}
	for child := range m.new.Children(new) {
		if !m.exact[child] || m.Old(child)-old != child-new {
			return false
		}
	}
	return true
}

// join makes two nodes partners, and matches what lies below them.
func (m *Match) join(old, new Index) {
	if m.old.hash[old] == m.new.hash[new] && m.identical(old, new) {
		m.joinIdentical(old, new)
	} else {
		m.joinDifferent(old, new)
	}
}

func (m *Match) joinIdentical(old, new Index) {
	for i := range m.new.End(new) - new {
		m.old.partner[old+i], m.new.partner[new+i], m.exact[new+i] = new+i, old+i, true
	}
}

func (m *Match) joinDifferent(old, new Index) {
	m.old.partner[old], m.new.partner[new] = new, old
	if m.new.isElement(new) {
		m.matchChildren(old, new)
	}
}

// matchChildren does what can be done with confidence among the children of a pair.
func (m *Match) matchChildren(old, new Index) {
	m.matchAttributes(old, new)
	if a, b := m.old.SoleText(old), m.new.SoleText(new); a != 0 && b != 0 {
		m.join(a, b)
		return
	}
	as, bs := m.old.content(old), m.new.content(new)
	if len(as) == 0 && len(bs) == 0 {
		return
	}
	if !m.known {
		m.matchLabelled(old, new)
	}
	m.matchEqual(as, bs)
	if old == 0 && !m.known {
		m.matchRoots()
	}
	if slices.ContainsFunc(as, m.old.isLooseElement) && slices.ContainsFunc(bs, m.new.isLooseElement) {
		m.matchByKey(as, bs)
		if !m.known {
			m.matchInGaps(as, bs, m.rules.Confident)
			m.matchSimilarSiblings(as, bs)
		}
	}
	if slices.ContainsFunc(as, m.old.isLoose) || slices.ContainsFunc(bs, m.new.isLoose) {
		m.pending = append(m.pending, pair{old: old, new: new})
	}
}

func (s *side) isLooseElement(i Index) bool { return !s.matched(i) && s.isElement(i) }

func (s *side) isLoose(i Index) bool { return !s.matched(i) }

// matchPendingByOrder pairs what is left under each pending parent by its place.
func (m *Match) matchPendingByOrder() {
	for i := 0; i < len(m.pending); i++ {
		as, bs := m.old.content(m.pending[i].old), m.new.content(m.pending[i].new)
		m.matchInGaps(as, bs, 0)
		m.matchEqualInTurn(as, bs, m.rules.FewTwins)
	}
}

// matchAttributes pairs attributes by name and then, as renamed, by value.
func (m *Match) matchAttributes(old, new Index) {
	oldEnd, newEnd := m.old.Content(old), m.new.Content(new)
	for old, new = old+1, new+1; old < oldEnd && new < newEnd && m.old.nameHash(old) == m.new.nameHash(new); old, new = old+1, new+1 {
		m.join(old, new)
	}
	if old == oldEnd || new == newEnd {
		return
	}
	byName := func(s *side, i Index) string { return s.Name(i) }
	byValue := func(s *side, i Index) string {
		if _, declares := xmltext.DeclaredPrefix(s.Name(i)); declares || slices.Contains(m.rules.CommonValues, s.Meaning(i)) {
			return ""
		}
		return s.Meaning(i)
	}
	for _, symbol := range []func(*side, Index) string{byName, byValue} {
		waiting := map[string]Index{}
		for a := oldEnd - 1; a >= old; a-- {
			if !m.old.matched(a) && symbol(m.old, a) != "" {
				waiting[symbol(m.old, a)] = a
			}
		}
		for b := new; b < newEnd; b++ {
			if a := waiting[symbol(m.new, b)]; a != 0 && !m.old.matched(a) && !m.new.matched(b) {
				m.join(a, b)
			}
		}
	}
}

// matchRoots pairs the root elements, unless one has been wrapped in the other.
func (m *Match) matchRoots() {
	old, new := m.old.Root(), m.new.Root()
	if m.old.matched(old) || m.new.matched(new) {
		return
	}
	best, score := pair{old: old, new: new}, 0.0
	if m.old.nameHash(old) == m.new.nameHash(new) {
		if !m.wrapped(old, new) {
			m.join(old, new)
			return
		}
		score = m.similarity(old, new)
	}
	consider := func(a, b Index) {
		if m.old.nameHash(a) == m.new.nameHash(b) && m.allowed(a, b, keys.Identifier) {
			if s := m.similarity(a, b); s > score && s >= m.rules.Confident {
				best, score = pair{old: a, new: b}, s
			}
		}
	}
	m.new.eachWithin(new, m.rules.RootWrappers, func(inner Index) { consider(old, inner) })
	m.old.eachWithin(old, m.rules.RootWrappers, func(inner Index) { consider(inner, new) })
	m.join(best.old, best.new)
}

// eachWithin visits the elements down to so many levels below one.
func (s *side) eachWithin(element Index, levels int, visit func(Index)) {
	for child := range s.Children(element) {
		if s.isElement(child) && levels > 0 {
			visit(child)
			s.eachWithin(child, levels-1, visit)
		}
	}
}

// wrapped reports whether one of two elements equals a child of the other.
func (m *Match) wrapped(old, new Index) bool {
	holds := func(outer *side, i Index, hash uint32) bool {
		for child := range outer.Children(i) {
			if outer.hash[child] == hash {
				return true
			}
		}
		return false
	}
	// An element with nothing in it is too slight to tell.
	return m.old.End(old) > old+1 && holds(m.new, new, m.old.hash[old]) || m.new.End(new) > new+1 && holds(m.old, old, m.new.hash[new])
}
