package xpath

import (
	"slices"
	"strconv"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/xmltext"
)

// Parse reads an expression that is all of source. Errors give their place under name.
func Parse(name, source string) (*Query, error) {
	s := scan.New(scan.Source{Name: name, Kind: "query", Text: source}, &syntax)
	p := parser{Scanner: &s}
	root := p.expr()
	if p.Rest() != "" {
		p.Want("an operator or the end" + p.suggestOperator())
	}
	if p.Err() != nil {
		return nil, p.Err()
	}
	return &Query{Root: root, Source: s.Source}, nil
}

// ParseNext reads the expression that comes next in a larger text, up to the first token that
// cannot continue it. The result is of no use if the scanner then has an error.
func ParseNext(s *scan.Scanner) *Query {
	outer := s.Use(&syntax)
	defer s.Use(outer)
	p := parser{Scanner: s}
	return &Query{Root: p.expr(), Source: s.Source}
}

type parser struct {
	*scan.Scanner
	depth int
}

func (p *parser) pos() Pos { return Pos(p.Here()) }

// precedence lists the operators from the loosest, each before any that is its prefix.
var precedence = [...][]Operator{{"or"}, {"and"}, {"=", "!="}, {"<=", "<", ">=", ">"}, {"+", "-"}, {"*", "div", "mod"}}

var relations = [...]string{string(Covers), string(In), string(Contains), string(Meets), string(Equals)}

func (p *parser) suggestOperator() string {
	if p.At("&&") {
		return `; did you mean "and"?`
	}
	name := p.peekName()
	if name == "" {
		return ""
	}
	return diag.Suggest(name, slices.Values([]string{"and", "or", "div", "mod"}))
}

// closeWith takes the bracket that ends an expression.
func (p *parser) closeWith(bracket string) {
	if !p.Accept(bracket) {
		p.Want(strconv.Quote(bracket) + p.suggestOperator())
	}
}

// nested parses what may hold expressions of its own.
func (p *parser) nested(parse func() Expr) Expr {
	if p.depth > limit.Nesting {
		p.Fail(p.Here(), limit.Exceeded("nesting in the expression", limit.Nesting, "levels"))
	}
	p.depth++
	e := parse()
	p.depth--
	return e
}

// expr = binary(0)
func (p *parser) expr() Expr { return p.nested(func() Expr { return p.binary(0) }) }

// binary(n) = binary(n+1) { operator(n) binary(n+1) }, down to unary
func (p *parser) binary(level int) Expr {
	if level == len(precedence) {
		return p.unary()
	}
	return p.chain(precedence[level], func() Expr { return p.binary(level + 1) })
}

// chain = operand { operator operand }
func (p *parser) chain(operators []Operator, operand func() Expr) Expr {
	first := operand()
	var chain *Chain
	for {
		i := slices.IndexFunc(operators, func(op Operator) bool { return p.accept(string(op)) })
		switch {
		case i < 0 && chain == nil:
			return first
		case i < 0:
			return chain
		case chain == nil:
			chain = &Chain{Pos: first.Start(), Operands: []Expr{first}}
		}
		chain.Operators = append(chain.Operators, operators[i])
		chain.Operands = append(chain.Operands, operand())
	}
}

// unary = { "-" } union
func (p *parser) unary() Expr {
	at, signs := p.pos(), 0
	for p.Accept("-") {
		signs++
	}
	if signs == 0 {
		return p.union()
	}
	return &Negation{Pos: at, Signs: signs, Operand: p.union()}
}

// union = path { "|" path }
func (p *parser) union() Expr { return p.chain([]Operator{"|"}, p.path) }

// path = "/" [ steps ] | "//" steps | steps | filter [ ( "/" | "//" ) steps ]
func (p *parser) path() Expr {
	path := &Path{Pos: p.pos()}
	switch {
	case p.At("/") && !p.At("//"):
		path.Absolute = true
		p.Accept("/")
		if !p.atStep() {
			return path
		}
		path.Steps = append(path.Steps, p.step())
	case p.At("//"):
		path.Absolute = true
	case p.atStep() && !p.atCall():
		path.Steps = append(path.Steps, p.step())
	default:
		path.From = p.filter()
		if !p.At("/") {
			return path.From
		}
		return continueWithin(path.From, func(from Expr) Expr {
			path.From = from
			return p.moreSteps(path)
		})
	}
	return p.moreSteps(path)
}

// moreSteps = { ( "/" | "//" ) step }
func (p *parser) moreSteps(path *Path) *Path {
	for {
		at := p.pos()
		if p.Accept("//") {
			path.Steps = append(path.Steps, Step{Pos: at, Axis: DescendantOrSelf, Test: Test{Kind: NodeTest}})
		} else if !p.Accept("/") {
			return path
		}
		path.Steps = append(path.Steps, p.step())
	}
}

func (p *parser) atStep() bool {
	return p.At("@") || p.At("*") || p.At(".") && !p.atNumber() || p.peekName() != ""
}

func (p *parser) atCall() bool {
	name := p.peekName()
	return name != "" && p.Follows(len(name), "(") && !slices.Contains(NodeTypes(), name)
}

// step = "." | ".." | [ "@" | axis "::" ] test predicates
func (p *parser) step() Step {
	step := Step{Pos: p.pos(), Test: Test{Kind: NodeTest}}
	name := p.peekName()
	switch {
	case p.Accept(".."):
		step.Axis = Parent
		return step
	case p.Accept("."):
		step.Axis = Self
		return step
	case p.Accept("@"):
		step.Axis = Attribute
	case name != "" && p.Follows(len(name), "::"):
		axis := slices.Index(axisNames[:], name)
		if axis < 0 {
			p.Want("an axis" + diag.Suggest(name, slices.Values(axisNames[:])))
		}
		step.Axis = Axis(axis)
		p.name()
		p.expect("::")
	}
	step.Test, step.Predicates = p.test(), p.predicates()
	return step
}

