package engine

import (
	"math"
	"slices"

	"github.com/evograph/c2d/internal/query/xpath"
)

// focus is the context of an evaluation: a node over a span, throughout which it has one
// position among a number of nodes.
type focus struct {
	entry
	position, size int32
}

func (f focus) over(s span) focus {
	f.span = s
	return f
}

type (
	scalarFn func(*run, focus) series
	nodesFn  func(*run, focus, need) nodeSet // the caller may change the set, and release it
)

// tree says whether nodes are data or changes.
type tree uint8

const (
	dataTree tree = iota
	treeOfChanges
	pinnedData // what at() selects, which only functions and comparisons can use
)

// expr is a compiled expression.
type expr struct {
	typ      Type
	scalar   scalarFn      // unless it is a node-set
	nodes    nodesFn       // if it is
	tree     tree          // likewise
	literal  *scalar       // its value, if that is plain from the text
	sideways *sidewaysPath // set if it is one
	nodeText *nodeText     // likewise

	reach      reach
	uses       uses
	costly     bool // it or an operand is remembered
	remembered bool
}

// derived returns an expression that depends on whatever its operands do.
func derived(typ Type, operands ...*expr) *expr {
	e := &expr{typ: typ, reach: nothing}
	for _, operand := range operands {
		e.reach = min(e.reach, operand.reach)
		e.uses |= operand.uses
		e.costly = e.costly || operand.costly
	}
	return e
}

// plan is a query compiled for variables of known types.
type plan struct {
	syntax     *xpath.Query
	namespaces map[string]string
	root       *expr
	temporal   bool // it holds a temporal, evolution or change form
	variables  []*xpath.Variable
	prefixes   []prefixUse
	times      []timeUse
	ranges     []rangeUse
	names      []nameUse
	snapshots  bool // it calls at()
	callsID    bool
	numbers    []*xpath.Number // that are compared with tt()
	warnings   []error         // that need no document
}

type prefixUse struct {
	name string
	at   xpath.Pos
}

type compiler struct {
	*plan
	scope
	planOptions
	slots         slot
	temporalForms int
	prefixPlaces  map[string]int
	seenVariables map[string]bool
	namePlaces    map[nameKey]int
	compiled      map[xpath.Expr]*expr // for keyOf
	err           error                // the first
}

// scope is where in the query the compiler stands.
type scope struct {
	tree        tree // of the context node
	inPredicate bool
	outermost   bool // only scalar operators and functions lie above
}

// planOptions are what a plan depends on besides its query.
type planOptions struct {
	isString   func(variable string) bool
	byVersions bool // the temporal node-sets that a scalar is made of stand for their versions over all time
	overFiles  bool // it will run on a collection
}

func newPlan(syntax *xpath.Query, namespaces map[string]string, options planOptions) (*plan, error) {
	p := &plan{syntax: syntax, namespaces: namespaces}
	c := compiler{plan: p, planOptions: options, prefixPlaces: map[string]int{}, seenVariables: map[string]bool{}}
	c.namePlaces, c.compiled = map[nameKey]int{}, map[xpath.Expr]*expr{}
	c.outermost = options.byVersions && !selectsNodes(syntax.Root)
	p.root = c.compile(syntax.Root)
	p.temporal = c.temporalForms > 0
	return p, c.err
}

// failf records an error, unless there is one already. Compiling goes on, but the plan is never run.
func (c *compiler) failf(at xpath.Pos, format string, args ...any) {
	if c.err == nil {
		c.err = c.syntax.Errorf(at, format, args...)
	}
}

func (c *compiler) newSlot() slot {
	c.slots++
	return c.slots
}

func selectsNodes(x xpath.Expr) bool {
	switch x := x.(type) {
	case *xpath.Path, *xpath.Filter, *xpath.Changes:
		return true
	case *xpath.Chain:
		return x.Operators[0] == "|"
	}
	return isCall(x, "id")
}

