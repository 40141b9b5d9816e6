package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/query/xpath"
)

// key is what every element that a step selects must have, as far as the step's syntax shows:
// a local name, and values in some fields. part[@id='x'][price > 1] has the key part[@id='x'].
// An element that has the key need not pass the step, since a key leaves out namespaces.
type key struct {
	alternatives []alternative // an element has the key if it has one of them; only "or" and "|" make several
}

// alternative is one way to have a key.
type alternative struct {
	layout
	conditions []condition // by field
	// labelled is set if the values are those of the element before, as in *[preceding-sibling::*[1]='x'].
	labelled bool
}

func (k *key) hasFields() bool { return len(k.alternatives[0].fields) > 0 }

// layout is an alternative without its values. Those of one layout share an index.
type layout struct {
	name   string // "" for any
	fields []field
}

// field is a path down from an element. With no steps, it is the element itself.
type field struct {
	steps   []fieldStep
	ofText  bool // the path ends in text(), so that each text node has a value of its own
	reading reading
}

type fieldStep struct {
	attribute bool
	deep      bool   // it goes to descendants, and not only to children
	name      string // local; "" for any
}

// reading is how a field's value is compared.
type reading byte

const (
	asString reading = 's'
	asNumber reading = 'n'
	asID     reading = 'i' // without the white space around it
	asWords  reading = 'w' // as normalize-space() gives it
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
			if step.deep {
				b.WriteByte('/')
			}
			if step.attribute {
				b.WriteByte('@')
			}
			b.WriteString(cmp.Or(step.name, "*"))
		}
		if f.ofText {
			b.WriteString("/text()")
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
	name, required := x.Test.Name, c.requiredByAll(filters, field{})
	// With no name the index holds the root element too, and reads its fields again after every change.
	if name == "" && (required == nil || slices.ContainsFunc(slices.Concat(required...), condition.readsAllBelow)) {
		return nil
	}
	if required == nil {
		return &key{alternatives: []alternative{{layout: layout{name: name}}}}
	}
	k := &key{}
	for _, conditions := range required {
		k.alternatives = append(k.alternatives, alternativeOf(name, conditions))
	}
	return k
}

func (f field) readsAllBelow() bool {
	isWholeText := f.reading == asWords && len(f.steps) == 0 && !f.ofText
	return isWholeText || slices.ContainsFunc(f.steps, func(s fieldStep) bool { return s.deep })
}

// alternativeOf goes by a label only if the element has no fields of its own.
func alternativeOf(name string, conditions []condition) alternative {
	a := alternative{layout: layout{name: name}}
	for _, c := range conditions {
		if !c.labelled {
			a.fields, a.conditions = append(a.fields, c.field), append(a.conditions, c)
		}
	}
	if len(a.fields) > 0 {
		return a
	}
	return alternative{layout: layout{fields: []field{conditions[0].field}}, conditions: conditions[:1], labelled: true}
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
		if st.key != nil && st.key.hasFields() {
			below = st.key
		}
	}
}

func (st *step) goesDown() bool {
	return st.axis == xpath.Child || st.axis == xpath.Descendant || st.axis == xpath.DescendantOrSelf
}
