package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/xpath"
)

// function is one of XPath's core functions, or file(). Most map scalars to a scalar; compiler.call
// knows the others by name.
type function struct {
	name        string
	least, most int
	result      Type
	params      []Type // the last repeats
	apply       func([]scalar) scalar
}

// asGiven stands for a parameter of any type.
const asGiven = String + 1

var functions = [...]function{
	{name: "last", result: Number},
	{name: "position", result: Number},
	{name: "count", least: 1, most: 1, result: Number, params: []Type{NodeSet}},
	{name: "id", least: 1, most: 1, result: NodeSet, params: []Type{asGiven}},
	{name: "local-name", most: 1, result: String, params: []Type{NodeSet}},
	{name: "namespace-uri", most: 1, result: String, params: []Type{NodeSet}},
	{name: "name", most: 1, result: String, params: []Type{NodeSet}},
	{name: "file", most: 1, result: String, params: []Type{NodeSet}},

	{name: "string", most: 1, result: String, params: []Type{String}},
	{name: "concat", least: 2, most: math.MaxInt, result: String, params: []Type{String}},
	{name: "starts-with", least: 2, most: 2, result: Boolean, params: []Type{String}, apply: hasPrefix},
	{name: "contains", least: 2, most: 2, result: Boolean, params: []Type{String}, apply: containsText},
	{name: "substring-before", least: 2, most: 2, result: String, params: []Type{String}, apply: substringBefore},
	{name: "substring-after", least: 2, most: 2, result: String, params: []Type{String}, apply: substringAfter},
	{name: "substring", least: 2, most: 3, result: String, params: []Type{String, Number}, apply: substring},
	{name: "string-length", most: 1, result: Number, params: []Type{String}, apply: stringLength},
	{name: "normalize-space", most: 1, result: String, params: []Type{String}, apply: normalizeSpace},
	{name: "translate", least: 3, most: 3, result: String, params: []Type{String}, apply: translate},

	{name: "boolean", least: 1, most: 1, result: Boolean, params: []Type{Boolean}},
	{name: "not", least: 1, most: 1, result: Boolean, params: []Type{Boolean}, apply: negate},
	{name: "true", result: Boolean, apply: alwaysTrue},
	{name: "false", result: Boolean, apply: alwaysFalse},
	{name: "lang", least: 1, most: 1, result: Boolean, params: []Type{String}},

	{name: "number", most: 1, result: Number, params: []Type{Number}},
	{name: "sum", least: 1, most: 1, result: Number, params: []Type{NodeSet}},
	{name: "floor", least: 1, most: 1, result: Number, params: []Type{Number}, apply: roundDown},
	{name: "ceiling", least: 1, most: 1, result: Number, params: []Type{Number}, apply: roundUp},
	{name: "round", least: 1, most: 1, result: Number, params: []Type{Number}, apply: roundNearest},
}

// concatOf is apply for the one function that makes a text longer than its arguments, and so must mind the limit.
func concatOf(parts []*expr) *expr {
	e := derived(String, parts...)
	e.scalar = func(r *run, at focus) series { return r.apply(at, r.concat, parts) }
	return e
}

func (r *run) concat(v []scalar) scalar {
	size := 0
	for _, part := range v {
		size += len(part.text)
	}
	r.checkLength(size)
	if r.failed() {
		return scalar{}
	}
	var b strings.Builder
	b.Grow(size)
	for _, part := range v {
		b.WriteString(part.text)
	}
	return text(b.String())
}

func (r *run) checkLength(bytes int) {
	if bytes > limit.FileSize {
		r.fail(limit.Exceeded("the query's text", limit.FileSize, "bytes"))
	}
}

func (f *function) arity() string {
	switch {
	case f.least == f.most:
		return fmt.Sprint(f.least)
	case f.most == math.MaxInt:
		return fmt.Sprintf("%d or more", f.least)
	}
	return fmt.Sprintf("%d or %d", f.least, f.most)
}

