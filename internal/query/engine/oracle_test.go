package engine_test

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/graph/prefixes"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// oracle is evo-path's definition: the Recommendation's plain evaluation, on a tree of
// pointers for each snapshot in turn.
type oracle struct {
	g          *graph.Graph
	snapshots  []*snapshot
	changes    *treeNode
	holding    map[graph.Version][]graph.Span
	namespaces map[string]string
	variables  map[string]graph.Row
	operands   map[xpath.Expr][]*treeNode // of evolution forms, which no context affects
	whole      xpath.Expr                 // the query that is being run
	patience   int                        // how many more steps it will take from a node
}

// tooSlow is how the oracle gives up a query: its cost is a power of the nesting.
type tooSlow struct{}

func newOracle(g *graph.Graph) *oracle {
	o := &oracle{g: g, holding: map[graph.Version][]graph.Span{}, operands: map[xpath.Expr][]*treeNode{}}
	instants := append(g.Instants(), graph.Forever)
	for i, t := range instants[:len(instants)-1] {
		s := &snapshot{Span: graph.Span{From: t, To: graph.Forever}}
		if instants[i+1] != graph.Forever {
			s.To = instants[i+1] - 1
		}
		s.root = buildTree(g.At(t), s, nil, graph.Root, map[string]*treeNode{}).number()
		o.snapshots = append(o.snapshots, s)
		o.noteVersions(g.At(t), s.Span, graph.Root)
	}
	o.changes = buildChanges(g, &treeNode{}, 1, g.LastStep()).number()
	return o
}

func (o *oracle) noteVersions(v graph.View, s graph.Span, node graph.Row) {
	o.holding[v.Version(node)] = append(o.holding[v.Version(node)], s)
	for _, child := range v.Children(node) {
		o.noteVersions(v, s, child)
	}
}

func (o *oracle) timespan(v graph.Version) graph.Span {
	spans := o.holding[v]
	return graph.Span{From: spans[0].From, To: spans[len(spans)-1].To}
}

type value struct {
	typ     engine.Type
	nodes   []*treeNode
	text    string
	number  float64
	boolean bool
}

func ofText(s string) value    { return value{typ: engine.String, text: s} }
func ofNumber(n float64) value { return value{typ: engine.Number, number: n} }
func ofBoolean(b bool) value   { return value{typ: engine.Boolean, boolean: b} }

func ofNodes(nodes []*treeNode) value {
	slices.SortFunc(nodes, func(a, b *treeNode) int { return a.order - b.order })
	return value{nodes: slices.Compact(nodes)}
}

func (v value) asText() string {
	switch {
	case len(v.nodes) > 0:
		return v.nodes[0].stringValue()
	case v.typ == engine.Boolean:
		return strconv.FormatBool(v.boolean)
	case v.typ == engine.Number && v.number == 0:
		return "0"
	case v.typ == engine.Number:
		return strings.NewReplacer("+", "", "Inf", "Infinity").Replace(strconv.FormatFloat(v.number, 'f', -1, 64))
	}
	return v.text
}

var numeral = regexp.MustCompile(`^[ \t\r\n]*(-?(\d+\.?\d*|\.\d+))[ \t\r\n]*$`)

func (v value) asNumber() float64 {
	switch {
	case v.boolean:
		return 1
	case v.typ == engine.Number, v.typ == engine.Boolean:
		return v.number
	}
	if m := numeral.FindStringSubmatch(v.asText()); m != nil {
		n, _ := strconv.ParseFloat(m[1], 64)
		return n
	}
	return math.NaN()
}

func (v value) asBoolean() bool {
	return v.boolean || len(v.nodes) > 0 || v.text != "" || v.number > 0 || v.number < 0
}

type situation struct {
	*treeNode
	position, size int
	current        *snapshot
	outermost      bool
}

func (o *oracle) at(s *snapshot) situation { return situation{s.root, 1, 1, s, false} }

// run is the definition of Query.Run.
func (o *oracle) run(x xpath.Expr, t graph.Instant) value {
	c := o.at(o.snapshots[slices.IndexFunc(o.snapshots, func(s *snapshot) bool { return s.Covers(t) })])
	c.outermost, o.whole = true, x
	return o.eval(x, c)
}

func (o *oracle) overAllTime(x xpath.Expr) (firsts []*treeNode) {
	seen := map[graph.Version]bool{}
	for _, s := range o.snapshots {
		for _, n := range o.eval(x, o.at(s)).nodes {
			if n.snapshot == nil {
				return o.eval(x, o.at(s)).nodes
			}
			if !seen[n.version] {
				seen[n.version], firsts = true, append(firsts, n)
			}
		}
	}
	return firsts
}

