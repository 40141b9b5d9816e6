package concept

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/querytext"
	"golang.org/x/text/unicode/norm"
)

// maxVariables bounds the width of a solution.
const maxVariables = 200

type patternForm uint8

const (
	triple    patternForm = iota
	statement             // (S, ?P, O)
	conjunction
	optional
	union
	filtered
)

// pattern is a graph pattern.
type pattern struct {
	form            patternForm
	subject, object operand    // of triple and statement
	property        operand    // of statement
	path            *path      // of triple
	parts           []*pattern // of the other forms; optional has two, and filtered one
	filter          *condition // of filtered
}

// operand is a variable or a name.
type operand struct {
	variable int // or noVariable
	name     querytext.Name
}

const noVariable = -1

type conditionForm uint8

const (
	comparison conditionForm = iota
	isBound
	negation
	allOf
	anyOf
)

type condition struct {
	form        conditionForm
	left, right operand // of comparison; isBound has left
	operator    querytext.Operator
	offset      int // of the operator
	parts       []*condition
}

// selection = "Select" [ "Distinct" ] ( "*" | variable { [ "," ] variable } ) [ "Where" ] union
func (p *parser) selection() {
	q := p.query
	p.Keyword("distinct")
	all := p.Accept("*", "∗")
	for more := !all; more; more = p.Accept(",") || p.At("?") {
		if variable := p.variable(); !slices.Contains(q.selected, variable) {
			q.selected = append(q.selected, variable)
		}
	}
	p.Keyword("where")
	q.where = p.union()
	if p.Rest() != "" {
		p.wantConnective("the end of the query")
	}
	var known []string
	for variable, name := range q.variables {
		if p.bindable[variable] {
			known = append(known, "?"+name)
		}
	}
	for variable, name := range q.variables {
		if !p.bindable[variable] {
			p.Fail(p.firstUse[variable], fmt.Errorf("?%s is in no triple pattern%s", name, diag.Suggest("?"+name, slices.Values(known))))
		} else if all {
			q.selected = append(q.selected, variable)
		}
	}
	if len(q.selected) == 0 {
		p.Fail(0, errors.New("got a Select with no variable, want at least one"))
	}
}

func (p *parser) wantConnective(closing string) {
	hint := diag.Suggest(p.Peek(querytext.IsWordPart), slices.Values([]string{"AND", "OPT", "UNION", "FILTER"}))
	p.Want("AND, OPT, UNION, FILTER or " + closing + hint)
}

