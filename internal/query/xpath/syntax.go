package xpath

import "github.com/evograph/c2d/internal/query/scan"

// Query is a parsed expression, with the text that errors point into.
type Query struct {
	Root   Expr
	Source scan.Source
}

// Errorf returns an error at a place in the query's source.
func (q *Query) Errorf(at Pos, format string, args ...any) error {
	return q.Source.Errorf(int(at), format, args...)
}

// Pos is a byte offset in the source.
type Pos int

// Start returns the place itself, so that a node which embeds one is an Expr.
func (p Pos) Start() Pos { return p }

// Expr is a pointer to one of the expression types of this package.
type Expr interface{ Start() Pos }

// Literal is a string.
type Literal struct {
	Pos
	Value string
}

// Number is a number.
type Number struct {
	Pos
	Value float64
}

// Variable is $name.
type Variable struct {
	Pos
	Name string
}

// Call is a function call.
type Call struct {
	Pos
	Name string
	Args []Expr
}

// Negation is an operand after one or more minus signs.
type Negation struct {
	Pos
	Signs   int
	Operand Expr
}

// Operator is a binary operator, as it is written.
type Operator string

// Chain is two or more operands joined, from the left, by operators of one precedence.
type Chain struct {
	Pos
	Operands  []Expr
	Operators []Operator
}

// Filter is a primary expression with predicates.
type Filter struct {
	Pos
	Operand    Expr
	Predicates []Expr
}

// Path is a location path. It starts at From if that is set, at the root if it is
// Absolute, and else at the context node. Abbreviations are written out.
type Path struct {
	Pos
	From     Expr
	Absolute bool
	Steps    []Step
}

// Step is one step of a path.
type Step struct {
	Pos
	Axis       Axis
	Test       Test
	Predicates []Expr
}

// Axis is the direction of a step.
type Axis uint8

// The thirteen axes.
const (
	Child Axis = iota
	Attribute
	Namespace
	Self
	Descendant
	DescendantOrSelf
	Following
	FollowingSibling
	Parent
	Ancestor
	AncestorOrSelf
	Preceding
	PrecedingSibling
)

var axisNames = [...]string{
	"child", "attribute", "namespace", "self", "descendant", "descendant-or-self", "following", "following-sibling",
	"parent", "ancestor", "ancestor-or-self", "preceding", "preceding-sibling",
}

func (a Axis) String() string { return axisNames[a] }

// Reverse reports whether positions on the axis count against document order.
func (a Axis) Reverse() bool { return a >= Parent }

// Test is a node test.
type Test struct {
	Kind   TestKind
	Prefix string
	Name   string // the local name, target or entity name
	Named  bool   // false for "*", and for a node type with no argument
}

// TestKind is a name test or a node type.
type TestKind uint8

// The kinds of node test. EntityTest is an extension.
const (
	NameTest TestKind = iota
	NodeTest
	TextTest
	CommentTest
	ProcInstTest
	EntityTest
)

var nodeTypes = [...]string{NodeTest: "node", "text", "comment", "processing-instruction", "entity"}

// NodeTypes returns the names of the node types, which look like functions.
func NodeTypes() []string { return nodeTypes[NodeTest:] }

// Changes is <P>: a path in the tree of changes.
type Changes struct {
	Pos
	Path Expr
}

// Temporal is ts() or tt(), alone or with an operator and its times.
type Temporal struct {
	Pos
	OfChange bool // tt
	Not      bool
	Relation Relation
	Times    []Time // one for Covers, two for any other relation
}

// Relation is an operator between a timespan and some times, as it is written.
type Relation string

// The relations.
const (
	Always   Relation = ""
	Covers   Relation = "covers"
	In       Relation = "in"
	Contains Relation = "contains"
	Meets    Relation = "meets"
	Equals   Relation = "equals"
)

// Time is an instant, a tag or a date, which only a history can resolve.
type Time struct {
	Pos
	Text string
}

// Evolution is evo-before(), evo-after(), evo-both() or evo-subject() with its operand.
type Evolution struct {
	Pos
	Before, After bool
	Subject       bool // and then neither of those
	Not           bool
	Operand       Expr
}

// At is at({t}, EXPR). The steps and predicates that follow the call are part of its Body,
// since they go on in the same snapshot: at({0}, //a)/b is at({0}, (//a)/b).
type At struct {
	Pos
	Time Time
	Body Expr
}
