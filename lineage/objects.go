package lineage

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// An object that spells an entity's name may be that entity, or a literal that equals it by
// accident: Burma's name is "Burma", and a firm has 1 employee where another firm has the id 1.
// One cell cannot show which, so it is decided for each property, from all its objects.

// objectKind is what a property, or a row, has as its object.
type objectKind uint8

const (
	unsaid objectKind = iota
	entityKind
	literalKind
)

func (k objectKind) String() string { return [...]string{"", "entity", "literal"}[k] }

func parseObjectKind(cell string) (objectKind, error) {
	if cell == "" {
		return unsaid, nil
	}
	for kind := unsaid; kind <= literalKind; kind++ {
		if folded(cell) == kind.String() {
			return kind, nil
		}
	}
	return unsaid, fmt.Errorf(`got the object_kind %q, want "entity", "literal" or nothing`, cell)
}

// objects is a tally of one property's objects.
type objects struct {
	// said is what the first of its rows that says so holds. It stands for the rows that do not.
	said objectKind
	// values counts the objects, and matches those that spell an entity's name.
	values, matches int
	// Of the matches, these are their own subject, or a number as small as counts and ids both are.
	own, small int
}

// smallFactor times the number of entities bounds the small numbers. Ids that are larger lie
// so far apart that a quantity seldom equals one.
const smallFactor = 10

// count adds an object. Its match is the entity that it spells, or None.
func (o *objects) count(b *Base, subject, match Term) {
	o.values++
	if match == None {
		return
	}
	o.matches++
	if match == subject {
		o.own++
	}
	text := b.Text(match)
	if !isDigits(text) || len(text) > 1 && text[0] == '0' { // no count is written 007
		return
	}
	if n, err := strconv.Atoi(text); err == nil && n <= smallFactor*b.entities.count {
		o.small++
	}
}

// decide says what the property's matches are. If that is unclear they are literals, which join
// nothing, and the doubt says why.
func (o *objects) decide(property string) (kind objectKind, doubt string) {
	const fewestShare = 4 // one value in so many must match
	few := o.matches*fewestShare < o.values
	switch {
	case o.said != unsaid:
		return o.said, ""
	case isRelation(property):
		return entityKind, ""
	case o.matches == 0, isForNames(property):
		return literalKind, ""
	case o.small == o.matches && few:
		return literalKind, ""
	case o.small == o.matches:
		return literalKind, "are numbers that are also ids"
	case o.own == o.matches && o.own > 1:
		return literalKind, ""
	case 2*o.own > o.matches:
		return literalKind, "mostly repeat their subject"
	case few:
		return literalKind, fmt.Sprintf("name an entity in only %d of %d rows", o.matches, o.values)
	}
	return entityKind, ""
}

// isForNames reports whether a property says what something is called, as name and skos:prefLabel do.
func isForNames(property string) bool {
	property = strings.ToLower(property)
	return slices.ContainsFunc([]string{"name", "label", "title"}, func(end string) bool { return strings.HasSuffix(property, end) })
}
