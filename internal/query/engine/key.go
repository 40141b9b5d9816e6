package engine

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/query/xpath"
)

// key is what every element that a step selects must have, as far as the step's syntax shows:
// a local name, and values in some fields. part[@id='x'][price > 1] has the key part[@id='x'].
// An element that has the key need not pass the step, since a key leaves out namespaces.
type key struct {
	layout
	values []*expr // by field; none depends on the context
	// labelled is set if the key is that of the element before, as in *[preceding-sibling::*[1]='x'].
	labelled bool
}

// layout is a key without its values. Keys of one layout share an index.
type layout struct {
	name   string // "" for any
	fields []field
}

// field is a path down from an element. With no steps, it is the element itself.
type field struct {
	steps   []fieldStep
	reading reading
}

type fieldStep struct {
	attribute bool
	name      string // local; "" for any
}

// reading is how a field's value is compared.
type reading byte

const (
	asString reading = 's'
	asNumber reading = 'n'
	asID     reading = 'i' // without the white space around it
)

// String tells layouts apart.
func (l layout) String() string {
	var b strings.Builder
	b.WriteString(l.name)
	for _, f := range l.fields {
		b.WriteByte(' ')
		b.WriteByte(byte(f.reading))
		for _, step := range f.steps {
			b.WriteByte('/')
			if step.attribute {
				b.WriteByte('@')
			}
			b.WriteString(step.name)
		}
	}
	return b.String()
}

// keyOf returns the key of a step on data, given its predicates before the first that asks for a position.
// It returns nil if the step has neither a name nor a field.
func (c *compiler) keyOf(x xpath.Step, filters []xpath.Expr) *key {
	if x.Test.Kind != xpath.NameTest {
		return nil
	}
	k := &key{layout: layout{name: x.Test.Name}}
	var label *key
	for _, equality := range equalities(filters) {
		for side, operand := range equality.Operands {
			path, isPath := operand.(*xpath.Path)
			value := c.compiled[equality.Operands[1-side]]
			if !isPath || path.Absolute || path.From != nil || !isKeyValue(value) {
				continue
			}
			f := field{reading: asString}
			if value.typ == Number {
				f.reading = asNumber
			}
			if steps, ok := fieldSteps(path.Steps); ok {
				f.steps = steps
				k.fields, k.values = append(k.fields, f), append(k.values, value)
			} else if isElementBefore(path.Steps) {
				label = &key{layout: layout{fields: []field{f}}, values: []*expr{value}, labelled: true}
			}
		}
	}
	switch {
	case len(k.fields) == 0 && label != nil:
		return label
	case len(k.fields) == 0 && k.name == "":
		return nil
	}
	return k
}

// equalities returns the comparisons by "=" that must hold if some predicates do.
func equalities(predicates []xpath.Expr) (found []*xpath.Chain) {
	for _, predicate := range predicates {
		chain, isChain := predicate.(*xpath.Chain)
		switch {
		case !isChain:
		case chain.Operators[0] == "and":
			found = append(found, equalities(chain.Operands)...)
		case chain.Operators[0] == "=" && len(chain.Operands) == 2:
			found = append(found, chain)
		}
	}
	return found
}

func isKeyValue(e *expr) bool {
	return e != nil && e.reach == nothing && e.uses == 0 && e.typ != Boolean && e.tree == dataTree
}

// fieldSteps reports false unless a path only goes down, by names. Its predicates can only narrow it.
func fieldSteps(syntax []xpath.Step) (steps []fieldStep, ok bool) {
	for _, x := range syntax {
		switch {
		case isBare(x, xpath.Self):
		case x.Test.Kind == xpath.NameTest && (x.Axis == xpath.Child || x.Axis == xpath.Attribute):
			steps = append(steps, fieldStep{attribute: x.Axis == xpath.Attribute, name: x.Test.Name})
		default:
			return nil, false
		}
	}
	return steps, true
}

// isElementBefore reports whether a path is preceding-sibling::*[1].
func isElementBefore(steps []xpath.Step) bool {
	if len(steps) != 1 {
		return false
	}
	x := steps[0]
	anyElement := x.Test.Kind == xpath.NameTest && x.Test.Name == "" && x.Test.Prefix == ""
	return x.Axis == xpath.PrecedingSibling && anyElement && len(x.Predicates) == 1 && wholeNumber(x.Predicates[0]) == 1
}

// linkKeys gives each step the nearest key with fields among the later steps that only go down from it. In
// /stock/part[@id='x'], a stock matters only if it holds such a part, which spares reading a collection's other files.
func linkKeys(steps []step) {
	var below *key
	for i := range slices.Backward(steps) {
		st := &steps[i]
		if !st.goesDown() {
			below = nil
			continue
		}
		if len(st.positional) == 0 {
			st.keyBelow = below
		}
		if st.key != nil && len(st.key.fields) > 0 {
			below = st.key
		}
	}
}

func (st *step) goesDown() bool {
	return st.axis == xpath.Child || st.axis == xpath.Descendant || st.axis == xpath.DescendantOrSelf
}
