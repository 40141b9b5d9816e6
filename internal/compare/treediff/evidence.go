package treediff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
)

// This file weighs a family's keys against its content. An element's mate has its key, and its heir
// has its distinctive content. Where neither has a mate, a key was corrected. Where mate and heir
// differ, ids may have shifted, and the reading with the fewer edits wins.

// evidence is what a member's content says.
type evidence struct {
	traits []trait
	claims []claim // on members of the other side that it shares something unique with
	heir   *member // it is the same element by content, or nil
	agreed bool    // its content bears out its mate
	seen   bool    // its chain has been weighed
	// anchor is the last sibling before it that has a partner, by its old index, or 0.
	anchor Index
}

type claim struct {
	other *member
	overlap
}

// weighContent joins the members whose content outweighs their keys, and notes corrected keys for later.
func (m *Match) weighContent(f *family, members [2][]*member, chosen []keys.Key) {
	if !inDoubt(members) {
		return
	}
	// In a small family, what two have is not distinctive.
	few := min(m.rules.Few, max(f.count[0], f.count[1])/m.rules.Few)
	sp := spread{holders: map[uint64][2]int32{}, few: int32(max(few, 1))}
	for which, s := range m.sides() {
		for _, e := range members[which] {
			e.evidence = &evidence{traits: s.traitsOf(e.index, e.parts)}
			sp.add(e.traits, which)
		}
	}
	// The siblings that did not change can only refute a claim, so they are read only if there is one.
	if !m.findClaims(members, sp) {
		return
	}
	if len(f.settled) > 0 {
		m.addSettled(f.settled, chosen, sp)
		m.findClaims(members, sp)
	}
	m.findAnchors(f, members)
	onlyChild := f.count == [2]int{1, 1}
	for _, b := range members[1] {
		m.findHeir(b, onlyChild)
	}
	for _, b := range members[1] {
		switch a := b.heir; {
		case a == nil || b.seen:
		case a.mate == nil && b.mate == nil:
			m.corrected = append(m.corrected, pair{old: a.index, new: b.index})
		default:
			m.weighChain(b, sp)
		}
	}
}

// inDoubt reports whether content could pair the members in any other way than their keys do.
func inDoubt(members [2][]*member) bool {
	olds, news := members[0], members[1]
	if len(olds) == 0 || len(news) == 0 {
		return false
	}
	return len(olds) > 1 || len(news) > 1 || olds[0].mate == nil
}

// addSettled counts the unchanged siblings among the holders of the members' traits.
func (m *Match) addSettled(settled []Index, chosen []keys.Key, sp spread) {
	// Further holders change nothing about a trait that no member has, or that is common already.
	isBeyondDoubt := func(t trait) bool {
		holders, held := sp.holders[t.hash]
		return !held || min(holders[0], holders[1]) > sp.few
	}
	var traits []trait
	for _, i := range settled {
		var parts []keys.Field
		if e := m.old.memberOf(i, chosen); e != nil {
			parts = e.parts
		}
		traits = m.old.gatherTraits(traits, i, parts)
		traits = distinct(slices.DeleteFunc(traits, isBeyondDoubt))
		sp.add(traits, 0)
		sp.add(traits, 1)
	}
}

// findClaims links the members that share a unique trait, but for those whose mates are beyond doubt.
// It reports whether there are any.
func (m *Match) findClaims(members [2][]*member, sp spread) (found bool) {
	owners := map[uint64]*member{}
	for _, a := range members[0] {
		a.claims = nil
		if a.mate != nil {
			a.agreed = a.parts[0].Tier == keys.Given || m.alike(sp.overlapOf(a.traits, a.mate.traits))
			a.mate.agreed = a.agreed
		}
		for _, t := range a.traits {
			if !a.agreed && sp.isUnique(t) {
				owners[t.hash] = a
			}
		}
	}
	for _, b := range members[1] {
		b.claims = nil
		for _, t := range b.traits {
			a := owners[t.hash]
			if a == nil || b.agreed || a == b.mate || slices.ContainsFunc(b.claims, func(c claim) bool { return c.other == a }) {
				continue
			}
			o := sp.overlapOf(a.traits, b.traits)
			a.claims = append(a.claims, claim{other: b, overlap: o})
			b.claims = append(b.claims, claim{other: a, overlap: o})
			found = true
		}
	}
	return found
}

