package web

import (
	"fmt"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/lineage"
)

// example is a query to click. Examples use the data's own names, so that they have answers.
type example struct{ Text, Meaning, URL string }

func newExample(links links, language, text, meaning string) example {
	return example{Text: text, Meaning: meaning, URL: links.To("/query", "lang", language, "q", text)}
}

// examples reads only the history, so that an empty form does not wait for the evolution base.
func (d *document) examples(language string) (examples []example) {
	add := func(text, meaning string) {
		examples = append(examples, newExample(d.links, language, text, meaning))
	}
	element, change := d.lastChanged()
	id, name := element.ID(), element.Name()
	switch language {
	case coalesceLanguage:
		add(fmt.Sprintf("%d($p:$v) :- %[1]d($p:$v)", id),
			fmt.Sprintf("All that the %s element &%d has ever said, the earliest first", name, id))
		return examples
	case conceptLanguage:
		add(fmt.Sprintf("self::%d/forward*", id), fmt.Sprintf("The phases of the %s element &%d, and what came of them", name, id))
		add(everyLink, everyLinkMeaning)
		return examples
	}
	if !xmltext.IsNCName(name) {
		name = "*[name()='" + name + "']" // its prefix may be bound only further down
	}
	add("//"+name, "These elements as they are now")
	if change.Name != "" {
		changed := "/descendant-or-self::node()"
		switch change.Node.Kind() {
		case "element":
			changed = "//*"
		case "attribute":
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
func (d *document) lastChanged() (element c2d.Node, change c2d.Event) {
	for event := range d.Events() {
		if change.Name == "" && xmltext.IsNCName(event.Name) {
			change = event
		}
		isBasic := event.Subject != nil || event.Kind == c2d.ChangeUpdate || event.Kind == c2d.ChangeRename
		if !isBasic {
			continue
		}
		changed := event.Node
		if changed.Kind() == "attribute" {
			changed, _ = changed.Parent()
		}
		now, err := d.Node(changed.ID(), d.Now())
		if err == nil && now.Kind() == "element" && now.Present() {
			return now, change
		}
	}
	top, _ := d.Node(0, d.Now()) // the document node is always there
	for child := range top.Content() {
		if child.Kind() == "element" {
			return child, change
		}
	}
	return top, change
}

func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `""`).Replace(text) + `"`
}

// examples are those for a facts file.
func (b base) examples(language string) (examples []example) {
	add := func(text, meaning string) {
		examples = append(examples, newExample(b.links, language, text, meaning))
	}
	entity, fact := b.sample()
	if language == conceptLanguage {
		if entity != lineage.None {
			name := quote(b.ShortText(entity))
			add("self::"+name+"/backward*", "An entity and all that it came from")
			add("Select ?Y, ?Z ("+name+", backward*, ?Y) OPT (?Y, next::"+quote(b.ShortText(fact.Property))+", ?Z)",
				"The same, with one of their facts")
		}
		add(everyLink, everyLinkMeaning)
		return examples
	}
	if entity != lineage.None {
		property := b.ShortText(fact.Property)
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
	rank := unfit
	consider := func(subject lineage.Term) {
		for fact := range b.Facts(subject, lineage.None, lineage.None) {
			if r := b.rank(fact); r > rank {
				entity, best, rank = subject, fact, r
			}
		}
	}
	const mostLinks = 100
	seen := 0
	for link := range b.Links(lineage.None, lineage.None) {
		consider(link.To)
		seen++
		if seen == mostLinks {
			break
		}
	}
	for t := lineage.Term(0); entity == lineage.None && int(t) < b.Len(); t++ {
		consider(t)
	}
	return entity, best
}

// How well a fact would name its subject in an example.
const (
	unfit = iota
	sharedValue
	uniqueValue
	uniqueName
)

func (b base) rank(fact lineage.Fact) int {
	if b.IsEntity(fact.Object) || len(b.Text(fact.Object)) > shortText {
		return unfit
	}
	for same := range b.Facts(lineage.None, fact.Property, fact.Object) {
		if same.Subject != fact.Subject {
			return sharedValue
		}
	}
	if b.Text(fact.Property) == "name" {
		return uniqueName
	}
	return uniqueValue
}
