package merge

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// prose is the content of an element that holds text, or a leaf's value, in the three versions.
type prose struct {
	*merger
	owner  node
	tokens [3]*tokens
	codes  [3][]uint32 // a number for each token, the same for equal ones
	rows   rows
}

// writeValue writes the value of an attribute, a comment or the like.
func (m *merger) writeValue(leaf node) {
	spelling, agreed := choose(leaf, func(r role) string { return m.versions[r].spelling(leaf[r]) })
	if agreed {
		m.writeWords(spelling)
		return
	}
	p := m.newProse(leaf, false, func(r role, t *tokens) {
		t.addText(m.versions[r].spelling(leaf[r]), m.kind(leaf) == xmltext.Attribute)
	})
	if m.kind(leaf) == xmltext.Attribute && p.areValues() && m.hasTwoValues(leaf) {
		p.writeConflict(p.whole())
		return
	}
	p.write(p.plan())
}

func (p *prose) areValues() bool {
	return p.tokens[base].isValue() && p.tokens[ours].isValue() && p.tokens[theirs].isValue()
}

// hasTwoValues reports whether each side gave a leaf a value of its own, if only by its spaces. Where
// a value is spread over lines, those are formatting.
func (m *merger) hasTwoValues(leaf node) bool {
	for _, r := range roles {
		if leaf.in(r) && strings.ContainsAny(m.versions[r].spelling(leaf[r]), "\r\n") {
			return false
		}
	}
	_, agreed := choose(leaf, func(r role) string { return m.versions[r].Meaning(leaf[r]) })
	return !agreed
}

// writeProse writes the content of an element that holds text in some version.
func (m *merger) writeProse(element node) {
	read := func(opener role) *prose {
		return m.newProse(element, m.isVerbatim(element), func(r role, t *tokens) { m.readContent(t, r, element, r != base && r == opener) })
	}
	isConflict := func(s step) bool { return s.conflict != nil }
	p := read(base)
	steps := p.plan()
	if side := m.markupSide(element); side != base && slices.ContainsFunc(steps, isConflict) {
		// Opened markup serves only if it settles everything, since a conflict must not part two tags.
		opened := read(side)
		if openedSteps := opened.plan(); !slices.ContainsFunc(openedSteps, isConflict) {
			p, steps = opened, openedSteps
		}
	}
	p.write(steps)
}

// isVerbatim reports whether white space is data in an element's texts, in any version.
func (m *merger) isVerbatim(n node) bool {
	for _, r := range roles {
		v := m.versions[r]
		isVerbatim := func(i Index) bool { return v.Kind(i) == xmltext.Text && v.isVerbatim(i) }
		if slices.ContainsFunc(v.list(n[r], content), isVerbatim) {
			return true
		}
	}
	return false
}

func (m *merger) newProse(owner node, verbatim bool, read func(role, *tokens)) *prose {
	p := &prose{merger: m, owner: owner}
	codes := map[symbol]uint32{}
	for _, r := range roles {
		t := newTokens(verbatim)
		if owner.in(r) {
			read(r, t)
			p.rows[r] = row{present: true, gaps: t.gaps}
		}
		p.tokens[r] = t
		p.codes[r] = make([]uint32, len(t.list))
		for at, token := range t.list {
			if _, known := codes[token.symbol]; !known {
				codes[token.symbol] = uint32(len(codes))
			}
			p.codes[r][at] = codes[token.symbol]
		}
	}
	return p
}

// step is a token of the result or, if it has a region, a conflict.
type step struct {
	spot spot
	// place is its spot as far as gaps go. A word that is put for another stands in that one's place.
	place    spot
	conflict *region
}

// plan returns the steps that write the merged prose.
func (p *prose) plan() []step {
	if steps := p.steps(p.regions()); p.isSound(steps) {
		return steps
	}
	whole := p.whole()
	return []step{{conflict: &whole}}
}

