package xpath

import (
	"slices"
	"strconv"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Parse reads an expression that is all of source. Errors give their place under name.
func Parse(name, source string) (*Query, error) {
	q, end, err := ParseAt(name, source, 0)
	if err != nil {
		return nil, err
	}
	rest := scanner{name: name, src: source}
	if rest.pos = rest.skipSpace(end); rest.pos < len(source) {
		return nil, q.Errorf(Pos(rest.pos), "got %s, want an operator or the end%s", rest.describe(), rest.suggestOperator())
	}
	return q, nil
}

// ParseAt reads the expression that starts at an offset of a larger text, up to the first
// token that cannot continue it. It returns the offset just after the expression's last token.
func ParseAt(name, source string, offset int) (q *Query, end int, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case syntaxError:
			err = fault.error
		default:
			panic(fault)
		}
	}()
	p := parser{scanner: scanner{name: name, src: source}}
	p.pos = p.skipSpace(offset)
	root := p.expr()
	return &Query{root, name, source}, p.end, nil
}

type parser struct {
	scanner
	depth int
}

// precedence lists the operators from the loosest, each before any that is its prefix.
var precedence = [...][]Operator{{"or"}, {"and"}, {"=", "!="}, {"<=", "<", ">=", ">"}, {"+", "-"}, {"*", "div", "mod"}}

var relations = [...]string{string(Covers), string(In), string(Contains), string(Meets), string(Equals)}

func (s *scanner) suggestOperator() string {
	switch name := s.peekName(); {
	case s.at("&&"):
		return `; did you mean "and"?`
	case name != "":
		return diag.Suggest(name, slices.Values([]string{"and", "or", "div", "mod"}))
	}
	return ""
}

// closeWith takes the bracket that ends an expression.
func (p *parser) closeWith(bracket string) {
	if !p.accept(bracket) {
		p.want(strconv.Quote(bracket) + p.suggestOperator())
	}
}

// nested parses what may hold expressions of its own.
func (p *parser) nested(parse func() Expr) Expr {
	if p.depth > limit.Nesting {
		p.failf(p.pos, "%w", limit.Exceeded("nesting in the expression", limit.Nesting, "levels"))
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
		chain.Operators, chain.Operands = append(chain.Operators, operators[i]), append(chain.Operands, operand())
	}
}

// unary = { "-" } union
func (p *parser) unary() Expr {
	at, signs := Pos(p.pos), 0
	for p.accept("-") {
		signs++
	}
	if signs == 0 {
		return p.union()
	}
	return &Negation{at, signs, p.union()}
}

// union = path { "|" path }
func (p *parser) union() Expr { return p.chain([]Operator{"|"}, p.path) }

// path = "/" [ steps ] | "//" steps | steps | filter [ ( "/" | "//" ) steps ]
func (p *parser) path() Expr {
	path := &Path{Pos: Pos(p.pos)}
	switch {
	case p.at("/") && !p.at("//"):
		path.Absolute = true
		if p.take(1); p.atStep() {
			path.Steps = append(path.Steps, p.step())
		} else {
			return path
		}
	case p.at("//"):
		path.Absolute = true
	case p.atStep() && !p.atCall():
		path.Steps = append(path.Steps, p.step())
	default:
		if path.From = p.filter(); !p.at("/") {
			return path.From
		}
	}
	return p.moreSteps(path)
}

// moreSteps = { ( "/" | "//" ) step }
func (p *parser) moreSteps(path *Path) *Path {
	for {
		if at := Pos(p.pos); p.accept("//") {
			path.Steps = append(path.Steps, Step{Pos: at, Axis: DescendantOrSelf, Test: Test{Kind: NodeTest}})
		} else if !p.accept("/") {
			return path
		}
		path.Steps = append(path.Steps, p.step())
	}
}

func (p *parser) atStep() bool {
	return p.at("@") || p.at("*") || p.at(".") && !p.atNumber() || p.peekName() != ""
}

func (p *parser) atCall() bool {
	name := p.peekName()
	return name != "" && p.follows(len(name), "(") && !slices.Contains(NodeTypes(), name)
}

// step = "." | ".." | [ "@" | axis "::" ] test predicates
func (p *parser) step() Step {
	step := Step{Pos: Pos(p.pos), Test: Test{Kind: NodeTest}}
	switch name := p.peekName(); {
	case p.accept(".."):
		step.Axis = Parent
		return step
	case p.accept("."):
		step.Axis = Self
		return step
	case p.accept("@"):
		step.Axis = Attribute
	case name != "" && p.follows(len(name), "::"):
		axis := slices.Index(axisNames[:], name)
		if axis < 0 {
			p.want("an axis" + diag.Suggest(name, slices.Values(axisNames[:])))
		}
		step.Axis = Axis(axis)
		p.take(len(name))
		p.expect("::")
	}
	step.Test, step.Predicates = p.test(), p.predicates()
	return step
}

