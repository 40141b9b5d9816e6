package keypath

import (
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// snapshot lets package keys read the Namer's view.
type snapshot struct{ *Namer }

func (s snapshot) Shape(node keys.Node) *xmltext.Shape { return s.view.Shape(graph.Row(node)) }

func (s snapshot) Meaning(node keys.Node) string { return s.view.Meaning(graph.Row(node)) }

func (s snapshot) Text(element keys.Node) (string, bool) { return s.view.OnlyText(graph.Row(element)) }

func (s snapshot) AppendChildren(children []keys.Node, parent keys.Node, most int) []keys.Node {
	for edge := s.view.First(graph.Row(parent)); edge != graph.None && most > 0; edge = s.view.Next(edge) {
		s.work++
		children = append(children, keys.Node(s.view.Node(edge)))
		most--
	}
	return children
}

// subject is an element that needs a key.
type subject struct {
	trail  []graph.Row
	node   graph.Row
	family *family
	group  *group
	fields []keys.Field
}

// key returns the predicates that pick the element at the end of a trail from its group, or "",
// and whether they need nothing but the element itself to do so.
func (n *Namer) key(trail []graph.Row, f *family, g *group) (predicates string, alone bool) {
	e := subject{trail: trail, node: n.view.Node(trail[len(trail)-1]), family: f, group: g}
	e.fields = n.finder.Fields(keys.Node(e.node), nil)
	if key := n.namedKey(e); key != "" {
		return key, true
	}
	if g.size == 1 {
		return "", false
	}
	if key := n.labelKey(e); key != "" {
		return key, false
	}
	for _, chosen := range n.chosenKeys(f, g) {
		if key := n.predicates(e, chosen); key != "" {
			return key, true
		}
	}
	// What is no key to the whole family may still tell this element from the rest.
	if key := n.uniqueField(e, keys.Likely); key != "" {
		return key, true
	}
	if key, alone := n.sharedKey(e); key != "" {
		return key, alone
	}
	e.fields = n.finder.FieldsAndItems(keys.Node(e.node), e.fields)
	return n.uniqueField(e, keys.Unmarked), true
}

// namedKey returns a key that the names of the fields decide, which spares a survey of the family.
func (n *Namer) namedKey(e subject) string {
	var marked []keys.Field
	for _, f := range e.fields {
		if f.Marked() && (e.group.size > 1 || f.Place == keys.InAttribute) && n.usable(e, f) {
			marked = append(marked, f)
		}
	}
	if len(marked) == 0 {
		return ""
	}
	best := slices.MinFunc(marked, keys.Compare)
	decided := len(marked) == 1 && best.Tier < keys.Likely || best.Tier <= keys.Identifier
	if e.group.size == 1 || decided && n.isUnique(e, n.fieldOf(best)) {
		return n.predicate(n.fieldOf(best))
	}
	return ""
}

// labelKey names a value of a property list by the label before it.
func (n *Namer) labelKey(e subject) string {
	if e.family.labels == nil {
		e.family.labels = n.labelsOf(e.family.parent)
	}
	label, labelled := e.family.labels[e.node]
	if !labelled || n.changed(label) {
		return ""
	}
	text := n.view.StringValue(label)
	if !fitsPath(text, n.rules.LongestKey) {
		return ""
	}
	return "[preceding-sibling::*[1]=" + Literal(text) + "]"
}

// labelsOf returns the label of each value, if a parent's elements are labels and values by turns.
func (n *Namer) labelsOf(parent graph.Row) map[graph.Row]graph.Row {
	labels := map[graph.Row]graph.Row{}
	entries := n.finder.Entries(keys.Node(parent))
	for _, entry := range entries {
		value := graph.Row(entry.Values[0])
		if _, twice := labels[value]; twice || len(entry.Values) > 1 {
			return map[graph.Row]graph.Row{}
		}
		labels[value] = graph.Row(entry.Label)
	}
	return labels
}

// chosenKeys returns the keys that the first elements of a group show it to have.
func (n *Namer) chosenKeys(f *family, g *group) []keys.Key {
	if !g.surveyed {
		g.chosen, g.surveyed = n.choose(n.sampleOf(f, g)), true
	}
	return g.chosen
}

func (n *Namer) choose(elements []graph.Row) []keys.Key {
	nodes := make([]keys.Node, len(elements))
	for i, element := range elements {
		nodes[i] = keys.Node(element)
	}
	survey := keys.NewSurvey(n.rules)
	survey.Add(n.finder, nodes, keys.Both)
	return survey.Choose(false).Keys
}

// predicates writes an element's value for a key, or returns "" if that does not select just the element.
func (n *Namer) predicates(e subject, key keys.Key) string {
	parts := key.Of(e.fields)
	if len(parts) == 0 || !n.usable(e, parts[0]) {
		return ""
	}
	first := n.fieldOf(parts[0])
	if (len(key.Parts) == 1 || parts[0].Marked()) && n.isUnique(e, first) {
		return n.predicate(first)
	}
	if len(key.Parts) == 1 {
		return ""
	}
	var text string
	for _, part := range key.Parts {
		at := slices.IndexFunc(parts, func(f keys.Field) bool { return f.ID == part.ID && f.Place == part.Place })
		switch {
		case at >= 0 && n.usable(e, parts[at]):
			text += n.predicate(n.fieldOf(parts[at]))
		case at < 0 && n.lacksAttribute(e.node, part):
			text += "[not(@" + part.Name + ")]"
		default:
			return ""
		}
	}
	if !n.isUniqueTuple(e, key) {
		return ""
	}
	return text
}

// lacksAttribute reports whether a part of a key is an attribute, with no prefix, that an element does not have.
func (n *Namer) lacksAttribute(element graph.Row, part keys.Field) bool {
	return part.Place == keys.InAttribute && !strings.Contains(part.Name, ":") && n.view.Attribute(element, part.Name) == graph.None
}

// uniqueField returns a field, of a tier or better, whose value no sibling has. Of several it takes the
// one that siblings repeat least, and then the best named.
func (n *Namer) uniqueField(e subject, worst keys.Tier) string {
	var key string
	leastRepeats := 0
	candidates := make([]keys.Field, 0, 8) // on the stack, and enough for most elements
	for _, candidate := range e.fields {
		if candidate.Tier <= worst {
			candidates = append(candidates, candidate)
		}
	}
	slices.SortStableFunc(candidates, keys.Compare)
	for _, candidate := range candidates {
		if !n.usable(e, candidate) {
			continue
		}
		f := n.fieldOf(candidate)
		if !n.isUnique(e, f) {
			continue
		}
		repeats := n.censusOf(e, f.place).repeats[n.nameOf(f)]
		if key == "" || repeats < leastRepeats {
			key, leastRepeats = n.predicate(f), repeats
		}
	}
	return key
}

// sharedKey returns a name that a few siblings share, with what tells the element from them or
// else its position among them.
func (n *Namer) sharedKey(e subject) (predicates string, alone bool) {
	for _, candidate := range e.fields {
		if candidate.Tier > keys.Conventional || !n.usable(e, candidate) {
			continue
		}
		f := n.fieldOf(candidate)
		sharers := n.sharersOf(e, f)
		if len(sharers) == 0 {
			continue
		}
		if qualifier := n.qualifier(e, sharers); qualifier != "" {
			return n.predicate(f) + qualifier, true
		}
		return n.predicate(f) + positionOf(slices.Index(sharers, e.node)+1, len(sharers)), false
	}
	return "", false
}

// qualifier returns the predicate of an attribute that tells an element from the few that share its name, or "".
func (n *Namer) qualifier(e subject, sharers []graph.Row) string {
	few := e
	few.group = &group{size: len(sharers), nodes: sharers}
	few.family = &family{}
	few.fields = slices.DeleteFunc(slices.Clone(e.fields), func(f keys.Field) bool { return f.Place != keys.InAttribute })
	return n.uniqueField(few, keys.Unmarked)
}

// usable reports whether a field of an element may stand in its path.
func (n *Namer) usable(e subject, candidate keys.Field) bool {
	if candidate.Place == keys.InOwnText || n.changed(graph.Row(candidate.Node)) || n.finder.IsMarkedUp(keys.Node(e.node), candidate) {
		return false
	}
	longest := n.rules.LongestOther
	if candidate.Marked() {
		longest = n.rules.LongestKey
	}
	f := n.fieldOf(candidate)
	return fitsPath(f.value, longest) && n.reachable(e.trail, f)
}

func fitsPath(value string, longest int) bool {
	return len(value) <= longest && !strings.ContainsFunc(value, unicode.IsControl)
}

// reachable reports whether a field's plain name selects it.
func (n *Namer) reachable(trail []graph.Row, f field) bool {
	if f.place == keys.InAttribute {
		return !strings.Contains(f.name, ":") || n.selects(f.name, variant{name: f.name}, trail)
	}
	if f.place == keys.InHeading {
		if !n.selects(n.view.Name(f.above), n.variantOf(f.above), trail) {
			return false
		}
		trail = append(slices.Clip(trail), f.above)
	}
	return n.selects(f.name, n.variantOf(f.node), trail)
}

func (n *Namer) predicate(f field) string { return "[" + n.spell(f) + "=" + Literal(f.value) + "]" }

func (n *Namer) spell(f field) string {
	switch f.place {
	case keys.InAttribute:
		return "@" + f.name
	case keys.InChild:
		return f.name
	}
	return n.view.Name(f.above) + "/" + f.name
}