// function returns what a call names, or nil after an error.
func (c *compiler) function(x *xpath.Call) *function {
	i := slices.IndexFunc(functions[:], func(f function) bool { return f.name == x.Name })
	if i < 0 {
		names := append([]string{"ts", "tt", "evo-before", "evo-after", "evo-both", "evo-subject", "at"}, xpath.NodeTypes()...)
		for _, f := range functions {
			names = append(names, f.name)
		}
		c.failf(x.Pos, "got %s(), want a function of XPath 1.0 or evo-path%s", x.Name, diag.Suggest(x.Name, slices.Values(names)))
		return nil
	}
	f := &functions[i]
	switch {
	case f.least <= len(x.Args) && len(x.Args) <= f.most:
		return f
	case len(x.Args) == 1:
		c.failf(x.Pos, "got 1 argument for %s(), want %s", f.name, f.arity())
	default:
		c.failf(x.Pos, "got %d arguments for %s(), want %s", len(x.Args), f.name, f.arity())
	}
	return nil
}

// arguments compiles a call's arguments, as the types of its parameters. One that may be
// left out is the context node.
func (c *compiler) arguments(f *function, x *xpath.Call) []*expr {
	if len(x.Args) == 0 && f.most == 1 {
		return []*expr{c.convert(contextNode(c.tree), f.params[0])}
	}
	args := make([]*expr, len(x.Args))
	for i, arg := range x.Args {
		typ := f.params[min(i, len(f.params)-1)]
		switch typ {
		case NodeSet:
			args[i] = c.nodeSet(arg, "for "+f.name+"()")
		case asGiven:
			args[i] = c.compile(arg)
		default:
			args[i] = c.convert(c.compile(arg), typ)
		}
	}
	return args
}

func (c *compiler) call(x *xpath.Call) *expr {
	f := c.function(x)
	if f == nil {
		return contextNode(c.tree) // anything will do, as the plan is never run
	}
	args := c.arguments(f, x)
	switch f.name {
	case "string", "number", "boolean":
		return args[0]
	case "concat":
		return concatOf(args)
	case "position":
		return positionExpr()
	case "last":
		return &expr{typ: Number, uses: usesSize, scalar: contextSize}
	case "count":
		return c.remember(c.sidewaysCount(args[0]))
	case "sum":
		return c.remember(aggregate(args[0], (*run).sum))
	case "name", "local-name", "namespace-uri":
		which := namePart(slices.Index([]string{"name", "local-name", "namespace-uri"}, f.name))
		return c.ofFirst(args[0], func(r *run, first entry) series { return r.name(first, which) })
	case "file":
		return c.ofFirst(args[0], (*run).filePath)
	case "lang":
		return apply(Boolean, speaks, &expr{scalar: language}, args[0])
	case "id":
		return c.id(args[0])
	}
	return c.scalarCall(f, args)
}

// scalarCall applies a function of scalars, by fragments if it can read a node's text so.
func (c *compiler) scalarCall(f *function, args []*expr) *expr {
	plain := apply(f.result, f.apply, args...)
	switch f.name {
	case "contains":
		return c.search(f.apply, args[0], args[1], anywhere)
	case "starts-with":
		return c.search(f.apply, args[0], args[1], atStart(f.apply))
	case "string-length":
		return c.length(plain, args[0])
	case "normalize-space":
		return rewritten(plain, args[0], normalizing)
	case "translate":
		if args[1].literal != nil && args[2].literal != nil {
			return rewritten(plain, args[0], translating(*args[1].literal, *args[2].literal))
		}
	}
	return plain
}

func positionExpr() *expr {
	return &expr{typ: Number, uses: usesPosition, scalar: contextPosition}
}

func contextPosition(r *run, f focus) series { return r.constant(f.span, number(float64(f.position))) }
func contextSize(r *run, f focus) series     { return r.constant(f.span, number(float64(f.size))) }

func aggregate(set *expr, f func(*run, span, nodeSet) series) *expr {
	e := derived(Number, set)
	e.scalar = func(r *run, at focus) series { return f(r, at.span, set.nodes(r, at, needAll)) }
	return e
}

func countOf(set *expr) *expr {
	return aggregate(set, func(r *run, s span, set nodeSet) series {
		counts := r.count(s, set.entries)
		r.release(set.entries)
		return counts
	})
}

func language(r *run, f focus) series {
	if f.inChanges() || f.part() == absentNode {
		return r.constant(f.span, scalar{})
	}
	return r.inherited(f.entry, attributeName{head: "xml:lang"})
}