func (c *compiler) compile(x xpath.Expr) *expr {
	if c.outermost && selectsNodes(x) {
		return c.outermostNodes(x)
	}
	e := c.translate(x)
	if e.costly && e.typ != NodeSet {
		e = c.remember(e)
	}
	if c.inPredicate {
		c.compiled[x] = e
	}
	return e
}

func (c *compiler) translate(x xpath.Expr) *expr {
	switch x := x.(type) {
	case *xpath.Literal:
		return literal(String, text(x.Value))
	case *xpath.Number:
		return literal(Number, number(x.Value))
	case *xpath.Variable:
		return c.variable(x)
	case *xpath.Negation:
		operand := c.convert(c.compile(x.Operand), Number)
		if x.Signs%2 == 0 {
			return operand
		}
		return apply(Number, func(v []scalar) scalar { return number(-v[0].number) }, operand)
	case *xpath.Chain:
		return c.chain(x)
	case *xpath.Call:
		return c.call(x)
	case *xpath.Filter:
		return c.filter(x)
	case *xpath.Path:
		return c.path(x)
	case *xpath.Changes:
		return c.changes(x)
	case *xpath.At:
		return c.at(x)
	case *xpath.Temporal:
		return c.temporalForm(x)
	}
	return c.evolution(x.(*xpath.Evolution))
}

// nodeSet compiles an expression that must select nodes.
func (c *compiler) nodeSet(x xpath.Expr, use string) *expr {
	e := c.compile(x)
	if e.typ != NodeSet {
		c.failf(x.Start(), "got a %s, want a node-set %s", e.typ, use)
		return contextNode(c.tree)
	}
	return e
}

func literal(typ Type, v scalar) *expr {
	return &expr{typ: typ, literal: &v, reach: nothing, scalar: func(r *run, f focus) series { return r.constant(f.span, v) }}
}

// apply returns the expression whose value at each tick is f of its operands' values.
func apply(typ Type, f func([]scalar) scalar, operands ...*expr) *expr {
	e := derived(typ, operands...)
	e.scalar = func(r *run, at focus) series { return r.apply(at, f, operands) }
	return e
}

func (r *run) apply(at focus, f func([]scalar) scalar, operands []*expr) series {
	var room [3]series // enough for any function but concat
	start, values := len(r.stack), room[:0]
	for _, operand := range operands {
		values = append(values, operand.scalar(r, at))
	}
	return r.settle(start, start, r.combine(at.span, values, f))
}

// convert applies string(), number() or boolean().
func (c *compiler) convert(e *expr, typ Type) *expr {
	switch {
	case e.typ == typ:
		return e
	case e.literal != nil:
		return literal(typ, convertScalar(*e.literal, e.typ, typ))
	case e.nodeText != nil && typ == Boolean:
		return c.comparison("!=", e, literal(String, scalar{}))
	case e.typ != NodeSet:
		return apply(typ, func(v []scalar) scalar { return convertScalar(v[0], e.typ, typ) }, e)
	case typ != Boolean:
		value := c.ofFirst(e, func(r *run, first entry) series { return r.stringValue(first, wholeValue) })
		value.nodeText = &nodeText{set: e}
		return c.convert(value, typ)
	case e.sideways != nil && !e.sideways.bare:
		return c.somewhere(e.sideways, c.convert(e.sideways.tail, Boolean))
	}
	exists := derived(Boolean, e)
	exists.scalar = func(r *run, f focus) series {
		var room smallSet
		set, found := e.nodes(r, f, needSome), spanSet(room[:0])
		for _, e := range set.entries {
			found = found.with(e.span)
		}
		r.release(set.entries)
		return r.indicator(f.span, found, true)
	}
	return c.remember(exists)
}

// ofFirst returns the string that f gives for the first node of a set.
func (c *compiler) ofFirst(set *expr, f func(*run, entry) series) *expr {
	e := derived(String, set)
	e.scalar = func(r *run, at focus) series { return r.ofFirst(at.span, set.nodes(r, at, needFirst), f) }
	return c.remember(e)
}

