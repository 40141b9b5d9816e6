package merge

import (
	"slices"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file merges prose in which one side has marked words up, and the other has edited those words.
// The new elements are opened: their tags become tokens, with their words between them.

// markupSide returns the one side that has added elements to some prose, or base.
func (m *merger) markupSide(element node) role {
	var adds [3]bool
	for _, side := range sides {
		adds[side] = slices.ContainsFunc(m.children(side, element, content), m.isNewMarkup)
	}
	switch {
	case adds[ours] && !adds[theirs]:
		return ours
	case adds[theirs] && !adds[ours]:
		return theirs
	}
	return base
}

func (m *merger) isNewMarkup(n node) bool {
	holder := n.holder()
	v := m.versions[holder]
	isNew := !n.in(base) && !n.inBothSides() && !m.disputed[n]
	return isNew && v.Kind(n[holder]) == xmltext.Element && v.holdsText(n[holder])
}

// readContent adds an element's content in one version to some tokens. It opens new markup if it is told to.
func (m *merger) readContent(t *tokens, r role, element node, opens bool) {
	v := m.versions[r]
	for _, child := range m.children(r, element, content) {
		t.addSpace(v.lead(child[r]))
		switch {
		case v.Kind(child[r]) == xmltext.Text:
			t.addText(v.spelling(child[r]), true)
		case opens && m.isNewMarkup(child):
			startTag, endTag := v.tags(child[r])
			t.addTag(child, startTag)
			m.readContent(t, r, child, opens)
			t.addTag(child, endTag)
		default:
			t.addNode(child)
		}
	}
	t.addSpace(v.tail(element[r]))
}

// tags returns the tags of an element that has content.
func (v *version) tags(element Index) (startTag, endTag string) {
	first := v.Content(element)
	contentStart := int(v.start[first]) - len(v.lead(first))
	return v.Text()[v.start[element]:contentStart], "</" + v.Name(element) + v.Shape(element).End + ">"
}

// addTag adds a tag, which is written as a word is, and equals no word.
func (t *tokens) addTag(element node, tag string) {
	t.add(token{symbol: symbol{word: "\x00" + tag, node: nowhere}, spelling: tag, isTag: true})
	if t.opened == nil {
		t.opened = map[node]bool{}
	}
	t.opened[element] = true
}

// isOnlyTags reports whether a side's hunk inserts tags and nothing else.
func (p *prose) isOnlyTags(side role, h hunk) bool {
	return h.old.length() == 0 && !slices.ContainsFunc(p.slice(side, h.new), func(t token) bool { return !t.isTag })
}

// untagged returns the codes of a version's tokens, but for tags.
func (p *prose) untagged(r role) (codes []uint32) {
	for at, t := range p.tokens[r].list {
		if !t.isTag {
			codes = append(codes, p.codes[r][at])
		}
	}
	return codes
}