func (p *prose) write(steps []step) {
	previous := start
	for at, s := range steps {
		if s.conflict != nil {
			p.writeConflict(*s.conflict)
			continue
		}
		p.writeGapAfter(steps[:at], previous, s.place)
		p.writeToken(s.spot)
		previous = s.place
	}
	p.writeGapAfter(steps, previous, p.rows.end())
}

// writeGapAfter writes the gap before a spot, unless the conflict before it has done so.
func (p *prose) writeGapAfter(done []step, x, y spot) {
	if len(done) == 0 || done[len(done)-1].conflict == nil {
		gap, _ := p.rows.between(x, y)
		p.out.write(gap)
	}
}

func (p *prose) whole() region {
	r := region{changed: [3]bool{ours: true, theirs: true}}
	for _, role := range roles {
		r.spans[role] = span{to: len(p.codes[role])}
	}
	return r
}

func (p *prose) steps(regions []region) (steps []step) {
	for _, r := range regions {
		our, their := r.spans[ours], r.spans[theirs]
		switch {
		case (r.changed[ours] || r.changed[theirs]) && p.holdsDispute(r):
			steps = addConflict(steps, r)
		case !r.changed[ours] && !r.changed[theirs]:
			steps = addTokens(steps, r, base, ours, theirs)
		case !r.changed[theirs]:
			steps = addTokens(steps, r, ours)
		case !r.changed[ours]:
			steps = addTokens(steps, r, theirs)
		case slices.Equal(p.codes[ours][our.from:our.to], p.codes[theirs][their.from:their.to]):
			steps = addTokens(steps, r, ours, theirs)
		case p.areOnlyNodes(r):
			steps = p.addNodes(steps, r)
		default:
			steps = addConflict(steps, r)
		}
	}
	return steps
}

// addTokens adds the tokens of a region, which some versions have alike.
func addTokens(steps []step, r region, from ...role) []step {
	for i := range r.spans[from[0]].length() {
		s := spot{missing, missing, missing}
		for _, role := range from {
			s[role] = r.spans[role].from + i
		}
		place := s
		if r.spans[ours].length() == r.spans[base].length() && r.spans[theirs].length() == r.spans[base].length() {
			place = spot{r.spans[base].from + i, r.spans[ours].from + i, r.spans[theirs].from + i}
		}
		steps = append(steps, step{spot: s, place: place})
	}
	return steps
}

// addConflict adds a conflict. One that follows another extends it, as each writes the gaps on both its sides.
func addConflict(steps []step, r region) []step {
	if len(steps) == 0 || steps[len(steps)-1].conflict == nil {
		return append(steps, step{conflict: &r})
	}
	last := steps[len(steps)-1].conflict
	for _, role := range roles {
		last.spans[role].to = r.spans[role].to
	}
	return steps
}

func (p *prose) holdsDispute(r region) bool {
	isDisputed := func(t token) bool { return !t.isWord() && p.disputed[t.symbol.node] }
	return slices.ContainsFunc(p.slice(ours, r.spans[ours]), isDisputed) || slices.ContainsFunc(p.slice(theirs, r.spans[theirs]), isDisputed)
}

func (p *prose) areOnlyNodes(r region) bool {
	return !slices.ContainsFunc(roles[:], func(role role) bool { return slices.ContainsFunc(p.slice(role, r.spans[role]), token.isWord) })
}

// addNodes adds the nodes of a region without words that belong here: ours, and then the rest of theirs.
func (p *prose) addNodes(steps []step, r region) []step {
	added := map[node]int{}
	for _, side := range sides {
		for at := r.spans[side].from; at < r.spans[side].to; at++ {
			n := p.tokens[side].list[at].symbol.node
			if _, twice := added[n]; !twice && p.belongs(n) {
				added[n] = len(steps)
				steps = append(steps, step{spot: spot{missing, missing, missing}})
			}
			if i, found := added[n]; found {
				steps[i].spot[side] = at
				steps[i].place = steps[i].spot
			}
		}
	}
	return steps
}

