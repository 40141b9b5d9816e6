package named

import (
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file has the changes to how a document is spelt, which leave its meaning alone.

// isSpace reports whether XML takes a character for white space. A no-break space is none.
func isSpace(r rune) bool { return r == ' ' || r == '\n' || r == '\t' || r == '\r' }

// SameWords reports whether two texts differ in nothing but the white space around their words.
func SameWords(old, new string) bool {
	for old != "" || new != "" {
		var a, b string
		a, old = cutWord(old)
		b, new = cutWord(new)
		if a != b {
			return false
		}
	}
	return true
}

func cutWord(text string) (word, rest string) {
	text = strings.TrimLeftFunc(text, isSpace)
	if end := strings.IndexFunc(text, isSpace); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// IsOfSpace reports whether an edit changes nothing but white space.
func IsOfSpace(m *treediff.Match, e treediff.Edit) bool {
	oldDocument, newDocument := m.Documents()
	old, new := side{Document: oldDocument}, side{Document: newDocument}
	switch e.Op {
	case treediff.Update:
		return SameWords(old.value(e.Old), new.value(e.New))
	case treediff.Remove:
		return old.Kind(e.Old) == xmltext.Text && xmltext.IsBlank(old.Meaning(e.Old))
	case treediff.Create, treediff.Move:
		return new.Kind(e.New) == xmltext.Text && xmltext.IsBlank(new.Meaning(e.New))
	}
	return false
}

func (f *finder) findReflow() {
	var edits []int
	for at, e := range f.free {
		s, node := f.subject(e)
		if IsOfSpace(f.match, e) && !s.preservesSpace(node) {
			edits = append(edits, at)
		}
	}
	f.claim(Group{Kind: Reflow, Edits: edits})
}

// expanded is a name with its namespace in place of its prefix.
type expanded struct{ uri, local string }

// expand resolves a qualified name where a node stands. It reports false if the name has no namespace.
func (s *side) expand(at Index, name string) (expanded, bool) {
	prefix, local := xmltext.SplitName(name)
	uri := s.inherited(at, xmltext.Declaration(prefix))
	return expanded{uri: uri, local: local}, uri != ""
}

// reprefixing collects the edits of a reprefix.
type reprefixing struct {
	*finder
	found []int
	uris  map[string]bool // the namespaces that have another prefix
}

func (f *finder) findReprefix() {
	r := reprefixing{finder: f, uris: map[string]bool{}}
	var declarations []int
	var attributes buckets[prefixedAttribute, int]
	for at, e := range f.free {
		s, node := f.subject(e)
		_, declares := xmltext.DeclaredPrefix(s.Name(node))
		switch kind := s.Kind(node); {
		case kind == xmltext.Attribute && declares:
			declarations = append(declarations, at)
		case e.Op == treediff.Rename && (kind == xmltext.Element || kind == xmltext.Attribute && r.bothPrefixed(e)):
			r.compare(at, f.old.Name(e.Old), f.new.Name(e.New))
		case kind == xmltext.Attribute && e.Op != treediff.Update && strings.Contains(s.Name(node), ":"):
			attributes.add(r.prefixedAttribute(s, node), at)
		}
	}
	// The comparison takes some renamed attributes, such as those that say "true", for one that went and one that came.
	for attribute, edits := range attributes.all {
		if len(edits) == 2 && attribute.uri != "" {
			r.found = append(r.found, edits...)
			r.uris[attribute.uri] = true
		}
	}
	r.addDeclarations(declarations)
	if len(r.found) > 0 {
		r.addValues()
		f.claim(Group{Kind: Reprefix, Edits: distinct(r.found)})
	}
}

// bothPrefixed tells the attributes that are in a namespace, since the default one is not for them.
func (r *reprefixing) bothPrefixed(e treediff.Edit) bool {
	return strings.Contains(r.old.Name(e.Old), ":") && strings.Contains(r.new.Name(e.New), ":")
}

// compare takes an edit if the names before and after it mean the same.
func (r *reprefixing) compare(at int, oldName, newName string) {
	_, oldLocal := xmltext.SplitName(oldName)
	_, newLocal := xmltext.SplitName(newName)
	if oldLocal != newLocal {
		return
	}
	old, bound := r.old.expand(r.edits[at].Old, oldName)
	new, _ := r.new.expand(r.edits[at].New, newName)
	if bound && old == new {
		r.found = append(r.found, at)
		r.uris[old.uri] = true
	}
}

// prefixedAttribute is all of an attribute but its prefix.
type prefixedAttribute struct {
	expanded
	element Index // in the new tree
	value   string
}

func (r *reprefixing) prefixedAttribute(s *side, node Index) prefixedAttribute {
	attribute := prefixedAttribute{element: s.parent(node), value: s.Meaning(node)}
	attribute.expanded, _ = s.expand(node, s.Name(node))
	if s == r.old {
		attribute.element = r.match.New(attribute.element)
	}
	return attribute
}

// addDeclarations takes the edits to declarations whose namespaces go on under another prefix.
func (r *reprefixing) addDeclarations(declarations []int) {
	dropped := map[string]string{} // a declaration's name, by namespace
	for _, at := range declarations {
		if e := r.edits[at]; e.Old != 0 {
			dropped[r.old.Meaning(e.Old)] = r.old.Name(e.Old)
		}
	}
	for _, at := range declarations {
		if e := r.edits[at]; e.New != 0 {
			uri := r.new.Meaning(e.New)
			r.uris[uri] = r.uris[uri] || isPrefixForPrefix(dropped[uri], r.new.Name(e.New))
		}
	}
	for _, at := range declarations {
		e := r.edits[at]
		oldGoesOn := e.Old == 0 || r.uris[r.old.Meaning(e.Old)]
		newWasThere := e.New == 0 || r.uris[r.new.Meaning(e.New)]
		if oldGoesOn && newWasThere {
			r.found = append(r.found, at)
		}
	}
}

// isPrefixForPrefix reports whether two declarations are of different prefixes. To add or drop a
// default namespace, with no name changed, puts elements into another.
func isPrefixForPrefix(old, new string) bool {
	return old != new && strings.Contains(old, ":") && strings.Contains(new, ":")
}

// addValues takes the updates of values that are qualified names, as in xsi:type="d:Part".
func (r *reprefixing) addValues() {
	for at, e := range r.free {
		if e.Op != treediff.Update {
			continue
		}
		old, new := r.old.value(e.Old), r.new.value(e.New)
		if xmltext.IsQName(old) && xmltext.IsQName(new) {
			r.compare(at, old, new)
		}
	}
}