// test = "*" | prefix ":*" | qname | nodeType "(" [ literal ] ")"
func (p *parser) test() Test {
	if p.accept("*") {
		return Test{}
	}
	name := p.peekName()
	switch {
	case name == "":
		p.want(`a step: a name, "*", "@name" or a node type such as text()`)
	case p.at(name+":*") && xmltext.IsNCName(name):
		p.take(len(name) + len(":*"))
		return Test{Prefix: name}
	case !p.follows(len(name), "("):
		prefix, local := xmltext.SplitName(p.take(len(name)))
		return Test{Prefix: prefix, Name: local, Named: true}
	case p.atCall():
		hint := diag.Suggest(name, slices.Values(NodeTypes()))
		if hint == "" {
			hint = "; in XPath 1.0 a function takes the path as its argument"
		}
		p.failf(p.pos, "got %s(), want a name or a node type%s", name, hint)
	}
	test := Test{Kind: TestKind(slices.Index(nodeTypes[:], p.take(len(name))))}
	if p.expect("("); test.Kind >= ProcInstTest && p.atLiteral() {
		test.Name, test.Named = p.literal(), true
	}
	p.expect(")")
	return test
}

// predicates = { "[" expr "]" }
func (p *parser) predicates() []Expr {
	var predicates []Expr
	for p.accept("[") {
		predicates = append(predicates, p.expr())
		p.closeWith("]")
	}
	return predicates
}

// filter = primary predicates
func (p *parser) filter() Expr {
	at, operand := Pos(p.pos), p.primary()
	if predicates := p.predicates(); predicates != nil {
		return &Filter{at, operand, predicates}
	}
	return operand
}

// primary = "$" qname | "(" expr ")" | "<" union ">" | literal | number | call
func (p *parser) primary() Expr {
	at := Pos(p.pos)
	switch {
	case p.at("$"):
		p.pos++
		name := p.peekName()
		if name == "" {
			p.want("a variable's name")
		}
		return &Variable{at, p.take(len(name))}
	case p.accept("("):
		e := p.expr()
		p.closeWith(")")
		return e
	case p.accept("<"):
		path := p.nested(p.union)
		p.closeWith(">")
		return &Changes{at, path}
	case p.atLiteral():
		return &Literal{at, p.literal()}
	case p.atNumber():
		return &Number{at, p.number()}
	case !p.atCall():
		p.want("an expression")
	}
	return p.call()
}

// call = qname "(" [ expr { "," expr } ] ")" | ( "ts" | "tt" ) "(" ")" temporal
// | ( "evo-before" | "evo-after" | "evo-both" ) "(" ")" evolution
func (p *parser) call() Expr {
	at := Pos(p.pos)
	name := p.take(len(p.peekName()))
	p.expect("(")
	switch name {
	case "ts", "tt":
		p.expect(")")
		return p.temporal(&Temporal{Pos: at, OfChange: name == "tt"})
	case "evo-before", "evo-after", "evo-both":
		p.expect(")")
		return p.evolution(&Evolution{Pos: at, Before: name != "evo-after", After: name != "evo-before"})
	}
	call := &Call{Pos: at, Name: name}
	for more := !p.at(")"); more; more = p.accept(",") {
		call.Args = append(call.Args, p.expr())
	}
	p.closeWith(")")
	return call
}

// temporal = [ [ "not" ] ( "covers" "{" time "}" | relation "{" time "," time "}" ) ]
func (p *parser) temporal(t *Temporal) Expr {
	t.Not = p.accept("not")
	name := p.peekName()
	if !slices.Contains(relations[:], name) {
		if t.Not || p.follows(len(name), "{") {
			p.want("covers, in, contains, meets or equals" + diag.Suggest(name, slices.Values(relations[:])))
		}
		return t
	}
	t.Relation = Relation(p.take(len(name)))
	p.expect("{")
	t.Times = append(t.Times, p.time())
	if t.Relation != Covers {
		if !p.accept(",") {
			p.want(`"," and a second time, as in ` + name + " {start,now}")
		}
		t.Times = append(t.Times, p.time())
	}
	p.expect("}")
	return t
}

// evolution = [ "not" ] union
func (p *parser) evolution(e *Evolution) Expr {
	if e.Not = p.peekName() == "not" && !p.follows(len("not"), "]"); e.Not {
		p.take(len("not"))
	}
	e.Operand = p.nested(p.union)
	return e
}