// findAnchors notes where each member stands among the siblings that are paired already.
func (m *Match) findAnchors(f *family, members [2][]*member) {
	for which, s := range m.sides() {
		waiting, anchor := members[which], Index(0)
		for _, i := range f.siblings[which] {
			switch {
			case len(waiting) > 0 && waiting[0].index == i:
				waiting[0].anchor, waiting = anchor, waiting[1:]
			case s.matched(i) && s == m.old:
				anchor = i
			case s.matched(i):
				anchor = m.Old(i)
			}
		}
	}
}

// best returns the claim with the most in common. Its other is nil if there is none.
func (e *evidence) best() (best claim) {
	for _, c := range e.claims {
		if best.other == nil || c.sameContent || c.shared > best.shared && !best.sameContent {
			best = c
		}
	}
	return best
}

// findHeir pairs a new member with the old one that it has most in common with, if that is mutual and enough.
func (m *Match) findHeir(b *member, onlyChild bool) {
	c := b.best()
	a := c.other
	if a == nil || a.best().other != b || m.keptApart(a.index, b.index) {
		return
	}
	if onlyChild && !c.text && c.sharedNames == 0 && c.shared < m.rules.OnlyChildWeight {
		return
	}
	if m.matchDivided(a, b, c.shared) || !m.alike(c.overlap) {
		return
	}
	// Where keys say little, similarity decides, as it does for elements with no key.
	if a.mate == nil && b.mate == nil && min(a.key.need, b.key.need) == 0 {
		return
	}
	onlyAnAmount := c.amounts == 1 && c.shared <= m.rules.AmountWeight && c.sharedNames == 0
	if a.mate == nil && b.mate == nil && onlyAnAmount && !m.keysResemble(a, b) {
		return
	}
	a.heir, b.heir = b, a
}

// keysResemble reports whether one member's key could be the other's, corrected. One serial number says nothing of another.
func (m *Match) keysResemble(a, b *member) bool {
	if len(a.parts) != 1 || len(b.parts) != 1 {
		return slices.ContainsFunc(a.parts, func(f keys.Field) bool {
			return slices.ContainsFunc(b.parts, func(g keys.Field) bool { return f.Hash() == g.Hash() })
		})
	}
	old, new := a.parts[0].Value, b.parts[0].Value
	if keys.IsSerial(old) && keys.IsSerial(new) {
		return false
	}
	shorter, front, back := min(len(old), len(new)), 0, 0
	for front < shorter && old[front] == new[front] {
		front++
	}
	for front+back < shorter && old[len(old)-1-back] == new[len(new)-1-back] {
		back++
	}
	return float64(front+back) >= m.rules.KeptOfKey*float64(shorter)
}

// matchDivided reports whether an old member's children went to several new ones, or a new one's came
// from several old ones. Then none of them is the other, and the children have moved.
func (m *Match) matchDivided(a, b *member, shared float64) bool {
	if a.mate != nil || b.mate != nil || min(a.key.need, b.key.need) == 0 {
		return false
	}
	isRival := func(of *member, c claim) bool {
		return c.other != a && c.other != b && c.other.mate == nil && c.other.best().other == of &&
			c.shared >= m.rules.RivalShare*shared
	}
	parts := []pair{{old: a.index, new: b.index}}
	for _, c := range a.claims {
		if isRival(a, c) {
			parts = append(parts, pair{old: a.index, new: c.other.index})
		}
	}
	for _, c := range b.claims {
		if isRival(b, c) {
			parts = append(parts, pair{old: c.other.index, new: b.index})
		}
	}
	if len(parts) == 1 {
		return false
	}
	parts = slices.DeleteFunc(parts, func(p pair) bool { return len(m.handedOn(p)) == 0 })
	if len(parts) <= 1 {
		return false
	}
	for _, p := range parts {
		m.old.belongs[p.old], m.new.belongs[p.new] = dividedOld, dividedNew
		for _, child := range m.handedOn(p) {
			m.joinIfLoose(child.old, child.new)
		}
	}
	return true
}

// What the elements of a division belong to, which keeps them apart.
const (
	dividedOld = iota + 1
	dividedNew
)