// union = chain { "UNION" chain }
func (p *parser) union() *pattern {
	parts := []*pattern{p.chain()}
	for p.Keyword("union") {
		parts = append(parts, p.chain())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &pattern{form: union, parts: parts}
}

// chain = group { "AND" group | "OPT" group | "FILTER" test }
func (p *parser) chain() *pattern {
	defer p.restoreDepth(p.depth)
	for left := p.group(); ; p.deepen() {
		switch {
		case p.Keyword("and"):
			if ahead := p.Scanner; ahead.Keyword("filter") {
				continue
			}
			if left.form != conjunction {
				left = &pattern{form: conjunction, parts: []*pattern{left}}
			}
			left.parts = append(left.parts, p.group())
		case p.Keyword("opt", "optional"):
			left = &pattern{form: optional, parts: []*pattern{left, p.group()}}
		case p.Keyword("filter"):
			left = &pattern{form: filtered, parts: []*pattern{left}, filter: p.test()}
		default:
			return left
		}
	}
}

// group = "(" end "," ( choice | variable ) "," end ")" | "(" union ")" | "{" union "}"
func (p *parser) group() *pattern {
	defer p.restoreDepth(p.depth)
	closing := ")"
	if p.Accept("{") {
		closing = "}"
	} else {
		p.Expect("(", "a pattern such as (?X, next, ?Y)")
	}
	if p.At("(") || p.At("{") {
		p.deepen()
		inner := p.union()
		if !p.Accept(closing) {
			p.wantConnective(`"` + closing + `"`)
		}
		return inner
	}
	t := &pattern{subject: p.end()}
	p.Expect(",", `","`)
	if p.At("?") {
		t.form, t.property = statement, p.end()
		p.Expect(",", `","; a variable stands for one property, and is no part of a path`)
	} else {
		t.path = p.choice()
		p.Expect(",", `"/", "|", "*", "[" or ","`)
	}
	t.object = p.end()
	p.Expect(closing, `"`+closing+`"`)
	return t
}

// end = variable | name
func (p *parser) end() operand {
	if p.At("?") {
		variable := p.variable()
		p.bindable[variable] = true
		return operand{variable: variable}
	}
	if p.At("$") {
		p.Want("a variable such as ?X, or a name")
	}
	name := p.name(querytext.AnyTerm, ",()", "a variable or a name")
	p.query.names = append(p.query.names, name)
	return operand{variable: noVariable, name: name}
}

// variable = "?" word
func (p *parser) variable() int {
	q, start := p.query, p.Here()
	p.Expect("?", "a variable such as ?X")
	name := p.Take(querytext.IsWordPart)
	if name == "" {
		p.Want("a variable's name")
	}
	if variable := slices.Index(q.variables, name); variable >= 0 {
		return variable
	}
	if len(q.variables) == maxVariables {
		p.Fail(start, limit.Exceeded("the query", maxVariables, "variables"))
	}
	q.variables, p.firstUse = append(q.variables, name), append(p.firstUse, start)
	return len(q.variables) - 1
}

// disjunct = conjunct { ( "||" | "OR" ) conjunct }
func (p *parser) disjunct() *condition {
	c := &condition{form: anyOf}
	for more := true; more; more = p.Accept("||", "∨") || p.Keyword("or") {
		c.parts = append(c.parts, p.conjunct())
	}
	return c
}

// conjunct = test { ( "&&" | "AND" ) test }
func (p *parser) conjunct() *condition {
	c := &condition{form: allOf}
	for more := true; more; more = p.Accept("&&", "∧") || p.Keyword("and") {
		c.parts = append(c.parts, p.test())
	}
	return c
}

// test = ( "!" | "NOT" ) test | "(" disjunct ")" | "bound" "(" variable ")" | value operator value
func (p *parser) test() *condition {
	defer p.restoreDepth(p.depth)
	switch {
	case p.Accept("!", "¬") || p.Keyword("not"):
		p.deepen()
		return &condition{form: negation, parts: []*condition{p.test()}}
	case p.Accept("("):
		p.deepen()
		c := p.disjunct()
		p.Expect(")", `"&&", "||" or ")"`)
		return c
	case p.Keyword("bound"):
		p.Expect("(", `"("`)
		c := &condition{form: isBound, left: operand{variable: p.variable()}}
		p.Expect(")", `")"`)
		return c
	}
	c := &condition{left: p.value()}
	c.offset = p.Here()
	var ok bool
	c.operator, ok = p.Operator()
	if !ok {
		p.Want("a comparison such as = or <")
	}
	c.right = p.value()
	for _, side := range []operand{c.left, c.right} {
		if side.variable == noVariable && !c.operator.IsOrder() {
			p.query.names = append(p.query.names, side.name)
		}
	}
	return c
}

// value = variable | quoted | { word }, up to an operator or a keyword
func (p *parser) value() operand {
	if p.At("?") {
		return operand{variable: p.variable()}
	}
	start := p.Here()
	text, quoted := p.Quoted()
	if !quoted {
		var words []string
		inWord := func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune("(){}=!<>≠≤≥|∧∨?", r) }
		for {
			word, _, _ := strings.Cut(p.Peek(inWord), "&&")
			if slices.Contains([]string{"", "AND", "OR", "OPT", "UNION", "FILTER", "and", "or"}, word) {
				break
			}
			words = append(words, word)
			p.Skip(len(word))
		}
		text = strings.Join(words, " ")
		if text == "" {
			p.Want("a variable or a value")
		}
	}
	return operand{variable: noVariable, name: querytext.Name{Text: norm.NFC.String(text), Offset: start}}
}