// test = "*" | prefix ":*" | qname | nodeType "(" [ literal ] ")"
func (p *parser) test() Test {
	if p.Accept("*") {
		return Test{}
	}
	name := p.peekName()
	switch {
	case name == "":
		p.Want(`a step: a name, "*", "@name" or a node type such as text()`)
		return Test{}
	case p.At(name+":*") && xmltext.IsNCName(name):
		p.Skip(len(name) + len(":*"))
		return Test{Prefix: name}
	case !p.Follows(len(name), "("):
		prefix, local := xmltext.SplitName(p.name())
		return Test{Prefix: prefix, Name: local, Named: true}
	case p.atCall():
		hint := diag.Suggest(name, slices.Values(NodeTypes()))
		if hint == "" {
			hint = "; in XPath 1.0 a function takes the path as its argument"
		}
		p.Failf(p.Here(), "got %s(), want a name or a node type%s", name, hint)
		return Test{}
	}
	test := Test{Kind: TestKind(slices.Index(nodeTypes[:], p.name()))}
	p.expect("(")
	if test.Kind == ProcInstTest || test.Kind == EntityTest {
		test.Name, test.Named = p.Quoted()
	}
	p.expect(")")
	return test
}

// predicates = { "[" expr "]" }
func (p *parser) predicates() []Expr {
	var predicates []Expr
	for p.Accept("[") {
		predicates = append(predicates, p.expr())
		p.closeWith("]")
	}
	return predicates
}

// filter = primary predicates
func (p *parser) filter() Expr {
	at := p.pos()
	operand := p.primary()
	predicates := p.predicates()
	if predicates == nil {
		return operand
	}
	return continueWithin(operand, func(operand Expr) Expr { return &Filter{Pos: at, Operand: operand, Predicates: predicates} })
}

// continueWithin extends an expression or, if that is a call of at(), the call's body.
func continueWithin(x Expr, extend func(Expr) Expr) Expr {
	call, ok := x.(*At)
	if !ok {
		return extend(x)
	}
	call.Body = continueWithin(call.Body, extend)
	return call
}

// primary = "$" qname | "(" expr ")" | "<" union ">" | literal | number | call
func (p *parser) primary() Expr {
	at := p.pos()
	switch {
	case p.Accept("$"):
		if p.peekName() == "" || !p.Touching() {
			p.Want(`a variable's name right after "$"`)
		}
		return &Variable{Pos: at, Name: p.name()}
	case p.Accept("("):
		e := p.expr()
		p.closeWith(")")
		return e
	case p.Accept("<"):
		path := p.nested(p.union)
		p.closeWith(">")
		return &Changes{Pos: at, Path: path}
	case p.AtQuote():
		text, _ := p.Quoted()
		return &Literal{Pos: at, Value: text}
	case p.atNumber():
		return &Number{Pos: at, Value: p.number()}
	case !p.atCall():
		p.Want("an expression")
		return nil
	}
	return p.call()
}

// call = qname "(" [ expr { "," expr } ] ")" | ( "ts" | "tt" ) "(" ")" temporal
// | ( "evo-before" | "evo-after" | "evo-both" | "evo-subject" ) "(" ")" evolution | "at" "(" snapshot ")"
func (p *parser) call() Expr {
	at := p.pos()
	name := p.name()
	p.expect("(")
	switch name {
	case "ts", "tt":
		p.expect(")")
		return p.temporal(&Temporal{Pos: at, OfChange: name == "tt"})
	case "evo-before", "evo-after", "evo-both":
		p.expect(")")
		return p.evolution(&Evolution{Pos: at, Before: name != "evo-after", After: name != "evo-before"})
	case "evo-subject":
		p.expect(")")
		return p.evolution(&Evolution{Pos: at, Subject: true})
	case "at":
		return p.snapshot(&At{Pos: at})
	}
	call := &Call{Pos: at, Name: name}
	for more := !p.At(")"); more; more = p.Accept(",") {
		call.Args = append(call.Args, p.expr())
	}
	p.closeWith(")")
	return call
}

// snapshot = "{" time "}" "," expr
func (p *parser) snapshot(call *At) Expr {
	p.Expect("{", "a time in braces, as in at({start}, //price)")
	call.Time = p.time()
	p.expect("}")
	p.expect(",")
	call.Body = p.expr()
	p.closeWith(")")
	return call
}

// temporal = [ [ "not" ] ( "covers" "{" time "}" | relation "{" time "," time "}" ) ]
func (p *parser) temporal(t *Temporal) Expr {
	t.Not = p.accept("not")
	name := p.peekName()
	if !slices.Contains(relations[:], name) {
		if t.Not || p.Follows(len(name), "{") {
			p.Want("covers, in, contains, meets or equals" + diag.Suggest(name, slices.Values(relations[:])))
		}
		return t
	}
	t.Relation = Relation(p.name())
	p.expect("{")
	t.Times = append(t.Times, p.time())
	if t.Relation != Covers {
		if !p.Accept(",") {
			p.Want(`"," and a second time, as in ` + name + " {start,now}")
		}
		t.Times = append(t.Times, p.time())
	}
	p.expect("}")
	return t
}

// evolution = [ "not" ] union
func (p *parser) evolution(e *Evolution) Expr {
	// Alone before the bracket, "not" is an element's name.
	if p.peekName() == "not" && !p.Follows(len("not"), "]") {
		e.Not = p.accept("not")
	}
	e.Operand = p.nested(p.union)
	return e
}