func (c *compiler) chain(x *xpath.Chain) *expr {
	op := x.Operators[0]
	if op == "|" {
		return c.union(x)
	}
	operands := make([]*expr, len(x.Operands))
	for i, operand := range x.Operands {
		operands[i] = c.compile(operand)
	}
	switch op {
	case "and", "or":
		return c.logic(op == "or", operands)
	case "+", "-", "*", "div", "mod":
		return fold(Number, c.convert(operands[0], Number), len(x.Operators), func(i int) (*expr, func([]scalar) scalar) {
			return c.convert(operands[i+1], Number), arithmetic(x.Operators[i])
		})
	}
	c.checkComparison(x)
	// In a = b = c, every comparison after the first has a boolean on its left.
	first := c.comparison(op, operands[0], operands[1])
	return fold(Boolean, first, len(x.Operators)-1, func(i int) (*expr, func([]scalar) scalar) {
		right := operands[i+2]
		if right.typ == NodeSet {
			right = c.convert(right, Boolean)
		}
		return c.convert(right, commonType(x.Operators[i+1], Boolean, right.typ)), relationOf(x.Operators[i+1]).apply
	})
}

// fold combines a value with each of some operands in turn, in a loop however many there are.
func fold(typ Type, first *expr, count int, link func(i int) (*expr, func([]scalar) scalar)) *expr {
	if count == 0 {
		return first
	}
	operands, operations := make([]*expr, count), make([]func([]scalar) scalar, count)
	for i := range count {
		operands[i], operations[i] = link(i)
	}
	e := derived(typ, append(slices.Clip(operands), first)...)
	e.scalar = func(r *run, f focus) series {
		start := len(r.stack)
		value := first.scalar(r, f)
		for i, operand := range operands {
			value = r.settle(start, start, r.combine(f.span, []series{value, operand.scalar(r, f)}, operations[i]))
		}
		return value
	}
	return e
}

func arithmetic(op xpath.Operator) func([]scalar) scalar {
	switch op {
	case "+":
		return func(v []scalar) scalar { return number(v[0].number + v[1].number) }
	case "-":
		return func(v []scalar) scalar { return number(v[0].number - v[1].number) }
	case "*":
		return func(v []scalar) scalar { return number(v[0].number * v[1].number) }
	case "div":
		return func(v []scalar) scalar { return number(v[0].number / v[1].number) }
	}
	return func(v []scalar) scalar { return number(math.Mod(v[0].number, v[1].number)) }
}

// logic evaluates each operand only while some tick has not met the deciding value.
func (c *compiler) logic(deciding bool, operands []*expr) *expr {
	for i, operand := range operands {
		operands[i] = c.convert(operand, Boolean)
	}
	e := derived(Boolean, operands...)
	e.scalar = func(r *run, f focus) series {
		var room smallSet
		open := room.of(f.span)
		for i := 0; i < len(operands) && len(open) > 0; i++ {
			open = r.sift(open, operands[i].scalar, f, !deciding)
		}
		return r.indicator(f.span, open, !deciding)
	}
	return e
}

func (c *compiler) variable(x *xpath.Variable) *expr {
	if !c.seenVariables[x.Name] {
		c.seenVariables[x.Name] = true
		c.variables = append(c.variables, x)
	}
	if c.isString(x.Name) {
		return &expr{typ: String, reach: nothing, scalar: func(r *run, f focus) series {
			return r.constant(f.span, text(r.variables[x.Name].text))
		}}
	}
	return &expr{typ: NodeSet, reach: nothing, nodes: func(r *run, f focus, _ need) nodeSet {
		rows, places := r.variables[x.Name].rows, r.borrow()
		for _, row := range rows {
			places = r.locate(places, r.g.Node(row), f.span)
		}
		return nodeSet{entries: r.distinct(places), ordered: len(rows) == 1, flat: len(rows) == 1}
	}}
}