// belongs reports whether a node is to stand in this prose.
func (p *prose) belongs(n node) bool {
	if !n.survives() {
		return false
	}
	parent := p.parent(n)
	return parent == p.owner || p.tokens[ours].opened[parent] || p.tokens[theirs].opened[parent]
}

// isSound reports whether the steps may be taken, although they were found word by word. Each node that
// belongs here must come once. A single value, or text whose CDATA sections have changed, must be one side's.
func (p *prose) isSound(steps []step) bool {
	if p.bothChanged() && (p.tokens[base].isValue() || p.sections(ours) != p.sections(base) || p.sections(theirs) != p.sections(base)) {
		return false
	}
	for _, side := range sides {
		times := map[node]int{}
		for _, s := range steps {
			for _, t := range p.tokensOf(s, side) {
				if t.isWord() || p.disputed[t.symbol.node] {
					continue
				}
				times[t.symbol.node]++
				if times[t.symbol.node] > 1 || s.conflict == nil && !p.belongs(t.symbol.node) {
					return false
				}
			}
		}
		for _, t := range p.tokens[side].list {
			if n := t.symbol.node; !t.isWord() && !p.disputed[n] && p.belongs(n) && times[n] == 0 {
				return false
			}
		}
	}
	return true
}

// bothChanged reports whether each side has changed the tokens, and not in the same way.
func (p *prose) bothChanged() bool {
	differ := func(a, b role) bool { return !slices.Equal(p.untagged(a), p.untagged(b)) }
	return differ(base, ours) && differ(base, theirs) && differ(ours, theirs) && !p.areOnlyNodes(p.whole())
}

// sections counts the CDATA sections, in which the same words are spelt otherwise.
func (p *prose) sections(r role) (count int) {
	for _, t := range p.tokens[r].list {
		count += strings.Count(t.spelling, cdataOpen)
	}
	return count
}

// tokensOf returns what a step writes if conflicts go one side's way.
func (p *prose) tokensOf(s step, side role) []token {
	if s.conflict != nil {
		return p.slice(side, s.conflict.spans[side])
	}
	holder := s.spot.node().holder()
	return p.tokens[holder].list[s.spot[holder]:][:1]
}

// node returns the spot in the form that choose takes.
func (s spot) node() node {
	n := nowhere
	for _, r := range roles {
		if s[r] != missing {
			n[r] = Index(s[r])
		}
	}
	return n
}

func (p *prose) writeToken(s spot) {
	holder := s.node().holder()
	if t := p.tokens[holder].list[s[holder]]; !t.isWord() {
		p.writeNode(t.symbol.node)
		return
	}
	p.writeWords(chooseFormat(s.node(), func(r role) string { return p.tokens[r].list[s[r]].spelling }))
}

// writeConflict writes a region as each side has it, with the gaps before and after it.
func (p *prose) writeConflict(r region) {
	if !p.holdsDispute(r) {
		p.report(p.owner, "two values", ours, p.tell(ours, r), p.tell(theirs, r))
	}
	p.writeBothWays(func(side role) {
		t := p.tokens[side]
		for at := r.spans[side].from; at < r.spans[side].to; at++ {
			p.out.write(t.gaps[at])
			if token := t.list[at]; token.isWord() {
				p.writeWords(token.spelling)
			} else if n := token.symbol.node; p.disputed[n] || p.belongs(n) {
				p.writeNode(n)
			}
		}
		p.out.write(t.gaps[r.spans[side].to])
	})
}

func (p *prose) tell(side role, r region) deed {
	if p.kind(p.owner) == xmltext.Attribute && r == p.whole() {
		return didWith("wrote", p.versions[side].Meaning(p.owner[side]))
	}
	var words []string
	for _, t := range p.slice(side, r.spans[side]) {
		if t.isWord() {
			words = append(words, strings.TrimSpace(t.symbol.word))
		} else {
			words = append(words, "<"+p.name(t.symbol.node)+"…>")
		}
	}
	if len(words) == 0 {
		return did("removed the words")
	}
	return didWith("wrote", strings.Join(words, " "))
}