// handedOn returns the child elements of one element that another has too, and that are items of a
// list in either. A field, such as a town that two people share, is not handed on.
func (m *Match) handedOn(p pair) (children []pair) {
	as, bs := m.old.content(p.old), m.new.content(p.new)
	var namesakes [2]map[uint64]int
	for which, s := range m.sides() {
		namesakes[which] = map[uint64]int{}
		for _, i := range [...][]Index{as, bs}[which] {
			namesakes[which][s.nameHash(i)]++
		}
	}
	eachSymbol(m.old.hashesOf(as), m.new.hashesOf(bs), func(inX, inY []occurrence) {
		if len(inX) != 1 || len(inY) != 1 {
			return
		}
		a, b := as[inX[0].place()], bs[inY[0].place()]
		name := m.old.nameHash(a)
		if m.old.isElement(a) && m.equal(a, b) && max(namesakes[0][name], namesakes[1][name]) > 1 {
			children = append(children, pair{old: a, new: b})
		}
	})
	// The items may stand in a list of their own, such as <members>.
	lists := map[uint64]Index{}
	for _, a := range as {
		if name := m.old.nameHash(a); m.old.isElement(a) && namesakes[0][name] == 1 && namesakes[1][name] == 1 {
			lists[name] = a
		}
	}
	for _, b := range bs {
		if a := lists[m.new.nameHash(b)]; a != 0 && m.old.hash[a] != m.new.hash[b] {
			children = append(children, m.handedOn(pair{old: a, new: b})...)
		}
	}
	return children
}

// chainOf returns the old and the new members that mates and heirs link to a new one.
func chainOf(start *member) (chain [2][]*member) {
	start.seen = true
	chain[1] = []*member{start}
	var done [2]int
	for which := 1; done[which] < len(chain[which]); which = 1 - which {
		for ; done[which] < len(chain[which]); done[which]++ {
			e := chain[which][done[which]]
			for _, next := range [...]*member{e.mate, e.heir} {
				if next != nil && !next.seen {
					next.seen = true
					chain[1-which] = append(chain[1-which], next)
				}
			}
		}
	}
	return chain
}

// weighChain joins the heirs of a chain, if that takes fewer edits than joining its mates.
func (m *Match) weighChain(start *member, sp spread) {
	chain := chainOf(start)
	slices.SortFunc(chain[1], func(a, b *member) int { return int(a.index - b.index) })
	byKey := m.costOf(chain, sp, func(e *member) *member { return e.mate })
	byContent := m.costOf(chain, sp, func(e *member) *member { return e.heir })
	if byContent >= byKey {
		return
	}
	for _, b := range chain[1] {
		if b.heir != nil {
			m.join(b.heir.index, b.index)
		}
	}
}

// costOf returns the weight of the edits that a chain needs if each member is paired with its partner.
func (m *Match) costOf(chain [2][]*member, sp spread, partner func(*member) *member) (cost float64) {
	var places []place
	displaced := 0 // pairs that would pass a sibling which is paired already
	for _, b := range chain[1] {
		a := partner(b)
		if a == nil {
			continue
		}
		places = append(places, place{x: int32(a.index), y: int32(b.index)})
		if a.anchor != b.anchor {
			displaced++
		}
		o := sp.overlapOf(a.traits, b.traits)
		if o.reworded { // an update is one edit, however few of its words change
			o.edits = max(o.edits, m.rules.ValueWeight)
		}
		cost += o.edits
		if a != b.mate {
			cost += m.keyChangeCost(a, b)
		}
	}
	createdOrRemoved := len(chain[0]) + len(chain[1]) - 2*len(places)
	moved := max(displaced, len(places)-len(longestRising(places)))
	return cost + m.rules.ValueWeight*float64(createdOrRemoved+moved)
}

func (m *Match) keyChangeCost(a, b *member) (cost float64) {
	for _, part := range b.parts {
		switch {
		case slices.ContainsFunc(a.parts, func(f keys.Field) bool { return f.Hash() == part.Hash() }):
		case keys.IsSerial(part.Value):
			cost += m.rules.SerialKeyWeight
		default:
			cost += m.rules.NamedKeyWeight
		}
	}
	return cost
}