func isTemporal(operands ...xpath.Expr) bool {
	return slices.ContainsFunc(operands, func(x xpath.Expr) bool {
		switch x := x.(type) {
		case *xpath.Temporal, *xpath.Evolution, *xpath.Changes:
			return true
		case *xpath.Negation:
			return isTemporal(x.Operand)
		case *xpath.Chain:
			return isTemporal(x.Operands...)
		case *xpath.Call:
			return isTemporal(x.Args...)
		case *xpath.Filter:
			return isTemporal(x.Operand) || isTemporal(x.Predicates...)
		case *xpath.Path:
			return isTemporal(x.From) || slices.ContainsFunc(x.Steps, func(s xpath.Step) bool { return isTemporal(s.Predicates...) })
		}
		return false
	})
}

func (o *oracle) eval(x xpath.Expr, c situation) value {
	if call, ok := x.(*xpath.At); ok {
		return o.inSnapshot(call, c)
	}
	if c.outermost {
		isArgument := x != o.whole
		if v := o.eval(x, o.at(c.current)); v.typ == engine.NodeSet && isTemporal(x) {
			if isArgument {
				return value{nodes: o.asNamed(x, o.overAllTime(x))}
			}
			return value{nodes: o.overAllTime(x)}
		} else if v.typ == engine.NodeSet {
			return v
		}
	}
	switch x := x.(type) {
	case *xpath.Literal:
		return ofText(x.Value)
	case *xpath.Number:
		return ofNumber(x.Value)
	case *xpath.Variable:
		return o.variable(o.variables[x.Name], c.current)
	case *xpath.Negation:
		return ofNumber(o.eval(x.Operand, c).asNumber() * float64(1-x.Signs%2*2))
	case *xpath.Chain:
		v := o.eval(x.Operands[0], c)
		for i, op := range x.Operators {
			v = operate(op, v, o.eval(x.Operands[i+1], c))
		}
		return v
	case *xpath.Call:
		return o.call(x, c)
	case *xpath.Filter:
		return ofNodes(o.filter(o.eval(x.Operand, c).nodes, x.Predicates, c))
	case *xpath.Path:
		return o.path(x, c)
	case *xpath.Changes:
		return o.eval(x.Path, situation{o.changes, 1, 1, c.current, false})
	case *xpath.Temporal:
		return o.temporal(x, c.treeNode)
	}
	return o.evolution(x.(*xpath.Evolution), c.treeNode)
}

func (o *oracle) variable(row graph.Row, s *snapshot) value {
	n := s.root.follow(o.g.At(s.From).Trail(row))
	if n == nil {
		return value{}
	}
	return ofNodes([]*treeNode{n})
}

func operate(op xpath.Operator, a, b value) value {
	switch op {
	case "|":
		return ofNodes(slices.Concat(a.nodes, b.nodes))
	case "or":
		return ofBoolean(a.asBoolean() || b.asBoolean())
	case "and":
		return ofBoolean(a.asBoolean() && b.asBoolean())
	case "+":
		return ofNumber(a.asNumber() + b.asNumber())
	case "-":
		return ofNumber(a.asNumber() - b.asNumber())
	case "*":
		return ofNumber(a.asNumber() * b.asNumber())
	case "div":
		return ofNumber(a.asNumber() / b.asNumber())
	case "mod":
		return ofNumber(math.Mod(a.asNumber(), b.asNumber()))
	}
	return ofBoolean(compare(op, a, b))
}

func compare(op xpath.Operator, a, b value) bool {
	switch {
	case a.typ == engine.NodeSet && b.typ == engine.Boolean, a.typ == engine.Boolean && b.typ == engine.NodeSet:
		return compare(op, ofBoolean(a.asBoolean()), ofBoolean(b.asBoolean()))
	case a.typ == engine.NodeSet:
		return slices.ContainsFunc(a.nodes, func(n *treeNode) bool { return compare(op, ofText(n.stringValue()), b) })
	case b.typ == engine.NodeSet:
		return slices.ContainsFunc(b.nodes, func(n *treeNode) bool { return compare(op, a, ofText(n.stringValue())) })
	case op == "<":
		return a.asNumber() < b.asNumber()
	case op == "<=":
		return a.asNumber() <= b.asNumber()
	case op == ">":
		return a.asNumber() > b.asNumber()
	case op == ">=":
		return a.asNumber() >= b.asNumber()
	case a.typ == engine.Boolean || b.typ == engine.Boolean:
		return (a.asBoolean() == b.asBoolean()) == (op == "=")
	case a.typ == engine.Number || b.typ == engine.Number:
		return (a.asNumber() == b.asNumber()) == (op == "=")
	}
	return (a.text == b.text) == (op == "=")
}

