package web

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/lineage"
)

// example is a query to click. Examples use the data's own names, so that they have answers.
type example struct{ Text, Meaning, URL string }

// examples reads only the graph, so that an empty form does not wait for the evolution base.
func (d *document) examples(language string) (examples []example) {
	add := func(text, meaning string) {
		examples = append(examples, example{text, meaning, d.links.To("/query", "lang", language, "q", text)})
	}
	element, change := d.lastChanged()
	id, name := d.graph.ID(element), d.graph.At(d.Now()).Name(element)
	switch language {
	case coalesceLanguage:
		add(fmt.Sprintf("%d($p:$v) :- %[1]d($p:$v)", id), fmt.Sprintf("All that the %s element &%d has ever said, the earliest first", name, id))
		return examples
	case conceptLanguage:
		add(fmt.Sprintf("self::%d/forward*", id), fmt.Sprintf("The phases of the %s element &%d, and what came of them", name, id))
		add(everyLink, everyLinkMeaning)
		return examples
	}
	if !xmltext.IsNCName(name) {
		name = keypath.ByName(name)
	}
	add("//"+name, "These elements as they are now")
	if change.Name != "" {
		changed := "/descendant-or-self::node()"
		if kind := d.graph.Kind(change.Node); kind == xmltext.Element {
			changed = "//*"
		} else if kind == xmltext.Attribute {
			changed = "//@*"
		}
		add("//"+name+"[ts() not covers {now}]", "Their versions that no longer hold")
		add("<//"+change.Name+">", "The changes of that name")
		add(changed+"[evo-before() <//"+change.Name+">]", "What those changes were made to, just before")
	}
	add("count(//*)", "The number of elements at every instant, as a plot")
	examples[len(examples)-1].URL += "&every=1"
	return examples
}

const everyLink, everyLinkMeaning = "Select ?X, ?Y (?X, forward, ?Y)", "Every entity that evolved, and into what"

// lastChanged returns the element that changed last, or else the root, and the last change, if there is one.
func (d *document) lastChanged() (element graph.Row, change graph.Change) {
	g, now := d.graph, d.graph.At(d.Now())
	for s := g.LastStep(); s > 0; s-- {
		c := g.Change(s)
		if change.Name == "" && c.Op != graph.Format && xmltext.IsNCName(c.Name) {
			change = c
		}
		if element = c.Node; g.Kind(element) == xmltext.Attribute {
			element = g.Parent(element)
		}
		if c.Op.IsBasic() && g.Kind(element) == xmltext.Element && now.Holds(element) {
			return element, change
		}
	}
	return now.RootElement(), change
}

func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `""`).Replace(text) + `"`
}

// examples are those for a facts file.
func (b base) examples(language string) (examples []example) {
	add := func(text, meaning string) {
		examples = append(examples, example{text, meaning, b.links.To("/query", "lang", language, "q", text)})
	}
	entity, fact := b.sample()
	if language == conceptLanguage {
		if entity != lineage.None {
			name := quote(b.Text(entity))
			add("self::"+name+"/backward*", "An entity and all that it came from")
			add("Select ?Y, ?Z ("+name+", backward*, ?Y) OPT (?Y, next::"+quote(b.Text(fact.Property))+", ?Z)", "The same, with one of their facts")
		}
		add(everyLink, everyLinkMeaning)
		return examples
	}
	if entity != lineage.None {
		property := b.Text(fact.Property)
		if !xmltext.IsNCName(property) {
			property = quote(property)
		}
		known := property + ":" + quote(b.Text(fact.Object))
		add(fmt.Sprintf("$x(%s:$v) :- $x(%s, %[1]s:$v)", property, known), "The values that one entity has had, through its lineage")
		add(fmt.Sprintf("$x($p:$v) :- $x(%s, $p:$v)", known), "All that is known of it, the nearest first")
	}
	add("$x(type:$t) :- $x(type:$t)", "Entities and their types")
	return examples
}

// sample returns an entity that evolved from another, if possible, and the fact that names it best.
func (b base) sample() (entity lineage.Term, best lineage.Fact) {
	entity = lineage.None
	rank := 0
	consider := func(subject lineage.Term) {
		for fact := range b.Facts(subject, lineage.None, lineage.None) {
			if r := b.rank(fact); r > rank {
				entity, best, rank = subject, fact, r
			}
		}
	}
	left := 100
	for link := range b.Links(lineage.None, lineage.None) {
		consider(link.To)
		if left--; left == 0 {
			break
		}
	}
	for t := lineage.Term(0); entity == lineage.None && int(t) < b.Len(); t++ {
		consider(t)
	}
	return entity, best
}

// rank says how well a fact would name its subject in an example: 0 is not at all.
func (b base) rank(fact lineage.Fact) int {
	if b.IsEntity(fact.Object) || len(b.Text(fact.Object)) > shortText {
		return 0
	}
	for same := range b.Facts(lineage.None, fact.Property, fact.Object) {
		if same.Subject != fact.Subject {
			return 1
		}
	}
	if b.Text(fact.Property) == "name" {
		return 3
	}
	return 2
}
