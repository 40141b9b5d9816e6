package coalesce

import (
	"fmt"
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/query/querytext"
)

// slot is what a match fills: a variable, with all that "=" equates it to, or one use of a
// constant. It holds a literal, or entities that must be taken as one. A constant that names
// an entity is a slot like any other, which holds that entity from the start.
type slot struct {
	constants []string
	entity    bool // it is some atom's subject
	property  bool // it is some atom's attribute name
	single    bool // it stands for a name, so it never coalesces
	ignored   bool // it is used once, so anything will do, and it is never filled
}

const noSlot = -1

// The places in an atom.
const (
	subjectPlace = iota
	propertyPlace
	objectPlace
)

// atom is one attribute of one entity: a slot for each place.
type atom [3]int

// operand is a slot, or else a text.
type operand struct {
	slot int
	text string
}

type comparison struct {
	left, right operand
	operator    querytext.Operator
	offset      int // in the query
}

type resolver struct {
	*parser
	query     *Query
	variables map[string]int // the slots of the atoms' variables
}

// resolve gives each term its slot.
func (p *parser) resolve() *Query {
	r := resolver{parser: p, query: &Query{text: p.Text}, variables: map[string]int{}}
	r.declareVariables()
	for _, c := range p.body {
		r.addAtoms(c)
	}
	for _, c := range p.conditions {
		r.addCondition(c)
	}
	for i, t := range p.head {
		isName := i%2 == 1 // after the entity, names and values take turns
		r.addToHead(t, isName)
	}
	r.markIgnored()
	return r.query
}

func (r *resolver) markIgnored() {
	q := r.query
	uses := map[int]int{}
	for _, o := range q.head {
		uses[o.slot]++
	}
	for _, c := range q.comparisons {
		uses[c.left.slot]++
		uses[c.right.slot]++
	}
	for _, a := range q.atoms {
		for _, slot := range a {
			uses[slot]++
		}
	}
	for _, a := range q.atoms {
		for place, slot := range a {
			s := &q.slots[slot]
			s.ignored = uses[slot] == 1 && s.constants == nil && (place == subjectPlace || !s.entity)
		}
	}
}

func (r *resolver) declareVariables() {
	for _, t := range slices.Concat(r.body...) {
		if _, ok := r.variables[t.text]; t.variable && !ok {
			r.variables[t.text] = r.newSlot()
		}
	}
	for _, c := range r.conditions {
		if c.operator == querytext.Equal && c.left.variable && c.right.variable {
			kept, dropped := r.variable(c.left), r.variable(c.right)
			for name, slot := range r.variables {
				if slot == dropped {
					r.variables[name] = kept
				}
			}
		}
	}
}

func (r *resolver) newSlot(constants ...string) int {
	r.query.slots = append(r.query.slots, slot{constants: constants})
	return len(r.query.slots) - 1
}

func (r *resolver) variable(t term) int {
	slot, ok := r.variables[t.text]
	if !ok {
		r.Fail(t.offset, fmt.Errorf("%s is unbound: no atom of the body has it%s", t.text, r.suggestion(t.text)))
		return r.newSlot()
	}
	return slot
}

// suggestion keeps quiet about names of one letter, which are all near each other.
func (r *resolver) suggestion(variable string) string {
	if len(variable) <= len("$x") {
		return ""
	}
	return diag.Suggest(variable, maps.Keys(r.variables))
}

func (r *resolver) mention(t term, role querytext.Role) {
	r.query.names = append(r.query.names, querytext.Name{Text: t.text, Offset: t.offset, Role: role})
}

func (r *resolver) addAtoms(c clause) {
	q := r.query
	slotOf := func(t term, role querytext.Role) int {
		if t.variable {
			return r.variable(t)
		}
		r.mention(t, role)
		return r.newSlot(t.text)
	}
	subject := slotOf(c[0], querytext.Entity)
	q.slots[subject].entity = true
	for pair := range slices.Chunk(c[1:], 2) {
		a := atom{subject, slotOf(pair[0], querytext.Property), slotOf(pair[1], querytext.AnyTerm)}
		q.slots[a[propertyPlace]].property, q.slots[a[propertyPlace]].single = true, true
		q.atoms = append(q.atoms, a)
	}
}

func (r *resolver) operand(t term) operand {
	if t.variable {
		return operand{slot: r.variable(t)}
	}
	return operand{slot: noSlot, text: t.text}
}

func (r *resolver) addCondition(c condition) {
	q := r.query
	left, right := r.operand(c.left), r.operand(c.right)
	if c.operator != querytext.Equal || left.slot == noSlot && right.slot == noSlot {
		q.comparisons = append(q.comparisons, comparison{left: left, right: right, operator: c.operator, offset: c.offset})
		return
	}
	if left.slot == noSlot {
		left, c.right = right, c.left
	}
	if !c.right.variable {
		q.slots[left.slot].constants = append(q.slots[left.slot].constants, c.right.text)
		r.mention(c.right, querytext.AnyTerm)
	}
}

func (r *resolver) addToHead(t term, isName bool) {
	q, o := r.query, r.operand(t)
	switch {
	case isName && o.slot != noSlot:
		q.slots[o.slot].single = true
	case !isName && o.slot == noSlot:
		// A constant that the body has too stands for whatever it was taken as one with there.
		for i, s := range q.slots {
			if !s.property && slices.Contains(s.constants, o.text) && (o.slot == noSlot || s.entity && !q.slots[o.slot].entity) {
				o.slot = i
			}
		}
	}
	q.head = append(q.head, o)
}
