package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/query/xpath"
)

// condition is that a field of an element has a value.
type condition struct {
	field
	value       *expr // which does not depend on the context
	labelled    bool  // the field is that of the element before
	unlessEmpty bool  // the condition need not hold if the value is ""
}

// requirement is what an element must meet to pass a predicate: all the conditions of one of its lists.
// (@a=1 or b=2) and c=3 requires {{@a=1, c=3}, {b=2, c=3}}. It is nil if the syntax shows nothing.
type requirement [][]condition

// mostAlternatives bounds a requirement, which each "or" within an "and" would double.
const mostAlternatives = 64

// and may leave a side out, since to require less is never wrong.
func (a requirement) and(b requirement) (both requirement) {
	if a == nil {
		return b
	}
	if b == nil || len(a)*len(b) > mostAlternatives {
		return a
	}
	for _, first := range a {
		for _, second := range b {
			both = append(both, slices.Concat(first, second))
		}
	}
	return both
}

// requiredByAny returns what is required for at least one of some expressions to hold.
func requiredByAny(operands []xpath.Expr, required func(xpath.Expr) requirement) (either requirement) {
	for _, operand := range operands {
		one := required(operand)
		if one == nil || len(either)+len(one) > mostAlternatives {
			return nil
		}
		either = append(either, one...)
	}
	return either
}

// requiredByAll returns what some predicates require of an element, if their context is a field of it.
func (c *compiler) requiredByAll(predicates []xpath.Expr, context field) (all requirement) {
	for _, predicate := range predicates {
		all = all.and(c.requiredBy(predicate, context))
	}
	return all
}

func (c *compiler) requiredBy(predicate xpath.Expr, context field) requirement {
	switch x := predicate.(type) {
	case *xpath.Path:
		return c.requiredByPath(x, context)
	case *xpath.Chain:
		switch op := x.Operators[0]; {
		case op == "and":
			return c.requiredByAll(x.Operands, context)
		case op == "or", op == "|":
			return requiredByAny(x.Operands, func(operand xpath.Expr) requirement { return c.requiredBy(operand, context) })
		case op == "=" && len(x.Operands) == 2:
			left, right := x.Operands[0], x.Operands[1]
			return requiredToEqual(left, c.compiled[right], context).and(requiredToEqual(right, c.compiled[left], context))
		}
	}
	return nil
}

// requiredByPath returns what is required for a path to select anything: name[.='x'] requires name='x'.
func (c *compiler) requiredByPath(path *xpath.Path, context field) (all requirement) {
	if !isRelative(path) {
		return nil
	}
	for i, x := range path.Steps {
		if len(x.Predicates) == 0 {
			continue
		}
		inner, ok := context.extended(path.Steps[:i+1])
		if !ok {
			break
		}
		all = all.and(c.requiredByAll(x.Predicates, inner))
	}
	return all
}

// requiredToEqual returns what is required for one side of "=" to equal a value.
func requiredToEqual(side xpath.Expr, value *expr, context field) requirement {
	if !isKeyValue(value) {
		return nil
	}
	switch x := side.(type) {
	case *xpath.Chain:
		if x.Operators[0] == "|" {
			return requiredByAny(x.Operands, func(operand xpath.Expr) requirement { return requiredToEqual(operand, value, context) })
		}
	case *xpath.Path:
		return requiredOfPath(x, asString, value, context)
	case *xpath.Call:
		return requiredOfCall(x, value, context)
	}
	return nil
}

// requiredOfCall knows string() and normalize-space() of a path.
func requiredOfCall(call *xpath.Call, value *expr, context field) requirement {
	how := asString
	if call.Name == "normalize-space" {
		how = asWords
	} else if call.Name != "string" {
		return nil
	}
	path, isPath := &xpath.Path{}, true
	if len(call.Args) > 0 {
		path, isPath = call.Args[0].(*xpath.Path)
	}
	if !isPath {
		return nil
	}
	required := requiredOfPath(path, how, value, context)
	if required != nil && value.typ != Number {
		required[0][0].unlessEmpty = true // which is what the call gives for an element that lacks the field
	}
	return required
}

// requiredOfPath returns one condition, or nil.
func requiredOfPath(path *xpath.Path, how reading, value *expr, context field) requirement {
	if !isRelative(path) {
		return nil
	}
	if value.typ == Number {
		how = asNumber
	}
	if f, ok := context.extended(path.Steps); ok {
		f.reading = how
		return requirement{{{field: f, value: value}}}
	}
	if len(context.steps) == 0 && !context.ofText && isElementBefore(path.Steps) {
		return requirement{{{field: field{reading: how}, value: value, labelled: true}}}
	}
	return nil
}

func isRelative(path *xpath.Path) bool { return !path.Absolute && path.From == nil }

func isKeyValue(e *expr) bool {
	return e != nil && e.reach == nothing && e.uses == 0 && e.typ != Boolean && e.tree == dataTree
}

// extended returns a field with more steps. It reports false unless they only go down, by names and at last
// by text(). Their predicates can only narrow the field.
func (f field) extended(syntax []xpath.Step) (longer field, ok bool) {
	f.steps = slices.Clip(f.steps)
	afterSlashes := false
	for _, x := range syntax {
		named := x.Test.Kind == xpath.NameTest
		switch {
		case isBare(x, xpath.Self):
		case f.ofText:
			return f, false
		case isBare(x, xpath.DescendantOrSelf):
			afterSlashes = true
		case named && (x.Axis == xpath.Child || x.Axis == xpath.Descendant):
			f.steps = append(f.steps, fieldStep{deep: afterSlashes || x.Axis == xpath.Descendant, name: x.Test.Name})
			afterSlashes = false
		case named && x.Axis == xpath.Attribute && !afterSlashes:
			f.steps = append(f.steps, fieldStep{attribute: true, name: x.Test.Name})
		case x.Test.Kind == xpath.TextTest && x.Axis == xpath.Child:
			f.ofText = true
		default:
			return f, false
		}
	}
	return f, !afterSlashes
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