func (o *oracle) path(x *xpath.Path, c situation) value {
	nodes := c.context()
	if x.Absolute && c.treeNode == nil {
		nodes = []*treeNode{c.current.root}
	} else if x.Absolute {
		nodes[0] = c.top()
	} else if x.From != nil {
		nodes = o.eval(x.From, c).nodes
	}
	for _, step := range x.Steps {
		var next []*treeNode
		for _, n := range nodes {
			if o.patience--; o.patience < 0 {
				panic(tooSlow{})
			}
			found := slices.DeleteFunc(axis(step.Axis, n), func(m *treeNode) bool { return !o.passes(step, m) })
			if step.Axis.Reverse() {
				slices.Reverse(found)
			}
			next = append(next, o.filter(found, step.Predicates, c)...)
		}
		nodes = ofNodes(next).nodes
	}
	return value{nodes: nodes}
}

// axis returns a new list in document order.
func axis(a xpath.Axis, n *treeNode) []*treeNode {
	among := func(nodes []*treeNode, on func(m *treeNode) bool) []*treeNode {
		return slices.DeleteFunc(slices.Clone(nodes), func(m *treeNode) bool { return !on(m) })
	}
	switch a {
	case xpath.Child:
		return slices.Clone(n.children)
	case xpath.Attribute:
		return slices.Clone(n.attributes)
	case xpath.Namespace:
		return slices.Clone(n.namespaces)
	case xpath.Self:
		return []*treeNode{n}
	case xpath.Descendant:
		return among(n.all()[1:], (*treeNode).isChild)
	case xpath.DescendantOrSelf:
		return append([]*treeNode{n}, axis(xpath.Descendant, n)...)
	case xpath.AncestorOrSelf:
		return append(axis(xpath.Ancestor, n), n)
	case xpath.Following:
		return among(n.top().all(), func(m *treeNode) bool { return m.order > n.order && m.isChild() && !n.isAncestorOf(m) })
	case xpath.Preceding:
		return among(n.top().all(), func(m *treeNode) bool { return m.order < n.order && m.isChild() && !m.isAncestorOf(n) })
	}
	switch {
	case n.parent == nil:
		return nil
	case a == xpath.Parent:
		return []*treeNode{n.parent}
	case a == xpath.Ancestor:
		return axis(xpath.AncestorOrSelf, n.parent)
	}
	return among(n.parent.children, func(m *treeNode) bool {
		return n.isChild() && m != n && (m.order > n.order) == (a == xpath.FollowingSibling)
	})
}

func (o *oracle) passes(step xpath.Step, n *treeNode) bool {
	t := step.Test
	_, declares := xmltext.DeclaredPrefix(n.name)
	declares = declares && step.Axis == xpath.Attribute
	switch t.Kind {
	case xpath.NodeTest:
		return step.Axis == xpath.Self || n.kind != engine.EntityRef && !declares
	case xpath.TextTest:
		return n.kind == engine.TextNode
	case xpath.CommentTest:
		return n.kind == engine.Comment
	case xpath.ProcInstTest:
		return n.kind == engine.ProcInst && (!t.Named || n.name == t.Name)
	case xpath.EntityTest:
		return n.kind == engine.EntityRef && (!t.Named || n.name == t.Name)
	}
	_, local := xmltext.SplitName(n.name)
	switch {
	case step.Axis != xpath.Attribute && step.Axis != xpath.Namespace && n.kind != engine.Element && n.kind != engine.Change:
		return false
	case !t.Named && t.Prefix == "":
		return !declares
	case declares || n.snapshot == nil || n.kind == engine.Namespace || n.kind == engine.Attribute && t.Prefix == "":
		return n.name == strings.TrimPrefix(t.Prefix+":"+t.Name, ":")
	}
	return (!t.Named || local == t.Name) && (n.uri == "" && t.Prefix == "" || o.standsFor(t.Prefix, n)[n.uri])
}

func (o *oracle) standsFor(prefix string, n *treeNode) map[string]bool {
	if uri := o.namespaces[prefix]; uri != "" {
		return map[string]bool{uri: true}
	}
	root := n.topLevel()
	for _, ns := range root.namespaces {
		if ns.name == prefix {
			return map[string]bool{ns.value: true}
		}
	}
	return prefixes.NewFinder(o.g, prefix).Ever(o.g.Node(root.file))
}

func (o *oracle) filter(nodes []*treeNode, predicates []xpath.Expr, c situation) []*treeNode {
	for _, p := range predicates {
		var kept []*treeNode
		for i, n := range nodes {
			v := o.eval(p, situation{n, i + 1, len(nodes), c.current, false})
			if v.typ == engine.Number && v.number == float64(i+1) || v.typ != engine.Number && v.asBoolean() {
				kept = append(kept, n)
			}
		}
		nodes = kept
	}
	return nodes
}
